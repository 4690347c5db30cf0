libbench_a_SOURCES += \
	bench/campaign/budget.c bench/campaign/budget.h \
	bench/campaign/campaign.c bench/campaign/campaign.h \
	bench/campaign/trials.c bench/campaign/trials.h

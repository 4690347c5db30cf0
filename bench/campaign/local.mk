libbench_a_SOURCES += \
	bench/campaign/campaign.c bench/campaign/campaign.h \
	bench/campaign/trials.c

libbench_a_SOURCES += \
	bench/store/fields.c bench/store/fields.h \
	bench/store/filter.c bench/store/filter.h \
	bench/store/formats.c bench/store/formats.h \
	bench/store/journal.c bench/store/journal.h \
	bench/store/merge.c bench/store/merge.h \
	bench/store/read.c bench/store/read.h \
	bench/store/record.c bench/store/record.h \
	bench/store/results.c bench/store/results.h \
	bench/store/trial_json.c bench/store/trial_json.h \
	bench/store/write.c bench/store/write.h

libbench_a_SOURCES += \
	bench/base/error.c bench/base/error.h \
	bench/base/file.c bench/base/file.h \
	bench/base/histogram.c bench/base/histogram.h \
	bench/base/json.h \
	bench/base/json_list.c \
	bench/base/json_parse.c \
	bench/base/json_plain.c \
	bench/base/json_print.c \
	bench/base/json_value.c \
	bench/base/limits.h \
	bench/base/memory.c bench/base/memory.h \
	bench/base/names.c bench/base/names.h \
	bench/base/random.h \
	bench/base/resource.c bench/base/resource.h \
	bench/base/rule.c bench/base/rule.h \
	bench/base/text.c bench/base/text.h \
	bench/base/units.c bench/base/units.h \
	bench/base/values.c bench/base/values.h

libbench_a_SOURCES += \
	bench/plugin/adopt.c bench/plugin/adopt.h \
	bench/plugin/assembly.c \
	bench/plugin/child.c bench/plugin/child.h \
	bench/plugin/compile.c bench/plugin/compile.h \
	bench/plugin/near.c bench/plugin/near.h \
	bench/plugin/plugin.c bench/plugin/plugin.h

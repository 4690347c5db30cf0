libbench_a_SOURCES += \
	bench/profile/bottleneck.c bench/profile/bottleneck.h \
	bench/profile/debug_info.h \
	bench/profile/file.c bench/profile/file.h \
	bench/profile/function_names.c bench/profile/function_names.h \
	bench/profile/model.c bench/profile/model.h \
	bench/profile/profile.c bench/profile/profile.h \
	bench/profile/profiling.c bench/profile/profiling.h \
	bench/profile/reading.c bench/profile/reading.h \
	bench/profile/rows.c bench/profile/rows.h \
	bench/profile/rust_names.c bench/profile/rust_names.h \
	bench/profile/samples.c bench/profile/samples.h \
	bench/profile/symbols.c bench/profile/symbols.h
if HAVE_LIBDW
libbench_a_SOURCES += bench/profile/debug_info.c
else
libbench_a_SOURCES += bench/profile/debug_info_absent.c
endif

# `lockscale profile`: running a program under the profiler, and all that is done with a profile.
libbench_a_SOURCES += \
	bench/program/profile/function_names.c bench/program/profile/function_names.h \
	bench/program/profile/profile.c bench/program/profile/profile.h \
	bench/program/profile/profiling.c bench/program/profile/profiling.h \
	bench/program/profile/reading.c bench/program/profile/reading.h \
	bench/program/profile/rows.c bench/program/profile/rows.h \
	bench/program/profile/samples.c bench/program/profile/samples.h \
	bench/program/profile/symbols.c bench/program/profile/symbols.h \
	bench/store/profile_file.c bench/store/profile_file.h \
	bench/analysis/bottleneck.c bench/analysis/bottleneck.h \
	bench/analysis/model.c bench/analysis/model.h \
	bench/render/profile.c bench/render/profile.h \
	bench/program/profile/debug_info.h bench/render/profile_suite.c \
	bench/render/profile_verdict.c bench/render/report/profile_page.c
if HAVE_LIBDW
libbench_a_SOURCES += bench/program/profile/debug_info.c
else
libbench_a_SOURCES += bench/program/profile/debug_info_absent.c
endif
lockscale_SOURCES += bench/cli/profile.c

UNIT_TESTS += tests/unit/profile.test
tests_unit_profile_test_SOURCES = tests/unit/profile.c
SCRIPT_TESTS += tests/cli/profile.sh tests/cli/profile_files.sh
EXTRA_DIST += tests/profile

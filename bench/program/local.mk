# Programs as trials: starting them with a lock preloaded, and reading what they print.
libbench_a_SOURCES += \
	bench/program/descendants.c bench/program/descendants.h \
	bench/program/executable.c bench/program/executable.h \
	bench/program/execution.c bench/program/execution.h \
	bench/program/figure.c bench/program/figure.h \
	bench/program/keeper.c bench/program/keeper.h \
	bench/program/library.c bench/program/library.h \
	bench/program/preloading.c bench/program/preloading.h \
	bench/program/shared_file.c bench/program/shared_file.h \
	bench/program/stream.c bench/program/stream.h
libbench_a_SOURCES += \
	bench/plan/group_locks.c bench/plan/group_locks.h bench/plan/program.c bench/plan/program.h \
	bench/plan/program_groups.c bench/plan/program_groups.h bench/run/race.c bench/run/race.h
lockscale_SOURCES += \
	bench/cli/exec.c bench/cli/main.h bench/cli/run/vetting.c bench/cli/run/vetting.h

nodist_libbench_a_SOURCES += generated/installed.c
CLEANFILES += generated/installed.c
generated/installed.c: Makefile
	$(AM_V_GEN)$(MKDIR_P) generated && \
	printf 'const char installed_%s[] = "%s";\n' bindir '$(bindir)' pkglibdir '$(pkglibdir)' >$@

UNIT_TESTS += tests/unit/figure.test
tests_unit_figure_test_SOURCES = tests/unit/figure.c
SCRIPT_TESTS += tests/cli/program.sh tests/cli/program_locks.sh tests/cli/program_plan.sh \
	tests/cli/real_programs.sh

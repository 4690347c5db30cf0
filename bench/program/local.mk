# Programs as trials: starting them with a lock preloaded, and reading what they print.
libbench_a_SOURCES += \
	bench/program/descendants.c bench/program/descendants.h \
	bench/program/executable.c bench/program/executable.h \
	bench/program/execution.c bench/program/execution.h \
	bench/program/figure.c bench/program/figure.h \
	bench/program/keeper.c bench/program/keeper.h \
	bench/program/library.c bench/program/library.h \
	bench/program/preloading.c bench/program/preloading.h \
	bench/program/stream.c bench/program/stream.h
lockscale_SOURCES += bench/cli/exec.c bench/cli/main.h

nodist_libbench_a_SOURCES += generated/installed.c
CLEANFILES += generated/installed.c
generated/installed.c: Makefile
	$(AM_V_GEN)$(MKDIR_P) generated && \
	printf 'const char installed_%s[] = "%s";\n' bindir '$(bindir)' pkglibdir '$(pkglibdir)' >$@

libbench_a_SOURCES += \
	bench/program/capture.c bench/program/capture.h bench/program/capture_read.c \
	bench/program/descendants.c bench/program/descendants.h \
	bench/program/executable.c bench/program/executable.h \
	bench/program/execution.c bench/program/execution.h \
	bench/program/keeper.c bench/program/keeper.h \
	bench/program/library.c bench/program/library.h \
	bench/program/preloading.c bench/program/preloading.h \
	bench/program/stream.c bench/program/stream.h

nodist_libbench_a_SOURCES += generated/installed.c
CLEANFILES += generated/installed.c
generated/installed.c: Makefile
	$(AM_V_GEN)$(MKDIR_P) generated && \
	printf 'const char installed_%s[] = "%s";\n' bindir '$(bindir)' pkglibdir '$(pkglibdir)' >$@

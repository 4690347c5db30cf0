# The conformance test: in the program and in `make check`, but not in the installed library.
noinst_LIBRARIES += libconformance.a
libconformance_a_SOURCES = \
	bench/check/check.c bench/check/check.h \
	bench/check/claims.c \
	bench/check/crew.c bench/check/crew.h \
	bench/check/duties.c \
	bench/check/explore/builtin.c \
	bench/check/explore/coherence.c bench/check/explore/coherence.h \
	bench/check/explore/explore.c \
	bench/check/explore/fiber.c bench/check/explore/fiber.h \
	bench/check/explore/heap.c bench/check/explore/heap.h \
	bench/check/explore/hooks.c \
	bench/check/explore/imports.h \
	bench/check/explore/kernel.c \
	bench/check/explore/libc.c \
	bench/check/explore/machine.c bench/check/explore/machine.h \
	bench/check/explore/module.c bench/check/explore/module.h \
	bench/check/explore/play.c \
	bench/check/explore/posix.c \
	bench/check/explore/schedule.c bench/check/explore/schedule.h \
	bench/check/explore/script.c bench/check/explore/script.h \
	bench/check/explore/shadow.c bench/check/explore/shadow.h \
	bench/check/explore/trace.c bench/check/explore/trace.h \
	bench/check/explore/traffic.c bench/check/explore/traffic.h \
	bench/check/explore/weak.c bench/check/explore/weak.h \
	bench/check/large.c \
	bench/check/observe.c bench/check/observe.h \
	bench/check/one_by_one.c bench/check/one_by_one.h \
	bench/check/probe.c bench/check/probe.h \
	bench/check/properties.h \
	bench/check/readers.c \
	bench/check/siege.c bench/check/siege.h \
	bench/check/stress.c bench/check/stress.h \
	bench/check/tripwire.c bench/check/tripwire.h \
	bench/check/watchdog.c bench/check/watchdog.h
CONFORMANCE_LIBS = libconformance.a libprocess.a liblocks.la -lrt

# These two sanitizers cannot follow a switch of stacks, and the optimiser cannot see into assembly.
ON_FIBERS = -fno-sanitize=address,thread -fno-lto
bench/check/explore/%.o: override CFLAGS += $(ON_FIBERS)

# The built-in locks once more, as a module. bench/plugin/compile.c builds plug-ins likewise.
CLEANFILES += generated/instrumented.so
bench/check/explore/builtin.$(OBJEXT): generated/instrumented.so
if CAN_INSTRUMENT
noinst_LIBRARIES += libinstrumented.a
libinstrumented_a_SOURCES = $(liblocks_la_SOURCES)
libinstrumented_a_CFLAGS = -std=c11 -pthread -fPIC -DLOCKS_SIMULATED
$(libinstrumented_a_OBJECTS): override CFLAGS += -O1 -g1 -fno-lto -fno-sanitize=all \
	-fsanitize=thread -fno-builtin -fno-optimize-sibling-calls -U_FORTIFY_SOURCE
generated/instrumented.so: $(libinstrumented_a_OBJECTS)
	$(AM_V_CCLD)$(MKDIR_P) generated && \
	$(CC) -shared -Wl,-Bsymbolic,-z,norelro -o $@ $(libinstrumented_a_OBJECTS)
else
generated/instrumented.so:
	$(AM_V_GEN)$(MKDIR_P) generated && : >$@
endif

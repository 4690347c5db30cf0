# The simulated machine.
libconformance_a_SOURCES += \
	locks/check/explore/builtin.c \
	locks/check/explore/coherence.c locks/check/explore/coherence.h \
	locks/check/explore/explore.c locks/check/explore/explore.h \
	locks/check/explore/fiber.c locks/check/explore/fiber.h \
	locks/check/explore/heap.c locks/check/explore/heap.h \
	locks/check/explore/hooks.c \
	locks/check/explore/imports.h \
	locks/check/explore/kernel.c \
	locks/check/explore/libc.c \
	locks/check/explore/machine.c locks/check/explore/machine.h \
	locks/check/explore/module.c locks/check/explore/module.h \
	locks/check/explore/play.c \
	locks/check/explore/schedule.c locks/check/explore/schedule.h \
	locks/check/explore/script.c locks/check/explore/script.h \
	locks/check/explore/shadow.c locks/check/explore/shadow.h \
	locks/check/explore/trace.c locks/check/explore/trace.h \
	locks/check/explore/traffic.c locks/check/explore/traffic.h \
	locks/check/explore/weak.c locks/check/explore/weak.h

# These two sanitizers cannot follow a switch of stacks, and the optimiser cannot see into assembly.
ON_FIBERS = -fno-sanitize=address,thread -fno-lto
locks/check/explore/%.o: override CFLAGS += $(ON_FIBERS)

# The built-in locks once more, as a module. bench/plan/plugin_compile.c builds plug-ins likewise.
CLEANFILES += generated/instrumented.so
locks/check/explore/builtin.$(OBJEXT): generated/instrumented.so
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

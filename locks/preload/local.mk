# The library that is preloaded into a program, with the built-in locks linked in.
PRELOAD_WRAPPED = aligned_alloc free nanosleep sem_wait pthread_mutex_lock pthread_mutex_trylock \
	pthread_mutex_unlock pthread_rwlock_wrlock pthread_rwlock_trywrlock pthread_spin_lock \
	pthread_spin_trylock
if HAVE_PRELOAD
pkglib_LTLIBRARIES = lockscale-preload.la lockscale-profiler.la
endif
lockscale_preload_la_SOURCES = \
	locks/preload/adopted.c locks/preload/adopted.h \
	locks/preload/chosen.c locks/preload/chosen.h \
	locks/preload/condition.c locks/preload/condition.h \
	locks/preload/entry.c \
	locks/preload/extension.c locks/preload/extension.h \
	locks/preload/glibc.c locks/preload/glibc.h \
	locks/preload/hold.h \
	locks/preload/locker.c locks/preload/locker.h \
	locks/preload/mapping.c locks/preload/mapping.h \
	locks/preload/memory.c locks/preload/memory.h \
	locks/preload/mutex.c locks/preload/mutex.h \
	locks/preload/nap.h \
	locks/preload/plugin.c locks/preload/plugin.h \
	locks/preload/preload.h \
	locks/preload/process.c locks/preload/process.h \
	locks/preload/protocol.h \
	locks/preload/shelter.c \
	locks/preload/tally.c locks/preload/tally.h \
	locks/preload/wiped.h
lockscale_preload_la_LIBADD = liblocks.la
lockscale_preload_la_LDFLAGS = -module -avoid-version -shared \
	-Wl,--version-script=$(srcdir)/locks/preload/exports.map $(PRELOAD_WRAPPED:%=-Wl,--wrap=%)
EXTRA_lockscale_preload_la_DEPENDENCIES = locks/preload/exports.map

# Its twin for `profile`. An unwinder of its own keeps it from loading one into the program, and from
# the mutexes of the program's.
lockscale_profiler_la_SOURCES = \
	locks/preload/glibc.c locks/preload/mapping.c \
	locks/preload/profile/calls.c locks/preload/profile/calls.h \
	locks/preload/profile/entry.c \
	locks/preload/profile/identity.c locks/preload/profile/identity.h \
	locks/preload/profile/ledger.c locks/preload/profile/ledger.h \
	locks/preload/profile/modules.c locks/preload/profile/modules.h \
	locks/preload/profile/recording.h \
	locks/preload/profile/stacks.c locks/preload/profile/stacks.h \
	locks/preload/profile/threads.c locks/preload/profile/threads.h \
	locks/preload/profile/watch.c locks/preload/profile/watch.h
lockscale_profiler_la_LIBADD = locks/sync/futex.lo
lockscale_profiler_la_LDFLAGS = -module -avoid-version -shared -Wc,-static-libgcc \
	-Wl,--version-script=$(srcdir)/locks/preload/exports.map
EXTRA_lockscale_profiler_la_DEPENDENCIES = locks/preload/exports.map

SCRIPT_TESTS += tests/cli/exec.sh tests/cli/preload.sh tests/cli/preload_plugins.sh
EXTRA_DIST += locks/preload/exports.map tests/preload

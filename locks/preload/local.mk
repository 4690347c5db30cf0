# The library that is preloaded into a program, with the built-in locks linked in.
PRELOAD_WRAPPED = aligned_alloc free nanosleep sem_wait pthread_mutex_lock pthread_mutex_trylock \
	pthread_mutex_unlock pthread_rwlock_wrlock pthread_rwlock_trywrlock pthread_spin_lock \
	pthread_spin_trylock
if HAVE_PRELOAD
pkglib_LTLIBRARIES = lockscale-preload.la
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
	locks/preload/memory.c locks/preload/memory.h \
	locks/preload/mutex.c locks/preload/mutex.h \
	locks/preload/nap.h \
	locks/preload/plugin.c locks/preload/plugin.h \
	locks/preload/preload.h \
	locks/preload/process.c locks/preload/process.h \
	locks/preload/protocol.h \
	locks/preload/shelter.c \
	locks/preload/tally.c locks/preload/tally.h
lockscale_preload_la_LIBADD = liblocks.la
lockscale_preload_la_LDFLAGS = -module -avoid-version -shared \
	-Wl,--version-script=$(srcdir)/locks/preload/exports.map $(PRELOAD_WRAPPED:%=-Wl,--wrap=%)
EXTRA_lockscale_preload_la_DEPENDENCIES = locks/preload/exports.map

SCRIPT_TESTS += tests/cli/exec.sh tests/cli/preload.sh tests/cli/preload_plugins.sh
EXTRA_DIST += locks/preload/exports.map tests/preload

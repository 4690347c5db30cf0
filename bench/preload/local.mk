# The library that is preloaded into a program, with the built-in locks linked in.
PRELOAD_WRAPPED = aligned_alloc free nanosleep sem_wait pthread_mutex_lock pthread_mutex_trylock \
	pthread_mutex_unlock pthread_rwlock_rdlock pthread_rwlock_wrlock pthread_rwlock_trywrlock \
	pthread_rwlock_unlock pthread_spin_lock pthread_spin_trylock
if HAVE_PRELOAD
pkglib_LTLIBRARIES = lockscale-preload.la lockscale-profiler.la
endif
PRELOAD_SHARED = \
	bench/preload/clocks.c bench/preload/clocks.h \
	bench/preload/conditions.c \
	bench/preload/glibc.c bench/preload/glibc.h \
	bench/preload/mapping.c bench/preload/mapping.h \
	bench/preload/preload.h \
	bench/preload/protocol.h \
	bench/preload/wiped.h
lockscale_preload_la_SOURCES = $(PRELOAD_SHARED) \
	bench/preload/replace/adopted.c bench/preload/replace/adopted.h \
	bench/preload/replace/checked.h \
	bench/preload/replace/chosen.c bench/preload/replace/chosen.h \
	bench/preload/replace/condition.c bench/preload/replace/condition.h \
	bench/preload/replace/dynamic.h \
	bench/preload/replace/entry.c \
	bench/preload/replace/extension.c bench/preload/replace/extension.h \
	bench/preload/replace/hold.h \
	bench/preload/replace/locker.c bench/preload/replace/locker.h \
	bench/preload/replace/lookup.c \
	bench/preload/replace/marks.h \
	bench/preload/replace/memory.c bench/preload/replace/memory.h \
	bench/preload/replace/mutex.c bench/preload/replace/mutex.h \
	bench/preload/replace/nap.h \
	bench/preload/replace/plugin.c \
	bench/preload/replace/process.c bench/preload/replace/process.h \
	bench/preload/replace/rw_adopted.c bench/preload/replace/rw_adopted.h \
	bench/preload/replace/rw_entry.c \
	bench/preload/replace/rw_hold.h \
	bench/preload/replace/rw_try.c bench/preload/replace/rw_try.h \
	bench/preload/replace/rwlock.c bench/preload/replace/rwlock.h \
	bench/preload/replace/shelter.c \
	bench/preload/replace/tally.c bench/preload/replace/tally.h
lockscale_preload_la_LIBADD = liblocks.la
lockscale_preload_la_LDFLAGS = -module -avoid-version -shared -Wl,--hash-style=both \
	-Wl,--version-script=$(srcdir)/bench/preload/exports.map $(PRELOAD_WRAPPED:%=-Wl,--wrap=%)
EXTRA_lockscale_preload_la_DEPENDENCIES = bench/preload/exports.map

# Its twin for `profile`. An unwinder of its own keeps it from loading one into the program, and from
# the mutexes of the program's.
lockscale_profiler_la_SOURCES = $(PRELOAD_SHARED) $(RECORDER_LOGIC) \
	bench/preload/record/creation.c \
	bench/preload/record/entry.c
# All but the exported names, for a test to link.
RECORDER_LOGIC = \
	bench/preload/record/calls.c bench/preload/record/calls.h \
	bench/preload/record/conditions.c bench/preload/record/conditions.h \
	bench/preload/record/identity.c bench/preload/record/identity.h \
	bench/preload/record/ledger.c bench/preload/record/ledger.h \
	bench/preload/record/loader.c \
	bench/preload/record/modules.c bench/preload/record/modules.h \
	bench/preload/record/reads.c bench/preload/record/reads.h \
	bench/preload/record/recording.h \
	bench/preload/record/retries.c bench/preload/record/retries.h \
	bench/preload/record/stacks.c bench/preload/record/stacks.h \
	bench/preload/record/tables.c bench/preload/record/tables.h \
	bench/preload/record/threads.c bench/preload/record/threads.h \
	bench/preload/record/unwinding.c bench/preload/record/unwinding.h \
	bench/preload/record/waits.c bench/preload/record/waits.h \
	bench/preload/record/watch.c bench/preload/record/watch.h
RECORDER_NEEDS = bench/preload/clocks.c bench/preload/glibc.c bench/preload/mapping.c
lockscale_profiler_la_LIBADD = locks/sync/futex.lo
lockscale_profiler_la_LDFLAGS = -module -avoid-version -shared -Wc,-static-libgcc \
	-Wl,--version-script=$(srcdir)/bench/preload/exports.map
EXTRA_lockscale_profiler_la_DEPENDENCIES = bench/preload/exports.map

EXTRA_DIST += bench/preload/exports.map

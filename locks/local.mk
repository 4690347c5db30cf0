liblocks_la_SOURCES += \
	locks/algorithm.h \
	locks/baseline/none.c \
	locks/blocking/futex.c \
	locks/blocking/futex_pi.c \
	locks/blocking/futex_tristate.c \
	locks/blocking/malthusian.c \
	locks/blocking/mcs_park.c \
	locks/blocking/mcs_park.h \
	locks/blocking/park_queue.c \
	locks/blocking/park_queue.h \
	locks/blocking/semaphore.c \
	locks/blocking/tristate.h \
	locks/blocking/tuned.c \
	locks/blocking/tuned.h \
	locks/blocking/tuned_barrier.c \
	locks/blocking/tuned_crowd.c \
	locks/blocking/tuned_crowd.h \
	locks/blocking/tuned_queue.c \
	locks/blocking/tuned_spin.c \
	locks/blocking/tuned_thread.c \
	locks/blocking/two_phase.c \
	locks/blocking/zemaphore.c \
	locks/broken/flag.c \
	locks/broken/park_queue_racy.c \
	locks/broken/peterson_unfenced.c \
	locks/library.c \
	locks/load-store/bakery.c \
	locks/load-store/peterson.c \
	locks/load-store/peterson.h \
	locks/numa/batch.h \
	locks/numa/cna.c \
	locks/numa/cohort.c \
	locks/numa/hmcs.c \
	locks/queue/anderson.c \
	locks/queue/clh.c \
	locks/queue/hemlock.c \
	locks/queue/mcs.c \
	locks/queue/mcs_steps.h \
	locks/queue/qspinlock.c \
	locks/queue/reciprocating.c \
	locks/registry.c \
	locks/rw/phase_fair.h \
	locks/rw/rw_bravo.c \
	locks/rw/rw_phase_fair.c \
	locks/rw/rw_readers_first.c \
	locks/rw/rw_writers_first.c \
	locks/spin/backoff.c \
	locks/spin/bounded_tas.c \
	locks/spin/cas.c \
	locks/spin/llsc.c \
	locks/spin/tas.c \
	locks/spin/ticket.c \
	locks/spin/ticket.h \
	locks/spin/ticket_backoff.c \
	locks/spin/ttas.c \
	locks/spin/twa.c \
	locks/spin/word.h \
	locks/sync/condition.c \
	locks/sync/condition.h \
	locks/sync/cpu.h \
	locks/sync/futex.c \
	locks/sync/futex.h \
	locks/sync/mutex.h \
	locks/sync/park.h \
	locks/sync/semaphore.c \
	locks/sync/semaphore.h \
	locks/sync/spin.h \
	locks/sync/zemaphore.c \
	locks/sync/zemaphore.h \
	locks/system/posix_mutex.h \
	locks/system/posix_semaphore.c \
	locks/system/pthread_adaptive.c \
	locks/system/pthread_mutex.c \
	locks/system/pthread_pi.c \
	locks/system/pthread_rwlock.c \
	locks/system/pthread_spin.c \
	locks/yielding/ticket_yield.c \
	locks/yielding/yield.c

# Only the functions that lock.h declares start with ls_.
liblockscale_la_LDFLAGS += -export-symbols-regex '^ls_'

if HAVE_CK
liblocks_la_SOURCES += locks/external/ck_clh.c locks/external/ck_mcs.c locks/external/ck_ticket.c
endif
if HAVE_NSYNC
liblocks_la_SOURCES += locks/external/nsync.c
liblocks_la_LIBADD += -lnsync
endif

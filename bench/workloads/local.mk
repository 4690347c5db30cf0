libbench_a_SOURCES += \
	bench/workloads/allocator/allocator.c \
	bench/workloads/allocator/broadcast.c \
	bench/workloads/allocator/heap.h \
	bench/workloads/allocator/signal_one.c \
	bench/workloads/allocator/targeted.c \
	bench/workloads/arena.c bench/workloads/arena.h \
	bench/workloads/arrivals.c bench/workloads/arrivals.h \
	bench/workloads/buckets.c bench/workloads/buckets.h \
	bench/workloads/buffer/broadcast.c \
	bench/workloads/buffer/buffer.c bench/workloads/buffer/buffer.h \
	bench/workloads/buffer/conditions.h \
	bench/workloads/buffer/hoare.c \
	bench/workloads/buffer/if_wait.c \
	bench/workloads/buffer/mutex_outside.c \
	bench/workloads/buffer/one_condition.c \
	bench/workloads/buffer/publish_first.c \
	bench/workloads/buffer/semaphores.c bench/workloads/buffer/semaphores.h \
	bench/workloads/buffer/two_conditions.c \
	bench/workloads/combiner.c bench/workloads/combiner.h \
	bench/workloads/counter/atomic.c \
	bench/workloads/counter/cas.c \
	bench/workloads/counter/combining.c \
	bench/workloads/counter/counter.c bench/workloads/counter/counter.h \
	bench/workloads/counter/single.c \
	bench/workloads/counter/sloppy.c \
	bench/workloads/counter/unlocked.c \
	bench/workloads/draw.c bench/workloads/draw.h \
	bench/workloads/hash/hash.c bench/workloads/hash/hash.h \
	bench/workloads/hash/per_bucket.c \
	bench/workloads/hash/rw.c \
	bench/workloads/hash/single.c \
	bench/workloads/hash/striped.c \
	bench/workloads/inversion/inversion.c bench/workloads/inversion/inversion.h \
	bench/workloads/inversion/realtime.c bench/workloads/inversion/realtime.h \
	bench/workloads/inversion/three_priorities.c \
	bench/workloads/list/cas_push.c \
	bench/workloads/list/hand_over_hand.c \
	bench/workloads/list/list.c bench/workloads/list/list.h \
	bench/workloads/list/push.c \
	bench/workloads/list/rw.c \
	bench/workloads/list/single.c \
	bench/workloads/log/log.c bench/workloads/log/log.h \
	bench/workloads/log/recovery.c \
	bench/workloads/log/reserve.c \
	bench/workloads/log/single.c \
	bench/workloads/patience.h \
	bench/workloads/philosophers/all_left.c \
	bench/workloads/philosophers/dinner.h \
	bench/workloads/philosophers/monitor.c \
	bench/workloads/philosophers/ordered.c \
	bench/workloads/philosophers/philosophers.c \
	bench/workloads/philosophers/seats.c \
	bench/workloads/pingpong/condition.c \
	bench/workloads/pingpong/futex.c \
	bench/workloads/pingpong/pingpong.c \
	bench/workloads/pingpong/rally.h \
	bench/workloads/pingpong/semaphore.c \
	bench/workloads/pingpong/spin.c \
	bench/workloads/queue/combining.c \
	bench/workloads/queue/queue.c bench/workloads/queue/queue.h \
	bench/workloads/queue/roles.c \
	bench/workloads/queue/single.c \
	bench/workloads/queue/two_lock.c \
	bench/workloads/records/combining.c \
	bench/workloads/records/exclusive.c \
	bench/workloads/records/rcu.c \
	bench/workloads/records/records.c bench/workloads/records/records.h \
	bench/workloads/records/rw.c \
	bench/workloads/records/seqlock.c \
	bench/workloads/registry.c \
	bench/workloads/set.c bench/workloads/set.h \
	bench/workloads/setup.c \
	bench/workloads/sides.h \
	bench/workloads/spread.c bench/workloads/spread.h \
	bench/workloads/stacks.c bench/workloads/stacks.h \
	bench/workloads/transfer/any_order.c \
	bench/workloads/transfer/bank.c bench/workloads/transfer/bank.h \
	bench/workloads/transfer/banker.c \
	bench/workloads/transfer/gatekeeper.c \
	bench/workloads/transfer/ordered.c \
	bench/workloads/transfer/scheduled.c \
	bench/workloads/transfer/single.c \
	bench/workloads/transfer/timestamp.c \
	bench/workloads/transfer/transfer.c \
	bench/workloads/transfer/trylock.c \
	bench/workloads/transfer/two_phase_locking.c \
	bench/workloads/tree/coupling.c \
	bench/workloads/tree/nodes.c \
	bench/workloads/tree/optimistic.c \
	bench/workloads/tree/rw.c \
	bench/workloads/tree/single.c \
	bench/workloads/tree/tree.c bench/workloads/tree/tree.h \
	bench/workloads/verdict.c \
	bench/workloads/version.h \
	bench/workloads/waiting.c bench/workloads/waiting.h \
	bench/workloads/window_times.h \
	bench/workloads/worker.h \
	bench/workloads/workload.h

libbench_a_SOURCES += \
	bench/workloads/arena.c \
	bench/workloads/arena.h \
	bench/workloads/arrivals.c \
	bench/workloads/arrivals.h \
	bench/workloads/buckets.c \
	bench/workloads/buckets.h \
	bench/workloads/combiner.c \
	bench/workloads/combiner.h \
	bench/workloads/draw.c \
	bench/workloads/draw.h \
	bench/workloads/patience.h \
	bench/workloads/registry.c \
	bench/workloads/set.c \
	bench/workloads/set.h \
	bench/workloads/setup.c \
	bench/workloads/spread.c \
	bench/workloads/spread.h \
	bench/workloads/stacks.c \
	bench/workloads/stacks.h \
	bench/workloads/verdict.c \
	bench/workloads/version.h \
	bench/workloads/window_times.h \
	bench/workloads/worker.h \
	bench/workloads/workload.h \
	bench/workloads/counter/atomic.c \
	bench/workloads/counter/cas.c \
	bench/workloads/counter/combining.c \
	bench/workloads/counter/counter.c \
	bench/workloads/counter/counter.h \
	bench/workloads/counter/single.c \
	bench/workloads/counter/sloppy.c \
	bench/workloads/counter/unlocked.c \
	bench/workloads/list/cas_push.c \
	bench/workloads/list/hand_over_hand.c \
	bench/workloads/list/list.c \
	bench/workloads/list/list.h \
	bench/workloads/list/push.c \
	bench/workloads/list/rw.c \
	bench/workloads/list/single.c \
	bench/workloads/queue/combining.c \
	bench/workloads/queue/queue.c \
	bench/workloads/queue/queue.h \
	bench/workloads/queue/roles.c \
	bench/workloads/queue/single.c \
	bench/workloads/queue/two_lock.c \
	bench/workloads/hash/hash.c \
	bench/workloads/hash/hash.h \
	bench/workloads/hash/per_bucket.c \
	bench/workloads/hash/rw.c \
	bench/workloads/hash/single.c \
	bench/workloads/hash/striped.c \
	bench/workloads/records/combining.c \
	bench/workloads/records/exclusive.c \
	bench/workloads/records/rcu.c \
	bench/workloads/records/records.c \
	bench/workloads/records/records.h \
	bench/workloads/records/rw.c \
	bench/workloads/records/seqlock.c \
	bench/workloads/tree/coupling.c \
	bench/workloads/tree/nodes.c \
	bench/workloads/tree/optimistic.c \
	bench/workloads/tree/rw.c \
	bench/workloads/tree/single.c \
	bench/workloads/tree/tree.c \
	bench/workloads/tree/tree.h \
	bench/workloads/log/log.c \
	bench/workloads/log/log.h \
	bench/workloads/log/recovery.c \
	bench/workloads/log/reserve.c \
	bench/workloads/log/single.c

RESOURCES += bench/suites/readers.json bench/suites/textbook.json

UNIT_TESTS += tests/unit/workload_support.test tests/unit/structures.test
tests_unit_workload_support_test_SOURCES = tests/unit/workload_support.c tests/unit/rig.c tests/unit/rig.h
tests_unit_structures_test_SOURCES = tests/unit/structures.c tests/unit/rig.c tests/unit/rig.h
UNIT_TESTS += tests/unit/records.test tests/unit/tree.test
tests_unit_records_test_SOURCES = tests/unit/records.c tests/unit/rig.c tests/unit/rig.h
tests_unit_tree_test_SOURCES = tests/unit/tree.c tests/unit/rig.c tests/unit/rig.h
SCRIPT_TESTS += tests/cli/rate.sh tests/cli/structures.sh

include bench/workloads/classic.mk

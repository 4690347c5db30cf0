#include "bench/workloads/inversion/inversion.h"

#include "bench/workloads/workload.h"

static const struct parameter parameters[] = {
    [INVERSION_HOLD] = {"hold", "work of the low thread while it holds the lock",
                        .kind = PARAMETER_DURATION, 100e3, 0, 1e8},
    [INVERSION_BUSY] = {"busy", "work of the middle threads together, which need no lock",
                        .kind = PARAMETER_DURATION, 1e6, 0, 1e8},
    {0},
};

#define EACH_DESIGN(X) X(inversion_three_priorities)
DESIGN_TABLE(designs, EACH_DESIGN);

const struct workload inversion_workload = {
    .name = "inversion",
    .summary = "a real-time thread waits for a lock whose holder has been preempted",
    .operation = "one thread's part in an episode; episodes are paced, so read high_wait_ns",
    .verified = "the high thread never enters while the low one holds the lock",
    .flags = WORKLOAD_ON_REQUEST | WORKLOAD_PACED,
    .parameters = parameters,
    .designs = designs,
};

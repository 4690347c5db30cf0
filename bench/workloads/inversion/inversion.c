#include "bench/workloads/inversion/inversion.h"

#include "bench/workloads/workload.h"

static const struct parameter parameters[] = {
    [INVERSION_HOLD] = {"hold", "how long the low-priority thread works while it holds the lock",
                        .kind = PARAMETER_DURATION, 100e3, 0, 1e8},
    [INVERSION_BUSY] = {"busy",
                        "how long the threads of middle priority work in all; they need no lock",
                        .kind = PARAMETER_DURATION, 1e6, 0, 1e8},
    {0},
};

#define EACH_DESIGN(X) X(inversion_three_priorities)
DESIGN_TABLE(designs, EACH_DESIGN);

const struct workload inversion_workload = {
    .name = "inversion",
    .summary = "a real-time thread waits for a lock whose holder has been preempted",
    .operation = "one thread's part in one staged inversion; a timer starts each, so look at the "
                 "metric high_wait_ns and not at throughput",
    .verified = "the high-priority thread never enters while the low-priority one holds the lock",
    .flags = WORKLOAD_ON_REQUEST | WORKLOAD_PACED,
    .parameters = parameters,
    .designs = designs,
};

/* Every workload, in the order in which they are listed. X(name) stands for `name_workload`. */
#include "bench/workloads/workload.h"

/* clang-format off */
#define EACH_WORKLOAD(X) \
    X(counter) \
    X(list) \
    X(queue) \
    X(hash) \
    X(records) \
    X(tree) \
    X(log) \
    X(buffer) \
    X(pingpong) \
    X(allocator) \
    X(philosophers) \
    X(transfer) \
    X(inversion) \
    /* end */
/* clang-format on */

#define DECLARATION(name) extern const struct workload name##_workload;
#define ENTRY(name) &name##_workload,

EACH_WORKLOAD(DECLARATION)

const struct workload *const workloads[] = {EACH_WORKLOAD(ENTRY) NULL};

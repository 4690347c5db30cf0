/* One reader-writer lock: lookups walk side by side, and an update has the list to itself. */
#include "bench/workloads/list/list.h"

const struct design list_rw = {
    .name = "rw",
    .summary = "one reader-writer lock; lookups take the shared side",
    .flags = DESIGN_NEEDS_SHARED | DESIGN_PARALLEL,
    .parameters = SET_USES,
    .unsuitable = set_unsuitable,
    .create = list_create_sorted,
    .prepare = set_prepare,
    .run = set_run_shared,
    .verify = set_verify,
};

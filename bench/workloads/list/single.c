/* One lock, held for the whole walk. */
#include "bench/workloads/list/list.h"

const struct design list_single = {
    .name = PLAIN_DESIGN,
    .summary = "one lock around the sorted list",
    .parameters = SET_USES,
    .unsuitable = set_unsuitable,
    .create = list_create_sorted,
    .prepare = set_prepare,
    .run = set_run_exclusive,
    .verify = set_verify,
};

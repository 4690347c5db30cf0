/* One reader-writer lock for the whole table. Lookups are short, so the cost of entering as a
 * reader decides whether they scale. */
#include "bench/workloads/hash/hash.h"

static struct instance *create(const struct setup *setup)
{
    return hash_create_set(setup, 1);
}

const struct design hash_rw = {
    .name = "rw",
    .summary = "one reader-writer lock; lookups take the shared side",
    .flags = DESIGN_NEEDS_SHARED | DESIGN_PARALLEL,
    .parameters = HASH_USES,
    .unsuitable = set_unsuitable,
    .create = create,
    .prepare = set_prepare,
    .run = set_run_shared,
    .verify = set_verify,
};

/* One lock for the whole table, however far apart two keys lie. */
#include "bench/workloads/hash/hash.h"

static struct instance *create(const struct setup *setup)
{
    return hash_create(setup, 1);
}

const struct design hash_single = {
    .name = PLAIN_DESIGN,
    .summary = "one lock around the table",
    .parameters = HASH_USES | USES(HASH_MODE),
    .unsuitable = set_unsuitable,
    .create = create,
    .prepare = hash_prepare,
    .run = hash_run,
    .verify = hash_verify,
};

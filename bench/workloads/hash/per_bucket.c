/* A lock beside each bucket's head: threads wait only when their keys fall into one bucket. */
#include "bench/workloads/hash/hash.h"

static const char *unsuitable(const struct setup *setup)
{
    return hash_unsuitable(setup, hash_buckets(setup));
}

static struct instance *create(const struct setup *setup)
{
    return hash_create(setup, hash_buckets(setup));
}

const struct design hash_per_bucket = {
    .name = "per-bucket",
    .summary = "a lock in each bucket",
    .flags = DESIGN_PARALLEL,
    .parameters = HASH_USES | USES(HASH_MODE),
    .unsuitable = unsuitable,
    .create = create,
    .prepare = hash_prepare,
    .run = hash_run,
    .verify = hash_verify,
};

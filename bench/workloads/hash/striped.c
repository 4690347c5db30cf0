/* A fixed number of locks, dealt out to the buckets in turn, so that the locks' memory does not
 * grow with the table. */
#include "bench/workloads/hash/hash.h"

static uint32_t stripes(const struct setup *setup)
{
    uint32_t wanted = (uint32_t)setup->values[HASH_STRIPES];
    return wanted < hash_buckets(setup) ? wanted : hash_buckets(setup);
}

static const char *unsuitable(const struct setup *setup)
{
    return hash_unsuitable(setup, stripes(setup));
}

static const char *caveat(const struct setup *setup)
{
    return setup->values[HASH_STRIPES] > hash_buckets(setup)
               ? "there are more stripes than buckets, so it has only one lock for each bucket"
               : NULL;
}

static struct instance *create(const struct setup *setup)
{
    return hash_create(setup, stripes(setup));
}

const struct design hash_striped = {
    .name = "striped",
    .summary = "a fixed number of locks, each guarding many buckets",
    .source = "Herlihy and Shavit, The art of multiprocessor programming, 2008, chapter 13",
    .flags = DESIGN_PARALLEL,
    .parameters = HASH_USES | USES(HASH_MODE) | USES(HASH_STRIPES),
    .unsuitable = unsuitable,
    .caveat = caveat,
    .create = create,
    .prepare = hash_prepare,
    .run = hash_run,
    .verify = hash_verify,
};

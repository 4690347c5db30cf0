#include "bench/workloads/hash/hash.h"

#include "bench/workloads/stacks.h"

struct hash {
    bool insert_only;
    struct instance *chains; /* stacks if so, else a set */
};

struct instance *hash_create_set(const struct setup *setup, uint32_t lock_count)
{
    return set_create(setup, (struct set_shape){.buckets = hash_buckets(setup),
                                                .lock_count = lock_count,
                                                .skew = setup->values[HASH_SKEW]});
}

static struct instance *create_stacks(const struct setup *setup, uint32_t lock_count)
{
    uint32_t key_count = 2 * (uint32_t)setup->values[SET_SIZE];
    return stacks_create(setup, buckets_new(setup, hash_buckets(setup), lock_count),
                         zipf_new(setup->arena, key_count, setup->values[HASH_SKEW]));
}

const char *hash_unsuitable(const struct setup *setup, uint32_t lock_count)
{
    const char *reason = set_unsuitable(setup);
    return reason ? reason : buckets_refuse_locks(setup, lock_count);
}

struct instance *hash_create(const struct setup *setup, uint32_t lock_count)
{
    struct hash *hash = ARENA_NEW(setup->arena, struct hash, 1);
    hash->insert_only = setup->values[HASH_MODE] == HASH_INSERT_ONLY;
    hash->chains = (hash->insert_only ? create_stacks : hash_create_set)(setup, lock_count);
    return (struct instance *)hash;
}

void hash_prepare(struct instance *instance, struct worker *worker)
{
    const struct hash *hash = (struct hash *)instance;
    (hash->insert_only ? stacks_prepare : set_prepare)(hash->chains, worker);
}

void hash_run(struct instance *instance, struct worker *worker)
{
    const struct hash *hash = (struct hash *)instance;
    (hash->insert_only ? stacks_run_locked : set_run_exclusive)(hash->chains, worker);
}

void hash_verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    const struct hash *hash = (struct hash *)instance;
    (hash->insert_only ? stacks_verify : set_verify)(hash->chains, setup, verdict);
}

static const struct named_value modes[] = {
    {"mixed", HASH_MIXED}, {"insert", HASH_INSERT_ONLY}, {NULL, 0}};

static const struct parameter parameters[] = {
    SET_PARAMETERS(1024),
    [HASH_BUCKETS] = {"buckets", "the number of buckets in the table", .kind = PARAMETER_COUNT,
                      1024, 1, 1e7},
    [HASH_STRIPES] = {"stripes", "the number of locks that the buckets share",
                      .kind = PARAMETER_COUNT, 64, 1, 1e7},
    [HASH_SKEW] = {"skew",
                   "how much some keys are favoured over others, as a Zipf exponent or a word",
                   .kind = PARAMETER_NUMBER, 0, 0, 10, zipf_names},
    [HASH_MODE] = {"mode", "a mix of operations on a set, or only inserts at the buckets' heads",
                   .kind = PARAMETER_CHOICE, HASH_MIXED, HASH_MIXED, HASH_INSERT_ONLY, modes},
    {0},
};

#define EACH_DESIGN(X)                                                                             \
    X(hash_single)                                                                                 \
    X(hash_per_bucket)                                                                             \
    X(hash_striped)                                                                                \
    X(hash_rw)
DESIGN_TABLE(designs, EACH_DESIGN);

const struct workload hash_workload = {
    .name = "hash",
    .summary = "a hash table of chains, with a fixed number of buckets",
    .operation = "a lookup, an insert or a remove",
    .verified = SET_VERIFIED,
    .flags = WORKLOAD_BASIC | WORKLOAD_INDEPENDENT,
    .parameters = parameters,
    .designs = designs,
};

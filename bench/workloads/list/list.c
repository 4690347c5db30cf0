#include "bench/workloads/list/list.h"

struct instance *list_create_sorted(const struct setup *setup)
{
    return set_create(setup, (struct set_shape){.buckets = 1, .lock_count = 1});
}

struct instance *list_create_stack(const struct setup *setup, uint32_t lock_count)
{
    return stacks_create(setup, buckets_new(setup, 1, lock_count),
                         zipf_new(setup->arena, UINT32_MAX, 0));
}

static const struct parameter parameters[] = {SET_PARAMETERS(128), {0}};

#define EACH_DESIGN(X)                                                                             \
    X(list_single)                                                                                 \
    X(list_hand_over_hand)                                                                         \
    X(list_rw)                                                                                     \
    X(list_push)                                                                                   \
    X(list_cas_push)
DESIGN_TABLE(designs, EACH_DESIGN);

const struct workload list_workload = {
    .name = "list",
    .summary = "a linked list: a sorted set of keys, or inserts at the head",
    .operation = "a lookup, an insert or a remove",
    .verified = SET_VERIFIED,
    .flags = WORKLOAD_BASIC | WORKLOAD_INDEPENDENT,
    .parameters = parameters,
    .designs = designs,
};

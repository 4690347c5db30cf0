#include "bench/workloads/set.h"

#include "bench/base/units.h"

/* Nodes are padded to whole cache lines, so that a write to one never evicts another. */
#define NODE_ALIGNMENT 64

_Static_assert(sizeof(struct set_node) <= HEAD_BYTES, "a head holds a node");

const char *set_unsuitable(const struct setup *setup)
{
    return setup->values[SET_WRITERS] > setup->threads ? "more writers than threads" : NULL;
}

/* In shuffled order, as in a heap that has aged. In key order the prefetcher would run ahead of
 * every walk. */
static void make_nodes(struct set *set, const struct setup *setup, struct random *random)
{
    size_t bytes = set->node_lock_offset ? set->node_lock_offset + setup_lock_size(setup)
                                         : sizeof(struct set_node);
    size_t stride = round_up(bytes, NODE_ALIGNMENT);
    char *pool = arena_alloc(setup->arena, set->mix.keys.count, stride);
    set->nodes = ARENA_NEW(setup->arena, struct set_node *, set->mix.keys.count);
    for (uint32_t i = 0; i < set->mix.keys.count; i++) {
        uint32_t other = random_below(random, i + 1);
        set->nodes[i] = set->nodes[other];
        set->nodes[other] = (struct set_node *)(pool + i * stride);
    }
    for (uint32_t key = 0; key < set->mix.keys.count; key++) {
        set->nodes[key]->key = key;
        if (set->node_lock_offset)
            setup_place_lock(setup, set_node_lock(set, set->nodes[key]));
    }
}

/* Picks `size` keys, all choices being equally likely. It goes down from the highest, so that each
 * belongs at the front of its chain. */
static void prefill(struct set *set, uint32_t size, struct random *random)
{
    for (uint32_t key = set->mix.keys.count; key-- > 0;) {
        if (random_below(random, key + 1) >= size)
            continue;
        struct set_node *head = set_head(set, bucket_of(&set->table, key));
        set->nodes[key]->next = head->next;
        head->next = set->nodes[key];
        set->initial_fingerprint += set_key_print(key);
        size--;
    }
}

struct set_mix set_mix_new(const struct setup *setup, double skew)
{
    return (struct set_mix){.keys =
                                zipf_new(setup->arena, 2 * (uint32_t)setup->values[SET_SIZE], skew),
                            .updates = chance_of_percent(setup->values[SET_UPDATES]),
                            .writers = (unsigned)setup->values[SET_WRITERS]};
}

struct instance *set_create(const struct setup *setup, struct set_shape shape)
{
    uint32_t size = (uint32_t)setup->values[SET_SIZE];
    struct set *set = ARENA_NEW(setup->arena, struct set, 1);
    set->table = buckets_new(setup, shape.buckets, shape.lock_count);
    set->mix = set_mix_new(setup, shape.skew);
    if (shape.lock_in_each_node)
        set->node_lock_offset = round_up(sizeof(struct set_node), ls_lock_alignment(setup->lock));

    struct random random = random_seeded(setup->seed, SETUP_STREAM);
    make_nodes(set, setup, &random);
    prefill(set, size, &random);
    return (struct instance *)set;
}

void set_prepare(struct instance *instance, struct worker *worker)
{
    (void)instance;
    worker->local = (struct local *)ARENA_NEW(&worker->arena, struct set_tally, 1);
}

static inline struct set_outcome walk_and_apply(struct set_node *before, struct set_op op,
                                                struct worker *worker)
{
    struct set_node *at = before->next;
    while (at && at->key < op.key) {
        before = at;
        at = at->next;
    }
    return set_apply(op, before, at, worker);
}

static inline struct set_outcome perform_exclusive(const struct set *set, struct set_op op,
                                                   struct worker *worker)
{
    uint32_t bucket = bucket_of(&set->table, op.key);
    struct set_node *head = set_head(set, bucket);
    struct ls_lock *lock = bucket_lock(&set->table, bucket);
    worker_acquire(worker, lock);
    struct set_outcome outcome = walk_and_apply(head, op, worker);
    worker_release(worker, lock);
    return outcome;
}

static inline struct set_outcome perform_shared(const struct set *set, struct set_op op,
                                                struct worker *worker)
{
    if (op.action != SET_LOOK_UP)
        return perform_exclusive(set, op, worker);
    uint32_t bucket = bucket_of(&set->table, op.key);
    struct set_node *head = set_head(set, bucket);
    struct ls_lock *lock = bucket_lock(&set->table, bucket);
    worker_acquire_shared(worker, lock);
    struct set_outcome outcome = walk_and_apply(head, op, worker);
    worker_release_shared(worker, lock);
    return outcome;
}

void set_run_exclusive(struct instance *instance, struct worker *worker)
{
    set_run(instance, worker, perform_exclusive);
}

void set_run_shared(struct instance *instance, struct worker *worker)
{
    set_run(instance, worker, perform_shared);
}

struct set_tally set_sum_tallies(const struct setup *setup)
{
    struct set_tally sum = {0};
    for (unsigned i = 0; i < setup->threads; i++) {
        const struct set_tally *tally = (struct set_tally *)setup->workers[i]->local;
        sum.hits += tally->hits;
        sum.inserts += tally->inserts;
        sum.removes += tally->removes;
        sum.failed_updates += tally->failed_updates;
        sum.disturbed += tally->disturbed;
        sum.retries += tally->retries;
        sum.fingerprint += tally->fingerprint;
    }
    return sum;
}

/* Stops at the first key out of place, so it ends even on a loop. */
static void read_chain(const struct set *set, uint32_t bucket, struct set_contents *contents,
                       struct verdict *verdict)
{
    for (const struct set_node *node = set_head(set, bucket)->next; node; node = node->next) {
        if (bucket_of(&set->table, node->key) != bucket) {
            verdict_violation(verdict, "key %u is in bucket %u, where it does not belong",
                              node->key, bucket);
            return;
        }
        if (node->next && node->next->key <= node->key) {
            verdict_violation(verdict, "not sorted: key %u follows key %u", node->next->key,
                              node->key);
            return;
        }
        contents->count++;
        contents->fingerprint += set_key_print(node->key);
    }
}

void set_verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    const struct set *set = (struct set *)instance;
    struct set_contents found = {0};
    for (uint32_t bucket = 0; bucket < set->table.count; bucket++)
        read_chain(set, bucket, &found, verdict);
    set_verify_contents(found, set->initial_fingerprint, setup, verdict);
}

void set_verify_contents(struct set_contents found, uint64_t initial_fingerprint,
                         const struct setup *setup, struct verdict *verdict)
{
    struct set_tally sum = set_sum_tallies(setup);
    double implied = setup->values[SET_SIZE] + (double)sum.inserts - (double)sum.removes;
    if ((double)found.count != implied)
        verdict_violation(verdict, "holds %s keys, but %s inserts and %s removes imply %s",
                          label_count((double)found.count).text,
                          label_count((double)sum.inserts).text,
                          label_count((double)sum.removes).text, label_count(implied).text);
    if (found.fingerprint != initial_fingerprint + sum.fingerprint)
        verdict_violation(
            verdict, "holds %s keys, but not those that %s inserts and %s removes imply",
            label_count((double)found.count).text, label_count((double)sum.inserts).text,
            label_count((double)sum.removes).text);
    uint64_t ops = setup_total_ops(setup);
    verdict_expect_none(verdict, sum.disturbed, ops,
                        "operations saw the set change while they held its lock");

    uint64_t updates = sum.inserts + sum.removes + sum.failed_updates;
    verdict_rate(verdict, "update_share", updates, ops);
    verdict_rate(verdict, "failed_update_share", sum.failed_updates, updates);
    verdict_rate(verdict, "lookup_hit_share", sum.hits, ops - updates);
}

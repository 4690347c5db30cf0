/* The sloppy counter: a local count and lock for each CPU, moved to the global count when it
 * reaches a threshold. Increments rarely leave their CPU's cache, and in return a read of the
 * global count lags by up to threshold − 1 for each CPU. */
#include "bench/base/units.h"
#include "bench/workloads/counter/counter.h"

#include <stdalign.h>

/* Thread 0 samples the lag about once in this many increments, and more rarely the more CPUs there
 * are, since a sample costs a cache miss for each. */
#define SAMPLE_GAP 16384
#define SAMPLE_GAP_PER_CPU 256

struct slot {
    /* Written under `lock`; atomic only so that a sample can read it without. */
    _Atomic uint64_t count;
    struct ls_lock *lock;
};

struct sloppy {
    struct counter counter;
    const struct setup *setup;
    uint64_t threshold;
    unsigned slot_count;
    struct slot **slots; /* by thread; those on one CPU share a slot */
    /* Thread 0 alone uses the rest. */
    alignas(LS_SEPARATION) uint32_t until_sample;
    uint64_t samples, lag_sum, max_lag;
};

/* What one thread needs for an increment, gathered so that its loop follows no pointers. */
struct view {
    struct counter counter;
    struct ls_lock *lock;
    _Atomic uint64_t *count;
    uint64_t threshold;
    struct sloppy *to_sample; /* NULL but for thread 0 */
};

/* The increments that the global count lacks. */
static uint64_t sample_lag(struct sloppy *sloppy)
{
    uint64_t lag = 0;
    for (unsigned i = 0; i < sloppy->slot_count; i++)
        lag += atomic_load_explicit(&sloppy->slots[i]->count, memory_order_relaxed);
    sloppy->samples++;
    sloppy->lag_sum += lag;
    if (lag > sloppy->max_lag)
        sloppy->max_lag = lag;
    return lag;
}

/* At random, or the samples would fall in step with the threshold. */
static void schedule_sample(struct sloppy *sloppy, struct worker *worker)
{
    uint32_t mean_gap = SAMPLE_GAP + SAMPLE_GAP_PER_CPU * sloppy->slot_count;
    sloppy->until_sample = 1 + random_below(&worker->random, 2 * mean_gap);
}

/* Out of line, so that `increment` stays small enough to be inlined. */
__attribute__((noinline)) static void sample_again(struct sloppy *sloppy, struct worker *worker)
{
    sample_lag(sloppy);
    schedule_sample(sloppy, worker);
}

static inline void increment(const struct counter *counter, struct worker *worker)
{
    const struct view *view = (const struct view *)counter;
    counter->acquire(view->lock, &worker->context);
    uint64_t count = atomic_load_explicit(view->count, memory_order_relaxed) + 1;
    counter_inside(counter, worker);
    if (count >= view->threshold) {
        worker_acquire(worker, counter->lock);
        counter->count->guarded += count;
        worker_release(worker, counter->lock);
        count = 0;
    }
    atomic_store_explicit(view->count, count, memory_order_relaxed);
    counter->release(view->lock, &worker->context);

    if (view->to_sample && --view->to_sample->until_sample == 0)
        sample_again(view->to_sample, worker);
}

static struct instance *create(const struct setup *setup)
{
    struct sloppy *sloppy = ARENA_NEW(setup->arena, struct sloppy, 1);
    sloppy->setup = setup;
    sloppy->threshold = (uint64_t)setup->values[COUNTER_THRESHOLD];
    sloppy->slot_count = setup->cpu_count < setup->threads ? setup->cpu_count : setup->threads;
    sloppy->slots = ARENA_NEW(setup->arena, struct slot *, setup->threads);
    sloppy->counter = counter_new(setup, setup_new_lock(setup));
    sloppy->counter.own_lag = sloppy->threshold - 1;
    return (struct instance *)sloppy;
}

/* The first thread on each CPU makes that CPU's slot, so that it lies on the right node. */
static void prepare(struct instance *instance, struct worker *worker)
{
    struct sloppy *sloppy = (struct sloppy *)instance;
    const struct setup *setup = sloppy->setup;
    counter_prepare(instance, worker);
    if (worker->index >= sloppy->slot_count)
        return;

    struct slot *slot = ARENA_NEW(&worker->arena, struct slot, 1);
    slot->lock = setup_place_lock(setup, arena_alloc(&worker->arena, 1, setup_lock_size(setup)));
    for (unsigned i = worker->index; i < setup->threads; i += sloppy->slot_count)
        sloppy->slots[i] = slot;
    if (worker->index == 0)
        schedule_sample(sloppy, worker);
}

static void run(struct instance *instance, struct worker *worker)
{
    struct sloppy *sloppy = (struct sloppy *)instance;
    struct slot *slot = sloppy->slots[worker->index];
    const struct view view = {counter_copy(&sloppy->counter, worker), slot->lock, &slot->count,
                              sloppy->threshold, worker->index == 0 ? sloppy : NULL};
    counter_loop(&view.counter, worker, increment, counter_read_locked);
}

static void verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    struct sloppy *sloppy = (struct sloppy *)instance;
    const struct counter *counter = &sloppy->counter;
    counter_verify_total(counter->count->guarded + sample_lag(sloppy), setup, verdict);

    uint64_t bound = sloppy->slot_count * counter->own_lag;
    if (sloppy->max_lag > bound)
        verdict_violation(verdict, "the global count lagged by %s, beyond its bound of %s",
                          label_count((double)sloppy->max_lag).text,
                          label_count((double)bound).text);
    verdict_rate(verdict, "lag", sloppy->lag_sum, sloppy->samples);
    verdict_metric(verdict, "max_lag", (double)sloppy->max_lag);
    verdict_metric(verdict, "lag_bound", (double)bound);
}

const struct design counter_sloppy = {
    .name = "sloppy",
    .summary =
        "each CPU has its own count and lock, and adds its count to the global one at a threshold",
    .source = "Boyd-Wickizer et al., An analysis of Linux scalability to many cores, OSDI 2010",
    .concession = "reads are approximate",
    .flags = DESIGN_PARALLEL,
    .parameters = USES(COUNTER_THRESHOLD) | USES(COUNTER_READS),
    .create = create,
    .prepare = prepare,
    .run = run,
    .verify = verify,
};

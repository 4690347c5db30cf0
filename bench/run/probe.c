#include "bench/run/probe.h"

#include "bench/machine/clock.h"

/* Follows each lock, on a cache line of its own. The lock guards it. */
struct trail {
    const struct probed_worker *holder; /* the latest that held it alone */
    uint64_t run;                       /* its acquisitions in a row */
    /* Whether another thread has held the shared side since. Readers write it once between
     * writers, so that they still share the line. */
    _Atomic bool others_have_read;
};

static struct probed_worker *prober_of(struct ls_thread *self)
{
    return (struct probed_worker *)self;
}

/* Whether a window has opened. The prober forgets any earlier one. */
static bool catch_up(struct probed_worker *prober)
{
    uint64_t opened_ns = window_opened_ns(prober->probe->times);
    if (prober->opened_ns != opened_ns && prober->opened_ns != 0)
        prober->latency = (struct latency){0};
    prober->opened_ns = opened_ns;
    return opened_ns != 0;
}

static struct trail *trail_of(const struct probed_worker *prober, struct ls_lock *lock)
{
    return (struct trail *)((char *)lock + prober->probe->trail_offset);
}

static void follow(struct probed_worker *prober, struct ls_lock *lock)
{
    struct trail *trail = trail_of(prober, lock);
    bool handed_off = (trail->holder && trail->holder != prober) ||
                      atomic_load_explicit(&trail->others_have_read, memory_order_relaxed);
    if (handed_off || !trail->holder) {
        trail->holder = prober;
        trail->run = 0;
        atomic_store_explicit(&trail->others_have_read, false, memory_order_relaxed);
    }
    if (!catch_up(prober) || window_closed_ns(prober->probe->times))
        return;
    prober->latency.acquisitions++;
    prober->latency.handoffs += handed_off;
    if (++trail->run > prober->latency.longest_run)
        prober->latency.longest_run = trail->run;
}

static void follow_shared(const struct probed_worker *prober, struct ls_lock *lock)
{
    struct trail *trail = trail_of(prober, lock);
    if (trail->holder && trail->holder != prober &&
        !atomic_load_explicit(&trail->others_have_read, memory_order_relaxed))
        atomic_store_explicit(&trail->others_have_read, true, memory_order_relaxed);
}

/* Every wait that overlaps the window counts. Dropping those that outlast it would hide exactly
 * the thread that starved. */
static void time_wait(struct probed_worker *prober, struct histogram *waits, struct ls_lock *lock,
                      void (*acquire)(struct ls_lock *, struct ls_thread *))
{
    bool began_in_time = !window_closed_ns(prober->probe->times);
    uint64_t start = clock_now_ns();
    acquire(lock, &prober->worker.context);
    uint64_t wait = clock_now_ns() - start;
    if (began_in_time && catch_up(prober))
        histogram_record(waits, wait);
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct probed_worker *prober = prober_of(self);
    time_wait(prober, &prober->latency.exclusive_wait, lock, prober->probe->inner->acquire);
    follow(prober, lock);
}

static void acquire_shared(struct ls_lock *lock, struct ls_thread *self)
{
    struct probed_worker *prober = prober_of(self);
    time_wait(prober, &prober->latency.shared_wait, lock, prober->probe->inner->acquire_shared);
    follow_shared(prober, lock);
}

static bool try_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct probed_worker *prober = prober_of(self);
    if (!prober->probe->inner->try_acquire(lock, self))
        return false;
    follow(prober, lock);
    return true;
}

void probe_init(struct probe *probe, const struct ls_lock_ops *inner,
                const struct ls_config *config, const struct window_times *times)
{
    probe->times = times;
    probe->inner = inner;
    probe->trail_offset = round_up(ls_lock_size(inner, config), LS_SEPARATION);
    struct ls_lock_ops *wrapper = &probe->wrapper;
    *wrapper = *inner;
    wrapper->size = probe->trail_offset + sizeof(struct trail);
    wrapper->size_per_thread = wrapper->size_per_node = 0;
    wrapper->acquire = acquire;
    wrapper->try_acquire = inner->try_acquire ? try_acquire : NULL;
    wrapper->acquire_shared = inner->acquire_shared ? acquire_shared : NULL;
}

void probe_gather(const struct probed_worker *prober, struct latency *into)
{
    if (prober->opened_ns == window_opened_ns(prober->probe->times))
        latency_merge(into, &prober->latency);
}

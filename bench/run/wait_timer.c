#include "bench/run/wait_timer.h"

#include "bench/machine/clock.h"

/* A trail follows each lock in memory, on a cache line of its own. The lock guards its trail. */
struct trail {
    const struct timed_worker *holder; /* the latest that held it alone */
    uint64_t run;                      /* its acquisitions in a row */
    /* Whether another thread has held the shared side since. Readers write it once between
     * writers, so that they still share the line. */
    _Atomic bool others_have_read;
};

static struct timed_worker *prober_of(struct ls_thread *self)
{
    return (struct timed_worker *)self;
}

/* Returns whether a window has opened. If a new one has, the worker forgets what it saw in the
 * earlier one. */
static bool catch_up(struct timed_worker *timed)
{
    uint64_t opened_ns = window_opened_ns(timed->wait_timer->times);
    if (timed->opened_ns != opened_ns && timed->opened_ns != 0)
        timed->latency = (struct latency){0};
    timed->opened_ns = opened_ns;
    return opened_ns != 0;
}

static struct trail *trail_of(const struct timed_worker *timed, struct ls_lock *lock)
{
    return (struct trail *)((char *)lock + timed->wait_timer->trail_offset);
}

static void follow(struct timed_worker *timed, struct ls_lock *lock)
{
    struct trail *trail = trail_of(timed, lock);
    bool handed_off = (trail->holder && trail->holder != timed) ||
                      atomic_load_explicit(&trail->others_have_read, memory_order_relaxed);
    if (handed_off || !trail->holder) {
        trail->holder = timed;
        trail->run = 0;
        atomic_store_explicit(&trail->others_have_read, false, memory_order_relaxed);
    }
    if (!catch_up(timed) || window_closed_ns(timed->wait_timer->times))
        return;
    timed->latency.acquisitions++;
    timed->latency.handoffs += handed_off;
    if (++trail->run > timed->latency.longest_run)
        timed->latency.longest_run = trail->run;
}

static void follow_shared(const struct timed_worker *timed, struct ls_lock *lock)
{
    struct trail *trail = trail_of(timed, lock);
    if (trail->holder && trail->holder != timed &&
        !atomic_load_explicit(&trail->others_have_read, memory_order_relaxed))
        atomic_store_explicit(&trail->others_have_read, true, memory_order_relaxed);
}

/* Every wait that overlaps the window counts. Dropping those that outlast it would hide exactly
 * the thread that starved. */
static void time_wait(struct timed_worker *timed, struct histogram *waits, struct ls_lock *lock,
                      void (*acquire)(struct ls_lock *, struct ls_thread *))
{
    bool began_in_time = !window_closed_ns(timed->wait_timer->times);
    uint64_t start = clock_now_ns();
    acquire(lock, &timed->worker.context);
    uint64_t wait = clock_now_ns() - start;
    if (began_in_time && catch_up(timed))
        histogram_record(waits, wait);
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct timed_worker *timed = prober_of(self);
    time_wait(timed, &timed->latency.exclusive_wait, lock, timed->wait_timer->inner->acquire);
    follow(timed, lock);
}

static void acquire_shared(struct ls_lock *lock, struct ls_thread *self)
{
    struct timed_worker *timed = prober_of(self);
    time_wait(timed, &timed->latency.shared_wait, lock, timed->wait_timer->inner->acquire_shared);
    follow_shared(timed, lock);
}

static bool try_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct timed_worker *timed = prober_of(self);
    if (!timed->wait_timer->inner->try_acquire(lock, self))
        return false;
    follow(timed, lock);
    return true;
}

void wait_timer_init(struct wait_timer *wait_timer, const struct ls_lock_ops *inner,
                     const struct ls_config *config, const struct window_times *times)
{
    wait_timer->times = times;
    wait_timer->inner = inner;
    wait_timer->trail_offset = round_up(ls_lock_size(inner, config), LS_SEPARATION);
    struct ls_lock_ops *wrapper = &wait_timer->wrapper;
    *wrapper = *inner;
    wrapper->size = wait_timer->trail_offset + sizeof(struct trail);
    wrapper->size_per_thread = wrapper->size_per_node = 0;
    wrapper->acquire = acquire;
    wrapper->try_acquire = inner->try_acquire ? try_acquire : NULL;
    wrapper->acquire_shared = inner->acquire_shared ? acquire_shared : NULL;
}

void wait_timer_gather(const struct timed_worker *timed, struct latency *into)
{
    if (timed->opened_ns == window_opened_ns(timed->wait_timer->times))
        latency_merge(into, &timed->latency);
}

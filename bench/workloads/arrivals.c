#include "bench/workloads/arrivals.h"

#include "bench/machine/clock.h"

#include <math.h>
#include <sys/prctl.h>

/* A sleeper looks this often whether the trial has ended. */
#define LONGEST_SLEEP_NS (10 * NS_PER_MS)
/* A backlog is entered in at most this many parts, each at the age of its oldest. */
#define BACKLOG_PARTS 4096

struct arrivals *arrivals_new(const struct setup *setup, const struct window_times *times,
                              struct worker *worker)
{
    struct arrivals *arrivals = ARENA_NEW(&worker->arena, struct arrivals, 1);
    arrivals->times = times;
    arrivals->random = random_seeded(~setup->seed, worker->index);
    arrivals->mean_gap_ns = 1e9 * setup->threads / setup->rate;
    arrivals->sleeps = setup->threads > setup->cpu_count;
    if (arrivals->sleeps)
        prctl(PR_SET_TIMERSLACK, 1UL); /* or each would wake up to 50 µs late */
    return arrivals;
}

static uint64_t due_at_ns(const struct arrivals *arrivals)
{
    return arrivals->start_ns + (uint64_t)arrivals->due_ns;
}

static void await_next(struct worker *worker, uint64_t now)
{
    struct arrivals *arrivals = worker->arrivals;
    arrivals->due_ns -= arrivals->mean_gap_ns * log(1 - random_unit(&arrivals->random));
    uint64_t due = due_at_ns(arrivals);
    while (now < due && worker_running(worker)) {
        worker_tick(worker); /* having nothing to do is no stall */
        uint64_t before = now;
        if (arrivals->sleeps)
            clock_sleep_until(due - now < LONGEST_SLEEP_NS ? due : now + LONGEST_SLEEP_NS);
        now = clock_now_ns();
        if (!arrivals->sleeps)
            atomic_store_explicit(&arrivals->idle_ns, arrivals->idle_ns + now - before,
                                  memory_order_relaxed);
    }
}

void arrivals_begin(struct worker *worker)
{
    worker->arrivals->start_ns = clock_now_ns();
    await_next(worker, worker->arrivals->start_ns);
}

/* An operation counts if it was in the system at any moment of the window. */
void arrivals_advance(struct worker *worker)
{
    struct arrivals *arrivals = worker->arrivals;
    uint64_t now = clock_now_ns(), due = due_at_ns(arrivals);
    uint64_t opened = window_opened_ns(arrivals->times), closed = window_closed_ns(arrivals->times);
    if (arrivals->opened_ns != opened && arrivals->opened_ns != 0)
        arrivals->responses = (struct histogram){0};
    arrivals->opened_ns = opened;
    if (opened && (!closed || due < closed))
        histogram_record(&arrivals->responses, now - due);
    await_next(worker, now);
}

void arrivals_gather(const struct arrivals *arrivals, struct responses *into)
{
    if (arrivals->opened_ns == window_opened_ns(arrivals->times))
        histogram_merge(&into->ns, &arrivals->responses);
    uint64_t closed = window_closed_ns(arrivals->times), due = due_at_ns(arrivals);
    if (due >= closed)
        return;
    /* The arrivals after the one that was due have not been drawn. They are spread evenly. */
    double oldest_ns = (double)(closed - due);
    uint64_t backlog = 1 + (uint64_t)(oldest_ns / arrivals->mean_gap_ns);
    uint64_t parts = backlog < BACKLOG_PARTS ? backlog : BACKLOG_PARTS;
    into->backlog += backlog;
    for (uint64_t i = 0; i < parts; i++)
        histogram_record_many(&into->ns, (uint64_t)(oldest_ns * (double)(i + 1) / (double)parts),
                              backlog / parts + (i < backlog % parts));
}

/* Priority inversion, staged on one CPU under SCHED_FIFO, where the order of events is certain.
 *
 * In each episode the low thread takes the lock and wakes the high one, which preempts it, wakes
 * the middle ones and asks for the lock. Under an ordinary lock the middle threads now run, though
 * they have nothing to do with it, and the high thread waits for `busy` + `hold`. Under a lock with
 * priority inheritance the low thread runs first, and the wait is `hold`. Two threads make a
 * control without a middle.
 *
 * The low thread leads: it alone decides when to stop, and it sleeps after each episode for as long
 * as one takes, which leaves half of the CPU to the rest of the machine. */
#include "bench/base/histogram.h"
#include "bench/machine/clock.h"
#include "bench/workloads/inversion/inversion.h"
#include "bench/workloads/inversion/realtime.h"
#include "bench/workloads/waiting.h"

#include <string.h>

enum { LOW_THREAD, HIGH_THREAD, FIRST_MIDDLE_THREAD };
enum { ORDINARY, LOW_PRIORITY, MIDDLE_PRIORITY, HIGH_PRIORITY };

#define LONGEST_TRIAL_NS (10 * NS_PER_SECOND)
#define LONGEST_EPISODE_NS (250 * NS_PER_MS)
#define SWITCHING_NS 20000 /* allowed for each thread in an episode */
/* What the kernel's limits allow beyond twice the planned times. */
#define LIFETIME_SLACK_NS (8 * NS_PER_SECOND) /* lets the watchdog name a stall first */
#define BURST_SLACK_NS (200 * NS_PER_MS)

struct stage {
    struct ls_lock *lock;
    unsigned threads;
    uint64_t hold_ns, busy_ns, episode_ns;
    struct semaphore *cues; /* one for each thread; the low one's counts those that are ready */
    bool over;
    bool low_inside; /* under the lock */
    uint64_t intrusions;
    struct histogram waits;
};

static double episode_ns(const struct setup *setup)
{
    return setup->values[INVERSION_HOLD] + setup->values[INVERSION_BUSY] +
           (double)setup->inside_ns + setup->threads * ((double)setup->outside_ns + SWITCHING_NS);
}

static double trial_ns(const struct setup *setup)
{
    return (double)setup->duration_ns + 2 * episode_ns(setup) * ((double)setup->ops_per_thread + 1);
}

static const char *unsuitable(const struct setup *setup)
{
    if (setup->threads < 2)
        return "needs a low and a high thread, and a third for the middle";
    if (setup->lock->waiting == LS_SPINS || setup->lock->waiting == LS_YIELDS)
        return "this lock never sleeps, so the high thread would keep the CPU from its holder";
    if (episode_ns(setup) > LONGEST_EPISODE_NS || trial_ns(setup) > LONGEST_TRIAL_NS)
        return "real-time priority is limited to 250 ms an episode and 10 s a trial";
    if (!realtime_is_allowed(HIGH_PRIORITY))
        return "real-time priority is not allowed: it takes CAP_SYS_NICE or ulimit -r 3";
    return NULL;
}

static struct instance *create(const struct setup *setup)
{
    struct stage *stage = ARENA_NEW(setup->arena, struct stage, 1);
    stage->lock = setup_new_lock(setup);
    stage->threads = setup->threads;
    stage->hold_ns = (uint64_t)setup->values[INVERSION_HOLD];
    stage->busy_ns = (uint64_t)setup->values[INVERSION_BUSY];
    stage->episode_ns = (uint64_t)episode_ns(setup);
    stage->cues = ARENA_NEW(setup->arena, struct semaphore, setup->threads);
    int error = realtime_limit_process(2 * (uint64_t)trial_ns(setup) + LIFETIME_SLACK_NS,
                                       2 * stage->episode_ns + BURST_SLACK_NS);
    if (error)
        arena_give_up(setup->arena, "cannot limit the time at real-time priority: %s",
                      strerror(error));
    return (struct instance *)stage;
}

static void await_others(struct stage *stage)
{
    for (unsigned i = 1; i < stage->threads; i++)
        semaphore_wait(&stage->cues[LOW_THREAD]);
}

static void cue_from(struct stage *stage, unsigned first)
{
    for (unsigned i = first; i < stage->threads; i++)
        semaphore_post(&stage->cues[i]);
}

static void play_low(struct stage *stage, struct worker *worker)
{
    worker_acquire(worker, stage->lock);
    stage->low_inside = true;
    semaphore_post(&stage->cues[HIGH_THREAD]);
    worker_work_for(worker, stage->hold_ns);
    worker_inside(worker);
    stage->low_inside = false;
    worker_release(worker, stage->lock);
}

static void play_high(struct stage *stage, struct worker *worker)
{
    cue_from(stage, FIRST_MIDDLE_THREAD);
    uint64_t asked = clock_now_ns();
    worker_acquire(worker, stage->lock);
    histogram_record(&stage->waits, clock_now_ns() - asked);
    stage->intrusions += stage->low_inside;
    worker_release(worker, stage->lock);
}

static void lead(struct stage *stage, struct worker *worker)
{
    const struct timespec rest = {.tv_nsec = (long)stage->episode_ns};
    for (await_others(stage); worker_running(worker); await_others(stage)) {
        play_low(stage, worker);
        worker_finish_op(worker);
        nanosleep(&rest, NULL);
    }
    stage->over = true;
    cue_from(stage, HIGH_THREAD);
}

static void follow(struct stage *stage, struct worker *worker)
{
    for (;;) {
        semaphore_post(&stage->cues[LOW_THREAD]);
        semaphore_wait(&stage->cues[worker->index]);
        if (stage->over)
            return;
        if (worker->index == HIGH_THREAD)
            play_high(stage, worker);
        else
            worker_work_for(worker, stage->busy_ns / (stage->threads - FIRST_MIDDLE_THREAD));
        worker_finish_op(worker);
    }
}

static void set_priority(struct worker *worker, int priority)
{
    int error = realtime_set_priority(priority);
    if (error)
        arena_give_up(&worker->arena, "cannot set a thread's priority: %s", strerror(error));
}

/* The priority is raised only here: the driver's barrier may spin. */
static void run(struct instance *instance, struct worker *worker)
{
    if (worker->index == LOW_THREAD) {
        set_priority(worker, LOW_PRIORITY);
        lead((struct stage *)instance, worker);
    } else {
        set_priority(worker, worker->index == HIGH_THREAD ? HIGH_PRIORITY : MIDDLE_PRIORITY);
        follow((struct stage *)instance, worker);
    }
    set_priority(worker, ORDINARY);
}

static void verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    (void)setup;
    const struct stage *stage = (struct stage *)instance;
    verdict_expect_none(verdict, stage->intrusions, stage->waits.count,
                        "entries of the high thread came while the low one held the lock");
    if (stage->waits.count == 0)
        return;
    verdict_metric(verdict, "high_wait_ns", histogram_quantile(&stage->waits, 0.5));
    verdict_metric(verdict, "max_high_wait_ns", (double)stage->waits.max);
}

const struct design inversion_three_priorities = {
    .name = "three-priorities",
    .summary = "a low-priority thread holds the lock, a high-priority one wants it, and threads of "
               "middle priority keep the CPU busy",
    .source = "Sha, Rajkumar and Lehoczky, Priority inheritance protocols, 1990",
    .flags = DESIGN_ONE_CPU,
    .parameters = USES(INVERSION_HOLD) | USES(INVERSION_BUSY),
    .unsuitable = unsuitable,
    .create = create,
    .run = run,
    .verify = verify,
};

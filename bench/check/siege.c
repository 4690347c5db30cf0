/* With CPUs of their own, the victim of even the most unfair lock soon wins a race by luck. So all
 * threads share one CPU, which the rivals give up only while they hold the lock. The victim runs
 * often, and can tell the lock that it has waited too long, but it never finds the lock free. A
 * scheduler might do the same, so no lock with bounded waiting can fail. */
#include "bench/check/siege.h"

#include "bench/check/observe.h"

#include <inttypes.h>

/* How often the victim is seen to have its chance before it counts as starved. */
#define CHANCES 1024
/* A lock may bound waiting by time and not by count. It is allowed the stall time divided by this.
 */
#define WAIT_DIVISOR 5
/* The rivals give up after this many times the effort's duration, but not before the stall time. */
#define GIVE_UP_FACTOR 200

/* Member 0 is the first rival, then comes the victim, then any second rival. */
enum { FIRST_RIVAL, VICTIM, SECOND_RIVAL };

struct siege_scene {
    struct crew crew;
    const struct siege *plan;
    uint64_t start;
    _Atomic uint64_t overtakes;
};

static bool victim_is_in(const struct siege_scene *scene)
{
    return PEEK(scene->crew.members[VICTIM].entered);
}

/* Or else a wake-up would hand it the CPU at the very moment when the lock is free. */
static void never_preempt(void)
{
    pthread_setschedparam(pthread_self(), SCHED_BATCH, &(struct sched_param){0});
}

static void suffer(struct member *member)
{
    const struct siege *plan = ((struct siege_scene *)member->crew)->plan;
    never_preempt();
    member_enter(member, 0, plan->victim_mode);
    member_leave(member, 0, plan->victim_mode);
}

static void judge(struct siege_scene *scene, uint64_t overtakes)
{
    struct probe *probe = scene->crew.probe;
    uint64_t waited = observe_now() - scene->start;
    if (victim_is_in(scene))
        return;
    if (overtakes < probe->effort.overtakes) {
        if (waited / GIVE_UP_FACTOR > probe->effort.duration_ns && waited > probe->effort.stall_ns)
            probe_conclude(probe, CHECK_UNDECIDED,
                           "a waiter was still out after %" PRIu64 " overtakes in %.1f s, too few "
                           "to call it starved",
                           overtakes, (double)waited / SECOND);
    } else if (waited >= probe->effort.stall_ns / WAIT_DIVISOR) {
        probe_conclude(probe, CHECK_VIOLATION,
                       "a waiter starved, overtaken %" PRIu64 " times in %.1f s", overtakes,
                       (double)waited / SECOND);
    }
}

/* Until the other rival waits for the lock or, if they read, has entered after this one. On one
 * CPU, a thread that is in acquire and has lost the CPU twice has all but surely queued. */
static void await_relief(struct siege_scene *scene, const struct member *member, uint64_t overtakes)
{
    const struct member *other = &scene->crew.members[SECOND_RIVAL - member->index];
    for (unsigned seen = 0; seen < 2 && PEEK(scene->overtakes) == overtakes;) {
        if (victim_is_in(scene))
            return;
        sched_yield();
        seen += member_is_acquiring(other);
    }
}

/* The caller holds the lock, and returns without it. */
static void besiege(struct member *member)
{
    struct siege_scene *scene = (struct siege_scene *)member->crew;
    uint64_t interval = 1 + scene->crew.probe->effort.overtakes / CHANCES;
    for (bool over = false; !over;) {
        uint64_t overtakes = BUMP(scene->overtakes, 1) + 1;
        if (overtakes % interval == 0)
            member_await(&scene->crew.members[VICTIM], 1);
        if (scene->plan->rivals > 1)
            await_relief(scene, member, overtakes);
        if (scene->plan->rivals > 1 || overtakes % interval == 0)
            judge(scene, overtakes);
        member_leave(member, 0, scene->plan->rival_mode);
        member_enter(member, 0, scene->plan->rival_mode);
        over = victim_is_in(scene);
    }
    member_leave(member, 0, scene->plan->rival_mode);
}

static void join_siege(struct member *member)
{
    struct siege_scene *scene = (struct siege_scene *)member->crew;
    member_enter(member, 0, scene->plan->rival_mode);
    if (victim_is_in(scene))
        member_leave(member, 0, scene->plan->rival_mode);
    else
        besiege(member);
}

uint64_t siege_run(struct probe *probe, const struct siege *siege)
{
    uint32_t threads = siege->rivals + 1;
    if (probe_threads(probe, threads) < threads)
        return 0;
    struct siege_scene scene = {.plan = siege};
    observe_confine(1);
    probe_scene(probe, siege->scene);
    crew_open(&scene.crew, probe, threads, 1);
    struct member *members = scene.crew.members;
    for (uint32_t i = 0; i < threads; i++)
        member_place(&members[i], i == VICTIM ? siege->victim_node : 0);

    member_enter(&members[FIRST_RIVAL], 0, siege->rival_mode);
    member_start(&members[VICTIM], suffer);
    member_await(&members[VICTIM], 1);
    scene.start = observe_now();
    if (siege->rivals > 1)
        member_start(&members[SECOND_RIVAL], join_siege);
    besiege(&members[FIRST_RIVAL]);
    crew_close(&scene.crew);
    return PEEK(scene.overtakes) - 1; /* the first rival was in before the victim came */
}

#include "bench/check/stress.h"

#include "bench/check/crew.h"
#include "bench/check/observe.h"
#include "bench/check/tripwire.h"

/* Between all threads, however little CPU time they get before the time is up. */
#define MIN_TURNS 16
/* The release is held up longest behind a store buffer that is nearly full. Its size varies from 32
 * to over 100, so each release has another number of these before it. */
#define COLD_LINES 128

/* All in one set of the cache, where they evict each other and cannot be fetched side by side. */
static struct {
    atomic_uint word;
    char gap[65536 - sizeof(atomic_uint)];
} cold_lines[COLD_LINES];

struct stress_scene {
    struct crew crew;
    struct stress plan;
    uint64_t min_turns; /* of each thread */
    atomic_bool started, stopped;
    alignas(LS_SEPARATION) _Atomic uint64_t turns; /* counted only in lockstep */
};

static struct stress_scene *scene_of(struct member *member)
{
    return (struct stress_scene *)member->crew;
}

static void dawdle(struct member *member)
{
    const struct stress *plan = &scene_of(member)->plan;
    /* In lockstep, the release should fall at every point of a waiter's way to sleep. */
    member_delay(member, plan->cold ? 11 : plan->lockstep ? 16 : 5);
    if (!plan->yields)
        return;
    /* On one CPU, threads meet only if a holder gives it up; in lockstep they have few turns. */
    unsigned chance = member_draw(member, plan->lockstep ? 4 : 512);
    if (chance == 0)
        observe_nap(50 * MICROSECOND);
    else if (chance <= (plan->lockstep ? 1 : 32))
        sched_yield();
}

static enum mode draw_mode(struct member *member)
{
    const struct stress *plan = &scene_of(member)->plan;
    if (plan->shares && member->crew->ops->acquire_shared && member_draw(member, 3))
        return MODE_SHARED;
    if (plan->tries && member->crew->ops->try_acquire && member_draw(member, 2))
        return MODE_TRY;
    return MODE_EXCLUSIVE;
}

struct hand {
    struct holding {
        uint32_t lock;
        enum mode mode;
    } held[CREW_MAX_LOCKS];
    unsigned count;
};

/* The other threads take them away too, but not if they share this one's cache. */
static void chill(void)
{
#ifdef __SSE2__
    for (unsigned i = 0; i < COLD_LINES; i++)
        __builtin_ia32_clflush(&cold_lines[i]);
#endif
}

static void release_any(struct member *member, struct hand *hand)
{
    struct holding *chosen = &hand->held[member_draw(member, hand->count)];
    if (scene_of(member)->plan.cold)
        for (unsigned i = member_draw(member, COLD_LINES); i < COLD_LINES; i++)
            POKE(cold_lines[i].word, i);
    member_leave(member, chosen->lock, chosen->mode);
    *chosen = hand->held[--hand->count];
}

/* Locks are taken in ascending order, so a deadlock is never the test's doing. */
static void take_turn(struct member *member)
{
    struct hand hand = {.count = 0};
    for (uint32_t lock = 0; lock < member->crew->lock_count; lock += 1 + member_draw(member, 3)) {
        enum mode mode = draw_mode(member);
        if (!member_enter(member, lock, mode))
            continue;
        hand.held[hand.count++] = (struct holding){lock, mode};
        dawdle(member);
        if (member_draw(member, 3) == 0)
            release_any(member, &hand);
    }
    while (hand.count)
        release_any(member, &hand);
}

static bool is_over(const struct stress_scene *scene, uint64_t turns)
{
    return PEEK(scene->stopped) && turns >= scene->min_turns;
}

static void keep_step(struct stress_scene *scene, uint64_t turns)
{
    BUMP(scene->turns, 1);
    unsigned waited = 0;
    while (PEEK(scene->turns) < turns * scene->crew.config.threads && !is_over(scene, turns))
        crew_wait(&waited);
}

static void work(struct member *member)
{
    struct stress_scene *scene = scene_of(member);
    struct tripwire tripwire;
    if (scene->plan.signals)
        tripwire_open(&tripwire, scene->crew.probe);
    while (!PEEK(scene->started))
        observe_nap(10 * MICROSECOND * scene->crew.config.threads);
    for (uint64_t turns = 1; !is_over(scene, turns - 1); turns++) {
        if (scene->plan.signals)
            tripwire_set(&tripwire,
                         MICROSECOND + member_draw(member, 4096U << member_draw(member, 7)));
        dawdle(member);
        take_turn(member);
        if (scene->plan.cold)
            chill();
        if (scene->plan.lockstep)
            keep_step(scene, turns);
    }
    if (scene->plan.signals)
        tripwire_close(&tripwire);
}

static void let_run(struct stress_scene *scene)
{
    uint64_t start = observe_now();
    POKE(scene->started, true);
    while (observe_now() - start < scene->plan.duration_ns)
        observe_nap(MILLISECOND);
    POKE(scene->stopped, true);
}

void stress_run(struct probe *probe, const struct stress *stress)
{
    uint32_t threads = probe_threads(probe, stress->threads);
    struct stress_scene scene = {.plan = *stress, .min_turns = 1 + MIN_TURNS / threads};
    struct crew *crew = &scene.crew;
    probe_scene(probe, stress->scene);
    crew_open(crew, probe, threads, stress->nests ? CREW_MAX_LOCKS : 1);
    if (stress->impolite)
        crew_set_polite(crew, false);
    for (uint32_t i = 0; i < threads; i++)
        member_start(&crew->members[i], work);
    let_run(&scene);
    crew_set_polite(crew, true);
    crew_close(crew);
}

struct stress stress_disturbed(const struct probe *probe, const char *scene)
{
    /* Enough for a queue to form on one CPU, and few enough that each gets turns on hundreds. */
    uint32_t cpus = probe->effort.cpus;
    return (struct stress){.scene = scene,
                           .threads = cpus < 4    ? 4
                                      : cpus > 16 ? 16
                                                  : cpus,
                           .duration_ns = probe->effort.duration_ns,
                           .yields = true,
                           .signals = true};
}

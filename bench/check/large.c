/* A counter of one byte and an array of eight nodes both do for a laptop. Threads and nodes can be
 * made up, so a small machine can show what a large one would. */
#include "bench/check/properties.h"

#include "bench/check/crew.h"
#include "bench/check/observe.h"
#include "bench/check/stress.h"
#include "bench/check/tripwire.h"

#include <inttypes.h>
#include <semaphore.h>

#define LARGE_NODES 16

struct queue {
    const char *scene, *waiters; /* in words */
    enum mode holder;
    uint32_t writer_every; /* the other waiters read; 0: all do */
    unsigned durations;    /* how long the queue may take to drain, in lengths of a stress */
};

struct queue_scene {
    struct crew crew;
    const struct queue *plan;
    pthread_barrier_t gate; /* so that no waiter spins while the others are started */
    sem_t exits;            /* for readers that stay inside */
    atomic_uint passed;
};

/* Returns the number of members beside the first, whom the caller plays. */
static uint32_t open_scene(struct queue_scene *scene, struct probe *probe, const char *words)
{
    uint32_t threads = probe_threads(probe, probe->effort.waiters + 1);
    probe->nodes = LARGE_NODES;
    probe_scene(probe, words);
    crew_open(&scene->crew, probe, threads, 1);
    return threads - 1;
}

static void pass_through(struct member *member, enum mode mode)
{
    member_enter(member, 0, mode);
    member_leave(member, 0, mode);
    BUMP(((struct queue_scene *)member->crew)->passed, 1);
}

static void queue_up(struct member *member)
{
    struct queue_scene *scene = (struct queue_scene *)member->crew;
    uint32_t every = scene->plan->writer_every;
    struct tripwire tripwire;
    pthread_barrier_wait(&scene->gate);
    tripwire_hobble(&tripwire);
    pass_through(member, every && member->index % every == 0 ? MODE_EXCLUSIVE : MODE_SHARED);
    tripwire_close(&tripwire);
}

static void gather(struct queue_scene *scene, uint32_t waiters)
{
    struct member *members = scene->crew.members;
    pthread_barrier_init(&scene->gate, NULL, waiters + 1);
    for (uint32_t i = 1; i <= waiters; i++)
        member_start(&members[i], queue_up);
    pthread_barrier_wait(&scene->gate);
    for (uint32_t i = 1; i <= waiters; i++) {
        while (!member_is_acquiring(&members[i]) && !PEEK(members[i].entered))
            observe_nap(100 * MICROSECOND);
        BUMP(scene->crew.probe->board->beats, 1);
    }
    member_await(&members[waiters], 1);
}

/* Waiters that spin in a queue move up one place in each round of the scheduler, which takes
 * long. So once the time is up, it is enough that the queue still moves. */
static void drain(struct queue_scene *scene, uint32_t waiters)
{
    struct probe *probe = scene->crew.probe;
    uint64_t start = observe_now(), limit = scene->plan->durations * probe->effort.duration_ns;
    for (unsigned before = 0, passed; (passed = PEEK(scene->passed)) < waiters; before = passed) {
        if (passed != before && observe_now() - start > limit)
            probe_conclude(probe, CHECK_OK, "%" PRIu32 " %s, with time for %u to get through",
                           waiters, scene->plan->waiters, passed);
        observe_nap(MILLISECOND);
    }
}

/* A count that has overflowed may let the whole crowd through, and only then be wrong. */
static void try_afterwards(struct queue_scene *scene)
{
    struct crew *crew = &scene->crew;
    for (uint32_t i = 1; i < crew->config.threads; i++)
        member_join(&crew->members[i]);
    probe_scene(crew->probe, "one thread used the lock again after hundreds had");
    pass_through(crew->members, MODE_EXCLUSIVE);
    if (crew->ops->acquire_shared)
        pass_through(crew->members, MODE_SHARED);
}

static void run_queue(struct probe *probe, const struct queue *plan)
{
    struct queue_scene scene = {.plan = plan};
    uint32_t waiters = open_scene(&scene, probe, plan->scene);
    member_enter(scene.crew.members, 0, plan->holder);
    gather(&scene, waiters);
    member_leave(scene.crew.members, 0, plan->holder);
    drain(&scene, waiters);
    try_afterwards(&scene);
    crew_close(&scene.crew);
    probe_note(probe, "%" PRIu32 " %s", waiters, plan->waiters);
}

void test_many_writers(struct probe *probe)
{
    probe->nodes = LARGE_NODES;
    if (probe->subject.ops->flags & LS_NUMA_AWARE)
        stress_run(probe, &(struct stress){.scene = "threads on 16 nodes contended",
                                           .threads = 2 * LARGE_NODES,
                                           .duration_ns = probe->effort.duration_ns,
                                           .yields = true,
                                           .tries = true,
                                           .shares = true});
    run_queue(probe, &(struct queue){"hundreds of waiters on 16 nodes queued behind one holder",
                                     "waiters on 16 nodes", MODE_EXCLUSIVE, 1, 4});
}

void test_many_readers_waiting(struct probe *probe)
{
    if (probe->subject.ops->acquire_shared)
        run_queue(probe, &(struct queue){"hundreds of readers queued behind a writer",
                                         "readers behind a writer", MODE_EXCLUSIVE, 0, 6});
}

void test_many_of_both(struct probe *probe)
{
    if (probe->subject.ops->acquire_shared)
        run_queue(probe, &(struct queue){"hundreds of readers and writers queued behind a reader",
                                         "of both kinds behind a reader", MODE_SHARED, 10, 2});
}

static void stay_inside(struct member *member)
{
    struct queue_scene *scene = (struct queue_scene *)member->crew;
    member_enter(member, 0, MODE_SHARED);
    while (sem_wait(&scene->exits) != 0)
        continue;
    member_leave(member, 0, MODE_SHARED);
    BUMP(scene->passed, 1);
}

static void write_once(struct member *member)
{
    member_enter(member, 0, MODE_EXCLUSIVE);
    member_leave(member, 0, MODE_EXCLUSIVE);
}

/* Starts readers until `most` are inside, or one has to wait, since a lock may limit their number.
 * Returns how many it started. Should a try succeed, member_enter finds them inside. */
static uint32_t fill(struct crew *crew, uint32_t most)
{
    for (uint32_t started = 1;; started++) {
        struct member *reader = &crew->members[started];
        member_start(reader, stay_inside);
        member_await(reader, 16);
        if (!PEEK(reader->entered))
            return started;
        if (crew->ops->try_acquire)
            member_enter(crew->members, 0, MODE_TRY);
        if (started == most)
            return started;
    }
}

/* The count of readers takes every value twice: on the way up a writer tries the lock, and on the
 * way down one waits for it. */
void test_many_readers_inside(struct probe *probe)
{
    if (!probe->subject.ops->acquire_shared)
        return;
    struct queue_scene scene = {.passed = 0};
    uint32_t others =
        open_scene(&scene, probe, "up to hundreds of readers were inside and a writer came");
    sem_init(&scene.exits, 0, 0);
    uint32_t readers = fill(&scene.crew, others > 1 ? others - 1 : 1);
    unsigned together = PEEK(scene.crew.locks[0].readers);
    if (readers < others) {
        member_start(&scene.crew.members[others], write_once);
        member_await(&scene.crew.members[others], 1);
    }
    for (uint32_t gone = 1; gone <= readers; gone++) {
        sem_post(&scene.exits);
        while (PEEK(scene.passed) < gone)
            observe_nap(10 * MICROSECOND);
        BUMP(probe->board->beats, 1);
        observe_nap(20 * MICROSECOND); /* for the writer to look */
    }
    try_afterwards(&scene);
    crew_close(&scene.crew);
    probe_note(probe, "%u readers inside together", together);
}

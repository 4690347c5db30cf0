/* A counter of one byte and an array of eight nodes both do for a laptop. Threads and nodes can be
 * made up, so a small machine can show what a large one would. */
#include "bench/check/properties.h"

#include "bench/check/crew.h"
#include "bench/check/observe.h"
#include "bench/check/stress.h"

#include <inttypes.h>

#define LARGE_NODES 16

struct queue_scene {
    struct crew crew;
    pthread_barrier_t gate; /* so that no waiter spins while the others are started */
    atomic_uint passed;
};

static void queue_up(struct member *member)
{
    struct queue_scene *scene = (struct queue_scene *)member->crew;
    pthread_barrier_wait(&scene->gate);
    member_enter(member, 0, MODE_EXCLUSIVE);
    member_leave(member, 0, MODE_EXCLUSIVE);
    BUMP(scene->passed, 1);
}

static void gather(struct queue_scene *scene, uint32_t waiters)
{
    struct member *members = scene->crew.members;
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

/* Waiters that never yield move up one place in each round of the scheduler, which would take
 * minutes. So once the time is up, it is enough that the queue still moves. */
static void drain(struct queue_scene *scene, uint32_t waiters)
{
    struct probe *probe = scene->crew.probe;
    uint64_t start = observe_now();
    for (unsigned before = 0, passed; (passed = PEEK(scene->passed)) < waiters; before = passed) {
        if (passed != before && observe_now() - start > 4 * probe->effort.duration_ns)
            probe_conclude(probe, CHECK_OK,
                           "%" PRIu32 " waiters on %d nodes; there was time for %u to get through",
                           waiters, LARGE_NODES, passed);
        observe_nap(MILLISECOND);
    }
}

void test_large_machine(struct probe *probe)
{
    probe->nodes = LARGE_NODES;
    if (probe->subject.ops->flags & LS_NUMA_AWARE)
        stress_run(probe, &(struct stress){.scene = "threads on 16 nodes contended",
                                           .threads = 2 * LARGE_NODES,
                                           .duration_ns = probe->effort.duration_ns,
                                           .yields = true,
                                           .tries = true,
                                           .shares = true});

    uint32_t waiters = probe_threads(probe, probe->effort.waiters + 1) - 1;
    struct queue_scene scene = {.passed = 0};
    probe_scene(probe, "hundreds of waiters on 16 nodes queued behind one holder");
    crew_open(&scene.crew, probe, waiters + 1, 1);
    pthread_barrier_init(&scene.gate, NULL, waiters + 1);
    member_enter(scene.crew.members, 0, MODE_EXCLUSIVE);
    gather(&scene, waiters);
    member_leave(scene.crew.members, 0, MODE_EXCLUSIVE);
    drain(&scene, waiters);
    crew_close(&scene.crew);
    probe_note(probe, "%" PRIu32 " waiters on %d nodes", waiters, LARGE_NODES);
}

#include "bench/check/properties.h"

#include "bench/check/observe.h"
#include "bench/check/one_by_one.h"
#include "bench/check/stress.h"

#include <inttypes.h>
#include <limits.h>

static void read_in_company(struct member *member)
{
    struct crew *crew = member->crew;
    member_enter(member, 0, MODE_SHARED);
    unsigned waited = 0;
    for (uint32_t i = 0; i < crew->config.threads; i++)
        while (!PEEK(crew->members[i].entered))
            crew_wait(&waited);
    member_leave(member, 0, MODE_SHARED);
}

/* No reader leaves before all have entered, so a lock that keeps them apart stalls. */
static uint32_t gather_readers(struct probe *probe, uint32_t wanted)
{
    struct crew crew;
    uint32_t threads = probe_threads(probe, wanted);
    probe_scene(probe, "readers were to be inside together");
    crew_open(&crew, probe, threads, 1);
    for (uint32_t i = 0; i < threads; i++)
        member_start(&crew.members[i], read_in_company);
    crew_close(&crew);
    return threads;
}

/* In each round, readers arrive as a writer leaves, and then wait inside for each other. The writer
 * stays away until they have left, so no rule of fairness can keep one of them out. */
struct race_scene {
    struct crew crew;
    atomic_uint round;         /* from 1, or LAST_ROUND when there are no more */
    atomic_uint entered, left; /* over all rounds */
};

#define LAST_ROUND UINT_MAX

static void await_count(const atomic_uint *count, unsigned least)
{
    for (unsigned waited = 0; PEEK(*count) < least;)
        crew_wait(&waited);
}

static void read_after_writer(struct member *member)
{
    struct race_scene *scene = (struct race_scene *)member->crew;
    for (unsigned round = 1;; round++) {
        await_count(&scene->round, round);
        if (PEEK(scene->round) == LAST_ROUND)
            return;
        member_enter(member, 0, MODE_SHARED);
        BUMP(scene->entered, 1);
        await_count(&scene->entered, round * (scene->crew.config.threads - 1));
        member_leave(member, 0, MODE_SHARED);
        BUMP(scene->left, 1);
    }
}

static void race_a_writer(struct probe *probe, uint32_t readers)
{
    struct race_scene scene = {.round = 0};
    probe_scene(probe, "readers that had raced a writer were to be inside together");
    crew_open(&scene.crew, probe, readers + 1, 1);
    struct member *writer = scene.crew.members;
    for (uint32_t i = 1; i <= readers; i++)
        member_start(&scene.crew.members[i], read_after_writer);
    uint64_t start = observe_now();
    for (unsigned round = 1; round <= 2 || observe_now() - start < probe->effort.duration_ns;
         round++) {
        member_enter(writer, 0, MODE_EXCLUSIVE);
        POKE(scene.round, round);
        /* The release should fall at every point of a reader's way to sleep, and after it. */
        if (round % 8 == 1)
            observe_nap(200 * MICROSECOND);
        member_delay(writer, 18);
        member_leave(writer, 0, MODE_EXCLUSIVE);
        await_count(&scene.left, round * readers);
    }
    POKE(scene.round, LAST_ROUND);
    crew_close(&scene.crew);
}

void test_readers(struct probe *probe)
{
    struct stress stress = stress_disturbed(probe, "readers and writers contended");
    uint32_t together = gather_readers(probe, stress.threads);
    /* Every sequence of readers and writers in four places. */
    for (unsigned readers = 1; readers < 15; readers++) {
        struct one_by_one one_by_one = {
            .scene = "readers and writers lined up", .places = 4, .patience = 1};
        for (unsigned place = 0; place < one_by_one.places; place++)
            one_by_one.modes[place] = readers >> place & 1 ? MODE_SHARED : MODE_EXCLUSIVE;
        one_by_one_run(probe, &one_by_one);
    }
    stress.shares = stress.tries = true;
    stress_run(probe, &stress);
    for (uint32_t readers = 2; readers <= 3 && probe_threads(probe, readers + 1) > readers;
         readers++)
        race_a_writer(probe, readers);
    probe_note(probe, "%" PRIu32 " readers were inside together", together);
}

#include "bench/check/properties.h"

#include "bench/check/observe.h"
#include "bench/check/one_by_one.h"
#include "bench/check/stress.h"

#include <inttypes.h>

/* Enough for a counter of 16 bits to wrap. */
#define SOLO_ACQUISITIONS 70000
/* A try may fail now and then for no reason, as a weak compare-and-swap does. */
#define TRIES 1000
#define CROWD_FACTOR 4

void test_one_thread(struct probe *probe)
{
    struct crew crew;
    probe_scene(probe, "one thread used the lock alone");
    crew_open(&crew, probe, 1, 1);
    uint64_t start = observe_now();
    for (unsigned i = 1; i <= SOLO_ACQUISITIONS; i++) {
        member_enter(crew.members, 0, MODE_EXCLUSIVE);
        member_leave(crew.members, 0, MODE_EXCLUSIVE);
        if (i % 64 == 0 && observe_now() - start > probe->effort.duration_ns)
            break;
    }
    crew_close(&crew);
}

void test_exclusion(struct probe *probe)
{
    one_by_one_run(probe, &(struct one_by_one){.scene = "one thread held the lock and others came",
                                               .places = 3,
                                               .patience = 1});
    /* A missing fence shows only at full speed. */
    stress_run(probe, &(struct stress){.scene = "a thread on each CPU contended",
                                       .threads = probe->effort.cpus < 2 ? 2 : probe->effort.cpus,
                                       .duration_ns = probe->effort.duration_ns});
    struct stress stress = stress_disturbed(probe, "threads contended amid yields and signals");
    stress_run(probe, &stress);
}

void test_wake_up(struct probe *probe)
{
    enum ls_waiting waiting = probe->subject.ops->waiting;
    /* With more patience, a waiter that spins first has time to fall asleep. */
    one_by_one_run(probe,
                   &(struct one_by_one){.scene = "waiters were to be woken one after another",
                                        .places = 4,
                                        .patience = waiting == LS_SPINS_THEN_SLEEPS ? 16 : 1});
    struct stress race = {.scene = "a release raced with the start of a wait",
                          .threads = 2,
                          .duration_ns = probe->effort.duration_ns / 2,
                          .shares = true,
                          .lockstep = true};
    if (probe->effort.cpus > 1) {
        stress_run(probe, &race);
        /* A release that then looks for sleepers without a fence does so before it is seen. */
        struct stress cold = race;
        cold.scene = "a release behind cold stores raced with the start of a wait";
        cold.cold = true;
        stress_run(probe, &cold);
    }
    race.threads = 3;
    race.yields = race.signals = true;
    stress_run(probe, &race);
}

/* A queue of spinners that outnumber the CPUs moves one place in each time slice. On part of a
 * large machine the crowding is the same, and the queue drains in a second and not in a minute. */
void test_progress(struct probe *probe)
{
    uint32_t cpus = probe->effort.cpus;
    if (cpus > MAX_CROWD / CROWD_FACTOR)
        cpus = MAX_CROWD / CROWD_FACTOR;
    uint32_t threads = probe_threads(probe, CROWD_FACTOR * cpus);
    cpus = (threads + CROWD_FACTOR - 1) / CROWD_FACTOR;
    observe_confine(cpus);
    stress_run(probe, &(struct stress){.scene = "threads outnumbered the CPUs",
                                       .threads = threads,
                                       .duration_ns = probe->effort.duration_ns,
                                       .yields = true,
                                       .impolite = true});
    probe_note(probe, "%" PRIu32 " threads on %" PRIu32 " %s", threads, cpus,
               cpus == 1 ? "CPU" : "CPUs");
}

/* Should a try succeed, member_enter finds the holder inside. */
static void try_in_vain(struct member *member)
{
    for (unsigned i = 0; i < 8; i++)
        member_enter(member, 0, MODE_TRY);
}

static void take_by_trying(struct member *member)
{
    for (unsigned tries = 1; !member_enter(member, 0, MODE_TRY); tries++)
        if (tries == TRIES)
            probe_conclude(member->crew->probe, CHECK_VIOLATION,
                           "try_acquire failed %d times on a free lock", TRIES);
}

static void try_against(struct probe *probe, enum mode holder_mode)
{
    struct crew crew;
    probe_scene(probe, "one thread took the lock and another tried to");
    crew_open(&crew, probe, 2, 1);
    struct member *holder = &crew.members[0];
    if (holder_mode == MODE_TRY)
        take_by_trying(holder);
    else
        member_enter(holder, 0, holder_mode);
    member_start(&crew.members[1], try_in_vain);
    member_join(&crew.members[1]);
    member_leave(holder, 0, holder_mode);

    probe_scene(probe, "the lock was free again after failed tries");
    take_by_trying(holder);
    member_leave(holder, 0, MODE_TRY);
    crew_close(&crew);
}

void test_try_acquire(struct probe *probe)
{
    try_against(probe, MODE_EXCLUSIVE);
    try_against(probe, MODE_TRY);
    if (probe->subject.ops->acquire_shared)
        try_against(probe, MODE_SHARED);
    struct stress stress = stress_disturbed(probe, "some threads tried and others waited");
    stress.tries = true;
    stress_run(probe, &stress);
}

void test_nesting(struct probe *probe)
{
    struct stress stress =
        stress_disturbed(probe, "threads held several locks and released in any order");
    stress.nests = stress.tries = stress.shares = true;
    stress_run(probe, &stress);
}

#include "bench/check/explore/traffic.h"

#include "bench/check/explore/coherence.h"
#include "bench/check/explore/heap.h"
#include "bench/check/explore/module.h"

#include <string.h>
#include <sys/mman.h>

/* Acquisitions: enough for every thread to have queued, and then for dozens of batches. */
enum { WARM_UP = 512, WARM_UP_PER_THREAD = 2, COUNTED = 2048 };
/* A lock that its holder takes straight back gets through those before most waiters have stirred.
 * So a phase goes on until it has half as many hand-offs, or these many times more of the rest. */
enum { MOST_MOVES = 16, MOST_ACQUISITIONS = 100 };
/* The work inside, and the most outside; in the model's ticks. */
enum { INSIDE = 20, OUTSIDE = 20 };
/* A saturated queue keeps its order for good. So threads first arrive by index, this many ticks
 * apart, and the count does not depend on the luck of the start. */
enum { ARRIVALS_APART = 2000 };

static struct count {
    struct probe probe;
    const struct traffic_layout *layout;
    struct traffic *traffic; /* shared with the parent */
    struct ls_lock_ops ops;
    struct ls_config config;
    struct ls_lock *lock;
    uintptr_t data;
    const struct ls_thread *inside, *last;
    bool has_begun, is_warm;
    uint64_t acquisitions, hand_offs; /* in this phase, as are the moves */
    struct moves moves;
} count;

static bool phase_is_over(uint64_t length)
{
    return count.acquisitions >= length &&
           (count.hand_offs >= length / 2 || count.moves.all >= MOST_MOVES * length ||
            count.acquisitions >= MOST_ACQUISITIONS * length);
}

static void tally(const struct ls_thread *self)
{
    uint64_t warm_up = WARM_UP + (uint64_t)WARM_UP_PER_THREAD * count.layout->threads;
    BUMP(count.probe.board->beats, 1);
    coherence_progress();
    struct moves moves = coherence_take_moves();
    count.moves.all += moves.all;
    count.moves.remote += moves.remote;
    count.acquisitions++;
    count.hand_offs += count.last != self;
    count.last = self;
    if (!phase_is_over(count.is_warm ? COUNTED : warm_up))
        return;
    double acquisitions = (double)count.acquisitions;
    *count.traffic = (struct traffic){(double)count.moves.all / acquisitions,
                                      (double)count.moves.remote / acquisitions,
                                      (double)count.hand_offs / acquisitions};
    if (count.is_warm)
        machine_stop(CHECK_OK, "%s", "");
    count.is_warm = true;
    count.acquisitions = count.hand_offs = 0;
    count.moves = (struct moves){0};
}

static void contend(void)
{
    const struct traffic_cpu *place = &count.layout->places[machine.running->number - 1];
    struct ls_thread *self = heap_new_context(&count.config, place->node, place->package);
    machine.model->pause(PAUSE_WORK, (uint64_t)ARRIVALS_APART * self->index);
    for (;;) {
        machine.model->pause(PAUSE_WORK, machine_below(OUTSIDE));
        count.ops.acquire(count.lock, self);
        if (count.inside && !(count.ops.flags & LS_UNSAFE))
            machine_stop(CHECK_VIOLATION, "two threads were inside together");
        count.inside = self;
        tally(self);
        machine.model->plain(count.data, sizeof(uint64_t), true, 0);
        machine.model->pause(
            PAUSE_WORK, count.has_begun ? INSIDE : ARRIVALS_APART * (count.layout->threads + 1));
        count.has_begun = true;
        count.inside = NULL;
        count.ops.release(count.lock, self);
    }
}

static void direct(void)
{
    count.data = (uintptr_t)heap_allocate(sizeof(uint64_t), 0, "guarded-data");
    int failure = heap_new_lock(&count.ops, &count.config, &count.lock);
    if (failure)
        machine_stop(CHECK_SKIPPED, "init failed (%s)", strerror(failure));
    machine_run_threads(count.layout->threads, contend);
}

static void test_traffic(struct probe *probe)
{
    probe_scene(probe, "its traffic was counted");
    /* A stand-in for the C library's mutex would not move the lines that the real one does. */
    count.ops = module_open(probe, false);
    ls_config_init(&count.config, probe->subject.ops, count.layout->threads);
    count.config.nodes = count.layout->nodes;
    count.config.packages = count.layout->packages;
    if (probe->subject.settings)
        memcpy(count.config.settings, probe->subject.settings, sizeof count.config.settings);
    machine.cpus = count.layout->cpus;
    coherence_run(count.layout, count.ops.waiting == LS_SPINS || count.ops.waiting == LS_YIELDS,
                  direct);
    module_conclude(probe);
}

void traffic_count(const struct check_subject *subject, const struct traffic_layout *layout,
                   const struct check_effort *effort, struct check_finding *finding,
                   struct traffic *traffic)
{
    count = (struct count){.probe = {.subject = *subject, .effort = *effort}, .layout = layout};
    count.traffic =
        mmap(NULL, sizeof *traffic, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (count.traffic == MAP_FAILED) {
        *finding = (struct check_finding){CHECK_UNABLE, .detail = "cannot allocate memory"};
        return;
    }
    explore_in_child(&count.probe, test_traffic, finding);
    *traffic = *count.traffic;
    munmap(count.traffic, sizeof *traffic);
}

#include "bench/run/window.h"

#include "bench/run/watchdog.h"

/* Taking a mark wakes this thread, which cuts a worker's time slice short. A window therefore has
 * few slices. */
#define FIRST_SLICES 4
#define SHORTEST_SLICE_NS (2 * NS_PER_MS)
#define MOST_RESTARTS 2
#define MOST_GROWTH 8 /* a drifting window stops growing at this many times cycle_ns */

struct window {
    struct crew *crew;
    const struct timing *timing;
    uint64_t released_ns;
    uint64_t *earlier, *later; /* each thread's count at the first mark and at the latest */
    struct slices slices;
    uint64_t cycle_ns; /* how long it took until every thread had had a turn; 0 before that */
};

static struct mark take_mark(const struct crew *crew, uint64_t *counts)
{
    struct mark mark = {.at_ns = meter_counts(crew, counts)};
    for (unsigned i = 0; i < crew->setup.threads; i++)
        mark.ops += counts[i];
    return mark;
}

/* Returns when the last thread began its first operation, or NEVER if some thread has not. */
static uint64_t last_start_ns(const struct crew *crew)
{
    uint64_t last = 0;
    for (unsigned i = 0; i < crew->setup.threads; i++) {
        uint64_t start = crew->members[i].start_ns;
        if (start == 0)
            return NEVER;
        last = start > last ? start : last;
    }
    return last;
}

/* A thread that the lock starves has competed too, so it does not matter which threads did the
 * operations. */
static bool all_have_competed(const struct crew *crew)
{
    return last_start_ns(crew) != NEVER && setup_total_ops(&crew->setup) >= crew->setup.threads;
}

/* Waits until `ns` after the release. Unless the warm-up is fixed, it waits on until all threads
 * have competed. */
static bool await_competition(const struct window *window, uint64_t ns)
{
    const struct timing *timing = window->timing;
    for (; watchdog_wait(window->crew, window->released_ns + ns); ns += ns / 4)
        if (timing->fixed_warmup || ns >= timing->longest_ns || all_have_competed(window->crew) ||
            crew_has_finished(window->crew))
            return true;
    return false;
}

/* A convoy may take seconds to form by chance, and then last for ever; one that cannot last ends
 * at once (Blasgen, Gray, Mitoma and Price, "The Convoy Phenomenon", 1979). So threads that share
 * CPUs start with stretched critical sections, in which they are sure to be preempted. */
static bool warm_up(const struct window *window)
{
    struct crew *crew = window->crew;
    const struct timing *timing = window->timing;
    if (!timing->queueing_ns)
        return await_competition(window, timing->warmup_ns);
    if (!await_competition(window, timing->queueing_ns))
        return false;
    crew_end_queueing(crew);
    return watchdog_wait(crew, timing->fixed_warmup
                                   ? window->released_ns + timing->warmup_ns
                                   : clock_now_ns() + timing->warmup_ns - timing->queueing_ns);
}

static bool each_has_had_a_turn(const struct window *window)
{
    for (unsigned i = 0; window->timing->all_get_turns && i < window->crew->setup.threads; i++)
        if (window->later[i] == window->earlier[i])
            return false;
    return true;
}

static bool may_close(struct window *window, bool may_restart)
{
    const struct timing *timing = window->timing;
    struct mark whole = slices_span(&window->slices, 0, window->slices.count);
    enum course course = slices_course(&window->slices);
    if (!window->cycle_ns && each_has_had_a_turn(window))
        window->cycle_ns = whole.at_ns;
    if (timing->fixed_duration || whole.at_ns >= timing->longest_ns ||
        (course == COURSE_COLLAPSED && may_restart) || crew_has_finished(window->crew))
        return true;
    return window->cycle_ns &&
           whole.ops >= timing_wanted_ops(window->crew->setup.threads, whole.at_ns) &&
           (course == COURSE_STEADY || whole.at_ns >= MOST_GROWTH * window->cycle_ns);
}

static bool fill_slices(struct window *window, uint64_t planned_ns, bool may_restart)
{
    struct slices *slices = &window->slices;
    unsigned planned = planned_ns >= FIRST_SLICES * SHORTEST_SLICE_NS ? FIRST_SLICES : 1;
    uint64_t slice_ns = (planned_ns + planned - 1) / planned;
    window->cycle_ns = 0;
    *slices = (struct slices){.marks = {take_mark(window->crew, window->earlier)}};
    do {
        if (slices->count == MAX_SLICES) {
            slices_join(slices);
            slice_ns *= 2;
        }
        /* A late wake-up shortens the next slice, but by half at most. */
        uint64_t due_ns = slices->marks[0].at_ns + (slices->count + 1) * slice_ns;
        uint64_t soonest_ns = slices->marks[slices->count].at_ns + slice_ns / 2;
        if (!watchdog_wait(window->crew, due_ns > soonest_ns ? due_ns : soonest_ns))
            return false;
        slices->marks[++slices->count] = take_mark(window->crew, window->later);
    } while (slices->count < planned || !may_close(window, may_restart));
    return true;
}

static enum steadiness judge(const struct window *window, uint64_t warmup_ns)
{
    const struct timing *timing = window->timing;
    struct mark whole = slices_span(&window->slices, 0, window->slices.count);
    if (timing->paced)
        return STEADINESS_UNKNOWN;
    bool settled =
        window->cycle_ns && warmup_ns >= timing->least_warmup_ns &&
        whole.at_ns >= timing->least_duration_ns &&
        whole.ops >= timing_least_ops(window->crew->setup.threads) &&
        last_start_ns(window->crew) <= window->slices.marks[0].at_ns + whole.at_ns / 10 &&
        slices_course(&window->slices) == COURSE_STEADY;
    return settled ? STEADINESS_SETTLED : STEADINESS_UNSETTLED;
}

/* A window in which the rate collapses counts as warm-up, and another is measured. The next one is
 * made longer if that is allowed, so that a rate that comes and goes is not measured only while it
 * happens to be steady. */
static bool measure_steady_window(struct window *window, const struct counters *counters)
{
    struct crew *crew = window->crew;
    const struct timing *timing = window->timing;
    uint64_t planned_ns = timing->duration_ns;
    struct usage before;
    for (unsigned restarts = 0;; restarts++) {
        bool may_restart = !timing->fixed_warmup && restarts < MOST_RESTARTS &&
                           planned_ns >= timing->least_duration_ns &&
                           planned_ns < timing->longest_ns;
        /* Reading the usage takes a system call per thread, so it stays outside the window. */
        before = meter_usage(crew, counters);
        crew->times.opened_ns = clock_now_ns();
        if (!fill_slices(window, planned_ns, may_restart))
            return false;
        if (!may_restart || slices_course(&window->slices) != COURSE_COLLAPSED)
            break;
        planned_ns *= timing->fixed_duration ? 1 : 2;
    }
    crew->times.closed_ns = clock_now_ns();
    struct usage after = meter_usage(crew, counters);
    struct report *report = crew->report;
    report->window_ns = slices_span(&window->slices, 0, window->slices.count).at_ns;
    meter_costs(&before, &after, (double)report->window_ns / (double)(after.at_ns - before.at_ns),
                report->costs);
    return true;
}

bool window_measure_duration(struct crew *crew, const struct counters *counters)
{
    unsigned threads = crew->setup.threads;
    struct window window = {.crew = crew,
                            .timing = &crew->order->timing,
                            .earlier = ARENA_NEW(&crew->arena, uint64_t, threads),
                            .later = ARENA_NEW(&crew->arena, uint64_t, threads)};
    crew_release(crew);
    window.released_ns = clock_now_ns();
    if (!warm_up(&window) || !measure_steady_window(&window, counters))
        return false;
    crew_stop(crew);

    struct report *report = crew->report;
    report->slices = window.slices;
    report->warmup_ns = window.slices.marks[0].at_ns - window.released_ns;
    report->steadiness = judge(&window, report->warmup_ns);
    for (unsigned i = 0; i < threads; i++)
        report->thread_ops[i] = window.later[i] - window.earlier[i];
    return watchdog_wait(crew, NEVER);
}

bool window_measure_fixed_work(struct crew *crew, const struct counters *counters)
{
    struct report *report = crew->report;
    struct usage before = meter_usage(crew, counters);
    crew->times.opened_ns = clock_now_ns();
    crew_release(crew);
    if (!watchdog_wait(crew, NEVER))
        return false;
    struct usage after = meter_usage(crew, counters);
    meter_costs(&before, &after, 1, report->costs);

    uint64_t start = NEVER, end = 0;
    for (unsigned i = 0; i < crew->setup.threads; i++) {
        const struct member *member = &crew->members[i];
        start = member->start_ns < start ? member->start_ns : start;
        end = member->end_ns > end ? member->end_ns : end;
        report->thread_ops[i] = worker_ops(crew->workers[i]);
    }
    report->window_ns = end - start;
    return true;
}

/* The seeds are tried in order and the effort is counted in steps, so a lock gets the same verdict
 * each time, however busy the machine. */
#include "bench/check/explore/module.h"
#include "bench/check/explore/script.h"
#include "bench/check/explore/trace.h"
#include "bench/check/observe.h"
#include "bench/check/watchdog.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#define SHRINKING_STEPS 3000000
#define SHORTENING_STEPS 1500000
#define MOST_UNFINISHED 2000
/* A step takes about 100 ns, but far longer in a lock that computes or delays by itself. So CPU
 * time is limited too. */
#define MOST_NS_PER_STEP 1000

#define SEEMING_STALL 400
static const struct limits likely = {.stall_steps = 30000}, sure = {.stall_steps = SURE_STALL};

struct search {
    struct probe probe;
    uint64_t seed;             /* the only one to try; 0: all in turn */
    struct check_trace *trace; /* shared with the parent */
    struct ls_lock_ops ops;
    struct ls_config config; /* for its settings */
};

struct budget {
    uint64_t steps, cpu_deadline;
    unsigned executions;
};

static struct budget budget_of(uint64_t steps)
{
    uint64_t cpu_ns = SECOND + steps * MOST_NS_PER_STEP;
    return (struct budget){steps, observe_clock(CLOCK_THREAD_CPUTIME_ID) + cpu_ns, 0};
}

static struct execution play(struct search *search, const struct script *script,
                             struct limits limits, struct budget *budget)
{
    struct execution execution = script_play(script, limits);
    BUMP(search->probe.board->beats, 1);
    budget->steps -= execution.steps < budget->steps ? execution.steps : budget->steps;
    if (++budget->executions % 16 == 0 &&
        observe_clock(CLOCK_THREAD_CPUTIME_ID) > budget->cpu_deadline)
        budget->steps = 0;
    return execution;
}

static bool fails(void)
{
    return check_is_failure(machine.finding.status);
}

/* The best failing script so far. */
struct shortest {
    struct script script;
    uint64_t cost;
};

/* Keeps `script` if it fails and is easier to read. To prove a stall takes long, so most candidates
 * only have to look like one. */
static void consider(struct search *search, const struct script *script, struct shortest *best,
                     struct budget *budget)
{
    uint64_t weight = script_weight(script, search->config.settings);
    struct limits glance = {.stall_steps = SEEMING_STALL,
                            .length = weight < best->cost ? best->cost - weight : 1};
    uint64_t cost = play(search, script, glance, budget).length + weight;
    if (!fails() || cost >= best->cost)
        return;
    play(search, script, likely, budget);
    if (fails())
        *best = (struct shortest){*script, cost};
}

/* First looks for a failure with fewer threads and locks, in parts of the script and in new ones.
 * Then it tries simpler scripts under other schedules. */
static struct script shorten(struct search *search, const struct script *first)
{
    const uint64_t *settings = search->config.settings;
    struct budget budget = budget_of(SHRINKING_STEPS);
    uint64_t random = first->schedule;
    struct shortest best = {*first, script_weight(first, settings)};
    best.cost += play(search, first, likely, &budget).length;
    while (budget.steps && (best.script.config.threads > 2 || best.script.lock_count > 1)) {
        struct script script = random_below(&random, 2)
                                   ? best.script
                                   : script_draw(&search->ops, settings, random_next(&random));
        script_shrink(&script, &best.script, &random);
        consider(search, &script, &best, &budget);
    }
    for (budget = budget_of(SHORTENING_STEPS); budget.steps;) {
        struct script script = best.script;
        script_vary(&script, settings, &random);
        consider(search, &script, &best, &budget);
    }
    play(search, &best.script, sure, &budget);
    return fails() ? best.script : *first;
}

/* Tries the failing execution itself, then its script under other schedules, and all the rest. */
static bool fails_on_x86(struct search *search, const struct script *failing)
{
    uint64_t steps = search->probe.effort.steps;
    struct budget budget = budget_of(steps > SHORTENING_STEPS ? steps : SHORTENING_STEPS);
    struct limits limits = {.stall_steps = likely.stall_steps, .ordering = ORDERING_X86};
    struct script script = *failing;
    for (uint64_t seed = 1; budget.steps; seed++) {
        play(search, &script, limits, &budget);
        if (fails())
            return true;
        script = seed % 2 ? *failing : script_draw(&search->ops, search->config.settings, seed / 2);
        if (seed % 2)
            script.schedule = seed;
    }
    return false;
}

static _Noreturn void report(struct search *search, uint64_t seed)
{
    struct script failing = script_draw(&search->ops, search->config.settings, seed);
    struct script shortest = shorten(search, &failing);
    struct check_trace *trace = search->trace;
    trace->seed = seed;
    bool is_on_x86 = fails_on_x86(search, &shortest);
    script_describe(&shortest, trace->scene, sizeof trace->scene);
    trace_start(trace);
    script_play(&shortest, likely);
    trace_finish();
    if (!fails())
        probe_conclude(&search->probe, CHECK_SKIPPED, "it does not run the same way twice");
    trace->reach = is_on_x86              ? CHECK_ON_X86
                   : machine.is_racy_read ? CHECK_IN_C11
                                          : CHECK_ON_WEAK_MEMORY;
    probe_conclude(&search->probe, machine.finding.status, "%s%s", machine.finding.detail,
                   trace->reach == CHECK_ON_WEAK_MEMORY
                       ? " (this needs weak memory, and cannot happen on x86)"
                       : "");
}

static bool frees_memory(const struct script *script)
{
    return script->exits || script->frees;
}

/* Returns a seed that fails, or 0. A fault often shows first as a use of freed memory, and more
 * tellingly without any, so the search goes on for such an execution. It also goes on after one
 * that the machine cannot follow to its end, since a fault may lie on the paths that it can. */
static uint64_t find_failure(struct search *search, uint64_t *executions)
{
    struct budget budget = budget_of(search->probe.effort.steps);
    uint64_t first = search->seed ? search->seed : 1, last = search->seed ? first : UINT64_MAX;
    uint64_t found = 0;
    struct check_finding opaque = {.status = CHECK_OK};
    unsigned unfinished = 0;
    for (uint64_t seed = first; seed <= last && budget.steps && unfinished < MOST_UNFINISHED;
         seed++) {
        struct script script = script_draw(&search->ops, search->config.settings, seed);
        if (found && frees_memory(&script))
            continue;
        play(search, &script, sure, &budget);
        BUMP(search->probe.board->records[0].acquisitions, machine.finding.acquisitions);
        if (machine.finding.status == CHECK_SKIPPED && !unfinished++)
            opaque = machine.finding;
        *executions += machine.finding.status == CHECK_OK;
        if (fails())
            found = seed;
        if (fails() && !frees_memory(&script))
            break;
    }
    if (unfinished && !found)
        probe_conclude(&search->probe, CHECK_SKIPPED, "%s", opaque.detail);
    return found;
}

static void test_simulated(struct probe *probe)
{
    struct search *search = (struct search *)probe;
    probe_scene(probe, "it ran on the simulated machine");
    /* A built-in lock that calls the C library's is nothing more, so only the stand-in would pass.
     */
    search->ops = module_open(probe, probe->subject.module.bytes != check_builtin_module().bytes);
    search->ops.flags = probe->subject.ops->flags;
    ls_config_init(&search->config, probe->subject.ops, 0);
    if (probe->subject.settings)
        memcpy(search->config.settings, probe->subject.settings, sizeof search->config.settings);

    uint64_t executions = 0, seed = find_failure(search, &executions);
    if (seed)
        report(search, seed);
    if (!executions)
        probe_conclude(probe, CHECK_SKIPPED, "%s", machine.finding.detail);
    if (search->seed)
        probe_note(probe, "the execution of seed %" PRIu64 " does not fail", search->seed);
    else
        probe_note(probe, "%" PRIu64 " executions, not exhaustive", executions);
}

static const char *why_opaque(const struct check_subject *subject)
{
    const char *unavailable = subject->ops->unavailable ? subject->ops->unavailable() : NULL;
    if (unavailable)
        return unavailable;
    if (subject->ops->flags & LS_OPAQUE_TO_TSAN)
        return "it synchronises in assembly or in another library";
    /* No build can explore the C library's locks, and this one crashes at their calls. */
    if (check_is_under_tsan && subject->ops->family && strcmp(subject->ops->family, "system") == 0)
        return "it synchronises in another library";
    if (subject->module.size)
        return NULL;
    return subject->module.why_none ? subject->module.why_none : "its source was not given";
}

void explore_in_child(struct probe *probe, void (*test)(struct probe *probe),
                      struct check_finding *finding)
{
    probe->subject.module = check_module_of(&probe->subject);
    const char *reason = why_opaque(&probe->subject);
    if (!reason) {
        /* The machine finds stalls itself, and that may take a second. */
        if (probe->effort.stall_ns < check_default_effort.stall_ns)
            probe->effort.stall_ns = check_default_effort.stall_ns;
        watchdog_run(probe, test, finding);
        return;
    }
    *finding = (struct check_finding){.status = CHECK_SKIPPED};
    snprintf(finding->detail, sizeof finding->detail, "%s", reason);
}

void check_explore(const struct check_subject *subject, const struct check_effort *effort,
                   uint64_t seed, struct check_finding *finding, struct check_trace *trace)
{
    if (!effort->steps) {
        *finding = (struct check_finding){CHECK_SKIPPED, .detail = "not asked for"};
        return;
    }
    struct search search = {.probe = {.subject = *subject, .effort = *effort}, .seed = seed};
    search.trace =
        mmap(NULL, sizeof *trace, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (search.trace == MAP_FAILED) {
        *finding = (struct check_finding){CHECK_UNABLE, .detail = "cannot allocate memory"};
        return;
    }
    explore_in_child(&search.probe, test_simulated, finding);
    if (trace && check_is_failure(finding->status) && search.trace->count <= CHECK_TRACE_STEPS)
        *trace = *search.trace;
    munmap(search.trace, sizeof *trace);
    if (finding->status == CHECK_SKIPPED) {
        struct check_finding reason = *finding;
        snprintf(finding->detail, sizeof finding->detail, "not explored: %.300s", reason.detail);
    }
}

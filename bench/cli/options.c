#include "bench/cli/options.h"

#include "bench/analysis/compare/comparison.h"
#include "bench/check/check.h"
#include "bench/machine/clock.h"

#include <string.h>

#define FOR(command) (1U << COMMAND_##command)
#define PLANNERS (FOR(RUN) | FOR(PLAN))
#define SELECTORS                                                                                  \
    (PLANNERS | FOR(RANK) | FOR(SHOW) | FOR(COMPARE) | FOR(PLOT) | FOR(REPORT) | FOR(FIT))
#define EVERY ((1U << COMMAND_COUNT) - 1)

#define SELECTS(name) .destination = TO_SELECTION, .key = KEY_##name
#define SELECTS_LIST(name) .repeats = true, SELECTS(name)
#define OF_PROGRAM(name) .destination = TO_PROGRAM, .key = PROGRAM_##name

const struct option options[OPTION_COUNT] = {
    [OPTION_WORKLOAD] = {"workload", "W,...", "workloads: names, globs or all", SELECTORS, 'w',
                         SELECTS_LIST(WORKLOAD)},
    [OPTION_DESIGN] = {"design", "D,...", "designs; without it, every correct one", SELECTORS,
                       SELECTS_LIST(DESIGN)},
    [OPTION_LOCK] = {"lock", "L,...",
                     "locks: names, families, globs or all; settings follow a name, as in "
                     "two-phase:spin=1us,2us",
                     SELECTORS | FOR(CHECK) | FOR(LIST) | FOR(EXEC), 'l', SELECTS_LIST(LOCK)},
    [OPTION_RWLOCK] = {"rwlock", "L,...",
                       "locks with a shared mode, to put behind a program's reader-writer locks",
                       PLANNERS | FOR(EXEC), SELECTS_LIST(RWLOCK)},
    [OPTION_THREADS] = {"threads", "N,...",
                        "thread counts: 1,2,4 or 1-8, 4x for four per usable CPU, auto "
                        "(the default), or fit for those of auto that have a CPU each",
                        SELECTORS, 't', SELECTS_LIST(THREADS)},
    [OPTION_PLACEMENT] = {"placement", "P,...", "how threads are pinned", SELECTORS,
                          SELECTS_LIST(PLACEMENT)},
    [OPTION_CPUS] = {"cpus", "LIST", "the CPUs to pin to, in order: 0,2,8-15; or pairs", SELECTORS,
                     SELECTS_LIST(CPUS)},
    [OPTION_INSIDE] = {"inside", "TIME,...", "work in each critical section: 0,50ns,2us", SELECTORS,
                       SELECTS_LIST(INSIDE)},
    [OPTION_OUTSIDE] = {"outside", "TIME,...", "work between critical sections", SELECTORS,
                        SELECTS_LIST(OUTSIDE)},
    [OPTION_SPREAD] = {"spread", "HOW,...", "how that work varies", SELECTORS,
                       SELECTS_LIST(SPREAD)},
    [OPTION_RATE] =
        {"rate", "N,...",
         "an open loop: operations arrive at random, this many a second in all: 100k,1M", SELECTORS,
         SELECTS_LIST(RATE)},
    [OPTION_SET] = {"set", "KEY=V,...", "a workload's parameter; a list is a sweep", SELECTORS,
                    SELECTS_LIST(SET)},
    [OPTION_DURATION] =
        {"duration", "TIME",
         "the measured part of a trial; left open, it grows until the figure is steady", PLANNERS,
         SELECTS(DURATION)},
    [OPTION_OPS] = {"ops", "N,...", "fixed work in place of a duration: operations per thread",
                    SELECTORS, SELECTS_LIST(OPS)},
    [OPTION_WARMUP] =
        {"warmup", "TIME",
         "the unmeasured start of a timed trial; left open, it grows until the rate has settled",
         PLANNERS, SELECTS(WARMUP)},
    [OPTION_ROUNDS] = {"rounds", "N", "trials of each case", PLANNERS, SELECTS(ROUNDS)},
    [OPTION_PRECISION] = {"precision", "PERCENT",
                          "add rounds until each interval is this close to its median", PLANNERS,
                          SELECTS(PRECISION)},
    [OPTION_BUDGET] = {"budget", "TIME",
                       "stop measuring after this long, resumed sittings included: 90s, 5m",
                       PLANNERS, SELECTS(BUDGET)},
    [OPTION_TIMEOUT] = {"timeout", "TIME",
                        "for a program, the longest that a trial may take; for a workload, how "
                        "long no progress makes a stall",
                        PLANNERS, SELECTS(TIMEOUT)},
    [OPTION_LATENCY] = {"latency", NULL, "also time waits and hand-offs, in separate trials",
                        PLANNERS, SELECTS(LATENCY)},
    [OPTION_MEMORY] = {"memory", "WHERE", "where shared data lies; local is with the first thread",
                       PLANNERS, SELECTS(MEMORY)},
    [OPTION_CLUSTER] = {"cluster", "LEVEL",
                        "what locks see as a node; auto takes NUMA nodes if there are several, and "
                        "else cache groups",
                        PLANNERS | FOR(EXEC), SELECTS(CLUSTER)},
    [OPTION_SEED] = {"seed", "N", "for the order of trials and the workloads' choices", PLANNERS,
                     SELECTS(SEED)},
    [OPTION_PLUGIN] = {"plugin", "FILE", "load locks from a .so, or from a .c or .cc source",
                       PLANNERS | FOR(CHECK) | FOR(LIST) | FOR(EXEC), .repeats = true},
    [OPTION_FIGURE] =
        {"figure", "REGEX",
         "a program's figure is what the last match in its output captures; without it, wall time",
         PLANNERS, OF_PROGRAM(PATTERN)},
    [OPTION_FIGURE_IS] = {"figure-is", "KIND", "time, if that figure is not a rate", PLANNERS,
                          OF_PROGRAM(FIGURE_IS)},
    [OPTION_WORK_IS] = {"work-is", "KIND",
                        "total if more threads share a timed program's work, per-thread if each "
                        "adds its own; without it, no speed-up or collapse is claimed",
                        PLANNERS, OF_PROGRAM(WORK_IS)},
    [OPTION_PREPARE] = {"prepare", "COMMAND",
                        "a shell command to run before each of a program's trials, untimed",
                        PLANNERS, OF_PROGRAM(PREPARE)},
    [OPTION_CLIENT] = {"client", "COMMAND",
                       "the program is a server: this shell command gives the figure, and its end "
                       "stops the server",
                       PLANNERS, OF_PROGRAM(CLIENT)},
    [OPTION_SAME_OUTPUT] = {"same-output", NULL,
                            "fail a case whose output differs from the untouched program's",
                            PLANNERS, OF_PROGRAM(SAME_OUTPUT)},
    [OPTION_SHARD] = {"shard", "I/N", "only part I of N of the plan, counted from 1",
                      .commands = PLANNERS},
    [OPTION_TOPOLOGY] = {"topology", "MACHINE",
                         "another machine: an hwloc XML file or synthetic description",
                         .commands = FOR(PLAN) | FOR(CHECK)},
    [OPTION_TRAFFIC] = {"traffic", NULL, "count cache-line moves on a simulated machine",
                        .commands = FOR(CHECK)},
    [OPTION_CHECK_THREADS] = {"threads", "N,...",
                              "simulated threads, for --traffic; without it, the powers of two",
                              FOR(CHECK), 't', SELECTS_LIST(THREADS)},
    [OPTION_CHECK_DURATION] = {"duration", "TIME", "of each stress test; it also scales the search",
                               FOR(CHECK),
                               .rule = {VALUE_TIME, CHECK_DURATION_NS, .min = NS_PER_MS}},
    [OPTION_CHECK_TIMEOUT] = {"timeout", "TIME", "no progress for this long is a stall", FOR(CHECK),
                              .rule = {VALUE_TIME, CHECK_STALL_NS, .min = 100 * NS_PER_MS}},
    [OPTION_CHECK_SEED] = {"seed", "N", "the simulated execution to replay", FOR(CHECK),
                           .rule = {VALUE_COUNT, .min = 1, .max = UINT64_MAX}},
    [OPTION_PID] = {"pid", "PID", "watch a process that is running already", FOR(PROFILE),
                    .rule = {VALUE_COUNT, .min = 1, .max = INT32_MAX}},
    [OPTION_PROFILE_DELAY] = {"delay", "TIME", "start watching after this long", FOR(PROFILE),
                              .rule = {VALUE_TIME}},
    [OPTION_PROFILE_DURATION] = {"duration", "TIME",
                                 "watch for this long, and leave the program running", FOR(PROFILE),
                                 .rule = {VALUE_TIME, .min = NS_PER_MS}},
    [OPTION_BY] = {"by", "METRIC", "rank by p99 or cpu in place of throughput",
                   .commands = FOR(RANK)},
    [OPTION_BASELINE] = {"baseline", "NAME", "the lock or design to compare the others with",
                         .commands = FOR(COMPARE)},
    [OPTION_FAIL_IF_SLOWER] = {"fail-if-slower", "PERCENT",
                               "exit 1 if a case is surely slower by more than this", FOR(COMPARE),
                               .rule = {.type = VALUE_PERCENT}},
    [OPTION_DRIFT] = {"drift", "PERCENT", "how far the machine may have drifted between two runs",
                      FOR(COMPARE), .rule = {VALUE_PERCENT, .initial = DEFAULT_DRIFT}},
    [OPTION_PROJECT] = {"project", "N,...", "project each fit to these thread counts",
                        .commands = FOR(FIT), .repeats = true},
    [OPTION_SAME_MACHINE] = {"same-machine", NULL,
                             "treat hosts that differ only in name as one machine",
                             .commands = FOR(MERGE)},
    [OPTION_OUTPUT] = {"output", "PATH", "the file to write; for plot, the folder",
                       .commands = FOR(PROFILE) | FOR(RUN) | FOR(PLOT) | FOR(REPORT) | FOR(MERGE) |
                                   FOR(CHECK),
                       .letter = 'o'},
    [OPTION_SUITE] = {"suite", "FILE", "write a suite that models the hottest lock",
                      .commands = FOR(PROFILE)},
    [OPTION_RESUME] = {"resume", NULL, "finish an interrupted run, keeping its trials",
                       .commands = FOR(RUN)},
    [OPTION_FORCE] = {"force", NULL, "replace an existing file",
                      .commands = FOR(PROFILE) | FOR(RUN) | FOR(MERGE)},
    [OPTION_FORMAT] = {"format", "FORMAT", "the form of the output",
                       .commands = EVERY & ~(FOR(REPORT) | FOR(MERGE) | FOR(EXEC))},
    [OPTION_TRIALS] = {"trials", NULL, "with csv, a row for each trial", .commands = FOR(SHOW)},
    [OPTION_OVERVIEW] = {"overview", NULL, "print only the table of which design scales",
                         .commands = FOR(SHOW)},
    [OPTION_DETAILS] = {"details", NULL, "show every metric that was measured",
                        .commands = FOR(PROFILE) | FOR(RUN) | FOR(RANK) | FOR(SHOW) | FOR(PLOT) |
                                    FOR(CHECK)},
    [OPTION_QUIET] = {"quiet", NULL, "print no progress", .commands = FOR(RUN) | FOR(CHECK),
                      .letter = 'q'},
    [OPTION_HELP] = {"help", NULL, "print this help", .commands = EVERY, .letter = 'h'},
};

const char *const table_formats[] = {"table", "json", "markdown", NULL};

const struct rule *option_rule(enum option_id option)
{
    const struct option *row = &options[option];
    return row->destination == TO_SELECTION ? &key_rows[row->key].rule : &row->rule;
}

bool command_takes(const struct command *command, enum option_id option)
{
    for (unsigned id = 0; id < COMMAND_COUNT; id++)
        if (commands[id] == command)
            return options[option].commands >> id & 1;
    return false;
}

const char *option_value(const struct invocation *invocation, enum option_id option)
{
    const struct strings *values = &invocation->options[option];
    return values->count ? values->items[values->count - 1] : NULL;
}

bool format_is(const struct invocation *invocation, const char *format)
{
    return invocation->format && strcmp(invocation->format, format) == 0;
}

#include "bench/cli/options.h"

#include <string.h>

#define FOR(command) (1U << COMMAND_##command)
#define PLANNERS (FOR(RUN) | FOR(PLAN))
#define SELECTORS                                                                                  \
    (PLANNERS | FOR(RANK) | FOR(SHOW) | FOR(COMPARE) | FOR(PLOT) | FOR(REPORT) | FOR(FIT))
#define EVERY ((1U << COMMAND_COUNT) - 1)

const struct option options[OPTION_COUNT] = {
    [OPTION_WORKLOAD] = {"workload", "W,...", "workloads: names, globs or all",
                         .commands = SELECTORS, .repeats = true},
    [OPTION_DESIGN] = {"design", "D,...", "designs (default: every correct one)",
                       .commands = SELECTORS, .repeats = true},
    [OPTION_LOCK] = {"lock", "L,...",
                     "locks: names, families, globs or all; settings follow a name, as in "
                     "two-phase:spin=2us",
                     .commands = SELECTORS | FOR(CHECK) | FOR(LIST) | FOR(EXEC), .repeats = true},
    [OPTION_THREADS] = {"threads", "N,...",
                        "thread counts: 1,2,4 or 1-8, 4x for four per usable CPU, auto "
                        "(the default), or fit for those of auto that have a CPU each",
                        .commands = SELECTORS | FOR(CHECK), .repeats = true},
    [OPTION_PLACEMENT] = {"placement", "P,...", "cores (the default), compact, scatter or none",
                          .commands = SELECTORS, .repeats = true},
    [OPTION_CPUS] = {"cpus", "LIST", "the CPUs to pin to, in order: 0,2,8-15; or pairs",
                     .commands = SELECTORS, .repeats = true},
    [OPTION_INSIDE] = {"inside", "TIME,...", "work in each critical section: 0,50ns,2us",
                       .commands = SELECTORS, .repeats = true},
    [OPTION_OUTSIDE] = {"outside", "TIME,...", "work between critical sections",
                        .commands = SELECTORS, .repeats = true},
    [OPTION_SPREAD] = {"spread", "HOW,...",
                       "how that work varies: fixed (the default), uniform or exponential",
                       .commands = SELECTORS, .repeats = true},
    [OPTION_RATE] =
        {"rate", "N,...",
         "an open loop: operations arrive at random, this many a second in all: 100k,1M",
         .commands = SELECTORS, .repeats = true},
    [OPTION_SET] = {"set", "KEY=V,...", "a workload's parameter; a list is a sweep",
                    .commands = SELECTORS, .repeats = true},
    [OPTION_DURATION] = {"duration", "TIME",
                         "the measured part of a trial (default: 20ms, or as long as a steady "
                         "figure takes), or each stress test of check",
                         .commands = PLANNERS | FOR(CHECK)},
    [OPTION_OPS] = {"ops", "N,...", "fixed work in place of a duration: operations per thread",
                    .commands = SELECTORS, .repeats = true},
    [OPTION_WARMUP] =
        {"warmup", "TIME",
         "unmeasured start of each timed trial (default: 1ms, or until the rate has settled)",
         .commands = PLANNERS},
    [OPTION_ROUNDS] = {"rounds", "N", "trials of each case (default 15)", .commands = PLANNERS},
    [OPTION_PRECISION] = {"precision", "PERCENT",
                          "add rounds until each interval is this close to its median",
                          .commands = PLANNERS},
    [OPTION_BUDGET] = {"budget", "TIME",
                       "stop measuring after this long, resumed sittings included: 90s, 5m",
                       .commands = PLANNERS},
    [OPTION_TIMEOUT] = {"timeout", "TIME",
                        "no progress for this long is a stall (run: 5s); for a program, the "
                        "longest that a trial may take",
                        .commands = PLANNERS | FOR(CHECK)},
    [OPTION_LATENCY] = {"latency", NULL, "also time waits and hand-offs, in separate trials",
                        .commands = PLANNERS},
    [OPTION_MEMORY] = {"memory", "WHERE",
                       "shared data: local to the first thread (the default) or interleaved",
                       .commands = PLANNERS},
    [OPTION_CLUSTER] = {"cluster", "LEVEL",
                        "what locks see as a node: node, cache, package, or auto (the default) for "
                        "NUMA nodes if there are several, else cache groups",
                        .commands = PLANNERS | FOR(EXEC)},
    [OPTION_SEED] =
        {"seed", "N",
         "for the order of trials and the workloads' choices; for check, the execution to replay",
         .commands = PLANNERS | FOR(CHECK)},
    [OPTION_PLUGIN] = {"plugin", "FILE", "load locks from a .so, or from a .c or .cc source",
                       .commands = PLANNERS | FOR(CHECK) | FOR(LIST) | FOR(EXEC), .repeats = true},
    [OPTION_FIGURE] =
        {"figure", "REGEX",
         "a program's figure is what the last match in its output captures (default: wall time)",
         .commands = PLANNERS},
    [OPTION_FIGURE_IS] = {"figure-is", "KIND", "rate (the default) or time", .commands = PLANNERS},
    [OPTION_PREPARE] = {"prepare", "COMMAND",
                        "a shell command to run before each of a program's trials, untimed",
                        .commands = PLANNERS},
    [OPTION_CLIENT] = {"client", "COMMAND",
                       "the program is a server: this shell command gives the figure, and its end "
                       "stops the server",
                       .commands = PLANNERS},
    [OPTION_SAME_OUTPUT] = {"same-output", NULL,
                            "fail a case whose output differs from the untouched program's",
                            .commands = PLANNERS},
    [OPTION_SHARD] = {"shard", "I/N", "only part I of N of the plan, counted from 1",
                      .commands = PLANNERS},
    [OPTION_TOPOLOGY] = {"topology", "MACHINE",
                         "another machine: an hwloc XML file or synthetic description",
                         .commands = FOR(PLAN) | FOR(CHECK)},
    [OPTION_TRAFFIC] = {"traffic", NULL, "count cache-line moves on a simulated machine",
                        .commands = FOR(CHECK)},
    [OPTION_BY] = {"by", "METRIC", "what to rank by: throughput (the default), p99 or cpu",
                   .commands = FOR(RANK)},
    [OPTION_BASELINE] = {"baseline", "NAME", "the lock or design to compare the others with",
                         .commands = FOR(COMPARE)},
    [OPTION_FAIL_IF_SLOWER] = {"fail-if-slower", "PERCENT",
                               "exit 1 if a case is surely slower by more than this",
                               .commands = FOR(COMPARE)},
    [OPTION_DRIFT] = {"drift", "PERCENT", "how far the machine may have drifted between two runs",
                      .commands = FOR(COMPARE)},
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
    [OPTION_DETAILS] = {"details", NULL, "show every metric that was measured",
                        .commands = FOR(PROFILE) | FOR(RUN) | FOR(RANK) | FOR(SHOW) | FOR(PLOT) |
                                    FOR(CHECK)},
    [OPTION_QUIET] = {"quiet", NULL, "print no progress", .commands = FOR(RUN) | FOR(CHECK),
                      .letter = 'q'},
    [OPTION_HELP] = {"help", NULL, "print this help", .commands = EVERY, .letter = 'h'},
};

const char *const table_formats[] = {"table", "json", "markdown", NULL};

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

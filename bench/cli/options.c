#include "bench/cli/options.h"

#include "bench/analysis/compare/comparison.h"
#include "bench/check/check.h"
#include "bench/machine/clock.h"

#include <string.h>

#define PLANNERS (FOR(RUN) | FOR(PLAN))
#define SELECTORS (PLANNERS | READERS)
#define EVERY ((1U << COMMAND_COUNT) - 1)

#define SELECTS(name) .destination = TO_SELECTION, .key = KEY_##name
#define SELECTS_LIST(name) .repeats = true, SELECTS(name)
#define OF_PROGRAM(name) .destination = TO_PROGRAM, .key = PROGRAM_##name

const struct option options[OPTION_COUNT] = {
    [OPTION_WORKLOAD] = {"workload", "W,...", "the workloads to measure: names, globs or all",
                         SELECTORS, 'w', SELECTS_LIST(WORKLOAD)},
    [OPTION_DESIGN] =
        {"design", "D,...",
         "the designs to measure; without it or a suite, all that are not broken on purpose",
         SELECTORS, SELECTS_LIST(DESIGN)},
    [OPTION_LOCK] = {"lock", "L,...",
                     "the locks to measure: names, families, globs or all; a lock's settings "
                     "follow its name, as in two-phase:spin=1us,2us",
                     SELECTORS | FOR(CHECK) | FOR(LIST) | FOR(EXEC), 'l', SELECTS_LIST(LOCK)},
    [OPTION_RWLOCK] = {"rwlock", "L,...",
                       "the locks to try in place of a program's reader-writer locks; each must "
                       "have a shared mode",
                       PLANNERS | FOR(EXEC), SELECTS_LIST(RWLOCK)},
    [OPTION_THREADS] = {"threads", "N,...",
                        "the thread counts, such as 1,2,4 or 1-8; 4x means four threads for each "
                        "usable CPU; auto (the default) chooses counts that suit the machine, and "
                        "fit does so without exceeding its CPUs",
                        SELECTORS, 't', SELECTS_LIST(THREADS)},
    [OPTION_PLACEMENT] =
        {"placement", "P,...",
         "the order in which threads are pinned to CPUs (a program is pinned only if you ask)",
         SELECTORS, SELECTS_LIST(PLACEMENT)},
    [OPTION_CPUS] = {"cpus", "LIST",
                     "pin the threads to these CPUs in this order, as in 0,2,8-15; the word pairs "
                     "measures pairs of CPUs instead",
                     SELECTORS, SELECTS_LIST(CPUS)},
    [OPTION_INSIDE] = {"inside", "TIME,...",
                       "how long a thread works inside each critical section, as in 0,50ns,2us",
                       SELECTORS, SELECTS_LIST(INSIDE)},
    [OPTION_OUTSIDE] = {"outside", "TIME,...", "how long a thread works between critical sections",
                        SELECTORS, SELECTS_LIST(OUTSIDE)},
    [OPTION_SPREAD] =
        {"spread", "HOW,...",
         "how the times of --inside and --outside vary from one operation to the next", SELECTORS,
         SELECTS_LIST(SPREAD)},
    [OPTION_RATE] =
        {"rate", "N,...",
         "let operations arrive at random, this many a second over all threads, as in 100k,1M; "
         "without it, each thread starts an operation as soon as its last one ends",
         SELECTORS, SELECTS_LIST(RATE)},
    [OPTION_SET] = {"set", "KEY=V,...",
                    "set a parameter of the workload; each value in a list is measured", SELECTORS,
                    SELECTS_LIST(SET)},
    [OPTION_DURATION] = {"duration", "TIME",
                         "how long each trial is measured; unless it is given, a trial goes on "
                         "past the default until its figure is steady",
                         PLANNERS, SELECTS(DURATION)},
    [OPTION_OPS] =
        {"ops", "N,...",
         "time this many operations in each thread, in place of measuring for a --duration",
         SELECTORS, SELECTS_LIST(OPS)},
    [OPTION_WARMUP] = {"warmup", "TIME",
                       "how long each trial runs before it is measured; unless it is given, the "
                       "warm-up goes on past the default until the rate has settled",
                       PLANNERS, SELECTS(WARMUP)},
    [OPTION_ROUNDS] = {"rounds", "N", "unless a suite sets it, the number of trials of each case",
                       PLANNERS, SELECTS(ROUNDS)},
    [OPTION_PRECISION] =
        {"precision", "PERCENT",
         "add rounds until each 95% interval is this close to its median, or the --budget is spent",
         PLANNERS, SELECTS(PRECISION)},
    [OPTION_BUDGET] =
        {"budget", "TIME",
         "limit the time spent measuring, as in 90s or 5m; the time before a --resume counts too",
         PLANNERS, SELECTS(BUDGET)},
    [OPTION_TIMEOUT] = {"timeout", "TIME",
                        "the longest that a program's trial may take, which is otherwise worked "
                        "out from the untouched program; or how long a workload may make no "
                        "progress before it counts as stalled",
                        PLANNERS, SELECTS(TIMEOUT)},
    [OPTION_LATENCY] = {"latency", NULL,
                        "also measure how long threads wait for the lock and how long it takes to "
                        "pass between them, in separate trials",
                        PLANNERS, SELECTS(LATENCY)},
    [OPTION_MEMORY] =
        {"memory", "WHERE",
         "put the shared data on the first thread's NUMA node, or spread it over the nodes in use",
         PLANNERS, SELECTS(MEMORY)},
    [OPTION_CLUSTER] = {"cluster", "LEVEL",
                        "which CPUs a NUMA-aware lock treats as one group; auto groups them by "
                        "NUMA node if there are several, and otherwise by shared cache",
                        PLANNERS | FOR(EXEC), SELECTS(CLUSTER)},
    [OPTION_SEED] = {"seed", "N",
                     "the random seed for the order of trials and for the workloads' choices",
                     PLANNERS, SELECTS(SEED)},
    [OPTION_PLUGIN] = {"plugin", "FILE",
                       "load your own locks from a .so file, or from a .c or .cc source file",
                       PLANNERS | FOR(CHECK) | FOR(LIST) | FOR(EXEC), .repeats = true},
    [OPTION_FIGURE] = {"figure", "REGEX",
                       "read a program's figure from its output, as the first group in the last "
                       "match of REGEX; without it, the figure is the program's wall time",
                       PLANNERS, OF_PROGRAM(PATTERN)},
    [OPTION_FIGURE_IS] =
        {"figure-is", "KIND",
         "whether the number that --figure reads is a rate (the default) or a time", PLANNERS,
         OF_PROGRAM(FIGURE_IS)},
    [OPTION_WORK_IS] =
        {"work-is", "KIND",
         "for a program whose figure is a time: total if its threads share a fixed amount of work, "
         "or per-thread if each thread adds work; without it, no speed-up is reported",
         PLANNERS, OF_PROGRAM(WORK_IS)},
    [OPTION_PREPARE] = {"prepare", "COMMAND",
                        "run this shell command before each trial of a program, without timing it",
                        PLANNERS, OF_PROGRAM(PREPARE)},
    [OPTION_CLIENT] = {"client", "COMMAND",
                       "treat the program as a server, and measure this shell command as its "
                       "client; the server is stopped when the client ends",
                       PLANNERS, OF_PROGRAM(CLIENT)},
    [OPTION_SAME_OUTPUT] = {"same-output", NULL,
                            "fail a case whose output differs from the untouched program's",
                            PLANNERS, OF_PROGRAM(SAME_OUTPUT)},
    [OPTION_SHARD] = {"shard", "I/N",
                      "split the plan into N parts and take only part I, counted from 1",
                      .commands = PLANNERS},
    [OPTION_TOPOLOGY] = {"topology", "MACHINE",
                         "plan for another machine, given as an hwloc XML file or as a description "
                         "such as 'package:2 core:24 pu:2'",
                         .commands = FOR(PLAN) | FOR(CHECK)},
    [OPTION_TRAFFIC] =
        {"traffic", NULL,
         "count the cache lines that move on a simulated machine, in place of testing",
         .commands = FOR(CHECK)},
    [OPTION_CHECK_THREADS] =
        {"threads", "N,...",
         "the thread counts that --traffic simulates; the default is the powers of two", FOR(CHECK),
         't', SELECTS_LIST(THREADS)},
    [OPTION_CHECK_DURATION] = {"duration", "TIME",
                               "how long each stress test runs; a longer time also lengthens the "
                               "search on the simulated machine",
                               FOR(CHECK),
                               .rule = {VALUE_TIME, CHECK_DURATION_NS, .min = NS_PER_MS}},
    [OPTION_CHECK_TIMEOUT] = {"timeout", "TIME",
                              "how long a lock may make no progress before it counts as stalled",
                              FOR(CHECK),
                              .rule = {VALUE_TIME, CHECK_STALL_NS, .min = 100 * NS_PER_MS}},
    [OPTION_CHECK_SEED] =
        {"seed", "N",
         "replay only the simulated execution with this seed, which a failed check prints",
         FOR(CHECK), .rule = {VALUE_COUNT, .min = 1, .max = UINT64_MAX}},
    [OPTION_PID] = {"pid", "PID",
                    "watch a process that is already running; it is only sampled, so the holders "
                    "of its locks are not known",
                    FOR(PROFILE), .rule = {VALUE_COUNT, .min = 1, .max = INT32_MAX}},
    [OPTION_PROFILE_DELAY] = {"delay", "TIME",
                              "start watching after this long, to skip a program's start-up; as "
                              "with --pid, it is then only sampled",
                              FOR(PROFILE), .rule = {VALUE_TIME, .min = 0}},
    [OPTION_PROFILE_DURATION] = {"duration", "TIME",
                                 "stop watching after this long, and leave the program running",
                                 FOR(PROFILE), .rule = {VALUE_TIME, .min = NS_PER_MS}},
    [OPTION_BY] =
        {"by", "METRIC",
         "what to rank by: throughput (the default); cpu, the CPU time for an operation; or p99, "
         "the 99th percentile of the waits, which needs a run with --latency or --rate",
         .commands = FOR(RANK)},
    [OPTION_BASELINE] =
        {"baseline", "NAME",
         "what the other cases in one file are compared with: a lock, a design or DESIGN/LOCK",
         .commands = FOR(COMPARE)},
    [OPTION_FAIL_IF_SLOWER] =
        {"fail-if-slower", "PERCENT",
         "exit with status 1 if a case failed, or is shown to be slower by more than this",
         FOR(COMPARE), .rule = {.type = VALUE_PERCENT}},
    [OPTION_DRIFT] = {"drift", "PERCENT",
                      "how much the machine's speed may have changed between two runs; the "
                      "intervals are widened to allow for it",
                      FOR(COMPARE), .rule = {VALUE_PERCENT, .initial = DEFAULT_DRIFT}},
    [OPTION_PROJECT] = {"project", "N,...",
                        "also print the throughput that each fit predicts at these thread counts",
                        .commands = FOR(FIT), .repeats = true},
    [OPTION_SAME_MACHINE] = {"same-machine", NULL,
                             "treat hosts that differ only in name as one machine",
                             .commands = FOR(MERGE)},
    [OPTION_OUTPUT] = {"output", "FILE",
                       "write the results to this JSON file; - is standard output",
                       .commands = FOR(PROFILE) | FOR(RUN) | FOR(PLOT) | FOR(REPORT) | FOR(MERGE) |
                                   FOR(CHECK),
                       .letter = 'o'},
    [OPTION_SUITE] = {"suite", "FILE",
                      "write a suite that imitates how the program uses its most costly lock, for "
                      "`lockscale run FILE`",
                      .commands = FOR(PROFILE)},
    [OPTION_RESUME] = {"resume", NULL, "finish an interrupted run, keeping its trials",
                       .commands = FOR(RUN)},
    [OPTION_FORCE] = {"force", NULL, "replace the file of -o if it exists",
                      .commands = FOR(PROFILE) | FOR(RUN) | FOR(MERGE)},
    [OPTION_FORMAT] = {"format", "FORMAT", "the form of the output",
                       .commands = EVERY & ~(FOR(REPORT) | FOR(MERGE) | FOR(EXEC))},
    [OPTION_TRIALS] = {"trials", NULL,
                       "with --format csv, print a row for each trial in place of each case",
                       .commands = FOR(SHOW)},
    [OPTION_OVERVIEW] = {"overview", NULL,
                         "print only the overview, which says how each design scales",
                         .commands = FOR(SHOW)},
    [OPTION_DETAILS] = {"details", NULL,
                        "print every metric that was measured, and the bounds of each interval",
                        .commands = FOR(PROFILE) | FOR(RUN) | FOR(RANK) | FOR(SHOW) | FOR(PLOT) |
                                    FOR(CHECK)},
    [OPTION_QUIET] = {"quiet", NULL, "do not print progress", .commands = FOR(RUN) | FOR(CHECK),
                      .letter = 'q'},
    [OPTION_HELP] = {"help", NULL, "print this help", .commands = EVERY, .letter = 'h'},
};

const char *const table_formats[] = {"table", "json", "markdown", NULL};

const struct rule *option_rule(enum option_id option)
{
    const struct option *row = &options[option];
    return row->destination == TO_SELECTION ? &key_rows[row->key].rule : &row->rule;
}

bool command_is_among(const struct command *command, unsigned set)
{
    for (unsigned id = 0; id < COMMAND_COUNT; id++)
        if (commands[id] == command)
            return set >> id & 1;
    return false;
}

bool command_takes(const struct command *command, enum option_id option)
{
    return command_is_among(command, options[option].commands);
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

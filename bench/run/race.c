#include "bench/run/race.h"

#include "bench/base/units.h"
#include "bench/machine/clock.h"
#include "bench/program/executable.h"
#include "bench/program/execution.h"
#include "bench/program/library.h"
#include "bench/program/preloading.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* A trial may take PATIENCE_FACTOR times as long as the longest native trial, plus PATIENCE_NS. */
#define PATIENCE_FACTOR 10
#define PATIENCE_NS (2 * NS_PER_SECOND)

struct yardstick {
    size_t native; /* the number of the block's native case */
    enum { UNTRIED, UNUSABLE, MEASURED } state;
    uint64_t longest_ns;
    uint64_t output_length, output_digest; /* of the first execution */
};

/* One execution of a case, and what the library counted. */
struct attempt {
    const struct plan_case *planned;
    uint64_t limit_ns;
    struct execution execution;
    struct preload_counts counts;
};

static bool check_program(const struct program *program, struct error *error)
{
    regex_t pattern;
    if (program->of[PROGRAM_PATTERN] &&
        !capture_compile(&pattern, program->of[PROGRAM_PATTERN], error))
        return FAIL_IN(error, "the figure of %s", program_name(program));
    if (program->of[PROGRAM_PATTERN])
        regfree(&pattern);
    const char *name = program->command.items[0];
    if (strstr(name, PROGRAM_THREADS) || (program->of[PROGRAM_PREPARE] && strchr(name, '/')))
        return true; /* it may not be there yet */
    char *path = executable_find(name, error);
    bool found = path != NULL;
    free(path);
    return found;
}

static bool check_preloading(const struct race *race, const struct plan_case *planned,
                             struct error *error)
{
    struct strings variables = {0};
    struct preloading preloading = {planned->lock, race->topology, planned->cluster, 0,
                                    &(struct shared_file){0}};
    bool possible = preloading_variables(&preloading, &variables, error);
    strings_free(&variables);
    return possible;
}

bool race_open(struct race *race, const struct plan *plan, const struct topology *topology,
               struct error *error)
{
    *race = (struct race){plan, topology, .yardsticks = NEW(struct yardstick, plan->block_count)};
    const struct program *checked = NULL;
    bool preloads = false;
    for (size_t i = plan->case_count; i-- > 0;) {
        const struct plan_case *planned = &plan->cases[i];
        if (!planned->program || planned->skip_reason)
            continue;
        if (planned->program != checked && !check_program(checked = planned->program, error))
            return false;
        if (plan_case_is_native(planned))
            race->yardsticks[planned->block].native = i;
        else if (!preloads && !(preloads = check_preloading(race, planned, error)))
            return false;
    }
    return true;
}

void race_close(struct race *race)
{
    free(race->yardsticks);
    *race = (struct race){0};
}

size_t race_first(const struct race *race, size_t number)
{
    const struct plan_case *planned = &race->plan->cases[number];
    const struct yardstick *yardstick = &race->yardsticks[planned->block];
    return planned->program && yardstick->state == UNTRIED ? yardstick->native : number;
}

static bool execute_with(struct attempt *attempt, const struct strings *variables,
                         const volatile sig_atomic_t *interrupted, struct error *error)
{
    const struct program *program = attempt->planned->program;
    const struct thread_layout *layout = &attempt->planned->layout;
    regex_t pattern;
    const char *expression = program->of[PROGRAM_PATTERN];
    if (expression && !capture_compile(&pattern, expression, error))
        return false;
    char **words = NEW(char *, program->command.count + 1);
    for (size_t i = 0; i < program->command.count; i++)
        words[i] = program_fill(program->command.items[i], layout->threads);
    unsigned cpus = layout->threads < layout->order.count ? layout->threads : layout->order.count;
    struct execution_order order = {
        .program = {.words = words,
                    .variables = variables,
                    .cpus = {layout->order.items, layout->pinned ? cpus : 0},
                    .pattern = expression ? &pattern : NULL,
                    .wants_digest = program_wants_same_output(program)},
        .prepare = program_fill(program->of[PROGRAM_PREPARE], layout->threads),
        .client = program_fill(program->of[PROGRAM_CLIENT], layout->threads),
        .limit_ns = attempt->limit_ns};
    bool ran = execution_run(&order, interrupted, &attempt->execution, error);
    free(order.prepare);
    free(order.client);
    strings_free(&(struct strings){words, program->command.count});
    if (expression)
        regfree(&pattern);
    return ran;
}

static bool execute(const struct race *race, struct attempt *attempt,
                    const volatile sig_atomic_t *interrupted, struct error *error)
{
    const struct plan_case *planned = attempt->planned;
    bool is_native = plan_case_is_native(planned);
    attempt->limit_ns = planned->timeout_ns;
    if (!attempt->limit_ns && !is_native)
        attempt->limit_ns =
            PATIENCE_FACTOR * race->yardsticks[planned->block].longest_ns + PATIENCE_NS;
    struct shared_file tally = {0};
    struct preloading preloading = {planned->lock, race->topology, planned->cluster,
                                    planned->layout.threads, &tally};
    struct strings variables = {0};
    bool ran = (is_native || (preload_tally_open(&tally, error) &&
                              preloading_variables(&preloading, &variables, error))) &&
               execute_with(attempt, &variables, interrupted, error);
    attempt->counts = preload_tally_close(&tally);
    strings_free(&variables);
    return ran;
}

static void explain_none_replaced(const struct attempt *attempt, struct error *reason)
{
    const struct program *program = attempt->planned->program;
    char *path = executable_find(program->command.items[0], reason);
    const char *obstacle = path ? executable_obstacle(path) : NULL;
    const char *own_locks = path ? executable_own_locks(path) : NULL;
    const char *cause = attempt->counts.left > 0 ? "took only locks that stay glibc's: other kinds "
                                                   "of mutex, reader-writer locks or spinlocks"
                        : own_locks              ? own_locks
                        : obstacle               ? obstacle
                        : !attempt->counts.loads
                            ? "never loaded the preloaded library"
                            : "took no pthread mutex; static, Go and Rust programs never do, and "
                              "a child that clears its environment is not seen";
    if (attempt->planned->lock->ops == &native_lock && attempt->counts.loads && !own_locks)
        cause = "took no reader-writer lock that can be replaced";
    error_set(reason, NONE_REPLACED ": %s %s", program_name(program), cause);
    free(path);
}

static void explain_slowness(const struct attempt *attempt, const struct yardstick *yardstick,
                             struct error *reason)
{
    error_set(reason, "ended after %s", label_duration((double)attempt->limit_ns).text);
    if (yardstick->state == MEASURED)
        error_set(reason, "%s, where native takes at most %s", reason->message,
                  label_duration((double)yardstick->longest_ns).text);
    error_set(reason, "%s; --timeout sets this limit", reason->message);
}

static bool output_differs(const struct attempt *attempt, const struct yardstick *yardstick)
{
    return program_wants_same_output(attempt->planned->program) && yardstick->state == MEASURED &&
           (attempt->execution.output_length != yardstick->output_length ||
            attempt->execution.output_digest != yardstick->output_digest);
}

/* Leaves `*figure` as it is where the wall time counts. */
static enum reading read_figure(const struct attempt *attempt, double *figure, struct error *reason)
{
    const struct execution *execution = &attempt->execution;
    const struct program *program = attempt->planned->program;
    const char *expression = program->of[PROGRAM_PATTERN];
    if (expression && execution->match.found)
        return capture_read(&execution->match, expression, program_figure_is_time(program), figure,
                            reason);
    if (execution->detached)
        error_set(
            reason,
            "it detaches: it ended after %s and left other processes at work, so that time is not "
            "the program's; run it in the foreground, or measure it as a server with --client",
            label_duration((double)execution->timed_ns).text);
    else if (expression)
        error_set(reason, "no figure: nothing in the output matches '%.100s'", expression);
    return execution->detached || expression ? READING_INVALID : READING_OK;
}

/* Whether the command itself is wrong, so that no lock is to blame: its pattern cuts a number, or
 * the untouched program has never given a figure. */
static bool is_misuse(const struct attempt *attempt, const struct yardstick *yardstick,
                      struct error *error)
{
    double figure = 0;
    if (attempt->execution.end != EXECUTION_FINISHED || attempt->counts.refusal.message[0])
        return false;
    enum reading reading = read_figure(attempt, &figure, error);
    if (reading == READING_OK ||
        (reading != READING_CUT &&
         (!plan_case_is_native(attempt->planned) || yardstick->state == MEASURED)))
        return false;
    if (reading != READING_CUT && !attempt->execution.match.found &&
        attempt->execution.last_lines[0])
        error_set(error, "%s; its last lines: %s", error->message, attempt->execution.last_lines);
    error_prefix(error, "%s", program_name(attempt->planned->program));
    return true;
}

/* Says what was taken from the program's output, and how. */
static void describe_figure(struct race *race, const struct attempt *attempt, double figure)
{
    const struct capture *match = &attempt->execution.match;
    struct label value = program_figure_is_time(attempt->planned->program)
                             ? label_duration(figure * 1e9)
                         : figure >= 1000 ? label_count(figure)
                                          : label_number(figure);
    race->figure_note[0] = '\0';
    if (match->found)
        snprintf(race->figure_note, sizeof race->figure_note, "%s, from the line: %s", value.text,
                 match->line);
    race->figure_doubt =
        !match->found || !capture_is_ambiguous(match) ? NULL
        : strchr(match->captured, ',')
            ? "a comma is taken to group thousands, though in some locales it is a decimal point"
            : "a point is taken as a decimal point, though in some locales it groups thousands";
}

/* `*figure` is a rate or a time in seconds. */
static enum status judge(const struct attempt *attempt, const struct yardstick *yardstick,
                         double *figure, struct error *reason)
{
    const struct execution *execution = &attempt->execution;
    bool is_native = plan_case_is_native(attempt->planned);
    *figure = fmax(1, (double)execution->timed_ns) / 1e9;
    *reason = attempt->counts.refusal.message[0] ? attempt->counts.refusal : execution->reason;
    if (attempt->counts.refusal.message[0] || execution->end == EXECUTION_UNABLE)
        return STATUS_SKIPPED;
    if (execution->end == EXECUTION_FAILED)
        return STATUS_CRASHED;
    if (execution->end == EXECUTION_TOO_LONG) {
        explain_slowness(attempt, yardstick, reason);
        return STATUS_STALLED;
    }
    if (read_figure(attempt, figure, reason) != READING_OK)
        return STATUS_VIOLATION;
    if (output_differs(attempt, yardstick)) {
        error_set(reason, "the output (%s bytes) differs from %s (%s bytes)",
                  label_count((double)execution->output_length).text,
                  is_native ? "its own first, so --same-output cannot be used" : "native's",
                  label_count((double)yardstick->output_length).text);
        return STATUS_VIOLATION;
    }
    if (is_native || attempt->counts.replaced > 0)
        return STATUS_OK;
    explain_none_replaced(attempt, reason);
    return STATUS_SKIPPED;
}

/* One execution counts as one operation. If the program reports a rate, the trial gets the
 * operations that this rate gives in its wall time. */
static struct trial trial_of(const struct attempt *attempt, double figure)
{
    const struct usage *usage = &attempt->execution.usage;
    const struct program *program = attempt->planned->program;
    double wall_ns = fmax(1, (double)attempt->execution.timed_ns);
    struct trial trial = {.ops = 1, .seconds = figure};
    if (!program_figure_is_time(program)) {
        trial.seconds = wall_ns / 1e9;
        for (int i = 0; i < 16 && figure * trial.seconds / trial.seconds != figure; i++)
            trial.seconds = (wall_ns + i + 1) / 1e9; /* so that dividing gives the figure back */
        trial.ops = figure * trial.seconds;
    } else if (program->of[PROGRAM_PATTERN]) {
        values_set_number(&trial.metrics, "wall_ns", wall_ns);
    }
    for (size_t i = 0; i < COST_KINDS; i++)
        trial.costs[i] = NAN;
    trial.costs[COST_CPU_SECONDS] = round(usage->cpu_seconds * 1e6) / 1e6;
    trial.costs[COST_VOLUNTARY_SWITCHES] = usage->voluntary_switches;
    trial.costs[COST_INVOLUNTARY_SWITCHES] = usage->involuntary_switches;
    values_set_number(&trial.metrics, "peak_memory_bytes", usage->peak_bytes);
    const struct preload_counts *counts = &attempt->counts;
    double contended = counts->replaced_contended + counts->left_contended;
    if (counts->replaced > 0) {
        values_set_number(&trial.metrics, METRIC_REPLACED, counts->replaced);
        values_set_number(&trial.metrics, METRIC_REPLACED_SHARE,
                          counts->replaced / (counts->replaced + counts->left));
        values_set_number(&trial.metrics, METRIC_CONTENDED, contended);
    }
    if (contended > 0)
        values_set_number(&trial.metrics, METRIC_CONTENDED_SHARE,
                          counts->replaced_contended / contended);
    return trial;
}

static void note_native(struct yardstick *yardstick, const struct execution *execution, bool is_ok)
{
    if (is_ok && yardstick->state != MEASURED)
        *yardstick = (struct yardstick){yardstick->native, MEASURED, 0, execution->output_length,
                                        execution->output_digest};
    if (is_ok && execution->total_ns > yardstick->longest_ns)
        yardstick->longest_ns = execution->total_ns;
    if (!is_ok && yardstick->state == UNTRIED && execution->end != EXECUTION_UNABLE)
        yardstick->state = UNUSABLE;
}

static bool run_case(struct race *race, struct attempt *attempt,
                     const volatile sig_atomic_t *interrupted, struct outcome *outcome,
                     struct error *error)
{
    struct yardstick *yardstick = &race->yardsticks[attempt->planned->block];
    const struct execution *execution = &attempt->execution;
    if (!execute(race, attempt, interrupted, error))
        return false;
    if ((race->is_misused = is_misuse(attempt, yardstick, error)))
        return false;
    double figure = 0;
    *outcome = (struct outcome){.is_final = execution->end != EXECUTION_UNABLE};
    outcome->status = judge(attempt, yardstick, &figure, &outcome->reason);
    if (plan_case_is_native(attempt->planned))
        note_native(yardstick, execution, outcome->status == STATUS_OK);
    if (outcome->status == STATUS_OK)
        outcome->trial = trial_of(attempt, figure);
    describe_figure(race, attempt, figure);
    return true;
}

/* Runs the program with its own locks, only to have something to judge by. The execution is not
 * recorded as a trial. */
static bool consult_native(struct race *race, const struct yardstick *yardstick,
                           const volatile sig_atomic_t *interrupted, bool *varies,
                           struct error *error)
{
    struct attempt attempt = {.planned = &race->plan->cases[yardstick->native]};
    struct outcome outcome = {0};
    bool ran = run_case(race, &attempt, interrupted, &outcome, error);
    *varies = outcome.status == STATUS_VIOLATION && output_differs(&attempt, yardstick);
    trial_free(&outcome.trial);
    return ran;
}

bool race_run(struct race *race, size_t number, const volatile sig_atomic_t *interrupted,
              struct outcome *outcome, struct error *error)
{
    struct attempt attempt = {.planned = &race->plan->cases[number]};
    const struct yardstick *yardstick = &race->yardsticks[attempt.planned->block];
    bool varies = false;
    if (race_first(race, number) != number &&
        !consult_native(race, yardstick, interrupted, &varies, error))
        return false;
    if (number != yardstick->native && yardstick->state != MEASURED) {
        *outcome =
            (struct outcome){.status = STATUS_SKIPPED, .is_final = yardstick->state == UNUSABLE};
        error_set(&outcome->reason, "native gave no figure, so there is nothing to compare with");
        return true;
    }
    if (!run_case(race, &attempt, interrupted, outcome, error))
        return false;
    /* A lock is not blamed for different output if the program never prints the same twice. */
    if (outcome->status == STATUS_VIOLATION && !plan_case_is_native(attempt.planned) &&
        output_differs(&attempt, yardstick) &&
        !consult_native(race, yardstick, interrupted, &varies, error))
        return false;
    if (status_is_failure(outcome->status))
        error_set(&outcome->reason, "%s%s; %s%s", outcome->reason.message,
                  varies ? ", but so does native's own, so --same-output cannot be used" : "",
                  attempt.execution.last_lines[0] ? "the last lines: " : "there was no output",
                  attempt.execution.last_lines);
    return true;
}

#include "bench/cli/run/campaign.h"

#include "bench/analysis/stopping.h"
#include "bench/base/units.h"
#include "bench/cli/output.h"
#include "bench/cli/run/progress.h"
#include "bench/machine/clock.h"
#include "bench/run/schedule.h"

#include <math.h>
#include <signal.h>

/* A signal ends a wait too; this covers one that came just before it. */
#define LOOK_MS 500
/* Fixed work is given up early if, at its latest pace, it needs this many times the budget's rest.
 */
#define HOPELESS_FACTOR 10
#define FIRST_JUDGEMENT_NS (2 * NS_PER_SECOND)
#define MOST_CORRECTIONS 2

static volatile sig_atomic_t interruption, was_suspended;

static void note_signal(int number)
{
    if (number == SIGCONT)
        was_suspended = true;
    else
        interruption = number;
}

static void catch_signals(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGCONT};
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART}, before;
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        sigaction(numbers[i], NULL, &before);
        if (numbers[i] != SIGHUP || before.sa_handler != SIG_IGN) /* as nohup asks */
            sigaction(numbers[i], &action, NULL);
    }
}

struct state {
    struct campaign *campaign;
    struct progress progress;
    bool *retired; /* for each heat: precise enough */
    unsigned round;
    struct strings told; /* what is said only once */
};

static bool is_active(const struct state *state, size_t number)
{
    return state->campaign->results->cases[number].status == STATUS_OK &&
           !state->retired[state->campaign->plan->cases[number].heat];
}

/* How many trials of one kind the case still needs to have had `rounds`. */
static unsigned trials_due(const struct state *state, size_t number, enum trial_kind kind,
                           unsigned rounds)
{
    const struct plan *plan = state->campaign->plan;
    unsigned wanted = plan_trials(plan, &plan->cases[number], kind, rounds);
    unsigned done = record_trials(&state->campaign->results->cases[number], kind);
    return is_active(state, number) && done < wanted ? wanted - done : 0;
}

static double work_until(const struct state *state, unsigned rounds)
{
    const struct plan *plan = state->campaign->plan;
    double work = 0;
    for (size_t i = 0; i < plan->case_count; i++) {
        unsigned trials = 0;
        for (enum trial_kind kind = 0; kind < TRIAL_KINDS; kind++)
            trials += trials_due(state, i, kind, rounds);
        work += trials * plan_trial_ns(&plan->cases[i]);
    }
    return work;
}

/* Whether to print `topic`, which it frees. */
static bool is_news(struct state *state, char *topic)
{
    bool news = !state->campaign->quiet && !strings_contain(&state->told, topic);
    if (news) {
        strings_add(&state->told, topic);
        progress_clear(&state->progress);
    }
    free(topic);
    return news;
}

static void announce_end(struct state *state, const struct result_case *result, bool is_refusal)
{
    struct campaign *campaign = state->campaign;
    struct text name = {0};
    case_describe(result, &name);
    if (is_refusal && campaign->refused++ == 0)
        error_set(&campaign->refusal, "%s: %s", name.data, result->reason);
    bool is_told = status_is_failure(result->status)
                       ? !campaign->plan->expect_failure && !campaign->quiet
                       : !is_refusal && is_news(state, memory_copy_string(result->reason));
    if (is_told) {
        progress_clear(&state->progress);
        output_warning("%s: %s: %s", name.data, status_names[result->status], result->reason);
    }
    text_free(&name);
}

/* So that the user can see early that the race is about the right thing. */
static void announce_program(struct state *state, const struct plan_case *planned,
                             const struct trial *trial)
{
    const char *line = state->campaign->race->figure_line, *entry = planned->entry;
    char *name = text_format(entry ? "%s (%s)" : "%s", planned->design->name, entry);
    double replaced = values_number(&trial->metrics, METRIC_REPLACED);
    if (line[0] && is_news(state, text_format("figure %s", name)))
        output_note("The figure of %s is from the line: %s", name, line);
    if (replaced > 0 && is_news(state, text_format("share %s", name)))
        output_note(
            "%g%% of the lock acquisitions of %s (%s in a trial) went through the replaced lock.",
            floor(1000 * values_number(&trial->metrics, METRIC_REPLACED_SHARE)) / 10, name,
            label_count(replaced).text);
    free(name);
}

/* How far a trial of fixed work had come at some moment after its start. */
struct headway {
    double ns, ops;
};

/* Fixed work has no end of its own, so the budget must give it one. */
static bool is_beyond_budget(const struct state *state, struct headway before, struct headway now,
                             double all_ops)
{
    double left_ns = progress_budget_left_ns(&state->progress);
    /* One operation more than was seen, so that a few slow ones do not pass for none. */
    double needed_ns = (all_ops - now.ops) * (now.ns - before.ns) / (now.ops - before.ops + 1);
    return left_ns <= 0 || (now.ns >= FIRST_JUDGEMENT_NS && now.ops > before.ops &&
                            needed_ns > HOPELESS_FACTOR * left_ns);
}

/* Waits for the trial, or for a signal. False, with the reason, if the budget cut it short. */
static bool await_trial(struct state *state, size_t number, struct error *reason)
{
    struct runner *runner = state->campaign->runner;
    const struct plan_case *planned = &state->campaign->plan->cases[number];
    double all_ops = (double)planned->ops_per_thread * planned->layout.threads;
    uint64_t start_ns = clock_now_ns();
    struct headway before = {0}, latest = {0}; /* `before` trails by one to two seconds */
    while (!interruption && !runner_wait(runner, LOOK_MS)) {
        if (all_ops == 0 || interruption)
            continue;
        struct headway now = {(double)(clock_now_ns() - start_ns),
                              (double)runner_ops_so_far(runner)};
        if (now.ns - latest.ns >= NS_PER_SECOND) {
            before = latest;
            latest = now;
        }
        struct text words = {0};
        text_printf(&words, "%s of %s operations under %s", label_count(now.ops).text,
                    label_count(all_ops).text, planned->lock->name);
        progress_show_trial(&state->progress, state->round, words.data);
        text_free(&words);
        if (is_beyond_budget(state, before, now, all_ops)) {
            runner_cancel(runner);
            return FAIL(reason, "%s of %s operations took %s, and the rest would overrun --budget",
                        label_count(now.ops).text, label_count(all_ops).text,
                        label_duration(now.ns).text);
        }
    }
    return true;
}

/* A trial is repeated if Ctrl-Z stopped it, since it has timed the pause; and if its work was not
 * what was asked for, which the runner mends once it has seen that twice. */
static bool obtain_outcome(struct state *state, size_t number, enum trial_kind kind,
                           struct outcome *outcome, bool *was_cut, struct error *error)
{
    struct campaign *campaign = state->campaign;
    if (campaign->plan->cases[number].program)
        return race_run(campaign->race, number, &interruption, outcome, error);
    /* All cases of a round draw the same keys, which takes that noise out of their ratios. */
    struct trial_request request = {.planned = &campaign->plan->cases[number],
                                    .memory = campaign->plan->memory,
                                    .seed = random_seeded(~campaign->seed, state->round).state,
                                    .kind = kind};
    for (unsigned corrections = 0;; trial_free(&outcome->trial)) {
        struct error why_cut;
        was_suspended = false;
        runner_begin(campaign->runner, &request);
        *was_cut = !await_trial(state, number, &why_cut);
        if (interruption)
            return FAIL(error, "interrupted");
        if (!runner_collect(campaign->runner, outcome, error))
            return false;
        /* It may have ended by itself before the order to end reached it. */
        *was_cut = *was_cut && outcome->status == STATUS_SKIPPED;
        if (*was_cut)
            outcome->reason = why_cut;
        if (*was_cut || (!was_suspended && (!trial_work_was_off(&outcome->trial) ||
                                            corrections++ == MOST_CORRECTIONS)))
            return true;
    }
}

static bool run_trial(struct state *state, size_t number, enum trial_kind kind, struct error *error)
{
    struct campaign *campaign = state->campaign;
    struct result_case *result = &campaign->results->cases[number];
    struct outcome outcome = {0};
    bool was_cut = false;
    if (!obtain_outcome(state, number, kind, &outcome, &was_cut, error))
        return false;
    if (was_cut && result->trial_count > 0) {
        campaign->budget_ended = true;
        return true;
    }
    outcome.trial.round = state->round;
    /* A refusal stays out of the journal, so that --resume tries the case again. */
    bool is_refusal = outcome.status == STATUS_SKIPPED && !outcome.is_final;
    bool journalled = is_refusal || journal_append(campaign->journal, number, &outcome,
                                                   progress_spent_ns(&state->progress), error);
    if (outcome.status == STATUS_OK && campaign->plan->cases[number].program)
        announce_program(state, &campaign->plan->cases[number], &outcome.trial);
    record_outcome(result, &outcome);
    if (outcome.status != STATUS_OK)
        announce_end(state, result, is_refusal);
    progress_advance(&state->progress, state->round, plan_trial_ns(&campaign->plan->cases[number]));
    return journalled;
}

/* A program's first trial is of the untouched program, by which the others are judged. */
static bool run_in_turn(struct state *state, size_t number, enum trial_kind kind,
                        struct error *error)
{
    size_t first = race_first(state->campaign->race, number);
    return (first == number || !trials_due(state, first, kind, state->round + 1) ||
            run_trial(state, first, kind, error)) &&
           run_trial(state, number, kind, error);
}

/* Whether `work` more would overrun the budget, at the pace so far. While the first round is
 * unfinished, each sitting gets somewhere, however little is left. */
static bool would_overrun(const struct state *state, double work)
{
    const struct progress *progress = &state->progress;
    return (progress->work_done > 0 || state->round > 0) &&
           progress_time_for(progress, work) > progress_budget_left_ns(progress);
}

/* The budget may cut it short, but only between heats, so that their trials stay paired. */
static bool run_pass(struct state *state, const size_t *numbers, enum trial_kind kind,
                     struct error *error)
{
    const struct plan *plan = state->campaign->plan;
    unsigned heat = UINT32_MAX;
    for (size_t i = 0; i < plan->case_count && !state->campaign->budget_ended; i++) {
        if (!trials_due(state, numbers[i], kind, state->round + 1))
            continue;
        if (plan->cases[numbers[i]].heat != heat && would_overrun(state, 0))
            state->campaign->budget_ended = true;
        else if (!run_in_turn(state, numbers[i], kind, error))
            return false;
        heat = plan->cases[numbers[i]].heat;
    }
    return true;
}

/* A resumed run passes here with trials of later rounds in hand. A heat that has them was not
 * precise at the time, and goes on. */
static void retire_precise_heats(struct state *state)
{
    const struct plan *plan = state->campaign->plan;
    bool *goes_on = NEW(bool, plan->heat_count);
    for (size_t i = 0; i < plan->case_count; i++) {
        const struct result_case *result = &state->campaign->results->cases[i];
        if (is_active(state, i) && (result->trial_count != state->round + 1 ||
                                    !stopping_is_precise(result, plan->precision)))
            goes_on[plan->cases[i].heat] = true;
    }
    for (unsigned heat = 0; heat < plan->heat_count; heat++)
        state->retired[heat] = !goes_on[heat];
    free(goes_on);
}

static bool run_round(struct state *state, struct error *error)
{
    struct campaign *campaign = state->campaign;
    const struct plan *plan = campaign->plan;
    size_t *numbers = schedule_round(plan, campaign->seed, state->round);
    bool going = true;
    for (enum trial_kind kind = 0; going && kind < TRIAL_KINDS; kind++)
        going = run_pass(state, numbers, kind, error);
    free(numbers);
    if (going && plan->precision > 0 && stopping_may_look(state->round + 1))
        retire_precise_heats(state);
    return going;
}

bool campaign_run(struct campaign *campaign, struct error *error)
{
    const struct plan *plan = campaign->plan;
    struct state state = {
        .campaign = campaign,
        .progress = progress_start(plan->precision > 0 ? 0 : plan->rounds, plan->budget_ns,
                                   campaign->journal->spent_ns, campaign->quiet),
        .retired = NEW(bool, plan->heat_count),
    };
    catch_signals();
    bool going = true;
    for (; going && !campaign->budget_ended; state.round++) {
        state.progress.work_left = work_until(&state, plan->rounds);
        if (state.progress.work_left == 0)
            break;
        campaign->budget_ended = would_overrun(&state, work_until(&state, state.round + 1));
        going = campaign->budget_ended || run_round(&state, error);
    }
    progress_clear(&state.progress);
    free(state.retired);
    strings_free(&state.told);
    campaign->spent_ns = progress_spent_ns(&state.progress);
    struct error ignored; /* the results are written next, and tell of a full disk */
    journal_note_time(campaign->journal, campaign->spent_ns, &ignored);
    campaign->signal = going ? 0 : interruption;
    return going;
}

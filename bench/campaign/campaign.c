#include "bench/campaign/campaign.h"

#include "bench/analysis/facets.h"
#include "bench/analysis/stats/stopping.h"
#include "bench/machine/clock.h"

#include <math.h>

/* Sorting by random keys is a shuffle. */
struct ticket {
    uint64_t block_key, case_key;
    size_t number;
};

static int compare_tickets(const void *left, const void *right)
{
    const struct ticket *a = left, *b = right;
    if (a->block_key != b->block_key)
        return a->block_key < b->block_key ? -1 : 1;
    return (a->case_key > b->case_key) - (a->case_key < b->case_key);
}

/* Returns the plan's case numbers in the order of one round, for the caller to free. The order
 * depends only on the seed and the round. Blocks are shuffled, and so are the cases within each.
 * Drift then favours nobody, and cases that will be compared run moments apart in any plan. */
static size_t *schedule_round(const struct plan *plan, uint64_t seed, unsigned round)
{
    struct random random = random_seeded(seed, round);
    uint64_t block_seed = random_next(&random);
    struct ticket *tickets = NEW(struct ticket, plan->case_count);
    for (size_t i = 0; i < plan->case_count; i++)
        tickets[i] = (struct ticket){random_seeded(block_seed, plan->cases[i].block).state,
                                     random_next(&random), i};
    qsort(tickets, plan->case_count, sizeof *tickets, compare_tickets);
    size_t *numbers = NEW(size_t, plan->case_count);
    for (size_t i = 0; i < plan->case_count; i++)
        numbers[i] = tickets[i].number;
    free(tickets);
    return numbers;
}

uint64_t budget_spent_ns(const struct budget *budget)
{
    return budget->earlier_ns + clock_now_ns() - budget->start_ns;
}

double budget_left_ns(const struct budget *budget)
{
    return budget->limit_ns ? (double)budget->limit_ns - (double)budget_spent_ns(budget) : INFINITY;
}

double budget_time_for(const struct budget *budget, double work)
{
    double sitting_ns = (double)(clock_now_ns() - budget->start_ns);
    return budget->work_done > 0 ? work * sitting_ns / budget->work_done : work;
}

struct state {
    struct campaign *campaign;
    bool *retired; /* for each block, whether it is precise enough to stop */
};

static bool is_active(const struct state *state, size_t number)
{
    return state->campaign->results->cases[number].status == STATUS_OK &&
           !state->retired[state->campaign->plan->cases[number].block];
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

static void take_in(struct campaign *campaign, size_t number, struct outcome *outcome,
                    bool is_refusal)
{
    struct listener *listener = campaign->listener;
    struct result_case *result = &campaign->results->cases[number];
    if (listener->outcome)
        listener->outcome(listener, number, outcome);
    record_outcome(result, outcome);
    if (is_refusal && campaign->refused++ == 0) {
        struct text name = {0};
        case_append_name(campaign->results, result, CASE_IDENTITY, &name);
        error_set(&campaign->refusal, "%s: %s", name.data, result->reason);
        text_free(&name);
    }
    if (outcome->status != STATUS_OK && listener->case_ended)
        listener->case_ended(listener, number, is_refusal);
    double work = plan_trial_ns(&campaign->plan->cases[number]);
    campaign->budget.work_done += work;
    campaign->budget.work_left = fmax(0, campaign->budget.work_left - work);
    if (listener->progress)
        listener->progress(listener, NULL);
}

static bool run_trial(struct state *state, size_t number, enum trial_kind kind, struct error *error)
{
    struct campaign *campaign = state->campaign;
    struct result_case *result = &campaign->results->cases[number];
    struct outcome outcome = {0};
    bool was_cut = false;
    if (!campaign->obtain(campaign, number, kind, &outcome, &was_cut, error))
        return false;
    if (was_cut && result->trial_count > 0) {
        campaign->budget_ended = true;
        return true;
    }
    outcome.trial.round = state->campaign->round;
    /* A refusal stays out of the journal, so that --resume tries the case again. */
    bool is_refusal = outcome.status == STATUS_SKIPPED && !outcome.is_final;
    bool journalled =
        is_refusal || journal_append(campaign->journal, number, &outcome,
                                     budget_spent_ns(&state->campaign->budget), error);
    take_in(campaign, number, &outcome, is_refusal);
    return journalled;
}

/* The first trial of a program is run with its own locks, because the others are judged by it. */
static bool run_in_turn(struct state *state, size_t number, enum trial_kind kind,
                        struct error *error)
{
    size_t first = race_first(state->campaign->race, number);
    return (first == number || !trials_due(state, first, kind, state->campaign->round + 1) ||
            run_trial(state, first, kind, error)) &&
           run_trial(state, number, kind, error);
}

/* Whether `work` more would overrun the budget, at the pace so far. While the first round is
 * unfinished, each sitting may do some work, however little time is left. */
static bool would_overrun(const struct state *state, double work)
{
    const struct budget *budget = &state->campaign->budget;
    return (budget->work_done > 0 || state->campaign->round > 0) &&
           budget_time_for(budget, work) > budget_left_ns(budget);
}

/* The budget may cut a pass short, but only between blocks, so that the trials of a block stay
 * paired. */
static bool run_pass(struct state *state, const size_t *numbers, enum trial_kind kind,
                     struct error *error)
{
    const struct plan *plan = state->campaign->plan;
    unsigned block = UINT32_MAX;
    for (size_t i = 0; i < plan->case_count && !state->campaign->budget_ended; i++) {
        if (!trials_due(state, numbers[i], kind, state->campaign->round + 1))
            continue;
        if (plan->cases[numbers[i]].block != block && would_overrun(state, 0))
            state->campaign->budget_ended = true;
        else if (!run_in_turn(state, numbers[i], kind, error))
            return false;
        block = plan->cases[numbers[i]].block;
    }
    return true;
}

/* Stops the blocks that are precise enough. A resumed run may already hold trials of later rounds.
 * A block that has such trials was not precise at this round, so it goes on. */
static void retire_precise_blocks(struct state *state)
{
    const struct plan *plan = state->campaign->plan;
    bool *goes_on = NEW(bool, plan->block_count);
    for (size_t i = 0; i < plan->case_count; i++) {
        const struct result_case *result = &state->campaign->results->cases[i];
        if (is_active(state, i) && (result->trial_count != state->campaign->round + 1 ||
                                    !stopping_is_precise(result, plan->precision)))
            goes_on[plan->cases[i].block] = true;
    }
    for (unsigned block = 0; block < plan->block_count; block++)
        state->retired[block] = !goes_on[block];
    free(goes_on);
}

static bool run_round(struct state *state, struct error *error)
{
    struct campaign *campaign = state->campaign;
    const struct plan *plan = campaign->plan;
    size_t *numbers = schedule_round(plan, campaign->seed, state->campaign->round);
    bool going = true;
    for (enum trial_kind kind = 0; going && kind < TRIAL_KINDS; kind++)
        going = run_pass(state, numbers, kind, error);
    free(numbers);
    if (going && plan->precision > 0 && stopping_may_look(state->campaign->round + 1))
        retire_precise_blocks(state);
    return going;
}

bool campaign_run(struct campaign *campaign, struct error *error)
{
    const struct plan *plan = campaign->plan;
    struct state state = {campaign, NEW(bool, plan->block_count)};
    campaign->budget = (struct budget){.limit_ns = plan->budget_ns,
                                       .earlier_ns = campaign->journal->spent_ns,
                                       .start_ns = clock_now_ns()};
    bool going = true;
    for (; going && !campaign->budget_ended; campaign->round++) {
        campaign->budget.work_left = work_until(&state, plan->rounds);
        if (campaign->budget.work_left == 0)
            break;
        campaign->budget_ended = would_overrun(&state, work_until(&state, campaign->round + 1));
        going = campaign->budget_ended || run_round(&state, error);
    }
    free(state.retired);
    campaign->spent_ns = budget_spent_ns(&campaign->budget);
    struct error ignored; /* writing the results, which comes next, reports a full disk */
    journal_note_time(campaign->journal, campaign->spent_ns, &ignored);
    return going;
}

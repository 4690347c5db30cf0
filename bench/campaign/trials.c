#include "bench/campaign/campaign.h"

#include "bench/base/units.h"
#include "bench/machine/clock.h"

#include <signal.h>

/* A signal interrupts a wait. This timeout catches a signal that came just before the wait
 * began. */
#define LOOK_MS 500
/* A trial of fixed work is given up early if, at its latest pace, it needs this many times what is
 * left of the budget. */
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

void trials_catch_signals(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGCONT};
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART}, before;
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        sigaction(numbers[i], NULL, &before);
        if (numbers[i] != SIGHUP || before.sa_handler != SIG_IGN) /* as nohup asks */
            sigaction(numbers[i], &action, NULL);
    }
}

/* How far a trial of fixed work had come at some moment after its start. */
struct headway {
    double ns, ops;
};

/* Fixed work has no end of its own, so the budget must give it one. */
static bool is_beyond_budget(const struct campaign *campaign, struct headway before,
                             struct headway now, double all_ops)
{
    double left_ns = budget_left_ns(&campaign->budget);
    /* One more operation is counted than was seen, so that a slow trial does not seem to stand
     * still. */
    double needed_ns = (all_ops - now.ops) * (now.ns - before.ns) / (now.ops - before.ops + 1);
    return left_ns <= 0 || (now.ns >= FIRST_JUDGEMENT_NS && now.ops > before.ops &&
                            needed_ns > HOPELESS_FACTOR * left_ns);
}

/* Waits for the trial, or for a signal. False, with the reason, if the budget cut it short. */
static bool await_trial(struct campaign *campaign, size_t number, struct error *reason)
{
    struct runner *runner = campaign->runner;
    const struct plan_case *planned = &campaign->plan->cases[number];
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
        if (campaign->listener->progress)
            campaign->listener->progress(campaign->listener, words.data);
        text_free(&words);
        if (is_beyond_budget(campaign, before, now, all_ops)) {
            runner_cancel(runner);
            return FAIL(reason, "%s of %s operations took %s, and the rest would overrun --budget",
                        label_count(now.ops).text, label_count(all_ops).text,
                        label_duration(now.ns).text);
        }
    }
    return true;
}

/* A trial is repeated if Ctrl-Z stopped it, since it has timed the pause. */
static bool obtain_of_program(struct campaign *campaign, size_t number, struct outcome *outcome,
                              struct error *error)
{
    for (;; trial_free(&outcome->trial)) {
        was_suspended = false;
        if (!race_run(campaign->race, number, &interruption, outcome, error))
            return false;
        if (!was_suspended)
            return true;
    }
}

/* A workload's trial is also repeated if its calibrated work took the wrong time. The runner
 * corrects the calibration once it has seen that twice. */
static bool obtain(struct campaign *campaign, size_t number, enum trial_kind kind,
                   struct outcome *outcome, bool *was_cut, struct error *error)
{
    if (campaign->plan->cases[number].program)
        return obtain_of_program(campaign, number, outcome, error);
    /* All cases of a round draw the same keys, which takes that noise out of their ratios. */
    struct trial_request request = {.planned = &campaign->plan->cases[number],
                                    .memory = campaign->plan->memory,
                                    .seed = random_seeded(~campaign->seed, campaign->round).state,
                                    .kind = kind};
    for (unsigned corrections = 0;; trial_free(&outcome->trial)) {
        struct error why_cut;
        was_suspended = false;
        runner_begin(campaign->runner, &request);
        *was_cut = !await_trial(campaign, number, &why_cut);
        if (interruption)
            return FAIL(error, "interrupted");
        if (!runner_collect(campaign->runner, outcome, error))
            return false;
        /* The trial may have ended by itself before it was cancelled. */
        *was_cut = *was_cut && outcome->status == STATUS_SKIPPED;
        if (*was_cut)
            outcome->reason = why_cut;
        if (*was_cut || (!was_suspended && (!trial_work_was_off(&outcome->trial) ||
                                            corrections++ == MOST_CORRECTIONS)))
            return true;
    }
}

bool trials_obtain(struct campaign *campaign, size_t number, enum trial_kind kind,
                   struct outcome *outcome, bool *was_cut, struct error *error)
{
    bool obtained = obtain(campaign, number, kind, outcome, was_cut, error);
    campaign->signal = obtained ? 0 : interruption;
    return obtained;
}

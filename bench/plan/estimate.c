/* How long a plan takes. `make overhead` holds these figures against a real run. */
#include "bench/plan/plan.h"

#include <math.h>

#define PROCESS_NS 2e6  /* to fork, set up, verify and exit */
#define THREAD_NS 120e3 /* to create, pin and join a thread */
/* Starting and stopping wait for the scheduler when threads outnumber CPUs. */
#define OVERSUBSCRIBED_NS 1.5e6
#define OPERATION_NS 40 /* a guess, for a contended one */
/* A window that is lengthened grows by a slice at a time, and so overshoots. */
#define OVERSHOOT 1.1
#define ROUNDS_PER_EVENT_TRIAL 8
#define SELF_TIMED_NS 100e6 /* only so that progress has something to count */

unsigned plan_trials(const struct plan *plan, const struct plan_case *planned, enum trial_kind kind,
                     unsigned rounds)
{
    if (kind == TRIAL_EVENTS)
        return plan->counts_events && !(planned->workload->flags & WORKLOAD_SELF_TIMED)
                   ? (rounds + ROUNDS_PER_EVENT_TRIAL - 1) / ROUNDS_PER_EVENT_TRIAL
                   : 0;
    return kind == TRIAL_THROUGHPUT || planned->latency ? rounds : 0;
}

/* What one more operation adds to a trial while every thread that can go on has a CPU. */
static double fluent_op_ns(const struct plan_case *planned)
{
    double held_ns = OPERATION_NS + (double)planned->inside_ns;
    double shared_out_ns = (held_ns + (double)planned->outside_ns) / planned->layout.cpu_count;
    bool overlap = planned->design->flags & (DESIGN_PARALLEL | DESIGN_NO_LOCK);
    return fmax(fmax(shared_out_ns, overlap ? 0 : held_ns),
                planned->rate ? 1e9 / (double)planned->rate : 0);
}

bool plan_case_convoys(const struct plan_case *planned)
{
    const struct thread_layout *layout = &planned->layout;
    const struct ls_lock_ops *lock = planned->lock->ops;
    /* A thread that is done within its first time slice is never preempted in the queue. */
    double own_ns = (double)planned->ops_per_thread * fluent_op_ns(planned) * layout->cpu_count;
    return layout->threads > layout->cpu_count && lock->waiting == LS_SPINS &&
           lock->fairness != LS_UNFAIR &&
           (!planned->ops_per_thread || own_ns > (double)planned->slice_ns / 2);
}

/* In a convoy, each thread that shares its CPU waits for half of the others there to use up their
 * slices; and the queue goes round no faster than the threads of one CPU do. */
static double op_ns(const struct plan_case *planned)
{
    if (!plan_case_convoys(planned))
        return fluent_op_ns(planned);
    const struct thread_layout *layout = &planned->layout;
    double depth = thread_layout_depth(layout), threads = layout->threads;
    double sharing = fmin(threads, 2 * (threads - layout->cpu_count));
    double slices = fmax(depth, sharing * (depth - 1) / 2);
    return fluent_op_ns(planned) + slices * (double)planned->slice_ns / threads;
}

static double timed_ns(const struct plan_case *planned)
{
    struct timing timing = plan_case_timing(planned);
    double window_ns = (double)timing.duration_ns, warmup_ns = (double)timing.warmup_ns;
    double longest_ns = (double)timing.longest_ns;
    unsigned threads = planned->layout.threads;
    if (!timing.fixed_warmup)
        warmup_ns = fmax(warmup_ns, fmin(threads * fluent_op_ns(planned), longest_ns));
    if (!timing.fixed_duration)
        window_ns = fmax(window_ns,
                         fmin(OVERSHOOT * timing_window_ns(threads, op_ns(planned)), longest_ns));
    /* Each thread finishes the operation that it is in. */
    return warmup_ns + window_ns + (planned->rate ? 0 : threads * fluent_op_ns(planned));
}

double plan_trial_ns(const struct plan_case *planned)
{
    const struct thread_layout *layout = &planned->layout;
    if (planned->workload->flags & WORKLOAD_SELF_TIMED)
        return SELF_TIMED_NS;
    double fixed_ns = (double)planned->ops_per_thread * layout->threads * op_ns(planned);
    return PROCESS_NS + layout->threads * THREAD_NS +
           (layout->threads > layout->cpu_count ? OVERSUBSCRIBED_NS : 0) +
           (planned->ops_per_thread ? fixed_ns : timed_ns(planned));
}

double plan_rounds_ns(const struct plan *plan, unsigned rounds)
{
    double total = 0;
    for (size_t i = 0; i < plan->case_count; i++) {
        const struct plan_case *planned = &plan->cases[i];
        unsigned trials = 0;
        for (enum trial_kind kind = 0; kind < TRIAL_KINDS; kind++)
            trials += plan_trials(plan, planned, kind, rounds);
        total += planned->skip_reason ? 0 : trials * plan_trial_ns(planned);
    }
    return total;
}

double plan_expected_ns(const struct plan *plan)
{
    double total = plan_rounds_ns(plan, plan->rounds);
    return plan->budget_ns ? fmin(total, (double)plan->budget_ns) : total;
}

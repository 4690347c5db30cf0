#include "bench/plan/expand.h"

#include "bench/base/limits.h"
#include "bench/base/units.h"
#include "bench/machine/clock.h"
#include "bench/plan/parameters.h"

static const char *why_not_under(const struct ls_lock_ops *lock, const struct plan_case *planned)
{
    const char *reason = lock->unavailable ? lock->unavailable() : NULL;
    if (reason)
        return reason;
    if (planned->program && lock->flags & LS_UNSAFE)
        return "the lock is unsafe, and would let two of the program's threads in";
    if (lock->max_threads && (!planned->program || program_takes_threads(planned->program)) &&
        planned->layout.threads > lock->max_threads)
        return lock->max_threads == 2 ? "the lock takes at most 2 threads"
                                      : "the lock does not take that many threads";
    return NULL;
}

static const char *why_skipped(const struct plan_case *planned, const struct topology *topology)
{
    const struct ls_lock_ops *lock = planned->lock->ops;
    const char *reason = why_not_under(lock, planned);
    if (!reason && planned->lock->rwlock)
        reason = why_not_under(planned->lock->rwlock->ops, planned);
    if (reason)
        return reason;
    if (planned->design->flags & DESIGN_NEEDS_TRY && !lock->try_acquire)
        return "the design needs try-acquire, which the lock lacks";
    if (planned->design->flags & DESIGN_NEEDS_SHARED && !lock->acquire_shared)
        return "the design needs a shared mode, which the lock lacks";
    if (planned->rate && !(planned->workload->flags & WORKLOAD_INDEPENDENT))
        return "its operations wait for each other, so they take no --rate";
    struct setup setup = plan_case_setup(planned, topology);
    return planned->design->unsuitable ? planned->design->unsuitable(&setup) : NULL;
}

/* The number that `key` has in `numbers`, or else the next. */
static unsigned number_of(json_t *numbers, const struct text *key)
{
    const json_t *known = json_object_get(numbers, text_string(key));
    size_t number = known ? (size_t)json_integer_value(known) : json_object_size(numbers);
    if (!known)
        json_object_set_new_nocheck(numbers, text_string(key), json_integer((json_int_t)number));
    return (unsigned)number;
}

static void set_timing(struct plan_case *planned)
{
    if (planned->ops_per_thread || planned->workload->flags & WORKLOAD_SELF_TIMED)
        return;
    struct timing timing = plan_case_timing(planned);
    planned->warmup_ns = timing.warmup_ns;
    planned->duration_ns = timing.duration_ns;
}

static void add_case(struct expansion *expansion, struct plan_case planned)
{
    struct plan *plan = expansion->plan;
    if (planned.design->flags & DESIGN_ONE_CPU) {
        planned.layout.order.count = planned.layout.cpu_count = 1;
        if (!planned.layout.pinned)
            planned.layout.placement = PLACEMENT_LISTED;
        planned.layout.pinned = true;
    }
    set_timing(&planned);
    struct text identity = {0};
    plan_case_identity(&planned, &identity);
    unsigned number = number_of(expansion->cases, &identity);
    text_free(&identity);
    if (number < plan->case_count) {
        struct plan_case *earlier = &plan->cases[number];
        earlier->latency |= planned.latency;
        if (planned.duration_ns > earlier->duration_ns) {
            earlier->duration_ns = planned.duration_ns;
            earlier->fixed_duration = planned.fixed_duration;
        }
        return;
    }
    planned.skip_reason = why_skipped(&planned, expansion->topology);
    *APPEND(plan->cases, plan->case_count) = planned;
}

/* The lists that a design's cases are the product of. An empty one stands for a single 0. */
struct axes {
    const struct items *inside, *outside, *spread, *rate, *ops;
    const struct lock_choices *locks;
    const struct thread_layouts *layouts;
    struct sweeps sweeps;
};

static size_t length_of(const struct items *list)
{
    return list->count ? list->count : 1;
}

static double product_size(const struct axes *axes, const struct design_choice *design_choice)
{
    double size =
        (double)axes->layouts->count * (double)axes->locks->count *
        (double)(length_of(axes->inside) * length_of(axes->outside) * length_of(axes->ops)) *
        (double)(length_of(axes->spread) * length_of(axes->rate));
    for (unsigned i = 0; i < parameter_count(design_choice->workload); i++)
        if (design_choice->design->parameters & USES(i))
            size *= (double)axes->sweeps.of[i].count;
    return size;
}

/* Takes the next digit from a number whose digits each have their own base. */
static size_t take_digit(size_t *number, size_t base)
{
    size_t digit = *number % base;
    *number /= base;
    return digit;
}

static uint64_t take_item(size_t *number, const struct items *list)
{
    return list->count ? list->items[take_digit(number, list->count)].number : 0;
}

static struct plan_case nth_case(struct plan_case planned, const struct axes *axes, size_t n)
{
    planned.layout = axes->layouts->items[take_digit(&n, axes->layouts->count)];
    planned.lock = &axes->locks->items[take_digit(&n, axes->locks->count)];
    for (unsigned i = 0; i < parameter_count(planned.workload); i++) {
        const struct sweep *sweep = &axes->sweeps.of[i];
        planned.values[i] = planned.design->parameters & USES(i)
                                ? sweep->values[take_digit(&n, sweep->count)]
                                : planned.workload->parameters[i].initial;
    }
    planned.ops_per_thread = take_item(&n, axes->ops);
    planned.rate = take_item(&n, axes->rate);
    planned.spread = (enum spread)take_item(&n, axes->spread);
    planned.outside_ns = take_item(&n, axes->outside);
    planned.inside_ns = take_item(&n, axes->inside);
    /* No operation ends while one works, and that must not pass for a stall. */
    planned.timeout_ns += 2 * (planned.inside_ns + planned.outside_ns) *
                          (planned.spread == SPREAD_FIXED ? 1 : SPREAD_MOST_FACTOR);
    return planned;
}

/* The scheduler takes a CPU from a busy thread only when it ticks. */
static uint64_t slice_ns(const struct topology *topology)
{
    uint64_t tick_ns = topology->is_this_machine ? clock_tick_ns() : 0;
    return tick_ns > USUAL_SLICE_NS ? tick_ns : USUAL_SLICE_NS;
}

static bool attempt(struct expansion *expansion, double cases, struct error *error)
{
    expansion->attempted += cases;
    return expansion->attempted <= MAX_CASES ||
           FAIL(error, "the plan has more than the limit of %s cases; narrow it",
                label_count(MAX_CASES).text);
}

static bool expand_design(struct expansion *expansion, const struct layers *layers,
                          const struct design_choice *design_choice, const struct plan_group *group,
                          struct error *error)
{
    bool takes_lock = !(design_choice->design->flags & DESIGN_NO_LOCK);
    bool reads =
        design_choice->design->flags & DESIGN_NEEDS_SHARED && group->shared_locks.count > 0;
    struct axes axes = {
        .inside = &layers_with(layers, KEY_INSIDE)->of[KEY_INSIDE],
        .outside = &layers_with(layers, KEY_OUTSIDE)->of[KEY_OUTSIDE],
        .spread = &layers_with(layers, KEY_SPREAD)->of[KEY_SPREAD],
        .rate = &layers_with(layers, KEY_RATE)->of[KEY_RATE],
        .ops = &layers_either(layers, LAYER_FLAGS, KEY_OPS, KEY_DURATION)->of[KEY_OPS],
        .locks = !takes_lock ? &expansion->plan->no_lock
                 : reads     ? &group->shared_locks
                             : &group->locks,
        .layouts = &group->layouts,
    };
    struct plan_case planned = {
        .workload = design_choice->workload,
        .design = design_choice->design,
        .timeout_ns = layers_number(layers, KEY_TIMEOUT),
        .latency = takes_lock && layers_number(layers, KEY_LATENCY),
        .slice_ns = slice_ns(expansion->topology),
        .cluster = expansion->plan->cluster,
    };
    if (axes.ops->count == 0) {
        planned.fixed_duration = selection_has(layers_with(layers, KEY_DURATION), KEY_DURATION);
        planned.fixed_warmup = selection_has(layers_with(layers, KEY_WARMUP), KEY_WARMUP);
        planned.duration_ns = layers_number_or(layers, KEY_DURATION, 0);
        planned.warmup_ns = layers_number_or(layers, KEY_WARMUP, 0);
    }
    bool valid = sweeps_resolve(&axes.sweeps, design_choice->workload, layers, error);
    double size = product_size(&axes, design_choice);
    valid = valid && attempt(expansion, size, error);
    for (size_t n = 0; valid && !expansion->counting && n < (size_t)size; n++)
        add_case(expansion, nth_case(planned, &axes, n));
    sweeps_free(&axes.sweeps);
    return valid;
}

bool expand_group(struct expansion *expansion, const struct layers *layers,
                  const struct design_choices *design_choices, const struct plan_group *group,
                  struct error *error)
{
    for (size_t i = 0; i < design_choices->count; i++)
        if (!expand_design(expansion, layers, &design_choices->items[i], group, error))
            return false;
    return true;
}

const struct workload program_workload = {
    .name = PROGRAM_WORKLOAD,
    .flags = WORKLOAD_SEPARATE_DESIGNS | WORKLOAD_SELF_TIMED | WORKLOAD_UNPINNED,
    .baseline = NATIVE_LOCK,
};

/* A default race has such a lock unless it is known that some threads will have no CPU. */
static bool is_default_spinner(const struct plan_case *planned)
{
    const struct lock_choice *rwlock = planned->lock->rwlock;
    return planned->is_tentative && rwlock && ls_find(rwlock->ops->name) &&
           rwlock->ops->waiting == LS_SPINS;
}

bool expand_program(struct expansion *expansion, const struct layers *layers,
                    const struct plan_group *group, struct error *error)
{
    struct plan_case planned = {.workload = &program_workload,
                                .design = &group->design,
                                .program = &group->program,
                                .entry = group->entry,
                                .timeout_ns = layers_number_or(layers, KEY_TIMEOUT, 0),
                                .cluster = expansion->plan->cluster};
    size_t usual = group->locks.count, locks = usual + group->roomy_locks.count;
    if (!attempt(expansion, (double)locks * (double)group->layouts.count, error))
        return false;
    bool threads_are_known = program_takes_threads(&group->program);
    for (size_t n = 0; !expansion->counting && n < locks * group->layouts.count; n++) {
        size_t lock = n / group->layouts.count;
        planned.layout = group->layouts.items[n % group->layouts.count];
        planned.lock =
            lock < usual ? &group->locks.items[lock] : &group->roomy_locks.items[lock - usual];
        planned.is_tentative = group->has_default_locks && !plan_case_is_native(&planned);
        bool fits = planned.layout.threads <= planned.layout.cpu_count;
        if (lock < usual ? fits || !threads_are_known || !is_default_spinner(&planned)
                         : fits && threads_are_known)
            add_case(expansion, planned);
    }
    return true;
}

#include "bench/profile/sample/account.h"

#include "bench/preload/protocol.h"
#include "bench/profile/function_names.h"
#include "bench/profile/sample/naming.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Threads take turns at a spot if this many waits were seen, and if for this share of the time one
 * of them ran while others waited. */
#define LEAST_TURNS 10
#define TURN_SHARE 0.7

enum account { WORKING, IDLE, IO, LOCK, RECORDED_LOCK, UNEXPLAINED };

/* A spot with names, and what it has turned out to be. */
struct finding {
    const struct spot *spot;
    enum account account;
    const struct runtime_rule *rule;
    const char *what;
    double seconds;
    struct stack stack;
};

/* One row of the profile, with what decides whether a further finding belongs to it. */
struct group {
    struct sampled row;
    const char *what;
    enum account account;
    struct strings keys;
    double quiet_seconds, atomic_seconds, atomic_samples;
    bool has_variable;
};

struct ledger {
    struct naming naming;
    struct group *groups;
    size_t group_count;
    double recorded_quiet_seconds;
    struct thread_time time;
};

static bool takes_turns(const struct turns *turns)
{
    return turns->waits >= LEAST_TURNS && turns->seconds > TURN_SHARE * turns->span_seconds;
}

/* The library may have jumped on to the C library's function, and then is on no stack. */
static bool passes_through_library(const struct spot *spot, const struct stack *stack)
{
    const char *entry = NULL;
    for (size_t i = 0; i < stack->frame_count && frame_is_of_c_library(&stack->frames[i]); i++) {
        if (text_equal(stack->frames[i].module, PRELOAD_PROFILER_FILE))
            return true;
        entry = stack->frames[i].function;
    }
    return spot->has_library && entry && strstr(entry, "pthread_");
}

static void judge(struct finding *finding, bool is_recorded)
{
    static const char *const unknown[] = {[ACTIVITY_RUNNING] = "spin loop",
                                          [ACTIVITY_SHARED_ATOMIC] = "atomics on shared memory",
                                          [ACTIVITY_SPINNING] = "spin loop",
                                          [ACTIVITY_FUTEX_CALL] = "unknown futex",
                                          [ACTIVITY_FUTEX_WAIT] = "unknown futex",
                                          [ACTIVITY_MEMORY_CALL] = "sleep in a memory call"};
    const struct spot *spot = finding->spot;
    const struct runtime_rule *rule = finding->rule;
    enum activity activity = spot->activity;
    finding->account = UNEXPLAINED;
    if (activity == ACTIVITY_FILE_LOCK) {
        finding->account = LOCK;
        finding->what = "file lock";
    } else if (rule && rule->meaning == MEANS_LOCK) {
        finding->account = is_recorded && rule->flags & RULE_IS_RECORDED ? RECORDED_LOCK : LOCK;
        finding->what = rule->name;
    } else if (rule ? rule->meaning == MEANS_IDLE
                    : activity == ACTIVITY_PAUSE && !takes_turns(&spot->turns)) {
        finding->account = IDLE;
    } else if (!rule && activity != ACTIVITY_PAUSE) {
        finding->what = unknown[activity];
    } else if (activity_takes_cpu(activity)) {
        finding->what = "threads waking each other";
    } else {
        finding->account = takes_turns(&spot->turns) ? UNEXPLAINED : IDLE;
        finding->what = "threads taking turns";
    }
}

static struct finding finding_of(struct ledger *ledger, const struct spot *spot, double seconds)
{
    struct finding finding = {spot, WORKING, .seconds = seconds};
    if (spot->activity >= ACTIVITY_IDLE) {
        finding.account = spot->activity == ACTIVITY_IDLE ? IDLE : IO;
        return finding;
    }
    if (spot->activity == ACTIVITY_RUNNING &&
        !runtime_is_slow_path(naming_frames(&ledger->naming, spot->places[0])))
        return finding;
    struct layered_stack layered = naming_stack(&ledger->naming, spot);
    if (spot->activity != ACTIVITY_FILE_LOCK && spot->activity != ACTIVITY_MEMORY_CALL)
        finding.rule = runtime_rule_for(&layered, spot->waits_as_mutex);
    judge(&finding, passes_through_library(spot, &layered.stack));
    size_t own = runtime_frame_count(finding.rule, &layered);
    finding.stack = layered.stack;
    while (own + 1 < finding.stack.frame_count && finding.stack.frames[own].function &&
           function_is_wrapper(finding.stack.frames[own].function))
        own++;
    finding.stack.wrapper_count =
        own < finding.stack.frame_count ? own : finding.stack.frame_count - 1;
    free(layered.depths);
    return finding;
}

/* The nearest caller that has a name, or else the nearest. The caller frees it. */
static char *caller_of(const struct stack *stack)
{
    const struct frame *place = stack_place(stack),
                       *end = END_OF(stack->frames, stack->frame_count);
    for (const struct frame *frame = place;
         frame < end && frame->module && !frame_is_of_c_library(frame); frame++)
        if (frame->function)
            return memory_copy_string(frame->function);
    return place->module ? frame_describe(place) : NULL;
}

static bool word_is_lock(const struct finding *finding)
{
    return finding->spot->word.address &&
           (!finding->rule || finding->rule->flags & RULE_WORD_IS_LOCK);
}

/* Findings of one kind belong together if they share a variable, a word or a caller. */
static struct strings keys_of(const struct finding *finding, const char *variable,
                              const char *caller)
{
    struct strings keys = {0};
    const struct spot *spot = finding->spot;
    if (finding->rule && finding->rule->flags & RULE_IS_ONE_LOCK)
        strings_add(&keys, "all");
    if (variable)
        strings_printf(&keys, "variable %s", variable);
    else if (word_is_lock(finding))
        strings_printf(&keys, "word %d %llx", (int)spot->process,
                       (unsigned long long)spot->word.address);
    strings_printf(&keys, "caller %s", caller ? caller : "");
    return keys;
}

static struct group *group_for(struct ledger *ledger, const struct finding *finding,
                               const struct strings *keys, bool has_variable)
{
    for (size_t i = 0; i < ledger->group_count; i++) {
        struct group *group = &ledger->groups[i];
        /* Two variables stay apart even if one function takes both. */
        size_t usable = has_variable && group->has_variable ? 1 : keys->count;
        for (size_t j = 0; j < usable && text_equal(group->what, finding->what); j++)
            if (strings_contain(&group->keys, keys->items[j]))
                return group;
    }
    struct group *group = APPEND(ledger->groups, ledger->group_count);
    const struct runtime_rule *rule = finding->rule;
    group->what = finding->what;
    group->account = finding->account;
    group->row.runtime = rule || finding->account == LOCK
                             ? memory_copy_string(rule ? rule->runtime : "kernel")
                             : NULL;
    group->row.advice = rule && rule->advice ? memory_copy_string(rule->advice) : NULL;
    return group;
}

static void add_to_group(struct ledger *ledger, struct finding *finding)
{
    const struct spot *spot = finding->spot;
    char *variable = word_is_lock(finding) ? naming_variable(spot->word) : NULL;
    char *caller = caller_of(&finding->stack);
    struct strings keys = keys_of(finding, variable, caller);
    struct group *group = group_for(ledger, finding, &keys, variable != NULL);
    for (size_t i = 0; i < keys.count; i++)
        if (!strings_contain(&group->keys, keys.items[i]))
            strings_add(&group->keys, keys.items[i]);
    if (!group->row.name || (variable && !group->has_variable)) {
        char *name = text_format("%s%s%s%s%s%s", finding->what, variable ? " (" : "",
                                 variable ? variable : "", variable ? ")" : "",
                                 caller ? " in " : "", caller ? caller : "");
        free(group->row.name);
        group->row.name = text_printable(name);
        free(name);
    }
    group->has_variable |= variable != NULL;
    *(spot->activity == ACTIVITY_SHARED_ATOMIC ? &group->atomic_seconds
      : activity_takes_cpu(spot->activity)     ? &group->row.cpu_seconds
                                               : &group->row.wait_seconds) += finding->seconds;
    *(spot->activity == ACTIVITY_SHARED_ATOMIC ? &group->atomic_samples : &group->row.samples) +=
        spot->samples;
    group->quiet_seconds += spot->quiet_seconds;
    finding->stack.wait_seconds = finding->seconds;
    stacks_add(&group->row.waiters, finding->stack);
    strings_free(&keys);
    free(variable);
    free(caller);
}

static void post(struct ledger *ledger, struct finding finding)
{
    struct thread_time *time = &ledger->time;
    const struct spot *spot = finding.spot;
    bool takes_cpu = activity_takes_cpu(spot->activity);
    if (finding.account == UNEXPLAINED && !takes_cpu &&
        (finding.rule || spot->activity == ACTIVITY_PAUSE)) {
        /* Of threads that take turns, those beyond the next in line may well be idle. */
        time->idle += fmax(0, finding.seconds - spot->turns.seconds);
        finding.seconds = fmin(finding.seconds, spot->turns.seconds);
    }
    if (finding.account == LOCK || finding.account == UNEXPLAINED) {
        add_to_group(ledger, &finding);
        return;
    }
    *(finding.account == IDLE            ? &time->idle
      : finding.account == IO            ? &time->io
      : finding.account != RECORDED_LOCK ? &time->working
      : takes_cpu                        ? &time->lock_cpu
                                         : &time->lock_wait) += finding.seconds;
    if (finding.account == RECORDED_LOCK)
        ledger->recorded_quiet_seconds += spot->quiet_seconds;
    stack_free(&finding.stack);
}

/* A lock's atomic instructions cost time on one thread too. They count against the lock only if
 * threads were also seen to wait for it. */
static void close_group(struct ledger *ledger, struct group *group, struct profile *profile)
{
    struct sampled *row = &group->row;
    bool is_lock =
        group->account == LOCK && row->wait_seconds + row->cpu_seconds > group->atomic_seconds / 5;
    row->cpu_seconds += group->atomic_seconds;
    row->samples += group->atomic_samples;
    if (is_lock) {
        ledger->time.lock_wait += row->wait_seconds;
        ledger->time.lock_cpu += row->cpu_seconds;
    } else {
        ledger->time.unexplained += sampled_seconds(row);
    }
    if (group->account == LOCK && !is_lock) {
        char *name = text_format("atomics of the %s", row->name);
        free(row->name);
        row->name = name;
    }
    struct sampled_list *list = is_lock ? &profile->sampled : &profile->unexplained;
    *APPEND(list->items, list->count) = *row;
    strings_free(&group->keys);
}

static void add_unseen(struct profile *profile, const char *name, double wait, double cpu)
{
    if (wait + cpu <= 0)
        return;
    *APPEND(profile->unexplained.items, profile->unexplained.count) =
        (struct sampled){memory_copy_string(name), .wait_seconds = wait, .cpu_seconds = cpu};
    profile->time.unexplained += wait + cpu;
}

static int compare_costs(const void *a, const void *b)
{
    const struct spot *const *first = a, *const *second = b;
    return ((*first)->seconds < (*second)->seconds) - ((*first)->seconds > (*second)->seconds);
}

void account_for_time(const struct sampler *sampler, bool had_company, struct profile *profile)
{
    const struct spots *spots = &sampler->spots;
    struct ledger ledger = {0};
    double sampled_cpu = 0, slept = 0, quiet = 0;
    for (size_t i = 0; i < spots->count; i++)
        *(activity_takes_cpu(spots->items[i]->activity) ? &sampled_cpu : &slept) +=
            spots->items[i]->seconds;
    bool represents =
        sampler->stops >= REPRESENTATIVE_STOPS && sampled_cpu > 0 && !sampler->refusal.message[0];
    double scale = represents ? sampler->cpu_seconds / sampled_cpu : 1;
    if (spots->count) /* so that a row takes its name from its costliest spot */
        qsort(spots->items, spots->count, sizeof *spots->items, compare_costs);
    for (size_t i = 0; i < spots->count; i++) {
        const struct spot *spot = spots->items[i];
        post(&ledger, finding_of(&ledger, spot,
                                 spot->seconds * (activity_takes_cpu(spot->activity) ? scale : 1)));
    }
    for (size_t i = 0; i < ledger.group_count; i++) {
        quiet = fmax(quiet, ledger.groups[i].account == LOCK ? ledger.groups[i].quiet_seconds : 0);
        close_group(&ledger, &ledger.groups[i], profile);
    }
    profile->time = ledger.time;
    double unseen_cpu = fmax(0, profile->cpu_seconds - sampled_cpu * scale);
    add_unseen(profile, "threads that we may not look at", sampler->hidden_seconds, 0);
    add_unseen(profile,
               sampler->refusal.message[0] ? "threads that we may not stop"
                                           : "threads too brief to be sampled",
               0, had_company ? unseen_cpu : 0);
    /* The rest of the threads' time is their waiting for a CPU, and our own stops. */
    profile->time.working +=
        (had_company ? 0 : unseen_cpu) +
        fmax(0, sampler->thread_seconds - sampler->cpu_seconds - slept - sampler->hidden_seconds);
    profile->is_sampled = true;
    profile->queued_seconds = sampler->queued_seconds;
    profile->busy_seconds =
        fmin(profile->seconds, sampler->busy_seconds + fmax(quiet, ledger.recorded_quiet_seconds));
    profile_sort(profile);
    naming_free(&ledger.naming);
    free(ledger.groups);
}

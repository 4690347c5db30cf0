/* What a profile comes to, in sentences. */
#include "bench/profile/bottleneck.h"
#include "bench/render/labels.h"
#include "bench/render/profile/profile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A bound beyond this is no news to anyone. */
#define FARTHEST_BOUND 1000
/* A single wait of this length is worth a sentence, whatever the total. */
#define STALL_SECONDS 0.01

static struct label label_bound(double factor)
{
    return label_format(factor < 9.95 ? "%.1f×" : "%.0f×", factor);
}

static struct label label_busy_share(const struct profile *profile, double seconds)
{
    double share = seconds > 0 ? fmin(1, seconds / profile_wanted_seconds(profile)) : 0;
    return label_format(share > 0 && share < 0.01 ? "under 1%%" : "%.0f%%", share * 100);
}

static bool is_about_one(const struct profile_lock *lock)
{
    return !(lock->busiest_share <= 0.9);
}

static const char *pronoun_of(const struct profile_lock *lock)
{
    return is_about_one(lock) ? "It" : "The busiest";
}

static char *lock_phrase(const struct profile_lock *lock)
{
    return lock->is_variable ? memory_copy_string(lock->name)
           : lock->count > 1 ? text_format("%s %s locks first taken in %s",
                                           is_about_one(lock) ? "one of the" : "the",
                                           label_count(lock->count).text, lock->name)
                             : text_format("the lock first taken in %s", lock->name);
}

static void add_bound(const struct profile *profile, const struct bottleneck *bottleneck,
                      const char *phrase, struct strings *sentences)
{
    const struct profile_lock *lock = bottleneck->lock;
    if (!(bottleneck->bound_over_run < FARTHEST_BOUND))
        return;
    struct text text = {0};
    double held = lock_held_share(profile, lock);
    bool is_whole = !(profile_busy_seconds(profile) < profile->seconds);
    text_printf(&text, "%s is held%s for %.2g%% of the %s", phrase,
                lock->reads > 0 ? " by writers" : "", fmin(99, held * 100),
                is_whole ? "run" : "busy time");
    if (!isnan(lock->held_margin))
        text_printf(&text, " (%s of that)", label_margin(lock->held_margin).text);
    text_printf(&text, ", so no number of threads can make %s more than %s as fast",
                is_whole ? "this run" : "that part", label_bound(bottleneck->bound_over_run).text);
    if (bottleneck->bound_over_one_thread < FARTHEST_BOUND)
        text_printf(&text, ". Over one thread, the speed-up is bound to about %s",
                    label_bound(bottleneck->bound_over_one_thread).text);
    strings_printf(sentences, "%s.", text.data);
    text_free(&text);
}

static void add_all_clear(const struct profile *profile, const struct bottleneck *bottleneck,
                          struct strings *sentences)
{
    const struct thread_time *time = &profile->time;
    double locks = 0;
    for (size_t i = 0; i < profile->lock_count; i++)
        locks += lock_cost_seconds(&profile->locks[i]);
    for (size_t i = 0; i < profile->sampled.count; i++)
        locks += sampled_seconds(&profile->sampled.items[i]);
    strings_printf(
        sentences,
        "No lock matters here: locks took %s of the threads' busy time, and %s is unexplained.",
        label_busy_share(profile, fmax(locks, time->lock_wait + time->lock_cpu)).text,
        label_busy_share(profile, time->unexplained).text);
    if (profile->cpus < 2 && profile->threads > 1)
        strings_add(
            sentences,
            "On one CPU threads seldom meet at a lock, so this says little about more CPUs.");
    if (!bottleneck->lock)
        return;
    char *phrase = lock_phrase(bottleneck->lock);
    char *lead = text_format("On more threads, the first to matter would be %s. %s", phrase,
                             pronoun_of(bottleneck->lock));
    add_bound(profile, bottleneck, lead, sentences);
    free(lead);
    free(phrase);
}

static void add_unexplained(const struct profile *profile, struct strings *sentences)
{
    const struct sampled *first = profile->unexplained.count ? profile->unexplained.items : NULL;
    struct text text = {0};
    text_printf(&text,
                "%s of the threads' busy time (%s) is unexplained, and a lock may be behind it.",
                label_busy_share(profile, profile->time.unexplained).text,
                label_duration(profile->time.unexplained * 1e9).text);
    if (first)
        text_printf(&text, " The largest part is: %s (%s).", first->name,
                    label_duration(sampled_seconds(first) * 1e9).text);
    strings_add(sentences, text.data);
    text_free(&text);
}

static void add_doubts(const struct profile *profile, const struct bottleneck *bottleneck,
                       struct strings *sentences)
{
    strings_add(sentences, "We cannot tell whether a lock matters here.");
    for (size_t i = 0; i < profile->doubts.count; i++)
        strings_add(sentences, profile->doubts.items[i]);
    if (!profile->is_sampled)
        strings_printf(sentences, "%s, and this profile does not say where the threads' time went.",
                       profile->is_blind ? "No lock could be seen"
                                         : "No pthread lock was waited for long");
    if (bottleneck->is_unexplained)
        add_unexplained(profile, sentences);
    if (bottleneck->lacked_cpus)
        strings_printf(sentences,
                       "Threads waited for %s, but it was nearly always free, so they probably "
                       "waited for a CPU. Profile it with more free CPUs.",
                       profile->locks->name);
    if (bottleneck->is_untried)
        strings_add(sentences,
                    "Its threads share a busy lock or word, but seldom ran side by side, because "
                    "they waited for a CPU. Profile it with more free CPUs.");
    if (bottleneck->is_scattered)
        strings_printf(
            sentences,
            "Locks took %s of the threads' busy time, but no single one was shown to matter. "
            "A longer run gives more samples, and --details lists all locks.",
            label_busy_share(profile, profile->time.lock_wait + profile->time.lock_cpu).text);
}

static void add_sampled(const struct profile *profile, const struct sampled *lock,
                        struct strings *sentences)
{
    strings_printf(sentences,
                   "What matters is the %s. By %s samples it took about %s of the threads' busy "
                   "time: %s of waiting and %s of CPU time.",
                   lock->name, label_count(lock->samples).text,
                   label_busy_share(profile, sampled_seconds(lock)).text,
                   label_duration(lock->wait_seconds * 1e9).text,
                   label_duration(lock->cpu_seconds * 1e9).text);
    if (lock->advice)
        strings_add(sentences, lock->advice);
}

static void add_longest_wait(const struct profile *profile, struct strings *sentences)
{
    const struct profile_lock *worst = NULL;
    for (size_t i = 0; i < profile->lock_count; i++)
        if (profile->locks[i].longest_wait_seconds >
            (worst ? worst->longest_wait_seconds : STALL_SECONDS))
            worst = &profile->locks[i];
    if (!worst)
        return;
    char *phrase = lock_phrase(worst);
    strings_printf(sentences, "The longest single wait was %s, for %s%s%s.",
                   label_duration(worst->longest_wait_seconds * 1e9).text, phrase,
                   worst->longest_waiter ? ", at " : "",
                   worst->longest_waiter ? worst->longest_waiter : "");
    free(phrase);
}

struct strings profile_verdict(const struct profile_view *view)
{
    const struct profile *profile = view->profile;
    struct bottleneck bottleneck = bottleneck_of(profile);
    struct strings sentences = {0};
    bool matters = bottleneck.answer == A_LOCK_MATTERS;
    if (bottleneck.answer == CANNOT_TELL) {
        add_doubts(profile, &bottleneck, &sentences);
    } else if (!matters) {
        add_all_clear(profile, &bottleneck, &sentences);
    } else if (bottleneck.sampled) {
        add_sampled(profile, bottleneck.sampled, &sentences);
    } else if (lock_costs_by_reading(bottleneck.lock)) {
        char *phrase = lock_phrase(bottleneck.lock);
        strings_printf(&sentences,
                       "What matters is %s: its readers lost about %s of CPU time, because each "
                       "must take the lock's cache line from the last.",
                       phrase, label_duration(bottleneck.lock->read_cost_seconds * 1e9).text);
        free(phrase);
    } else {
        char *phrase = lock_phrase(bottleneck.lock);
        strings_printf(
            &sentences, "What matters is %s: on average, %s threads were waiting.", phrase,
            label_si(bottleneck.lock->wait_seconds / profile_busy_seconds(profile)).text);
        free(phrase);
        add_bound(profile, &bottleneck, pronoun_of(bottleneck.lock), &sentences);
    }
    for (size_t i = 0; matters && i < profile->doubts.count; i++)
        strings_add(&sentences, profile->doubts.items[i]);
    if (matters && bottleneck.is_unexplained)
        add_unexplained(profile, &sentences);
    if (matters && bottleneck.cpus_were_full)
        strings_add(&sentences, "Its threads outnumbered the CPUs and kept them busy, so less "
                                "waiting may not make this run faster.");
    for (size_t i = 0; i < profile->lock_count; i++)
        if (profile->locks[i].failed_tries > fmax(100, profile->locks[i].acquisitions / 10) &&
            !(matters && bottleneck.lock == &profile->locks[i]))
            strings_printf(&sentences,
                           "Trylock failed %s times on lock %zu. If its threads kept busy between "
                           "tries, that time is not counted as waiting.",
                           label_count(profile->locks[i].failed_tries).text, i + 1);
    add_longest_wait(profile, &sentences);
    return sentences;
}

static void add_race(const struct profile *profile, const struct profile_lock *lock,
                     const char *command, struct strings *steps)
{
    bool is_rwlock = strcmp(lock->kind, RWLOCK_KIND) == 0;
    strings_printf(steps, "lockscale run%s%s -- %s", is_rwlock ? " --rwlock all" : "",
                   profile->is_server ? " --client 'LOAD'" : "", command);
    strings_printf(steps, "Or race other %s in the program itself%s:",
                   is_rwlock ? "reader-writer locks" : "locks",
                   profile->is_server ? ". It seems to be a server, so replace LOAD with a command "
                                        "that gives it a fixed amount of work and then ends"
                                      : "");
}

struct strings profile_next_steps(const struct profile_view *view)
{
    const struct profile *profile = view->profile;
    struct bottleneck bottleneck = bottleneck_of(profile);
    struct strings steps = {0};
    bool matters = bottleneck.answer == A_LOCK_MATTERS;
    if (!bottleneck.lock || !(matters || view->suite_path) || profile->is_blind)
        return steps;
    const char *command = profile->command ? profile->command : "PROGRAM";
    struct text model = {0};
    if (view->suite_path) {
        text_append(&model, "lockscale run ");
        text_append_shell_word(&model, view->suite_path);
    } else if (view->path) {
        text_append(&model, "lockscale profile ");
        text_append_shell_word(&model, view->path);
        text_append(&model, " --suite model.json && lockscale run model.json");
    } else {
        text_printf(&model,
                    "lockscale profile --suite model.json -- %s && lockscale run model.json",
                    command);
    }
    strings_add(&steps, model.data);
    strings_add(&steps, "Next, try every lock and thread count on a model of it:");
    text_free(&model);
    if (bottleneck.is_replaceable && matters)
        add_race(profile, bottleneck.lock, command, &steps);
    return steps;
}

/* What a profile comes to, in sentences. */
#include "bench/profile/bottleneck.h"
#include "bench/render/labels.h"
#include "bench/render/profile/profile.h"

#include <math.h>
#include <stdlib.h>

/* A bound beyond this is no news to anyone. */
#define FARTHEST_BOUND 1000
/* A single wait of this length is worth a sentence, whatever the total. */
#define STALL_SECONDS 0.01

static struct label label_bound(double factor)
{
    return label_format(factor < 9.95 ? "%.1f×" : "%.0f×", factor);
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
    text_printf(&text, "%s is held%s for %.2g%% of the run", phrase,
                lock->reads > 0 ? " by writers" : "", fmin(99, held * 100));
    if (!isnan(lock->held_margin))
        text_printf(&text, " (%s of that)", label_margin(lock->held_margin).text);
    text_printf(&text, ", so no number of threads can make this run more than %s as fast",
                label_bound(bottleneck->bound_over_run).text);
    if (bottleneck->bound_over_one_thread < FARTHEST_BOUND)
        text_printf(&text, ". Over one thread, the speed-up is bound to about %s",
                    label_bound(bottleneck->bound_over_one_thread).text);
    strings_printf(sentences, "%s.", text.data);
    text_free(&text);
}

static void add_all_clear(const struct profile *profile, const struct bottleneck *bottleneck,
                          struct strings *sentences)
{
    if (profile->lock_count == 0) {
        strings_add(sentences, "No lock matters here: the program took no pthread mutex, "
                               "reader-writer lock or spinlock. Locks of its own making, and those "
                               "inside glibc, cannot be seen.");
        return;
    }
    double waited = profile->locks[0].wait_seconds;
    if (waited > 0)
        strings_printf(sentences,
                       "No lock matters here: none was waited for longer than %s in all.",
                       label_duration(waited * 1e9).text);
    else
        strings_add(sentences, "No lock matters here: no thread ever waited for one.");
    if (!bottleneck->lock)
        return;
    char *phrase = lock_phrase(bottleneck->lock);
    char *lead = text_format("On more threads, the first to matter would be %s. %s", phrase,
                             pronoun_of(bottleneck->lock));
    add_bound(profile, bottleneck, lead, sentences);
    free(lead);
    free(phrase);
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
    if (profile->is_blind) {
        strings_add(&sentences, "There is no verdict: the program's locks could not be seen.");
        return sentences;
    }
    if (!bottleneck.matters) {
        add_all_clear(profile, &bottleneck, &sentences);
    } else if (lock_costs_by_reading(bottleneck.lock)) {
        char *phrase = lock_phrase(bottleneck.lock);
        strings_printf(&sentences,
                       "What matters is %s: its readers lost about %s of CPU time, because each "
                       "must take the lock's cache line from the last.",
                       phrase, label_duration(bottleneck.lock->read_cost_seconds * 1e9).text);
        free(phrase);
    } else {
        char *phrase = lock_phrase(bottleneck.lock);
        strings_printf(&sentences, "What matters is %s: on average, %s threads were waiting.",
                       phrase, label_si(bottleneck.lock->wait_seconds / profile->seconds).text);
        free(phrase);
        add_bound(profile, &bottleneck, pronoun_of(bottleneck.lock), &sentences);
    }
    if (bottleneck.matters && bottleneck.cpus_were_full)
        strings_add(&sentences, "Its threads outnumbered the CPUs and kept them busy, so less "
                                "waiting may not make this run faster.");
    for (size_t i = 0; i < profile->lock_count; i++)
        if (profile->locks[i].failed_tries > fmax(100, profile->locks[i].acquisitions / 10) &&
            !(bottleneck.matters && i == 0))
            strings_printf(&sentences,
                           "Trylock failed %s times on lock %zu. If its threads kept busy between "
                           "tries, that time is not counted as waiting.",
                           label_count(profile->locks[i].failed_tries).text, i + 1);
    add_longest_wait(profile, &sentences);
    return sentences;
}

struct strings profile_next_steps(const struct profile_view *view)
{
    const struct profile *profile = view->profile;
    struct bottleneck bottleneck = bottleneck_of(profile);
    struct strings steps = {0};
    if (!bottleneck.lock || !(bottleneck.matters || view->suite_path) || profile->is_blind)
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
    if (bottleneck.is_replaceable && bottleneck.matters) {
        strings_printf(&steps, "lockscale run -- %s", command);
        strings_add(&steps, "Or race other locks in the program itself:");
    }
    return steps;
}

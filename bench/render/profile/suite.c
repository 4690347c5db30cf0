/* A profile's hottest lock as a suite, with comments that tell measurement from assumption. */
#include "bench/base/json.h"
#include "bench/profile/bottleneck.h"
#include "bench/profile/model.h"
#include "bench/render/labels.h"
#include "bench/render/profile/profile.h"

#include <stdlib.h>

/* A comment line, and then a line of the suite. */
#define ANNOTATED(out, comment, line, ...)                                                         \
    text_printf(out, "  // " comment "\n  " line "\n", __VA_ARGS__)

static void append_heading(const struct profile *profile, const struct profile_lock *lock,
                           struct text *out)
{
    char *description = text_format("A model of the %s %s%s, from a profile of: %s", lock->kind,
                                    lock->is_variable ? "" : "first taken in ", lock->name,
                                    profile->command ? profile->command : "a program");
    json_t *quoted = json_from_text(description);
    text_append(out, "{\n  \"format\": \"lockscale-suite\", \"version\": 1,\n  \"description\": ");
    json_append_line(out, quoted);
    text_printf(
        out,
        ",\n  // Measured with %s threads on %s CPUs, over %s acquisitions. The time that the lock "
        "is held\n  // includes cache misses, so it may be longer on a larger machine.\n"
        "  \"workload\": \"records\",\n",
        label_count(lock->threads).text, label_si(profile->cpus).text,
        label_count(lock->acquisitions).text);
    json_decref(quoted);
    free(description);
}

static void append_times(const struct profile_lock *lock, const struct model *model,
                         struct text *out)
{
    ANNOTATED(out, "Measured: %s (median %s, p99 %s; %s samples).", "\"inside\": \"%.0fns\",",
              model->yielding_share > 0.5
                  ? "the holder yields the CPU, so the hold has no work of its own"
              : model->sleeping_share > 0
                  ? "the mean time that the lock is held, when the holder does not sleep"
                  : "the mean time that the lock is held, with the longest 1% capped",
              label_duration(lock->hold.p50).text, label_duration(lock->hold.p99).text,
              label_count(lock->hold.samples).text, model->inside_ns);
    ANNOTATED(out,
              "Measured: the mean time from a release to the next request, with the longest 1%% "
              "capped\n  // (median %s, p99 %s; %s samples).\n"
              "  // Assumed: the thread works all that time, and takes no other lock that matters.",
              "\"outside\": \"%.0fns\",", label_duration(lock->gap.p50).text,
              label_duration(lock->gap.p99).text, label_count(lock->gap.samples).text,
              model->outside_ns);
    ANNOTATED(out,
              "Measured: these two times vary by %.2f of their mean.\n  // Assumed: they follow "
              "the distribution that comes nearest to that.",
              "\"spread\": \"%s\",", model->variation, spread_names[model->spread]);
}

static void append_parameters(const struct profile_lock *lock, const struct model *model,
                              struct text *out)
{
    text_append(out, "  \"set\": {\n");
    ANNOTATED(out,
              "  Measured: %s lock%s, and the busiest has %s of the acquisitions.\n  //   Assumed: "
              "the use of the others falls off by Zipf's law.",
              "  \"locks\": %.0f, \"skew\": %g,", label_count(lock->count).text,
              PLURAL(lock->count), label_percent(lock->busiest_share).text, model->locks,
              model->skew);
    if (model->read_share > 0)
        ANNOTATED(out,
                  "  Measured: the share of reads, and the mean time that a read holds the lock.",
                  "  \"reads\": \"%.4f%%\", \"read_hold\": \"%.0fns\",", 100 * model->read_share,
                  model->read_hold_ns);
    if (model->yielding_share > 0)
        ANNOTATED(out, "  Measured: how often the holder calls sched_yield.",
                  "  \"yields\": \"%.4f%%\",", 100 * model->yielding_share);
    if (model->sleeping_share > 0)
        ANNOTATED(out,
                  "  Measured: how often the holder sleeps, and the mean length of those holds.",
                  "  \"sleeps\": \"%.4f%%\", \"sleep_for\": \"%.0fns\",",
                  100 * model->sleeping_share, model->sleep_ns);
    text_append(
        out, "  //   Assumed: the holder writes two cache lines. A profile cannot measure this.\n"
             "    \"lines\": 2\n  },\n");
}

static void append_rwlock_cases(struct text *out)
{
    text_append(
        out,
        "  \"rounds\": 7, \"budget\": \"2m\",\n  \"cases\": [\n"
        "    // The program uses pthread-rwlock. This compares it with the other reader-writer "
        "locks.\n"
        "    {\"design\": \"rw\", \"threads\": \"auto,2x\"},\n"
        "    // In these designs readers take no lock. To use one, you must change the program.\n"
        "    {\"design\": [\"seqlock\", \"rcu\"], \"lock\": \"pthread-rwlock\", "
        "\"threads\": \"fit\"}\n  ]\n}\n");
}

static void append_cases(const struct model *model, struct text *out)
{
    text_append(
        out,
        "  \"rounds\": 7, \"budget\": \"2m\",\n  \"cases\": [\n"
        "    // This tries every lock, at the thread counts at which each thread has its own CPU.\n"
        "    {\"design\": \"exclusive\", \"lock\": \"all\", \"threads\": \"fit\"},\n"
        "    // This goes on to more threads than CPUs. Spinning is very slow there, so it tries\n "
        "   // only a few locks whose waiters sleep.\n"
        "    {\"design\": \"exclusive\", \"threads\": \"auto,2x\", \"optional_lock\": "
        "\"nsync\",\n"
        "     \"lock\": [\"pthread-mutex\", \"pthread-adaptive\", \"tuned\", "
        "\"two-phase\", \"futex-tristate\"]}");
    if (model->read_share > 0)
        text_append(out, ",\n    // In these designs readers share the lock, or take none.\n"
                         "    {\"design\": \"rw\", \"threads\": \"auto\"},\n"
                         "    {\"design\": [\"seqlock\", \"rcu\"], \"lock\": \"pthread-mutex\", "
                         "\"threads\": \"fit\"}");
    text_append(out, "\n  ]\n}\n");
}

bool profile_render_suite(const struct profile *profile, struct text *out, struct error *error)
{
    const struct profile_lock *lock = bottleneck_of(profile).lock;
    if (!lock && profile->lock_count == 0)
        return FAIL(error, "the profile has no lock to model");
    lock = lock ? lock : &profile->locks[0];
    struct model model;
    if (!model_of(lock, &model, error))
        return false;
    append_heading(profile, lock, out);
    append_times(lock, &model, out);
    append_parameters(lock, &model, out);
    if (text_equal(lock->kind, RWLOCK_KIND))
        append_rwlock_cases(out);
    else
        append_cases(&model, out);
    return true;
}

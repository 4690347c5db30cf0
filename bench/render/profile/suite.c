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
    text_printf(out,
                ",\n  // Measured with %s threads on %s CPUs, over %s acquisitions. Holds include "
                "their cache\n  // misses, so they may be longer on a larger machine.\n"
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
              model->yielding_share > 0.5 ? "holds are yields, so none has work of its own"
              : model->sleeping_share > 0 ? "the mean of the holds that do not sleep"
                                          : "the mean hold, cut at p99",
              label_duration(lock->hold.p50).text, label_duration(lock->hold.p99).text,
              label_count(lock->hold.samples).text, model->inside_ns);
    ANNOTATED(out,
              "Measured: the mean gap, cut at p99 (median %s, p99 %s; %s samples).\n"
              "  // Assumed: it is all work, and takes no other lock that matters.",
              "\"outside\": \"%.0fns\",", label_duration(lock->gap.p50).text,
              label_duration(lock->gap.p99).text, label_count(lock->gap.samples).text,
              model->outside_ns);
    ANNOTATED(out, "Measured: both vary by %.2f of their mean. Assumed: the nearest distribution.",
              "\"spread\": \"%s\",", model->variation, spread_names[model->spread]);
}

static void append_parameters(const struct profile_lock *lock, const struct model *model,
                              struct text *out)
{
    text_append(out, "  \"set\": {\n");
    ANNOTATED(
        out,
        "  Measured: %s lock%s, and the busiest has %s of the acquisitions. Assumed: Zipf's law.",
        "  \"locks\": %.0f, \"skew\": %g,", label_count(lock->count).text, PLURAL(lock->count),
        label_percent(lock->busiest_share).text, model->locks, model->skew);
    if (model->read_share > 0)
        ANNOTATED(out, "  Measured: the share of reads, and their mean hold.",
                  "  \"reads\": \"%.4f%%\", \"read_hold\": \"%.0fns\",", 100 * model->read_share,
                  model->read_hold_ns);
    if (model->yielding_share > 0)
        ANNOTATED(out, "  Measured: the share of holds that call sched_yield.",
                  "  \"yields\": \"%.4f%%\",", 100 * model->yielding_share);
    if (model->sleeping_share > 0)
        ANNOTATED(out, "  Measured: the share of holds that are long and sleep, and their mean.",
                  "  \"sleeps\": \"%.4f%%\", \"sleep_for\": \"%.0fns\",",
                  100 * model->sleeping_share, model->sleep_ns);
    text_append(out, "  //   Assumed: a hold writes two cache lines. The profile cannot see that.\n"
                     "    \"lines\": 2\n  },\n");
}

static void append_rwlock_cases(struct text *out)
{
    text_append(out, "  \"rounds\": 7, \"budget\": \"2m\",\n  \"cases\": [\n"
                     "    // The program has pthread-rwlock. These are it and its rivals.\n"
                     "    {\"design\": \"rw\", \"threads\": \"auto,2x\"},\n"
                     "    // Readers that do without the lock. These need changes to the program.\n"
                     "    {\"design\": [\"seqlock\", \"rcu\"], \"lock\": \"pthread-rwlock\", "
                     "\"threads\": \"fit\"}\n  ]\n}\n");
}

static void append_cases(const struct model *model, struct text *out)
{
    text_append(out, "  \"rounds\": 7, \"budget\": \"2m\",\n  \"cases\": [\n"
                     "    // Every lock while each thread has a CPU.\n"
                     "    {\"design\": \"exclusive\", \"lock\": \"all\", \"threads\": \"fit\"},\n"
                     "    // With more threads than CPUs, only locks whose waiters sleep are worth "
                     "the time.\n"
                     "    {\"design\": \"exclusive\", \"threads\": \"auto,2x\", \"optional_lock\": "
                     "\"nsync\",\n"
                     "     \"lock\": [\"pthread-mutex\", \"pthread-adaptive\", \"tuned\", "
                     "\"two-phase\", \"futex-tristate\"]}");
    if (model->read_share > 0)
        text_append(out, ",\n    // Readers share the lock, or do without one.\n"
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

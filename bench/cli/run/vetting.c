#include "bench/cli/run/steps.h"

#include "bench/check/check.h"
#include "bench/cli/output.h"
#include "bench/machine/cgroup.h"
#include "bench/machine/sysfile.h"
#include "bench/plugin/plugin.h"
#include "bench/store/record.h"

#include <math.h>
#include <string.h>

static bool vet(const struct lock_choice *lock, struct outcome *outcome, struct error *error)
{
    struct check_effort effort = check_default_effort;
    effort.max_cpus = (uint32_t)fmin(ceil(cgroup_read(THIS_MACHINE).quota), UINT16_MAX);
    struct check_subject subject = plugin_subject(lock);
    struct check_report *report = NEW(struct check_report, 1);
    check_lock(&subject, &effort, report);
    const struct check_finding *finding = &report->findings[report->decisive];
    outcome->status = finding->status == CHECK_VIOLATION ? STATUS_VIOLATION
                      : finding->status == CHECK_STALLED ? STATUS_STALLED
                      : finding->status == CHECK_CRASHED ? STATUS_CRASHED
                                                         : STATUS_OK;
    error_set(&outcome->reason, "it fails `lockscale check`, so it gets no figure: %s: %s",
              check_property_name(report->decisive), finding->detail);
    bool judged = finding->status != CHECK_UNABLE ||
                  FAIL(error, "checking %s: %s", lock->name, finding->detail);
    free(report);
    return judged;
}

/* The case's lock of one kind, if that is a plug-in's and awaits its check. A case that already has
 * a trial needs no check, because its plug-in passed in an earlier sitting. */
static const struct lock_choice *unchecked(const struct campaign *campaign, size_t number,
                                           bool is_rwlock)
{
    const struct plan_case *planned = &campaign->plan->cases[number];
    const struct result_case *result = &campaign->results->cases[number];
    const struct lock_choice *lock = is_rwlock ? planned->lock->rwlock : planned->lock;
    bool awaits = planned->program && lock && plugin_object_of(lock->ops) &&
                  result->status == STATUS_OK && result->trial_count == 0;
    return awaits ? lock : NULL;
}

static bool is_same(const struct lock_choice *one, const struct lock_choice *other)
{
    return one && one->ops == other->ops &&
           memcmp(one->settings, other->settings, sizeof one->settings) == 0;
}

static bool end_cases(struct campaign *campaign, const struct lock_choice *lock,
                      const struct outcome *outcome, struct error *error)
{
    for (size_t i = 0; i < campaign->plan->case_count; i++) {
        if (!is_same(unchecked(campaign, i, false), lock) &&
            !is_same(unchecked(campaign, i, true), lock))
            continue;
        record_end(&campaign->results->cases[i], outcome->status, outcome->reason.message);
        if (!journal_append(campaign->journal, i, outcome, campaign->journal->spent_ns, error))
            return false;
    }
    return true;
}

static bool check_once(struct campaign *campaign, const struct lock_choice *lock, bool quiet,
                       struct lock_choices *checked, struct error *error)
{
    for (size_t i = 0; i < checked->count; i++)
        if (is_same(&checked->items[i], lock))
            return true;
    struct lock_choice *alone = APPEND(checked->items, checked->count);
    *alone = *lock;
    char *joint = strstr(alone->name, "+" RWLOCK_PREFIX);
    if (joint)
        *joint = '\0';
    if (!quiet)
        output_note("Checking %s.", alone->name);
    struct outcome outcome = {0};
    bool going = vet(alone, &outcome, error) &&
                 (outcome.status == STATUS_OK || end_cases(campaign, alone, &outcome, error));
    if (going && outcome.status != STATUS_OK && !quiet)
        output_warning("%s: %s", alone->name, outcome.reason.message);
    return going;
}

bool vetting_check_plugins(struct campaign *campaign, bool quiet, struct error *error)
{
    struct lock_choices checked = {0};
    bool going = true;
    for (size_t i = 0; going && i < 2 * campaign->plan->case_count; i++) {
        const struct lock_choice *lock = unchecked(campaign, i / 2, i % 2);
        going = !lock || check_once(campaign, lock, quiet, &checked, error);
    }
    free(checked.items);
    return going;
}

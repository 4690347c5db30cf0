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

/* A case that already has a trial needs no check, because its plug-in passed in an earlier
 * sitting. */
static bool awaits_check(const struct campaign *campaign, size_t number)
{
    const struct plan_case *planned = &campaign->plan->cases[number];
    const struct result_case *result = &campaign->results->cases[number];
    return planned->program && plugin_object_of(planned->lock->ops) &&
           result->status == STATUS_OK && result->trial_count == 0;
}

static bool end_cases(struct campaign *campaign, const char *lock, const struct outcome *outcome,
                      struct error *error)
{
    for (size_t i = 0; i < campaign->plan->case_count; i++) {
        if (!awaits_check(campaign, i) || strcmp(campaign->plan->cases[i].lock->name, lock) != 0)
            continue;
        record_end(&campaign->results->cases[i], outcome->status, outcome->reason.message);
        if (!journal_append(campaign->journal, i, outcome, campaign->journal->spent_ns, error))
            return false;
    }
    return true;
}

bool vetting_check_plugins(struct campaign *campaign, bool quiet, struct error *error)
{
    struct strings checked = {0};
    bool going = true;
    for (size_t i = 0; going && i < campaign->plan->case_count; i++) {
        const struct lock_choice *lock = campaign->plan->cases[i].lock;
        if (!awaits_check(campaign, i) || strings_contain(&checked, lock->name))
            continue;
        strings_add(&checked, lock->name);
        if (!quiet)
            output_note("Checking %s.", lock->name);
        struct outcome outcome = {0};
        going = vet(lock, &outcome, error) &&
                (outcome.status == STATUS_OK || end_cases(campaign, lock->name, &outcome, error));
        if (going && outcome.status != STATUS_OK && !quiet)
            output_warning("%s: %s", lock->name, outcome.reason.message);
    }
    strings_free(&checked);
    return going;
}

#include "bench/cli/run/steps.h"

#include "bench/analysis/facets.h"
#include "bench/analysis/stats/metrics.h"
#include "bench/analysis/stats/steadiness.h"
#include "bench/analysis/stats/stopping.h"
#include "bench/analysis/traits.h"
#include "bench/cli/run/provenance.h"

#include <math.h>
#include <string.h>

#define NAMED_AT_MOST 10
#define FEW_ACQUISITIONS 100

typedef bool case_test(const struct result_case *result, const struct plan *plan);

static bool is_unmeasured(const struct result_case *result, const struct plan *plan)
{
    (void)plan;
    return result->trial_count == 0;
}

static bool is_imprecise(const struct result_case *result, const struct plan *plan)
{
    return plan->precision > 0 && !stopping_is_precise(result, plan->precision);
}

static bool is_short_of_rounds(const struct result_case *result, const struct plan *plan)
{
    return plan->precision == 0 && result->trial_count < plan->rounds;
}

static bool is_coarse(const struct result_case *result, const struct plan *plan)
{
    (void)plan;
    size_t few = 0;
    for (size_t i = 0; i < result->trial_count; i++)
        few += result->trials[i].ops < FEW_OPERATIONS;
    return 2 * few > result->trial_count && !case_has_fixed_work(result) &&
           !case_workload_is(result, WORKLOAD_SELF_TIMED);
}

static bool is_unsettled(const struct result_case *result, const struct plan *plan)
{
    (void)plan;
    return case_is_unsettled(result) && !case_is_overloaded(result);
}

static bool is_overloaded(const struct result_case *result, const struct plan *plan)
{
    (void)plan;
    return case_is_overloaded(result);
}

static bool had_wrong_work(const struct result_case *result, const struct plan *plan)
{
    (void)plan;
    size_t off = 0;
    for (size_t i = 0; i < result->trial_count; i++)
        off += trial_work_was_off(&result->trials[i]);
    return 4 * off > result->trial_count;
}

static double most_of(const struct result_case *result, const char *metric)
{
    double most = NAN;
    for (size_t i = 0; i < result->trial_count; i++)
        most = fmax(most, values_number(&result->trials[i].metrics, metric));
    return most;
}

static bool hardly_locked(const struct result_case *result, const struct plan *plan)
{
    (void)plan;
    return most_of(result, METRIC_REPLACED) < FEW_ACQUISITIONS;
}

/* A lock that nobody waits for hardly matters, however often it is taken. */
static bool mostly_waited_elsewhere(const struct result_case *result, const struct plan *plan)
{
    (void)plan;
    return metric_of_design(METRIC_CONTENDED, result) >= FEW_CONTENDED &&
           metric_of_design(METRIC_CONTENDED_SHARE, result) < 0.5;
}

static bool is_unsafe(const struct result_case *result, const struct plan *plan)
{
    (void)plan;
    return result->unsafe;
}

struct concern {
    const char *check;
    case_test *applies;
    const char *message, *advice;
};

static const struct concern concerns[] = {
    {"unmeasured", is_unmeasured, "the budget ended before any trial of",
     "go on with --resume and a larger --budget"},
    {"rounds", is_short_of_rounds, "the budget ended before the last round of",
     "raise --budget for narrower intervals"},
    {"precision", is_imprecise, "the precision was not reached by",
     "raise --budget or --duration, or quieten the machine"},
    {"few-operations", is_coarse, "most trials finished fewer than 50 operations in",
     "raise --duration"},
    {"unsettled", is_unsettled, "a longer run may not confirm the figure of",
     "leave out --warmup and --duration, or make them longer"},
    {"not-sustained", is_overloaded, "the rate was not sustained by",
     "their response times only grow with --duration"},
    {"work", had_wrong_work,
     "the work of --inside and --outside was off by over 10% in many trials of",
     "the CPUs' speed keeps changing: fix their frequency, or quieten the machine"},
    {"few-acquisitions", hardly_locked,
     "the program took fewer than 100 mutexes a trial, too few to tell locks apart, in",
     "it may have locks of its own, as Go and Rust programs do"},
    {"replaced-share", mostly_waited_elsewhere,
     "most acquisitions that had to wait were of locks that stay glibc's in",
     "`lockscale profile` shows which locks those are"},
    {"unsafe", is_unsafe, "an unsafe lock, whose figures measure only the harness, ran in", NULL},
};

static void raise_concern(const struct concern *concern, const struct campaign *campaign)
{
    const struct results *results = campaign->results;
    struct text names = {0};
    size_t count = 0;
    for (size_t i = 0; i < results->case_count; i++) {
        const struct result_case *result = &results->cases[i];
        if (result->status == STATUS_OK && concern->applies(result, campaign->plan) &&
            count++ < NAMED_AT_MOST) {
            text_append(&names, names.length ? "; " : "");
            case_append_name(results, result, CASE_IDENTITY, &names);
        }
    }
    if (count > NAMED_AT_MOST)
        text_printf(&names, "; and %zu more", count - NAMED_AT_MOST);
    char *message = text_format("%s %zu case%s (%s)", concern->message, count, PLURAL(count),
                                text_string(&names));
    if (count)
        provenance_warn(results->runs[0].run, concern->check, message, concern->advice);
    free(message);
    text_free(&names);
}

bool closing_is_needless(const struct campaign *campaign, size_t number)
{
    const struct plan_case *cases = campaign->plan->cases;
    const struct result_case *results = campaign->results->cases;
    if (!cases[number].is_tentative || results[number].status != STATUS_SKIPPED ||
        strncmp(results[number].reason, NONE_REPLACED, strlen(NONE_REPLACED)) != 0)
        return false;
    /* If the program takes neither kind, its cases for mutexes stay, and say why. */
    bool is_needless = cases[number].lock->rwlock != NULL;
    for (size_t i = 0; !is_needless && i < campaign->plan->case_count; i++)
        is_needless = cases[i].block == cases[number].block && cases[i].lock->rwlock &&
                      results[i].trial_count > 0;
    return is_needless;
}

/* After this the results no longer have the plan's numbers. */
static void drop_needless(const struct campaign *campaign)
{
    struct results *results = campaign->results;
    size_t all = results->case_count;
    bool *is_needless = NEW(bool, all);
    for (size_t i = 0; i < all; i++)
        is_needless[i] = closing_is_needless(campaign, i);
    results->case_count = 0;
    for (size_t i = 0; i < all; i++) {
        if (is_needless[i])
            case_free(&results->cases[i]);
        else
            results->cases[results->case_count++] = results->cases[i];
    }
    free(is_needless);
}

void closing_review(const struct campaign *campaign, bool ran_to_the_end)
{
    struct results *results = campaign->results;
    results->complete = ran_to_the_end && campaign->refused == 0;
    for (size_t i = 0; i < results->case_count; i++) {
        struct result_case *result = &results->cases[i];
        if (result->status != STATUS_OK)
            continue;
        if (result->trial_count == 0) {
            results->complete = false;
        } else if (plan_case_is_broken(&campaign->plan->cases[i])) {
            struct error reason;
            error_set(&reason,
                      "not provoked in %zu trial%s; it is known to be broken, so it gets "
                      "no figure",
                      result->trial_count, PLURAL(result->trial_count));
            record_end(result, STATUS_SKIPPED, reason.message);
        }
    }
    for (size_t i = 0; ran_to_the_end && i < COUNT_OF(concerns); i++)
        raise_concern(&concerns[i], campaign);
    drop_needless(campaign);
}

bool closing_passed(const struct results *results, bool expect_failure)
{
    for (size_t i = 0; i < results->case_count; i++)
        if (status_is_failure(results->cases[i].status) != expect_failure)
            return false;
    return true;
}

#include "bench/render/compare.h"

#include "bench/analysis/compare/environment.h"
#include "bench/analysis/stats/ranks.h"
#include "bench/base/json.h"
#include "bench/render/exports.h"
#include "bench/render/sentences.h"

#include <math.h>

static json_t *baseline_to_json(const struct grouped_case *member)
{
    json_t *json = json_object();
    json_set_text(json, "design", member->result->design);
    json_set_text(json, "lock", member->result->lock);
    json_object_set_new(json, "params", json_from_values(&member->result->params));
    json_set_number(json, "throughput", member->throughput.median);
    return json;
}

static json_t *match_to_json(const struct results *results, const struct match *match,
                             const struct gate *gate)
{
    const struct comparison *comparison = &match->comparison;
    json_t *json = export_case(results, match->subject->result, false);
    json_set_number(json, "throughput", match->subject->throughput.median);
    json_object_set_new(json, "baseline", baseline_to_json(match->baseline));
    if (case_is_open(match->subject->result)) {
        json_set_number(json, "response_p99_ns",
                        metric_estimate(metric_response, match->subject->result).median);
        json_set_number(json_object_get(json, "baseline"), "response_p99_ns",
                        metric_estimate(metric_response, match->baseline->result).median);
    }
    json_set_number(json, "ratio", comparison->ratio);
    json_set_number(json, "low", comparison->low);
    json_set_number(json, "high", comparison->high);
    json_set_text(json, "verdict", outcome_names[comparison->outcome]);
    json_set_text(json, "cell_verdict", outcome_names[match->in_cell]);
    json_object_set_new(json, "unsettled", json_boolean(match->unsettled));
    json_object_set_new(json, "paired", json_boolean(comparison->paired));
    json_set_number(json, "rounds", (double)comparison->rounds);
    json_set_number(json, "rounds_needed",
                    comparison->rounds_needed ? (double)comparison->rounds_needed : NAN);
    if (gate->enabled)
        json_object_set_new(json, "regression", json_boolean(match->regression));
    return json;
}

static json_t *matches_to_json(const struct results *results, struct matches matches,
                               const struct gate *gate)
{
    json_t *json = json_object(), *comparisons = json_array();
    for (size_t i = 0; i < matches.count; i++)
        json_array_append_new(comparisons, match_to_json(results, &matches.items[i], gate));
    json_object_set_new(json, "comparisons", comparisons);
    json_set_number(json, "joint_confidence", matches_tally(matches).intervals ? 1 - RISK : NAN);
    json_set_number(json, "drift", gate->drift);
    if (gate->enabled) {
        json_set_number(json, "fail_if_slower", gate->tolerance);
        json_set_number(json, "regressions", (double)matches_tally(matches).regressions);
    }
    return json;
}

json_t *against_baseline_to_json(const struct against_baseline *against_baseline,
                                 const struct gate *gate)
{
    const struct results *results = against_baseline->results;
    json_t *json = matches_to_json(results, against_baseline->matches, gate);
    json_t *failed = json_array();
    for (size_t i = 0; i < results->case_count; i++)
        if (status_is_failure(results->cases[i].status))
            json_array_append_new(failed, export_case(results, &results->cases[i], false));
    json_set_number(json, "without_baseline", (double)against_baseline->unmatched);
    json_object_set_new(json, "failed", failed);
    json_object_set_new(json, "findings",
                        export_sentences(sentences_against_baseline(against_baseline)));
    return json;
}

static json_t *cases_to_json(const struct results *results, struct case_list list)
{
    json_t *json = json_array();
    for (size_t i = 0; i < list.count; i++)
        json_array_append_new(json, export_case(results, list.items[i], false));
    return json;
}

json_t *changes_to_json(const struct changes *changes, const struct gate *gate)
{
    const struct results *before = changes->before, *after = changes->after;
    json_t *json = matches_to_json(after, changes->matches, gate);
    json_object_set_new(json, "failed", cases_to_json(after, changes->failed));
    json_object_set_new(json, "only_old", cases_to_json(before, changes->only_old));
    json_object_set_new(json, "only_new", cases_to_json(after, changes->only_new));
    json_object_set_new(json, "environment", environment_differences(before->runs, after->runs));
    return json;
}

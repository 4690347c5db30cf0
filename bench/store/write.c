#include "bench/store/write.h"

#include "bench/base/file.h"
#include "bench/base/json.h"
#include "bench/store/trial_json.h"

static json_t *cpus_to_json(const struct result_case *result)
{
    if (!result->cpus)
        return json_null();
    json_t *cpus = json_array();
    for (unsigned i = 0; i < result->threads; i++)
        json_array_append_new(cpus, json_integer(result->cpus[i]));
    return cpus;
}

static json_t *trials_to_json(const struct trial *trials, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, trial_to_json(&trials[i]));
    return list;
}

json_t *case_to_json(const struct result_case *result, bool with_trials)
{
    json_t *json = json_object();
    json_set_text(json, "workload", result->workload);
    json_set_text(json, "design", result->design);
    json_set_text(json, "lock", result->lock);
    json_set_number(json, "threads", result->threads);
    json_set_text(json, "placement", result->placement[0] ? result->placement : NULL);
    json_object_set_new(json, "cpus", cpus_to_json(result));
    json_object_set_new(json, "params", json_from_values(&result->params));
    json_object_set_new(json, "oversubscribed", json_boolean(result->oversubscribed));
    json_object_set_new(json, "unsafe", json_boolean(result->unsafe));
    json_set_text(json, "status", status_names[result->status]);
    if (result->reason)
        json_set_text(json, "reason", result->reason);
    if (!with_trials)
        return json;
    json_object_set_new(json, "trials", trials_to_json(result->trials, result->trial_count));
    if (result->event_trial_count)
        json_object_set_new(json, "event_trials",
                            trials_to_json(result->event_trials, result->event_trial_count));
    if (result->latency)
        json_object_set_new(json, "latency", latency_to_json(result->latency));
    return json;
}

static json_t *runs_to_json(const struct results *results)
{
    json_t *runs = json_array();
    for (size_t i = 0; i < results->run_count; i++) {
        const struct result_run *run = &results->runs[i];
        json_array_append_new(runs, json_pack("{sosOsO}", "label", json_from_text(run->label),
                                              "machine", run->machine, "run", run->run));
    }
    return runs;
}

static json_t *heading_to_json(const struct results *results)
{
    json_t *heading = json_pack("{sssisbs{}s{}}", "format", RESULTS_FORMAT, "version",
                                RESULTS_VERSION, "complete", results->complete, "machine", "run");
    /* A reader that knows nothing of merged files must not take one machine for another. */
    if (results->origin_count == 1) {
        json_object_set(heading, "machine", results->runs[0].machine);
        json_object_set(heading, "run", results->runs[0].run);
    }
    if (results->run_count > 1)
        json_object_set_new(heading, "runs", runs_to_json(results));
    return heading;
}

void results_print(const struct results *results, case_summariser *summarise, struct text *out)
{
    json_t *heading = heading_to_json(results);
    json_open_list(out, heading, "cases");
    json_decref(heading);
    for (size_t i = 0; i < results->case_count; i++) {
        json_t *json = case_to_json(&results->cases[i], true);
        if (results->run_count > 1)
            json_set_number(json, "run_index", results->cases[i].run);
        json_object_set_new(json, "summary", summarise(&results->cases[i]));
        json_add_to_list(out, json, i);
        json_decref(json);
    }
    json_close_list(out);
}

bool results_write(const struct results *results, case_summariser *summarise, const char *path,
                   struct error *error)
{
    struct text text = {0};
    results_print(results, summarise, &text);
    bool written = file_replace(path, text.data, text.length, error);
    text_free(&text);
    return written;
}

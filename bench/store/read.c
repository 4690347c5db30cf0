#include "bench/store/read.h"

#include "bench/base/limits.h"
#include "bench/base/names.h"
#include "bench/store/fields.h"
#include "bench/store/formats.h"
#include "bench/store/trial_json.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool check_format(struct results *results, const json_t *root, struct error *error)
{
    results->met_profile = format_is_of(root, PROFILE_FORMAT);
    return format_check(root, RESULTS_FORMAT, RESULTS_VERSION, error);
}

static json_t *object_or_empty(json_t *json)
{
    return json_is_object(json) ? json_incref(json) : json_object();
}

/* The file's name without folders and extension; as given if an earlier file has that too. */
static char *file_label(const struct results *results, const char *path)
{
    const char *slash = strrchr(path, '/');
    char *label = text_printable(slash ? slash + 1 : path), *dot = strrchr(label, '.');
    if (dot && dot > label && name_equal(dot, ".json"))
        *dot = '\0';
    for (size_t i = 0, attempt = 0; i < results->run_count;) {
        if (strcmp(results->runs[i++].label, label) != 0)
            continue;
        char *printable = text_printable(path);
        free(label);
        label = attempt++ ? text_format("%s (%zu)", printable, attempt) : text_printable(path);
        free(printable);
        i = 0;
    }
    return label;
}

static bool read_run(struct results *results, size_t first_run, const char *file,
                     const json_t *json, struct error *error)
{
    char *own = NULL;
    if (!field_text(json, "label", OPTIONAL, &own, error))
        return false;
    struct result_run *run = APPEND(results->runs, results->run_count);
    run->machine = object_or_empty(field(json, "machine"));
    run->run = object_or_empty(field(json, "run"));
    /* Labels within a later file must not be taken for those of an earlier one. */
    run->label = !own            ? memory_copy_string(file)
                 : first_run > 0 ? text_format("%s: %s", file, own)
                                 : memory_copy_string(own);
    free(own);
    const struct result_run *same = &results->runs[first_run];
    while (strcmp(same->label, run->label) != 0)
        same++;
    run->origin = same == run ? results->origin_count++ : same->origin;
    return true;
}

static bool read_runs(struct results *results, const char *name, const json_t *root,
                      struct error *error)
{
    const json_t *runs = field(root, "runs");
    if (json_array_size(runs) > MAX_RUNS)
        return FAIL(error, "\"runs\" has more than the limit of %d entries", MAX_RUNS);
    size_t first_run = results->run_count;
    char *file = file_label(results, name);
    bool valid = json_array_size(runs) > 0 || read_run(results, first_run, file, root, error);
    for (size_t i = 0; valid && i < json_array_size(runs); i++)
        valid = read_run(results, first_run, file, json_array_get(runs, i), error) ||
                FAIL_IN(error, "runs[%zu]", i);
    free(file);
    return valid;
}

static bool read_cpus(const json_t *json, struct result_case *result, struct error *error)
{
    double *numbers = NULL;
    unsigned count = 0;
    bool valid = field_numbers(json, "cpus", &numbers, &count, error);
    if (valid && count == result->threads) {
        result->cpus = NEW(unsigned, count);
        for (unsigned i = 0; valid && i < count; i++) {
            valid = (numbers[i] <= MAX_CPU_NUMBER && numbers[i] == floor(numbers[i])) ||
                    FAIL(error, "\"cpus\" holds %g, which is no CPU number", numbers[i]);
            result->cpus[i] = valid ? (unsigned)numbers[i] : 0;
        }
    } else if (valid && count > 0) {
        valid = FAIL(error, "\"cpus\" has %u entries for %u threads", count, result->threads);
    }
    free(numbers);
    return valid;
}

static bool read_status(const json_t *json, struct result_case *result, struct error *error)
{
    char *name = NULL;
    size_t status = STATUS_OK;
    bool valid = field_text(json, "status", OPTIONAL, &name, error) &&
                 (!name || name_choose(name, status_names, "status", &status, error));
    free(name);
    result->status = (enum status)status;
    if (!valid || result->status == STATUS_OK)
        return valid;
    result->reason = memory_copy_string("no reason given");
    return field_text(json, "reason", OPTIONAL, &result->reason, error);
}

static bool read_trials(const json_t *json, const char *key, struct trial **trials, size_t *count,
                        struct error *error)
{
    const json_t *list = field(json, key);
    if (list && !json_is_array(list))
        return FAIL(error, "\"%s\" must be an array", key);
    for (size_t i = 0; i < json_array_size(list); i++) {
        struct trial *trial = APPEND(*trials, *count);
        trial->round = (unsigned)i;
        if (!trial_from_json(json_array_get(list, i), trial, error))
            return FAIL_IN(error, "%s[%zu]", key, i);
    }
    return true;
}

static bool read_measurements(const json_t *json, struct result_case *result, struct error *error)
{
    const json_t *latency = field(json, "latency");
    if (!field(json, "trials"))
        return FAIL(error, "\"trials\" is missing");
    if (!read_trials(json, "trials", &result->trials, &result->trial_count, error) ||
        !read_trials(json, "event_trials", &result->event_trials, &result->event_trial_count,
                     error))
        return false;
    if (!latency)
        return true;
    result->latency = NEW(struct latency, 1);
    return latency_from_json(latency, result->latency, error) || FAIL_IN(error, "latency");
}

static bool read_case(struct results *results, unsigned first_run, const json_t *json,
                      struct error *error)
{
    if (!json_is_object(json))
        return FAIL(error, "must be an object");
    struct result_case *result = APPEND(results->cases, results->case_count);
    result->placement = memory_copy_string("");
    unsigned last_run = (unsigned)results->run_count - first_run - 1;
    if (!field_text(json, "workload", REQUIRED, &result->workload, error) ||
        !field_text(json, "design", REQUIRED, &result->design, error) ||
        !field_text(json, "lock", REQUIRED, &result->lock, error) ||
        !field_whole(json, "threads", REQUIRED, 1, MAX_FILE_THREADS, &result->threads, error) ||
        !field_text(json, "placement", OPTIONAL, &result->placement, error) ||
        !field_values(json, "params", &result->params, error) ||
        !field_whole(json, "run_index", OPTIONAL, 0, last_run, &result->run, error) ||
        !read_cpus(json, result, error) || !read_status(json, result, error))
        return false;
    result->run += first_run;
    const struct result_run *run = &results->runs[result->run];
    result->origin = run->origin;
    result->oversubscribed = result->threads > json_to_number(field(run->machine, "cpus"));
    return field_flag(json, "oversubscribed", &result->oversubscribed, error) &&
           field_flag(json, "unsafe", &result->unsafe, error) &&
           (result->status != STATUS_OK || read_measurements(json, result, error));
}

/* `spellings` maps each folded name to the first spelling seen. */
static void respell(json_t *spellings, char **name)
{
    char *folded = name_folded(*name);
    const char *first = json_string_value(json_object_get(spellings, folded));
    if (!first) {
        json_set_text(spellings, folded, *name);
    } else if (strcmp(first, *name) != 0) {
        free(*name);
        *name = memory_copy_string(first);
    }
    free(folded);
}

/* "Two_Phase" in one case or file and "two-phase" in another must not make two series. */
static void unify_spellings(struct results *results, size_t first_case)
{
    if (!results->spellings)
        results->spellings = json_object();
    for (size_t i = 0; placement_names[i]; i++)
        json_set_text(results->spellings, placement_names[i], placement_names[i]);
    for (size_t i = first_case; i < results->case_count; i++) {
        struct result_case *result = &results->cases[i];
        char **names[] = {&result->workload, &result->design, &result->lock, &result->placement};
        for (size_t j = 0; j < COUNT_OF(names); j++)
            respell(results->spellings, names[j]);
    }
}

static bool read_heading(struct results *results, const char *name, const json_t *root,
                         size_t cases, struct error *error)
{
    bool complete = true;
    if (!check_format(results, root, error) || !field_flag(root, "complete", &complete, error))
        return false;
    results->complete = complete && (results->run_count == 0 || results->complete);
    if (!json_is_array(field(root, "cases")))
        return FAIL(error, "\"cases\" must be an array");
    if (cases > MAX_CASES)
        return FAIL(error, "more than the limit of %d cases", MAX_CASES);
    return read_runs(results, name, root, error);
}

static bool read_list(struct results *results, const char *name, struct json_list *list,
                      struct error *error)
{
    unsigned first_run = (unsigned)results->run_count;
    size_t first_case = results->case_count;
    if (!read_heading(results, name, list->heading, list->count, error))
        return FAIL_IN(error, "%s", name);
    for (size_t i = 0; i < list->count; i++) {
        json_t *json = json_list_item(list, i, error);
        bool valid = json && (read_case(results, first_run, json, error) ||
                              FAIL_IN(error, "%s: cases[%zu]", name, i));
        json_decref(json);
        if (!valid)
            return false;
    }
    unify_spellings(results, first_case);
    return true;
}

bool results_read_json(struct results *results, const char *name, json_t *root, struct error *error)
{
    json_t *cases = field(root, "cases");
    struct json_list list = {root, json_array_size(cases), .items = cases};
    return read_list(results, name, &list, error);
}

bool results_read_file(struct results *results, const char *path, struct error *error)
{
    struct json_list list;
    bool valid = json_list_open(&list, path, "cases", MAX_RESULT_BYTES, error) &&
                 read_list(results, path, &list, error);
    json_list_close(&list);
    return valid;
}

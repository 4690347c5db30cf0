#include "bench/store/merge.h"

#include "bench/base/json.h"
#include "bench/base/limits.h"
#include "bench/machine/describe.h"

#include <string.h>

/* Whether runs a and b have a case in common, at [a * run_count + b]. */
static bool *find_overlaps(const struct results *results)
{
    const unsigned parts = CASE_IDENTITY & ~(unsigned)CASE_ORIGIN;
    bool *overlaps = NEW(bool, results->run_count * results->run_count);
    const struct result_case **sorted = results_sorted(results, parts);
    for (size_t i = 0, first = 0; i < results->case_count; i++) {
        if (case_compare(sorted[first], sorted[i], parts) != 0)
            first = i;
        for (size_t j = first; j < i; j++) {
            overlaps[sorted[j]->run * results->run_count + sorted[i]->run] = true;
            overlaps[sorted[i]->run * results->run_count + sorted[j]->run] = true;
        }
    }
    free(sorted);
    return overlaps;
}

/* What NUMA locks saw as a node; older files do not say. */
static const char *cluster_of(const struct result_run *run)
{
    const char *cluster = json_string_value(json_object_get(run->run, "cluster"));
    return cluster ? cluster : "node";
}

static bool has_clusters(const struct result_run *run)
{
    return json_to_number(json_object_get(run->run, "clusters")) > 1;
}

/* Why two runs are not one data set, for the caller to free; NULL if they are. */
static char *why_apart(const struct result_run *a, const struct result_run *b, bool ignore_hostname)
{
    json_t *first = json_copy(a->machine), *second = json_copy(b->machine);
    if (ignore_hostname) {
        json_object_del(first, "hostname");
        json_object_del(second, "hostname");
    }
    const char *key = machine_difference(first, second);
    char *why = key ? text_format("the machines differ in %s", key) : NULL;
    json_decref(first);
    json_decref(second);
    static const char *const conditions[] = {"version", "compiler", "flags", "memory"};
    for (size_t i = 0; !why && i < COUNT_OF(conditions); i++) {
        const json_t *one = json_object_get(a->run, conditions[i]);
        const json_t *other = json_object_get(b->run, conditions[i]);
        if (one != other && !json_equal(one, other))
            why = text_format("the runs differ in %s", conditions[i]);
    }
    if (!why && strcmp(cluster_of(a), cluster_of(b)) != 0 && (has_clusters(a) || has_clusters(b)))
        why = memory_copy_string("the runs differ in cluster");
    return why;
}

/* Why `run` cannot join the runs before it that have `origin`; NULL if it can. */
static char *why_not_join(const struct results *results, size_t run, unsigned origin,
                          const bool *overlaps, bool ignore_hostname)
{
    char *why = NULL;
    for (size_t other = 0, members = 0; !why && other < run; other++) {
        if (results->runs[other].origin != origin)
            continue;
        if (members++ == 0)
            why = why_apart(&results->runs[other], &results->runs[run], ignore_hostname);
        if (!why && overlaps[other * results->run_count + run])
            why = memory_copy_string("they measure the same cases");
    }
    return why;
}

/* Returns the host's name, or NULL. */
static const char *host_of(const struct result_run *run)
{
    const char *host = json_string_value(json_object_get(run->machine, "hostname"));
    return host && host[0] ? host : NULL;
}

/* Whether each data set comes from a host of its own. `firsts` has the first run of each. */
static bool hosts_differ(const struct results *results, struct result_run *const *firsts)
{
    for (unsigned i = 0; i < results->origin_count; i++) {
        if (!host_of(firsts[i]))
            return false;
        for (unsigned j = 0; j < i; j++)
            if (strcmp(host_of(firsts[i]), host_of(firsts[j])) == 0)
                return false;
    }
    return true;
}

/* Data sets are named alike: all by their hosts if that tells them apart, or else all by their
 * files. */
static void label_origins(struct results *results)
{
    struct result_run **firsts = NEW(struct result_run *, results->origin_count);
    for (size_t i = results->run_count; i-- > 0;)
        firsts[results->runs[i].origin] = &results->runs[i];
    bool by_host = hosts_differ(results, firsts);
    struct strings labels = {0};
    for (unsigned origin = 0; origin < results->origin_count; origin++) {
        char *stem = text_printable(by_host ? host_of(firsts[origin]) : firsts[origin]->label);
        char *label = memory_copy_string(stem);
        for (unsigned attempt = 2; strings_contain(&labels, label); attempt++) {
            free(label);
            label = text_format("%s (%u)", stem, attempt);
        }
        strings_add(&labels, label);
        free(label);
        free(stem);
    }
    for (size_t i = 0; i < results->run_count; i++) {
        free(results->runs[i].label);
        results->runs[i].label = memory_copy_string(labels.items[results->runs[i].origin]);
    }
    strings_free(&labels);
    free(firsts);
}

/* If the run starts a data set other than the first, this adds to `reasons` why. */
static void place_run(struct results *results, size_t index, const bool *overlaps,
                      bool ignore_hostname, struct strings *reasons)
{
    struct result_run *run = &results->runs[index];
    char *first_why = NULL;
    for (run->origin = 0; run->origin < results->origin_count; run->origin++) {
        char *why = why_not_join(results, index, run->origin, overlaps, ignore_hostname);
        if (!why)
            break;
        if (first_why)
            free(why);
        else
            first_why = why;
    }
    if (run->origin == results->origin_count && results->origin_count++ > 0)
        strings_add(reasons, first_why);
    free(first_why);
}

static double shard_field(const struct result_run *run, const char *key)
{
    return json_to_number(json_object_get(json_object_get(run->run, "shard"), key));
}

static void note_missing_shards(struct results *results, struct strings *notes)
{
    double count = shard_field(&results->runs[0], "count");
    struct text missing = {0};
    for (unsigned shard = 1; shard <= count && shard <= MAX_RUNS; shard++) {
        bool found = false;
        for (size_t i = 0; i < results->run_count; i++)
            found = found || (shard_field(&results->runs[i], "index") == shard &&
                              shard_field(&results->runs[i], "count") == count);
        if (!found)
            text_printf(&missing, "%s%u", missing.length ? ", " : "", shard);
    }
    if (missing.length) {
        strings_printf(notes, "of %g shards, these are missing: %s", count, missing.data);
        results->complete = false;
    }
    text_free(&missing);
}

static bool check_distinct(const struct results *results, const bool *overlaps, struct error *error)
{
    for (size_t i = 0; i < results->run_count; i++)
        for (size_t j = 0; j < i; j++)
            if (overlaps[j * results->run_count + i] &&
                json_object_get(results->runs[i].run, "started") &&
                json_equal(results->runs[i].run, results->runs[j].run) &&
                json_equal(results->runs[i].machine, results->runs[j].machine))
                return FAIL(error, "%s and %s are the same run", results->runs[j].label,
                            results->runs[i].label);
    return true;
}

bool results_merge(struct results *results, bool ignore_hostname, struct strings *notes,
                   struct error *error)
{
    if (results->run_count > MAX_RUNS)
        return FAIL(error, "more than the limit of %d runs", MAX_RUNS);
    bool *overlaps = find_overlaps(results);
    bool valid = check_distinct(results, overlaps, error);
    if (valid) {
        results->origin_count = 0;
        struct strings reasons = {0};
        for (size_t i = 0; i < results->run_count; i++)
            place_run(results, i, overlaps, ignore_hostname, &reasons);
        label_origins(results);
        for (size_t i = 0, origin = 1; i < results->run_count && origin <= reasons.count; i++)
            if (results->runs[i].origin == origin)
                strings_printf(notes, "%s is kept apart from %s: %s", results->runs[i].label,
                               results->runs[0].label, reasons.items[origin++ - 1]);
        strings_free(&reasons);
        for (size_t i = 0; i < results->case_count; i++)
            results->cases[i].origin = results->runs[results->cases[i].run].origin;
        note_missing_shards(results, notes);
    }
    free(overlaps);
    return valid;
}

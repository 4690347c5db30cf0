#include "bench/store/trial_json.h"

#include "bench/store/fields.h"

#include <limits.h>
#include <math.h>

static void set_numbers(json_t *object, const char *key, const double *numbers, unsigned count)
{
    if (!numbers)
        return;
    json_t *list = json_array();
    for (unsigned i = 0; i < count; i++)
        json_array_append_new(list, json_from_number(numbers[i]));
    json_object_set_new(object, key, list);
}

static void set_response(json_t *object, const struct response *response)
{
    json_t *figures = json_object();
    for (size_t i = 0; i < RESPONSE_FIGURES; i++)
        json_set_number(figures, response_figures[i].key, response->ns[i]);
    json_object_set_new(object, "response_ns", figures);
    json_set_number(object, "backlog", response->backlog);
}

json_t *trial_to_json(const struct trial *trial)
{
    json_t *json = json_object();
    json_set_number(json, "round", trial->round);
    json_set_number(json, "ops", trial->ops);
    json_set_number(json, "seconds", trial->seconds);
    if (trial->steadiness != STEADINESS_UNKNOWN)
        json_object_set_new(json, "settled", json_boolean(trial->steadiness == STEADINESS_SETTLED));
    if (trial->slice_count) {
        json_set_number(json, "warmup_seconds", trial->warmup_seconds);
        set_numbers(json, "slice_rates", trial->slice_rates, trial->slice_count);
    }
    if (trial->work_factor > 0)
        json_set_number(json, "work_factor", trial->work_factor);
    if (trial->response)
        set_response(json, trial->response);
    set_numbers(json, "thread_ops", trial->thread_ops, trial->thread_count);
    set_numbers(json, "contended_ops", trial->contended_ops, trial->thread_count);
    for (size_t i = 0; i < COST_KINDS; i++)
        if (!isnan(trial->costs[i]))
            json_set_number(json, cost_names[i], trial->costs[i]);
    if (trial->metrics.count)
        json_object_set_new(json, "metrics", json_from_values(&trial->metrics));
    return json;
}

static bool read_course(const json_t *json, struct trial *trial, struct error *error)
{
    bool settled = false;
    trial->warmup_seconds = NAN;
    if (!field_flag(json, "settled", &settled, error))
        return false;
    if (field(json, "settled"))
        trial->steadiness = settled ? STEADINESS_SETTLED : STEADINESS_UNSETTLED;
    return field_number(json, "warmup_seconds", OPTIONAL, &trial->warmup_seconds, error) &&
           field_number(json, "work_factor", OPTIONAL, &trial->work_factor, error) &&
           field_numbers(json, "slice_rates", &trial->slice_rates, &trial->slice_count, error);
}

static bool read_response(const json_t *json, struct trial *trial, struct error *error)
{
    const json_t *figures = field(json, "response_ns");
    if (!figures)
        return true;
    if (!json_is_object(figures))
        return FAIL(error, "\"response_ns\" must be an object");
    struct response *response = trial->response = NEW(struct response, 1);
    for (size_t i = 0; i < RESPONSE_FIGURES; i++) {
        response->ns[i] = NAN;
        if (!field_number(figures, response_figures[i].key, OPTIONAL, &response->ns[i], error))
            return FAIL_IN(error, "response_ns");
    }
    response->backlog = NAN;
    return field_number(json, "backlog", OPTIONAL, &response->backlog, error);
}

static bool read_contended_ops(const json_t *json, struct trial *trial, struct error *error)
{
    unsigned count = 0;
    return field_numbers(json, "contended_ops", &trial->contended_ops, &count, error) &&
           (count == 0 || count == trial->thread_count ||
            FAIL(error, "\"contended_ops\" has %u entries, and \"thread_ops\" %u", count,
                 trial->thread_count));
}

bool trial_from_json(const json_t *json, struct trial *trial, struct error *error)
{
    if (!json_is_object(json))
        return FAIL(error, "must be an object");
    for (size_t i = 0; i < COST_KINDS; i++) {
        trial->costs[i] = NAN;
        if (!field_number(json, cost_names[i], OPTIONAL, &trial->costs[i], error))
            return false;
    }
    if (!field_whole(json, "round", OPTIONAL, 0, INT_MAX, &trial->round, error) ||
        !field_number(json, "ops", REQUIRED, &trial->ops, error) ||
        !field_number(json, "seconds", REQUIRED, &trial->seconds, error) ||
        !field_numbers(json, "thread_ops", &trial->thread_ops, &trial->thread_count, error) ||
        !field_values(json, "metrics", &trial->metrics, error) ||
        !read_course(json, trial, error) || !read_response(json, trial, error) ||
        !read_contended_ops(json, trial, error))
        return false;
    if (trial->seconds == 0)
        return FAIL(error, "\"seconds\" must be above 0");
    return trial->ops / trial->seconds < 1e100 ||
           FAIL(error, "\"ops\" over \"seconds\" is too large to be a throughput");
}

/* Only the buckets in use, each as [its smallest value, its count]. */
static json_t *histogram_to_json(const struct histogram *histogram)
{
    json_t *json = json_object(), *buckets = json_array();
    for (size_t i = 0; i < HISTOGRAM_BUCKETS; i++)
        if (histogram->buckets[i])
            json_array_append_new(
                buckets, json_pack("[oo]", json_from_number((double)histogram_bucket_floor(i)),
                                   json_from_number((double)histogram->buckets[i])));
    json_set_number(json, "max", (double)histogram->max);
    json_object_set_new(json, "buckets", buckets);
    return json;
}

static bool to_count(double number, uint64_t *count)
{
    if (!(number >= 0 && number <= 0x1p53))
        return false;
    *count = (uint64_t)number;
    return true;
}

static bool field_count(const json_t *object, const char *key, uint64_t *count, struct error *error)
{
    double number = 0;
    return field_number(object, key, OPTIONAL, &number, error) &&
           (to_count(number, count) || FAIL(error, "\"%s\" is too large", key));
}

static bool field_histogram(const json_t *object, const char *key, struct histogram *histogram,
                            struct error *error)
{
    const json_t *json = field(object, key), *buckets = field(json, "buckets");
    if (!json)
        return true;
    if (!json_is_array(buckets))
        return FAIL(error, "\"%s\" must be an object with the array \"buckets\"", key);
    if (!field_count(json, "max", &histogram->max, error))
        return FAIL_IN(error, "%s", key);
    for (size_t i = 0; i < json_array_size(buckets); i++) {
        const json_t *pair = json_array_get(buckets, i);
        uint64_t value, count;
        if (!to_count(json_to_number(json_array_get(pair, 0)), &value) ||
            !to_count(json_to_number(json_array_get(pair, 1)), &count) ||
            histogram->count + count > UINT64_C(1) << 53)
            return FAIL(error, "%s: buckets[%zu] must be [nanoseconds, count]", key, i);
        histogram->buckets[histogram_bucket(value)] += count;
        histogram->count += count;
        if (count && value > histogram->max)
            histogram->max = value;
    }
    return true;
}

json_t *latency_to_json(const struct latency *latency)
{
    json_t *json = json_object();
    json_set_number(json, "trials", latency->trials);
    json_set_number(json, "acquisitions", (double)latency->acquisitions);
    json_set_number(json, "handoffs", (double)latency->handoffs);
    json_set_number(json, "longest_run", (double)latency->longest_run);
    if (latency->exclusive_wait.count)
        json_object_set_new(json, "exclusive_wait_ns", histogram_to_json(&latency->exclusive_wait));
    if (latency->shared_wait.count)
        json_object_set_new(json, "shared_wait_ns", histogram_to_json(&latency->shared_wait));
    return json;
}

bool latency_from_json(const json_t *json, struct latency *latency, struct error *error)
{
    if (!json_is_object(json))
        return FAIL(error, "must be an object");
    return field_whole(json, "trials", OPTIONAL, 0, INT_MAX, &latency->trials, error) &&
           field_count(json, "acquisitions", &latency->acquisitions, error) &&
           field_count(json, "handoffs", &latency->handoffs, error) &&
           field_count(json, "longest_run", &latency->longest_run, error) &&
           field_histogram(json, "exclusive_wait_ns", &latency->exclusive_wait, error) &&
           field_histogram(json, "shared_wait_ns", &latency->shared_wait, error);
}

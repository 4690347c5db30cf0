#include "bench/analysis/stats/metric_set.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* clang-format off */
/* What designs report under names that would say little on an axis, or only to keep the books. */
static const struct metric described[] = {
    {.key = "lag", .label = "read error", .axis = "mean read error (increments)",
     .tier = TIER_MEASURED},
    {.key = "max_lag", .label = "largest read error", .axis = "largest read error (increments)",
     .tier = TIER_DETAIL},
    {.key = "lag_bound", .label = "read error bound",
     .axis = "bound on the read error (increments)", .tier = TIER_DETAIL},
    {.key = "failed_update_share", .label = "failed updates",
     .axis = "share of updates that failed", .unit = IN_SHARE, .tier = TIER_DETAIL},
    {.key = "lookup_hit_share", .label = "lookup hits", .axis = "share of lookups that hit",
     .unit = IN_SHARE, .tier = TIER_DETAIL},
    {.key = "update_share", .label = "update share",
     .axis = "share of operations that were updates", .tier = TIER_DETAIL},
    {.key = "replaced_contended_share", .heading = "replaced", .label = "replaced contention",
     .axis = "share of contended acquisitions that were replaced", .unit = IN_SHARE,
     .tier = TIER_DETAIL, .overview = true},
    {.key = "contended_acquisitions", .label = "contended acquisitions",
     .axis = "acquisitions that had to wait", .tier = TIER_DETAIL},
    {.key = "replaced_share", .heading = "replaced of all", .label = "replaced share",
     .axis = "share of acquisitions that were replaced", .unit = IN_SHARE, .tier = TIER_DETAIL},
    {.key = "replaced_acquisitions", .label = "replaced acquisitions",
     .axis = "acquisitions that were replaced", .tier = TIER_DETAIL},
    {.key = "peak_memory_bytes", .heading = "memory", .label = "peak memory",
     .axis = "peak memory (bytes)", .unit = IN_BYTES, .tier = TIER_MEASURED, .overview = true},
    {.key = "wall_ns", .label = "wall time", .axis = "wall time", .unit = IN_NANOSECONDS,
     .tier = TIER_DETAIL},
};
/* clang-format on */

static double read_own(const struct metric *metric, const struct result_case *result,
                       const struct trial *trial)
{
    (void)result;
    return values_number(&trial->metrics, metric->key);
}

static double pool_own(const struct metric *metric, const struct result_case *result)
{
    return metric_of_design(metric->key, result);
}

void metric_names_add(struct values *names, const struct result_case *result)
{
    for (size_t i = 0; result->status == STATUS_OK && i < result->trial_count; i++) {
        const struct values *own = &result->trials[i].metrics;
        for (size_t j = 0; j < own->count; j++) {
            double size = fabs(own->items[j].number);
            if (!isnan(size) && !(values_number(names, own->items[j].name) >= size))
                values_set_number(names, own->items[j].name, size);
        }
    }
}

static const char *keep(struct metric_set *set, char *text)
{
    return *APPEND(set->texts.items, set->texts.count) = text;
}

static struct metric own_metric(struct metric_set *set, const struct value *name)
{
    size_t length = value_stem_length(name->name);
    bool is_time = name->name[length] != '\0';
    bool is_size = length > 6 && strcmp(name->name + length - 6, "_bytes") == 0;
    const char *stem = keep(set, text_format("%.*s", (int)length - 6 * is_size, name->name));
    char *words = memory_copy_string(is_time ? stem : name->name);
    for (char *at = words; (at = strchr(at, '_'));)
        *at = ' ';
    struct metric metric = {.label = keep(set, words),
                            .axis = words,
                            .unit = is_time   ? IN_NANOSECONDS
                                    : is_size ? IN_BYTES
                                              : IN_NUMBER,
                            .tier = TIER_MEASURED};
    for (size_t i = 0; i < COUNT_OF(described); i++)
        if (strcmp(name->name, described[i].key) == 0)
            metric = described[i];
    metric.key = keep(set, memory_copy_string(name->name));
    metric.heading = metric.heading ? metric.heading : stem;
    metric.axis = name->number > 0 ? metric.axis : NULL; /* zeros are nothing to draw */
    metric.group = OF_DESIGN;
    metric.of_trial = read_own;
    metric.of_case = pool_own;
    return metric;
}

struct metric_set metric_set_of(const struct values *names)
{
    struct metric_set set = {NEW(const struct metric *, metric_count + names->count),
                             .own = NEW(struct metric, names->count)};
    for (size_t i = 0; i < metric_count; i++)
        set.items[set.count++] = &metrics[i];
    for (size_t i = 0; i < names->count; i++) {
        set.own[i] = own_metric(&set, &names->items[i]);
        /* Files from before contention was counted have only this share to show. */
        if (strcmp(set.own[i].key, "replaced_share") == 0)
            set.own[i].overview = isnan(values_number(names, "contended_acquisitions"));
        set.items[set.count++] = &set.own[i];
    }
    return set;
}

void metric_set_free(struct metric_set *set)
{
    free(set->items);
    free(set->own);
    strings_free(&set->texts);
}

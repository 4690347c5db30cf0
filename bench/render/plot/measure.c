#include "bench/render/plot/measure.h"

#include "bench/analysis/rank/overview.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define NS_PER_SECOND 1e9

static const struct metric speed_up = {.label = "speed-up",
                                       .axis = "speed-up over one thread",
                                       .tier = TIER_DERIVED,
                                       .interval = true};
const struct metric *const metric_speed_up = &speed_up;

static struct estimate read_speed_up(const struct curve *curve, size_t stop)
{
    if (curve->stop_count < 2 || curve_case(curve)->threads != 1 ||
        curve->stops[1].entry->result->threads == 1)
        return exactly(NAN);
    return speed_up_between(curve->stops->entry->member, curve->stops[stop].entry->member);
}

struct estimate measure_read(const struct metric *metric, const struct curve *curve, size_t stop)
{
    const struct entry *entry = curve->stops[stop].entry;
    if (metric == metric_speed_up)
        return read_speed_up(curve, stop);
    if (metric == metric_throughput)
        return entry->member->throughput;
    struct estimate value = metric_estimate(metric, entry->result);
    double scale = metric->unit == IN_SECONDS ? NS_PER_SECOND : 1;
    return (struct estimate){value.median * scale, value.low * scale, value.high * scale};
}

enum ideal measure_ideal(const struct metric *metric, const struct result_case *result)
{
    enum work work = case_work(result);
    if (isnan(case_work_per_operation(result)))
        return IDEAL_NONE;
    if (metric == metric_time)
        return work == WORK_TOTAL ? IDEAL_FALLS : IDEAL_FLAT;
    if (metric == metric_throughput && work == WORK_PER_THREAD && case_is_timed(result) &&
        !case_has_fixed_work(result))
        return IDEAL_LEVEL;
    return metric == metric_throughput || metric == metric_speed_up ? IDEAL_RISES : IDEAL_NONE;
}

static bool is_time(const char *name)
{
    return name[value_stem_length(name)] != '\0';
}

char *facet_word(const char *facet)
{
    if (strcmp(facet, FACET_THREADS) == 0)
        return memory_copy_string("threads");
    char *word = memory_copy_string(facet);
    word[value_stem_length(word)] = '\0';
    return word;
}

struct axis measure_axis(const struct metric *metric)
{
    bool time = metric->unit == IN_SECONDS || metric->unit == IN_NANOSECONDS;
    bool index = metric->unit == IN_INDEX || metric->unit == IN_SHARE;
    return (struct axis){.title = memory_copy_string(metric->axis),
                         .unit = time    ? UNIT_NANOSECONDS
                                 : index ? UNIT_INDEX
                                         : UNIT_NUMBER};
}

struct axis facet_axis(const char *workload, const char *facet)
{
    static const struct {
        const char *facet, *title;
    } titles[] = {
        {PARAM_INSIDE, "work inside the critical section"},
        {PARAM_OUTSIDE, "work between critical sections"},
        {PARAM_FIXED_WORK, "operations per thread"},
        {PARAM_RATE, "arrivals per second"},
    };
    struct axis axis = {.unit = is_time(facet) ? UNIT_NANOSECONDS : UNIT_NUMBER, .chosen = true};
    if (strcmp(facet, FACET_THREADS) == 0)
        axis.unit = UNIT_THREADS;
    for (size_t i = 0; i < COUNT_OF(titles) && !axis.title; i++)
        if (strcmp(facet, titles[i].facet) == 0)
            axis.title = memory_copy_string(titles[i].title);
    const char *declared = parameter_named(workload, facet)->axis;
    if (!axis.title)
        axis.title = declared ? memory_copy_string(declared) : facet_word(facet);
    return axis;
}

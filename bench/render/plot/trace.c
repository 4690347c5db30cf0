#include "bench/render/plot/trace.h"

#include "bench/render/plot/caption.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void trace_measure(const struct metric *metric, const struct curve *curve, struct series *series)
{
    for (size_t i = 0; i < curve->stop_count; i++) {
        bool measured = entry_is_measured(curve->stops[i].entry);
        struct estimate y = measured ? measure_read(metric, curve, i) : exactly(NAN);
        series_add_point(series, exactly(curve->stops[i].x), y)->unsettled =
            case_is_unsettled(curve->stops[i].entry->result);
    }
}

static void trace_tail(const struct entry *entry, struct series *series)
{
    static const double shares_above[] = {0.5, 0.25, 0.1, 0.03, 0.01, 3e-3, 1e-3, 3e-4, 1e-4};
    const struct latency *latency = entry->result->latency;
    if (!latency || !entry_is_measured(entry))
        return;
    struct histogram waits = latency->exclusive_wait;
    histogram_merge(&waits, &latency->shared_wait);
    /* A percentile with no wait above it would only repeat the maximum. */
    for (size_t i = 0; i < COUNT_OF(shares_above) && shares_above[i] * (double)waits.count >= 1;
         i++)
        series_add_point(series, exactly(-log10(shares_above[i])),
                         exactly(histogram_quantile(&waits, 1 - shares_above[i])));
    if (waits.count)
        series_add_point(series, exactly(NINES_OF_MAXIMUM), exactly((double)waits.max));
}

void trace_curve(const struct chart *chart, const struct curve *curve, struct series *series)
{
    const struct entry *entry = curve->stops->entry;
    if (chart->kind == CHART_CURVES)
        trace_measure(chart->metric, curve, series);
    else if (chart->kind == CHART_TAIL)
        trace_tail(entry, series);
    else
        series_add_point(series, entry->member->throughput,
                         metric_estimate(metric_fairness, entry->result));
    for (size_t i = 0; chart->kind != CHART_CURVES && i < series->point_count; i++)
        series->points[i].unsettled = case_is_unsettled(entry->result);
}

bool trace_has_points(const struct chart *chart, const struct curve *curve)
{
    struct series series = {0};
    trace_curve(chart, curve, &series);
    bool any = false;
    for (size_t i = 0; i < series.point_count; i++)
        any |= point_is_drawn(&series.points[i]);
    free(series.points);
    return any;
}

static struct axis axis_of(const char *title, enum unit unit)
{
    return (struct axis){.title = memory_copy_string(title), .unit = unit};
}

static char *start_curves(struct picture *picture, const struct chart *chart)
{
    char *along = facet_word(chart->along);
    if (strcmp(chart->along, FACET_THREADS) != 0) {
        picture_extend_name(picture, "vs");
        picture_extend_name(picture, along);
    }
    picture->x = facet_axis(picture->workload, chart->along);
    picture->y = measure_axis(chart->metric);
    if (chart->second)
        picture->second = measure_axis(chart->second);
    char *phrase =
        text_format("%s%s%s against %s%s%s", chart->metric->label, chart->second ? " and " : "",
                    chart->second ? chart->second->label : "", picture->x.title,
                    chart->qualifier ? ", " : "", chart->qualifier ? chart->qualifier : "");
    free(along);
    return phrase;
}

struct picture *trace_start_picture(const struct plot_job *plot_job, const struct chart *chart,
                                    const struct values *common)
{
    const char *topic = chart->fitted                 ? "scaling fit"
                        : chart->kind == CHART_CURVES ? chart->metric->label
                        : chart->kind == CHART_TAIL   ? "tail latency"
                                                      : "fairness";
    struct picture *picture =
        gallery_add(plot_job->gallery, PICTURE_CHART, chart->tier, plot_job->workload, topic);
    if (chart->kind == CHART_CURVES) {
        char *phrase = start_curves(picture, chart);
        caption_set(picture, plot_job, common, phrase);
        free(phrase);
    } else if (chart->kind == CHART_TAIL) {
        picture->x = axis_of("percentile of acquisitions", UNIT_NINES);
        picture->y = axis_of("wait to acquire", UNIT_NANOSECONDS);
        caption_set(picture, plot_job, common, topic);
    } else {
        picture->x = measure_axis(metric_throughput);
        picture->y = axis_of("Jain's index (1 is fair)", UNIT_INDEX);
        caption_set(picture, plot_job, common, "fairness against throughput");
    }
    if (chart->qualifier && !chart->fitted)
        picture_extend_name(picture, chart->qualifier);
    return picture;
}

#include "bench/render/labels.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Keeps the noise of floating point from being rounded outwards. */
#define SLACK 1e-9
#define MOST_EXTRA_DIGITS 4

struct label label_format(const char *format, ...)
{
    struct label label;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(label.text, sizeof label.text, format, arguments);
    va_end(arguments);
    return label;
}

struct label label_packed(struct label label)
{
    char *space = strchr(label.text, ' ');
    if (space)
        memmove(space, space + 1, strlen(space));
    return label;
}

struct label label_margin(double fraction)
{
    if (isnan(fraction))
        return label_format("-");
    return fraction > 0.99 ? label_format(">99%%")
                           : label_format("±%.0f%%", fabs(ceil(fraction * 100 - SLACK)));
}

struct label label_percent(double fraction)
{
    return isnan(fraction) ? label_format("-") : label_format("%.3g%%", fraction * 100);
}

struct label label_fairness(double index)
{
    return isnan(index) ? label_format("-") : label_format("%.2f", index);
}

struct label label_metric(const struct metric *metric, double value)
{
    switch (metric->unit) {
    case IN_COUNT:
        return label_count(value);
    case IN_RARE_EVENTS:
        return label_si(value * 1e6);
    case IN_SECONDS:
        return label_duration(value * 1e9);
    case IN_NANOSECONDS:
        return label_duration(value);
    case IN_BYTES:
        return isnan(value) ? label_si(value) : label_format("%.1f MiB", value / 0x1p20);
    case IN_INDEX:
        return label_fairness(value);
    case IN_SHARE:
        return label_percent(value);
    default:
        return label_si(value);
    }
}

struct label label_score(double score)
{
    return isnan(score) ? label_format("-")
                        : label_format(score > 0 && score < 0.00095 ? "%.0e" : "%.3f", score);
}

const char *unsettled_mark(const struct result_case *result)
{
    return case_is_unsettled(result) ? MARK_UNSETTLED : "";
}

static double floor_with_slack(double value)
{
    return floor(value + SLACK);
}

static double ceil_with_slack(double value)
{
    return ceil(value - SLACK);
}

/* Three significant digits from 1 up and two below, so that both sides of 1 have two decimals. */
static int decimals_for(double factor, int extra)
{
    return (factor < 1 ? 1 : 2) + extra - (int)floor(log10(factor));
}

static double rounded(double factor, int extra, double (*direction)(double))
{
    double scale = pow(10, decimals_for(factor, extra));
    return direction(factor * scale) / scale;
}

static struct label label_factor(double factor, int extra, double (*direction)(double))
{
    if (isnan(factor))
        return label_format("?");
    if (isinf(factor) || factor == 0)
        return label_format(factor == 0 ? "0" : "∞");
    double value = rounded(factor, extra, direction);
    if (value < 1e-4 || value >= 1e6)
        return label_format("%.3g", value);
    int decimals = decimals_for(value, extra);
    return label_format("%.*f", decimals > 0 ? decimals : 0, value);
}

struct label label_times(double factor)
{
    return label_format("%s×", label_factor(factor, 0, round).text);
}

struct label label_fall(double factor, bool convoy)
{
    if (factor > 1000 || (convoy && factor > 10))
        return label_format("over %s×", factor > 1000 ? "1,000" : factor > 100 ? "100" : "10");
    return label_times(factor);
}

static bool rounds_to_one(double bound, int extra, double (*direction)(double))
{
    return bound > 0.5 && bound < 2 && bound != 1 && rounded(bound, extra, direction) == 1;
}

static int extra_digits(const struct comparison *comparison)
{
    int extra = 0;
    while (extra < MOST_EXTRA_DIGITS && (rounds_to_one(comparison->low, extra, floor_with_slack) ||
                                         rounds_to_one(comparison->high, extra, ceil_with_slack)))
        extra++;
    return extra;
}

struct label label_ratio(const struct comparison *comparison)
{
    if (isnan(comparison->ratio))
        return label_format("-");
    return label_format("%s×",
                        label_factor(comparison->ratio, extra_digits(comparison), round).text);
}

struct label label_ratio_bounds(const struct comparison *comparison)
{
    if (isnan(comparison->low))
        return label_format("-");
    int extra = extra_digits(comparison);
    return label_format("%s–%s", label_factor(comparison->low, extra, floor_with_slack).text,
                        label_factor(comparison->high, extra, ceil_with_slack).text);
}

struct label label_lead(const struct comparison *comparison)
{
    struct comparison lead = *comparison;
    if (comparison->ratio < 1) {
        lead.ratio = 1 / comparison->ratio;
        lead.low = 1 / comparison->high;
        lead.high = 1 / comparison->low;
    }
    if (isnan(lead.low))
        return label_ratio(&lead);
    return label_format("%s (%s)", label_ratio(&lead).text, label_ratio_bounds(&lead).text);
}

struct label label_span(struct thread_span span)
{
    if (span.from == span.to)
        return label_format("at %u thread%s", span.from, PLURAL(span.from));
    if (span.reaches_top)
        return label_format("from %u thread%s up", span.from, PLURAL(span.from));
    return label_format("from %u to %u threads", span.from, span.to);
}

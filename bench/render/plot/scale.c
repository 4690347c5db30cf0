#include "bench/render/plot/scale.h"

#include "bench/analysis/stats/ranks.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Measured values that span more than this factor get a logarithmic axis. */
#define WIDEST_LINEAR_SPAN 25
/* Panels whose largest values differ by more than this factor get axes of their own. */
#define WIDEST_SHARED_SPAN 4
/* An interval may stretch an axis by this factor; a wilder one runs off it. */
#define INTERVAL_REACH 1.6
/* Keeps arithmetic on ranges finite, whatever a file holds. */
#define LARGEST 1e30
/* An axis spans at least this share of its values, so that the digits in a script can tell its ends
 * apart. */
#define NARROWEST_RANGE 1e-6

/* The values along one side of some panels. */
struct extent {
    double *medians; /* ascending, each once */
    size_t count;
    double low, high; /* with intervals */
    double ideal;     /* the highest that perfect scaling gets */
};

static void extent_add(struct extent *extent, struct estimate value)
{
    double median = fmax(-LARGEST, fmin(value.median, LARGEST));
    if (fabs(median) < 1 / LARGEST)
        median = 0;
    *APPEND(extent->medians, extent->count) = median;
    extent->low =
        fmin(extent->low, fmin(median, fmax(fmin(value.low, median), median / INTERVAL_REACH)));
    extent->high =
        fmax(extent->high, fmax(median, fmin(fmax(value.high, median), median * INTERVAL_REACH)));
}

static void extent_add_series(struct extent *extent, const struct series *series, enum side side)
{
    if (side != SIDE_X && (series->role == ROLE_SECOND) != (side == SIDE_SECOND))
        return;
    for (size_t i = 0; i < series->point_count; i++) {
        const struct point *point = &series->points[i];
        if (point->sunk && side == SIDE_Y)
            continue;
        if (series->role == ROLE_IDEAL && side == SIDE_Y)
            extent->ideal = fmax(extent->ideal, point->y.median);
        else if (series->role != ROLE_IDEAL &&
                 isfinite(side == SIDE_X ? point->x.median : point->y.median))
            extent_add(extent, side == SIDE_X ? point->x : point->y);
    }
}

static struct extent extent_of(const struct picture *picture, enum side side, size_t first,
                               size_t count)
{
    struct extent extent = {.low = INFINITY, .high = -INFINITY};
    for (size_t p = first; p < first + count; p++)
        for (size_t s = 0; s < picture->panels[p].series_count; s++)
            extent_add_series(&extent, &picture->panels[p].series[s], side);
    for (size_t i = 0; side == SIDE_SECOND && i < picture->tile_count; i++)
        extent_add(&extent, exactly(picture->tiles[i].value.median));
    if (extent.count == 0)
        extent_add(&extent, exactly(1));
    ranks_sort(extent.medians, extent.count);
    size_t distinct = 1;
    for (size_t i = 1; i < extent.count; i++)
        if (extent.medians[i] != extent.medians[distinct - 1])
            extent.medians[distinct++] = extent.medians[i];
    extent.count = distinct;
    return extent;
}

double scale_position(const struct scale *scale, double value)
{
    if (!scale->logarithmic)
        return (value - scale->low) / (scale->high - scale->low);
    return log((value > 0 ? value : scale->zero) / scale->low) / log(scale->high / scale->low);
}

static struct label label_of(double value, enum unit unit)
{
    struct label label;
    if (value == 0 || unit == UNIT_THREADS ||
        (unit != UNIT_NANOSECONDS && fabs(value) < 1e6 && fmod(value, 500) != 0)) {
        snprintf(label.text, sizeof label.text, "%g", value);
        return label;
    }
    if (unit == UNIT_NANOSECONDS)
        return label_duration(value);
    /* 1.50 M becomes 1.5 M. */
    struct label si = label_si(value);
    char *prefix;
    double digits = strtod(si.text, &prefix);
    snprintf(label.text, sizeof label.text, "%g%s", digits, prefix);
    return label;
}

static void add_tick(struct scale *scale, double value, struct label label)
{
    double position = scale_position(scale, value);
    if (scale->tick_count < MOST_TICKS && position > -1e-9 && position < 1 + 1e-9)
        scale->ticks[scale->tick_count++] =
            (struct tick){scale->logarithmic && value == 0 ? scale->zero : value, label};
}

static bool ticks_collide(const struct scale *scale, const struct tick *a, const struct tick *b,
                          double room)
{
    double needed = (double)(strlen(a->label.text) + strlen(b->label.text)) / 2 + 1.2;
    return fabs(scale_position(scale, b->at) - scale_position(scale, a->at)) * room < needed;
}

enum claim { CLAIM_END, CLAIM_POWER_OF_FOUR, CLAIM_POWER_OF_TWO, CLAIM_NONE };

static enum claim claim_of(const struct scale *scale, size_t tick)
{
    int exponent;
    if (tick == 0 || tick + 1 == scale->tick_count)
        return CLAIM_END;
    if (frexp(scale->ticks[tick].at, &exponent) != 0.5)
        return CLAIM_NONE;
    return exponent % 2 ? CLAIM_POWER_OF_FOUR : CLAIM_POWER_OF_TWO;
}

/* Drops ticks of a horizontal axis until their labels stand apart. It keeps the ends first, then
 * powers of four, then powers of two. */
static void thin_ticks(struct scale *scale, double room)
{
    bool kept[MOST_TICKS] = {0};
    for (enum claim claim = CLAIM_END; claim <= CLAIM_NONE; claim++) {
        for (size_t i = 0; i < scale->tick_count; i++) {
            bool fits = claim_of(scale, i) == claim;
            for (size_t j = 0; fits && j < scale->tick_count; j++)
                fits = !kept[j] || !ticks_collide(scale, &scale->ticks[i], &scale->ticks[j], room);
            kept[i] |= fits;
        }
    }
    size_t count = 0;
    for (size_t i = 0; i < scale->tick_count; i++)
        if (kept[i])
            scale->ticks[count++] = scale->ticks[i];
    scale->tick_count = count;
}

/* 1, 2 or 5 times a power of ten. */
static double round_step(double least)
{
    double power = pow(10, floor(log10(least)));
    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

static void add_linear_ticks(struct scale *scale, enum unit unit, double most)
{
    double step = round_step((scale->high - scale->low) / most);
    if (unit == UNIT_THREADS)
        step = fmax(step, 1);
    for (int i = 0; i < MOST_TICKS; i++) {
        double value = (ceil(scale->low / step) + i) * step + 0.0;
        if (unit == UNIT_THREADS && value == 0 && step > 1)
            value = 1;
        add_tick(scale, value, label_of(value, unit));
    }
}

static void add_log_ticks(struct scale *scale, enum unit unit, double most)
{
    double floor_at = scale->zero > 0 ? scale->zero * 1.9 : scale->low;
    double decades = log10(scale->high / scale->low);
    int stride = (int)ceil(decades / most);
    bool thirds = decades * 3 <= most, halves = !thirds && decades * 2 <= most;
    if (scale->zero > 0)
        add_tick(scale, 0, label_of(0, unit));
    for (int power = (int)floor(log10(scale->low)); power <= log10(scale->high); power++) {
        for (int digit = 1; digit <= 5 && power % stride == 0; digit++) {
            double value = digit * pow(10, power);
            bool wanted = digit == 1 || (digit == 3 ? halves : digit != 4 && thirds);
            if (wanted && value >= floor_at)
                add_tick(scale, value, label_of(value, unit));
        }
    }
}

static double least_positive(const struct extent *extent)
{
    return extent->medians[extent->medians[0] == 0 && extent->count > 1];
}

static struct scale log_scale(const struct extent *extent, double low, double high)
{
    struct scale scale = {.logarithmic = true};
    if (extent->medians[0] == 0)
        low = scale.zero =
            least_positive(extent) / fmax(2, pow(high / least_positive(extent), 0.15));
    double margin = pow(high / low, 0.05);
    scale.low = low / margin;
    scale.high = high * margin;
    return scale;
}

/* Makes the scale for values that were set, not measured. It is logarithmic if they crowd at the
 * low end. */
static struct scale chosen_scale(const struct extent *extent, enum unit unit, double room)
{
    double low = extent->medians[0], high = extent->medians[extent->count - 1];
    double middle = extent->medians[(extent->count - 1) / 2],
           margin = fmax(high > low ? (high - low) / 20 : 1, fabs(high) * NARROWEST_RANGE);
    struct scale scale = {.low = low - margin, .high = high + margin};
    if (low >= 0 && extent->count > 2 && high >= 8 * least_positive(extent) &&
        middle - low < (high - low) / 4)
        scale = log_scale(extent, low, high);

    if (extent->count <= MOST_TICKS / 2) {
        for (size_t i = 0; i < extent->count; i++)
            add_tick(&scale, extent->medians[i], label_of(extent->medians[i], unit));
    } else if (scale.logarithmic) {
        add_log_ticks(&scale, unit, room / 7);
    } else {
        add_linear_ticks(&scale, unit, fmax(room / 5, 2.5));
    }
    thin_ticks(&scale, room);
    return scale;
}

/* `most` is the number of ticks that there is room for. */
static struct scale measured_scale(const struct extent *extent, enum unit unit, double most)
{
    double top = extent->medians[extent->count - 1];
    struct scale scale = {0};
    if (unit == UNIT_INDEX && extent->low >= 0 && extent->high <= 1) {
        scale.low = extent->low < 0.5 ? -0.04 : 0.47;
        scale.high = extent->low < 0.5 ? 1.06 : 1.03;
        add_linear_ticks(&scale, unit, fmax(most, 3));
    } else if (extent->low >= 0 && top > WIDEST_LINEAR_SPAN * least_positive(extent)) {
        scale = log_scale(extent, extent->low, fmax(extent->high, fmin(extent->ideal, 2 * top)));
        add_log_ticks(&scale, unit, most);
    } else {
        /* The axis starts at zero, so that heights are in proportion to values. */
        scale.low = fmin(0, extent->low * 1.06);
        scale.high = fmax(0, fmax(extent->high, fmin(extent->ideal, 1.3 * top)) * 1.06);
        if (scale.high == scale.low)
            scale.high = 1;
        add_linear_ticks(&scale, unit, most);
    }
    return scale;
}

/* A scale of colours need not start at zero, so the whole palette goes to the values that occur. */
static struct scale colour_scale(const struct extent *extent, enum unit unit, double most)
{
    bool flat = extent->high < 1.1 * extent->low;
    struct scale scale = {.low = flat ? extent->low / 1.2 : extent->low,
                          .high = flat ? extent->high * 1.2 : extent->high};
    if (!(scale.high > scale.low))
        scale.high = scale.low + 1;
    scale.logarithmic = scale.low > 0 && scale.high > WIDEST_LINEAR_SPAN * scale.low;
    (scale.logarithmic ? add_log_ticks : add_linear_ticks)(&scale, unit, most);
    return scale;
}

static struct scale nines_scale(double room)
{
    static const struct tick ticks[] = {{0.30103, {"50"}}, {1, {"90"}},
                                        {2, {"99"}},       {3, {"99.9"}},
                                        {4, {"99.99"}},    {NINES_OF_MAXIMUM, {"max"}}};
    struct scale scale = {.low = 0.05, .high = NINES_OF_MAXIMUM + 0.25};
    for (size_t i = 0; i < COUNT_OF(ticks); i++)
        add_tick(&scale, ticks[i].at, ticks[i].label);
    thin_ticks(&scale, room);
    return scale;
}

/* Rows run down the page. Names are users' text, so they are labels and not ticks. */
static struct scale names_scale(const struct axis *axis, enum side side)
{
    double end = (double)axis->names.count - 0.5;
    return side == SIDE_X ? (struct scale){.low = -0.5, .high = end}
                          : (struct scale){.low = end, .high = -0.5};
}

struct scale scale_of(const struct picture *picture, enum side side, size_t first, size_t count,
                      double room)
{
    const struct axis *axis = side == SIDE_X   ? &picture->x
                              : side == SIDE_Y ? &picture->y
                                               : &picture->second;
    if (axis->unit == UNIT_NAMES)
        return names_scale(axis, side);
    if (axis->unit == UNIT_NINES)
        return nines_scale(room);
    struct extent extent = extent_of(picture, side, first, count);
    double most = side == SIDE_X ? fmax(room / 8, 2.5) : fmin(fmax(room / 1.6, 5), 9);
    struct scale scale = axis->chosen ? chosen_scale(&extent, axis->unit, room)
                         : picture->kind == PICTURE_HEAT
                             ? colour_scale(&extent, axis->unit, most)
                             : measured_scale(&extent, axis->unit, most);
    free(extent.medians);
    return scale;
}

bool scale_suits_all_panels(const struct picture *picture)
{
    double least = INFINITY, most = 0;
    for (size_t p = 0; p < picture->panel_count; p++) {
        struct extent extent = extent_of(picture, SIDE_Y, p, 1);
        least = fmin(least, extent.high);
        most = fmax(most, extent.high);
        free(extent.medians);
    }
    return picture->one_scale || picture->panel_count == 1 || picture->y.unit == UNIT_INDEX ||
           (!picture->own_scales && most <= WIDEST_SHARED_SPAN * least);
}

/* What the rows of an overview show, once overview.c has chosen them. */
#include "bench/analysis/rank/overview.h"

#include <math.h>
#include <string.h>

/* A speed-up that is shown to be below this is slight. */
#define SLIGHT_SPEED_UP 1.25

struct estimate speed_up_between(const struct grouped_case *first, const struct grouped_case *last)
{
    if (!first || !last || !(case_rate_of_work(first).median > 0))
        return exactly(NAN);
    struct estimate from = case_rate_of_work(first), to = case_rate_of_work(last);
    return first == last
               ? exactly(1)
               : (struct estimate){to.median / from.median, to.low / from.high, to.high / from.low};
}

static enum growth growth_of(struct estimate speed_up, double perfect)
{
    if (isnan(speed_up.low) || isnan(speed_up.high))
        return GROWTH_UNKNOWN;
    if (speed_up.low <= 1)
        return speed_up.high < 1 ? GROWTH_FALLS : GROWTH_UNCLEAR;
    double half = (1 + perfect) / 2;
    if (speed_up.high >= half)
        return speed_up.low >= half ? GROWTH_GOOD : GROWTH_SOME;
    return speed_up.high < SLIGHT_SPEED_UP ? GROWTH_SLIGHT : GROWTH_PARTIAL;
}

static bool is_clearly_above(const struct grouped_case *a, const struct grouped_case *b)
{
    return a->throughput.low > b->throughput.high &&
           TIE * a->throughput.median > b->throughput.median;
}

static void read_row(struct overview_row *row, const struct overview_panel *panel)
{
    row->peak = row->series.items;
    for (const struct grouped_case *at = row->peak;
         at < END_OF(row->series.items, row->series.count); at++) {
        if (at->throughput.median > row->peak->throughput.median)
            row->peak = at;
        if (at->result->threads == panel->from)
            row->first = at;
        if (at->result->threads == panel->to)
            row->last = at;
    }
    row->speed_up =
        panel->from < panel->to ? speed_up_between(row->first, row->last) : exactly(NAN);
    row->growth = growth_of(row->speed_up, (double)panel->to / panel->from);
    row->past_peak = row->first && row->last && row->peak < row->last &&
                     is_clearly_above(row->peak, row->first) &&
                     is_clearly_above(row->peak, row->last);
}

static struct comparison compare_rows(const struct overview_row *a, const struct overview_row *b)
{
    return comparison_in_block(a->last, b->last, metric_throughput, DEFAULT_DRIFT);
}

/* Of a design with a case at `to` under that lock, or NULL. A design without a lock has any. */
static const struct overview_row *row_under(const struct overview_panel *panel, size_t design,
                                            size_t lock)
{
    for (const struct overview_row *row = panel->rows; row < END_OF(panel->rows, panel->row_count);
         row++)
        if (row->design == design && row->last &&
            (row->lock == lock || case_takes_no_lock(row->last->result)))
            return row;
    return NULL;
}

/* A design is spoken of under the first of its locks. */
static bool may_be_told(const struct overview *overview, const struct overview_panel *panel,
                        const struct overview_row *row)
{
    for (const struct overview_row *at = panel->rows; overview->of_designs && at < row; at++)
        if (at->design == row->design && at->last)
            return false;
    for (size_t i = 0; i < panel->told_count; i++)
        if (panel->told[i] == row)
            return false;
    return row->last != NULL;
}

/* What the others are read against. */
static bool is_usual(const struct overview *overview, const struct overview_row *row)
{
    const struct result_case *result = row->last->result;
    return overview->of_designs ? strcmp(result->design, PLAIN_DESIGN) == 0
                                : lock_is_reference(result->lock);
}

enum merit { MERIT_SPEED, MERIT_USUAL, MERIT_SPEED_UP };

static const struct overview_row *best_untold(const struct overview *overview,
                                              const struct overview_panel *panel, enum merit merit)
{
    const struct overview_row *best = NULL;
    double most = -1;
    for (const struct overview_row *row = panel->rows; row < END_OF(panel->rows, panel->row_count);
         row++) {
        if (!may_be_told(overview, panel, row))
            continue;
        double value = merit == MERIT_SPEED_UP ? row->speed_up.median
                       : merit == MERIT_USUAL && is_usual(overview, row)
                           ? INFINITY
                           : row->last->throughput.median;
        if (value > most) {
            most = value;
            best = row;
        }
    }
    return best;
}

static void tell(struct overview_panel *panel, const struct overview_row *row)
{
    if (row) {
        panel->told[panel->told_count++] = row;
        panel->rows[row - panel->rows].drawn = true;
    }
}

static size_t count_others_falling(const struct overview *overview,
                                   const struct overview_panel *panel)
{
    size_t count = 0;
    for (const struct overview_row *row = panel->rows; row < END_OF(panel->rows, panel->row_count);
         row++) {
        if (!row->last || (may_be_told(overview, panel, row) && row->growth != GROWTH_FALLS))
            return 0;
        count += may_be_told(overview, panel, row);
    }
    return count;
}

static void find_lead(const struct overview *overview, struct overview_panel *panel)
{
    tell(panel, best_untold(overview, panel, MERIT_SPEED));
    tell(panel, best_untold(overview, panel, MERIT_USUAL));
    for (size_t i = panel->told_count; overview->of_designs && i-- > 0;)
        if (!panel->lock && !case_takes_no_lock(panel->told[i]->last->result))
            panel->lock = panel->told[i]->last->result->lock;
    if (panel->told_count < 2)
        return;
    const struct overview_row *first = panel->told[0], *second = panel->told[1];
    const struct overview_row *third = best_untold(overview, panel, MERIT_SPEED_UP);
    if (third && third->speed_up.low > fmax(first->speed_up.high, second->speed_up.high))
        tell(panel, third);
    panel->others_falling = count_others_falling(overview, panel);
    panel->lead = compare_rows(first, second);
    for (size_t lock = 0; lock < overview->lock_count && !panel->reverses_lead; lock++) {
        const struct overview_row *a = row_under(panel, first->design, lock);
        const struct overview_row *b = row_under(panel, second->design, lock);
        if (a && b && (a != first || b != second) && compare_rows(a, b).outcome == OUTCOME_SLOWER)
            panel->reverses_lead = overview->locks[lock];
    }
}

static void add_difference(struct lock_difference *difference, struct comparison comparison)
{
    struct comparison *widest = &difference->widest[comparison.outcome];
    difference->count++;
    if (difference->outcomes[comparison.outcome]++ == 0 ||
        fabs(log(comparison.ratio)) > fabs(log(widest->ratio)))
        *widest = comparison;
}

/* Between the last two locks: of three, the first is the one that people have, or the best. */
static void find_difference(struct overview *overview)
{
    size_t lock = overview->lock_count - 1, other = lock - 1;
    overview->difference =
        (struct lock_difference){.lock = overview->locks[lock], .other = overview->locks[other]};
    for (size_t p = 0; p < overview->panel_count; p++) {
        const struct overview_panel *panel = &overview->panels[p];
        for (size_t design = 0; design <= panel->rows[panel->row_count - 1].design; design++) {
            const struct overview_row *a = row_under(panel, design, lock);
            const struct overview_row *b = row_under(panel, design, other);
            if (a && b && a != b)
                add_difference(&overview->difference, compare_rows(a, b));
        }
    }
}

void overview_add_findings(struct overview *overview)
{
    for (size_t p = 0; p < overview->panel_count; p++) {
        struct overview_panel *panel = &overview->panels[p];
        for (size_t i = 0; i < panel->row_count; i++)
            read_row(&panel->rows[i], panel);
        find_lead(overview, panel);
    }
    if (overview->lock_count > 1)
        find_difference(overview);
}

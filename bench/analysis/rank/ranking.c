#include "bench/analysis/rank/ranking.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FEATURED 5

static const char *name_in(const struct ranking *ranking, const struct result_case *result)
{
    return ranking->of_designs ? result->design : result->lock;
}

struct ranking_row *ranking_find(const struct ranking *ranking, const struct result_case *result)
{
    const json_t *place = json_object_get(ranking->index, name_in(ranking, result));
    return place ? &ranking->items[json_integer_value(place)] : NULL;
}

const struct cell_case *cell_case_of(const struct cell *cell, const struct ranking_row *row)
{
    for (size_t i = 0; i < cell->count; i++)
        if (cell->cases[i].row == row)
            return &cell->cases[i];
    return NULL;
}

static void index_row(struct ranking *ranking, size_t place)
{
    json_object_set_new_nocheck(ranking->index, ranking->items[place].name,
                                json_integer((json_int_t)place));
}

/* A design is not to blame for the failure of a lock that it ran under. */
static void enrol(struct ranking *ranking, const struct grouped_case *member)
{
    const struct result_case *result = member->result;
    bool lock_free = case_takes_no_lock(result), failed = status_is_failure(result->status);
    if (result->unsafe || case_workload_is(result, WORKLOAD_PACED) ||
        (lock_free && !ranking->of_designs) || !(failed || case_is_measured(result)))
        return;
    struct ranking_row *row = ranking_find(ranking, result);
    if (!row) {
        row = APPEND(ranking->items, ranking->total);
        *row = (struct ranking_row){.name = name_in(ranking, result), .example = result};
        index_row(ranking, ranking->total - 1);
    }
    if (!failed || lock_free != ranking->of_designs)
        return;
    bool lacked_cpus = result->status == STATUS_STALLED && result->oversubscribed;
    if (!row->failure || (row->needs_cpus && !lacked_cpus)) {
        row->failure = result;
        row->needs_cpus = lacked_cpus;
    }
}

/* Drops the cells with a single case, since being the best of one says nothing. They stay if the
 * file has only one lock. */
static void drop_walkovers(struct ranking *ranking)
{
    struct cells *cells = &ranking->cells;
    bool alone = true;
    for (size_t i = 0; i < cells->count; i++)
        alone &= cells->items[i].count == 1 &&
                 !case_compare(cells->items[i].cases->member.result,
                               cells->items->cases->member.result, CASE_LOCK);
    size_t kept = 0;
    for (size_t i = 0; i < cells->count; i++) {
        if (alone || cells->items[i].count > 1)
            cells->items[kept++] = cells->items[i];
        else
            free(cells->items[i].cases);
    }
    cells->count = kept;
}

static void assign_loads(struct ranking *ranking)
{
    struct cells *cells = &ranking->cells;
    bool has[LOADS] = {0};
    for (struct cell *cell = cells->items; cell < END_OF(cells->items, cells->count); cell++) {
        if (case_is_empty_loop(cell->cases->member.result))
            cell->load = cell->oversubscribed ? LOAD_EMPTY_OVERSUBSCRIBED : LOAD_EMPTY;
        else
            cell->load = cell->oversubscribed ? LOAD_OVERSUBSCRIBED : LOAD_FITS;
        has[cell->load] = true;
    }
    for (enum load load = 0; load < LOADS; load++)
        ranking->scored_as[load] = load;
    if (has[LOAD_EMPTY_OVERSUBSCRIBED] && !has[LOAD_OVERSUBSCRIBED])
        ranking->scored_as[LOAD_EMPTY_OVERSUBSCRIBED] = LOAD_OVERSUBSCRIBED;
    if (has[LOAD_EMPTY] && !has[LOAD_OVERSUBSCRIBED] && !has[LOAD_FITS])
        ranking->scored_as[LOAD_EMPTY] = LOAD_FITS;
    for (size_t i = 0; i < cells->count; i++)
        cells->items[i].load = ranking->scored_as[cells->items[i].load];
}

/* Designs are often compared under a few locks, which would so gain cells without their strongest
 * rivals. Where all locks meet in some cell, such cells with fewer than half of them do not count.
 */
static void drop_side_races(struct ranking *ranking)
{
    struct cells *cells = &ranking->cells;
    bool *competes = NEW(bool, ranking->total), all_meet[LOADS] = {0};
    size_t field = 0, kept = 0;
    for (size_t i = 0; i < cells->count; i++) {
        for (size_t j = 0; j < cells->items[i].count; j++) {
            const struct result_case *result = cells->items[i].cases[j].member.result;
            bool *seen = &competes[ranking_find(ranking, result) - ranking->items];
            field += !*seen;
            *seen = true;
        }
    }
    free(competes);
    for (size_t i = 0; i < cells->count; i++)
        all_meet[cells->items[i].load] |= cells->items[i].count == field;
    for (size_t i = 0; i < cells->count; i++) {
        const struct grouped_case *leader = &cells->items[i].cases->member;
        if (all_meet[cells->items[i].load] && 2 * cells->items[i].count < field &&
            leader->block_size > leader->cell_size)
            free(cells->items[i].cases);
        else
            cells->items[kept++] = cells->items[i];
    }
    ranking->side_races = cells->count - kept;
    cells->count = kept;
}

/* A geometric mean in the making: the sum of the logarithms, and their count. */
struct mean {
    double sum;
    size_t count;
};

static void mean_add(struct mean *mean, double value)
{
    if (!isnan(value)) {
        mean->sum += log(value);
        mean->count++;
    }
}

static double mean_of(struct mean mean)
{
    return mean.count ? exp(mean.sum / (double)mean.count) : NAN;
}

struct tally {
    struct mean score[LOADS], common, cpu_seconds, cpu_cost;
    double fairness;
};

static double cpu_of(const struct cell_case *cell_case)
{
    double seconds = metric_estimate(metric_cpu, cell_case->member.result).median;
    return seconds > 0 ? seconds : NAN;
}

static bool rests_on_unsettled(const struct cell *cell, const struct cell_case *cell_case)
{
    return cell_case->member.unsettled || cell->cases->member.unsettled;
}

static void tally_scores(struct ranking *ranking, const struct cell *cell, struct tally *tallies)
{
    for (const struct cell_case *at = cell->cases; at < cell->cases + cell->count; at++) {
        struct ranking_row *row = ranking_find(ranking, at->member.result);
        struct score *score = &row->score[cell->load];
        mean_add(&tallies[row - ranking->items].score[cell->load], at->share);
        score->cells++;
        score->unsettled += rests_on_unsettled(cell, at);
        if (!score->worst || at->share < score->worst->share) {
            score->worst = at;
            score->worst_in = cell;
        }
    }
    ranking->cell_count[cell->load]++;
}

static void tally_costs(const struct ranking *ranking, const struct cell *cell, size_t scored,
                        struct tally *tallies)
{
    double cheapest = NAN;
    for (size_t i = 0; i < cell->count; i++)
        cheapest = fmin(cheapest, cpu_of(&cell->cases[i]));
    for (const struct cell_case *at = cell->cases; at < cell->cases + cell->count; at++) {
        struct tally *tally = &tallies[ranking_find(ranking, at->member.result) - ranking->items];
        mean_add(&tally->common, cell->count == scored ? at->share : NAN);
        mean_add(&tally->cpu_seconds, cpu_of(at));
        mean_add(&tally->cpu_cost, cpu_of(at) / cheapest);
        tally->fairness =
            fmin(tally->fairness, metric_estimate(metric_fairness, at->member.result).median);
    }
}

static void score_rows(struct ranking *ranking)
{
    const struct cells *cells = &ranking->cells;
    struct tally *tallies = NEW(struct tally, ranking->total);
    for (size_t i = 0; i < cells->count; i++)
        tally_scores(ranking, &cells->items[i], tallies);
    ranking->basis = ranking->cell_count[LOAD_FITS] ? LOAD_FITS : LOAD_OVERSUBSCRIBED;
    size_t scored = 0;
    for (size_t i = 0; i < ranking->total; i++) {
        scored += ranking->items[i].score[ranking->basis].cells > 0;
        tallies[i].fairness = NAN;
    }
    for (size_t i = 0; i < cells->count; i++)
        if (cells->items[i].load == ranking->basis)
            tally_costs(ranking, &cells->items[i], scored, tallies);
    for (size_t i = 0; i < ranking->total; i++) {
        struct ranking_row *row = &ranking->items[i];
        for (enum load load = 0; load < LOADS; load++) {
            row->score[load].value = mean_of(tallies[i].score[load]);
            row->score[load].low = row->score[load].high = NAN;
        }
        row->common = mean_of(tallies[i].common);
        row->cpu_seconds = mean_of(tallies[i].cpu_seconds);
        row->cpu_cost = mean_of(tallies[i].cpu_cost);
        row->fairness = tallies[i].fairness;
    }
    free(tallies);
}

/* Rows are ordered by grade first, and by score only within a grade. */
enum grade { GRADE_SOUND, GRADE_OTHER_LOAD, GRADE_FAILED, GRADE_UNRANKED };

/* Returns the first load under which the row has a cell, or LOADS. */
static enum load first_load(const struct ranking_row *row)
{
    enum load load = 0;
    while (load < LOADS && !row->score[load].cells)
        load++;
    return load;
}

static enum grade grade_of(const struct ranking_row *row, enum load basis)
{
    if (first_load(row) == LOADS)
        return GRADE_UNRANKED;
    return row->failure ? GRADE_FAILED : row->score[basis].cells ? GRADE_SOUND : GRADE_OTHER_LOAD;
}

static double first_score(const struct ranking_row *row)
{
    enum load load = first_load(row);
    return load < LOADS ? fmax(row->score[load].value, 0) : 0;
}

static int by_score(const void *left, const void *right, void *load)
{
    const struct ranking_row *a = left, *b = right;
    enum load basis = *(const enum load *)load;
    if (grade_of(a, basis) != grade_of(b, basis))
        return grade_of(a, basis) < grade_of(b, basis) ? -1 : 1;
    if (first_load(a) != first_load(b))
        return first_load(a) < first_load(b) ? -1 : 1;
    if (first_score(a) != first_score(b))
        return first_score(a) > first_score(b) ? -1 : 1;
    return strcmp(a->name, b->name);
}

/* The criteria that settle a tie, in the order in which they are applied. A higher value is better,
 * and NAN is unknown. */
enum virtue {
    VIRTUE_CELLS,
    VIRTUE_OVERSUBSCRIBED,
    VIRTUE_FAIRNESS,
    VIRTUE_THRIFT,
    VIRTUE_NATIVE,
    VIRTUES
};

static double virtue_of(const struct ranking_row *row, enum virtue virtue, enum load basis)
{
    return virtue == VIRTUE_CELLS            ? (double)row->score[basis].cells
           : virtue == VIRTUE_OVERSUBSCRIBED ? fmax(row->score[LOAD_OVERSUBSCRIBED].value, 0)
           : virtue == VIRTUE_FAIRNESS       ? row->fairness
           : virtue == VIRTUE_THRIFT         ? 1 / row->cpu_cost
                                             : strcmp(row->name, native_name) == 0;
}

/* Each criterion rules out the rows that are clearly behind in it; for the number of cells, that
 * takes half as many as the best has. Of the rest, the first wins. */
size_t ranking_favourite(const struct ranking_row *const *tie, size_t count, enum load basis)
{
    bool *out = NEW(bool, count);
    for (enum virtue virtue = 0; virtue < VIRTUES; virtue++) {
        double best = NAN, enough = virtue == VIRTUE_CELLS ? 0.5 : TIE;
        for (size_t i = 0; i < count; i++)
            best = out[i] ? best : fmax(best, virtue_of(tie[i], virtue, basis));
        for (size_t i = 0; best > 0 && i < count; i++)
            out[i] |= virtue_of(tie[i], virtue, basis) <= enough * best;
    }
    size_t first = 0;
    while (first + 1 < count && out[first])
        first++;
    free(out);
    return first;
}

static void settle_tie(struct ranking_row *tie, size_t count, size_t place, enum load basis)
{
    const struct ranking_row **rows = NEW(const struct ranking_row *, count);
    for (size_t i = 0; i < count; i++)
        rows[i] = &tie[i];
    for (size_t i = 0; i < count; i++) {
        size_t ahead = ranking_favourite(rows + i, count - i, basis);
        struct ranking_row chosen = tie[i + ahead];
        memmove(&tie[i + 1], &tie[i], ahead * sizeof *tie);
        tie[i] = chosen;
        tie[i].place = place;
    }
    free(rows);
}

static void put_in_order(struct ranking *ranking)
{
    struct ranking_row *items = ranking->items;
    enum load basis = ranking->basis;
    if (ranking->total)
        qsort_r(items, ranking->total, sizeof *items, by_score, &basis);
    while (ranking->count < ranking->total &&
           grade_of(&items[ranking->count], basis) != GRADE_UNRANKED)
        ranking->count++;
    for (size_t first = 0, end; first < ranking->count; first = end) {
        for (end = first + 1; end < ranking->count; end++)
            if (grade_of(&items[end], basis) != grade_of(&items[first], basis) ||
                first_load(&items[end]) != first_load(&items[first]) ||
                first_score(&items[end]) <= TIE * first_score(&items[first]))
                break;
        settle_tie(items + first, end - first, first + 1, basis);
    }
    for (size_t i = 0; i < ranking->total; i++)
        index_row(ranking, i);
    for (struct cell *cell = ranking->cells.items;
         cell < END_OF(ranking->cells.items, ranking->cells.count); cell++)
        for (size_t i = 0; i < cell->count; i++)
            cell->cases[i].row = ranking_find(ranking, cell->cases[i].member.result);
}

static struct ranking ranking_of(struct cases cases, struct cells cells, bool of_designs)
{
    struct ranking ranking = {.of_designs = of_designs, .cells = cells, .index = json_object()};
    for (size_t i = 0; i < cases.count; i++)
        enrol(&ranking, &cases.items[i]);
    drop_walkovers(&ranking);
    assign_loads(&ranking);
    if (!of_designs)
        drop_side_races(&ranking);
    score_rows(&ranking);
    put_in_order(&ranking);
    return ranking;
}

struct ranking ranking_of_locks(struct cases cases, const struct metric *metric)
{
    return ranking_of(cases, cells_of_locks(cases, metric), false);
}

struct ranking ranking_of_designs(struct cases operation, const struct metric *metric)
{
    return ranking_of(operation, cells_of_designs(operation, metric), true);
}

void ranking_free(struct ranking *ranking)
{
    cells_free(&ranking->cells);
    json_decref(ranking->index);
    free(ranking->items);
    *ranking = (struct ranking){0};
}

const char *ranking_why_unranked(const struct ranking_row *row)
{
    return row->failure                ? status_names[row->failure->status]
           : row->example->discredited ? "failed in a case that is not selected"
                                       : "met no rival";
}

bool ranking_features(const struct ranking *ranking, const struct ranking_row *row)
{
    size_t position = (size_t)(row - ranking->items);
    return position < ranking->count && (position < FEATURED || lock_is_reference(row->name));
}

static int by_threads(const void *left, const void *right)
{
    const struct trend_point *a = left, *b = right;
    if (a->threads != b->threads)
        return a->threads < b->threads ? -1 : 1;
    return a->oversubscribed - b->oversubscribed;
}

/* If only some cells of a thread count are oversubscribed, the score at that count comes from the
 * others alone. */
struct trend ranking_trend(const struct ranking *ranking, const struct ranking_row *row)
{
    struct trend trend = {NEW(struct trend_point, ranking->cells.count), 0};
    size_t count = 0;
    for (size_t i = 0; i < ranking->cells.count; i++) {
        const struct cell *cell = &ranking->cells.items[i];
        const struct cell_case *own = cell_case_of(cell, row);
        if (own && cell->load < LOAD_EMPTY)
            trend.items[count++] =
                (struct trend_point){own->member.result->threads, cell->oversubscribed,
                                     rests_on_unsettled(cell, own), own->share};
    }
    qsort(trend.items, count, sizeof *trend.items, by_threads);
    for (size_t i = 0; i < count;) {
        struct trend_point point = trend.items[i];
        struct mean mean = {0};
        for (; i < count && trend.items[i].threads == point.threads; i++) {
            if (trend.items[i].oversubscribed == point.oversubscribed) {
                mean_add(&mean, trend.items[i].score);
                point.unsettled |= trend.items[i].unsettled;
            }
        }
        point.score = mean_of(mean);
        trend.items[trend.count++] = point;
    }
    return trend;
}

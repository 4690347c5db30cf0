#include "bench/analysis/rank/scoreboard.h"

#include "bench/analysis/rank/ranking.h"

#include <stdlib.h>

static void assess(struct ranking *ranking, const struct metric *metric)
{
    cells_judge(ranking->cells, metric);
    score_intervals_add(ranking, metric);
}

/* A fall between intervals that overlap may be noise. */
static void add_collapse(struct scoreboard *board, const struct grouped_case *from,
                         const struct grouped_case *to)
{
    struct estimate before = case_rate_of_work(from), after = case_rate_of_work(to);
    double factor = before.median / after.median;
    if (from->competes && to->competes && from->result->threads < to->result->threads &&
        factor >= COLLAPSE_FACTOR && !(after.high >= before.low))
        *APPEND(board->collapses, board->collapse_count) =
            (struct collapse){from->result, *to, factor,
                              case_is_unsettled(from->result) || case_is_unsettled(to->result)};
}

static int by_factor(const void *left, const void *right)
{
    const struct collapse *a = left, *b = right;
    if (a->factor != b->factor)
        return a->factor > b->factor ? -1 : 1;
    return (a->from > b->from) - (a->from < b->from);
}

static void find_collapses(struct scoreboard *board)
{
    cases_sort(board->cases, BY_SERIES | BY_THREADS);
    for (struct cases series = {0}; cases_next_group(board->cases, BY_SERIES, &series);) {
        for (size_t from = 0, to = 1; to < series.count; to++) {
            if (!case_is_measured(series.items[to].result))
                continue;
            add_collapse(board, &series.items[from], &series.items[to]);
            from = to;
        }
    }
    if (board->collapse_count)
        qsort(board->collapses, board->collapse_count, sizeof *board->collapses, by_factor);
}

static struct scoreboard score(const struct results *results, const struct metric *metric)
{
    struct scoreboard board = {.results = results, .cases = cases_of(results)};
    size_t open = 0;
    for (size_t i = 0; i < results->case_count; i++)
        open += metric_for(metric, &results->cases[i]) != metric;
    board.mixed = open > 0 && open < results->case_count;
    board.metric = metric = open > 0 && !board.mixed ? metric_response : metric;
    board.locks = ranking_of_locks(board.cases, metric);
    assess(&board.locks, metric);
    cases_sort(board.cases, BY_OPERATION);
    for (struct cases operation = {0}; cases_next_group(board.cases, BY_OPERATION, &operation);) {
        struct ranking designs = ranking_of_designs(operation, metric);
        assess(&designs, metric);
        if (designs.count)
            *APPEND(board.designs, board.design_count) = designs;
        else
            ranking_free(&designs);
    }
    find_collapses(&board);
    return board;
}

static void free_scores(struct scoreboard *board)
{
    ranking_free(&board->locks);
    for (size_t i = 0; i < board->design_count; i++)
        ranking_free(&board->designs[i]);
    free(board->designs);
    free(board->collapses);
    cases_free(&board->cases);
}

struct scoreboard scoreboard_of(const struct results *results, const struct metric *metric)
{
    struct scoreboard board = score(results, metric);
    if (results->origin_count < 2)
        return board;
    board.data_sets = NEW(struct data_set, results->origin_count);
    for (unsigned origin = 0; origin < results->origin_count; origin++) {
        struct data_set *set = &board.data_sets[board.data_set_count];
        set->results = results_view_of_origin(results, origin);
        if (set->results.case_count == 0) {
            results_free_view(&set->results);
            continue;
        }
        set->board = score(&set->results, metric);
        board.data_set_count++;
    }
    if (board.data_set_count == 1) {
        free_scores(&board.data_sets->board);
        results_free_view(&board.data_sets->results);
        board.data_set_count = 0;
    }
    return board;
}

void scoreboard_free(struct scoreboard *board)
{
    for (size_t i = 0; i < board->data_set_count; i++) {
        free_scores(&board->data_sets[i].board);
        results_free_view(&board->data_sets[i].results);
    }
    free(board->data_sets);
    free_scores(board);
}

bool ranking_is_one_curve(const struct ranking *ranking)
{
    const struct cells *cells = &ranking->cells;
    return cells->count > 0 &&
           !group_order(&cells->items->cases->member, &cells->items[cells->count - 1].cases->member,
                        BY_SCENARIO | BY_DESIGN);
}

const struct result_case *ranking_empty_loop(const struct ranking *ranking)
{
    for (size_t i = 0; i < ranking->cells.count; i++) {
        const struct result_case *result = ranking->cells.items[i].cases->member.result;
        if (case_is_empty_loop(result))
            return result;
    }
    return NULL;
}

struct scope scoreboard_scope(const struct scoreboard *board, const struct grouped_case *member)
{
    struct scope scope = {0};
    bool foreign = false;
    for (size_t i = 0; i < board->cases.count; i++) {
        struct grouped_case *other = &board->cases.items[i];
        if (other->family == member->family && scope.family.count++ == 0)
            scope.family.items = other;
        if (i == 0 || other->job != other[-1].job)
            foreign = other->job != member->job &&
                      case_compare(other->result, member->result, CASE_WORKLOAD);
        scope.other_workloads |= foreign;
        if (foreign || (scope.other_designs && scope.other_locks))
            continue;
        scope.other_designs |= case_compare(other->result, member->result, CASE_DESIGN) != 0;
        scope.other_locks |= !case_takes_no_lock(other->result) &&
                             case_compare(other->result, member->result, CASE_LOCK) != 0;
    }
    return scope;
}

#include "bench/render/scoreboard.h"

#include "bench/base/json.h"
#include "bench/render/advice.h"
#include "bench/render/exports.h"
#include "bench/render/labels.h"

#include <math.h>

static void set_score(json_t *json, const struct results *results, const struct score *score,
                      size_t all_cells, const char *suffix)
{
    const struct {
        const char *key;
        double value;
    } figures[] = {{"score", score->value},
                   {"score_low", score->low},
                   {"score_high", score->high},
                   {"worst", score->worst ? score->worst->share : NAN},
                   {"cells", (double)score->cells},
                   {"cells_missing", (double)(all_cells - score->cells)},
                   {"cells_unsettled", (double)score->unsettled}};
    for (size_t i = 0; i < COUNT_OF(figures); i++)
        json_set_number(json, label_format("%s%s", figures[i].key, suffix).text, figures[i].value);
    json_object_set_new(json, label_format("worst_case%s", suffix).text,
                        score->worst ? export_case(results, score->worst->member.result, false)
                                     : json_null());
}

static void add_ranking(json_t *array, const struct results *results, const struct ranking *ranking)
{
    static const char *const suffixes[LOADS] = {"", "_oversubscribed", "_empty_loop",
                                                "_empty_loop_oversubscribed"};
    for (size_t i = 0; i < ranking->count; i++) {
        const struct ranking_row *row = &ranking->items[i];
        json_t *json = json_object();
        if (ranking->of_designs) {
            json_set_text(json, "workload", row->example->workload);
            json_set_text(json, "gives_up", case_concession(row->example));
        }
        json_set_text(json, ranking->of_designs ? "design" : "lock", row->name);
        json_set_number(json, "place", (double)row->place);
        for (enum load load = 0; load < LOADS; load++) {
            enum load scored = ranking->scored_as[load];
            set_score(json, results, &row->score[scored], ranking->cell_count[scored],
                      suffixes[load]);
        }
        json_set_number(json, "score_common", row->common);
        json_set_number(json, "worst_fairness", row->fairness);
        json_set_number(json, "cpu_cost", row->cpu_cost);
        json_set_number(json, "cpu_seconds_per_op", row->cpu_seconds);
        json_set_text(json, "failure", row->failure ? status_names[row->failure->status] : NULL);
        json_array_append_new(array, json);
    }
}

static json_t *collapse_to_json(const struct results *results, const struct collapse *collapse)
{
    json_t *json = export_series(results, collapse->to.result);
    json_set_number(json, "from_threads", collapse->from->threads);
    json_set_number(json, "to_threads", collapse->to.result->threads);
    json_set_number(json, "factor", collapse->factor);
    json_object_set_new(json, "unsettled", json_boolean(collapse->unsettled));
    json_object_set_new(json, "convoy", json_boolean(case_is_convoy(collapse->to.result)));
    return json;
}

/* What the rule for advice sees of a lock; see versus.h. */
static json_t *over_baseline_to_json(const struct scoreboard *board, const struct choice *choice,
                                     const struct ranking_row *row)
{
    if (!choice->baseline || row == choice->baseline)
        return json_null();
    struct versus versus = versus_of(&board->locks, board->metric, row, choice->baseline);
    struct comparison overall =
        versus_overall(&versus, board->locks.basis, ANY_ORIGIN, choice->family).comparison;
    double worst = NAN;
    for (size_t i = 0; i < versus.count; i++)
        worst = fmin(worst, versus.cells[i].comparison.ratio);
    versus_free(&versus);
    json_t *json = json_object();
    json_set_number(json, "ratio", overall.ratio);
    json_set_number(json, "low", overall.low);
    json_set_number(json, "high", overall.high);
    json_set_text(json, "verdict", outcome_names[overall.outcome]);
    json_set_number(json, "worst", worst);
    return json;
}

static void set_locks(json_t *json, const struct scoreboard *board, const struct choice *choice)
{
    json_t *locks = json_array();
    add_ranking(locks, board->results, &board->locks);
    for (size_t i = 0; i < board->locks.count; i++)
        json_object_set_new(json_array_get(locks, i), "over_baseline",
                            over_baseline_to_json(board, choice, &board->locks.items[i]));
    json_set_text(json, "recommended", choice->use ? choice->use->name : NULL);
    json_set_text(json, "baseline", choice->baseline ? choice->baseline->name : NULL);
    json_object_set_new(json, "locks", locks);
}

static json_t *data_sets_to_json(const struct scoreboard *board)
{
    json_t *sets = json_array();
    for (size_t i = 0; i < board->data_set_count; i++) {
        const struct data_set *set = &board->data_sets[i];
        struct advice advice = advice_of(&set->board);
        json_t *json = json_object();
        json_set_text(json, "label", set->results.runs->label);
        set_locks(json, &set->board, &advice.choice);
        json_array_append_new(sets, json);
        advice_free(&advice);
    }
    return sets;
}

json_t *scoreboard_to_json(const struct scoreboard *board)
{
    json_t *designs = json_array(), *collapses = json_array();
    json_t *unranked = json_array();
    for (size_t i = 0; i < board->design_count; i++)
        add_ranking(designs, board->results, &board->designs[i]);
    for (size_t i = 0; i < board->collapse_count; i++)
        json_array_append_new(collapses, collapse_to_json(board->results, &board->collapses[i]));
    for (size_t i = board->locks.count; i < board->locks.total; i++) {
        const struct ranking_row *lock = &board->locks.items[i];
        json_array_append_new(unranked, json_pack("{soss}", "lock", json_from_text(lock->name),
                                                  "reason", ranking_why_unranked(lock)));
    }
    struct advice advice = advice_of(board);
    json_t *json = json_pack("{ss}", "by", board->metric->by);
    set_locks(json, board, &advice.choice);
    if (board->data_set_count)
        json_object_set_new(json, "data_sets", data_sets_to_json(board));
    json_object_set_new(json, "designs", designs);
    json_object_set_new(json, "collapses", collapses);
    json_object_set_new(json, "unranked", unranked);
    json_object_set_new(json, "advice", export_sentences(advice_sentences(board, &advice)));
    advice_free(&advice);
    return json;
}

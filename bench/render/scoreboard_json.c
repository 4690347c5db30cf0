#include "bench/render/scoreboard.h"

#include "bench/base/json.h"
#include "bench/render/exports.h"
#include "bench/render/labels.h"
#include "bench/render/sentences.h"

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
    return json;
}

json_t *scoreboard_to_json(const struct scoreboard *board)
{
    json_t *locks = json_array(), *designs = json_array(), *collapses = json_array();
    json_t *unranked = json_array();
    add_ranking(locks, board->results, &board->locks);
    for (size_t i = 0; i < board->design_count; i++)
        add_ranking(designs, board->results, &board->designs[i]);
    for (size_t i = 0; i < board->collapse_count; i++)
        json_array_append_new(collapses, collapse_to_json(board->results, &board->collapses[i]));
    for (size_t i = board->locks.count; i < board->locks.total; i++) {
        const struct ranking_row *lock = &board->locks.items[i];
        json_array_append_new(unranked, json_pack("{soss}", "lock", json_from_text(lock->name),
                                                  "reason", ranking_why_unranked(lock)));
    }
    return json_pack("{sssososososo}", "by", board->metric->by, "locks", locks, "designs", designs,
                     "collapses", collapses, "unranked", unranked, "advice",
                     export_sentences(sentences_of_advice(board)));
}

/* No two outputs disagree, on seeded random results. */
#include "bench/base/json.h"
#include "bench/render/compare.h"
#include "bench/render/labels.h"
#include "bench/render/plot/choose.h"
#include "bench/render/scoreboard.h"
#include "tests/unit/oracle.h"

#include <stdlib.h>

static double number(const json_t *object, const char *key)
{
    return json_to_number(json_object_get(object, key));
}

static const char *string(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

TEST(the_table_and_the_json_have_the_scores_that_the_medians_give)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct oracle o = oracle_of(seed);
        struct scoreboard board = scoreboard_of(&o.results, metric_throughput);
        json_t *json = scoreboard_to_json(&board), *locks = json_object_get(json, "locks");
        struct text table = {0};
        scoreboard_render(&board, true, &(struct table_style){.markdown = true}, &table);
        const char *at = text_string(&table);
        double least = INFINITY;
        assert_true(json_array_size(locks) >= 2);
        for (size_t i = 0; i < json_array_size(locks); i++) {
            const json_t *row = json_array_get(locks, i);
            unsigned l = lock_number(string(row, "lock"));
            struct oracle_score fits = oracle_score(&o, l, LOCKS, false);
            assert_true(near(number(row, "score"), fits.value, 1e-9));
            assert_true(near(number(row, "worst"), fits.worst, 1e-9));
            assert_true(number(row, "cells") == fits.cells && !o.failed[l]);
            assert_true(near(number(row, "score_oversubscribed"),
                             oracle_score(&o, l, LOCKS, true).value, 1e-9));
            assert_false(TIE * fits.value >= least); /* only a tie may go out of order */
            least = fmin(least, fits.value);
            at = strstr(at, label_format("| %s | %s%s |", lock_names[l],
                                         number(row, "cells_unsettled") > 0 ? "\\~" : "",
                                         label_score(fits.value).text)
                                .text);
            assert_non_null(at);
        }
        text_free(&table);
        json_decref(json);
        scoreboard_free(&board);
        results_free(&o.results);
    }
}

/* What the map says of a cell, as ", a, b,"; or "" if it has no such cell. */
static struct label mapped(const struct gallery *gallery, const struct result_case *result)
{
    for (const struct picture *map = gallery->pictures; map < gallery->pictures + gallery->count;
         map++) {
        for (size_t i = 0; map->kind == PICTURE_WINNERS && i < map->tile_count; i++) {
            const struct tile *tile = &map->tiles[i];
            const char *row = map->y.names.items[tile->row], *text = tile->text;
            text += *text == '~';
            text += strncmp(text, "tie: ", 5) == 0 ? 5 : 0;
            for (size_t c = tile->column; c < tile->column + tile->columns; c++)
                if (strstr(*row ? row : map->title, result->design) &&
                    strtoul(map->x.names.items[c], NULL, 10) == result->threads)
                    return label_format(", %s,", text);
        }
    }
    return label_format("%s", "");
}

static bool names(struct label cell, const char *lock)
{
    return strstr(cell.text, label_format(", %s,", lock).text) != NULL;
}

/* Counts the cases that compare and the map both call beaten, and those that both do not. */
static void check_against(const struct oracle *o, const struct gallery *gallery, unsigned l,
                          unsigned seen[2])
{
    struct baseline baseline;
    struct error error;
    struct gate gate = {.drift = DEFAULT_DRIFT};
    assert_true(baseline_find(&o->results, lock_names[l], &baseline, &error));
    struct against_baseline against_baseline = against_baseline_of(&o->results, baseline, &gate);
    json_t *json = against_baseline_to_json(&against_baseline, &gate),
           *rows = json_object_get(json, "comparisons");
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        const struct result_case *subject = against_baseline.matches.items[i].subject->result;
        const char *verdict = string(row, "verdict"), *in_cell = string(row, "cell_verdict");
        assert_int_equal(*verdict == '\0', isnan(number(row, "low")) != 0);
        if (*verdict == 'f' || *verdict == 's')
            assert_string_equal(verdict, in_cell);
        unsigned d = *subject->design == 'f', t = (unsigned)log2(subject->threads);
        if (subject->unsafe || o->failed[lock_number(subject->lock)] ||
            oracle_share(o, d, t, l) != 1)
            continue;
        struct label cell = mapped(gallery, subject);
        assert_int_equal(strchr(cell.text, '?') != NULL, *in_cell == '\0');
        if (!*in_cell)
            continue;
        bool beaten = *in_cell == 's' && oracle_share(o, d, t, lock_number(subject->lock)) <= TIE;
        assert_true(names(cell, lock_names[l]));
        assert_int_equal(names(cell, subject->lock), !beaten);
        seen[beaten]++;
    }
    json_decref(json);
    against_baseline_free(&against_baseline);
}

TEST(the_map_the_stars_and_compare_name_the_same_winners)
{
    unsigned seen[2] = {0}, stars = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed += 3) {
        struct oracle o = oracle_of(seed + seed / 3 % 3);
        struct gallery gallery = choose_pictures(&o.results);
        for (unsigned l = 0; l < o.locks; l++)
            check_against(&o, &gallery, l, seen);
        struct cases cases = cases_of(&o.results);
        cases_star(cases);
        for (const struct grouped_case *at = cases.items; at < cases.items + cases.count; at++) {
            stars += at->starred;
            if (at->starred && at->cell_size > 1)
                assert_true(names(mapped(&gallery, at->result), at->result->lock));
        }
        cases_free(&cases);
        gallery_free(&gallery);
        results_free(&o.results);
    }
    assert_true(seen[0] > 100 && seen[1] > 100 && stars > 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_table_and_the_json_have_the_scores_that_the_medians_give),
        cmocka_unit_test(the_map_the_stars_and_compare_name_the_same_winners),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

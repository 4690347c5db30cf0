/* Each sentence of the advice is true of the numbers, on seeded random results. */
#include "bench/render/labels.h"
#include "bench/render/scoreboard.h"
#include "tests/unit/oracle.h"

#include <regex.h>
#include <stdlib.h>

/* A clause of the advice. `word` and `figure` are what the groups of its pattern took. */
struct claim {
    const struct oracle *o;
    const struct ranking *locks;
    unsigned use;
    struct label word[7];
    double figure[7];
};

static double score_of(const struct claim *c, unsigned group)
{
    return oracle_score(c->o, lock_number(c->word[group].text), LOCKS, false).value;
}

/* As printed: to three digits, or to two below 1. */
static bool is_factor(double printed, double truth)
{
    return near(printed, truth, truth * (truth < 1 ? 0.05 : 0.006));
}

static unsigned step_of(double threads)
{
    return (unsigned)log2(threads);
}

static unsigned design_in(const struct claim *c, unsigned group)
{
    assert_int_equal(*c->word[group].text != '\0', c->o->designs > 1);
    return strstr(c->word[group].text, "fancy") != NULL;
}

static bool scores(const struct claim *c)
{
    struct oracle_score own = oracle_score(c->o, c->use, LOCKS, false);
    for (unsigned l = 0; l < LOCKS; l++)
        if (TIE * oracle_score(c->o, l, LOCKS, false).value >= own.value)
            return false;
    return near(c->figure[1], own.value, 6e-4) &&
           (own.cells == 1 || near(c->figure[3], own.worst, 6e-4));
}

static bool over_reference(const struct claim *c)
{
    return is_factor(c->figure[1], oracle_score(c->o, c->use, 2, false).value);
}

static bool leads(const struct claim *c)
{
    unsigned last = *c->word[3].text ? step_of(c->figure[3]) : STEPS - 1;
    for (unsigned t = step_of(c->figure[1]); t <= last; t++)
        for (unsigned l = 0; l < LOCKS; l++)
            if (l != c->use && oracle_share(c->o, 0, t, l) > TIE)
                return false;
    return c->o->designs == 1;
}

static bool lacks(const struct claim *c)
{
    return c->figure[2] - c->figure[1] == oracle_score(c->o, c->use, LOCKS, false).cells;
}

static bool ties(const struct claim *c)
{
    double own = oracle_score(c->o, c->use, LOCKS, false).value, other = score_of(c, 1);
    unsigned l = lock_number(c->word[1].text);
    bool fuller = oracle_score(c->o, c->use, LOCKS, false).cells >=
                  2 * oracle_score(c->o, l, LOCKS, false).cells;
    bool emptier = oracle_score(c->o, l, LOCKS, false).cells <= c->locks->cell_count[LOAD_FITS] / 2;
    return fmin(own, other) > TIE * fmax(own, other) &&
           (fuller || emptier || c->o->fairness[c->use] >= c->o->fairness[l]);
}

static bool is_close(const struct claim *c)
{
    const struct ranking_row *other = c->locks->items;
    while (strcmp(other->name, c->word[1].text) != 0)
        other++;
    return other->score->high >= c->locks->items->score->low;
}

static bool rests_on_unsettled(const struct claim *c)
{
    unsigned cells = 0;
    for (unsigned i = 0; i < DESIGNS * (STEPS - 1); i++) {
        unsigned d = i % DESIGNS, t = i / DESIGNS;
        bool doubtful = false;
        for (unsigned l = 0; l < LOCKS && !isnan(oracle_share(c->o, d, t, c->use)); l++)
            doubtful |=
                c->o->unsettled[d][t][l] && (l == c->use || oracle_share(c->o, d, t, l) == 1);
        cells += doubtful;
    }
    return c->figure[1] == cells;
}

static bool failed(const struct claim *c)
{
    return c->o->failed[lock_number(c->word[1].text)];
}

static bool falls(const struct claim *c)
{
    unsigned l = lock_number(c->word[1].text), d = design_in(c, 5);
    return l != c->use && is_factor(c->figure[2], c->o->median[d][step_of(c->figure[3])][l] /
                                                      c->o->median[d][step_of(c->figure[4])][l]);
}

static bool drops(const struct claim *c)
{
    unsigned l = lock_number(c->word[1].text);
    return c->figure[2] <= 0.5 &&
           near(c->figure[2], oracle_share(c->o, design_in(c, 4), step_of(c->figure[3]), l), 6e-4);
}

static bool scores_low(const struct claim *c)
{
    return near(c->figure[2], score_of(c, 1), 6e-4) &&
           c->figure[2] <= 0.751 * oracle_score(c->o, c->use, LOCKS, false).value;
}

static bool is_ahead(const struct claim *c)
{
    unsigned l = lock_number(c->word[2].text);
    return c->figure[3] > 1 &&
           is_factor(c->figure[3], oracle_score(c->o, l, c->use, *c->word[1].text == 'w').value);
}

static bool is_fairer(const struct claim *c)
{
    return c->figure[2] == c->o->fairness[lock_number(c->word[1].text)] &&
           c->figure[3] == c->o->fairness[c->use] && c->figure[2] > c->figure[3];
}

static bool design_gains(const struct claim *c)
{
    double sum = 0, count = 0;
    for (unsigned i = 0; i < (STEPS - 1) * LOCKS; i++) {
        double gain = c->o->median[1][i / LOCKS][i % LOCKS] / c->o->median[0][i / LOCKS][i % LOCKS];
        sum += isnan(gain) ? 0 : log(gain);
        count += isnan(gain) ? 0 : 1;
    }
    return is_factor(c->figure[1], exp(sum / count));
}

static bool wins_stretch(const struct claim *c)
{
    unsigned l = lock_number(c->word[5].text), d = design_in(c, 4);
    double most = 0, least = INFINITY, last = *c->word[3].text ? c->figure[3] : c->figure[1];
    for (unsigned t = step_of(c->figure[1]); t <= step_of(last); t++) {
        most = fmax(most, c->o->median[d][t][l] / c->o->median[d][t][c->use]);
        least = fmin(least, c->o->median[d][t][l] / c->o->median[d][t][c->use]);
    }
    return least > 1 && is_factor(c->figure[6], most);
}

/* CPU time is the same in every trial, and the trials' mean is their median. */
static bool burns(const struct claim *c)
{
    unsigned l = lock_number(c->word[2].text);
    return is_factor(c->figure[1], c->o->busy_cpus[c->use] / c->o->busy_cpus[l] *
                                       oracle_score(c->o, l, c->use, false).value);
}

#define NAME "([a-z-]+)"
#define NUMBER "([0-9][0-9.e-]*[0-9]|[0-9])"
#define PLACE "( in [a-z]+)?"

static const struct {
    const char *pattern;
    bool (*holds)(const struct claim *claim);
} clauses[] = {
    {"Use [a-z-]+: it scores " NUMBER "( \\(" NUMBER " at worst\\))?", scores},
    {", " NUMBER "× pthread-mutex", over_reference},
    {"and leads from " NUMBER "( threads? up| to " NUMBER " threads)", leads},
    {"but lacks " NUMBER " of " NUMBER " cells", lacks},
    {NAME "( and [0-9] more)? ties? with it", ties},
    {NAME " is not clearly behind", is_close},
    {"this rests on unsettled figures in " NUMBER " cells?", rests_on_unsettled},
    {NAME ", which failed \\(violation\\)( like [0-9] more)?", failed},
    {NAME ", which falls " NUMBER "× from " NUMBER " to " NUMBER " threads" PLACE, falls},
    {NAME ", which drops to " NUMBER " at " NUMBER " threads?" PLACE, drops},
    {NAME ", which scores " NUMBER, scores_low},
    {"(in the cells that both have|with more threads than CPUs), " NAME " is " NUMBER "× faster",
     is_ahead},
    {"if fairness matters, take " NAME " \\(" NUMBER " against " NUMBER "\\)", is_fairer},
    {"the design w/fancy is " NUMBER "× faster than single", design_gains},
    {"[a-z]+ " NUMBER "( to " NUMBER ")? threads?" PLACE ", " NAME " is [upto ]*" NUMBER "× faster",
     wins_stretch},
    {"[a-z-]+ burns " NUMBER "× the CPU time of " NAME, burns},
};

/* Blanks each clause that it has checked. */
static void check_sentence(struct claim *claim, char *sentence, const regex_t *patterns,
                           unsigned *seen)
{
    for (size_t i = 0; i < COUNT_OF(clauses); i++) {
        regmatch_t groups[COUNT_OF(claim->word)];
        while (regexec(&patterns[i], sentence, COUNT_OF(groups), groups, 0) == 0) {
            for (size_t g = 0; g < COUNT_OF(groups); g++) {
                claim->word[g] =
                    label_format("%.*s", (int)(groups[g].rm_eo - groups[g].rm_so),
                                 sentence + (groups[g].rm_so < 0 ? 0 : groups[g].rm_so));
                claim->figure[g] = strtod(claim->word[g].text, NULL);
            }
            if (!clauses[i].holds(claim))
                fail_msg("'%s' is false in '%s'", claim->word[0].text, sentence);
            memset(sentence + groups->rm_so, '_', (size_t)(groups->rm_eo - groups->rm_so));
            seen[i]++;
        }
    }
}

TEST(every_clause_of_the_advice_is_true_of_the_numbers)
{
    regex_t patterns[COUNT_OF(clauses)], glue;
    unsigned seen[COUNT_OF(clauses)] = {0};
    for (size_t i = 0; i < COUNT_OF(clauses); i++)
        assert_int_equal(regcomp(&patterns[i], clauses[i].pattern, REG_EXTENDED), 0);
    assert_int_equal(regcomp(&glue, "^(Avoid|But|and|\\(unsettled\\)|[_ ,;.])*$", REG_EXTENDED), 0);
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct oracle o = oracle_of(seed);
        struct scoreboard board = scoreboard_of(&o.results, metric_throughput);
        struct claim claim = {&o, &board.locks, .use = lock_number(advice_of(&board).use->name)};
        json_t *json = scoreboard_to_json(&board), *advice = json_object_get(json, "advice");
        assert_in_range(json_array_size(advice), 1, 3);
        for (size_t i = 0; i < json_array_size(advice); i++) {
            char *sentence = memory_copy_string(json_string_value(json_array_get(advice, i)));
            assert_true(i > 0 ||
                        strstr(sentence, label_format("Use %s:", lock_names[claim.use]).text));
            check_sentence(&claim, sentence, patterns, seen);
            if (regexec(&glue, sentence, 0, NULL, 0) != 0)
                fail_msg("nothing checks '%s'", sentence);
            free(sentence);
        }
        json_decref(json);
        scoreboard_free(&board);
        results_free(&o.results);
    }
    for (size_t i = 0; i < COUNT_OF(clauses); i++) {
        if (!seen[i])
            fail_msg("no seed says '%s'", clauses[i].pattern);
        regfree(&patterns[i]);
    }
    regfree(&glue);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_clause_of_the_advice_is_true_of_the_numbers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

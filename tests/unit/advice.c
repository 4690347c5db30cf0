/* Each sentence of the advice agrees with `compare`, on seeded random results; and the rule seldom
 * advises a change for nothing, or misses one that pays. */
#include "bench/analysis/rank/advice.h"
#include "bench/analysis/compare/baseline.h"
#include "bench/render/labels.h"
#include "bench/render/scoreboard.h"
#include "tests/unit/oracle.h"

#include <regex.h>
#include <stdlib.h>

#define BASELINE "pthread-mutex"
#define OVERSUBSCRIBED (STEPS - 1)

/* A sentence of the advice. `word` and `figure` are what the groups of its pattern took. */
struct claim {
    const struct oracle *o;
    const char *use;
    struct label word[16];
    double figure[16];
};

/* What `compare --baseline` says of one lock in each scored cell; NAN where it says nothing. */
struct table_of_compare {
    double ratio[DESIGNS][STEPS];
    enum comparison_outcome verdict[DESIGNS][STEPS];
};

static unsigned step_of(double threads)
{
    return (unsigned)log2(threads);
}

/* `baseline` is a lock, or "single/" for the designs under `lock`. */
static struct table_of_compare compared(const struct oracle *o, const char *lock,
                                        const char *baseline)
{
    struct table_of_compare table = {0};
    for (unsigned i = 0; i < DESIGNS * STEPS; i++)
        table.ratio[i / STEPS][i % STEPS] = NAN;
    struct baseline found;
    struct error error;
    assert_true(baseline_find(&o->results, baseline, &found, &error));
    struct against_baseline all =
        against_baseline_of(&o->results, found, &(struct gate){.drift = DEFAULT_DRIFT});
    for (const struct match *at = all.matches.items; at < all.matches.items + all.matches.count;
         at++) {
        const struct result_case *subject = at->subject->result;
        unsigned d = *subject->design == 'f', t = step_of(subject->threads);
        if (strcmp(subject->lock, lock) == 0 &&
            (strchr(baseline, '/') || !oracle_is_side_race(o, d, t))) {
            table.ratio[d][t] = at->comparison.ratio;
            table.verdict[d][t] = at->in_cell;
        }
    }
    against_baseline_free(&all);
    return table;
}

static double average(const struct table_of_compare *table)
{
    double sum = 0, count = 0;
    for (unsigned i = 0; i < DESIGNS * OVERSUBSCRIBED; i++) {
        double ratio = table->ratio[i % DESIGNS][i / DESIGNS];
        sum += isnan(ratio) ? 0 : log(ratio);
        count += isnan(ratio) ? 0 : 1;
    }
    return exp(sum / count);
}

static double worst(const struct table_of_compare *table, unsigned first_step)
{
    double least = NAN;
    for (unsigned i = DESIGNS * first_step; i < DESIGNS * STEPS; i++)
        least = fmin(least, table->ratio[i % DESIGNS][i / DESIGNS]);
    return least;
}

/* As printed: to three digits, or to two below 1. */
static bool is_factor(double printed, double truth)
{
    return near(printed, truth, truth * (truth < 1 ? 0.05 : 0.006));
}

static unsigned design_in(const struct claim *c, unsigned group)
{
    assert_int_equal(*c->word[group].text != '\0', c->o->designs > 1);
    return strstr(c->word[group].text, "fancy") != NULL;
}

static bool has_baseline(const struct oracle *o)
{
    return !o->failed[2] && oracle_score(o, 2, LOCKS, false).cells > 0;
}

static bool beats(const struct claim *c)
{
    struct table_of_compare table = compared(c->o, c->use, c->word[5].text);
    for (unsigned i = 0; has_baseline(c->o) && i < DESIGNS * STEPS; i++)
        if (table.verdict[i / STEPS][i % STEPS] == OUTCOME_SLOWER &&
            table.ratio[i / STEPS][i % STEPS] < 0.75)
            return false;
    return (!has_baseline(c->o) || strcmp(c->word[5].text, BASELINE) == 0) && c->figure[3] >= 1 &&
           c->figure[3] <= c->figure[2] && c->figure[2] <= c->figure[4] &&
           is_factor(c->figure[2], average(&table)) &&
           (!*c->word[9].text || is_factor(c->figure[9], worst(&table, 0)));
}

static bool is_blocked(const struct claim *c)
{
    struct table_of_compare table = compared(c->o, c->word[2].text, c->word[4].text);
    unsigned d = design_in(c, 9), t = step_of(c->figure[8]);
    return is_factor(c->figure[3], average(&table)) && table.verdict[d][t] == OUTCOME_SLOWER &&
           is_factor(c->figure[7], 1 / table.ratio[d][t]);
}

/* No lock that `compare` finds clearly faster in every cell may go unmentioned. */
static bool has_no_better(const struct claim *c)
{
    for (unsigned l = 0; l < c->o->locks; l++) {
        if (c->o->failed[l] || strcmp(lock_names[l], c->use) == 0)
            continue;
        struct table_of_compare table = compared(c->o, lock_names[l], c->use);
        bool always = worst(&table, 0) > 1.1 && !isnan(average(&table));
        for (unsigned i = 0; i < DESIGNS * STEPS; i++)
            always &= isnan(table.ratio[i / STEPS][i % STEPS]) ||
                      table.verdict[i / STEPS][i % STEPS] == OUTCOME_FASTER;
        if (always)
            return false;
    }
    return true;
}

static bool lacks_rounds(const struct claim *c)
{
    return c->o->results.cases->trial_count < 6;
}

static bool wins_stretch(const struct claim *c)
{
    struct table_of_compare table = compared(c->o, c->word[7].text, c->use);
    unsigned d = design_in(c, 6), first = step_of(c->figure[3]), last = first;
    if (*c->word[5].text)
        last = step_of(c->figure[5]);
    double least = INFINITY, most = 0;
    for (unsigned t = first; t <= last || (strstr(c->word[4].text, "up") && t < OVERSUBSCRIBED);
         t++) {
        if (isnan(table.ratio[d][t]))
            continue;
        if (table.verdict[d][t] != OUTCOME_FASTER ||
            (t == OVERSUBSCRIBED) != (*c->word[1].text != '\0'))
            return false;
        least = fmin(least, table.ratio[d][t]);
        most = fmax(most, table.ratio[d][t]);
    }
    bool collapses = first < OVERSUBSCRIBED && worst(&table, OVERSUBSCRIBED) < 0.75;
    return strcmp(c->word[11].text, c->use) == 0 && is_factor(c->figure[8], least) &&
           is_factor(*c->word[10].text ? c->figure[10] : c->figure[8], most) &&
           (!collapses || *c->word[12].text);
}

/* The names in "a, b and c" or "a, b, c, d and 2 more". */
static struct strings names_in(const struct claim *c, unsigned group)
{
    struct strings names = {0};
    struct label list = c->word[group];
    char *rest = NULL;
    for (char *word = strtok_r(list.text, ", ", &rest); word; word = strtok_r(NULL, ", ", &rest))
        if (strcmp(word, "and") != 0 && strcmp(word, "more") != 0 && *word > '9')
            strings_add(&names, word);
    return names;
}

static bool failed(const struct claim *c)
{
    struct strings names = names_in(c, 1);
    bool all = names.count > 0;
    for (size_t i = 0; i < names.count; i++)
        all &= c->o->failed[lock_number(names.items[i])];
    strings_free(&names);
    return all;
}

static bool lags(const struct claim *c)
{
    struct strings names = names_in(c, 2);
    double least = INFINITY, most = 0, highest = *c->word[6].text ? c->figure[6] : c->figure[4];
    bool oversubscribed = *c->word[1].text == 'W';
    for (size_t i = 0; i < names.count; i++) {
        struct table_of_compare table = compared(c->o, names.items[i], c->use);
        double factor = 1 / (oversubscribed ? worst(&table, OVERSUBSCRIBED) : average(&table));
        least = fmin(least, factor);
        most = fmax(most, factor);
    }
    strings_free(&names);
    return strcmp(c->word[7].text, c->use) == 0 &&
           oversubscribed == (*c->word[8].text == 'a' && c->word[8].text[1] == 't') && least >= 2 &&
           is_factor(highest, most) &&
           (strstr(c->word[2].text, "more") || is_factor(c->figure[4], least));
}

static bool design_gains(const struct claim *c)
{
    struct table_of_compare table = compared(c->o, c->word[1].text, "single/");
    unsigned t = step_of(c->figure[3]);
    return table.verdict[1][t] == OUTCOME_FASTER && is_factor(c->figure[2], table.ratio[1][t]);
}

static bool is_less_fair(const struct claim *c)
{
    return c->figure[2] == c->o->fairness[lock_number(c->use)] &&
           c->figure[3] == c->o->fairness[lock_number(c->word[1].text)] &&
           c->figure[2] < c->figure[3];
}

/* CPU time is the same in every trial, and the trials' mean is their median. */
static bool burns(const struct claim *c)
{
    unsigned own = lock_number(c->use), other = lock_number(c->word[1].text);
    const double *medians = c->o->median[design_in(c, 3)][step_of(c->figure[2])];
    return c->o->busy_cpus[own] / medians[own] >= 1.49 * c->o->busy_cpus[other] / medians[other];
}

#define NAME "([a-z-]+)"
#define NAMES "([a-z0-9, -]+)"
#define NUMBER "([0-9.]+)"
#define PLACE "( in [a-z]+)?"
#define AVERAGE "( on average)?( while each thread has a CPU)?"
#define USE "[KU][a-z]+ [a-z-]+( as long as each thread has a CPU)?: "
#define ASIDES                                                                                     \
    "(; it ran in only [0-9]+ of the [0-9]+ comparisons)?(; it is not clearly ahead of [a-z0-9 "   \
    "-]+)?(; try --rounds [0-9]+)?"

static const struct {
    const char *pattern;
    bool (*holds)(const struct claim *claim);
} forms[] = {
    {USE "it is " NUMBER "× \\(" NUMBER "–" NUMBER "\\) as fast as " NAME AVERAGE "(, and " NUMBER
         "× at worst( among all thread counts)?| at [0-9]+ threads?" PLACE ")" ASIDES,
     beats},
    {USE NAME " is " NUMBER "× as fast as " NAME AVERAGE ", but " NUMBER "× slower at " NUMBER
              " threads?" PLACE ASIDES,
     is_blocked},
    {USE "no other lock( that passed)? is shown to be over 5% faster( on average)?" ASIDES,
     has_no_better},
    {"(Keep " BASELINE " for now: n|N)othing is shown, since there are too few rounds for an "
     "interval; try --rounds [0-9]+",
     lacks_rounds},
    {"(With more threads than CPUs, )?([Aa]t|[Ff]rom) " NUMBER "( threads? up| to " NUMBER
     " threads| threads?)" PLACE ", " NAME " is " NUMBER "×( to " NUMBER "×)? as fast as " NAME
     "(, as long as each thread has a CPU)?",
     wins_stretch},
    {"Avoid " NAMES ", which failed \\(violation\\)", failed},
    {"(With more threads than CPUs, avoid|Avoid) " NAMES ": (it is|they are) " NUMBER
     "×( to " NUMBER "×)? slower than " NAME " (at worst|on average)",
     lags},
    {"Under " NAME ", the design w/fancy is " NUMBER "× as fast as single at " NUMBER " threads?",
     design_gains},
    {"But [a-z-]+ serves its threads less evenly than " NAME ": " NUMBER " against " NUMBER
     ", where 1 is even, at [0-9]+ threads?" PLACE,
     is_less_fair},
    {"But [a-z-]+ burns more CPU time than " NAME ": [^:]* per operation at " NUMBER
     " threads?" PLACE,
     burns},
};

static void check_sentence(struct claim *claim, const char *sentence, const regex_t *patterns,
                           unsigned *seen)
{
    regmatch_t groups[COUNT_OF(claim->word)];
    size_t form = 0;
    while (form < COUNT_OF(forms) &&
           regexec(&patterns[form], sentence, COUNT_OF(groups), groups, 0) != 0)
        form++;
    if (form == COUNT_OF(forms)) {
        fail_msg("nothing checks '%s'", sentence);
        return;
    }
    for (size_t g = 0; g < COUNT_OF(groups); g++) {
        claim->word[g] = label_format("%.*s", (int)(groups[g].rm_eo - groups[g].rm_so),
                                      sentence + (groups[g].rm_so < 0 ? 0 : groups[g].rm_so));
        claim->figure[g] = strtod(claim->word[g].text, NULL);
    }
    if (!forms[form].holds(claim))
        fail_msg("'%s' is false", sentence);
    seen[form]++;
}

TEST(every_sentence_of_the_advice_agrees_with_compare)
{
    regex_t patterns[COUNT_OF(forms)];
    unsigned seen[COUNT_OF(forms)] = {0};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        char *whole = text_format("^%s(; a longer run may differ)?\\.$", forms[i].pattern);
        assert_int_equal(regcomp(&patterns[i], whole, REG_EXTENDED), 0);
        free(whole);
    }
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct oracle o = oracle_of(seed);
        struct scoreboard board = scoreboard_of(&o.results, metric_throughput);
        json_t *json = scoreboard_to_json(&board), *advice = json_object_get(json, "advice");
        struct claim claim = {&o, .use = json_string_value(json_object_get(json, "recommended"))};
        assert_true(json_array_size(advice) > 0);
        const char *first = json_string_value(json_array_get(advice, 0));
        assert_true(!claim.use || text_starts_with(strchr(first, ' ') + 1, claim.use));
        for (size_t i = 0; i < json_array_size(advice); i++)
            check_sentence(&claim, json_string_value(json_array_get(advice, i)), patterns, seen);
        json_decref(json);
        scoreboard_free(&board);
        results_free(&o.results);
    }
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        if (!seen[i])
            fail_msg("no seed says '%s'", forms[i].pattern);
        regfree(&patterns[i]);
    }
}

struct simulation {
    unsigned locks, steps, rounds;
    enum noise noise;
    double scale, gain; /* of the noise, and of the lock "a" */
    bool has_baseline;
};

/* Returns the share of files in which the advice is to change: to "a" if that gains, and otherwise
 * to any lock, under any condition. */
static double share_of_changes(struct simulation simulation, unsigned files)
{
    static struct synthetic sample;
    unsigned changes = 0;
    for (unsigned seed = 0; seed < files; seed++) {
        struct random random = random_seeded(seed, simulation.locks);
        struct results results = grid_new();
        for (unsigned i = 0; i < simulation.locks * simulation.steps; i++) {
            unsigned l = i % simulation.locks, t = i / simulation.locks;
            synthetic_reset(&sample);
            for (unsigned round = 0; round < simulation.rounds; round++)
                synthetic_add(&sample,
                              1e6 * (l ? 1 : simulation.gain) *
                                  noise_factor(&random, simulation.noise, simulation.scale));
            const char *lock = lock_names[l == 1 && simulation.has_baseline ? 2 : l + (l >= 2)];
            grid_add(&results, "single", lock, 1U << t, &sample)->oversubscribed =
                t == OVERSUBSCRIBED;
        }
        struct scoreboard board = scoreboard_of(&results, metric_throughput);
        struct advice advice = advice_of(&board);
        const struct ranking_row *use = advice.choice.use;
        if (simulation.gain > 1)
            changes += use && strcmp(use->name, "a") == 0;
        else
            changes += use != advice.choice.baseline || advice.exceptions[LOAD_FITS].rival ||
                       advice.exceptions[LOAD_OVERSUBSCRIBED].rival;
        advice_free(&advice);
        scoreboard_free(&board);
        results_free(&results);
    }
    return (double)changes / files;
}

/* The shapes of a race in a program, of a small sweep and of the default suite. */
static const struct simulation shapes[] = {{.locks = 2, .steps = 1, .rounds = 9},
                                           {.locks = 5, .steps = 3, .rounds = 11},
                                           {.locks = 9, .steps = STEPS, .rounds = 9}};

TEST(equal_locks_get_advice_to_change_in_at_most_5_percent_of_files)
{
    for (size_t i = 0; i < COUNT_OF(shapes) * NOISE_KINDS * 2; i++) {
        struct simulation simulation = shapes[i % COUNT_OF(shapes)];
        simulation.noise = (enum noise)(i / COUNT_OF(shapes) % NOISE_KINDS);
        simulation.has_baseline = i < COUNT_OF(shapes) * NOISE_KINDS;
        simulation.scale = 0.25;
        /* Other kinds of noise reach no other code, and their seeded results are the same in every
         * build. */
        const char *sanitizer = getenv("SANITIZER");
        if (sanitizer && sanitizer[0] && simulation.noise != 0)
            continue;
        simulation.gain = 1;
        double share = share_of_changes(simulation, simulation.locks == 2 ? 3000 : 300);
        print_message("%u locks, noise %d, baseline %d: %.3f\n", simulation.locks, simulation.noise,
                      simulation.has_baseline, share);
        assert_true(share <= 0.05);
    }
}

TEST(a_gain_of_15_percent_at_3_percent_noise_is_advised_in_95_percent_of_files)
{
    for (size_t i = 0; i < 2 * COUNT_OF(shapes); i++) {
        struct simulation simulation = shapes[i / 2];
        simulation.has_baseline = i % 2;
        simulation.scale = 0.03;
        simulation.gain = 1.15;
        double share = share_of_changes(simulation, 300);
        print_message("%u locks, baseline %d: %.3f\n", simulation.locks, simulation.has_baseline,
                      share);
        assert_true(share >= 0.95);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_sentence_of_the_advice_agrees_with_compare),
        cmocka_unit_test(equal_locks_get_advice_to_change_in_at_most_5_percent_of_files),
        cmocka_unit_test(a_gain_of_15_percent_at_3_percent_noise_is_advised_in_95_percent_of_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

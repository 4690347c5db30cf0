/* A seeded random result file, with its figures worked out apart from bench/analysis. */
#ifndef TESTS_UNIT_ORACLE_H
#define TESTS_UNIT_ORACLE_H

#include "tests/unit/grid.h"
#include "tests/unit/unit.h"

#define SEEDS 150
#define DESIGNS 2
#define STEPS 5 /* thread counts: 1, 2, 4, 8 and, oversubscribed, 16 */
#define LOCKS 10

static const char *const design_names[DESIGNS] = {"single", "fancy"};
static const char *const lock_names[LOCKS] = {"a", "b", "pthread-mutex", "d", "e", "f", "g", "h",
                                              "i", "j"};

struct oracle {
    struct results results;
    unsigned designs, locks;
    double median[DESIGNS][STEPS][LOCKS]; /* NAN unless the lock competes there */
    bool unsettled[DESIGNS][STEPS][LOCKS];
    double fairness[LOCKS], busy_cpus[LOCKS]; /* the same in each of its cases */
    bool failed[LOCKS];
};

/* Trials lie evenly on both sides of `rate`, in an order of their own. */
static inline void oracle_add(struct oracle *o, struct random *random, unsigned at[3], double rate,
                              unsigned rounds, double noise)
{
    static struct synthetic sample;
    unsigned d = at[0], t = at[1], l = at[2], shift = random_below(random, rounds);
    bool unsettled = o->unsettled[d][t][l] = random_below(random, 60) == 0;
    synthetic_reset(&sample);
    for (unsigned round = 0; round < rounds; round++) {
        double offset = 2.0 * ((round + shift) % rounds) / (rounds - 1) - 1;
        struct trial *trial = synthetic_add(&sample, rate * (1 + noise * offset));
        trial->costs[COST_CPU_SECONDS] = o->busy_cpus[l];
        trial->steadiness = unsettled ? STEADINESS_UNSETTLED : STEADINESS_SETTLED;
        trial->thread_ops = NEW(double, trial->thread_count = 2);
        trial->thread_ops[0] = 1;
        trial->thread_ops[1] = o->fairness[l] == 1;
    }
    struct result_case *result =
        grid_add(&o->results, design_names[d], lock_names[l], 1U << t, &sample);
    result->oversubscribed = t == STEPS - 1;
    o->median[d][t][l] = o->failed[l] ? NAN : rate;
}

static inline void oracle_add_outsiders(struct oracle *o)
{
    static struct synthetic sample;
    synthetic_reset(&sample);
    for (unsigned l = 0; l < o->locks; l++) {
        if (!o->failed[l])
            continue;
        struct result_case *result = grid_add(&o->results, "single", lock_names[l], 3, &sample);
        result->status = STATUS_VIOLATION;
        result->reason = memory_copy_string("lost updates");
    }
    synthetic_add(&sample, 1e12);
    grid_add(&o->results, "single", "none", 2, &sample)->unsafe = true;
}

static inline struct oracle oracle_of(uint64_t seed)
{
    struct random random = random_seeded(seed, 0);
    struct oracle o = {grid_new(), .designs = 1 + random_below(&random, DESIGNS)};
    o.locks = 3 + random_below(&random, seed % 4 ? 3 : LOCKS - 2);
    unsigned rounds = seed % 7 ? 11 : 3, gaps = seed % 3 ? 0 : 4;
    double noise = seed % 2 ? 0.01 : 0.2, spread = seed % 5 ? 0.5 : 0.05;
    double talent[LOCKS], gain = exp(random_unit(&random));
    for (unsigned l = 0; l < o.locks; l++) {
        talent[l] = 1e6 * noise_factor(&random, NOISE_NORMAL, spread);
        o.fairness[l] = random_below(&random, 4) ? 1 : 0.5;
        o.busy_cpus[l] = 1 + 3 * random_below(&random, 2);
        o.failed[l] = l > 1 && random_below(&random, 20) == 0;
    }
    for (unsigned i = 0; i < DESIGNS * STEPS * LOCKS; i++) {
        unsigned at[3] = {i / LOCKS / STEPS, i / LOCKS % STEPS, i % LOCKS};
        o.median[at[0]][at[1]][at[2]] = NAN;
        if (at[0] >= o.designs || at[2] >= o.locks || (gaps && random_below(&random, gaps) == 0))
            continue;
        double rate = talent[at[2]] * noise_factor(&random, NOISE_NORMAL, spread / 2);
        rate *= (at[0] ? gain : 1) / (random_below(&random, 25) ? 1 : 20);
        oracle_add(&o, &random, at, rate, rounds, noise);
    }
    oracle_add_outsiders(&o);
    return o;
}

/* Of the best in its cell; NAN without a rival there. */
static inline double oracle_share(const struct oracle *o, unsigned d, unsigned t, unsigned l)
{
    double best = 0;
    unsigned rivals = 0;
    for (unsigned other = 0; other < LOCKS; other++) {
        rivals += other != l && !isnan(o->median[d][t][other]);
        best = fmax(best, o->median[d][t][other]);
    }
    return rivals ? o->median[d][t][l] / best : NAN;
}

static inline unsigned oracle_count(const struct oracle *o, unsigned d, unsigned t)
{
    unsigned count = 0;
    for (unsigned l = 0; l < LOCKS; l++)
        count += isnan(o->median[d][t][l]) ? 0 : 1;
    return count;
}

/* Whether the cell compares designs under a few locks, while all locks meet in another. */
static inline bool oracle_is_side_race(const struct oracle *o, unsigned d, unsigned t)
{
    unsigned field = 0, most = 0;
    for (unsigned l = 0; l < LOCKS; l++) {
        bool has_cell = false;
        for (unsigned i = 0; i < DESIGNS * STEPS; i++)
            has_cell |= !isnan(oracle_share(o, i / STEPS, i % STEPS, l));
        field += has_cell;
    }
    for (unsigned i = 0; i < DESIGNS * STEPS; i++)
        if ((i % STEPS == STEPS - 1) == (t == STEPS - 1) &&
            oracle_count(o, i / STEPS, i % STEPS) > most)
            most = oracle_count(o, i / STEPS, i % STEPS);
    return most == field && 2 * oracle_count(o, d, t) < field && oracle_count(o, !d, t) > 0;
}

struct oracle_score {
    double value, worst;
    unsigned cells;
};

/* Against the best, or against the lock `other` if that is below LOCKS. */
static inline struct oracle_score oracle_score(const struct oracle *o, unsigned l, unsigned other,
                                               bool oversubscribed)
{
    struct oracle_score score = {1, NAN, 0};
    for (unsigned i = 0; i < DESIGNS * STEPS; i++) {
        unsigned d = i / STEPS, t = i % STEPS;
        double share =
            oracle_share(o, d, t, l) / (other < LOCKS ? oracle_share(o, d, t, other) : 1);
        if (isnan(share) || (t == STEPS - 1) != oversubscribed || oracle_is_side_race(o, d, t))
            continue;
        score =
            (struct oracle_score){score.value * share, fmin(score.worst, share), score.cells + 1};
    }
    score.value = score.cells ? pow(score.value, 1.0 / score.cells) : NAN;
    return score;
}

static inline unsigned lock_number(const char *name)
{
    unsigned l = 0;
    while (l < LOCKS - 1 && strcmp(lock_names[l], name) != 0)
        l++;
    assert_string_equal(lock_names[l], name);
    return l;
}

static inline bool near(double a, double b, double tolerance)
{
    return (isnan(a) && isnan(b)) || fabs(a - b) <= tolerance;
}

#endif

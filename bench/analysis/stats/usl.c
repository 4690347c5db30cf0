#include "bench/analysis/stats/usl.h"

#include <math.h>

enum { SIGMA, KAPPA, LAMBDA, PARAMETERS };

#define MOST_STEPS 200
/* A fit describes the data if it is this close; or less close, but explains most of the variance.
 */
#define CLOSE_ERROR 0.03
#define TOLERABLE_ERROR 0.10
#define GOOD_R_SQUARED 0.8

struct data {
    const struct usl_point *points;
    size_t count;
};

struct model {
    double at[PARAMETERS];
    double squares; /* of the residuals */
};

struct matrix {
    double at[PARAMETERS][PARAMETERS];
};

static double speed_up(double sigma, double kappa, double n)
{
    return n / (1 + sigma * (n - 1) + kappa * n * (n - 1));
}

/* Returns the throughput at `n`, and its derivative by each parameter. */
static double evaluate(const double at[PARAMETERS], double n, double slope[PARAMETERS])
{
    double gain = speed_up(at[SIGMA], at[KAPPA], n);
    slope[KAPPA] = -at[LAMBDA] * gain * gain * (n - 1);
    slope[SIGMA] = slope[KAPPA] / n;
    slope[LAMBDA] = gain;
    return at[LAMBDA] * gain;
}

/* The law is linear in λ, so the best λ for a given σ and κ has a closed form. */
static struct model model_at(struct data data, double sigma, double kappa)
{
    struct model model = {{fmin(fmax(sigma, 0), 1), fmin(fmax(kappa, 0), 1)}, 0};
    double cross = 0, norm = 0;
    for (size_t i = 0; i < data.count; i++) {
        double gain = speed_up(model.at[SIGMA], model.at[KAPPA], data.points[i].threads);
        cross += gain * data.points[i].throughput;
        norm += gain * gain;
    }
    model.at[LAMBDA] = cross / norm;
    for (size_t i = 0; i < data.count; i++) {
        double gain = speed_up(model.at[SIGMA], model.at[KAPPA], data.points[i].threads);
        double residual = data.points[i].throughput - model.at[LAMBDA] * gain;
        model.squares += residual * residual;
    }
    return model;
}

/* A coarse grid puts the descent in the right valley. */
static struct model best_on_grid(struct data data)
{
    struct model best = model_at(data, 0, 0);
    for (int i = 0; i < 8; i++)
        for (int j = 0; j < 14; j++) {
            struct model model = model_at(data, ldexp(1, -2 * i), ldexp(1, -2 * j));
            if (model.squares < best.squares)
                best = model;
        }
    return best;
}

/* JᵀJ and Jᵀr, for the Jacobian J and the residuals r. */
static struct matrix linearise(struct data data, const struct model *model, double pull[PARAMETERS])
{
    struct matrix normal = {0};
    pull[SIGMA] = pull[KAPPA] = pull[LAMBDA] = 0;
    for (size_t p = 0; p < data.count; p++) {
        double slope[PARAMETERS];
        double residual =
            data.points[p].throughput - evaluate(model->at, data.points[p].threads, slope);
        for (int i = 0; i < PARAMETERS; i++) {
            pull[i] += slope[i] * residual;
            for (int j = 0; j < PARAMETERS; j++)
                normal.at[i][j] += slope[i] * slope[j];
        }
    }
    return normal;
}

/* Gauss-Jordan in place; a positive definite matrix needs no pivoting. */
static struct matrix invert(struct matrix m)
{
    for (int k = 0; k < PARAMETERS; k++) {
        double pivot = m.at[k][k];
        m.at[k][k] = 1;
        for (int j = 0; j < PARAMETERS; j++)
            m.at[k][j] /= pivot;
        for (int i = 0; i < PARAMETERS; i++) {
            if (i == k)
                continue;
            double factor = m.at[i][k];
            m.at[i][k] = 0;
            for (int j = 0; j < PARAMETERS; j++)
                m.at[i][j] -= factor * m.at[k][j];
        }
    }
    return m;
}

/* One step of Marquardt's method ("An algorithm for least-squares estimation of nonlinear
 * parameters", 1963). A parameter that presses against its bound is held there, so that the others
 * settle where they are best given that bound. */
static struct model step(struct data data, const struct model *from, double damping)
{
    double pull[PARAMETERS], to[PARAMETERS];
    struct matrix normal = linearise(data, from, pull);
    for (int i = SIGMA; i <= KAPPA; i++) {
        normal.at[i][i] *= 1 + damping;
        if ((from->at[i] == 0 && pull[i] < 0) || (from->at[i] == 1 && pull[i] > 0)) {
            pull[i] = 0;
            for (int j = 0; j < PARAMETERS; j++)
                normal.at[i][j] = normal.at[j][i] = i == j;
        }
    }
    struct matrix inverse = invert(normal);
    for (int i = 0; i < PARAMETERS; i++) {
        to[i] = from->at[i];
        for (int j = 0; j < PARAMETERS; j++)
            to[i] += inverse.at[i][j] * pull[j];
    }
    return model_at(data, to[SIGMA], to[KAPPA]);
}

static struct model descend(struct data data, struct model model)
{
    double damping = 1e-3;
    for (int i = 0; i < MOST_STEPS && damping < 1e9; i++) {
        struct model next = step(data, &model, damping);
        bool better = next.squares < model.squares;
        damping *= better ? 0.1 : 10;
        if (better)
            model = next;
    }
    /* Rounding can leave a κ that is nothing but would still put a peak somewhere. */
    return model.at[KAPPA] < 1e-14 ? model_at(data, model.at[SIGMA], 0) : model;
}

/* The 97.5th percentile of Student's t: a table, then Fisher's expansion in 1/freedom. */
static double student_t(size_t freedom)
{
    static const double few[] = {12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306};
    if (freedom > 0 && freedom <= sizeof few / sizeof *few)
        return few[freedom - 1];
    double inverse = 1 / (double)freedom;
    return 1.95996 + inverse * (2.37227 + inverse * (2.8225 + inverse * 2.5558));
}

/* Half the interval of a figure with these derivatives, by the delta method. */
static double reach(const struct usl *usl, const double slope[PARAMETERS])
{
    double square = 0;
    for (int i = 0; i < PARAMETERS; i++)
        for (int j = 0; j < PARAMETERS; j++)
            square += slope[i] * usl->spread[i][j] * slope[j];
    return sqrt(fabs(square));
}

static struct fitted within(double value, double half, double most)
{
    return (struct fitted){value, fmax(value - half, 0), fmin(value + half, most)};
}

static double peak_at(double sigma, double kappa)
{
    return kappa > 0 ? fmax(sqrt((1 - sigma) / kappa), 1) : INFINITY;
}

static void judge(struct usl *usl, struct data data, double squares)
{
    double mean = 0, total = 0;
    for (size_t i = 0; i < data.count; i++)
        mean += data.points[i].throughput / (double)data.count;
    for (size_t i = 0; i < data.count; i++)
        total += pow(data.points[i].throughput - mean, 2);
    usl->r_squared = total > 1e-20 * mean * mean ? 1 - squares / total : NAN;
    usl->error = sqrt(squares / (double)(data.count - PARAMETERS)) / mean;
    usl->describes_data = usl->error <= CLOSE_ERROR ||
                          (usl->error <= TOLERABLE_ERROR && usl->r_squared >= GOOD_R_SQUARED);
}

struct usl usl_fit(const struct usl_point *points, size_t count)
{
    struct data data = {points, count};
    struct model model = descend(data, best_on_grid(data));
    struct usl usl = {0};
    judge(&usl, data, model.squares);

    double pull[PARAMETERS];
    struct matrix inverse = invert(linearise(data, &model, pull));
    size_t freedom = count - PARAMETERS;
    double scale = pow(student_t(freedom), 2) * model.squares / (double)freedom;
    for (int i = 0; i < PARAMETERS; i++)
        for (int j = 0; j < PARAMETERS; j++)
            usl.spread[i][j] = scale * inverse.at[i][j];
    usl.sigma = within(model.at[SIGMA], sqrt(usl.spread[SIGMA][SIGMA]), 1);
    usl.kappa = within(model.at[KAPPA], sqrt(usl.spread[KAPPA][KAPPA]), 1);
    usl.lambda = within(model.at[LAMBDA], sqrt(usl.spread[LAMBDA][LAMBDA]), INFINITY);

    usl.peak_threads = (struct fitted){peak_at(usl.sigma.value, usl.kappa.value),
                                       peak_at(usl.sigma.high, usl.kappa.high),
                                       peak_at(usl.sigma.low, usl.kappa.low)};
    usl.peak_throughput =
        isinf(usl.peak_threads.value) ? NAN : usl_throughput(&usl, usl.peak_threads.value).value;
    return usl;
}

struct fitted usl_throughput(const struct usl *usl, double threads)
{
    double at[PARAMETERS] = {usl->sigma.value, usl->kappa.value, usl->lambda.value};
    double slope[PARAMETERS];
    double throughput = evaluate(at, threads, slope);
    return within(throughput, reach(usl, slope), INFINITY);
}

#include "bench/run/trial.h"

#include "bench/run/speed.h"

#include <math.h>
#include <stdlib.h>

const char *const status_names[] = {"ok", "violation", "stalled", "crashed", "skipped", NULL};

#define COST_KEY(constant, key) key,
const char *const cost_names[COST_KINDS] = {EACH_COST(COST_KEY)};

const struct response_figure response_figures[RESPONSE_FIGURES] = {
    {"p50", 0.5}, {"p99", 0.99}, {"p999", 0.999}, {"max", 1}};

const double *trial_shares(const struct trial *trial, bool is_fixed_work)
{
    return is_fixed_work && trial->thread_count > 1 ? trial->contended_ops : trial->thread_ops;
}

bool trial_work_was_off(const struct trial *trial)
{
    return trial->work_factor > 0 && fabs(trial->work_factor - 1) > WORK_TOLERANCE;
}

void trial_free(struct trial *trial)
{
    free(trial->thread_ops);
    free(trial->response);
    trial->response = NULL;
    free(trial->slice_rates);
    free(trial->contended_ops);
    trial->thread_ops = trial->slice_rates = trial->contended_ops = NULL;
    values_free(&trial->metrics);
}

void latency_merge(struct latency *into, const struct latency *from)
{
    into->trials += from->trials;
    histogram_merge(&into->exclusive_wait, &from->exclusive_wait);
    histogram_merge(&into->shared_wait, &from->shared_wait);
    into->acquisitions += from->acquisitions;
    into->handoffs += from->handoffs;
    if (from->longest_run > into->longest_run)
        into->longest_run = from->longest_run;
}

#include "bench/run/mailbox.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Rounds to `digits` digits. More digits would be noise, and would make up a third of the file. */
static double shortened(double exact, int digits)
{
    char text[32];
    snprintf(text, sizeof text, "%.*g", digits, exact);
    return exact == floor(exact) ? exact : strtod(text, NULL);
}

static double *copy_counts(const uint64_t *counts, unsigned threads)
{
    double *copy = NEW(double, threads);
    for (unsigned i = 0; i < threads; i++)
        copy[i] = (double)counts[i];
    return copy;
}

static void add_slices(struct trial *trial, const struct report *report)
{
    trial->steadiness =
        report->steadiness <= STEADINESS_UNSETTLED ? report->steadiness : STEADINESS_UNKNOWN;
    trial->warmup_seconds = shortened((double)report->warmup_ns / 1e9, 4);
    trial->slice_count = report->slices.count <= MAX_SLICES ? report->slices.count : 0;
    trial->slice_rates = NEW(double, trial->slice_count);
    for (unsigned i = 0; i < trial->slice_count; i++) {
        struct mark slice = slices_span(&report->slices, i, i + 1);
        trial->slice_rates[i] =
            shortened(1e9 * (double)slice.ops / fmax(1, (double)slice.at_ns), 4);
    }
}

static void add_response(struct trial *trial, const struct responses *seen, bool is_timed)
{
    trial->response = NEW(struct response, 1);
    for (size_t i = 0; i < RESPONSE_FIGURES; i++)
        trial->response->ns[i] = histogram_quantile(&seen->ns, response_figures[i].quantile);
    trial->response->backlog = is_timed ? (double)seen->backlog : NAN;
}

static void add_metrics(struct trial *trial, const struct verdict *verdict)
{
    for (size_t i = 0; i < verdict->metric_count && i < MAX_METRICS; i++) {
        char name[sizeof verdict->metrics[i].name + 1] = {0};
        memcpy(name, verdict->metrics[i].name, sizeof name - 1);
        if (isfinite(verdict->metrics[i].value))
            values_set_number(&trial->metrics, name, shortened(verdict->metrics[i].value, 6));
    }
}

struct trial report_to_trial(const struct report *report, const struct plan_case *planned)
{
    unsigned threads = planned->layout.threads;
    struct trial trial = {.seconds = fmax(1, (double)report->window_ns) / 1e9,
                          .thread_ops = copy_counts(report->thread_ops, threads),
                          .thread_count = threads};
    for (unsigned i = 0; i < threads; i++)
        trial.ops += trial.thread_ops[i];
    memcpy(trial.costs, report->costs, sizeof trial.costs);
    if (planned->ops_per_thread)
        trial.contended_ops = copy_counts(report->contended_ops, threads);
    else
        add_slices(&trial, report);
    if (planned->rate)
        add_response(&trial, &report->responses, !planned->ops_per_thread);
    add_metrics(&trial, &report->verdict);
    return trial;
}

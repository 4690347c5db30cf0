#include "bench/render/fits.h"

#include "bench/analysis/facets.h"
#include "bench/analysis/stats/fit.h"
#include "bench/base/json.h"
#include "bench/render/exports.h"
#include "bench/render/labels.h"

#include <math.h>
#include <stdlib.h>

#define MOST_DECLINED_NAMED 10

static struct label label_peak(double threads)
{
    return isinf(threads) ? label_format("∞") : label_format("%.0f", threads);
}

static struct label label_coefficient(double value)
{
    return label_format("%.3g", value);
}

static void add_figure(struct table *table, const char *name, struct fitted figure,
                       struct label (*label)(double), const char *remark)
{
    table_add_cell(table, "%s", name);
    table_add_cell(table, "%s", label(figure.value).text);
    table_add_cell(table, "%s to %s", label(figure.low).text, label(figure.high).text);
    table_add_cell(table, "%s", remark);
}

static void add_peak(struct table *table, const struct fit *fit)
{
    const struct usl *usl = &fit->usl;
    char *remark =
        isinf(usl->peak_threads.value)
            ? memory_copy_string("no peak")
            : text_format("%s%s ops/s there",
                          fit_is_projection(fit, usl->peak_threads.value) ? "projection; " : "",
                          label_si(usl->peak_throughput).text);
    add_figure(table, "peak threads", usl->peak_threads, label_peak, remark);
    free(remark);
}

static void render_figures(const struct fit *fit, struct projections projections,
                           const struct table_style *style, struct text *out)
{
    const struct usl *usl = &fit->usl;
    struct table *table = table_new();
    table_add_column(table, "figure", 0);
    table_add_column(table, "value", COLUMN_RIGHT);
    table_add_column(table, "95% interval", 0);
    table_add_column(table, "remark", COLUMN_WRAPS | COLUMN_SPARSE);
    add_figure(table, "contention σ", usl->sigma, label_coefficient, "makes the curve level off");
    add_figure(table, "coherency κ", usl->kappa, label_coefficient, "makes the curve fall");
    add_figure(table, "one thread λ", usl->lambda, label_si,
               fit_is_projection(fit, 1) ? "projection; ops/s" : "ops/s");
    if (usl->describes_data)
        add_peak(table, fit);
    for (size_t i = 0; usl->describes_data && i < projections.count; i++) {
        unsigned threads = projections.threads[i];
        add_figure(table, label_format("at %u thread%s", threads, PLURAL(threads)).text,
                   usl_throughput(usl, threads), label_si,
                   fit_is_projection(fit, threads) ? "projection; ops/s" : "fitted; ops/s");
    }
    table_render(table, style, out);
    table_free(table);
}

static void render_fit(const struct fit *fit, const char *name, struct projections projections,
                       const struct table_style *style, struct text *out)
{
    struct text line = {0};
    text_printf(&line, "Fitted to %zu thread counts from %u to %u", fit->points, fit->least_threads,
                fit->most_threads);
    if (fit->oversubscribed > 0)
        text_printf(&line, ", leaving out %zu with more threads than CPUs", fit->oversubscribed);
    if (fit->unsettled > 0)
        text_printf(&line, "; a longer run may change %zu of the fitted points", fit->unsettled);
    text_printf(&line, ". The typical error is %.1f%%", fit->usl.error * 100);
    if (!isnan(fit->usl.r_squared))
        text_printf(&line, ", and R² is %.3f", fit->usl.r_squared);
    text_append(&line, ".");
    if (fit->contradiction)
        text_printf(&line, " The fit %s %s ops/s that was measured at %u thread%s.",
                    fit->misplaces_peak ? "puts the peak far from the" : "rules out the",
                    label_si(summary_throughput(fit->contradiction).median).text,
                    fit->contradiction->threads, PLURAL(fit->contradiction->threads));
    if (!fit->usl.describes_data)
        text_append(&line, " The model does not describe these data: do not quote its figures. No "
                           "peak or projection is given.");
    heading_render(name, style, out);
    paragraph_render(line.data, 0, style, out);
    text_append(out, style->markdown ? "\n" : "");
    render_figures(fit, projections, style, out);
    text_free(&line);
}

void fits_render(const struct results *results, struct projections projections,
                 const struct table_style *style, struct text *out)
{
    struct fits fits = fits_of(results);
    struct strings declined = {0};
    size_t declined_count = 0;
    for (size_t i = 0; i < fits.count; i++) {
        const struct fit *fit = &fits.items[i];
        struct text name = {0};
        case_append_name(results, fit->series, CASE_IDENTITY & ~CASE_THREADS, &name);
        if (!fit->declined)
            render_fit(fit, name.data, projections, style, out);
        else if (declined_count++ < MOST_DECLINED_NAMED)
            strings_printf(&declined, "no fit for %s: %s", name.data, fit->declined);
        text_free(&name);
    }
    if (declined_count > MOST_DECLINED_NAMED)
        strings_printf(&declined, "no fit for %zu more series, which --format json lists",
                       declined_count - MOST_DECLINED_NAMED);
    list_render(&declined, style, out);
    strings_free(&declined);
    free(fits.items);
}

static void set_fitted(json_t *json, const char *name, struct fitted figure)
{
    json_set_number(json, name, figure.value);
    json_set_number(json, label_format("%s_low", name).text, figure.low);
    json_set_number(json, label_format("%s_high", name).text, figure.high);
}

static json_t *projections_to_json(const struct fit *fit, struct projections projections)
{
    json_t *array = json_array();
    for (size_t i = 0; fit->usl.describes_data && i < projections.count; i++) {
        unsigned threads = projections.threads[i];
        json_t *json = json_object();
        json_set_number(json, "threads", threads);
        set_fitted(json, "throughput", usl_throughput(&fit->usl, threads));
        json_object_set_new(json, "is_projection", json_boolean(fit_is_projection(fit, threads)));
        json_array_append_new(array, json);
    }
    return array;
}

static void set_fit(json_t *json, const struct fit *fit, struct projections projections)
{
    const struct usl *usl = &fit->usl;
    double peak = usl->peak_threads.value;
    json_set_number(json, "least_threads", fit->least_threads);
    json_set_number(json, "most_threads", fit->most_threads);
    set_fitted(json, "sigma", usl->sigma);
    set_fitted(json, "kappa", usl->kappa);
    set_fitted(json, "lambda", usl->lambda);
    set_fitted(json, "peak_threads", usl->peak_threads);
    json_set_number(json, "peak_throughput", usl->peak_throughput);
    json_object_set_new(json, "peak_is_projection",
                        isinf(peak) ? json_null() : json_boolean(fit_is_projection(fit, peak)));
    json_set_number(json, "r_squared", usl->r_squared);
    json_set_number(json, "typical_error", usl->error);
    json_object_set_new(json, "describes_data", json_boolean(usl->describes_data));
    json_set_number(json, "contradicted_at_threads",
                    fit->contradiction ? (double)fit->contradiction->threads : NAN);
    json_object_set_new(json, "projections", projections_to_json(fit, projections));
}

static json_t *series_to_json(const struct results *results, const struct fit *fit)
{
    json_t *json = export_series(results, fit->series);
    json_set_number(json, "unsettled_points", (double)fit->unsettled);
    json_set_number(json, "points", (double)fit->points);
    json_set_number(json, "oversubscribed_points", (double)fit->oversubscribed);
    return json;
}

json_t *fits_to_json(const struct results *results, struct projections projections)
{
    struct fits fits = fits_of(results);
    json_t *fitted = json_array(), *declined = json_array();
    for (size_t i = 0; i < fits.count; i++) {
        const struct fit *fit = &fits.items[i];
        json_t *json = series_to_json(results, fit);
        if (fit->declined)
            json_set_text(json, "reason", fit->declined);
        else
            set_fit(json, fit, projections);
        json_array_append_new(fit->declined ? declined : fitted, json);
    }
    free(fits.items);
    return json_pack("{soso}", "fits", fitted, "declined", declined);
}

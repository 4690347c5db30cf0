#include "bench/render/report/scaling.h"

#include "bench/analysis/stats/fit.h"
#include "bench/render/labels.h"
#include "bench/render/legend.h"
#include "bench/render/report/html.h"

#include <math.h>
#include <stdlib.h>

static struct values series_facets(const struct results *results, const struct fit *fit)
{
    struct values facets = facets_of(results, fit->series);
    facets_remove_threads(&facets);
    facets_remove(&facets, FACET_LOCK);
    facets_remove(&facets, FACET_DESIGN);
    return facets;
}

static void append_fitted(struct text *out, struct fitted fitted)
{
    text_printf(out, "<td data-n=\"%.6g\">%.3g <small>(%.3g–%.3g)</small></td>", fitted.value,
                fitted.value, fitted.low, fitted.high);
}

static void append_parameters(struct text *out, const struct fit *fit)
{
    const struct usl *usl = &fit->usl;
    double peak = usl->peak_threads.value;
    if (!usl->describes_data) {
        text_append(out, "<td data-n></td><td data-n></td><td data-n></td>"
                         "<td>the model does not describe the data</td>");
        return;
    }
    append_fitted(out, usl->sigma);
    append_fitted(out, usl->kappa);
    if (isfinite(peak))
        text_printf(out, "<td data-n=\"%.6g\">%.0f</td>", peak, peak);
    else
        text_append(out, "<td data-n>none</td>");
    text_append(out, "<td>");
    if (isfinite(peak) && fit_is_projection(fit, peak))
        text_printf(out, "the peak is a projection: %u to %u threads were measured",
                    fit->least_threads, fit->most_threads);
    text_append(out, fit->unsettled ? " (has unsettled points)</td>" : "</td>");
}

static void append_row(const struct results *results, const struct fit *fit,
                       const struct values *common, struct text *out)
{
    struct values facets = series_facets(results, fit);
    char *rest = facets_describe(&facets, common);
    char *name = text_format("%s/%s%s%s", fit->series->workload, fit->series->design,
                             *rest ? ", " : "", rest);
    text_append(out, "<tr>");
    html_element(out, "td", fit->series->lock);
    html_element(out, "td", name);
    double r_squared = fit->usl.r_squared;
    if (isnan(r_squared))
        text_append(out, "<td data-n></td>");
    else
        text_printf(out, "<td data-n=\"%.6g\">%.3f</td>", r_squared, r_squared);
    append_parameters(out, fit);
    text_append(out, "</tr>\n");
    free(name);
    free(rest);
    values_free(&facets);
}

static void append_table(const struct results *results, const struct fits *fits, size_t fitted,
                         const struct values *common, struct text *out)
{
    text_printf(out, "<details class=\"cases\"><summary><b>%s series</b> <small>",
                label_count((double)fitted).text);
    if (fitted < fits->count)
        text_printf(out, "%s more could not be fitted; <code>lockscale fit</code> says why",
                    label_count((double)(fits->count - fitted)).text);
    text_append(
        out,
        "</small></summary>\n<p>The Universal Scalability Law, fitted to each series without "
        "its oversubscribed points. Contention σ flattens the curve and coherency κ turns it down; "
        "beside each is its 95% interval.</p>\n<div class=\"scroll\" tabindex=\"0\"><table>\n"
        "<thead><tr><th>lock</th><th>series</th><th class=\"n\">R²</th><th class=\"n\">σ</th>"
        "<th class=\"n\">κ</th><th class=\"n\">peak "
        "threads</th><th>remarks</th></tr></thead>\n<tbody>\n");
    for (size_t i = 0; i < fits->count; i++)
        if (!fits->items[i].declined)
            append_row(results, &fits->items[i], common, out);
    text_append(out, "</tbody></table></div></details>\n");
}

void scaling_append(const struct results *results, struct text *out)
{
    struct fits fits = fits_of(results);
    struct values common = {0};
    size_t fitted = 0;
    for (size_t i = 0; i < fits.count; i++) {
        if (fits.items[i].declined)
            continue;
        struct values facets = series_facets(results, &fits.items[i]);
        facets_intersect(&common, &facets, fitted++ == 0);
        values_free(&facets);
    }
    if (fitted)
        append_table(results, &fits, fitted, &common, out);
    values_free(&common);
    free(fits.items);
}

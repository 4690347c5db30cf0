#include "bench/render/report/sections.h"

#include "bench/analysis/stats/fit.h"
#include "bench/render/labels.h"
#include "bench/render/legend.h"

#include <math.h>
#include <stdlib.h>

static void add_fitted(struct table *table, struct fitted fitted)
{
    table_add_cell(table, "%.3g", fitted.value);
    table_set_number(table, fitted.value);
    table_set_aside(table, label_format("(%.3g–%.3g)", fitted.low, fitted.high).text);
}

static void add_parameters(struct table *table, const struct fit *fit)
{
    const struct usl *usl = &fit->usl;
    double peak = usl->peak_threads.value;
    if (!usl->describes_data) {
        for (int i = 0; i < 3; i++)
            table_add_cell(table, "%s", "");
        table_add_cell(table, "the model does not describe the data");
        return;
    }
    add_fitted(table, usl->sigma);
    add_fitted(table, usl->kappa);
    table_add_cell(table, "%s", isfinite(peak) ? label_format("%.0f", peak).text : "none");
    table_set_number(table, isfinite(peak) ? peak : NAN);
    const char *doubt = fit->unsettled ? " (has unsettled points)" : "";
    if (isfinite(peak) && fit_is_projection(fit, peak))
        table_add_cell(table, "the peak is a projection: %u to %u threads were measured%s",
                       fit->least_threads, fit->most_threads, doubt);
    else
        table_add_cell(table, "%s", doubt);
}

static void add_row(struct table *table, const struct results *results, const struct fit *fit)
{
    struct text name = {0};
    case_append_name(results, fit->series, CASE_IDENTITY & ~(CASE_LOCK | CASE_THREADS), &name);
    table_add_cell(table, "%s", fit->series->lock);
    table_add_cell(table, "%s", name.data);
    text_free(&name);
    double r_squared = fit->usl.r_squared;
    table_add_cell(table, "%s", isnan(r_squared) ? "" : label_format("%.3f", r_squared).text);
    table_set_number(table, r_squared);
    add_parameters(table, fit);
}

static void append_table(const struct table *table, size_t fitted, size_t declined,
                         struct text *out)
{
    text_printf(out, "<details class=\"cases\"><summary><b>%s series</b> <small>",
                label_count((double)fitted).text);
    if (declined)
        text_printf(out, "%s more could not be fitted; <code>lockscale fit</code> says why",
                    label_count((double)declined).text);
    text_append(out,
                "</small></summary>\n<p>The Universal Scalability Law is fitted to each series, "
                "leaving out the points with more threads than CPUs. Contention σ makes the curve "
                "level off, and coherency κ makes it fall. Beside each is its 95% interval.</p>\n");
    table_render(table, &(struct table_style){.html = true}, out);
    text_append(out, "</details>\n");
}

void scaling_append(const struct results *results, struct text *out)
{
    static const char *const figures[] = {"R²", "σ", "κ", "peak threads"};
    struct table *table = table_new();
    table_add_column(table, "lock", 0);
    table_add_column(table, "series", 0);
    for (size_t i = 0; i < COUNT_OF(figures); i++)
        table_add_column(table, figures[i], COLUMN_RIGHT | COLUMN_SORTS);
    table_add_column(table, "remarks", 0);
    struct fits fits = fits_of(results);
    size_t fitted = 0;
    for (size_t i = 0; i < fits.count; i++) {
        if (!fits.items[i].declined) {
            add_row(table, results, &fits.items[i]);
            fitted++;
        }
    }
    if (fitted)
        append_table(table, fitted, fits.count - fitted, out);
    table_free(table);
    free(fits.items);
}

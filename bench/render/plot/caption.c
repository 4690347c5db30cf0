#include "bench/render/plot/caption.h"

#include "bench/render/labels.h"

#include <stdlib.h>
#include <string.h>

#define MOST_NAMED 8
#define MOST_STOPS_NAMED 4
#define FAILURES_PER_PAGE 40

void caption_set_subtitle(struct picture *picture, const struct results *results,
                          const struct values *facets, bool empty_loop)
{
    const char *model = json_string_value(json_object_get(results->runs->machine, "cpu_model"));
    char *parts[] = {memory_copy_string(empty_loop ? EMPTY_LOOP : ""),
                     facets_describe(facets, NULL),
                     text_printable(model && results->origin_count == 1 ? model : "")};
    struct text subtitle = {0};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        text_printf(&subtitle, "%s%s", subtitle.length && *parts[i] ? "; " : "", parts[i]);
        free(parts[i]);
    }
    picture->subtitle = text_take(&subtitle);
    picture->of_empty_loop = empty_loop;
}

void caption_set(struct picture *picture, const struct plot_job *plot_job,
                 const struct values *common, const char *phrase)
{
    const struct value *design = values_find(common, FACET_DESIGN);
    picture->title = text_format("%s%s%s: %s", plot_job->workload, design ? "/" : "",
                                 design ? design->text : "", phrase);

    struct values rest = values_copy(common);
    facets_remove(&rest, FACET_DESIGN);
    facets_remove_defaults(&rest, plot_job->workload);
    caption_set_subtitle(picture, plot_job->results, &rest,
                         is_empty_loop(plot_job->workload, common));
    values_free(&rest);
}

void caption_intervals(struct picture *picture)
{
    size_t with = 0, without = 0;
    for (size_t p = 0; p < picture->panel_count; p++) {
        for (size_t s = 0; s < picture->panels[p].series_count; s++) {
            const struct series *series = &picture->panels[p].series[s];
            if (series->role == ROLE_CURVE || series->role == ROLE_MARKS)
                ++*(series_has_intervals(series) ? &with : &without);
        }
    }
    if (with)
        strings_printf(&picture->notes, "Medians with 95%% intervals%s.",
                       without ? ", where there were enough trials for one" : "");
    else
        strings_printf(&picture->notes, "Medians of too few trials for an interval.");
}

static bool is_absent(const struct stop *stop, enum status status)
{
    return stop->entry->result->status == status && !entry_is_measured(stop->entry);
}

static void append_stops(struct text *out, const struct curve *curve, const char *along,
                         enum status status)
{
    double last = 0;
    for (size_t i = 0, named = 0; i < curve->stop_count && named <= MOST_STOPS_NAMED; i++) {
        if (!is_absent(&curve->stops[i], status))
            continue;
        last = curve->stops[i].x;
        text_append(out, named ? ", " : " at ");
        if (named++ == MOST_STOPS_NAMED)
            text_append(out, "…");
        else if (strcmp(along, FACET_THREADS) == 0)
            text_printf(out, "%.0f", curve->stops[i].x);
        else
            value_describe(values_find(&curve->stops[i].entry->facets, along), out);
    }
    if (strcmp(along, FACET_THREADS) == 0)
        text_append(out, last == 1 ? " thread" : " threads");
}

void absences_add(struct absences *absences, const struct curve *curve, const char *along,
                  const struct values *said)
{
    for (enum status status = STATUS_OK; status_names[status]; status++) {
        size_t count = 0;
        for (size_t i = 0; i < curve->stop_count; i++)
            count += is_absent(&curve->stops[i], status);
        if (count == 0)
            continue;
        struct strings *list = status == STATUS_OK        ? &absences->unmeasured
                               : status == STATUS_SKIPPED ? &absences->skipped
                                                          : &absences->failed;
        char *name = facets_describe(&curve->facets, said);
        struct text line = {0};
        text_append(&line, *name ? name : curve_case(curve)->lock);
        if (along && count < curve->stop_count)
            append_stops(&line, curve, along, status);
        if (status_is_failure(status))
            text_printf(&line, " (%s)", status_names[status]);
        /* A design without a lock is in several panels. */
        if (list->count > MOST_NAMED || !strings_contain(list, text_string(&line)))
            strings_add(list, text_string(&line));
        text_free(&line);
        free(name);
    }
}

void caption_list(struct picture *picture, const char *heading, struct strings *list)
{
    struct text names = {0};
    for (size_t i = 0; i < list->count && i < MOST_NAMED; i++)
        text_printf(&names, "%s%s", i ? "; " : "", list->items[i]);
    if (list->count > MOST_NAMED)
        text_printf(&names, "; and %zu more", list->count - MOST_NAMED);
    if (list->count)
        strings_printf(&picture->notes, "%s: %s.", heading, text_string(&names));
    text_free(&names);
    strings_free(list);
}

void absences_report(struct absences *absences, struct picture *picture)
{
    caption_list(picture, "Failed, so not drawn", &absences->failed);
    caption_list(picture, "Skipped", &absences->skipped);
    caption_list(picture, "No trial finished", &absences->unmeasured);
}

static void add_failure(struct picture *picture, const struct results *results,
                        const struct result_case *result)
{
    struct text name = {0};
    case_append_name(results, result, CASE_IDENTITY, &name);
    if (picture->notes.count)
        strings_add(&picture->notes, "");
    strings_add(&picture->notes, name.data);
    strings_printf(&picture->notes, "%s: %s", status_names[result->status], result->reason);
    text_free(&name);
}

void failures_add(struct gallery *gallery, const struct results *results)
{
    size_t count = 0, listed = 0;
    for (size_t i = 0; i < results->case_count; i++)
        count += status_is_failure(results->cases[i].status);
    struct picture *picture = NULL;
    for (size_t i = 0; i < results->case_count; i++) {
        if (!status_is_failure(results->cases[i].status))
            continue;
        if (listed % FAILURES_PER_PAGE == 0) {
            picture = gallery_add(gallery, PICTURE_NOTES, TIER_MAIN, "", "failures");
            picture->title = text_format("%zu of %zu cases failed", count, results->case_count);
            picture->subtitle =
                memory_copy_string(case_is_known_bug(results, &results->cases[i])
                                       ? "These are known bugs, so a failure is a catch."
                                       : "A failed case has no throughput to draw.");
            picture_set_page(picture, listed / FAILURES_PER_PAGE,
                             (count - 1) / FAILURES_PER_PAGE + 1);
        }
        add_failure(picture, results, &results->cases[i]);
        listed++;
    }
}

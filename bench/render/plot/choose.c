#include "bench/render/plot/choose.h"

#include "bench/analysis/rank/scoreboard.h"
#include "bench/analysis/setting_sweeps.h"
#include "bench/render/labels.h"
#include "bench/render/plot/caption.h"
#include "bench/render/plot/chart.h"
#include "bench/render/plot/guides.h"
#include "bench/render/plot/kinds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define COMFORTABLE_COUNT 40
#define MOST_TOPICS_NAMED 12
#define MOST_HEADLINE_PANELS 4

/* In a sweep of a workload's own parameter, derived metrics such as the CPU cost are only details.
 */
static enum tier tier_along(enum tier tier, const char *along)
{
    bool is_usual = strcmp(along, FACET_THREADS) == 0 || strcmp(along, PARAM_INSIDE) == 0;
    return is_usual || tier < TIER_DERIVED ? tier : TIER_DETAIL;
}

/* The throughput gets a later tier where another plot says as much: the time does for fixed work,
 * and under --rate the throughput is just the rate. */
static enum tier tier_of(const struct plot_job *plot_job, const struct metric *metric)
{
    bool open = case_is_open(plot_job->job.items->result);
    if (metric == metric_speed_up && open)
        return TIER_DETAIL;
    return metric == metric_throughput && (open || cases_is_timed(plot_job->job)) ? TIER_DERIVED
                                                                                  : metric->tier;
}

static const struct metric *metric_named(const struct metric_set *set, const char *name)
{
    for (size_t i = metric_count; i < set->count; i++)
        if (set->items[i]->axis && text_equal(set->items[i]->key, name))
            return set->items[i];
    return NULL;
}

static void add_curves(const struct plot_job *plot_job, const struct metric_set *set,
                       const struct curves *curves, const char *along)
{
    struct view all = view_of_all(plot_job, curves), designs = {0};
    if (all.of == OF_LOCKS)
        designs = view_of_designs(plot_job, curves);
    struct view rest = view_beside(&all, &designs, curves);
    for (size_t i = 0; i <= set->count; i++) {
        const struct metric *metric = i < set->count ? set->items[i] : metric_speed_up;
        if (!metric->axis)
            continue;
        struct chart chart = {CHART_CURVES, tier_along(tier_of(plot_job, metric), along),
                              .along = along, .metric = metric};
        if (chart.tier != TIER_MAIN) {
            chart_add(plot_job, &chart, &all);
            continue;
        }
        chart.second = metric_named(set, parameter_named(plot_job->workload, along)->traded_for);
        chart_add(plot_job, &chart, &rest);
        chart.qualifier = "by design";
        size_t first = plot_job->gallery->count;
        chart_add(plot_job, &chart, &designs);
        while (first < plot_job->gallery->count)
            plot_job->gallery->pictures[first++].compares_designs = true;
    }
    if (strcmp(along, FACET_THREADS) == 0)
        chart_add_fits(plot_job, &all);
    view_free(&rest);
    view_free(&designs);
    view_free(&all);
}

static void add_along(const struct plot_job *plot_job, const struct metric_set *set,
                      const char *along)
{
    struct curves curves = curves_along(plot_job, along);
    bool along_threads = strcmp(along, FACET_THREADS) == 0;
    for (size_t i = 0; i < curves.count; i++) {
        for (size_t s = 0; s < curves.items[i].stop_count; s++) {
            struct entry *entry = curves.items[i].stops[s].entry;
            *(along_threads ? &entry->on_threads : &entry->on_sweep) = true;
        }
    }
    if (curves.count)
        add_curves(plot_job, set, &curves, along);
    curves_free(&curves);
}

static void add_sweeps(const struct plot_job *plot_job, const struct metric_set *set)
{
    struct values fixed = {0}, swept = {0};
    parameters_sort_out(plot_job->job, &fixed, &swept);
    for (size_t i = 0; i < swept.count; i++)
        add_along(plot_job, set, swept.items[i].name);
    values_free(&fixed);
    values_free(&swept);
}

static void add_loners(const struct plot_job *plot_job, const struct metric_set *set)
{
    struct curves singles = {0};
    for (size_t i = 0; i < plot_job->entry_count; i++)
        if (!plot_job->entries[i].on_threads && !plot_job->entries[i].on_sweep)
            curves_add_single(&singles, &plot_job->entries[i]);
    for (size_t i = 0; i < set->count; i++)
        if (set->items[i]->axis)
            rows_add(plot_job, &singles, set->items[i], tier_of(plot_job, set->items[i]));
    curves_free(&singles);
}

static bool suits(const struct entry *entry, enum chart_kind kind)
{
    if (kind == CHART_TAIL)
        return entry->result->latency;
    return entry->result->threads > 1 &&
           isfinite(metric_estimate(metric_fairness, entry->result).median) &&
           (entry->on_threads || !entry->on_sweep);
}

static void add_at_full_load(const struct plot_job *plot_job, enum chart_kind kind, enum tier tier)
{
    const struct result_case **busiest =
        NEW(const struct result_case *, plot_job->results->origin_count);
    for (size_t i = 0; i < plot_job->entry_count; i++) {
        const struct result_case *result = plot_job->entries[i].result;
        if (suits(&plot_job->entries[i], kind) && case_is_busier(result, busiest[result->origin]))
            busiest[result->origin] = result;
    }
    struct curves singles = {0};
    for (size_t i = 0; i < plot_job->entry_count; i++) {
        struct entry *entry = &plot_job->entries[i];
        const struct result_case *chosen = busiest[entry->result->origin];
        if (chosen && entry->result->threads == chosen->threads &&
            (suits(entry, kind) || !entry_is_measured(entry)))
            curves_add_single(&singles, entry);
    }
    struct view view = view_of_all(plot_job, &singles);
    if (kind == CHART_TAIL || singles.count > 1)
        chart_add(plot_job, &(struct chart){.kind = kind, .tier = tier}, &view);
    view_free(&view);
    curves_free(&singles);
    free(busiest);
}

static void add_pictures(const struct plot_job *plot_job)
{
    struct metric_set set = cases_metrics(plot_job->job);
    if (plot_job->only_along) {
        add_along(plot_job, &set, plot_job->only_along);
    } else {
        add_along(plot_job, &set, FACET_THREADS);
        add_sweeps(plot_job, &set);
        add_loners(plot_job, &set);
        winners_add(plot_job);
        add_at_full_load(plot_job, CHART_TAIL, TIER_MEASURED);
        add_at_full_load(plot_job, CHART_FAIRNESS, TIER_DERIVED);
    }
    metric_set_free(&set);
}

/* A design's setting needs no mention where all its cases leave it at its default. */
static void drop_default_settings(const struct plot_job *plot_job)
{
    struct values fixed = {0}, varied = {0};
    parameters_sort_out(plot_job->job, &fixed, &varied);
    for (size_t i = 0; i < fixed.count; i++) {
        const char *name = fixed.items[i].name;
        if (!parameter_is_default(plot_job->workload, &fixed.items[i]))
            continue;
        for (size_t e = 0; e < plot_job->entry_count; e++)
            if (values_find(&plot_job->entries[e].member->settings, name))
                facets_remove(&plot_job->entries[e].facets, name);
    }
    values_free(&fixed);
    values_free(&varied);
}

/* The job's cases that are core to core, or the others. */
static void add_part(struct plot_job plot_job, struct cases job, bool pairs)
{
    plot_job.job = (struct cases){NEW(struct grouped_case, job.count), 0};
    plot_job.entries = NEW(struct entry, job.count);
    plot_job.workload = job.items->result->workload;
    for (size_t i = 0; i < job.count; i++) {
        const struct result_case *result = job.items[i].result;
        if (case_is_core_to_core(result) != pairs)
            continue;
        plot_job.job.items[plot_job.job.count++] = job.items[i];
        plot_job.entries[plot_job.entry_count++] =
            (struct entry){result, &job.items[i], .facets = facets_of(plot_job.results, result)};
    }
    drop_default_settings(&plot_job);
    if (plot_job.entry_count)
        (pairs ? pairs_add : add_pictures)(&plot_job);
    for (size_t i = 0; i < plot_job.entry_count; i++)
        values_free(&plot_job.entries[i].facets);
    free(plot_job.entries);
    free(plot_job.job.items);
}

static void add_job(struct plot_job plot_job, struct cases cases, struct cases job,
                    const struct ranking *locks)
{
    struct gallery *gallery = plot_job.gallery;
    const struct result_case *result = job.items->result;
    bool by_design = cases_is_side_job(cases, job.items);
    bool explains = ranking_is_one_curve(locks) && locks->count > 1 &&
                    locks->cells.items->cases->member.job == job.items->job;
    bool overloaded = false;
    for (size_t i = 0; i < job.count; i++)
        overloaded |= case_is_overloaded(job.items[i].result);
    size_t first = gallery->count;
    add_part(plot_job, job, false);
    if (!plot_job.only_along)
        add_part(plot_job, job, true);
    for (size_t i = first; i < gallery->count; i++) {
        struct picture *picture = &gallery->pictures[i];
        if (by_design)
            picture_extend_name(picture, result->design);
        if (case_has_fixed_work(result) && strcmp(picture->topic, metric_time->label) != 0)
            picture_extend_name(picture, "fixed work");
        if (case_is_open(result) && !strstr(picture->topic, "response"))
            picture_extend_name(picture, "open loop");
        if (overloaded)
            strings_add(&picture->notes,
                        "A rate that is " NOT_SUSTAINED " is marked as unsettled.");
        picture->headline = explains && picture->tier == TIER_MAIN;
        explains &= !picture->headline;
    }
}

/* Names lose their unsafe characters, so different ones can come out the same. */
static void make_names_unique(struct gallery *gallery)
{
    json_t *uses = json_object();
    for (size_t i = 0; i < gallery->count; i++) {
        struct picture *picture = &gallery->pictures[i];
        for (json_t *count; (count = json_object_get(uses, picture->name));) {
            json_integer_set(count, json_integer_value(count) + 1);
            char *suffix = text_format("%" JSON_INTEGER_FORMAT, json_integer_value(count));
            picture_extend_name(picture, suffix);
            free(suffix);
        }
        json_object_set_new(uses, picture->name, json_integer(1));
    }
    json_decref(uses);
}

/* If no picture explains the ranking yet, this picks the first main one that has only a few panels.
 */
static void choose_headline(struct gallery *gallery)
{
    struct picture *first = NULL;
    for (size_t i = 0; i < gallery->count; i++) {
        struct picture *picture = &gallery->pictures[i];
        if (picture->headline)
            return;
        if (!first && !picture->is_overview && picture->kind != PICTURE_NOTES &&
            picture->tier == TIER_MAIN && picture->panel_count <= MOST_HEADLINE_PANELS)
            first = picture;
    }
    if (first)
        first->headline = true;
}

static void add_setting_sweeps(struct plot_job plot_job)
{
    const struct results *results = plot_job.results;
    struct strings settings = settings_in(results);
    for (size_t i = 0; i < settings.count; i++) {
        struct setting_sweep sweep = setting_sweep_of(results, settings.items[i]);
        struct cases cases = cases_of(&sweep.results);
        struct ranking unranked = ranking_of_locks((struct cases){0}, metric_throughput);
        struct lock_styles *styles = lock_styles_new(&sweep.results, &unranked);
        plot_job.results = &sweep.results;
        plot_job.styles = styles;
        plot_job.only_along = sweep.parameter;
        cases_sort(cases, BY_JOB);
        for (struct cases job = {0}; cases_next_group(cases, BY_JOB, &job);)
            add_job(plot_job, cases, job, &unranked);
        lock_styles_free(styles);
        ranking_free(&unranked);
        cases_free(&cases);
        setting_sweep_free(&sweep);
    }
    strings_free(&settings);
}

struct gallery choose_pictures(const struct results *results)
{
    struct gallery gallery = {0};
    struct cases cases = cases_of(results);
    struct ranking locks = ranking_of_locks(cases, metric_throughput);
    struct lock_styles *styles = lock_styles_new(results, &locks);
    struct overview overview = overview_of(results, cases, &locks);
    overview_add(&gallery, &overview, styles);
    overview_free(&overview);
    failures_add(&gallery, results);
    struct plot_job plot_job = {.results = results, .styles = styles, .gallery = &gallery};
    scores_add(&gallery, &locks, styles);
    cases_sort(cases, BY_JOB);
    for (struct cases job = {0}; cases_next_group(cases, BY_JOB, &job);)
        add_job(plot_job, cases, job, &locks);
    add_setting_sweeps(plot_job);
    lock_styles_free(styles);
    ranking_free(&locks);
    cases_free(&cases);
    for (size_t i = 0; i < gallery.count; i++) {
        guides_explain_unsettled(&gallery.pictures[i]);
        if (!results->complete && gallery.pictures[i].kind != PICTURE_NOTES)
            strings_printf(&gallery.pictures[i].notes, "The run was not completed.");
    }
    choose_headline(&gallery);
    make_names_unique(&gallery);
    return gallery;
}

static enum tier last_tier_kept(const struct gallery *gallery)
{
    size_t of_tier[TIER_COUNT] = {0};
    for (size_t i = 0; i < gallery->count; i++)
        of_tier[gallery->pictures[i].tier] += !gallery->pictures[i].supplement;
    enum tier last = TIER_MAIN;
    for (size_t total = of_tier[last];
         last < TIER_DERIVED && total + of_tier[last + 1] <= COMFORTABLE_COUNT;)
        total += of_tier[++last];
    return last;
}

char *choose_fewer(struct gallery *gallery)
{
    enum tier last = last_tier_kept(gallery);
    struct strings topics = {0};
    size_t kept = 0;
    for (size_t i = 0; i < gallery->count; i++) {
        struct picture *picture = &gallery->pictures[i];
        if (picture->tier <= last) {
            gallery->pictures[kept++] = *picture;
            continue;
        }
        if (topics.count <= MOST_TOPICS_NAMED && !strings_contain(&topics, picture->topic))
            strings_add(&topics, picture->topic);
        picture_free(picture);
    }
    size_t dropped = gallery->count - kept;
    gallery->count = kept;
    struct text list = {0};
    for (size_t i = 0; i < topics.count; i++)
        text_printf(&list, "%s%s", i ? ", " : "", i < MOST_TOPICS_NAMED ? topics.items[i] : "…");
    char *left_out = dropped ? text_format("%zu more picture%s (%s)", dropped, PLURAL(dropped),
                                           text_string(&list))
                             : NULL;
    text_free(&list);
    strings_free(&topics);
    return left_out;
}

#include "bench/render/sentences.h"

#include "bench/analysis/compare/compared_series.h"
#include "bench/render/labels.h"
#include "bench/render/legend.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_SERIES 60

static void end_sentence(struct text *text, struct strings *list)
{
    strings_printf(list, "%s.", text->data);
    text_free(text);
}

const char *verdict_words(const struct match *match)
{
    if (match_is_probable(match))
        return match->in_cell == OUTCOME_FASTER ? "probably faster" : "probably slower";
    return match->comparison.outcome ? outcome_names[match->comparison.outcome] : "too few rounds";
}

/* `baseline` is NULL after the first. */
static void tell_stretch(const struct stretch *stretch, const char *baseline, struct text *out)
{
    const struct comparison *least = &stretch->least->comparison;
    struct label from = label_lead(least), to = label_lead(&stretch->most->comparison);
    const char *relation = "than", *verdict = verdict_words(stretch->least);
    if (least->outcome >= OUTCOME_FASTER) {
        bool same = strcmp(from.text, to.text) == 0;
        text_printf(out, "%s%s%s ", from.text, same ? "" : " to ", same ? "" : to.text);
    } else if (!match_is_probable(stretch->least)) {
        relation = least->outcome ? "from" : "with";
        verdict = least->outcome ? verdict : "measured too few times to be compared";
    }
    text_append(out, verdict);
    if (baseline)
        text_printf(out, " %s %s", relation, baseline);
    text_printf(out, " %s", label_span(stretch->span).text);
}

static void tell_series(const struct compared_series *series, char *const names[2],
                        struct text *out)
{
    text_printf(out, ": %s is ", names[0]);
    for (size_t i = 0; i < series->stretch_count; i++) {
        text_append(out, i == 0 ? "" : i + 1 == series->stretch_count ? ", and " : ", ");
        tell_stretch(&series->stretches[i], i ? NULL : names[1], out);
    }
    for (size_t i = 0; i < series->crossover_count; i++)
        text_printf(out, ". They cross over between %u and %u threads",
                    series->crossovers[i].before->subject->result->threads,
                    series->crossovers[i].after->subject->result->threads);
    for (size_t won = 0; won < 2; won++) {
        const struct price *fairness = &series->fairness[won], *cpu = &series->cpu[won];
        if (fairness->factor > 0)
            text_printf(out,
                        ". But %s is much less fair than %s: Jain's index is %s against %s at %u "
                        "threads",
                        names[won], names[!won], label_fairness(fairness->winner).text,
                        label_fairness(fairness->loser).text, fairness->threads);
        if (cpu->factor > 0)
            text_printf(out,
                        ". %s %s burns much more CPU than %s: %s against %s per operation at %u "
                        "thread%s",
                        fairness->factor > 0 ? "And" : "But", names[won], names[!won],
                        label_metric(metric_cpu, cpu->winner).text,
                        label_metric(metric_cpu, cpu->loser).text, cpu->threads,
                        PLURAL(cpu->threads));
    }
}

static void tell_sweep(const struct compared_series *series, char *const names[2], struct text *out)
{
    unsigned threads = series->first->subject->result->threads;
    text_printf(out, ": at %u thread%s, %s and %s cross over between ", threads, PLURAL(threads),
                names[0], names[1]);
    value_describe(series->swept_from, out);
    text_append(out, " and ");
    value_describe(series->swept_to, out);
    text_printf(out, ", where %s is the faster",
                names[series->crossovers->after->comparison.outcome == OUTCOME_SLOWER]);
}

static void add_compared_series(const struct legend *legend, const struct compared_series *series,
                                bool of_locks, struct strings *list)
{
    const struct grouped_case *sides[] = {series->first->subject, series->first->baseline};
    struct text text = {0};
    char *names[2];
    for (size_t i = 0; i < 2; i++) {
        legend_append_variant(legend, sides[i],
                              CASE_LOCK | CASE_PARAMS | (of_locks ? 0 : CASE_DESIGN), &text);
        text_append(&text, sides[i]->result->unsafe ? " (unsafe)" : "");
        names[i] = text_take(&text);
    }
    legend_append_scenario(legend, sides[0], of_locks, &text);
    (series->swept_from ? tell_sweep : tell_series)(series, names, &text);
    text_append(&text, series->unsettled ? ". Some of these figures are unsettled" : "");
    end_sentence(&text, list);
    free(names[0]);
    free(names[1]);
}

struct strings sentences_against_baseline(const struct against_baseline *against_baseline)
{
    struct strings list = {0};
    struct matches rest = against_baseline->matches;
    size_t count = 0;
    for (struct cases family = {0};
         cases_next_group(against_baseline->cases, BY_FAMILY, &family);) {
        struct series_list series_list = compared_series_of(matches_take_family(&rest, family));
        struct legend legend = legend_of(against_baseline->results, family);
        for (size_t i = 0; i < series_list.count; i++)
            if (count++ < MOST_SERIES)
                add_compared_series(&legend, &series_list.items[i],
                                    against_baseline->baseline.parts == CASE_LOCK, &list);
        legend_free(&legend);
        compared_series_free(&series_list);
    }
    if (count > MOST_SERIES)
        strings_printf(&list,
                       "%zu more finding%s left out; --workload, --design and --lock narrow the "
                       "choice.",
                       count - MOST_SERIES, count == MOST_SERIES + 1 ? " is" : "s are");
    return list;
}

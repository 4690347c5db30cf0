#include "bench/render/sentences.h"

#include "bench/analysis/compare/compared_series.h"
#include "bench/render/labels.h"
#include "bench/render/legend.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_SERIES 60
#define MOST_DESIGNS_NAMED 3

static const char *doubt(bool unsettled)
{
    return unsettled ? " (unsettled)" : "";
}

static void end_sentence(struct text *text, struct strings *list)
{
    if (text->length)
        strings_printf(list, "%s.", text->data);
    text_free(text);
}

static void append_place(const struct scoreboard *board, const struct grouped_case *member,
                         struct text *out)
{
    char *place = legend_place(board, &board->locks, member, false);
    text_printf(out, "%s%s", *place ? " in " : "", place);
    free(place);
}

void collapse_append(const struct scoreboard *board, const struct collapse *collapse,
                     struct text *out)
{
    text_printf(out, "falls %s from %u to %u threads",
                isinf(collapse->factor) ? "to nothing" : label_times(collapse->factor).text,
                collapse->from->threads, collapse->to.result->threads);
    append_place(board, &collapse->to, out);
    text_append(out, doubt(collapse->unsettled));
}

static void tell_use(const struct scoreboard *board, const struct advice *advice, struct text *out)
{
    const struct score *score = &advice->use->score[board->locks.basis];
    size_t cells = board->locks.cell_count[board->locks.basis];
    text_printf(out, "Use %s", advice->use->name);
    if (advice->exec) {
        text_append(out, " (lockscale exec --lock ");
        text_append_shell_word(out, advice->use->name);
        text_append(out, " -- PROGRAM)");
    }
    text_printf(out, ": it scores %s", label_score(score->value).text);
    if (score->cells > 1)
        text_printf(out, " (%s at worst)", label_score(score->worst->share).text);
    if (advice->reference)
        text_printf(out, ", %s %s", label_times(advice->over_reference).text,
                    advice->reference->name);
    if (advice->leads.from)
        text_printf(out, ", and leads %s", label_span(advice->leads).text);
    if (score->cells < cells)
        text_printf(out, ", but lacks %zu of %zu cells", cells - score->cells, cells);
    if (advice->ties > 1)
        text_printf(out, "; %s and %zu more tie with it", advice->tied->name, advice->ties - 1);
    else if (advice->tied)
        text_printf(out, "; %s ties with it", advice->tied->name);
    else if (advice->close)
        text_printf(out, "; %s is not clearly behind", advice->close->name);
    if (score->unsettled)
        text_printf(out, "; this rests on unsettled figures in %zu cell%s", score->unsettled,
                    PLURAL(score->unsettled));
}

static void append_design(const struct ranking_row *design, bool unsettled, struct text *out)
{
    const char *concession = case_concession(design->example);
    text_printf(out, "%s/%s", design->example->workload, design->name);
    if (concession)
        text_printf(out, " (%s)", concession);
    text_append(out, doubt(unsettled));
}

static void tell_designs(const struct scoreboard *board, struct text *out)
{
    for (size_t i = 0, named = 0; i < board->design_count && named < MOST_DESIGNS_NAMED; i++) {
        const struct ranking *designs = &board->designs[i];
        if (designs->items->failure)
            continue;
        text_append(out, named++ ? ", " : "Use ");
        append_design(designs->items, designs->items->score[designs->basis].unsettled, out);
        if (designs->items[1].place == 1)
            text_printf(out, " or %s", designs->items[1].name);
    }
}

/* At most two locks, the worst reasons first. */
static void tell_avoid(const struct scoreboard *board, const struct advice *advice,
                       struct text *out)
{
    if (advice->failed)
        text_printf(out, "Avoid %s, which failed (%s)", advice->failed->name,
                    status_names[advice->failed->failure->status]);
    if (advice->failures > 1)
        text_printf(out, " like %zu more", advice->failures - 1);
    if (advice->brittle)
        text_printf(out, "%s %s, which ", out->length ? ", and" : "Avoid", advice->brittle->name);
    if (advice->collapse) {
        collapse_append(board, advice->collapse, out);
    } else if (advice->brittle) {
        const struct cell_case *worst = advice->brittle_score->worst;
        unsigned threads = worst->member.result->threads;
        text_printf(out, "drops to %s %s", label_score(worst->share).text,
                    label_span((struct thread_span){threads, threads, false}).text);
        append_place(board, &worst->member, out);
        text_append(out, doubt(advice->brittle_score->worst_in->unsettled));
    }
    if (advice->last && !(advice->failed && advice->brittle)) {
        const struct score *score = &advice->last->score[board->locks.basis];
        text_printf(out, "%s %s, which scores %s%s", out->length ? ", and" : "Avoid",
                    advice->last->name, label_score(score->value).text, doubt(score->unsettled));
    }
}

static void tell_caveat(const struct scoreboard *board, const struct advice *advice,
                        const struct caveat *caveat, struct text *out)
{
    const char *rival = caveat->rival->name;
    const char *better = board->metric == metric_throughput ? "faster" : "better";
    struct label factor = label_times(caveat->factor);
    switch (caveat->kind) {
    case CAVEAT_SHARED_CELLS:
        text_printf(out, "in the cells that both have, %s is %s %s", rival, factor.text, better);
        break;
    case CAVEAT_FAIRNESS:
        text_printf(out, "if fairness matters, take %s (%s against %s)", rival,
                    label_fairness(caveat->rival->fairness).text,
                    label_fairness(advice->use->fairness).text);
        break;
    case CAVEAT_OVERSUBSCRIBED:
        text_printf(out, "with more threads than CPUs, %s is %s %s", rival, factor.text, better);
        break;
    case CAVEAT_DESIGN:
        text_append(out, "the design ");
        append_design(caveat->rival, false, out);
        text_printf(out, " is %s %s than " PLAIN_DESIGN, factor.text, better);
        break;
    case CAVEAT_CELL:
        text_append(out, label_span(caveat->span).text);
        append_place(board, caveat->where, out);
        text_printf(out, ", %s is %s%s %s", rival,
                    caveat->span.from < caveat->span.to ? "up to " : "", factor.text, better);
        break;
    default:
        text_printf(out, "%s burns %s the CPU time of %s", advice->use->name, factor.text, rival);
    }
    text_append(out, doubt(caveat->unsettled));
}

struct strings sentences_of_advice(const struct scoreboard *board)
{
    struct advice advice = advice_of(board);
    struct strings sentences = {0};
    struct text text = {0};
    if (advice.use)
        tell_use(board, &advice, &text);
    else
        tell_designs(board, &text);
    end_sentence(&text, &sentences);
    tell_avoid(board, &advice, &text);
    end_sentence(&text, &sentences);
    for (size_t i = 0; advice.use && i < advice.caveat_count; i++) {
        text_append(&text, i ? "; " : "But ");
        tell_caveat(board, &advice, &advice.caveats[i], &text);
    }
    end_sentence(&text, &sentences);
    return sentences;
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

#include "bench/render/advice.h"

#include "bench/plan/catalog.h"
#include "bench/render/labels.h"
#include "bench/render/legend.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_LOCKS_NAMED 4
#define MOST_DESIGNS_NAMED 3
/* Beside advice on locks, only a design that gains this factor is worth a sentence. */
#define DESIGN_GAIN 1.5

/* Capitalises the sentence, so none may start with a name. */
static void end_sentence(struct text *text, bool unsettled, struct strings *list)
{
    if (text->length)
        strings_printf(list, "%c%s%s.", toupper((unsigned char)*text->data), text->data + 1,
                       unsettled ? "; a longer run may differ" : "");
    text_free(text);
}

static void append_place(const struct scoreboard *board, const struct grouped_case *member,
                         struct text *out)
{
    char *place = legend_place(board, &board->locks, member, false);
    text_printf(out, "%s%s", *place ? " in " : "", place);
    free(place);
}

static struct label label_threads(const struct versus_cell *cell)
{
    unsigned threads = cell->own->result->threads;
    return label_span((struct thread_span){threads, threads, false});
}

/* " at 8 threads in hash" */
static void append_cell(const struct scoreboard *board, const struct versus_cell *cell,
                        struct text *out)
{
    text_printf(out, " %s", label_threads(cell).text);
    append_place(board, cell->own, out);
}

static struct label label_as_fast(const struct scoreboard *board)
{
    return board->metric == metric_throughput ? label_format("as fast")
                                              : label_format("as good by %s", board->metric->label);
}

static struct label label_faster(const struct scoreboard *board, bool turned)
{
    if (board->metric == metric_throughput)
        return label_format(turned ? "slower" : "faster");
    return label_format("%s by %s", turned ? "worse" : "better", board->metric->label);
}

void collapse_append(const struct scoreboard *board, const struct collapse *collapse,
                     struct text *out)
{
    bool convoy = case_is_convoy(collapse->to.result);
    text_printf(out, "falls %s from %u to %u threads",
                isinf(collapse->factor) ? "to nothing" : label_fall(collapse->factor, convoy).text,
                collapse->from->threads, collapse->to.result->threads);
    append_place(board, &collapse->to, out);
    text_printf(out, "%s%s", convoy ? " (a convoy)" : "",
                collapse->unsettled ? " (unsettled)" : "");
}

/* Whether the ranking has nothing but the empty loop to go by. */
static bool is_empty(const struct ranking *ranking)
{
    return ranking->scored_as[LOAD_EMPTY] == LOAD_FITS;
}

/* What the scored cells have in common, if that limits the advice. */
static void append_basis(const struct ranking *ranking, struct text *out)
{
    if (is_empty(ranking))
        text_append(out, "in an empty loop, ");
    if (ranking->basis == LOAD_OVERSUBSCRIBED)
        text_append(out, "with more threads than CPUs, ");
}

static void tell_evidence(const struct scoreboard *board, const struct advice *advice,
                          struct text *out)
{
    const struct evidence *evidence = &advice->evidence;
    const struct comparison *overall = &evidence->overall.comparison;
    text_printf(out, "it is %s %s as %s", label_lead(overall).text, label_as_fast(board).text,
                evidence->against->name);
    if (evidence->cells == 1) {
        append_cell(board, &evidence->worst, out);
        return;
    }
    bool more_threads = evidence->cells > evidence->overall.cells;
    text_printf(out, "%s%s, and %s at worst%s", evidence->overall.cells > 1 ? " on average" : "",
                more_threads ? " while each thread has a CPU" : "",
                label_times(evidence->worst.comparison.ratio).text,
                more_threads ? " among all thread counts" : "");
}

static void tell_blocked(const struct scoreboard *board, const struct blocked *blocked,
                         struct text *out)
{
    const struct versus_cell *cell = &blocked->cell;
    text_printf(out, "%s is %s %s as %s%s%s, but ", blocked->row->name,
                label_times(blocked->overall.comparison.ratio).text, label_as_fast(board).text,
                blocked->against->name, blocked->overall.cells > 1 ? " on average" : "",
                cell->cell->load != board->locks.basis ? " while each thread has a CPU" : "");
    if (cell->comparison.ratio == 0)
        text_append(out, "gets nothing done");
    else
        text_printf(out, "%s %s",
                    label_fall(1 / cell->comparison.ratio, case_is_convoy(cell->own->result)).text,
                    label_faster(board, true).text);
    append_cell(board, cell, out);
}

static bool any_failed(const struct ranking *locks)
{
    for (size_t i = 0; i < locks->total; i++)
        if (locks->items[i].failure)
            return true;
    return false;
}

static void tell_use(const struct scoreboard *board, const struct advice *advice, struct text *out)
{
    const struct ranking *locks = &board->locks;
    const struct choice *choice = &advice->choice;
    const struct ranking_row *use = choice->use;
    text_printf(out, "%s %s", use == choice->baseline ? "keep" : "use", use->name);
    if (use != choice->baseline && choice->baseline &&
        strcmp(choice->baseline->name, native_name) == 0) {
        text_append(out, " (lockscale exec ");
        lock_name_append_flags(out, use->name);
        text_append(out, " -- PROGRAM)");
    }
    if (locks->cell_count[LOAD_OVERSUBSCRIBED] && !use->score[LOAD_OVERSUBSCRIBED].cells)
        text_append(out, " as long as each thread has a CPU");
    text_append(out, ": ");
    if (advice->evidence.against)
        tell_evidence(board, advice, out);
    else if (choice->blocked.row)
        tell_blocked(board, &choice->blocked, out);
    else
        text_printf(out, "no other lock%s is shown to be over 5%% %s%s",
                    any_failed(locks) ? " that passed" : "", label_faster(board, false).text,
                    use->score[locks->basis].cells > 1 ? " on average" : "");
    size_t all = locks->cell_count[locks->basis], own = use->score[locks->basis].cells;
    if (own < all)
        text_printf(out, "; it ran in only %zu of the %zu comparisons", own, all);
    if (advice->ties && use != choice->baseline)
        text_printf(out, "; it is not clearly ahead of %s", advice->tied->name);
    if (advice->ties > 1 && use != choice->baseline)
        text_printf(out, " and %zu more", advice->ties - 1);
}

/* The one sentence that says what to use. It is empty if no two locks can be compared. */
static void tell_choice(const struct scoreboard *board, const struct advice *advice,
                        struct text *out)
{
    const struct choice *choice = &advice->choice;
    if (!choice->family)
        return;
    if (!choice->has_intervals && choice->baseline)
        text_printf(out, "keep %s for now: nothing is shown, since ", choice->baseline->name);
    else if (!choice->has_intervals)
        text_append(out, "nothing is shown, since ");
    else
        append_basis(&board->locks, out);
    if (!choice->has_intervals)
        text_append(out, board->metric->of_trial ? "there are too few rounds for an interval"
                                                 : "this metric has no interval");
    else if (choice->use)
        tell_use(board, advice, out);
    else
        text_append(out, "no lock is shown to be the best");
    if (choice->rounds_needed && !advice->evidence.against && board->metric->of_trial)
        text_printf(out, "; try --rounds %zu", choice->rounds_needed);
}

static bool choice_is_unsettled(const struct advice *advice)
{
    return advice->evidence.against ? advice->evidence.overall.unsettled
                                    : advice->choice.blocked.overall.unsettled;
}

static void tell_exception(const struct scoreboard *board, const struct advice *advice,
                           enum load load, struct strings *list)
{
    const struct exception *exception = &advice->exceptions[load];
    if (!exception->rival)
        return;
    bool convoy = case_is_convoy(exception->most.other->result);
    struct label least = label_fall(exception->least.comparison.ratio, convoy);
    struct label most = label_fall(exception->most.comparison.ratio, convoy);
    bool same = strcmp(least.text, most.text) == 0;
    struct text text = {0};
    text_printf(&text, "%s%s", load == LOAD_OVERSUBSCRIBED ? "with more threads than CPUs, " : "",
                label_span(exception->span).text);
    append_place(board, exception->most.own, &text);
    text_printf(&text, ", %s is %s%s%s %s as %s%s", exception->rival->name, least.text,
                same ? "" : " to ", same ? "" : most.text, label_as_fast(board).text,
                advice->choice.use->name,
                load == LOAD_FITS &&
                        (exception->needs_cpus || (exception->span.reaches_top &&
                                                   board->locks.cell_count[LOAD_OVERSUBSCRIBED]))
                    ? ", as long as each thread has a CPU"
                    : "");
    end_sentence(&text, exception->unsettled, list);
}

static void tell_prices(const struct scoreboard *board, const struct advice *advice,
                        struct strings *list)
{
    const struct evidence *evidence = &advice->evidence;
    const struct metric *const kinds[] = {metric_fairness, metric_cpu};
    const struct versus_cell *const cells[] = {&evidence->least_fair, &evidence->dearest};
    static const char *const verbs[] = {"serves its threads less evenly", "burns more CPU time"};
    static const char *const units[] = {", where 1 is even,", " per operation"};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (!cells[i]->cell)
            continue;
        struct text text = {0};
        text_printf(
            &text, "but %s %s than %s: %s against %s%s", advice->choice.use->name, verbs[i],
            evidence->against->name,
            label_metric(kinds[i], metric_estimate(kinds[i], cells[i]->own->result).median).text,
            label_metric(kinds[i], metric_estimate(kinds[i], cells[i]->other->result).median).text,
            units[i]);
        append_cell(board, cells[i], &text);
        end_sentence(&text, false, list);
    }
}

/* "a", "a and b", "a, b, c, d and 3 more" */
static void append_names(const struct ranking_row *const *rows, size_t count, struct text *out)
{
    for (size_t i = 0; i < count && i < MOST_LOCKS_NAMED; i++)
        text_printf(out, "%s%s", i == 0 ? "" : i + 1 == count ? " and " : ", ", rows[i]->name);
    if (count > MOST_LOCKS_NAMED)
        text_printf(out, " and %zu more", count - MOST_LOCKS_NAMED);
}

static void tell_laggards(const struct scoreboard *board, const struct advice *advice,
                          const struct laggards *laggards, struct strings *list)
{
    if (!laggards->count)
        return;
    bool collapsing = laggards == &advice->collapsing;
    struct label least = label_fall(1 / laggards->most, laggards->convoy);
    struct label most = label_fall(1 / laggards->least, laggards->convoy);
    bool same = strcmp(least.text, most.text) == 0;
    struct text text = {0};
    if (collapsing)
        text_append(&text, "with more threads than CPUs, ");
    else
        append_basis(&board->locks, &text);
    text_append(&text, "avoid ");
    append_names(laggards->rows, laggards->count, &text);
    text_printf(&text, ": %s%s %s%s%s %s than %s%s", laggards->convoy ? "in a convoy " : "",
                laggards->count == 1 ? "it is" : "they are", least.text, same ? "" : " to ",
                same ? "" : most.text, label_faster(board, true).text, advice->choice.use->name,
                collapsing ? " at worst" : " on average");
    end_sentence(&text, laggards->unsettled, list);
}

/* If the program fails with its own locks, no lock is to blame. */
static void tell_failures(const struct ranking *locks, bool only_oversubscribed,
                          struct strings *list)
{
    const struct ranking_row **rows = NEW(const struct ranking_row *, locks->total);
    size_t count = 0;
    bool alike = true;
    for (const struct ranking_row *row = locks->items; row < END_OF(locks->items, locks->total);
         row++) {
        if (!row->failure || row->needs_cpus != only_oversubscribed)
            continue;
        if (strcmp(row->name, native_name) == 0) {
            strings_printf(list, "The program failed with its own locks (%s).",
                           status_names[row->failure->status]);
            continue;
        }
        rows[count++] = row;
        alike &= row->failure->status == rows[0]->failure->status;
    }
    struct text text = {0};
    if (count) {
        text_append(&text, only_oversubscribed ? "with more threads than CPUs, avoid " : "avoid ");
        append_names(rows, count, &text);
        text_append(&text, only_oversubscribed ? ", which stalled" : ", which failed");
    }
    if (count && alike && !only_oversubscribed)
        text_printf(&text, " (%s)", status_names[rows[0]->failure->status]);
    end_sentence(&text, false, list);
    free(rows);
}

static void tell_design(const struct scoreboard *board, const struct design_advice *advice,
                        struct strings *list)
{
    const struct versus_cell *gain = &advice->gain;
    struct text text = {0};
    append_basis(advice->designs, &text);
    if (advice->lock)
        text_printf(&text, "under %s, ", advice->lock);
    if (!gain->cell) {
        text_printf(&text, "%s %s than %s/%s",
                    advice->has_intervals ? "no design is shown to be over 5%"
                                          : "there are too few rounds to show that a design is",
                    label_faster(board, false).text, advice->base->example->workload,
                    advice->base->name);
        end_sentence(&text, false, list);
        return;
    }
    const struct result_case *result = gain->own->result;
    char *conditions = legend_conditions(board, gain->own);
    text_printf(&text, "the design %s/%s is %s %s as %s %s%s%s%s", result->workload, result->design,
                label_times(gain->comparison.ratio).text, label_as_fast(board).text,
                advice->base->name, label_threads(gain).text, *conditions ? " (" : "", conditions,
                *conditions ? ")" : "");
    free(conditions);
    if (case_concession(result))
        text_printf(&text, "; its price: %s", case_concession(result));
    end_sentence(&text, case_is_unsettled(result) || case_is_unsettled(gain->other->result), list);
}

/* Beside advice on locks, only the design that gains most gets a sentence. */
static void tell_designs(const struct scoreboard *board, const struct advice *advice,
                         struct strings *list)
{
    const struct design_advice *best = NULL;
    for (size_t i = 0; i < board->design_count; i++) {
        const struct design_advice *own = &advice->designs[i];
        if (!advice->choice.family && i < MOST_DESIGNS_NAMED)
            tell_design(board, own, list);
        else if (own->gain.cell && is_empty(own->designs) <= is_empty(&board->locks) &&
                 own->gain.comparison.ratio >= (best ? best->gain.comparison.ratio : DESIGN_GAIN))
            best = own;
    }
    if (best)
        tell_design(board, best, list);
}

static void tell_data_sets(const struct scoreboard *board, struct strings *list)
{
    for (size_t i = 0; i < board->data_set_count; i++) {
        const struct data_set *set = &board->data_sets[i];
        struct advice advice = advice_of(&set->board);
        struct text text = {0};
        if (advice.choice.family) {
            text_printf(&text, "for %s, ", set->results.runs->label);
            tell_choice(&set->board, &advice, &text);
        }
        end_sentence(&text, choice_is_unsettled(&advice), list);
        advice_free(&advice);
    }
}

struct strings advice_sentences(const struct scoreboard *board, const struct advice *advice)
{
    struct strings list = {0};
    struct text text = {0};
    tell_data_sets(board, &list);
    if (list.count && advice->choice.family)
        text_printf(&text, "if one lock must serve %s, ",
                    board->data_set_count == 2 ? "both" : "all");
    tell_choice(board, advice, &text);
    end_sentence(&text, choice_is_unsettled(advice), &list);
    for (enum load load = 0; load < LOAD_EMPTY && !board->data_set_count; load++)
        tell_exception(board, advice, load, &list);
    tell_prices(board, advice, &list);
    tell_failures(&board->locks, false, &list);
    tell_failures(&board->locks, true, &list);
    tell_laggards(board, advice, &advice->slow, &list);
    tell_laggards(board, advice, &advice->collapsing, &list);
    tell_designs(board, advice, &list);
    return list;
}

#include "bench/render/compare.h"

#include "bench/analysis/compare/environment.h"
#include "bench/base/json.h"
#include "bench/render/case_notes.h"
#include "bench/render/labels.h"
#include "bench/render/legend.h"
#include "bench/render/sentences.h"

#include <math.h>
#include <stdlib.h>

#define MOST_CASES_NAMED 20
#define LONGEST_VALUE_SHOWN 200
#define NEW_OVER_OLD "of new relative to old"

/* Says which baseline a row has where the title leaves that open. */
static void add_opponent(const struct legend *legend, const struct match *match,
                         struct table *table)
{
    const struct result_case *subject = match->subject->result, *other = match->baseline->result;
    struct text name = {0};
    if (case_compare(subject, other, CASE_DESIGN) != 0)
        legend_append_variant(legend, match->baseline,
                              CASE_PARAMS | (case_takes_no_lock(subject) ? CASE_LOCK : 0), &name);
    table_add_cell(table, "%s", text_string(&name) + (*text_string(&name) == ' '));
    text_free(&name);
}

static void add_row(const struct legend *legend, const struct match *match, bool terse,
                    struct table *table)
{
    const struct comparison *comparison = &match->comparison;
    legend_add_cells(legend, ROW_PER_CASE, match->subject->result, table);
    add_opponent(legend, match, table);
    const struct metric *metric = metric_for(metric_throughput, match->subject->result);
    table_add_cell(
        table, "%s",
        label_metric(metric, metric_estimate(metric, match->subject->result).median).text);
    table_add_cell(table, "%s%s", match->unsettled ? MARK_UNSETTLED : "",
                   label_ratio(comparison).text);
    table_add_cell(table, "%s", label_ratio_bounds(comparison).text);
    bool unclear = terse && match->in_cell == OUTCOME_INDISTINGUISHABLE && !isnan(comparison->low);
    table_add_cell(table, "%s", unclear ? "unclear" : verdict_words(match));
}

static struct table *build(const struct legend *legend, struct matches matches, bool terse)
{
    struct table *table = legend_new_table(legend, ROW_PER_CASE);
    table_add_column(table, "against", COLUMN_SPARSE | COLUMN_WRAPS);
    table_add_column(table, case_is_open(legend->first) ? "p99" : "ops/s",
                     COLUMN_RIGHT | COLUMN_OPTIONAL);
    table_add_column(table, "ratio", COLUMN_RIGHT);
    table_add_column(table, "interval", COLUMN_SPARSE);
    table_add_column(table, "verdict", 0);
    for (size_t i = 0; i < matches.count; i++)
        add_row(legend, &matches.items[i], terse, table);
    return table;
}

/* Prints a table for each family of `cases` that has matches. */
static void render_tables(const struct results *results, struct cases cases, struct matches matches,
                          const char *subject, const struct table_style *style, struct text *out)
{
    for (struct cases family = {0}; cases_next_group(cases, BY_FAMILY, &family);) {
        struct matches own = matches_take_family(&matches, family);
        if (own.count == 0)
            continue;
        struct legend legend = legend_of(results, family);
        struct table *table = build(&legend, own, false);
        if (!table_fits(table, style)) {
            table_free(table);
            table = build(&legend, own, true);
        }
        char *title = text_format(
            "%s %s", case_is_open(legend.first) ? "speed by p99 response" : "throughput", subject);
        legend_render_title(&legend, title, style, out);
        free(title);
        table_render(table, style, out);
        table_free(table);
        legend_free(&legend);
    }
}

static void explain_method(struct matches matches, const struct gate *gate, struct strings *lines)
{
    struct match_tally tally = matches_tally(matches);
    if (tally.intervals == 1)
        strings_add(lines, "The interval has 95% confidence.");
    else if (tally.intervals > 1)
        strings_printf(
            lines,
            "The %zu intervals are wide enough that all of them hold at once with 95%% confidence.",
            tally.intervals);
    if (tally.probable)
        strings_add(lines, "probably: the difference is shown with 95% confidence only if that "
                           "comparison is taken by itself, as show, rank and the plots take it.");
    if (tally.unsettled)
        strings_add(lines, MARK_UNSETTLED " " UNSETTLED_MEANS);
    if (tally.unpaired > 0)
        strings_printf(lines,
                       "Trials of different runs cannot be paired, so %s allow for a change of %s "
                       "in the machine's speed (--drift).",
                       tally.unpaired == tally.intervals ? "intervals" : "some intervals",
                       label_percent(gate->drift).text);
    if (tally.short_of_rounds > 0)
        strings_printf(
            lines, "%zu comparison%s too few rounds for a verdict; --rounds %zu would be enough.",
            tally.short_of_rounds, tally.short_of_rounds == 1 ? " has" : "s have",
            tally.rounds_needed);
}

static void add_regressions(const struct results *results, struct matches matches,
                            struct strings *lines)
{
    for (size_t i = 0, named = 0; i < matches.count && named < MOST_CASES_NAMED; i++) {
        const struct match *match = &matches.items[i];
        if (!match->regression)
            continue;
        struct text line = {0};
        text_append(&line, "regression: ");
        case_append_name(results, match->subject->result, CASE_IDENTITY, &line);
        text_printf(&line, ": %s the %s%s%s", label_ratio(&match->comparison).text,
                    case_is_open(match->subject->result) ? "speed by p99 response" : "throughput",
                    match->unsettled ? " (unsettled)" : "",
                    isnan(match->comparison.low) ? ", judged without an interval" : "");
        strings_add(lines, line.data);
        text_free(&line);
        named++;
    }
}

static void render_gate(const struct results *results, struct matches matches,
                        const struct gate *gate, const struct table_style *style, struct text *out)
{
    if (!gate->enabled)
        return;
    struct strings lines = {0};
    size_t regressions = matches_tally(matches).regressions, failed = results_failures(results);
    struct label tolerance = label_percent(gate->tolerance);
    add_regressions(results, matches, &lines);
    if (regressions > 0)
        strings_printf(&lines, "FAIL: %zu of %zu comparisons %s slower by more than %s.",
                       regressions, matches.count, regressions == 1 ? "is" : "are", tolerance.text);
    if (failed > 0)
        strings_printf(&lines, "FAIL: %zu case%s ended without a valid result.", failed,
                       PLURAL(failed));
    if (lines.count == 0)
        strings_printf(&lines, "PASS: no case is shown to be slower by more than %s.",
                       tolerance.text);
    list_render(&lines, style, out);
    strings_free(&lines);
}

void against_baseline_render(const struct against_baseline *against_baseline,
                             const struct gate *gate, const struct table_style *style,
                             struct text *out)
{
    const struct baseline *baseline = &against_baseline->baseline;
    char *subject = text_format("relative to %s%s%s",
                                baseline->parts & CASE_DESIGN ? baseline->example->design : "",
                                baseline->parts == (CASE_DESIGN | CASE_LOCK) ? "/" : "",
                                baseline->parts & CASE_LOCK ? baseline->example->lock : "");
    render_tables(against_baseline->results, against_baseline->cases, against_baseline->matches,
                  subject, style, out);
    free(subject);

    struct strings notes = {0}, sentences = sentences_against_baseline(against_baseline);
    explain_method(against_baseline->matches, gate, &notes);
    if (against_baseline->unmatched > 0)
        strings_printf(&notes, "%zu case%s no measured baseline that does the same work.",
                       against_baseline->unmatched,
                       against_baseline->unmatched == 1 ? " has" : "s have");
    list_render(&notes, style, out);
    case_notes_render(against_baseline->results, style, out);
    list_render(&sentences, style, out);
    render_gate(against_baseline->results, against_baseline->matches, gate, style, out);
    strings_free(&notes);
    strings_free(&sentences);
}

static void add_value_cell(struct table *table, const json_t *json)
{
    struct text text = {0};
    if (json_is_string(json))
        text_append(&text, json_string_value(json));
    else if (json_is_null(json))
        text_append(&text, "-");
    else
        json_append_line(&text, json);
    table_add_cell(table, "%s",
                   text.length > LONGEST_VALUE_SHOWN ? "(see --format json)" : text_string(&text));
    text_free(&text);
}

void changes_render_environment(const struct changes *changes, const struct table_style *style,
                                struct text *out)
{
    json_t *differences = environment_differences(changes->before->runs, changes->after->runs);
    struct table *table = table_new();
    table_add_column(table, "key", 0);
    table_add_column(table, "old", COLUMN_WRAPS);
    table_add_column(table, "new", COLUMN_WRAPS);
    for (size_t i = 0; i < json_array_size(differences); i++) {
        const json_t *difference = json_array_get(differences, i);
        add_value_cell(table, json_object_get(difference, "key"));
        add_value_cell(table, json_object_get(difference, "old"));
        add_value_cell(table, json_object_get(difference, "new"));
    }
    if (json_array_size(differences) > 0) {
        heading_render("The environments differ", style, out);
        table_render(table, style, out);
    }
    table_free(table);
    json_decref(differences);
}

static void add_cases(const struct results *results, const char *side, struct case_list list,
                      struct strings *lines)
{
    for (size_t i = 0; i < list.count && i < MOST_CASES_NAMED; i++) {
        struct text name = {0};
        case_append_name(results, list.items[i], CASE_IDENTITY, &name);
        strings_printf(lines, "only in the %s file: %s", side, name.data);
        text_free(&name);
    }
    if (list.count > MOST_CASES_NAMED)
        strings_printf(lines, "only in the %s file: %zu more, which --format json lists", side,
                       list.count - MOST_CASES_NAMED);
}

static void add_tally(struct matches matches, struct strings *lines)
{
    struct match_tally tally = matches_tally(matches);
    const size_t *counts = tally.outcomes;
    strings_printf(lines,
                   "Of %zu case%s in both files: %zu faster, %zu slower, %zu without a "
                   "clear change.",
                   matches.count, PLURAL(matches.count), counts[OUTCOME_FASTER],
                   counts[OUTCOME_SLOWER],
                   counts[OUTCOME_INDISTINGUISHABLE] + counts[OUTCOME_UNKNOWN]);
}

static void render_rest(const struct changes *changes, const struct gate *gate,
                        const struct table_style *style, struct text *out)
{
    struct strings lonely = {0}, notes = {0};
    add_cases(changes->before, "old", changes->only_old, &lonely);
    add_cases(changes->after, "new", changes->only_new, &lonely);
    list_render(&lonely, style, out);
    case_notes_render(changes->after, style, out);
    explain_method(changes->matches, gate, &notes);
    add_tally(changes->matches, &notes);
    list_render(&notes, style, out);
    strings_free(&lonely);
    strings_free(&notes);
}

void changes_render_cases(const struct changes *changes, const struct gate *gate,
                          const struct table_style *style, struct text *out)
{
    render_tables(changes->after, changes->cases, changes->matches, NEW_OVER_OLD, style, out);
    render_rest(changes, gate, style, out);
}

void changes_render(const struct changes *changes, const struct gate *gate,
                    const struct table_style *style, struct text *out)
{
    render_tables(changes->after, changes->cases, changes->matches, NEW_OVER_OLD, style, out);
    changes_render_environment(changes, style, out);
    render_rest(changes, gate, style, out);
    render_gate(changes->after, changes->matches, gate, style, out);
}

static void add_widest(const struct changes *changes, enum comparison_outcome outcome,
                       struct strings *lines)
{
    const struct comparison *widest = NULL;
    for (size_t i = 0; i < changes->matches.count; i++) {
        const struct comparison *own = &changes->matches.items[i].comparison;
        if (own->outcome == outcome &&
            (!widest || fabs(log(own->ratio)) > fabs(log(widest->ratio))))
            widest = own;
    }
    if (!widest)
        return;
    struct text name = {0};
    case_append_name(changes->after, widest->subject, CASE_IDENTITY, &name);
    strings_printf(lines, "The largest %s is in %s: %s %s.",
                   outcome == OUTCOME_FASTER ? "gain" : "loss", name.data, label_lead(widest).text,
                   outcome_names[outcome]);
    text_free(&name);
}

struct strings changes_sentences(const struct changes *changes)
{
    struct strings lines = {0};
    strings_printf(&lines, "What changed from %s (old) to %s (new):", changes->before->runs->label,
                   changes->after->runs->label);
    add_tally(changes->matches, &lines);
    add_widest(changes, OUTCOME_SLOWER, &lines);
    add_widest(changes, OUTCOME_FASTER, &lines);
    return lines;
}

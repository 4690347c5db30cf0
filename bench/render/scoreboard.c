#include "bench/render/scoreboard.h"

#include "bench/render/advice.h"
#include "bench/render/labels.h"
#include "bench/render/legend.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* If there are more locks than these two add up to, those in the middle are left out. */
#define FIRST_LOCKS 18
#define LAST_LOCKS 3
#define MOST_COLLAPSES 3
/* The scoreboard should fit in 40 lines. This many of them are for rows and collapses together. */
#define ROOM 21
#define MOST_UNRANKED_NAMED 6
#define MOST_IN_BRIEF 9
#define FIGURE (COLUMN_RIGHT | COLUMN_SPARSE | COLUMN_TIGHT)

/* The forms of the table, from the widest to the narrowest. */
enum form { FORM_FULL, FORM_MARGINS, FORM_BRIEF };

/* A table in the making, and what its key has to explain. */
struct sheet {
    const struct scoreboard *board;
    bool detailed;
    enum form form;
    struct table *table;
    size_t rows;
    bool intervals, lacking, oversubscribed, fairness, cpu, ties, unsettled, sites, empty_apart;
};

/* Rounded outwards, to the digits that label_score keeps. */
static struct label label_bound(double bound, double (*direction)(double))
{
    double scale = bound > 0 && bound < 1e-3 ? pow(10, -floor(log10(bound))) : 1e3;
    return label_score(direction(bound * scale) / scale);
}

static void add_score(struct sheet *sheet, const struct ranking *ranking, const struct score *score,
                      enum load load)
{
    struct table *table = sheet->table;
    struct estimate estimate = {score->value, score->low, score->high};
    table_add_cell(table, "%s%s", score->unsettled ? MARK_UNSETTLED : "",
                   label_score(score->value).text);
    if (isnan(score->low) || (load != ranking->basis && !sheet->detailed))
        table_add_cell(table, "-");
    else if (sheet->form == FORM_FULL)
        table_add_cell(table, "%s–%s", label_bound(score->low, floor).text,
                       label_bound(score->high, ceil).text);
    else
        table_add_cell(table, "%s", label_margin(estimate_margin(estimate)).text);
    table_add_cell(table, "%s", label_score(score->worst ? score->worst->share : NAN).text);
    if (score->worst && score->worst->share < 1) {
        const struct grouped_case *worst = &score->worst->member;
        char *place = legend_place(sheet->board, ranking, worst, sheet->form == FORM_BRIEF);
        table_add_cell(table, "%s@%u", place, worst->result->threads);
        sheet->sites = true;
        free(place);
    } else {
        table_add_cell(table, "-");
    }
    sheet->intervals |= !isnan(score->low);
    sheet->unsettled |= score->unsettled > 0;
    sheet->oversubscribed |= load == LOAD_OVERSUBSCRIBED && score->cells;
}

static void add_row(struct sheet *sheet, const struct ranking *ranking,
                    const struct ranking_row *row)
{
    struct table *table = sheet->table;
    size_t cells = row->score[LOAD_FITS].cells + row->score[LOAD_OVERSUBSCRIBED].cells;
    size_t all = ranking->cell_count[LOAD_FITS] + ranking->cell_count[LOAD_OVERSUBSCRIBED];
    table_add_cell(table, "%zu", row->place);
    table_add_cell(table, "%s%s%s%s", ranking->of_designs ? row->example->workload : "",
                   ranking->of_designs ? "/" : "", row->name, row->failure ? " (failed)" : "");
    for (enum load load = 0; load < LOAD_EMPTY; load++)
        add_score(sheet, ranking, &row->score[load], load);
    for (enum load load = LOAD_EMPTY; load < LOADS; load++) {
        const struct score *score = &row->score[load];
        table_add_cell(table, "%s%s", score->unsettled ? MARK_UNSETTLED : "",
                       label_score(score->value).text);
        sheet->unsettled |= score->unsettled > 0;
        sheet->empty_apart |= score->cells > 0;
    }
    table_add_cell(table, "%s", cells < all ? label_count((double)(all - cells)).text : "");
    table_add_cell(table, "%s", label_fairness(row->fairness).text);
    table_add_cell(table, "%s",
                   isnan(row->cpu_cost)
                       ? "-"
                       : label_format("%.*f×", row->cpu_cost < 9.95, row->cpu_cost).text);
    sheet->lacking |= cells < all;
    sheet->fairness |= !isnan(row->fairness);
    sheet->cpu |= !isnan(row->cpu_cost);
    sheet->ties |= row->place != (size_t)(row - ranking->items) + 1;
}

static bool is_shown(const struct sheet *sheet, const struct ranking *ranking, size_t i)
{
    return sheet->detailed || i < FIRST_LOCKS || i + LAST_LOCKS >= ranking->count ||
           lock_is_reference(ranking->items[i].name);
}

static void build(struct sheet *sheet, const struct ranking *rankings, size_t count)
{
    struct table *table = sheet->table = table_new();
    table_add_column(table, "#", COLUMN_RIGHT);
    table_add_column(table, rankings->of_designs ? "design" : "lock", COLUMN_TIGHT | COLUMN_WRAPS);
    for (enum load load = 0; load < LOAD_EMPTY; load++) {
        unsigned minor = sheet->detailed ? COLUMN_SPILLS : 0;
        table_add_column(table, load ? "score+" : "score", FIGURE | minor);
        table_add_column(table, sheet->form == FORM_FULL ? "95% interval" : "95%", FIGURE | minor);
        table_add_column(table, load ? "worst+" : "worst", FIGURE | minor);
        minor |= load != rankings->basis && !sheet->detailed ? COLUMN_OPTIONAL : 0;
        table_add_column(table, load ? "at+" : "at",
                         COLUMN_SPARSE | COLUMN_TIGHT | COLUMN_WRAPS | minor);
    }
    table_add_column(table, "empty", FIGURE);
    table_add_column(table, "empty+", FIGURE | (sheet->detailed ? 0 : COLUMN_OPTIONAL));
    table_add_column(table, "lacks", FIGURE);
    table_add_column(table, "fair", FIGURE);
    table_add_column(table, "CPU", FIGURE);
    for (const struct ranking *ranking = rankings; ranking < rankings + count; ranking++)
        for (size_t i = 0; i < ranking->count; i++)
            if (is_shown(sheet, ranking, i))
                add_row(sheet, ranking, &ranking->items[i]);
}

static void render_table(struct sheet *sheet, const struct ranking *rankings, size_t count,
                         const struct table_style *style, struct text *out)
{
    sheet->form = style->html ? FORM_MARGINS : FORM_FULL;
    for (build(sheet, rankings, count);
         !sheet->detailed && sheet->form < FORM_BRIEF && !table_fits(sheet->table, style);
         build(sheet, rankings, count)) {
        table_free(sheet->table);
        sheet->form++;
    }
    table_render(sheet->table, style, out);
    sheet->rows += rankings->of_designs ? 2 : 0;
    for (size_t i = 0; i < count; i++)
        sheet->rows += rankings[i].count;
    table_free(sheet->table);
}

static void add_sentence(struct text *line, bool needed, const char *sentence)
{
    if (needed)
        text_printf(line, "%s%s", line->length ? " " : "", sentence);
}

static void add_line(struct strings *lines, const char *start, struct text *line)
{
    if (line->length)
        strings_printf(lines, "%s%s", start, line->data);
    text_free(line);
}

static void explain_columns(const struct sheet *sheet, struct strings *lines)
{
    strings_add(lines,
                "score: each figure is compared with the best one under the same conditions, which "
                "counts as 1. The score is the geometric mean of these fractions, \"worst\" is the "
                "lowest of them, and \"at\" says where that was.");
    if (sheet->lacking)
        strings_add(lines, "lacks: the number of those comparisons in which it was not measured.");
    if (sheet->fairness)
        strings_add(lines, "fair: its lowest fairness. " FAIRNESS_MEANS);
    if (sheet->cpu)
        strings_add(lines, "CPU: its CPU time for an operation, as a multiple of the lowest.");
}

/* One screen has no room to explain every column, so that is done only `in_full`. */
static void explain(const struct sheet *sheet, bool in_full, struct strings *lines)
{
    const struct scoreboard *board = sheet->board;
    struct text line = {0};
    if (in_full)
        explain_columns(sheet, lines);
    add_sentence(&line, sheet->ties, "Scores within 5% share a place (#).");
    add_sentence(&line, sheet->sites, "@2 means at 2 threads.");
    add_sentence(&line, sheet->oversubscribed, "+ means with more threads than CPUs.");
    add_sentence(&line, !sheet->intervals,
                 board->metric->of_trial ? "Fewer than 6 rounds give no interval."
                                         : "This metric has no interval.");
    const struct result_case *empty = ranking_empty_loop(&board->locks);
    add_sentence(&line, sheet->empty_apart,
                 "The column empty is a separate score for a loop with no work.");
    if (empty && !sheet->empty_apart)
        text_printf(&line, "%sWithout work, %s is " EMPTY_LOOP ".", line.length ? " " : "",
                    empty->workload);
    add_sentence(&line, !in_full, "`lockscale rank --details` explains every column.");
    add_line(lines, "", &line);
    for (size_t i = 0; i < board->design_count; i++) {
        for (size_t j = 0; j < board->designs[i].count; j++) {
            const struct ranking_row *design = &board->designs[i].items[j];
            if (case_concession(design->example))
                text_printf(&line, "%sWith %s, %s.", line.length ? " " : "", design->name,
                            case_concession(design->example));
        }
    }
    add_line(lines, "", &line);
    if (sheet->unsettled)
        strings_add(lines, MARK_UNSETTLED " " UNSETTLED_MEANS);
}

static void add_omissions(const struct sheet *sheet, struct strings *lines)
{
    const struct ranking *locks = &sheet->board->locks;
    struct text line = {0};
    size_t hidden = 0;
    for (size_t i = 0; i < locks->count; i++)
        hidden += !is_shown(sheet, locks, i);
    if (hidden)
        strings_printf(lines, "rank --details shows %zu more lock%s.", hidden, PLURAL(hidden));
    if (locks->side_races)
        strings_printf(lines,
                       "The lock scores leave out %zu comparison%s in which only a few locks ran.",
                       locks->side_races, PLURAL(locks->side_races));
    for (size_t i = locks->count; i < locks->total; i++) {
        const struct ranking_row *lock = &locks->items[i];
        if (!sheet->detailed && i - locks->count == MOST_UNRANKED_NAMED) {
            text_printf(&line, " and %zu more", locks->total - i);
            break;
        }
        text_printf(&line, "%s%s (%s)", line.length ? ", " : "", lock->name,
                    ranking_why_unranked(lock));
    }
    add_line(lines, "Not ranked: ", &line);
}

static void add_collapses(const struct sheet *sheet, struct strings *lines)
{
    const struct scoreboard *board = sheet->board;
    size_t count = board->collapse_count;
    size_t room = board->design_count && sheet->rows + MOST_COLLAPSES > ROOM ? 1 : MOST_COLLAPSES;
    size_t shown = sheet->detailed || count <= room ? count : room;
    if (shown < count && shown > 1)
        strings_printf(lines, "The steepest of %zu collapses (rank --details has all):", count);
    for (size_t i = 0; i < shown; i++) {
        const struct result_case *result = board->collapses[i].to.result;
        struct text line = {0};
        text_printf(&line, "%s ", case_takes_no_lock(result) ? "throughput" : result->lock);
        collapse_append(board, &board->collapses[i], &line);
        add_line(lines,
                 shown == count ? "Collapse: "
                 : shown > 1    ? ""
                                : label_format("Steepest of %zu collapses: ", count).text,
                 &line);
    }
}

struct strings scoreboard_advice(const struct scoreboard *board)
{
    struct advice advice = advice_of(board);
    struct strings sentences = advice_sentences(board, &advice);
    advice_free(&advice);
    return sentences;
}

static void add_place_and_score(struct table *table, const struct ranking *locks,
                                const struct ranking_row *lock)
{
    const struct ranking_row *row = ranking_find(locks, lock->example);
    const struct score *score = row ? &row->score[locks->basis] : NULL;
    if (!score || !score->cells) {
        table_add_cell(table, "%s", row && row->failure ? "failed" : "-");
        return;
    }
    double margin = estimate_margin((struct estimate){score->value, score->low, score->high});
    table_add_cell(table, "%s%s%s%s #%zu", score->unsettled ? MARK_UNSETTLED : "",
                   label_score(score->value).text, isnan(margin) ? "" : " ",
                   isnan(margin) ? "" : label_margin(margin).text, row->place);
}

/* The locks' scores and places in each data set by itself, side by side. */
static void render_data_sets(const struct sheet *sheet, const struct table_style *style,
                             struct text *out)
{
    const struct scoreboard *board = sheet->board;
    struct table *table = table_new();
    table_add_column(table, "lock", COLUMN_WRAPS);
    for (size_t i = 0; i < board->data_set_count; i++)
        table_add_column(table, board->data_sets[i].results.runs->label,
                         COLUMN_RIGHT | COLUMN_SPILLS);
    for (size_t l = 0; l < board->locks.count; l++) {
        if (!is_shown(sheet, &board->locks, l))
            continue;
        table_add_cell(table, "%s", board->locks.items[l].name);
        for (size_t i = 0; i < board->data_set_count; i++)
            add_place_and_score(table, &board->data_sets[i].board.locks, &board->locks.items[l]);
    }
    heading_render("The score and the place (#) of each lock in each data set", style, out);
    table_render(table, style, out);
    table_free(table);
}

void scoreboard_render_tables(const struct scoreboard *board, bool detailed,
                              const struct table_style *style, struct text *out)
{
    struct sheet sheet = {.board = board, .detailed = detailed};
    struct table_style own = table_style_bounded(style);
    bool has_locks = board->locks.count > 1;
    if (!has_locks && !board->design_count)
        return;
    if (has_locks && board->data_set_count)
        render_data_sets(&sheet, &own, out);
    char *title = text_format("%s by %s%s: a score of 1 means best everywhere, 0.5 half as good",
                              board->data_set_count ? "Together," : "Ranked", board->metric->label,
                              board->mixed ? ", or by p99 response where --rate was used" : "");
    heading_render(title, &own, out);
    free(title);
    if (has_locks)
        render_table(&sheet, &board->locks, 1, &own, out);
    text_append(out, has_locks && board->design_count ? "\n" : "");
    if (board->design_count)
        render_table(&sheet, board->designs, board->design_count, &own, out);
    struct strings key = {0}, collapses = {0};
    explain(&sheet, detailed || style->html || style->markdown, &key);
    add_omissions(&sheet, &key);
    add_collapses(&sheet, &collapses);
    list_render(&key, &own, out);
    list_render(&collapses, &own, out);
    strings_free(&key);
    strings_free(&collapses);
}

static int by_score(const void *left, const void *right, void *load)
{
    const struct ranking_row *a = left, *b = right;
    double x = a->score[*(enum load *)load].value, y = b->score[*(enum load *)load].value;
    if (a->place != b->place)
        return a->place < b->place ? -1 : 1;
    return x != y ? (x < y) - (x > y) : strcmp(a->name, b->name);
}

/* "ttas 0.998 ±1%, tas 0.990 ±2%, ...". Nothing here explains how ties are settled, so those that
 * share a place go by their scores. */
static void append_scores(const struct ranking *locks, struct text *out)
{
    struct ranking_row *sorted = NEW(struct ranking_row, locks->count);
    memcpy(sorted, locks->items, locks->count * sizeof *sorted);
    enum load basis = locks->basis;
    qsort_r(sorted, locks->count, sizeof *sorted, by_score, &basis);
    size_t scored = 0, named = 0;
    for (const struct ranking_row *lock = sorted; lock < END_OF(sorted, locks->count); lock++) {
        const struct score *score = &lock->score[locks->basis];
        if (!score->cells || (scored++ >= MOST_IN_BRIEF && !lock_is_reference(lock->name)))
            continue;
        double margin = estimate_margin((struct estimate){score->value, score->low, score->high});
        text_printf(out, "%s%s %s%s%s%s", named++ ? ", " : "", lock->name,
                    label_score(score->value).text, isnan(margin) ? "" : " ",
                    isnan(margin) ? "" : label_margin(margin).text,
                    lock->failure      ? " (failed)"
                    : score->unsettled ? " (unsettled)"
                                       : "");
    }
    free(sorted);
    if (named < scored)
        text_printf(out, " and %zu more", scored - named);
}

void scoreboard_render_brief(const struct scoreboard *board, const struct table_style *style,
                             struct text *out)
{
    const struct ranking *locks = &board->locks;
    struct table_style own = table_style_bounded(style);
    struct strings lines = {0}, advice = scoreboard_advice(board);
    if (locks->count > 1) {
        struct text line = {0};
        text_printf(&line, "Locks by %s, as an average fraction of the best lock's",
                    board->metric->label);
        if (locks->basis == LOAD_OVERSUBSCRIBED)
            text_append(&line, ", with more threads than CPUs");
        else if (locks->cell_count[LOAD_OVERSUBSCRIBED])
            text_append(&line, ", while each thread has a CPU");
        if (locks->scored_as[LOAD_EMPTY] == LOAD_FITS)
            text_append(&line, ", in an empty loop");
        text_append(&line, ": ");
        append_scores(locks, &line);
        text_append(&line, ". `lockscale rank` has the details.");
        add_line(&lines, "", &line);
    }
    for (size_t i = 0; i < advice.count; i++)
        strings_add(&lines, advice.items[i]);
    list_render(&lines, &own, out);
    strings_free(&lines);
    strings_free(&advice);
}

void scoreboard_render(const struct scoreboard *board, bool detailed,
                       const struct table_style *style, struct text *out)
{
    struct table_style own = table_style_bounded(style);
    struct strings advice = scoreboard_advice(board);
    scoreboard_render_tables(board, detailed, style, out);
    list_render(&advice, &own, out);
    strings_free(&advice);
}

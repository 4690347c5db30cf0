#include "bench/render/report/page.h"

#include "bench/base/resource.h"
#include "bench/render/compare.h"
#include "bench/render/labels.h"
#include "bench/render/overview.h"
#include "bench/render/report/html.h"
#include "bench/render/report/sections.h"
#include "bench/render/scoreboard.h"

/* The characters that the scoreboard has beside its plot. */
#define BOARD_WIDTH 90
#define MOST_ORIGINS_NAMED 4

enum section {
    CHANGES,
    OVERVIEW,
    FINDINGS,
    PLOTS,
    TABLES,
    SCALING,
    MACHINE,
    COMMAND,
    SECTION_COUNT
};

static const struct {
    const char *id, *name;
} sections[SECTION_COUNT] = {
    {"changes", "What changed"}, {"overview", "Overview"},     {"findings", "Ranking"},
    {"plots", "Plots"},          {"tables", "Tables"},         {"scaling", "Scaling model"},
    {"machine", "Machine"},      {"repeat", "Repeat the run"},
};

static void append_title(const struct results *results, struct text *out)
{
    text_append(out, "lockscale report: ");
    for (size_t i = 0, origin = 0; i < results->run_count && origin < MOST_ORIGINS_NAMED; i++) {
        if (results->runs[i].origin != origin)
            continue;
        text_append(out, origin++ ? ", " : "");
        html_text(out, results->runs[i].label);
    }
    text_append(out, results->origin_count > MOST_ORIGINS_NAMED ? ", …" : "");
}

void page_append_head(const char *title, struct text *out)
{
    text_append(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                     "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                     "<link rel=\"icon\" href=\"data:,\">\n<title>");
    text_printf(out, "%s</title>\n<style>\n%s</style>\n</head>\n", title,
                resource_text("bench/render/report/report.css"));
}

static void append_tally(const struct results *results, struct text *out)
{
    size_t measured = 0, failed = 0, skipped = 0;
    for (size_t i = 0; i < results->case_count; i++) {
        measured += case_is_measured(&results->cases[i]);
        failed += status_is_failure(results->cases[i].status);
        skipped += results->cases[i].status == STATUS_SKIPPED;
    }
    text_printf(out, "<p class=\"aside\">%s case%s measured", label_count((double)measured).text,
                PLURAL(measured));
    if (failed)
        text_printf(out, ", <strong class=\"failed\">%s failed</strong>",
                    label_count((double)failed).text);
    if (skipped)
        text_printf(out, ", %s skipped", label_count((double)skipped).text);
    size_t warnings = 0;
    for (size_t i = 0; i < results->run_count; i++)
        warnings += json_array_size(json_object_get(results->runs[i].run, "warnings"));
    if (warnings)
        text_append(out, ", <a href=\"#machine\" class=\"failed\">with warnings</a>");
    text_append(out, ".</p>\n");
    if (!results->complete)
        text_append(
            out, "<p class=\"warning\">The run was not completed, so cases may lack trials.</p>\n");
}

void page_append_advice(const struct strings *sentences, struct text *out)
{
    text_append(out, "<ul class=\"advice\">\n");
    for (size_t i = 0; i < sentences->count; i++)
        html_element(out, "li", sentences->items[i]);
    text_append(out, "</ul>\n");
}

static void append_overview(const struct scoreboard *board, const struct text *picture,
                            struct text *out)
{
    struct overview overview = overview_of(board->results, board->cases, &board->locks);
    struct strings sentences = overview_sentences(&overview);
    if (sentences.count)
        page_append_advice(&sentences, out);
    if (overview.panel_count) {
        text_printf(out, "<div class=\"answer\">\n%s<div class=\"board\">\n", text_string(picture));
        overview_render_table(&overview, &(struct table_style){.html = true}, out);
        text_append(out, "</div>\n</div>\n");
    }
    strings_free(&sentences);
    overview_free(&overview);
}

/* Of two data sets, the later is held against the earlier, as `compare` does. */
static void append_changes(const struct scoreboard *board, struct text *out)
{
    if (board->data_set_count != 2)
        return;
    const struct results *before = &board->data_sets[0].results,
                         *after = &board->data_sets[1].results;
    struct gate gate = {.drift = DEFAULT_DRIFT};
    struct changes changes = changes_between(before, after, &gate);
    struct table_style style = {.html = true};
    if (changes.matches.count) {
        struct strings sentences = changes_sentences(&changes);
        page_append_advice(&sentences, out);
        strings_free(&sentences);
        text_append(out, "<div class=\"board\">\n");
        changes_render_environment(&changes, &style, out);
        text_append(out, "<details><summary>Every case</summary>\n");
        changes_render_cases(&changes, &gate, &style, out);
        text_append(out, "</details></div>\n");
    }
    changes_free(&changes);
}

static void append_findings(const struct scoreboard *board, const struct text *headline,
                            struct text *out)
{
    struct strings advice = scoreboard_advice(board);
    if (advice.count == 0)
        strings_add(&advice, "No two cases can be ranked; the tables have their figures.");
    page_append_advice(&advice, out);
    strings_free(&advice);
    text_append(out, "<div class=\"answer\">\n<div class=\"board\">\n");
    scoreboard_render_tables(board, false,
                             &(struct table_style){.html = true, .width = BOARD_WIDTH}, out);
    text_printf(out, "</div>\n%s</div>\n", text_string(headline));
}

/* A section with nothing in it is left out. */
static void append_body(const struct results *results, const struct text *parts, struct text *out)
{
    text_append(out, "<body>\n<header>\n<h1>");
    append_title(results, out);
    text_append(out, "</h1>\n");
    append_tally(results, out);
    text_append(out, "<nav>\n");
    for (size_t i = 0; i < SECTION_COUNT; i++)
        if (parts[i].length)
            text_printf(out, "<a href=\"#%s\">%s</a>\n", sections[i].id, sections[i].name);
    text_append(out, "</nav>\n</header>\n<main>\n");
    for (size_t i = 0; i < SECTION_COUNT; i++)
        if (parts[i].length)
            text_printf(out, "<section id=\"%s\">\n<h2>%s</h2>\n%s</section>\n", sections[i].id,
                        sections[i].name, text_string(&parts[i]));
    text_printf(out, "</main>\n<script>\n%s</script>\n</body>\n</html>\n",
                resource_text("bench/render/report/report.js"));
}

bool page_append(const struct results *results, struct text *out, struct error *error)
{
    struct text parts[SECTION_COUNT] = {{0}}, overview = {0}, headline = {0};
    struct scoreboard board = scoreboard_of(results, metric_throughput);
    setting_append_machines(results, &parts[MACHINE]);
    bool has_plots = pictures_append(results, &overview, &headline, &parts[PLOTS], error);
    append_overview(&board, &overview, &parts[OVERVIEW]);
    append_changes(&board, &parts[CHANGES]);
    append_findings(&board, &headline, &parts[FINDINGS]);
    if (!has_plots) {
        text_append(&parts[PLOTS], "<p class=\"warning\">There are no plots: ");
        html_text(&parts[PLOTS], error->message);
        text_append(&parts[PLOTS], ".</p>\n");
    }
    scaling_append(results, &parts[SCALING]);
    tables_append(results, board.cases, &parts[TABLES]);
    setting_append_commands(results, &parts[COMMAND]);

    struct text title = {0};
    append_title(results, &title);
    page_append_head(title.data, out);
    text_free(&title);
    append_body(results, parts, out);
    for (size_t i = 0; i < SECTION_COUNT; i++)
        text_free(&parts[i]);
    text_free(&overview);
    text_free(&headline);
    scoreboard_free(&board);
    return has_plots;
}

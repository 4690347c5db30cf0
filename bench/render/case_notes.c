#include "bench/render/case_notes.h"

#include "bench/analysis/facets.h"
#include "bench/render/labels.h"

#include <stdlib.h>
#include <string.h>

#define MOST_SKIPPED_NAMED 4

static void add_hazard(const struct results *results, const struct result_case *result,
                       struct strings *lines)
{
    struct text line = {0};
    bool caught = status_is_failure(result->status);
    text_append(&line, caught ? "caught: " : "missed: ");
    case_append_name(results, result, CASE_IDENTITY, &line);
    if (caught)
        text_printf(&line, " — %s: %s", status_names[result->status], result->reason);
    else if (result->reason)
        text_printf(&line, " — %s", result->reason);
    else
        text_printf(&line, " — not provoked in %zu trial%s", result->trial_count,
                    PLURAL(result->trial_count));
    strings_add(lines, line.data);
    text_free(&line);
}

void case_notes_render_hazards(const struct results *results, const struct table_style *style,
                               struct text *out)
{
    struct strings lines = {0};
    size_t caught = 0;
    for (size_t i = 0; i < results->case_count; i++) {
        const struct result_case *result = &results->cases[i];
        if (case_is_known_bug(results, result)) {
            add_hazard(results, result, &lines);
            caught += status_is_failure(result->status);
        }
    }
    if (lines.count > 0)
        heading_render(label_format("Known bugs: caught %zu of %zu", caught, lines.count).text,
                       style, out);
    list_render(&lines, style, out);
    strings_free(&lines);
}

static void add_fault(const struct results *results, const struct result_case *result,
                      struct strings *lines)
{
    size_t empty = summary_empty_trials(result);
    if (!status_is_failure(result->status) && 2 * empty <= result->trial_count)
        return;
    struct text line = {0};
    text_printf(&line, "%s: ", empty ? "no operations" : status_names[result->status]);
    case_append_name(results, result, CASE_IDENTITY, &line);
    if (empty)
        text_printf(&line, ": none finished in %zu of %zu trials; a longer --duration may help",
                    empty, result->trial_count);
    else
        text_printf(&line, ": %s", result->reason);
    strings_add(lines, line.data);
    text_free(&line);
}

#define SKIPPED_NAME (CASE_WORKLOAD | CASE_DESIGN | CASE_LOCK)

static int by_reason(const void *left, const void *right)
{
    const struct result_case *a = *(const struct result_case *const *)left;
    const struct result_case *b = *(const struct result_case *const *)right;
    int order = strcmp(a->reason, b->reason);
    return order ? order : case_compare(a, b, SKIPPED_NAME | CASE_THREADS);
}

static void add_skipped(const struct results *results, const struct result_case *const *cases,
                        size_t count, struct strings *lines)
{
    struct text line = {0};
    text_append(&line, "skipped: ");
    if (count == 1)
        case_append_name(results, cases[0], CASE_IDENTITY, &line);
    else
        text_printf(&line, "%zu cases of ", count);
    for (size_t i = 0, named = 0; count > 1 && i < count && named <= MOST_SKIPPED_NAMED; i++) {
        if (i > 0 && case_compare(cases[i - 1], cases[i], SKIPPED_NAME) == 0)
            continue;
        text_append(&line, named == MOST_SKIPPED_NAMED ? " and others" : i ? ", " : "");
        if (named++ < MOST_SKIPPED_NAMED)
            case_append_name(results, cases[i], SKIPPED_NAME, &line);
    }
    text_printf(&line, ": %s", cases[0]->reason);
    strings_add(lines, line.data);
    text_free(&line);
}

void case_notes_render(const struct results *results, const struct table_style *style,
                       struct text *out)
{
    struct strings lines = {0};
    const struct result_case **skipped = NEW(const struct result_case *, results->case_count);
    size_t skipped_count = 0, unmeasured = 0;
    for (size_t i = 0; i < results->case_count; i++) {
        const struct result_case *result = &results->cases[i];
        if (case_is_known_bug(results, result))
            continue;
        add_fault(results, result, &lines);
        unmeasured += result->status == STATUS_OK && result->trial_count == 0;
        if (result->status == STATUS_SKIPPED)
            skipped[skipped_count++] = result;
    }
    qsort(skipped, skipped_count, sizeof *skipped, by_reason);
    for (size_t start = 0, end = 0; start < skipped_count; start = end) {
        while (end < skipped_count && strcmp(skipped[start]->reason, skipped[end]->reason) == 0)
            end++;
        add_skipped(results, skipped + start, end - start, &lines);
    }
    if (unmeasured > 0)
        strings_printf(&lines, "not measured: %zu case%s without a trial", unmeasured,
                       PLURAL(unmeasured));
    list_render(&lines, style, out);
    strings_free(&lines);
    free(skipped);
}

#include "bench/render/report/svg.h"

#include "bench/render/report/html.h"

#include <string.h>

/* gnuplot escapes < in text, so each one here opens a tag, and no name can pass for markup. */

static const char *past(const char *string, const char *end)
{
    const char *found = strstr(string, end);
    return found ? found + strlen(end) : string + strlen(string);
}

/* Past what draws nothing, if `at` starts with such a thing. */
static const char *skip_needless(const char *at)
{
    static const char *const spans[][2] = {
        {"<title>", "</title>"}, {"<desc>", "</desc>"}, {"<defs>", "</defs>"}};
    for (size_t i = 0; i < COUNT_OF(spans); i++)
        if (text_starts_with(at, spans[i][0]))
            return past(at, spans[i][1]);
    if (!text_starts_with(at, "<g "))
        return at;
    const char *next = past(at, ">");
    next += strspn(next, " \t\n");
    return text_starts_with(next, "</g>") ? next + strlen("</g>") : at;
}

/* Ids would clash; the others repeat a default, or what report.css says once. */
static bool is_needless_attribute(const char *at)
{
    static const char *const starts[] = {"id=\"",
                                         "stroke-linecap=\"butt\"",
                                         "stroke-linejoin=\"miter\"",
                                         "class=\"gridline\"",
                                         "font-family=\"Helvetica\"",
                                         "color=\"black\""};
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (text_starts_with(at, starts[i]))
            return true;
    return false;
}

/* Returns the end of the tag. */
static const char *append_tag(const char *at, struct text *out)
{
    const char *end = past(at, ">");
    while (at < end) {
        size_t word = strcspn(at, " \t\n>");
        word += at[word] == '>';
        bool needless = is_needless_attribute(at);
        text_append_bytes(out, at, needless ? 0 : word);
        if (needless && at + word == end)
            text_append(out, ">");
        at += word;
        if (at < end) {
            at += strspn(at, " \t\n");
            text_append(out, needless ? "" : " ");
        }
    }
    return end;
}

void svg_inline(const char *file, const char *title, struct text *out)
{
    const char *at = past(file, "<svg");
    text_append(out, "<svg role=\"img\" aria-label=\"");
    html_text(out, title);
    text_append(out, "\"");
    const char *sizes_end = strstr(at, "xmlns");
    text_append_bytes(out, at, sizes_end ? (size_t)(sizes_end - at) : 0);
    text_append(out, ">");
    for (at = past(at, ">"); *at;) {
        size_t between = strcspn(at, "<");
        if (strspn(at, " \t\n") < between)
            text_append_bytes(out, at, between);
        at += between;
        const char *next = skip_needless(at);
        at = next != at ? next : append_tag(at, out);
    }
}

void svg_definitions(const char *file, struct text *out)
{
    const char *start = strstr(file, "<defs>");
    if (start)
        text_printf(out, "<svg class=\"markers\" aria-hidden=\"true\">%.*s</svg>\n",
                    (int)(past(start, "</defs>") - start), start);
}

#include "bench/render/prose.h"

#include "bench/render/report/html.h"
#include "bench/render/table.h"

#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static size_t character_bytes(const char *string)
{
    size_t bytes = (unsigned char)*string < 0x80 ? 1 : text_utf8_length(string);
    return bytes ? bytes : 1;
}

/* wcwidth would tie the output to the locale; accents, CJK and emoji are what names hold. */
static size_t character_width(const char *string, size_t bytes)
{
    static const struct {
        uint32_t first, last;
        size_t width;
    } ranges[] = {{0x300, 0x36f, 0},    {0x1100, 0x115f, 2}, {0x200b, 0x200f, 0},
                  {0x2e80, 0xa4cf, 2},  {0xac00, 0xd7a3, 2}, {0xf900, 0xfaff, 2},
                  {0xfe00, 0xfe0f, 0},  {0xff00, 0xff60, 2}, {0x1f300, 0x1faff, 2},
                  {0x20000, 0x3fffd, 2}};
    if (bytes == 1)
        return 1;
    uint32_t code = (unsigned char)string[0] & (0x7fU >> bytes);
    for (size_t i = 1; i < bytes; i++)
        code = code << 6 | ((unsigned char)string[i] & 0x3fU);
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (code >= ranges[i].first && code <= ranges[i].last)
            return ranges[i].width;
    return 1;
}

size_t prose_width(const char *string, size_t bytes)
{
    size_t width = 0;
    for (size_t at = 0; at < bytes; at += character_bytes(string + at))
        width += character_width(string + at, character_bytes(string + at));
    return width;
}

size_t prose_line(const char *string, size_t width, bool split_words)
{
    size_t at = 0, used = 0, last_space = 0;
    while (string[at]) {
        size_t bytes = character_bytes(string + at);
        if (string[at] == ' ')
            last_space = at;
        used += character_width(string + at, bytes);
        if (used > width && last_space)
            return last_space;
        if (used > width && split_words && at)
            return at;
        at += bytes;
    }
    return at;
}

void prose_append_spaces(struct text *out, size_t count)
{
    while (count--)
        text_append_bytes(out, " ", 1);
}

void prose_append_markdown(struct text *out, const char *string)
{
    const char *end = string + strlen(string);
    while (end > string && end[-1] == ' ')
        end--;
    for (const char *at = string; at < end; at++) {
        bool within_word = *at == '_' && at > string && isalnum((unsigned char)at[-1]) &&
                           isalnum((unsigned char)at[1]);
        if (*at == '<')
            text_append(out, "&lt;");
        else if (*at == '&')
            text_append(out, "&amp;");
        else if ((strchr("\\`*_[]|~$>", *at) && !within_word) ||
                 (at == string && strchr("#+", *at)))
            text_printf(out, "\\%c", *at);
        else
            text_append_bytes(out, at, 1);
    }
}

static void fold(const char *rest, size_t indent, size_t width, struct text *out)
{
    for (size_t margin = 0; *rest; margin = indent) {
        size_t room = width == 0 ? SIZE_MAX : width > margin ? width - margin : 1;
        size_t bytes = prose_line(rest, room, false);
        prose_append_spaces(out, margin);
        text_append_bytes(out, rest, bytes);
        rest += bytes + strspn(rest + bytes, " ");
        if (*rest)
            text_append(out, "\n");
    }
}

void paragraph_render(const char *paragraph, unsigned indent, const struct table_style *style,
                      struct text *out)
{
    if (style->html) {
        html_element(out, "p", paragraph);
        return;
    }
    char *printable = text_printable(paragraph);
    if (style->markdown)
        prose_append_markdown(out, printable);
    else
        fold(printable, indent, style->width, out);
    text_append(out, "\n");
    free(printable);
}

static void separate(struct text *out)
{
    if (out->length > 0)
        text_append(out, "\n");
}

void heading_render(const char *heading, const struct table_style *style, struct text *out)
{
    bool bold = style->colour && !style->markdown;
    separate(out);
    text_append(out, style->markdown ? "### " : bold ? ANSI_BOLD : "");
    paragraph_render(heading, 2, style, out);
    text_append(out, style->markdown ? "\n" : bold ? ANSI_PLAIN : "");
}

void list_render(const struct strings *items, const struct table_style *style, struct text *out)
{
    if (items->count > 0)
        separate(out);
    for (size_t i = 0; i < items->count; i++) {
        text_append(out, style->markdown ? "- " : "");
        paragraph_render(items->items[i], 2, style, out);
    }
}

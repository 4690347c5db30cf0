#include "bench/render/report/sections.h"

#include "bench/render/labels.h"
#include "bench/render/plot/choose.h"
#include "bench/render/plot/draw.h"
#include "bench/render/plot/gnuplot.h"
#include "bench/render/report/html.h"
#include "bench/render/report/svg.h"

#include <stdlib.h>
#include <string.h>

#define MOST_PICTURES 64
#define MOST_BYTES ((size_t)5 << 20)
/* While the page is below this size, pictures get a second drawing, laid out for a phone. */
#define MOST_BYTES_FOR_PHONES ((size_t)3 << 20)
#define PHONE_CHARACTERS 58
#define HEADLINE_CHARACTERS 84
#define HALF_PAGE_CHARACTERS 102
#define MOST_PANELS_IN_HALF 6
#define MOST_COLUMNS_IN_HALF 8
#define MOST_UNFOLDED 2
#define MOST_PANELS_ON_A_PHONE 12

struct drawing {
    const struct picture *picture;
    size_t turn;    /* how many charts, or maps, of its workload come before it */
    size_t section; /* the place in the gallery of its workload's first picture */
    struct text wide, narrow;
};

struct album {
    struct drawing *drawings;
    size_t count, drawn, bytes;
    size_t headlines; /* the first pictures, which stand above the others */
    struct text definitions;
};

/* Workloads take turns, so that a limit does not fall on the last of them alone. A chart and a map
 * have each turn together. */
static int by_importance(const void *left, const void *right)
{
    const struct drawing *a = left, *b = right;
    if (a->picture->is_overview != b->picture->is_overview)
        return a->picture->is_overview ? -1 : 1;
    if (a->picture->headline != b->picture->headline)
        return a->picture->headline ? -1 : 1;
    if (a->picture->tier != b->picture->tier)
        return a->picture->tier < b->picture->tier ? -1 : 1;
    if (a->turn != b->turn)
        return a->turn < b->turn ? -1 : 1;
    if (a->picture->kind != b->picture->kind)
        return a->picture->kind < b->picture->kind ? -1 : 1;
    return (a->picture > b->picture) - (a->picture < b->picture);
}

static int by_workload_then_tier(const void *left, const void *right)
{
    const struct drawing *one = left, *other = right;
    const struct picture *a = one->picture, *b = other->picture;
    int order = (one->section > other->section) - (one->section < other->section);
    if (!order)
        order = (int)a->tier - (int)b->tier;
    if (!order)
        order = a->summarised - b->summarised;
    if (!order)
        order = a->of_empty_loop - b->of_empty_loop;
    if (!order)
        order = b->compares_designs - a->compares_designs;
    return order ? order : (a > b) - (a < b);
}

static struct album album_of(const struct gallery *gallery)
{
    struct album album = {.drawings = NEW(struct drawing, gallery->count), .count = gallery->count};
    size_t charts = 0, others = 0;
    for (size_t i = 0; i < album.count; i++) {
        const struct picture *picture = &gallery->pictures[i];
        if (i > 0 && strcmp(picture->workload, picture[-1].workload) != 0)
            charts = others = 0;
        size_t section = 0;
        while (strcmp(gallery->pictures[section].workload, picture->workload) != 0)
            section++;
        album.drawings[i] =
            (struct drawing){.picture = picture,
                             .section = section,
                             .turn = picture->kind == PICTURE_CHART ? charts++ : others++};
    }
    return album;
}

static void album_free(struct album *album)
{
    for (size_t i = 0; i < album->count; i++) {
        text_free(&album->drawings[i].wide);
        text_free(&album->drawings[i].narrow);
    }
    free(album->drawings);
    text_free(&album->definitions);
}

static bool draw(struct album *album, const struct picture *picture, unsigned widest,
                 struct text *out, struct error *error)
{
    struct text svg = {0};
    bool drawn = draw_into_text(picture, (struct medium){FORMAT_SVG, widest}, &svg, error);
    if (drawn) {
        svg_inline(text_string(&svg), picture->title, out);
        if (!album->definitions.length)
            svg_definitions(text_string(&svg), &album->definitions);
    }
    album->bytes += out->length;
    text_free(&svg);
    return drawn;
}

/* Whether it needs the page's whole width, and not half. */
static bool is_broad(const struct picture *picture)
{
    return picture->panel_count > MOST_PANELS_IN_HALF ||
           (picture->kind != PICTURE_CHART && picture->x.names.count > MOST_COLUMNS_IN_HALF);
}

static unsigned characters_for(const struct picture *picture)
{
    return picture->headline ? HEADLINE_CHARACTERS : is_broad(picture) ? 0 : HALF_PAGE_CHARACTERS;
}

/* Leaves those that were drawn at the front, in the order of the page. */
static bool draw_album(struct album *album, struct error *error)
{
    qsort(album->drawings, album->count, sizeof *album->drawings, by_importance);
    while (album->drawn < album->count && album->drawn < MOST_PICTURES &&
           album->bytes < MOST_BYTES) {
        struct drawing *drawing = &album->drawings[album->drawn++];
        if (!draw(album, drawing->picture, characters_for(drawing->picture), &drawing->wide, error))
            return false;
        album->headlines += drawing->picture->headline || drawing->picture->is_overview;
    }
    for (size_t i = 0; i < album->drawn && album->bytes < MOST_BYTES_FOR_PHONES; i++) {
        struct drawing *drawing = &album->drawings[i];
        if (drawing->picture->panel_count <= MOST_PANELS_ON_A_PHONE &&
            !draw(album, drawing->picture, PHONE_CHARACTERS, &drawing->narrow, error))
            return false;
    }
    qsort(album->drawings + album->headlines, album->drawn - album->headlines,
          sizeof *album->drawings, by_workload_then_tier);
    return true;
}

static void append_drawing(const struct drawing *drawing, struct text *out)
{
    text_printf(out, "<figure id=\"plot-%s\" class=\"plot%s%s\">%s%s</figure>\n",
                drawing->picture->name, is_broad(drawing->picture) ? " broad" : "",
                drawing->narrow.length ? " twofold" : "", text_string(&drawing->wide),
                text_string(&drawing->narrow));
}

/* All but the first row of pictures start folded. */
static void append_workload(const struct drawing *drawings, size_t count, struct text *out)
{
    if (*drawings->picture->workload)
        html_element(out, "h3", drawings->picture->workload);
    size_t shown = 0;
    text_append(out, "<div class=\"plots\">\n");
    while (shown < count && shown < MOST_UNFOLDED && !drawings[shown].picture->summarised)
        append_drawing(&drawings[shown++], out);
    text_append(out, "</div>\n");
    if (shown == count)
        return;
    struct strings topics = {0};
    text_append(out, "<details><summary>More: ");
    for (size_t i = shown; i < count; i++) {
        if (strings_contain(&topics, drawings[i].picture->topic))
            continue;
        text_append(out, topics.count ? ", " : "");
        html_text(out, drawings[i].picture->topic);
        strings_add(&topics, drawings[i].picture->topic);
    }
    strings_free(&topics);
    text_append(out, "</summary>\n<div class=\"plots\">\n");
    for (size_t i = shown; i < count; i++)
        append_drawing(&drawings[i], out);
    text_append(out, "</div></details>\n");
}

static void append_album(const struct album *album, const char *left_out, struct text *out)
{
    text_append(out, text_string(&album->definitions));
    for (size_t first = album->headlines, end = first; first < album->drawn; first = end) {
        const char *workload = album->drawings[first].picture->workload;
        while (end < album->drawn && strcmp(workload, album->drawings[end].picture->workload) == 0)
            end++;
        append_workload(&album->drawings[first], end - first, out);
    }
    size_t undrawn = album->count - album->drawn;
    if (album->count == 0)
        html_element(out, "p", "No case has a trial to draw.");
    if (undrawn)
        text_printf(out,
                    "<p class=\"warning\">This page has no room for %zu more picture%s, though the "
                    "tables have "
                    "every case. Select fewer cases, or use <code>lockscale plot</code>.</p>\n",
                    undrawn, PLURAL(undrawn));
    if (left_out) {
        text_append(out, "<p class=\"aside\"><code>lockscale plot --details</code> draws ");
        html_text(out, left_out);
        text_append(out, ".</p>\n");
    }
}

bool pictures_append(const struct results *results, struct text *overview, struct text *headline,
                     struct text *out, struct error *error)
{
    if (!gnuplot_check(FORMAT_SVG, error))
        return false;
    struct gallery gallery = choose_pictures(results);
    char *left_out = choose_fewer(&gallery);
    struct album album = album_of(&gallery);
    bool drawn = draw_album(&album, error);
    for (size_t i = 0; drawn && i < album.headlines; i++)
        append_drawing(&album.drawings[i],
                       album.drawings[i].picture->is_overview ? overview : headline);
    if (drawn)
        append_album(&album, left_out, out);
    album_free(&album);
    free(left_out);
    gallery_free(&gallery);
    return drawn;
}

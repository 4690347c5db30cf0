#include "bench/render/report/pictures.h"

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

struct picture {
    const struct figure *figure;
    size_t turn;    /* how many charts, or maps, of its workload come before it */
    size_t section; /* the place in the gallery of its workload's first picture */
    struct text wide, narrow;
};

struct album {
    struct picture *pictures;
    size_t count, drawn, bytes;
    size_t headlines; /* the first pictures, which stand above the others */
    struct text definitions;
};

/* Workloads take turns, so that a limit does not fall on the last of them alone. A chart and a map
 * have each turn together. */
static int by_importance(const void *left, const void *right)
{
    const struct picture *a = left, *b = right;
    if (a->figure->is_overview != b->figure->is_overview)
        return a->figure->is_overview ? -1 : 1;
    if (a->figure->headline != b->figure->headline)
        return a->figure->headline ? -1 : 1;
    if (a->figure->tier != b->figure->tier)
        return a->figure->tier < b->figure->tier ? -1 : 1;
    if (a->turn != b->turn)
        return a->turn < b->turn ? -1 : 1;
    if (a->figure->kind != b->figure->kind)
        return a->figure->kind < b->figure->kind ? -1 : 1;
    return (a->figure > b->figure) - (a->figure < b->figure);
}

static int by_workload_then_tier(const void *left, const void *right)
{
    const struct picture *one = left, *other = right;
    const struct figure *a = one->figure, *b = other->figure;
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
    struct album album = {.pictures = NEW(struct picture, gallery->count), .count = gallery->count};
    size_t charts = 0, others = 0;
    for (size_t i = 0; i < album.count; i++) {
        const struct figure *figure = &gallery->figures[i];
        if (i > 0 && strcmp(figure->workload, figure[-1].workload) != 0)
            charts = others = 0;
        size_t section = 0;
        while (strcmp(gallery->figures[section].workload, figure->workload) != 0)
            section++;
        album.pictures[i] =
            (struct picture){.figure = figure,
                             .section = section,
                             .turn = figure->kind == FIGURE_CHART ? charts++ : others++};
    }
    return album;
}

static void album_free(struct album *album)
{
    for (size_t i = 0; i < album->count; i++) {
        text_free(&album->pictures[i].wide);
        text_free(&album->pictures[i].narrow);
    }
    free(album->pictures);
    text_free(&album->definitions);
}

static bool draw(struct album *album, const struct figure *figure, unsigned widest,
                 struct text *out, struct error *error)
{
    struct text svg = {0};
    bool drawn = draw_into_text(figure, (struct medium){PICTURE_SVG, widest}, &svg, error);
    if (drawn) {
        svg_inline(text_string(&svg), figure->title, out);
        if (!album->definitions.length)
            svg_definitions(text_string(&svg), &album->definitions);
    }
    album->bytes += out->length;
    text_free(&svg);
    return drawn;
}

/* Whether it needs the page's whole width, and not half. */
static bool is_broad(const struct figure *figure)
{
    return figure->panel_count > MOST_PANELS_IN_HALF ||
           (figure->kind != FIGURE_CHART && figure->x.names.count > MOST_COLUMNS_IN_HALF);
}

static unsigned characters_for(const struct figure *figure)
{
    return figure->headline ? HEADLINE_CHARACTERS : is_broad(figure) ? 0 : HALF_PAGE_CHARACTERS;
}

/* Leaves those that were drawn at the front, in the order of the page. */
static bool draw_album(struct album *album, struct error *error)
{
    qsort(album->pictures, album->count, sizeof *album->pictures, by_importance);
    while (album->drawn < album->count && album->drawn < MOST_PICTURES &&
           album->bytes < MOST_BYTES) {
        struct picture *picture = &album->pictures[album->drawn++];
        if (!draw(album, picture->figure, characters_for(picture->figure), &picture->wide, error))
            return false;
        album->headlines += picture->figure->headline || picture->figure->is_overview;
    }
    for (size_t i = 0; i < album->drawn && album->bytes < MOST_BYTES_FOR_PHONES; i++) {
        struct picture *picture = &album->pictures[i];
        if (picture->figure->panel_count <= MOST_PANELS_ON_A_PHONE &&
            !draw(album, picture->figure, PHONE_CHARACTERS, &picture->narrow, error))
            return false;
    }
    qsort(album->pictures + album->headlines, album->drawn - album->headlines,
          sizeof *album->pictures, by_workload_then_tier);
    return true;
}

static void append_picture(const struct picture *picture, struct text *out)
{
    text_printf(out, "<figure id=\"plot-%s\" class=\"plot%s%s\">%s%s</figure>\n",
                picture->figure->name, is_broad(picture->figure) ? " broad" : "",
                picture->narrow.length ? " twofold" : "", text_string(&picture->wide),
                text_string(&picture->narrow));
}

/* All but the first row of pictures start folded. */
static void append_workload(const struct picture *pictures, size_t count, struct text *out)
{
    if (*pictures->figure->workload)
        html_element(out, "h3", pictures->figure->workload);
    size_t shown = 0;
    text_append(out, "<div class=\"plots\">\n");
    while (shown < count && shown < MOST_UNFOLDED && !pictures[shown].figure->summarised)
        append_picture(&pictures[shown++], out);
    text_append(out, "</div>\n");
    if (shown == count)
        return;
    struct strings topics = {0};
    text_append(out, "<details><summary>More: ");
    for (size_t i = shown; i < count; i++) {
        if (strings_contain(&topics, pictures[i].figure->topic))
            continue;
        text_append(out, topics.count ? ", " : "");
        html_text(out, pictures[i].figure->topic);
        strings_add(&topics, pictures[i].figure->topic);
    }
    strings_free(&topics);
    text_append(out, "</summary>\n<div class=\"plots\">\n");
    for (size_t i = shown; i < count; i++)
        append_picture(&pictures[i], out);
    text_append(out, "</div></details>\n");
}

static void append_album(const struct album *album, const char *left_out, struct text *out)
{
    text_append(out, text_string(&album->definitions));
    for (size_t first = album->headlines, end = first; first < album->drawn; first = end) {
        const char *workload = album->pictures[first].figure->workload;
        while (end < album->drawn && strcmp(workload, album->pictures[end].figure->workload) == 0)
            end++;
        append_workload(&album->pictures[first], end - first, out);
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
    if (!gnuplot_check(PICTURE_SVG, error))
        return false;
    struct gallery gallery = choose_figures(results);
    char *left_out = choose_fewer(&gallery);
    struct album album = album_of(&gallery);
    bool drawn = draw_album(&album, error);
    for (size_t i = 0; drawn && i < album.headlines; i++)
        append_picture(&album.pictures[i],
                       album.pictures[i].figure->is_overview ? overview : headline);
    if (drawn)
        append_album(&album, left_out, out);
    album_free(&album);
    free(left_out);
    gallery_free(&gallery);
    return drawn;
}

#include "bench/render/plot/picture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Of one addition to a name. A name has at most five of users' making, and so fits in NAME_MAX. */
#define LONGEST_NAME_PART 36

struct figure *gallery_add(struct gallery *gallery, enum figure_kind kind, enum tier tier,
                           const char *workload, const char *topic)
{
    struct figure *figure = APPEND(gallery->figures, gallery->count);
    figure->kind = kind;
    figure->tier = tier;
    figure->workload = memory_copy_string(workload);
    figure->topic = memory_copy_string(topic);
    figure_extend_name(figure, workload);
    figure_extend_name(figure, topic);
    if (!*figure->name)
        figure_extend_name(figure, "plot");
    return figure;
}

struct panel *figure_add_panel(struct figure *figure, const char *title)
{
    struct panel *panel = APPEND(figure->panels, figure->panel_count);
    panel->title = memory_copy_string(title);
    panel->oversubscribed_from = NAN;
    return panel;
}

struct series *panel_add_series(struct panel *panel, const char *name, enum role role,
                                struct style style)
{
    struct series *series = APPEND(panel->series, panel->series_count);
    *series = (struct series){.name = memory_copy_string(name), .role = role, .style = style};
    return series;
}

struct point *series_add_point(struct series *series, struct estimate x, struct estimate y)
{
    struct point *point = APPEND(series->points, series->point_count);
    *point = (struct point){.x = x, .y = y};
    return point;
}

static void add_key(struct figure *figure, const char *name, struct legend_entry key)
{
    for (const struct legend_entry *at = figure->keys; at < figure->keys + figure->key_count; at++)
        if (at->role == key.role && at->panel == key.panel && strcmp(at->name, name) == 0)
            return;
    key.name = memory_copy_string(name);
    *APPEND(figure->keys, figure->key_count) = key;
}

void figure_add_key(struct figure *figure, const char *name, enum role role, struct style style)
{
    add_key(figure, name, (struct legend_entry){.role = role, .style = style});
}

void figure_add_panel_key(struct figure *figure, const char *name, struct style style)
{
    add_key(
        figure, name,
        (struct legend_entry){.role = ROLE_CURVE, .style = style, .panel = figure->panel_count});
}

void figure_extend_name(struct figure *figure, const char *words)
{
    struct text name = {0};
    text_append(&name, figure->name ? figure->name : "");
    size_t limit = name.length + LONGEST_NAME_PART;
    bool apart = true;
    for (const char *at = words; *at && name.length < limit; at++) {
        int letter = *at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at;
        if (strncmp(at, "µ", strlen("µ")) == 0) {
            letter = 'u';
            at++;
        }
        bool safe = (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9');
        if (safe)
            text_printf(&name, "%s%c", apart && name.length ? "-" : "", letter);
        apart = !safe;
    }
    free(figure->name);
    figure->name = text_take(&name);
}

void figure_set_page(struct figure *figure, size_t page, size_t pages)
{
    if (pages < 2)
        return;
    char *title = text_format("%s (%zu of %zu)", figure->title, page + 1, pages);
    char *suffix = text_format("page %zu", page + 1);
    figure_extend_name(figure, suffix);
    free(suffix);
    free(figure->title);
    figure->title = title;
}

bool point_is_drawn(const struct point *point)
{
    return isfinite(point->x.median) && isfinite(point->y.median);
}

bool series_has_intervals(const struct series *series)
{
    for (size_t i = 0; i < series->point_count; i++)
        if (isfinite(series->points[i].x.low) || isfinite(series->points[i].y.low))
            return true;
    return false;
}

bool series_has_unsettled(const struct series *series)
{
    for (size_t i = 0; i < series->point_count; i++)
        if (series->points[i].unsettled && point_is_drawn(&series->points[i]))
            return true;
    return false;
}

static void axis_free(struct axis *axis)
{
    free(axis->title);
    strings_free(&axis->names);
}

static void panel_free(struct panel *panel)
{
    for (size_t i = 0; i < panel->series_count; i++) {
        free(panel->series[i].name);
        free(panel->series[i].points);
    }
    free(panel->series);
    free(panel->dividers);
    free(panel->title);
}

void figure_free(struct figure *figure)
{
    for (size_t i = 0; i < figure->panel_count; i++)
        panel_free(&figure->panels[i]);
    for (size_t i = 0; i < figure->tile_count; i++) {
        free(figure->tiles[i].text);
        free(figure->tiles[i].brief);
    }
    for (size_t i = 0; i < figure->key_count; i++)
        free(figure->keys[i].name);
    axis_free(&figure->x);
    axis_free(&figure->y);
    axis_free(&figure->second);
    strings_free(&figure->notes);
    free(figure->panels);
    free(figure->tiles);
    free(figure->keys);
    free(figure->name);
    free(figure->topic);
    free(figure->workload);
    free(figure->title);
    free(figure->subtitle);
}

void gallery_free(struct gallery *gallery)
{
    for (size_t i = 0; i < gallery->count; i++)
        figure_free(&gallery->figures[i]);
    free(gallery->figures);
    *gallery = (struct gallery){0};
}

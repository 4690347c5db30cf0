#include "bench/render/plot/picture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* This limits each part that is added to a name. At most five parts come from users, so a name fits
 * in NAME_MAX. */
#define LONGEST_NAME_PART 36

struct picture *gallery_add(struct gallery *gallery, enum picture_kind kind, enum tier tier,
                            const char *workload, const char *topic)
{
    struct picture *picture = APPEND(gallery->pictures, gallery->count);
    picture->kind = kind;
    picture->tier = tier;
    picture->workload = memory_copy_string(workload);
    picture->topic = memory_copy_string(topic);
    picture_extend_name(picture, workload);
    picture_extend_name(picture, topic);
    if (!*picture->name)
        picture_extend_name(picture, "plot");
    return picture;
}

struct panel *picture_add_panel(struct picture *picture, const char *title)
{
    struct panel *panel = APPEND(picture->panels, picture->panel_count);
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

static void add_key(struct picture *picture, const char *name, struct legend_entry key)
{
    for (const struct legend_entry *at = picture->keys;
         at < END_OF(picture->keys, picture->key_count); at++)
        if (at->role == key.role && at->panel == key.panel && strcmp(at->name, name) == 0)
            return;
    key.name = memory_copy_string(name);
    *APPEND(picture->keys, picture->key_count) = key;
}

void picture_add_key(struct picture *picture, const char *name, enum role role, struct style style)
{
    add_key(picture, name, (struct legend_entry){.role = role, .style = style});
}

void picture_add_panel_key(struct picture *picture, const char *name, struct style style)
{
    add_key(
        picture, name,
        (struct legend_entry){.role = ROLE_CURVE, .style = style, .panel = picture->panel_count});
}

void picture_extend_name(struct picture *picture, const char *words)
{
    struct text name = {0};
    text_append(&name, picture->name ? picture->name : "");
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
    free(picture->name);
    picture->name = text_take(&name);
}

void picture_set_page(struct picture *picture, size_t page, size_t pages)
{
    if (pages < 2)
        return;
    char *title = text_format("%s (%zu of %zu)", picture->title, page + 1, pages);
    char *suffix = text_format("page %zu", page + 1);
    picture_extend_name(picture, suffix);
    free(suffix);
    free(picture->title);
    picture->title = title;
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

void picture_free(struct picture *picture)
{
    for (size_t i = 0; i < picture->panel_count; i++)
        panel_free(&picture->panels[i]);
    for (size_t i = 0; i < picture->tile_count; i++) {
        free(picture->tiles[i].text);
        free(picture->tiles[i].brief);
    }
    for (size_t i = 0; i < picture->key_count; i++)
        free(picture->keys[i].name);
    axis_free(&picture->x);
    axis_free(&picture->y);
    axis_free(&picture->second);
    strings_free(&picture->notes);
    free(picture->panels);
    free(picture->tiles);
    free(picture->keys);
    free(picture->name);
    free(picture->topic);
    free(picture->workload);
    free(picture->title);
    free(picture->subtitle);
}

void gallery_free(struct gallery *gallery)
{
    for (size_t i = 0; i < gallery->count; i++)
        picture_free(&gallery->pictures[i]);
    free(gallery->pictures);
    *gallery = (struct gallery){0};
}

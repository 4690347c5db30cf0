#include "bench/render/plot/layout.h"

#include "bench/render/plot/scale.h"

#include <math.h>
#include <stdlib.h>

/* The type of a tag is this much of the size that the layout counts in. */
#define TAG_SCALE 0.8
#define MARK_RADIUS 0.7
#define CLEAR_ROWS 0.62
#define ROW_STEP 0.8
#define MOST_STEPS 6

/* A stretch of a line of text, or a point with its error bar. */
struct stretch {
    double left, right, row;
    double point; /* its column */
};

struct board {
    struct stretch *taken;
    size_t count;
    double width, height;
};

static bool is_free(const struct board *board, struct stretch place)
{
    if (place.left < 0.5 || place.right > board->width || place.row < 0 ||
        place.row > board->height - 0.5)
        return false;
    for (size_t i = 0; i < board->count; i++) {
        const struct stretch *other = &board->taken[i];
        if (place.left < other->right && other->left < place.right &&
            fabs(place.row - other->row) < CLEAR_ROWS)
            return false;
    }
    return true;
}

/* Tries to place a tag `drop` rows below its point, and returns whether there was room. */
static bool place_tag(struct tags *tags, struct board *board, struct stretch mark, double drop,
                      const char *text, size_t panel)
{
    double width = (double)layout_text_width(text) * TAG_SCALE, row = mark.row + drop;
    double gap = drop == 0 ? 0.2 : 1.5;
    /* A tag keeps clear of what lies beyond it, so that it is plain which point it names. */
    struct stretch right = {mark.right + gap, mark.right + gap + width + 1.3, row, 0};
    struct stretch left = {mark.left - gap - width - 1.3, mark.left - gap, row, 0};
    bool fits_right = is_free(board, right);
    if (!fits_right && !is_free(board, left))
        return false;
    *APPEND(board->taken, board->count) = fits_right ? right : left;
    *APPEND(tags->items, tags->count) = (struct tag){
        text, panel, fits_right ? right.left : left.right, row, mark.point, mark.row, !fits_right};
    return true;
}

/* An interval may run off its axis. */
static double along(const struct scale *scale, double value)
{
    return fmin(fmax(scale_position(scale, value), 0), 1);
}

static void tag_panel(struct tags *tags, const struct picture *picture, const struct layout *layout,
                      const struct scale *x, const struct scale *y, size_t index)
{
    const struct panel *panel = &picture->panels[index];
    struct board board = {.width = layout->width, .height = layout->height};
    for (size_t s = 0; s < panel->series_count; s++) {
        const struct point *point = panel->series[s].points;
        *APPEND(board.taken, board.count) = (struct stretch){
            along(x, fmin(point->x.low, point->x.median)) * board.width - MARK_RADIUS,
            along(x, fmax(point->x.high, point->x.median)) * board.width + MARK_RADIUS,
            (1 - along(y, point->y.median)) * board.height,
            along(x, point->x.median) * board.width};
    }
    /* The tags that fit beside their points are placed first. The others are then tried farther and
     * farther away. */
    bool *placed = NEW(bool, panel->series_count);
    for (int step = 0; step <= 2 * MOST_STEPS; step++) {
        int rows = step % 2 ? (step + 1) / 2 : -step / 2;
        for (size_t s = 0; s < board.count && s < panel->series_count; s++)
            placed[s] = placed[s] || place_tag(tags, &board, board.taken[s], rows * ROW_STEP,
                                               panel->series[s].name, index);
    }
    free(placed);
    free(board.taken);
}

struct tags tags_of(const struct picture *picture, const struct layout *layout)
{
    struct tags tags = {0};
    if (picture->y.unit == UNIT_NAMES || picture->panels->series->role != ROLE_MARKS ||
        !layout->shared_y)
        return tags;
    struct scale x = scale_of(picture, SIDE_X, 0, picture->panel_count, layout->width);
    struct scale y = scale_of(picture, SIDE_Y, 0, picture->panel_count, layout->height);
    for (size_t p = 0; p < picture->panel_count; p++)
        tag_panel(&tags, picture, layout, &x, &y, p);
    return tags;
}

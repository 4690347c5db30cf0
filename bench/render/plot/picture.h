/* What a picture shows, apart from how it is drawn. A picture owns all that it points to. */
#ifndef BENCH_RENDER_PLOT_PICTURE_H
#define BENCH_RENDER_PLOT_PICTURE_H

#include "bench/analysis/stats/summary.h"
#include "bench/render/plot/style.h"

enum unit {
    UNIT_NUMBER,
    UNIT_INDEX, /* from 0 to 1 */
    UNIT_THREADS,
    UNIT_NANOSECONDS,
    UNIT_NINES, /* of a percentile: 2 is the 99th */
    UNIT_NAMES  /* position i stands for names.items[i] */
};

/* Where the largest value goes on an axis of UNIT_NINES. */
#define NINES_OF_MAXIMUM 5

struct axis {
    char *title; /* NULL: the picture has no such axis */
    enum unit unit;
    bool chosen; /* its values were set, not measured, and so make good ticks */
    struct strings names;
};

/* A NAN median leaves a gap. */
struct point {
    struct estimate x, y;
    bool sunk; /* so far below the rest that the y axis need not reach it */
    bool unsettled;
};

enum role {
    ROLE_CURVE,
    ROLE_MARKS,  /* points that no line joins */
    ROLE_SECOND, /* a curve against the right-hand axis */
    ROLE_IDEAL,  /* perfect scaling or a fit, which may leave the panel */
    ROLE_RANGE,  /* a backdrop from y.low to y.high */
    ROLE_SHADE,  /* in the legend only: the oversubscribed region */
    ROLE_RING    /* in the legend only: the ring around an unsettled point */
};

struct series {
    char *name;
    enum role role;
    struct style style;
    struct point *points;
    size_t point_count;
};

/* A line across a panel: a boundary of the topology. */
struct divider {
    double at;
    const char *name; /* static; dividers of one name are neighbours */
};

struct panel {
    char *title;
    struct series *series;
    size_t series_count;
    struct divider *dividers;
    size_t divider_count;
    double oversubscribed_from; /* shaded to the right of this; NAN for nowhere */
};

/* An entry of the legend. */
struct legend_entry {
    char *name;
    enum role role;
    struct style style;
    size_t panel; /* counted from 1, if it stands above that panel and is for it alone; or 0 */
};

/* Part of a map: some neighbouring columns of one row. */
struct tile {
    size_t row, column, columns;
    struct estimate value; /* on a heat map */
    unsigned fill;         /* on a map of winners, as 0xRRGGBB */
    char *text, *brief;    /* `brief` is drawn where `text` does not fit */
};

enum picture_kind { PICTURE_CHART, PICTURE_WINNERS, PICTURE_HEAT, PICTURE_NOTES };

struct picture {
    enum picture_kind kind;
    enum tier tier;
    bool supplement; /* it shows what other pictures show in another way, and never displaces one */
    bool summarised; /* a supplement shows the best of its panels together */
    bool headline;   /* it explains the ranking */
    bool is_overview, compares_designs, of_empty_loop;
    bool unsettled; /* some tile is unsettled */
    char *name;     /* of its files: lower-case letters, digits and hyphens */
    char *topic;    /* what it shows, in a word or two */
    char *workload, *title, *subtitle;
    struct axis x, y, second; /* on a heat map, `second` is the scale of the colours */
    bool one_scale;           /* all panels must share a y axis */
    bool own_scales;          /* each panel must have its own y axis */
    struct panel *panels;     /* a map has one, for its dividers and marks */
    size_t panel_count;
    size_t
        panels_across; /* how many panels stand side by side, up to 6; 0 lets the layout choose */
    struct tile *tiles;
    size_t tile_count;
    struct legend_entry *keys;
    size_t key_count;
    struct strings notes; /* in PICTURE_NOTES, an empty note separates two entries */
};

/* Starts as {0}. */
struct gallery {
    struct picture *pictures;
    size_t count;
};

/* A pointer that these return is valid until another item of its kind is added to the same
 * owner. */
struct picture *gallery_add(struct gallery *gallery, enum picture_kind kind, enum tier tier,
                            const char *workload, const char *topic);
struct panel *picture_add_panel(struct picture *picture, const char *title);
struct series *panel_add_series(struct panel *panel, const char *name, enum role role,
                                struct style style);
struct point *series_add_point(struct series *series, struct estimate x, struct estimate y);
/* Does nothing if the legend has such an entry already. */
void picture_add_key(struct picture *picture, const char *name, enum role role, struct style style);
/* Likewise, for the panel that was added last. */
void picture_add_panel_key(struct picture *picture, const char *name, struct style style);
/* Adds to the picture's name a hyphen and whatever of `words` is safe in a file name. */
void picture_extend_name(struct picture *picture, const char *words);
/* Says in the name and the title which page this is, counted from 0, if there are several. */
void picture_set_page(struct picture *picture, size_t page, size_t pages);

bool point_is_drawn(const struct point *point);
bool series_has_intervals(const struct series *series);
bool series_has_unsettled(const struct series *series);

void picture_free(struct picture *picture);
void gallery_free(struct gallery *gallery);

#endif

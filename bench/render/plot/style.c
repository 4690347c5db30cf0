#include "bench/render/plot/style.h"

#include "bench/base/random.h"

#include <stdlib.h>
#include <string.h>

/* Okabe and Ito's palette for the colour-blind ("Color Universal Design"), with a wine red of Paul
 * Tol's in place of its yellow, which is too faint for a line on white. */
enum colour { BLUE, VERMILION, GREEN, BLACK, ORANGE, PINK, SKY, WINE };
static const unsigned colours[STYLE_COLOURS] = {0x0072b2, 0xd55e00, 0x009e73, 0x222222,
                                                0xe69f00, 0xcc79a7, 0x56b4e9, 0x882255};

enum marker {
    DISC,
    SQUARE,
    UP,
    DIAMOND,
    DOWN,
    RING,
    BOX,
    OPEN_UP,
    OPEN_DIAMOND,
    OPEN_DOWN,
    MARKERS
};
static const unsigned point_types[MARKERS] = {7, 5, 9, 13, 11, 6, 4, 8, 12, 10};

struct look {
    size_t colour, marker;
};

/* Locks that are often seen together differ in both colour and marker. */
static const struct {
    const char *lock;
    struct look look;
} well_known[] = {
    {"pthread-mutex", {BLACK, DIAMOND}},
    {"futex", {BLUE, DISC}},
    {"two-phase", {SKY, RING}},
    {"ticket", {VERMILION, SQUARE}},
    {"mcs", {GREEN, UP}},
    {"ttas", {ORANGE, DOWN}},
    {"tas", {PINK, BOX}},
    {"tuned", {WINE, OPEN_UP}},
    {"pthread-adaptive", {GREEN, OPEN_DIAMOND}},
    {"nsync", {BLUE, BOX}},
    {"absl-mutex", {ORANGE, RING}},
    {"tbb-mutex", {SKY, OPEN_DOWN}},
    {"pthread-rwlock", {SKY, OPEN_DIAMOND}},
    {"rw-readers-first", {VERMILION, OPEN_UP}},
    {"rw-writers-first", {GREEN, OPEN_DOWN}},
    {"rw-phase-fair", {ORANGE, BOX}},
    {"rw-bravo", {PINK, RING}},
};

struct styled_lock {
    const char *lock;
    struct look look;
    bool settled;
};

struct lock_styles {
    struct styled_lock *locks; /* sorted by name */
    size_t count;
    size_t colour_uses[STYLE_COLOURS], marker_uses[MARKERS], uses[STYLE_COLOURS][MARKERS];
};

static struct style style_of(struct look look)
{
    return (struct style){.colour = colours[look.colour], .marker = point_types[look.marker]};
}

struct style style_numbered(size_t number)
{
    return style_of((struct look){number % STYLE_COLOURS,
                                  (number % STYLE_COLOURS + number / STYLE_COLOURS) % MARKERS});
}

struct style style_of_design(size_t design, size_t lock)
{
    static const size_t by_lock[] = {DISC, BOX, OPEN_UP};
    bool listed = lock < COUNT_OF(by_lock);
    struct style style =
        style_of((struct look){design % STYLE_COLOURS, listed ? by_lock[lock] : DIAMOND});
    style.dash = listed ? (unsigned)lock : 0;
    return style;
}

char style_design_letter(struct style style)
{
    for (size_t i = 0; i < STYLE_COLOURS; i++)
        if (colours[i] == style.colour)
            return (char)('A' + i);
    return ' ';
}

struct style style_lock_free(size_t number)
{
    static const struct style styles[] = {{0x555555, 2, 0}, {0x999999, 3, 0}, {0x777777, 1, 0}};
    return styles[number % COUNT_OF(styles)];
}

unsigned style_tint(unsigned colour)
{
    unsigned tint = 0;
    for (unsigned shift = 0; shift < 24; shift += 8)
        tint |= (0xff - (0xff - (colour >> shift & 0xff)) * 3 / 10) << shift;
    return tint;
}

static int by_lock(const void *a, const void *b)
{
    return strcmp(((const struct styled_lock *)a)->lock, ((const struct styled_lock *)b)->lock);
}

static struct styled_lock *find(const struct lock_styles *styles, const char *lock)
{
    struct styled_lock key = {.lock = lock};
    return styles->count ? bsearch(&key, styles->locks, styles->count, sizeof key, by_lock) : NULL;
}

static void settle(struct lock_styles *styles, struct styled_lock *lock, struct look look)
{
    lock->look = look;
    lock->settled = true;
    styles->colour_uses[look.colour]++;
    styles->marker_uses[look.marker]++;
    styles->uses[look.colour][look.marker]++;
}

/* Returns the least used look. A hash of the lock's name decides between looks that are used
 * equally. `avoided` has a bit for each colour to do without. */
static struct look freest_look(const struct lock_styles *styles, const char *lock, unsigned avoided)
{
    uint64_t hash = 0;
    for (const char *at = lock; *at; at++)
        hash = random_mix(hash + (unsigned char)*at);
    struct look best = {0};
    size_t least = SIZE_MAX;
    for (unsigned i = 0; i < STYLE_COLOURS * MARKERS; i++) {
        struct look look = {(hash + i / MARKERS) % STYLE_COLOURS, ((hash >> 32) + i) % MARKERS};
        size_t crowding =
            (2 * styles->uses[look.colour][look.marker] + (avoided >> look.colour & 1)) *
                styles->count * 2 +
            styles->colour_uses[look.colour] + styles->marker_uses[look.marker];
        if (crowding < least) {
            least = crowding;
            best = look;
        }
    }
    return best;
}

/* Gives a look to each lock that the ranking features. The loop passes over them twice, and the
 * first pass only notes the colours that well-known locks have taken. */
static void settle_featured(struct lock_styles *styles, const struct ranking *locks)
{
    unsigned taken = 0;
    for (size_t i = 0; i < 2 * locks->count; i++) {
        const struct ranking_row *row = &locks->items[i < locks->count ? i : i - locks->count];
        struct styled_lock *lock = find(styles, row->name);
        if (!lock || !ranking_features(locks, row))
            continue;
        if (!lock->settled && i >= locks->count)
            settle(styles, lock, freest_look(styles, lock->lock, taken));
        taken |= (unsigned)lock->settled << lock->look.colour;
    }
}

struct lock_styles *lock_styles_new(const struct results *results, const struct ranking *locks)
{
    struct lock_styles *styles = NEW(struct lock_styles, 1);
    const struct result_case **sorted = results_sorted(results, CASE_LOCK);
    for (size_t i = 0; i < results->case_count; i++)
        if (i == 0 || strcmp(sorted[i]->lock, sorted[i - 1]->lock) != 0)
            APPEND(styles->locks, styles->count)->lock = sorted[i]->lock;
    free(sorted);
    if (styles->count)
        qsort(styles->locks, styles->count, sizeof *styles->locks, by_lock);

    for (size_t i = 0; i < COUNT_OF(well_known); i++) {
        struct styled_lock *lock = find(styles, well_known[i].lock);
        if (lock)
            settle(styles, lock, well_known[i].look);
    }
    if (locks->count > STYLE_COLOURS)
        settle_featured(styles, locks);
    for (size_t i = 0; i < styles->count; i++)
        if (!styles->locks[i].settled)
            settle(styles, &styles->locks[i], freest_look(styles, styles->locks[i].lock, 0));
    return styles;
}

struct style lock_style(const struct lock_styles *styles, const char *lock)
{
    const struct styled_lock *found = find(styles, lock);
    return found ? style_of(found->look) : STYLE_NEUTRAL;
}

void lock_styles_free(struct lock_styles *styles)
{
    free(styles->locks);
    free(styles);
}

/* Colours and markers. Every series has both, so that a picture reads in grey too. */
#ifndef BENCH_RENDER_PLOT_STYLE_H
#define BENCH_RENDER_PLOT_STYLE_H

#include "bench/analysis/rank/ranking.h"

/* As many series as one panel can keep apart. */
#define STYLE_COLOURS 8

struct style {
    unsigned colour; /* 0xRRGGBB */
    unsigned marker; /* gnuplot's point type; 0 for none */
    unsigned dash;   /* 0 is solid; each origin has its own */
};

#define STYLE_GUIDE ((struct style){.colour = 0x777777})
#define STYLE_FIT ((struct style){.colour = 0x000000})
#define STYLE_NEUTRAL ((struct style){.colour = 0x333333})

/* For series that are not locks. */
struct style style_numbered(size_t number);
/* Returns a style for the overview, where the colour shows the design, and the marker and dash show
 * one of up to three locks. A higher `lock` stands for any other lock, or for none. */
struct style style_of_design(size_t design, size_t lock);
/* The letter that stands for that design on a terminal, or a space for any other colour. */
char style_design_letter(struct style style);
/* For designs without a lock, where they appear among locks. */
struct style style_lock_free(size_t number);
/* A pale version of a colour, to put behind text. */
unsigned style_tint(unsigned colour);

struct lock_styles;

/* A well-known lock has the same style in every picture. Any other lock gets a style that follows
 * from its name, unless another lock in `results` has taken it. If there are more locks than
 * colours, those that the ranking `locks` features choose first, and avoid each other's colours. */
struct lock_styles *lock_styles_new(const struct results *results, const struct ranking *locks);
/* `lock` is that of a case in those results. */
struct style lock_style(const struct lock_styles *styles, const char *lock);
void lock_styles_free(struct lock_styles *styles);

#endif

/* Figures and phrases that several tables and sentences print alike. Each label is "-" for NAN. */
#ifndef BENCH_RENDER_LABELS_H
#define BENCH_RENDER_LABELS_H

#include "bench/analysis/compare/comparison.h"
#include "bench/base/units.h"

PRINTF_LIKE(1) struct label label_format(const char *format, ...);

/* "12.5M" for "12.5 M". */
struct label label_packed(struct label label);

/* "±3%", rounded up so that it never claims too much. */
struct label label_margin(double fraction);
struct label label_percent(double fraction);
struct label label_fairness(double index);
/* A value in the metric's unit. */
struct label label_metric(const struct metric *metric, double value);
/* "0.916"; "4e-04". */
struct label label_score(double score);
/* "1.82×", "266×". */
struct label label_times(double factor);
/* As label_times, but "over 1,000×" from there on. A convoy's figure is only one of two states, so
 * a factor against it is given as "over 10×" or "over 100×" too. */
struct label label_fall(double factor, bool convoy);
/* "1.82×", "0.045×". */
struct label label_ratio(const struct comparison *comparison);
/* "1.71–1.90", rounded outwards, with digits enough to show on which side of 1 each bound lies. */
struct label label_ratio_bounds(const struct comparison *comparison);
/* "1.82× (1.71–1.90)": by how much the faster side leads. */
struct label label_lead(const struct comparison *comparison);

/* "at 1 thread", "from 2 to 4 threads", "from 8 threads up". */
struct label label_span(struct thread_span span);

/* In every table, this mark stands before a figure that is unsettled. */
#define MARK_UNSETTLED "~"
#define UNSETTLED_MEANS "unsettled: a longer run may differ; see --warmup, --duration and --rate"
#define CONVOY_MEANS                                                                               \
    "in a convoy: the lock keeps being handed to a thread that is waiting for a CPU. The warm-up " \
    "brings this about on purpose; a longer run may get out of it and be much faster"
#define FAIRNESS_MEANS                                                                             \
    "This is Jain's index, which is 1 if all threads did equally many operations."
#define NOT_SUSTAINED "not sustained"
#define NOT_SUSTAINED_MEANS                                                                        \
    "operations arrive faster than they are served, so response times keep growing"
#define EMPTY_LOOP "an empty loop, the worst case"

/* Returns MARK_UNSETTLED if the case is unsettled, and otherwise "". */
const char *unsettled_mark(const struct result_case *result);

#endif

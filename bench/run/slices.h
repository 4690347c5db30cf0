/* A window as a few slices of about equal length, and what they say of its rate. */
#ifndef BENCH_RUN_SLICES_H
#define BENCH_RUN_SLICES_H

#include <stdint.h>

#define MAX_SLICES 8

/* The operations of all threads up to a moment. */
struct mark {
    uint64_t at_ns, ops;
};

/* Slice i runs from marks[i] to marks[i + 1]. */
struct slices {
    unsigned count;
    struct mark marks[MAX_SLICES + 1];
};

enum course {
    COURSE_STEADY,
    COURSE_DRIFTING, /* a longer window may even it out */
    COURSE_COLLAPSED /* it began at a rate that did not last */
};

enum course slices_course(const struct slices *slices);
/* Joins the slices in pairs, to make room for more. Their count must be even. */
void slices_join(struct slices *slices);

/* Returns the operations and the time from the start of slice `first` to the start of slice
 * `end`. */
static inline struct mark slices_span(const struct slices *slices, unsigned first, unsigned end)
{
    const struct mark *marks = slices->marks;
    return (struct mark){marks[end].at_ns - marks[first].at_ns, marks[end].ops - marks[first].ops};
}

#endif

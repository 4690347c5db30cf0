/* How fast a CPU does the calibrated work. That moves with its frequency and, in a guest, with its
 * neighbours, so each trial samples it again. */
#ifndef BENCH_RUN_SPEED_H
#define BENCH_RUN_SPEED_H

/* Beyond this, the work of --inside and --outside was not what was asked for. */
#define WORK_TOLERANCE 0.1

struct speed {
    double steps_per_ns;
    int doubt; /* the side on which the last sample lay beyond the tolerance: -1, 0 or 1 */
};

/* Takes in a sample, and returns how long work took over what was asked; NAN for a sample that
 * cannot be true. */
double speed_follow(struct speed *speed, double steps_per_ns);

#endif

/* How fast a CPU does the calibrated work. That moves with its frequency and, in a guest, with its
 * neighbours, so each trial samples it again. */
#ifndef BENCH_RUN_SPEED_H
#define BENCH_RUN_SPEED_H

/* If the work of --inside and --outside is off by more than this share, it was not what was asked
 * for. */
#define WORK_TOLERANCE 0.1

struct speed {
    double steps_per_ns;
    int doubt; /* the side on which the last sample lay beyond the tolerance: -1, 0 or 1 */
};

/* Takes in a sample. Returns the time that the work took divided by the time asked for, or NAN for
 * a sample that cannot be true. */
double speed_follow(struct speed *speed, double steps_per_ns);

#endif

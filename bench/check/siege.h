/* A scene in which rivals do all that the interface allows to keep one waiter out. */
#ifndef BENCH_CHECK_SIEGE_H
#define BENCH_CHECK_SIEGE_H

#include "bench/check/crew.h"

struct siege {
    const char *scene;
    /* One rival releases and acquires again before the victim can run. Two take turns, and each
     * leaves only when the other is waiting. */
    uint32_t rivals;
    enum mode rival_mode, victim_mode;
    uint32_t victim_node; /* the rivals are on node 0 */
};

/* Returns how often the victim was overtaken, and concludes if it starves. It leaves the process
 * confined to one CPU. */
uint64_t siege_run(struct probe *probe, const struct siege *siege);

#endif

/* A scene in which waiters arrive one by one behind a holder, each only once the one before has
 * been seen to wait. Then the holder leaves, and each waiter enters once. */
#ifndef BENCH_CHECK_ONE_BY_ONE_H
#define BENCH_CHECK_ONE_BY_ONE_H

#include "bench/check/crew.h"

#define ONE_BY_ONE_MAX 7

/* Places are numbered by arrival; the holder has place 0. Thread indices are shuffled. */
struct one_by_one {
    const char *scene;
    uint32_t places;
    enum mode modes[ONE_BY_ONE_MAX];
    uint32_t nodes[ONE_BY_ONE_MAX];
    unsigned patience; /* see member_await */
    bool barges;       /* the holder acquires again as soon as it has released */
};

/* Who entered after the holder first left. */
struct entries {
    uint32_t places[ONE_BY_ONE_MAX];
    uint32_t count;
};

/* There are fewer places if the lock takes fewer threads. */
struct entries one_by_one_run(struct probe *probe, const struct one_by_one *one_by_one);

#endif

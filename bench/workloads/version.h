/* A version counter, by which a reader without a lock tells whether what it read was changed
 * meanwhile (Lamport, "Concurrent Reading and Writing", 1977). It is odd during a change.
 *
 * Writers exclude each other with a lock, and store the data with release; readers load them with
 * acquire. A reader that sees any new datum then sees the odd version too, and its last look at the
 * version cannot overtake its loads (Boehm, "Can Seqlocks Get Along with Programming Language
 * Memory Models?", 2012). */
#ifndef BENCH_WORKLOADS_VERSION_H
#define BENCH_WORKLOADS_VERSION_H

#include "bench/workloads/patience.h"

/* The version, once no change is under way. Acquire: the last change is visible. */
static inline uint32_t version_await(const uint32_t *version, const struct worker *worker)
{
    struct patience patience = {0};
    uint32_t seen;
    while ((seen = __atomic_load_n(version, __ATOMIC_ACQUIRE)) & 1)
        patience_wait(&patience, worker);
    return seen;
}

static inline bool version_is(const uint32_t *version, uint32_t seen)
{
    return __atomic_load_n(version, __ATOMIC_RELAXED) == seen;
}

/* Returns the odd version, for version_end_change. Even under a broken lock the last store is then
 * an even one, and readers get out. */
static inline uint32_t version_begin_change(uint32_t *version)
{
    uint32_t odd = __atomic_load_n(version, __ATOMIC_RELAXED) | 1;
    __atomic_store_n(version, odd, __ATOMIC_RELAXED);
    return odd;
}

static inline void version_end_change(uint32_t *version, uint32_t odd)
{
    __atomic_store_n(version, odd + 1, __ATOMIC_RELEASE);
}

#endif

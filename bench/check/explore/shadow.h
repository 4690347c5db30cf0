/* What is known of each word that a run has touched: enough to find data races and stray accesses,
 * and to put the word back afterwards. Races are found with vector clocks, as in Flanagan and
 * Freund, "FastTrack", 2009. */
#ifndef BENCH_CHECK_EXPLORE_SHADOW_H
#define BENCH_CHECK_EXPLORE_SHADOW_H

#include "bench/check/explore/machine.h"

/* One for each thread, and a last one that weak.c has a use for. */
#define LANES 8
#define WORD_BYTES 8

/* A thread's epoch advances whenever it releases. A clock holds the latest known of each. */
struct clock {
    int32_t of[LANES];
};

enum visit_flag { VISIT_WRITES = 1, VISIT_ATOMIC = 2, VISIT_FREES = 4 };

struct visit {
    uintptr_t caller;
    int32_t epoch;
    uint8_t thread, bytes, flags;
};

struct location;

struct word {
    uintptr_t address;
    uint64_t original;
    bool written, stray;
    uint8_t visit_count;
    uint8_t atomic_bytes;                   /* a bit for each that has a location */
    struct location *locations[WORD_BYTES]; /* by first byte; they belong to weak.c */
    struct visit visits[2 * LANES];
};

/* Forgets all words, and gives each its original contents back. */
void shadow_reset(void);
/* The word that holds `address`. The first returns NULL for one not yet touched. */
struct word *shadow_find(uintptr_t address);
struct word *shadow_word(uintptr_t address);

/* A bit for each byte of a word that `size` bytes from `address` cover. */
static inline uint8_t shadow_bytes(uintptr_t address, size_t size)
{
    return (uint8_t)(((1U << size) - 1) << address % WORD_BYTES);
}

/* Notes an access by the running thread, which comes after all that `clock` covers. Stops the
 * machine if it races with another, or is to memory that is not allocated. `landed`, unless NULL,
 * has for each thread the bytes on which its atomic writes are known to be over. */
void shadow_visit(struct word *word, uint8_t bytes, unsigned flags, const struct clock *clock,
                  const uint8_t *landed, uintptr_t caller);

#endif

/* The profiler's start in a process, and what it keeps for each thread. */
#ifndef BENCH_PRELOAD_RECORD_THREADS_H
#define BENCH_PRELOAD_RECORD_THREADS_H

#include "bench/preload/record/stacks.h"
#include "bench/preload/wiped.h"

/* When a thread next looks closely at the locks of one origin. */
struct pace {
    uint32_t routine;      /* acquisitions that the fast path may take */
    uint16_t before_timed; /* further ones before the next sample */
    uint16_t weight;       /* for how many that sample stands */
    uintptr_t caller;      /* of the last acquisition */
    uint64_t sampled_ns;
    uint64_t released_ns; /* 0 unless a gap is being timed */
    uint16_t gap_weight, samples, blames;
    uint8_t alert;        /* acquisitions to watch because of a recent wait for a slow hold */
    uint8_t sleep_checks; /* samples to check for sleeping because of a recent long hold */
    uint8_t sleep_checks_done;
    bool is_slow; /* the last hold that was timed */
};

/* A hold that is being watched. */
struct watched {
    uintptr_t lock;
    struct call_site site;
    uint32_t stack, account;
    uint64_t start_ns;
    long switches;   /* voluntary ones at its start, or -1 */
    uint16_t weight; /* 0 unless it is a sample */
    bool is_alert, is_shared, has_yielded;
};

#define MOST_WATCHED 8

struct watcher {
    uint32_t watched_count;
    struct recorded_thread *life;
    uint64_t random;
    struct watched watched[MOST_WATCHED];
    struct pace paces[RECORDED_ORIGINS];
    struct memos memos;
};

extern HIDDEN THREAD_LOCAL struct current {
    /* The process's if the thread has an area, so that one comparison allows the fast path. */
    uint32_t fast_generation;
    uint32_t generation, serial;
    uint64_t watched_bits;    /* watched_bit of each hold that is being watched */
    bool is_aside;            /* in the profiler's own business, whose locks do not count */
    struct thread_area *area; /* NULL if there was no room */
} current;

static FAST_PATH uint64_t watched_bit(uintptr_t lock)
{
    return UINT64_C(1) << (lock * UINT64_C(0x9e3779b97f4a7c15) >> 58);
}

static FAST_PATH struct watcher *watcher_in(struct thread_area *area)
{
    return (struct watcher *)area->scratch;
}

/* Starts the profiler and enrols the thread, where that is due. False if it is not to be watched.
 */
bool thread_is_watched(void);

#endif

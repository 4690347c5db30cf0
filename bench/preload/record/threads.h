/* The profiler's start in a process, and what it keeps for each thread. */
#ifndef BENCH_PRELOAD_RECORD_THREADS_H
#define BENCH_PRELOAD_RECORD_THREADS_H

#include "bench/preload/record/retries.h"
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
    uint32_t gap_ns;      /* the last that was timed */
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
    bool follows_condition; /* it began as a condition wait returned */
};

/* When a thread next times a read lock; reads.h. */
struct read_pace {
    uint32_t distance; /* acquisitions from the last sample to the next */
    uint32_t turn;
    uint32_t identity;       /* of the lock whose release is to be timed */
    uint32_t own_sums_ns[2]; /* of recent acquisitions and releases of the thread's own lock */
    uint64_t sampled_ns, cpu_ns;
    int64_t saved_ns; /* CPU time that has not been charged */
};

#define MOST_WATCHED 8

struct watcher {
    uint32_t watched_count;
    struct recorded_thread *life;
    uint64_t random;
    struct read_pace reads;
    struct retry retry;
    uintptr_t woke_for; /* the mutex of the threads that it last signalled, until its release */
    uint64_t woke_ns, waking_ns; /* when that signal ended, and how long it took */
    struct watched watched[MOST_WATCHED];
    struct pace paces[RECORDED_ORIGINS];
    struct memos memos;
};

extern HIDDEN THREAD_LOCAL struct current {
    /* The process's if the thread has an area, so that one comparison allows the fast path. */
    uint32_t fast_generation;
    uint32_t generation, serial;
    uint64_t watched_bits; /* watched_bit of each hold that is being watched */
    int32_t reads_before_timed;
    uintptr_t timed_release;   /* the read lock whose release is a sample, or 0 */
    bool is_aside;             /* in the profiler's own business, whose locks do not count */
    struct thread_area *area;  /* NULL if there was no room */
    pthread_rwlock_t own_lock; /* which the program's read locks are compared with */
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

/* Each takes a system call. The second counts voluntary context switches, or returns -1. */
uint64_t thread_cpu_ns(void);
long thread_sleeps(void);

#endif

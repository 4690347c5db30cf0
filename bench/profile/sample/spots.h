/* What the sampler has seen, before anything has a name. A spot is an activity and a stack. */
#ifndef BENCH_PROFILE_SAMPLE_SPOTS_H
#define BENCH_PROFILE_SAMPLE_SPOTS_H

#include "bench/profile/sample/unwind.h"

enum activity {
    /* These take CPU time. */
    ACTIVITY_RUNNING,
    ACTIVITY_SHARED_ATOMIC, /* on a word at which another thread has been seen too */
    ACTIVITY_SPINNING,      /* or yielding */
    ACTIVITY_FUTEX_CALL,
    /* These are asleep. */
    ACTIVITY_FUTEX_WAIT,
    ACTIVITY_PAUSE, /* for a time, or for a System V semaphore */
    ACTIVITY_FILE_LOCK,
    ACTIVITY_MEMORY_CALL, /* such as mmap, which waits for a lock of the kernel */
    /* These are asleep too, and get no stack. */
    ACTIVITY_IDLE,
    ACTIVITY_STREAM,
    ACTIVITY_DISK
};

static inline bool activity_takes_cpu(enum activity activity)
{
    return activity < ACTIVITY_FUTEX_WAIT;
}

enum activity activity_asleep_in(const struct call *call);
enum activity activity_running_in(const struct call *call);
/* Whether it is a futex wait of the form that glibc's mutexes make, and its conditions do not. */
bool call_waits_as_mutex(const struct call *call);

enum { ENTRY_DEPTH = 8 };

/* Evidence that the threads which wait at a spot take turns, as they would at a lock. */
struct turns {
    unsigned sleepers, runners; /* in this round; a runner is a thread that last waited here */
    double waits;               /* how many separate ones were seen */
    /* From the first turn on: the time in which a runner kept others waiting, the time with any
     * sleeper, and the latter up to the last turn. */
    double seconds, waited_seconds, span_seconds;
};

struct spot {
    enum activity activity;
    bool waits_as_mutex, has_library;
    size_t depth;
    struct place places[TRACE_DEPTH];
    struct place word; /* the futex or the atomic's operand, as first seen; 0 for none */
    pid_t process;     /* in which it was first seen */
    struct place entries[ENTRY_DEPTH]; /* where the call of each frame led; see unwind_callee */

    double seconds, samples;
    double quiet_seconds; /* for which a thread slept here while none was running */
    struct turns turns;
};

/* Starts as {0}. */
struct spots {
    struct spot **items;
    size_t count;
    void *tree;
};

/* All places that are in no file compare equal, since their addresses do not last. */
int place_compare(struct place a, struct place b);
/* Finds the spot that is like `model`, or else adds a copy. */
struct spot *spots_find(struct spots *spots, const struct spot *model);
void spots_free(struct spots *spots);

#endif

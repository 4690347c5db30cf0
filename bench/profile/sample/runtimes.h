/* What tells a lock from an idle wait: the functions of each runtime that we know. */
#ifndef BENCH_PROFILE_SAMPLE_RUNTIMES_H
#define BENCH_PROFILE_SAMPLE_RUNTIMES_H

#include "bench/profile/profile.h"

enum meaning {
    MEANS_LOCK,
    MEANS_IDLE,
    /* A condition or a semaphore. It is idle, unless threads are seen to use it as a lock. */
    MEANS_SIGNAL
};

enum runtime_flag {
    RULE_IS_ONE_LOCK = 1 << 0,  /* all callers go into one row */
    RULE_WORD_IS_LOCK = 1 << 1, /* its futex lies in the lock, and not in the waiting thread */
    RULE_IS_SLOW_PATH = 1 << 2, /* any time in these functions is contention */
    RULE_IS_RECORDED = 1 << 3,  /* the preloaded library sees these calls */
    RULE_IF_AS_MUTEX = 1 << 4,  /* it holds only for a futex wait of a mutex's form */
};

/* Patterns are globs, separated by spaces, and NULL matches anything. Functions are matched without
 * their leading underscores. */
struct runtime_rule {
    const char *runtime, *name;
    const char *functions, *modules;
    const char *calling_modules; /* of the first frame outside the C library */
    unsigned reach;              /* the greatest depth at which it looks */
    enum meaning meaning;
    unsigned flags;
    const char *advice; /* a sentence, or NULL */
};

/* A frame's depth is how many calls lie between it and the innermost frame outside the C library.
 * So that frame, the C library's below it, and those inlined into them all have depth 0. */
struct layered_stack {
    struct stack stack;
    unsigned *depths;
};

bool frame_is_of_c_library(const struct frame *frame);
/* The first rule that fits, or NULL. */
const struct runtime_rule *runtime_rule_for(const struct layered_stack *stack, bool waits_as_mutex);
/* Whether the innermost frames are in a function that only runs under contention. */
bool runtime_is_slow_path(const struct stack *innermost);
/* How many of the innermost frames are the runtime's own, and not its caller's. `rule` may be NULL.
 */
size_t runtime_frame_count(const struct runtime_rule *rule, const struct layered_stack *stack);

#endif

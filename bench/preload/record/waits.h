/* The three ways to wait for a lock: in a call that takes it, between tries, and inside a condition
 * wait. */
#ifndef BENCH_PRELOAD_RECORD_WAITS_H
#define BENCH_PRELOAD_RECORD_WAITS_H

#include "bench/preload/record/watch.h"

/* A wait of this length is worth the cost of recording a stack. */
#define WEIGHTY_NS 1000000

/* One call of the program's. */
struct call {
    struct any_lock lock;
    struct call_site site;
    struct watcher *self; /* NULL, as `pace` is, in a thread that found no room */
    struct pace *pace;
    struct recorded_lock *record;
    uint32_t number; /* of the record */
    uint32_t stack;  /* 0 until it is needed */
};

static inline struct call call_of(struct any_lock lock, struct call_site site)
{
    return (struct call){lock, site, .self = current.area ? watcher_in(current.area) : NULL};
}

static inline void call_identify(struct call *call, lock_identity identity)
{
    call->number = identity_lock(identity);
    call->record = lock_at(call->number);
    call->pace = call->self ? &call->self->paces[identity_origin(identity)] : NULL;
}

static inline uint32_t call_stack(struct call *call, bool needed)
{
    if (!call->stack)
        call->stack = stack_now(call->self ? &call->self->memos : NULL, call->site, needed);
    return call->stack;
}

static inline bool is_taken(int result)
{
    return result == 0 || result == EOWNERDEAD;
}

/* These two return what glibc does. `retried_ns` is what resume_retrying returned. */
int wait_for(struct call *call, const struct patience *patience, uint64_t retried_ns);
int wait_on(struct call *call, pthread_cond_t *condition, const struct patience *patience);

/* Counts the time since a failed try, if this attempt follows one. Returns the wait so far. */
uint64_t resume_retrying(struct call *call);
void note_failed_try(struct call *call);

#endif

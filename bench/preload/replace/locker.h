/* The library's record of each thread, and of each mutex that the thread holds or awaits.
 *
 * Every hold has a lock context of its own. So any thread can end it, also after its own thread has
 * gone, and no lock runs out of queue nodes however many mutexes a thread holds.
 * A thread has a second record for its reader-writer locks, because another algorithm is behind
 * them. Records are reused but never freed, so any thread may look at any of them. */
#ifndef BENCH_PRELOAD_REPLACE_LOCKER_H
#define BENCH_PRELOAD_REPLACE_LOCKER_H

#include "bench/preload/replace/chosen.h"
#include "bench/preload/replace/process.h"
#include "bench/preload/replace/tally.h"

#include <sys/types.h>

enum phase {
    PHASE_HELD,
    PHASE_WAITING,
    PHASE_TRYING,
    PHASE_LEAVING,
    PHASE_EDITED, /* a reader-writer lock is held, and one thread is changing the hold */
    PHASE_BITS = 7
};

struct hold {
    /* The mutex's address plus the phase, or 0 while the hold is free. Its thread writes it, or
     * else the thread that unlocks the mutex. Storing it releases the next two. */
    _Atomic uintptr_t claim;
    _Atomic(struct extension *) extension;
    _Atomic uint32_t serial; /* the mutex's, to tell it from a later one at that address */
    /* These three are for reader-writer locks, and are zero while the hold is free. */
    _Atomic bool writes, is_on_fast_path;
    uint64_t rereads; /* how often the holder has taken the read lock again */
    struct ls_thread context;
    struct hold *next;        /* in its locker's chain, or among the spares */
    struct hold *next_of_all; /* fixed once it is published */
};

#define NO_GENERATION 1 /* and not the 0 of a process that has none */
#define NEAR_HOLDS 4
#define LOCKER_CHAINS 128

struct locker {
    _Alignas(LS_SEPARATION) uint32_t generation;
    /* Each is the same or NO_GENERATION, so that one comparison chooses a fast path: */
    uint32_t simple;        /* no hold but the first is in use */
    uint32_t plain_acquire; /* and the lock is plain, and does not follow the CPU */
    uint32_t plain_release; /* the lock is plain */
    uint32_t all_left;      /* no lock is chosen, so every mutex is glibc's */
    struct tally_slot *counts;
    int *errno_at;
    pid_t id;                     /* the thread's, as glibc writes it into a mutex */
    uint32_t depth;               /* how often the thread is now inside external code */
    uint32_t chained;             /* how many holds are in `chains` */
    uint64_t next_watch;          /* see acquire_watched in rwlock.c */
    struct hold near[NEAR_HOLDS]; /* for the fast paths */

    const struct chosen *chosen; /* the lock that its holds are for */
    struct hold *spare_holds;
    struct extension *spare_extensions;
    const void *adopting; /* the mutex whose lock is being initialised */
    uint32_t adoptions;
    char *room, *room_end; /* what is left of the thread's last page */
    struct tally_slot unread_counts;
    struct hold *chains[LOCKER_CHAINS]; /* further holds, by their mutex's address */

    /* These belong to the registry. */
    pid_t thread; /* 0 while the locker is free */
    uint32_t node;
    struct locker *next;
};

/* Never NULL. Before the thread's first lock, and after a fork, it is of another generation. */
extern HIDDEN THREAD_LOCAL struct locker *current_locker, *current_rw_locker;

struct locker *locker_enrol(void);
struct locker *locker_enrol_rw(void);

static inline void locker_note_simple(struct locker *self, bool is_simple)
{
    self->simple = is_simple ? self->generation : NO_GENERATION;
    self->plain_acquire = is_simple && !chosen.follows_cpu ? self->plain_release : NO_GENERATION;
}

/* The calling thread's. NULL while process_generation is 0. */
static inline struct locker *locker_self(void)
{
    struct locker *self = current_locker;
    return LIKELY(self->generation == RELAXED(wiped.generation)) ? self : locker_enrol();
}

/* A free hold for the mutex at `address`. Call locker_tidy once it is free again. */
struct hold *locker_take_hold(struct locker *self, uintptr_t address);
void locker_tidy(struct locker *self, uintptr_t address);
/* The thread's hold on the mutex at `address` that follows `after`, or its first for NULL. */
struct hold *locker_find_hold(struct locker *self, uintptr_t address, struct hold *after);

/* Every hold of this generation, and those that were held when the process was forked. */
struct hold *all_holds(void);
struct hold *inherited_holds(void);
/* The first from `hold` on that is on this mutex in one of `phases`, a bit for each; or NULL. */
struct hold *holds_search(struct hold *hold, uintptr_t address, uint32_t serial, unsigned phases);

void lockers_after_fork(void);

#endif

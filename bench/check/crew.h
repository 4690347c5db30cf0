/* The fresh locks and threads of one scene. Every scene goes through member_enter and member_leave,
 * so every scene also tests exclusion. What goes wrong ends the child with probe_conclude. */
#ifndef BENCH_CHECK_CREW_H
#define BENCH_CHECK_CREW_H

#include "bench/check/probe.h"

#include <pthread.h>
#include <sys/types.h>

#define CREW_MAX_LOCKS 8
/* The made-up machine has two nodes in each package, and this many unless the probe says. */
#define CREW_NODES 4

enum mode { MODE_EXCLUSIVE, MODE_SHARED, MODE_TRY };

/* A lock, and what it guards. */
struct guarded {
    alignas(LS_SEPARATION) struct ls_lock *lock;
    unsigned char *block; /* the lock, between margins that it must not touch */
    atomic_uint writer;   /* its index + 1 */
    atomic_uint readers;
    volatile uint64_t updates; /* not atomic, for ThreadSanitizer to watch */
};

struct member {
    alignas(LS_SEPARATION) struct crew *crew;
    struct thread_record *record;
    uint32_t index;
    unsigned seed; /* for rand_r */
    uint64_t updates;
    void (*part)(struct member *member);
    pthread_t thread;
    clockid_t cpu_clock;
    _Atomic pid_t thread_id; /* 0 until the thread has set `cpu_clock` */
    atomic_bool entered;     /* at least once */
};

/* A scene's own state is a struct that starts with its crew. */
struct crew {
    struct probe *probe;
    const struct ls_lock_ops *ops;
    struct ls_config config;
    struct member *members; /* config.threads of them */
    uint32_t lock_count;
    struct guarded locks[CREW_MAX_LOCKS];
};

/* Members are spread over the nodes, and are polite if they outnumber the CPUs. The caller may
 * play one member itself, and not start it. */
void crew_open(struct crew *crew, struct probe *probe, uint32_t threads, uint32_t locks);
void crew_set_polite(struct crew *crew, bool polite);
/* Joins the threads, looks for lost updates and stray writes, and frees everything. */
void crew_close(struct crew *crew);

/* Puts a member on a node. Call it before the member starts. */
void member_place(struct member *member, uint32_t node);
void member_start(struct member *member, void (*part)(struct member *member));
void member_join(struct member *member);
/* False only if a try fails. */
bool member_enter(struct member *member, uint32_t lock, enum mode mode);
void member_leave(struct member *member, uint32_t lock, enum mode mode);
bool member_is_acquiring(const struct member *member);

/* For a started member that acquires only once: returns when it has entered, or has been seen to
 * wait inside the lock. That is when it sleeps there, or has run there for far longer than joining
 * a queue takes. `patience`, from 1 up, raises the evidence that is needed. */
void member_await(const struct member *member, unsigned patience);

/* A random number below `bound`. */
unsigned member_draw(struct member *member, unsigned bound);
/* Spins for up to 2^scales turns, with every order of magnitude as likely as the next. */
void member_delay(struct member *member, unsigned scales);

/* One turn of waiting for another thread: spins at first, then sleeps. `turns` starts as 0. */
void crew_wait(unsigned *turns);

#endif

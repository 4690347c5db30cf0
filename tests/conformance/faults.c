#include "tests/conformance/faults.h"

#include <limits.h>
#include <linux/futex.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* Enough for any of them. */
struct ls_lock {
    atomic_uint held, next, serving, bell, readers, node, waiting[4];
};

#define OPERATION(name)                                                                            \
    static void name(struct ls_lock *lock __attribute__((unused)),                                 \
                     struct ls_thread *self __attribute__((unused)))
#define TRY(name)                                                                                  \
    static bool name(struct ls_lock *lock __attribute__((unused)),                                 \
                     struct ls_thread *self __attribute__((unused)))

static void linger(unsigned turns)
{
    for (volatile unsigned left = turns; left; left--)
        ;
}

static void sleep_on(atomic_uint *word, unsigned expected)
{
    syscall(SYS_futex, word, FUTEX_WAIT_PRIVATE, expected, NULL, NULL, 0);
}

static void wake(atomic_uint *word, int count)
{
    syscall(SYS_futex, word, FUTEX_WAKE_PRIVATE, count, NULL, NULL, 0);
}

/* Two correct locks to build on. */

OPERATION(grab)
{
    while (atomic_exchange(&lock->held, 1))
        ls_spin(self);
}

OPERATION(drop)
{
    lock->held = 0;
}

OPERATION(queue_up)
{
    unsigned ticket = lock->next++;
    while (lock->serving != ticket)
        ls_spin(self);
}

OPERATION(serve_next)
{
    lock->serving++;
}

/* One thread */

OPERATION(write_beyond)
{
    ((unsigned char *)lock)[sizeof *lock] = 1;
}

OPERATION(queue_with_byte)
{
    unsigned char ticket = (unsigned char)lock->next++;
    while (lock->serving != ticket)
        ls_spin(self);
}

OPERATION(crash)
{
    abort();
}

OPERATION(leave_quietly)
{
    _exit(0);
}

/* Exclusion */

OPERATION(nothing)
{
}

OPERATION(look_then_grab)
{
    while (lock->held)
        ls_spin(self);
    linger(50);
    lock->held = 1;
}

OPERATION(trust_interruption)
{
    while (atomic_exchange(&lock->held, 1))
        if (nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL) != 0)
            return;
}

OPERATION(grab_relaxed)
{
    while (atomic_exchange_explicit(&lock->held, 1, memory_order_relaxed))
        ls_spin(self);
}

OPERATION(drop_relaxed)
{
    atomic_store_explicit(&lock->held, 0, memory_order_relaxed);
}

/* Wake-up */

/* The bell should be read before the lock is tried. */
OPERATION(listen_too_late)
{
    while (atomic_exchange(&lock->held, 1)) {
        linger(500);
        sched_yield(); /* or else a single busy CPU would hardly ever show it */
        sleep_on(&lock->bell, lock->bell);
    }
}

OPERATION(ring)
{
    lock->held = 0;
    lock->bell++;
    wake(&lock->bell, INT_MAX);
}

/* A thread that has slept should leave the lock marked 2, for the sake of other sleepers. */
OPERATION(forget_sleepers)
{
    for (unsigned seen = 0; !atomic_compare_exchange_strong(&lock->held, &seen, 1); seen = 0)
        if (seen == 2 || atomic_compare_exchange_strong(&lock->held, &seen, 2))
            sleep_on(&lock->held, 2);
}

OPERATION(wake_if_marked)
{
    if (atomic_exchange(&lock->held, 0) == 2)
        wake(&lock->held, 1);
}

/* Progress: a turn is announced only briefly, so a waiter without a CPU misses it. */

OPERATION(await_announcement)
{
    unsigned ticket = lock->next++;
    if (lock->serving != ticket)
        while (lock->bell != ticket)
            ls_spin(self);
}

OPERATION(announce)
{
    unsigned ticket = ++lock->serving;
    lock->bell = ticket;
    linger(5000);
    atomic_compare_exchange_strong(&lock->bell, &ticket, 0);
}

/* Try-acquire */

TRY(try_and_lie)
{
    lock->held = 1;
    return true;
}

TRY(try_and_wait)
{
    grab(lock, self);
    return true;
}

TRY(never_try)
{
    return false;
}

TRY(try_and_keep_ticket)
{
    return lock->next++ == lock->serving;
}

/* Nesting: the thread has room to remember only one ticket. */

OPERATION(queue_and_remember)
{
    queue_up(lock, self);
    self->scratch[0] = lock->serving;
}

OPERATION(serve_remembered)
{
    lock->serving = (unsigned)self->scratch[0] + 1;
}

/* Readers: a group of them holds the ticket lock, for as long as new ones keep coming. */

OPERATION(join_readers)
{
    grab(lock, self);
    if (lock->readers++ == 0)
        queue_up(lock, self);
    drop(lock, self);
}

OPERATION(leave_readers)
{
    grab(lock, self);
    if (--lock->readers == 0)
        serve_next(lock, self);
    drop(lock, self);
}

OPERATION(pass_through_queue)
{
    queue_up(lock, self);
    serve_next(lock, self);
}

/* Order: waiters keep their order, but a newcomer may slip past them. */

OPERATION(barge_or_queue)
{
    if (!atomic_exchange(&lock->held, 1))
        return;
    queue_up(lock, self);
    grab(lock, self);
    serve_next(lock, self);
}

/* NUMA: the lock stays on its node for as long as anyone there waits. */

OPERATION(favour_node)
{
    lock->waiting[self->node]++;
    for (;; ls_spin(self)) {
        unsigned favoured = atomic_load(&lock->node);
        if ((favoured == self->node || !atomic_load(&lock->waiting[favoured])) &&
            !atomic_exchange(&lock->held, 1))
            break;
    }
    lock->node = self->node;
    lock->waiting[self->node]--;
}

/* A large machine */

OPERATION(compare_bytes)
{
    unsigned ticket = lock->next++;
    while ((unsigned char)(lock->serving - ticket))
        ls_spin(self);
}

OPERATION(expect_eight_nodes)
{
    if (self->node >= 8)
        abort();
    grab(lock, self);
}

#define LOCK(title, ...)                                                                           \
    {                                                                                              \
        .name = title, .size = sizeof(struct ls_lock), .acquire = __VA_ARGS__                      \
    }

const struct fault faults[] = {
    {CHECK_ONE_THREAD, CHECK_VIOLATION, "offset 40", LOCK("too-big", write_beyond, nothing)},
    {CHECK_ONE_THREAD, CHECK_STALLED, "1 thread in acquire, no lock held",
     LOCK("wraps-around", queue_with_byte, serve_next)},
    {CHECK_ONE_THREAD, CHECK_CRASHED, "1 thread in release", LOCK("crashes", grab, crash)},
    {CHECK_ONE_THREAD, CHECK_CRASHED, "exited with status 0", LOCK("exits", leave_quietly, drop)},

    {CHECK_EXCLUSION, CHECK_VIOLATION, "inside together", LOCK("no-exclusion", nothing, nothing)},
    {CHECK_EXCLUSION, CHECK_VIOLATION, "contended", LOCK("not-atomic", look_then_grab, drop)},
    {CHECK_EXCLUSION, CHECK_VIOLATION, "signals", LOCK("ignores-eintr", trust_interruption, drop)},
    /* On x86 these two work, and only ThreadSanitizer can tell. */
    {CHECK_EXCLUSION, CHECK_VIOLATION, "ThreadSanitizer",
     LOCK("relaxed-release", grab, drop_relaxed)},
    {CHECK_EXCLUSION, CHECK_VIOLATION, "ThreadSanitizer",
     LOCK("relaxed-acquire", grab_relaxed, drop)},

    {CHECK_WAKE_UP, CHECK_STALLED, "raced", LOCK("lost-wake-up", listen_too_late, ring)},
    {CHECK_WAKE_UP, CHECK_STALLED, "one after another",
     LOCK("forgets-sleepers", forget_sleepers, wake_if_marked)},

    {CHECK_PROGRESS, CHECK_STALLED, "outnumbered",
     LOCK("needs-a-cpu", await_announcement, announce)},

    {CHECK_TRY_ACQUIRE, CHECK_VIOLATION, "inside together",
     LOCK("try-lies", grab, drop, try_and_lie)},
    {CHECK_TRY_ACQUIRE, CHECK_STALLED, "1 thread in try_acquire",
     LOCK("try-waits", grab, drop, try_and_wait)},
    {CHECK_TRY_ACQUIRE, CHECK_VIOLATION, "on a free lock",
     LOCK("try-never-works", grab, drop, never_try)},
    {CHECK_TRY_ACQUIRE, CHECK_VIOLATION, "after failed tries",
     LOCK("try-leaves-a-mark", queue_up, serve_next, try_and_keep_ticket)},

    {CHECK_NESTING, CHECK_STALLED, "several locks",
     LOCK("one-lock-a-thread", queue_and_remember, serve_remembered)},

    {CHECK_READERS, CHECK_STALLED, "were to be inside together",
     LOCK("readers-exclude", grab, drop, .acquire_shared = grab, drop)},
    {CHECK_READERS, CHECK_VIOLATION, "a reader and a writer",
     LOCK("writers-ignore-readers", queue_up, serve_next, .acquire_shared = pass_through_queue,
          nothing)},

    {CHECK_ARRIVAL_ORDER, CHECK_VIOLATION, "not FIFO",
     LOCK("false-fifo", grab, drop, .fairness = LS_FIFO)},
    {CHECK_ARRIVAL_ORDER, CHECK_VIOLATION, "not FIFO",
     LOCK("fifo-but-for-barging", barge_or_queue, drop, .fairness = LS_FIFO)},

    {CHECK_BOUNDED_WAITING, CHECK_VIOLATION, "taking the lock back",
     LOCK("false-bound", barge_or_queue, drop, .fairness = LS_BOUNDED)},
    {CHECK_BOUNDED_WAITING, CHECK_VIOLATION, "readers overlapped",
     LOCK("starves-writers", queue_up, serve_next, .acquire_shared = join_readers, leave_readers,
          .fairness = LS_BOUNDED)},

    {CHECK_NUMA, CHECK_VIOLATION, "from node 0 to 1 0 1 0 1 0",
     LOCK("false-numa", queue_up, serve_next, .flags = LS_NUMA_AWARE)},
    {CHECK_NUMA, CHECK_VIOLATION, "starved",
     LOCK("starves-a-node", favour_node, drop, .flags = LS_NUMA_AWARE)},

    {CHECK_LARGE_MACHINE, CHECK_VIOLATION, "hundreds of waiters",
     LOCK("byte-tickets", compare_bytes, serve_next)},
    {CHECK_LARGE_MACHINE, CHECK_CRASHED, "16 nodes", LOCK("eight-nodes", expect_eight_nodes, drop)},

    {.ops.name = NULL},
};

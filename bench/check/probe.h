/* One property being tried in a child process, and the board on which the watchdog sees it.
 *
 * The test's own atomics are relaxed wherever threads that use the lock could meet on them. So
 * only the lock orders one critical section before the next, and ThreadSanitizer can judge it. */
#ifndef BENCH_CHECK_PROBE_H
#define BENCH_CHECK_PROBE_H

#include "bench/check/check.h"

#include <stdalign.h>
#include <stdatomic.h>

#if defined(__SANITIZE_THREAD__)
#define UNDER_TSAN true
#elif defined(__has_feature)
#define UNDER_TSAN __has_feature(thread_sanitizer)
#else
#define UNDER_TSAN false
#endif

/* The same, for the files that are compiled without the sanitizer. */
extern const bool check_is_under_tsan;

#define PEEK(atomic) atomic_load_explicit(&(atomic), memory_order_relaxed)
#define POKE(atomic, value) atomic_store_explicit(&(atomic), value, memory_order_relaxed)
/* Is the value before. */
#define BUMP(atomic, by) atomic_fetch_add_explicit(&(atomic), by, memory_order_relaxed)

/* A scene has one thread for each CPU, or the effort's waiters, or at most this many. */
#define MAX_CROWD 128

/* The function of the lock that a thread is in. */
enum call {
    CALL_NONE,
    CALL_INIT,
    CALL_ACQUIRE,
    CALL_ACQUIRE_SHARED,
    CALL_TRY_ACQUIRE,
    CALL_RELEASE,
    CALL_RELEASE_SHARED,
    CALL_DESTROY,
    CALL_KINDS
};

/* Written by the thread that has it, but for `context.polite`. */
struct thread_record {
    alignas(LS_SEPARATION) struct ls_thread context;
    alignas(LS_SEPARATION) _Atomic uint64_t acquisitions; /* over all scenes */
    _Atomic enum call call;
    atomic_uint holding;
};

/* Shared between the child and the watchdog. */
struct board {
    _Atomic uint64_t beats;   /* progress other than acquisitions */
    atomic_uint records_used; /* threads in this scene */
    atomic_bool polite;       /* whether they should be */
    atomic_bool concluding, concluded;
    struct check_finding finding;
    char scene[96]; /* completes "while ..." */
    struct thread_record records[];
};

struct probe {
    struct check_subject subject;
    struct check_effort effort;
    struct board *board;
    uint32_t nodes; /* of the made-up machine, if not CREW_NODES */
    unsigned seed;  /* for rand_r in the child's first thread */
};

/* Says what is going on, for the message if it goes wrong. Call it while no other thread runs. */
void probe_scene(struct probe *probe, const char *scene);
/* Says what a test that passes has seen. */
__attribute__((format(printf, 2, 3))) void probe_note(struct probe *probe, const char *format, ...);
/* Ends the child at once, from any thread: threads inside a broken lock cannot be joined. */
__attribute__((format(printf, 3, 4))) _Noreturn void
probe_conclude(struct probe *probe, enum check_status status, const char *format, ...);

/* `wanted`, or as many as the lock takes. */
uint32_t probe_threads(const struct probe *probe, uint32_t wanted);

/* Makes ls_spin yield, or not, in the first `records` records. */
void board_set_polite(struct board *board, uint32_t records, bool polite);

#endif

/* The state of a lock that cannot live in the mutex: it is too large, must be destroyed, or is
 * still touched after its release.
 *
 * Most mutexes are never destroyed, so nothing says when an extension is no longer needed. Instead
 * all idle ones are collected whenever the pool is full, and a mutex that comes back gets another.
 * The pool grows only by those that come back. A hold names its extension, which protects it as a
 * hazard pointer would (Michael, "Hazard Pointers", 2004): a thread publishes its hold and then
 * checks the key, while the collector changes the key and then reads the holds. */
#ifndef BENCH_PRELOAD_REPLACE_EXTENSION_H
#define BENCH_PRELOAD_REPLACE_EXTENSION_H

#include "bench/preload/replace/locker.h"

/* gcc warns that ThreadSanitizer cannot see fences. A sanitizer build never loads this library. */
#if defined(__SANITIZE_THREAD__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wtsan"
#endif

/* Flags in a key. With either, newcomers must wait. */
enum { KEY_DOUBTED = 1, KEY_CLOSED = 2, KEY_FLAGS = 3 };

struct extension {
    _Atomic uintptr_t key; /* the address of its mutex, or 0 */
    struct extension *next_spare, *next_of_all;
    bool is_initialised;
    /* The collector's note. That of the other pool may set it too, which only spares it once. */
    _Atomic bool is_wanted;
    _Alignas(LS_SEPARATION) unsigned char state[];
};

/* Whether threads must order their holds before their checks themselves. Until then the rare other
 * side does it for them, with membarrier. */
extern HIDDEN _Atomic bool extensions_need_fence;
/* Sets that for good. On return, each thread has either seen it or shown its earlier stores. */
void extensions_demand_fences(void);

/* A thread calls this just after it has published its hold. */
static FAST_PATH bool extension_admits(const struct extension *extension, uintptr_t address)
{
    atomic_signal_fence(memory_order_seq_cst);
    if (UNLIKELY(RELAXED(extensions_need_fence)))
        atomic_thread_fence(memory_order_seq_cst);
    return atomic_load_explicit(&extension->key, memory_order_acquire) == address;
}

/* One with key 0, whose state may be that of an earlier mutex. */
struct extension *extension_take(struct locker *self, bool comes_back);

/* Keeps newcomers out, so that the holds tell for certain who uses the lock. False if another
 * thread has done so. */
bool extension_close(struct extension *extension, uintptr_t address);
void extension_reopen(struct extension *extension);

void extensions_start(void);
void extensions_after_fork(void);

#endif

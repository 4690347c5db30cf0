/* What every file of the preloaded library starts from.
 *
 * The library runs inside malloc, before constructors and after thread-local destructors. So it
 * takes memory only from memory.h, uses no pthread key and no stdio, and leaves errno alone. */
#ifndef BENCH_PRELOAD_PRELOAD_H
#define BENCH_PRELOAD_PRELOAD_H

#include "bench/preload/protocol.h"
#include "locks/algorithm.h"

/* A build with a sanitizer compiles the library, but never loads it. */
#if defined(__SANITIZE_THREAD__) && __GNUC__ >= 11
#pragma GCC diagnostic ignored "-Wtsan"
#endif

#define HIDDEN __attribute__((visibility("hidden")))
/* The other models of thread-local storage call malloc. */
#define THREAD_LOCAL _Thread_local __attribute__((tls_model("initial-exec")))
#define FAST_PATH __attribute__((always_inline)) inline
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

#define CALLER ((uintptr_t)__builtin_return_address(0))
#define RELAXED(object) atomic_load_explicit(&(object), memory_order_relaxed)

#endif

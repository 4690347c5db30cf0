/* The lock that stands behind the program's mutexes, and what follows from its properties. */
#ifndef BENCH_PRELOAD_REPLACE_CHOSEN_H
#define BENCH_PRELOAD_REPLACE_CHOSEN_H

#include "bench/preload/preload.h"

#define EMBEDDED_BYTES 16

/* Fixed before the first mutex is adopted. */
struct chosen {
    _Alignas(LS_SEPARATION) bool plain; /* embedded, and not external */
    /* Its code is not ours: it may change errno, and take mutexes of its own. */
    bool is_external;
    bool follows_cpu; /* the machine has several nodes, and the lock may care */
    /* Its state is in the mutex itself. That of any other is in an extension (extension.h). */
    bool embedded;
    bool any_thread_releases;
    bool holder_may_queue; /* behind itself, in the hope that another thread releases */
    bool try_is_exact;     /* it fails only if another thread holds or awaits the lock */
    struct ls_lock_ops ops;
    struct ls_config config;
    /* The code of an allocator whose mutexes stay glibc's; see plugin.h. */
    uintptr_t allocator_start, allocator_size;
    struct cpu_place {
        uint16_t node, package;
    } places[PRELOAD_MAX_CPUS];
};

extern HIDDEN struct chosen chosen;

/* Fills `chosen` from the environment. False if that names no lock. */
bool chosen_read(void);

#endif

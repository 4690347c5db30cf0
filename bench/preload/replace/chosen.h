/* The locks that stand behind the program's own, and what follows from their properties. */
#ifndef BENCH_PRELOAD_REPLACE_CHOSEN_H
#define BENCH_PRELOAD_REPLACE_CHOSEN_H

#include "bench/preload/preload.h"

#define EMBEDDED_BYTES 16

/* Fixed before the first mutex is adopted. */
struct chosen {
    /* Not external. Behind mutexes it is also embedded, and behind reader-writer locks it does not
     * follow the CPU. */
    _Alignas(LS_SEPARATION) bool plain;
    /* The lock's code is not ours: it may change errno, and take mutexes of its own. */
    bool is_external;
    bool follows_cpu; /* the machine has several nodes, and the lock may care */
    /* The lock's state is in the mutex itself, and not in an extension (extension.h). */
    bool embedded;
    bool any_thread_releases;
    bool holder_may_queue;  /* behind itself, in the hope that another thread releases */
    bool try_is_exact;      /* it fails only if another thread holds or awaits the lock */
    char name[72];          /* a copy: servers write their titles over the environment */
    struct ls_lock_ops ops; /* zeroed if the program's locks of this kind stay glibc's */
    struct ls_config config;
    size_t state_size;  /* in an extension: the lock's, and any gate */
    size_t gate_offset; /* see rw_hold.h */
    /* A plug-in may allocate without saying so, as a thread-local variable does. So if the
     * program's allocator is a shared library, the mutexes taken from this range of code stay
     * glibc's. */
    uintptr_t allocator_start, allocator_size;
    struct cpu_place {
        uint16_t node, package;
    } places[PRELOAD_MAX_CPUS];
};

/* One for mutexes, and one for reader-writer locks. */
extern HIDDEN struct chosen chosen, chosen_rw;

/* Fills both from the environment. False if that names no lock. */
bool chosen_read(void);

/* Loads a plug-in that the driver has validated, and sets the lock and the allocator in `into`,
 * which has the lock's name. It allocates, so it must run in a constructor. */
void plugin_read(struct chosen *into, const char *path);

#endif

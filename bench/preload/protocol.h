/* What the driver and the preloaded library tell each other. The driver's half is in the program's
 * environment, which lasts through exec and needs no descriptor. The answer is in a file that both
 * map, which lasts through _exit and signals. */
#ifndef BENCH_PRELOAD_PROTOCOL_H
#define BENCH_PRELOAD_PROTOCOL_H

#include "locks/lock.h"

#include <stdatomic.h>

#define PRELOAD_FILE "lockscale-preload.so"
#define PRELOAD_PROFILER_FILE "lockscale-profiler.so" /* watches locks, and replaces none */

#define PRELOAD_LOCK "LOCKSCALE_LOCK"         /* its exact name; without it no mutex is replaced */
#define PRELOAD_SETTINGS "LOCKSCALE_SETTINGS" /* numbers with commas between */
#define PRELOAD_PLUGIN "LOCKSCALE_PLUGIN"     /* the shared object that has the lock */
#define PRELOAD_THREADS "LOCKSCALE_THREADS"   /* the most that may be alive at once */
#define PRELOAD_NODES "LOCKSCALE_NODES"       /* "node:package," for each CPU number from 0 */
#define PRELOAD_TALLY "LOCKSCALE_TALLY"       /* the path of a struct tally */
#define PRELOAD_RECORDING "LOCKSCALE_RECORDING" /* the path of a struct recording */

/* The first four again, for the lock that stands behind reader-writer locks. */
#define PRELOAD_RWLOCK "LOCKSCALE_RWLOCK"
#define PRELOAD_RW_SETTINGS "LOCKSCALE_RW_SETTINGS"
#define PRELOAD_RW_PLUGIN "LOCKSCALE_RW_PLUGIN"
#define PRELOAD_RW_THREADS "LOCKSCALE_RW_THREADS"

/* The names of the variables that describe one lock. */
struct preload_names {
    const char *lock, *settings, *plugin, *threads;
};

static const struct preload_names preload_mutex_names = {PRELOAD_LOCK, PRELOAD_SETTINGS,
                                                         PRELOAD_PLUGIN, PRELOAD_THREADS},
                                  preload_rwlock_names = {PRELOAD_RWLOCK, PRELOAD_RW_SETTINGS,
                                                          PRELOAD_RW_PLUGIN, PRELOAD_RW_THREADS};

/* The user's own say in how many threads a lock makes room for. The driver reads it. */
#define PRELOAD_THREADS_WISH "LOCKSCALE_MAX_THREADS"

#define PRELOAD_MAX_THREADS (1 << 22) /* as many as Linux has thread IDs */
#define PRELOAD_MAX_CPUS 8192
/* The exit status of a program that did what the lock cannot honour. */
#define PRELOAD_REFUSED 125

#define TALLY_MAGIC UINT64_C(0x31796c6c6174736c)
#define TALLY_SLOTS 8192

/* Acquisitions. A thread adds to its slot without an atomic instruction, so some may be lost once
 * a program and its children have needed more slots than there are. */
struct tally_slot {
    _Alignas(LS_SEPARATION) uint64_t replaced;
    uint64_t left; /* of the locks that stay glibc's */
    /* Those among each that found the lock held by another thread, and waited for it. */
    uint64_t replaced_contended, left_contended;
};

struct tally {
    uint64_t magic;
    _Atomic uint32_t loads; /* of the library */
    _Atomic uint32_t slots_taken;
    _Atomic bool refused; /* whoever sets it writes `refusal` */
    char refusal[400];
    struct tally_slot slots[TALLY_SLOTS];
};

#endif

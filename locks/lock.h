/* The one interface to every lock, built in or plug-in. It compiles as C11 and as C++11, and a
 * plug-in needs nothing else: no other header and no library.
 *
 * Compatibility: structs here only ever grow at the end, and enums only gain values. A plug-in
 * records the size of `struct ls_lock_ops` it was built with, and fields it lacks read as zero.
 * `struct ls_setting` never grows, since plug-ins lay out arrays of it, and `struct ls_node` never
 * outgrows LS_SEPARATION. */
#ifndef LOCKSCALE_LOCK_H
#define LOCKSCALE_LOCK_H

#include <sched.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LS_ABI_VERSION 1
/* Two cache lines: adjacent-line prefetchers move lines in pairs. */
#define LS_SEPARATION 128
#define LS_MAX_SETTINGS 8

/* The state of one lock: `ls_lock_size` zeroed bytes. Each algorithm casts it to its own type. */
struct ls_lock;

/* What is fixed for the life of a group of locks and the threads that use them. Settings live here
 * and not in the lock, so that a tunable lock can still be one word. */
struct ls_config {
    uint32_t threads;                   /* thread indices are below this */
    uint32_t nodes;                     /* NUMA node numbers are below this */
    uint32_t packages;                  /* package numbers are below this */
    uint64_t settings[LS_MAX_SETTINGS]; /* in the order of `ls_lock_ops.settings` */
};

/* A queue node, aligned to LS_SEPARATION. `payload` is the algorithm's; the rest belongs to the
 * thread that has the node, and lies on another cache line. Nodes are allocated one by one, so they
 * may change hands between threads and locks, and whoever has one last frees it. */
struct ls_node {
    uint64_t payload[8];
    struct ls_node *link;
    const struct ls_lock *lock;
};

/* A thread's context, passed to every operation. One thread uses it, with any number of locks of
 * one algorithm, which it may hold together and release in any order. */
struct ls_thread {
    uint32_t index;
    uint32_t node;    /* NUMA node, numbered densely from 0 */
    uint32_t package; /* likewise */
    uint32_t polite;  /* see ls_spin; any thread may set it, atomically */
    const struct ls_config *config;
    struct ls_node *spare; /* nodes not in use */
    struct ls_node *held;  /* nodes tied to a lock by ls_node_hold, latest first */
    /* One spare and one held node stay out of those lists. A thread that holds one lock at a time
     * thus never touches a node's links, which is a cache miss on a node that has changed hands. */
    struct ls_node *first_spare, *first_held;
    const struct ls_lock *first_lock; /* that of `first_held`; NULL while there is none */
    uint64_t scratch[8];              /* the algorithm's; starts as zero */
};

enum ls_fairness {
    LS_UNFAIR,  /* a waiter can starve */
    LS_BOUNDED, /* a waiter can be overtaken, but not for ever */
    LS_FIFO     /* waiters enter in order of arrival */
};

enum ls_waiting { LS_SPINS, LS_YIELDS, LS_SLEEPS, LS_SPINS_THEN_SLEEPS, LS_NEVER_WAITS };

enum ls_flag {
    LS_UNSAFE = 1 << 0,            /* does not exclude; runs only when named */
    LS_BROKEN = 1 << 1,            /* a known bug on show; unsafe, and never gets a figure */
    LS_NUMA_AWARE = 1 << 2,        /* prefers to hand over within a node */
    LS_INHERITS_PRIORITY = 1 << 3, /* the holder runs at its highest waiter's priority */
    LS_OPAQUE_TO_TSAN = 1 << 4,    /* synchronises in ways that ThreadSanitizer cannot see */
    /* The next holder may release the lock and free it while this release has yet to return. */
    LS_FREE_AFTER_RELEASE = 1 << 5,
    /* Another thread may release the lock, passing the context that acquired it. A lock that knows
     * its holder by thread ID, or through a thread-local variable, must not claim this. */
    LS_ANY_THREAD_RELEASES = 1 << 6,
    /* The operations call code that may change errno or take a mutex. This is assumed of every
     * plug-in. */
    LS_FOREIGN_CODE = 1 << 7
};

enum ls_unit { LS_COUNT, LS_NANOSECONDS };

/* A tunable, written after the lock's name: two-phase:spin=2us. */
struct ls_setting {
    const char *name;
    const char *summary;
    enum ls_unit unit;
    uint64_t initial, min, max;
};

/* An algorithm. Only `name`, `size`, `acquire` and `release` are required. */
struct ls_lock_ops {
    const char *name;
    size_t size;
    void (*acquire)(struct ls_lock *lock, struct ls_thread *self);
    void (*release)(struct ls_lock *lock, struct ls_thread *self);
    /* Never waits for a holder. True if the caller now holds the lock. */
    bool (*try_acquire)(struct ls_lock *lock, struct ls_thread *self);
    void (*acquire_shared)(struct ls_lock *lock, struct ls_thread *self);
    void (*release_shared)(struct ls_lock *lock, struct ls_thread *self);
    /* Returns 0 or an errno value. Without it, zeroed memory is a free lock. */
    int (*init)(struct ls_lock *lock, const struct ls_config *config);
    void (*destroy)(struct ls_lock *lock, const struct ls_config *config);
    /* Why the lock cannot run on this machine, or NULL if it can. */
    const char *(*unavailable)(void);

    const char *family;
    const char *summary;
    const char *source; /* the paper or the library */
    enum ls_fairness fairness;
    enum ls_waiting waiting;
    uint32_t flags;       /* of enum ls_flag */
    uint32_t max_threads; /* 0: any number */
    size_t size_per_thread;
    size_t size_per_node;
    size_t alignment;                  /* 0: 16 bytes; at most LS_SEPARATION */
    const struct ls_setting *settings; /* ends with a NULL name */

    /* These two are called only where the lock stands behind a program's mutexes. */
    /* Forgets the parent's waiters in a forked child, before its first operation. It must neither
     * allocate nor take a mutex. */
    void (*after_fork)(void);
    /* Offers an allocator that takes no mutex, before any operation. Its memory is never freed. */
    void (*use_allocator)(void *(*allocate)(size_t size));
};

static inline size_t ls_lock_alignment(const struct ls_lock_ops *ops)
{
    return ops->alignment ? ops->alignment : 16;
}

static inline size_t ls_lock_size(const struct ls_lock_ops *ops, const struct ls_config *config)
{
    return ops->size + ops->size_per_thread * config->threads + ops->size_per_node * config->nodes;
}

/* One turn of a spin loop: a pause for the processor. It yields the CPU instead once `polite` is
 * set, which the driver does when measuring has ended, so that a queue of preempted spinners
 * drains in milliseconds and not in minutes. */
static inline void ls_spin(const struct ls_thread *self)
{
    if (__builtin_expect(__atomic_load_n(&self->polite, __ATOMIC_RELAXED) != 0, 0)) {
        sched_yield();
        return;
    }
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb" ::: "memory"); /* YIELD does nothing on most Arm cores */
#else
    __asm__ volatile("" ::: "memory");
#endif
}

/* A new node, or NULL without memory. Release it with free(). */
static inline struct ls_node *ls_node_new(void)
{
    return (struct ls_node *)aligned_alloc(LS_SEPARATION, LS_SEPARATION);
}

/* Makes `node` one of the caller's spares. No other thread may touch it any more. */
static inline void ls_node_give(struct ls_thread *self, struct ls_node *node)
{
    if (__builtin_expect(self->first_spare == NULL, 1)) {
        self->first_spare = node;
        return;
    }
    node->link = self->spare;
    self->spare = node;
}

/* A spare node with an undefined payload. It allocates only when the thread holds more locks than
 * it ever did, and aborts if that fails: acquiring cannot report an error. */
static inline struct ls_node *ls_node_take(struct ls_thread *self)
{
    struct ls_node *node = self->first_spare;
    if (__builtin_expect(node != NULL, 1)) {
        self->first_spare = NULL;
        return node;
    }
    node = self->spare;
    if (node) {
        self->spare = node->link;
        return node;
    }
    node = ls_node_new();
    if (!node)
        abort();
    return node;
}

/* Remembers that `node` goes with `lock`, for ls_node_unhold to find at release. */
static inline void ls_node_hold(struct ls_thread *self, const struct ls_lock *lock,
                                struct ls_node *node)
{
    if (__builtin_expect(self->first_lock == NULL, 1)) {
        self->first_lock = lock;
        self->first_held = node;
        return;
    }
    node->lock = lock;
    node->link = self->held;
    self->held = node;
}

static inline struct ls_node *ls_node_unhold(struct ls_thread *self, const struct ls_lock *lock)
{
    if (__builtin_expect(self->first_lock == lock, 1)) {
        self->first_lock = NULL;
        return self->first_held;
    }
    struct ls_node **at = &self->held;
    while ((*at)->lock != lock)
        at = &(*at)->link;
    struct ls_node *node = *at;
    *at = node->link;
    return node;
}

/* What a plug-in exports, under the name `lockscale_plugin`. */
struct ls_plugin {
    uint32_t abi_version;
    uint32_t ops_size;
    const struct ls_lock_ops *const *locks; /* ends with NULL */
};

#ifdef __cplusplus
}
#define LS_EXPORT extern "C" __attribute__((visibility("default")))
#else
#define LS_EXPORT __attribute__((visibility("default")))
#endif

/* Ends a plug-in's source: LS_PLUGIN(&my_lock, &my_other_lock); */
#define LS_PLUGIN(...)                                                                             \
    static const struct ls_lock_ops *const ls_plugin_locks[] = {__VA_ARGS__, NULL};                \
    LS_EXPORT const struct ls_plugin lockscale_plugin = {                                          \
        LS_ABI_VERSION, sizeof(struct ls_lock_ops), ls_plugin_locks}

/* The whole of a plug-in in C, for a `type` that is free when zeroed and a pair of functions that
 * each take a pointer to one. More fields of `struct ls_lock_ops` may follow, by name:
 *     LS_PLUGIN_OF_PAIR("name", type, lock, unlock);
 *     LS_PLUGIN_OF_PAIR("name", type, lock, unlock, .flags = LS_FREE_AFTER_RELEASE); */
#define LS_PLUGIN_OF_PAIR(...) LS_PAIR_WITH_FIELDS(__VA_ARGS__, )
#define LS_PAIR_WITH_FIELDS(lock_name, type, lock_function, unlock_function, ...)                  \
    static void ls_pair_acquire(struct ls_lock *ls_state, struct ls_thread *ls_self)               \
    {                                                                                              \
        (void)ls_self;                                                                             \
        (void)lock_function((type *)ls_state);                                                     \
    }                                                                                              \
    static void ls_pair_release(struct ls_lock *ls_state, struct ls_thread *ls_self)               \
    {                                                                                              \
        (void)ls_self;                                                                             \
        (void)unlock_function((type *)ls_state);                                                   \
    }                                                                                              \
    static const struct ls_lock_ops ls_pair_ops = {.name = (lock_name),                            \
                                                   .size = sizeof(type),                           \
                                                   .acquire = ls_pair_acquire,                     \
                                                   .release = ls_pair_release,                     \
                                                   .alignment = _Alignof(type),                    \
                                                   __VA_ARGS__};                                   \
    LS_PLUGIN(&ls_pair_ops)

#ifdef __cplusplus
extern "C" {
#endif

/* The rest is for programs that use the locks, and needs liblockscale. */

/* Every built-in lock; ends with NULL. */
const struct ls_lock_ops *const *ls_locks(void);
/* The built-in lock of exactly that name, or NULL. */
const struct ls_lock_ops *ls_find(const char *name);

/* For `threads` threads on one node, with each setting at its initial value. */
void ls_config_init(struct ls_config *config, const struct ls_lock_ops *ops, uint32_t threads);
/* Returns 0 or an errno value. `config` must outlive the context. Node and package start as 0. */
int ls_thread_init(struct ls_thread *self, const struct ls_config *config, uint32_t index);
void ls_thread_destroy(struct ls_thread *self);
/* A free lock on cache lines of its own, or NULL with errno set. */
struct ls_lock *ls_lock_new(const struct ls_lock_ops *ops, const struct ls_config *config);
void ls_lock_free(const struct ls_lock_ops *ops, const struct ls_config *config,
                  struct ls_lock *lock);

#ifdef __cplusplus
}
#endif

#endif

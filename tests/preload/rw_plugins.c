/* Plug-ins with a shared mode, each of which asks something else of the preloaded library. */
#include <errno.h>
#include <lockscale/lock.h>
#include <pthread.h>
#include <stdatomic.h>

/* A flag for each reader: it needs its thread's index, and cannot be tried. */
struct flags {
    _Atomic bool writing;
    _Atomic bool reading[];
};

static void flags_read(struct ls_lock *lock, struct ls_thread *self)
{
    struct flags *flags = (struct flags *)lock;
    for (flags->reading[self->index] = true; flags->writing; flags->reading[self->index] = true) {
        flags->reading[self->index] = false;
        while (flags->writing)
            sched_yield();
    }
}

static void flags_end_read(struct ls_lock *lock, struct ls_thread *self)
{
    ((struct flags *)lock)->reading[self->index] = false;
}

static void flags_write(struct ls_lock *lock, struct ls_thread *self)
{
    struct flags *flags = (struct flags *)lock;
    while (atomic_exchange(&flags->writing, true))
        sched_yield();
    for (uint32_t i = 0; i < self->config->threads; i++)
        while (flags->reading[i])
            sched_yield();
}

static void flags_end_write(struct ls_lock *lock, struct ls_thread *self)
{
    (void)self;
    ((struct flags *)lock)->writing = false;
}

static const struct ls_lock_ops reader_flags = {.name = "reader-flags",
                                                .size = sizeof(struct flags),
                                                .size_per_thread = 1,
                                                .flags = LS_ANY_THREAD_RELEASES,
                                                .acquire = flags_write,
                                                .release = flags_end_write,
                                                .acquire_shared = flags_read,
                                                .release_shared = flags_end_read};

/* It calls the very functions that it stands behind, and changes errno. */
#define WRAP(name)                                                                                 \
    static void wrap_##name(struct ls_lock *lock, struct ls_thread *self)                          \
    {                                                                                              \
        (void)self;                                                                                \
        pthread_rwlock_##name((pthread_rwlock_t *)lock);                                           \
        errno = EIO;                                                                               \
    }

WRAP(rdlock)
WRAP(wrlock)
WRAP(unlock)

static const struct ls_lock_ops wrapper = {.name = "wrapper",
                                           .size = sizeof(pthread_rwlock_t),
                                           .acquire = wrap_wrlock,
                                           .release = wrap_unlock,
                                           .acquire_shared = wrap_rdlock,
                                           .release_shared = wrap_unlock};

static void walk_in(struct ls_lock *lock, struct ls_thread *self)
{
    (void)lock, (void)self;
}

static const struct ls_lock_ops careless = {.name = "careless-readers",
                                            .size = sizeof(pthread_rwlock_t),
                                            .acquire = wrap_wrlock,
                                            .release = wrap_unlock,
                                            .acquire_shared = walk_in,
                                            .release_shared = walk_in};

LS_PLUGIN(&reader_flags, &wrapper, &careless);

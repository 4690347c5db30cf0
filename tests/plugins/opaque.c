/* Correct locks that the simulated machine cannot see into, and one beside them that it can. */
#include <lockscale/lock.h>

#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

struct ls_lock {
    atomic_uint held;
    pthread_mutex_t mutex;
};

static void spin(struct ls_lock *lock, struct ls_thread *self)
{
    while (atomic_exchange_explicit(&lock->held, 1, memory_order_acquire)) {
        __asm__ volatile("nop" ::: "memory"); /* hides nothing */
        ls_spin(self);
    }
}

static void drop(struct ls_lock *lock, struct ls_thread *self)
{
    (void)self;
    atomic_store_explicit(&lock->held, 0, memory_order_release);
}

/* It would look like a release that does nothing. */
static void drop_in_assembly(struct ls_lock *lock, struct ls_thread *self)
{
    (void)self;
#ifdef __aarch64__
    __asm__ volatile("stlr wzr, [%0]" : : "r"(&lock->held) : "memory");
#else
    __asm__ volatile("movl $0, (%0)" : : "r"(&lock->held) : "memory");
#endif
}

static void lock_in_library(struct ls_lock *lock, struct ls_thread *self)
{
    (void)self;
    (void)getppid();
    pthread_mutex_lock(&lock->mutex);
}

static void unlock_in_library(struct ls_lock *lock, struct ls_thread *self)
{
    (void)self;
    pthread_mutex_unlock(&lock->mutex);
}

static const struct ls_lock_ops locks[] = {
    {.name = "plain", .size = sizeof(struct ls_lock), .acquire = spin, drop},
    {.name = "assembly", .size = sizeof(struct ls_lock), .acquire = spin, drop_in_assembly},
    {.name = "library",
     .size = sizeof(struct ls_lock),
     .acquire = lock_in_library,
     unlock_in_library},
};

LS_PLUGIN(&locks[0], &locks[1], &locks[2]);

/* A lock that you already have, as a plug-in. Try it: lockscale check --plugin plain_pair.c */
#include <lockscale/lock.h>

/* Include your own header or source in place of this part. */
typedef struct {
    char taken;
} latch;

static void latch_lock(latch *self)
{
    while (__atomic_test_and_set(&self->taken, __ATOMIC_ACQUIRE))
        sched_yield();
}

static void latch_unlock(latch *self)
{
    __atomic_clear(&self->taken, __ATOMIC_RELEASE);
}

/* The flag is optional. It claims that the next holder may free the latch, and has that tested. */
LS_PLUGIN_OF_PAIR("latch", latch, latch_lock, latch_unlock, .flags = LS_FREE_AFTER_RELEASE);

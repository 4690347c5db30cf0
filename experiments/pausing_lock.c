/* A mutex whose holder pauses for 10 ms in every 100, as it might for a page fault or a collection.
 */
#include <lockscale/lock.h>

#include <pthread.h>
#include <time.h>

#define PERIOD_NS 100000000
#define PAUSE_NS 10000000

struct pausing {
    pthread_mutex_t mutex;
    int64_t next_pause_ns;
};

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    (void)self;
    struct pausing *pausing = (struct pausing *)lock;
    pthread_mutex_lock(&pausing->mutex);
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    int64_t now_ns = (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
    if (now_ns < pausing->next_pause_ns)
        return;
    if (pausing->next_pause_ns)
        nanosleep(&(struct timespec){.tv_nsec = PAUSE_NS}, NULL);
    pausing->next_pause_ns = now_ns + PERIOD_NS;
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    (void)self;
    pthread_mutex_unlock(&((struct pausing *)lock)->mutex);
}

static const struct ls_lock_ops pausing_lock = {.name = "pausing",
                                                .size = sizeof(struct pausing),
                                                .acquire = acquire,
                                                .release = release,
                                                .waiting = LS_SLEEPS};

LS_PLUGIN(&pausing_lock);

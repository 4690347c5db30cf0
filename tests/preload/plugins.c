/* Plug-ins that are hard to put behind a mutex. */
#include <lockscale/lock.h>

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

/* CLH: no try_acquire, and it frees nodes that others allocated. */
static int nodes_init(struct ls_lock *lock, const struct ls_config *config)
{
    (void)config;
    struct ls_node *node = ls_node_new();
    if (node)
        node->payload[0] = 0;
    *(struct ls_node **)lock = node;
    return node ? 0 : ENOMEM;
}

static void nodes_destroy(struct ls_lock *lock, const struct ls_config *config)
{
    (void)config;
    free(*(struct ls_node **)lock);
}

static void nodes_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct ls_node *node = ls_node_take(self);
    ls_node_hold(self, lock, node);
    node->payload[0] = 1;
    struct ls_node *ahead = atomic_exchange((_Atomic(struct ls_node *) *)lock, node);
    while (atomic_load((_Atomic uint64_t *)ahead->payload))
        sched_yield();
    ls_node_give(self, ahead);
}

static void nodes_release(struct ls_lock *lock, struct ls_thread *self)
{
    atomic_store((_Atomic uint64_t *)ls_node_unhold(self, lock)->payload, 0);
}

/* A monitor on the heap, made of the very things that are being replaced. It spoils errno. */
struct monitor {
    pthread_mutex_t mutex;
    pthread_cond_t released;
    bool held;
};

static int monitor_init(struct ls_lock *lock, const struct ls_config *config)
{
    (void)config;
    return (*(struct monitor **)lock = calloc(1, sizeof(struct monitor))) ? 0 : ENOMEM;
}

static void monitor_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    (void)self;
    struct monitor *monitor = *(struct monitor **)lock;
    pthread_mutex_timedlock(&monitor->mutex, &(struct timespec){.tv_sec = INT32_MAX * 4L});
    int state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    while (monitor->held)
        pthread_cond_wait(&monitor->released, &monitor->mutex);
    pthread_setcancelstate(state, &state);
    monitor->held = true;
    pthread_mutex_unlock(&monitor->mutex);
    errno = EAGAIN;
}

static void monitor_release(struct ls_lock *lock, struct ls_thread *self)
{
    (void)self;
    struct monitor *monitor = *(struct monitor **)lock;
    pthread_mutex_lock(&monitor->mutex);
    monitor->held = false;
    pthread_cond_signal(&monitor->released);
    pthread_mutex_unlock(&monitor->mutex);
    errno = EAGAIN;
}

/* One word, whose try_acquire fails every other time, or always with `fails=1`. */
static const struct ls_setting word_settings[] = {
    {"fails", "1: try_acquire never succeeds", LS_COUNT, 0, 0, 1},
    {"tells", "not 0: print it, with the thread's node, at each acquisition", LS_COUNT, 0, 0, 100},
    {0}};

static void word_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    const struct ls_config *config = self->config;
    if (config->settings[1])
        fprintf(stderr, "tells=%u node %u of %u, package %u of %u\n", (unsigned)config->settings[1],
                self->node, config->nodes, self->package, config->packages);
    while (atomic_exchange((_Atomic uint32_t *)lock, 1))
        sched_yield();
}

static bool word_try(struct ls_lock *lock, struct ls_thread *self)
{
    return !self->config->settings[0] && self->scratch[0]++ % 2 &&
           !atomic_exchange((_Atomic uint32_t *)lock, 1);
}

static void word_release(struct ls_lock *lock, struct ls_thread *self)
{
    (void)self;
    atomic_store((_Atomic uint32_t *)lock, 0);
}

/* The next holder is long done, and may have signalled or freed the mutex, when this returns. */
static void release_and_linger(struct ls_lock *lock, struct ls_thread *self)
{
    word_release(lock, self);
    nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
    atomic_fetch_add((_Atomic uint32_t *)lock, 0);
}

static void tell_of_fork(void)
{
    if (write(STDERR_FILENO, "forked\n", 7) < 0)
        abort();
}

static void try_allocator(void *(*allocate)(size_t size))
{
    if (!allocate(100) || write(STDERR_FILENO, "allocated\n", 10) < 0)
        abort();
}

static void do_nothing(struct ls_lock *lock, struct ls_thread *self)
{
    (void)lock;
    (void)self;
}

static const struct ls_lock_ops
    nodes = {"nodes",       sizeof(struct ls_node *), nodes_acquire,
             nodes_release, .init = nodes_init,       .destroy = nodes_destroy},
    monitor = {"monitor",       sizeof(struct monitor *), monitor_acquire,
               monitor_release, .init = monitor_init,     .destroy = nodes_destroy},
    word = {"word",         4,
            word_acquire,   word_release,
            word_try,       .flags = LS_FREE_AFTER_RELEASE,
            .alignment = 4, .settings = word_settings},
    lingers = {"lingers", 4, word_acquire, release_and_linger, word_try, .alignment = 4},
    declares = {"declares",
                4,
                word_acquire,
                word_release,
                word_try,
                .flags = LS_ANY_THREAD_RELEASES,
                .after_fork = tell_of_fork,
                .use_allocator = try_allocator},
    open_door = {"open-door", 4, do_nothing, .release = do_nothing};

LS_PLUGIN(&nodes, &monitor, &word, &lingers, &declares, &open_door);

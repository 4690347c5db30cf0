/* What the tests of `tuned` share. Each scenario runs in a child process: the choice of barrier is
 * made once in a process, a seccomp filter cannot be lifted, and a lost wake-up must end in an
 * alarm signal and not in a hung test. */
#ifndef TESTS_UNIT_TUNED_SCENE_H
#define TESTS_UNIT_TUNED_SCENE_H

#include "tests/unit/unit.h"

#include "locks/blocking/tuned.h"

#include <linux/membarrier.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 6, DOES_NOT_APPLY = 77 };

/* cmocka's assertions work neither in a child nor in a thread. */
#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #condition), _exit(1)))

struct scene {
    const struct ls_lock_ops *ops;
    struct ls_config config;
    struct ls_thread self; /* the main thread's */
    struct ls_lock *locks[2];
    /* Each under the lock of the same index. */
    uint64_t counts[2];
    unsigned order[2][THREADS];
    unsigned users;

    _Atomic uint64_t expected;
    pthread_barrier_t barrier;
    bool stop;
};

struct actor {
    struct scene *scene;
    struct ls_thread self;
    pthread_t thread;
    unsigned lock; /* which of the scene's */
};

static inline void set(struct scene *scene, const char *name, uint64_t value)
{
    size_t i = 0;
    while (strcmp(scene->ops->settings[i].name, name) != 0)
        i++;
    scene->config.settings[i] = value;
}

static inline struct ls_lock *new_lock(const struct scene *scene)
{
    struct ls_lock *lock = ls_lock_new(scene->ops, &scene->config);
    REQUIRE(lock);
    return lock;
}

static inline unsigned flags_of(const struct ls_lock *lock)
{
    return atomic_load(&((const struct tuned *)lock)->flags);
}

static inline void start(struct actor *actor, struct scene *scene, unsigned index,
                         void *(*role)(void *))
{
    actor->scene = scene;
    REQUIRE(ls_thread_init(&actor->self, &scene->config, index) == 0);
    REQUIRE(pthread_create(&actor->thread, NULL, role, actor) == 0);
}

static inline void finish(struct actor *actors, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        REQUIRE(pthread_join(actors[i].thread, NULL) == 0);
        ls_thread_destroy(&actors[i].self);
    }
}

static inline void in_child(void (*scenario)(struct scene *))
{
    fflush(NULL);
    pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        signal(SIGSEGV, SIG_DFL); /* cmocka's handlers would run the other tests in here */
        signal(SIGSYS, SIG_DFL);
        alarm(60);
        struct scene scene = {.ops = ls_find("tuned")};
        ls_config_init(&scene.config, scene.ops, THREADS + 1);
        set(&scene, "period", 16);
        REQUIRE(ls_thread_init(&scene.self, &scene.config, THREADS) == 0);
        scenario(&scene);
        _exit(0);
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    if (WIFEXITED(status) && WEXITSTATUS(status) == DOES_NOT_APPLY)
        print_message("this does not apply to this kernel or build\n");
    else
        assert_int_equal(status, 0);
}

#define SCENARIO(name)                                                                             \
    static void name##_scenario(struct scene *scene);                                              \
    TEST(name)                                                                                     \
    {                                                                                              \
        in_child(name##_scenario);                                                                 \
    }                                                                                              \
    static void name##_scenario(struct scene *scene)

static inline void need_membarrier(void)
{
    long commands = syscall(SYS_membarrier, MEMBARRIER_CMD_QUERY, 0, 0);
    if (commands < 0 || !(commands & MEMBARRIER_CMD_PRIVATE_EXPEDITED))
        _exit(DOES_NOT_APPLY);
}

static inline void *enter_once(void *argument)
{
    struct actor *actor = argument;
    struct scene *scene = actor->scene;
    scene->ops->acquire(scene->locks[actor->lock], &actor->self);
    scene->order[actor->lock][scene->counts[actor->lock]++] = actor->self.index;
    scene->ops->release(scene->locks[actor->lock], &actor->self);
    return NULL;
}

static inline void await_sleepers(const struct ls_lock *lock, unsigned count)
{
    struct tuned_bucket *bucket = tuned_bucket_of((const struct tuned *)lock);
    for (unsigned queued = 0; queued != count; usleep(200)) {
        queued = 0;
        mutex_acquire(&bucket->guard);
        for (const struct tuned_waiter *waiter = bucket->first; waiter; waiter = waiter->next)
            queued++;
        mutex_release(&bucket->guard);
    }
}

#endif

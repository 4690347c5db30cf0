/* What the lock `tuned` promises beyond the conformance test. */
#include "tests/unit/tuned_scene.h"

#include "locks/sync/spin.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

enum { STRESS_NS = 150000000 };

static void run_all(struct scene *scene, void *(*role)(void *))
{
    struct actor actors[THREADS];
    for (unsigned i = 0; i < THREADS; i++)
        start(&actors[i], scene, i, role);
    finish(actors, THREADS);
}

/* Yielding with the lock held sends the others to sleep, even on one CPU. */
static void *count(void *argument)
{
    struct actor *actor = argument;
    struct scene *scene = actor->scene;
    uint64_t done = 0;
    for (uint64_t end = spin_clock_ns() + STRESS_NS; spin_clock_ns() < end; done++) {
        scene->ops->acquire(scene->locks[0], &actor->self);
        uint64_t before = scene->counts[0];
        if (done % 16 == 0)
            sched_yield();
        scene->counts[0] = before + 1;
        scene->ops->release(scene->locks[0], &actor->self);
    }
    scene->expected += done;
    return NULL;
}

/* Enough turns alone to earn plain releases, whatever a barrier has cost. */
static void run_alone(struct scene *scene)
{
    long most = (UINT16_MAX + 1L) * sysconf(_SC_NPROCESSORS_ONLN);
    if (!tuned_barrier_usable(scene->config.settings[TUNED_MEMBARRIER_CPUS]))
        most = UINT16_MAX + 1L;
    for (long i = 0; i < most && !(flags_of(scene->locks[0]) & TUNED_PLAIN); i++) {
        scene->ops->acquire(scene->locks[0], &scene->self);
        scene->ops->release(scene->locks[0], &scene->self);
    }
}

/* With the default spin, and with none, so that every collision goes through the queue. */
static void stress(struct scene *scene, struct ls_lock *lock, unsigned idle_flags)
{
    scene->locks[0] = lock;
    run_alone(scene);
    REQUIRE(flags_of(lock) == idle_flags);
    run_all(scene, count);
    run_alone(scene);
    set(scene, "spin", 0);
    run_all(scene, count);
    REQUIRE(scene->counts[0] == scene->expected);
    run_alone(scene);
    REQUIRE(flags_of(lock) == idle_flags);
}

/* For the threads that it starts, too. */
static void stay_on_one_cpu(void)
{
    unsigned cpu = current_cpu();
    cpu_set_t *set = CPU_ALLOC(cpu + 1);
    CPU_ZERO_S(CPU_ALLOC_SIZE(cpu + 1), set);
    CPU_SET_S(cpu, CPU_ALLOC_SIZE(cpu + 1), set);
    REQUIRE(sched_setaffinity(0, CPU_ALLOC_SIZE(cpu + 1), set) == 0);
    CPU_FREE(set);
}

static void answer_membarrier_with(uint32_t action)
{
    struct sock_filter filter[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_membarrier, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, action), BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)};
    struct sock_fprog program = {sizeof filter / sizeof *filter, filter};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
        prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) != 0)
        _exit(DOES_NOT_APPLY);
}

SCENARIO(uses_membarrier_where_there_is_one)
{
    need_membarrier();
    stress(scene, new_lock(scene), TUNED_PLAIN);
}

SCENARIO(never_calls_membarrier_on_more_cpus_than_set)
{
    answer_membarrier_with(SECCOMP_RET_TRAP);
    set(scene, "membarrier-cpus", (uint64_t)sysconf(_SC_NPROCESSORS_ONLN) - 1);
    stress(scene, new_lock(scene), 0);
}

SCENARIO(fences_where_membarrier_is_missing)
{
    answer_membarrier_with(SECCOMP_RET_ERRNO | ENOSYS);
    stress(scene, new_lock(scene), 0);
}

SCENARIO(survives_losing_membarrier_later)
{
    need_membarrier();
    scene->locks[0] = new_lock(scene);
    run_alone(scene);
    REQUIRE(flags_of(scene->locks[0]) == TUNED_PLAIN);
    answer_membarrier_with(SECCOMP_RET_ERRNO | EPERM);
    set(scene, "spin", 0);
    run_all(scene, count);
    REQUIRE(scene->counts[0] == scene->expected && !tuned_barrier() &&
            !tuned_barrier_usable(UINT64_MAX));
}

static struct ls_lock *map_lock(const struct scene *scene)
{
    struct ls_lock *lock =
        mmap(NULL, scene->ops->size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(lock != MAP_FAILED && scene->ops->init(lock, &scene->config) == 0);
    return lock;
}

/* Counts references under the lock; the last user frees it while others may still be in `release`.
 * Unmapping makes a late access fault, and the write before that makes it a race for TSan. */
static void *drop_references(void *argument)
{
    struct actor *actor = argument;
    struct scene *scene = actor->scene;
    for (uint64_t round = 0, end = spin_clock_ns() + STRESS_NS;; round++) {
        if (actor->self.index == 0) {
            scene->locks[0] = map_lock(scene);
            scene->users = THREADS;
            scene->stop = round >= 10 && spin_clock_ns() > end;
        }
        pthread_barrier_wait(&scene->barrier);
        struct ls_lock *lock = scene->locks[0];
        bool stop = scene->stop;
        scene->ops->acquire(lock, &actor->self);
        if (round % 2)
            sched_yield();
        bool last = --scene->users == 0;
        scene->ops->release(lock, &actor->self);
        if (last) {
            *(volatile uint32_t *)lock = UINT32_MAX;
            REQUIRE(munmap(lock, scene->ops->size) == 0);
        }
        pthread_barrier_wait(&scene->barrier);
        if (stop)
            return NULL;
    }
}

SCENARIO(may_be_freed_straight_after_unlocking)
{
    REQUIRE(pthread_barrier_init(&scene->barrier, NULL, THREADS) == 0);
    run_all(scene, drop_references);
    set(scene, "spin", 0);
    run_all(scene, drop_references);
    set(scene, "membarrier-cpus", 0);
    run_all(scene, drop_references);
}

/* Two held locks whose waiters go to one bucket. */
static void hold_colliding_locks(struct scene *scene, struct tuned *array)
{
    struct tuned *other = array + 1;
    while (tuned_bucket_of(other) != tuned_bucket_of(array))
        other++;
    scene->locks[0] = (struct ls_lock *)array;
    scene->locks[1] = (struct ls_lock *)other;
    for (unsigned i = 0; i < 2; i++) {
        REQUIRE(scene->ops->init(scene->locks[i], &scene->config) == 0);
        REQUIRE(scene->ops->try_acquire(scene->locks[i], &scene->self));
    }
}

SCENARIO(wakes_the_sleepers_of_each_lock_in_order)
{
    static struct tuned array[16 << TUNED_BUCKET_BITS];
    struct actor actors[THREADS];
    stay_on_one_cpu();
    hold_colliding_locks(scene, array);
    for (unsigned i = 0; i < THREADS; i++) {
        actors[i].lock = i % 2;
        start(&actors[i], scene, i, enter_once);
        await_sleepers(scene->locks[0], i + 1);
    }
    scene->ops->release(scene->locks[1], &scene->self);
    await_sleepers(scene->locks[0], THREADS / 2);
    REQUIRE(scene->counts[0] == 0);
    scene->ops->release(scene->locks[0], &scene->self);
    finish(actors, THREADS);
    for (unsigned i = 0; i < THREADS; i++)
        REQUIRE(scene->order[i % 2][i / 2] == i);
}

/* A wake-up that the first sleeper is sure to lose, for the lock stays held. */
static void wake_in_vain(struct scene *scene, unsigned sleepers)
{
    const struct tuned *lock = (const struct tuned *)scene->locks[0];
    tuned_wake_if_owed(tuned_bucket_of(lock), (uintptr_t)lock, &scene->self);
    await_sleepers(scene->locks[0], sleepers);
}

SCENARIO(hands_the_lock_to_a_waiter_that_keeps_losing)
{
    set(scene, "patience", 1000000);
    for (unsigned round = 0; round < 10; round++) {
        struct actor actors[2] = {0};
        struct ls_lock *lock = scene->locks[0] = new_lock(scene);
        scene->counts[0] = 0;
        scene->ops->acquire(lock, &scene->self);
        for (unsigned i = 0; i < 2; i++) {
            start(&actors[i], scene, i, enter_once);
            await_sleepers(lock, i + 1);
        }
        wake_in_vain(scene, 2);
        usleep(1000);
        /* A running thread would win this race against a sleeper every time. */
        scene->ops->release(lock, &scene->self);
        scene->ops->acquire(lock, &scene->self);
        REQUIRE(scene->counts[0] > 0 && scene->order[0][0] == 0);
        scene->ops->release(lock, &scene->self);
        finish(actors, 2);
        ls_lock_free(scene->ops, &scene->config, lock);
    }
}

static void hold_against_a_sleeper(struct scene *scene, struct actor *sleeper)
{
    scene->ops->acquire(scene->locks[0], &scene->self);
    start(sleeper, scene, 0, enter_once);
    await_sleepers(scene->locks[0], 1);
}

SCENARIO(goes_back_to_fences_once_a_waiter_sleeps)
{
    struct actor sleeper = {0};
    need_membarrier();
    scene->locks[0] = new_lock(scene);
    REQUIRE(flags_of(scene->locks[0]) == 0);
    run_alone(scene);
    REQUIRE(flags_of(scene->locks[0]) == TUNED_PLAIN);
    hold_against_a_sleeper(scene, &sleeper);
    scene->ops->release(scene->locks[0], &scene->self);
    finish(&sleeper, 1);
    REQUIRE(flags_of(scene->locks[0]) == 0);
}

/* The spin would outlast the alarm. */
SCENARIO(does_not_spin_on_the_holders_cpu)
{
    struct actor sleeper = {0};
    stay_on_one_cpu();
    set(scene, "spin", UINT64_C(1000000000000));
    scene->locks[0] = new_lock(scene);
    hold_against_a_sleeper(scene, &sleeper);
    scene->ops->release(scene->locks[0], &scene->self);
    finish(&sleeper, 1);
}

/* The child inherits a lock with a sleeper and a scout that it does not have. */
SCENARIO(works_after_a_fork_with_waiters)
{
#ifdef __SANITIZE_THREAD__
    _exit(DOES_NOT_APPLY); /* it allows no threads in the child of a threaded process */
#endif
    struct actor parents = {0}, childs = {0};
    struct tuned *lock = (struct tuned *)(scene->locks[0] = new_lock(scene));
    hold_against_a_sleeper(scene, &parents);
    lock->flags += TUNED_SCOUT;
    pid_t child = fork();
    if (child == 0) {
        alarm(50);
        start(&childs, scene, 1, enter_once);
        await_sleepers(scene->locks[0], 1);
        scene->ops->release(scene->locks[0], &scene->self);
        finish(&childs, 1);
        _exit(scene->counts[0] != 1);
    }
    int status;
    REQUIRE(waitpid(child, &status, 0) == child && status == 0);
}

SCENARIO(fits_a_word_and_works_when_merely_zeroed)
{
    uint32_t word = 0;
    REQUIRE(scene->ops->size == sizeof word);
    stress(scene, (struct ls_lock *)&word, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(uses_membarrier_where_there_is_one),
        cmocka_unit_test(never_calls_membarrier_on_more_cpus_than_set),
        cmocka_unit_test(fences_where_membarrier_is_missing),
        cmocka_unit_test(survives_losing_membarrier_later),
        cmocka_unit_test(may_be_freed_straight_after_unlocking),
        cmocka_unit_test(wakes_the_sleepers_of_each_lock_in_order),
        cmocka_unit_test(hands_the_lock_to_a_waiter_that_keeps_losing),
        cmocka_unit_test(goes_back_to_fences_once_a_waiter_sleeps),
        cmocka_unit_test(does_not_spin_on_the_holders_cpu),
        cmocka_unit_test(works_after_a_fork_with_waiters),
        cmocka_unit_test(fits_a_word_and_works_when_merely_zeroed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

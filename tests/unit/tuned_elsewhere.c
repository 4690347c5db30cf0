/* `tuned` among real-time threads and on large machines. The test answers the lock's questions to
 * the system itself, so it needs neither privileges nor many CPUs. */
#include "tests/unit/tuned_scene.h"

#include "locks/blocking/tuned_crowd.h"

#include <linux/sched.h>
#include <sys/resource.h>

enum { TICK_NS = 50 };

/* What the lock is told about a thread. */
struct pose {
    int cpu, policy, priority;
    bool is_real;            /* the kernel gives the priority, and answers for it */
    _Atomic bool has_no_cpu; /* the thread stands still just before it would take the lock */
    unsigned yields;
    /* While `watched` is set, the clock moves by a tick at each reading, and the lock changes
     * hands twice in every `turn_ns`. */
    struct tuned *watched;
    uint64_t now_ns, turn_ns;
};

static struct pose poses[THREADS + 1];
static _Thread_local struct pose *pose = &poses[THREADS];
static long online_cpus;

/* Clang links its sanitizers statically, and they call these functions before they are ready. */
#if __has_attribute(disable_sanitizer_instrumentation)
#define UNWATCHED __attribute__((disable_sanitizer_instrumentation))
#else
#define UNWATCHED
#endif

#define WRAP(type, name, ...)                                                                      \
    type __real_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__);                                                               \
    UNWATCHED type __wrap_##name(__VA_ARGS__)

WRAP(int, sched_getcpu, void)
{
    while (pose->has_no_cpu)
        usleep(200);
    return pose->cpu;
}

WRAP(int, sched_getscheduler, pid_t thread)
{
    return pose->is_real ? __real_sched_getscheduler(thread) : pose->policy;
}

WRAP(int, sched_getparam, pid_t thread, struct sched_param *param)
{
    param->sched_priority = pose->is_real ? 0 : pose->priority;
    return pose->is_real ? __real_sched_getparam(thread, param) : 0;
}

WRAP(int, sched_yield, void)
{
    pose->yields++;
    return __real_sched_yield();
}

WRAP(long, sysconf, int name)
{
    return name == _SC_NPROCESSORS_ONLN && online_cpus ? online_cpus : __real_sysconf(name);
}

WRAP(int, clock_gettime, clockid_t clock, struct timespec *time)
{
    if (!pose->watched)
        return __real_clock_gettime(clock, time);
    pose->now_ns += TICK_NS;
    if (pose->now_ns % pose->turn_ns == 0)
        pose->watched->turns += 2;
    *time = (struct timespec){.tv_sec = 1, .tv_nsec = (long)pose->now_ns};
    return 0;
}

/* The kernel ends the process if a real-time thread runs for a second without sleeping. */
static void *enter_in_pose(void *argument)
{
    const struct actor *actor = argument;
    pose = &poses[actor->self.index];
    struct sched_param param = {.sched_priority = pose->priority};
    if (pose->is_real && (setrlimit(RLIMIT_RTTIME, &(struct rlimit){1000000, 1000000}) != 0 ||
                          sched_setscheduler(0, pose->policy, &param) != 0))
        _exit(DOES_NOT_APPLY);
    return enter_once(argument);
}

static struct tuned *held_lock(struct scene *scene)
{
    scene->locks[0] = new_lock(scene);
    scene->ops->acquire(scene->locks[0], &scene->self);
    return (struct tuned *)scene->locks[0];
}

static void arrive(struct scene *scene, struct actor *actors, unsigned index, int priority)
{
    poses[index].policy = priority ? SCHED_FIFO : SCHED_OTHER;
    poses[index].priority = priority;
    start(&actors[index], scene, index, enter_in_pose);
}

static void enter_by_priority(struct scene *scene, bool is_real)
{
    const int priorities[THREADS] = {0, 0, 10, 0, 50, 10};
    const unsigned expected[THREADS] = {4, 2, 5, 0, 1, 3};
    struct actor actors[THREADS] = {0};
    held_lock(scene);
    for (unsigned i = 0; i < THREADS; i++) {
        poses[i].is_real = is_real;
        arrive(scene, actors, i, priorities[i]);
        await_sleepers(scene->locks[0], i + 1);
    }
    scene->ops->release(scene->locks[0], &scene->self);
    finish(actors, THREADS);
    REQUIRE(memcmp(scene->order[0], expected, sizeof expected) == 0);
    REQUIRE(flags_of(scene->locks[0]) == 0);
}

SCENARIO(wakes_by_priority_and_then_by_arrival)
{
    enter_by_priority(scene, false);
}

SCENARIO(does_so_with_the_kernels_own_priorities)
{
    enter_by_priority(scene, true);
}

SCENARIO(knows_each_real_time_policy)
{
    (void)scene;
    const int cases[][3] = {{SCHED_OTHER, 0, 0},      {SCHED_IDLE, 0, 0},
                            {SCHED_RR, 99, 99},       {SCHED_FIFO | SCHED_RESET_ON_FORK, 1, 1},
                            {SCHED_DEADLINE, 0, 100}, {-1, 0, 0}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        pose->policy = cases[i][0];
        pose->priority = cases[i][1];
        REQUIRE(tuned_priority() == cases[i][2]);
    }
}

/* Three releases wake three ordinary waiters, none of which gets a CPU. */
SCENARIO(wakes_a_real_time_waiter_while_others_have_no_cpu)
{
    struct actor actors[THREADS] = {0};
    held_lock(scene);
    for (unsigned i = 0; i < TUNED_MOST_SCOUTS; i++) {
        arrive(scene, actors, i, 0);
        await_sleepers(scene->locks[0], 1);
        poses[i].has_no_cpu = true;
        scene->ops->release(scene->locks[0], &scene->self);
        scene->ops->acquire(scene->locks[0], &scene->self);
        await_sleepers(scene->locks[0], 0);
    }
    for (unsigned i = 0; i < 2; i++) {
        arrive(scene, actors, TUNED_MOST_SCOUTS + i, 50);
        await_sleepers(scene->locks[0], i + 1);
    }
    scene->ops->release(scene->locks[0], &scene->self);
    finish(actors + TUNED_MOST_SCOUTS, 2);
    for (unsigned i = 0; i < TUNED_MOST_SCOUTS; i++)
        poses[i].has_no_cpu = false;
    finish(actors, TUNED_MOST_SCOUTS);
}

/* Waiter 0 has no CPU when it is handed the lock. Waiter 1 is its equal, and 2 is above it. */
static void rob_an_heir(struct scene *scene, int priority)
{
    struct actor actors[3] = {0};
    struct tuned *lock = held_lock(scene);
    set(scene, "patience", 0);
    scene->counts[0] = 0;
    arrive(scene, actors, 0, priority);
    await_sleepers(scene->locks[0], 1);
    tuned_wake_if_owed(tuned_bucket_of(lock), (uintptr_t)lock, &scene->self);
    await_sleepers(scene->locks[0], 1);
    poses[0].has_no_cpu = true;
    scene->ops->release(scene->locks[0], &scene->self);
    arrive(scene, actors, 1, priority);
    await_sleepers(scene->locks[0], 1);
    REQUIRE(lock->held == TUNED_HANDED + priority);
    arrive(scene, actors, 2, priority + 1);
    finish(&actors[2], 1);
    poses[0].has_no_cpu = false;
    finish(actors, 2);
    REQUIRE(scene->counts[0] == 3 && scene->order[0][0] == 2);
}

SCENARIO(a_higher_priority_takes_the_lock_from_an_heir_without_a_cpu)
{
    rob_an_heir(scene, 0);
    rob_an_heir(scene, 20);
}

SCENARIO(a_real_time_waiter_never_yields)
{
    for (unsigned i = 0; i < 8; i++)
        tuned_offer_cpu(&scene->self);
    REQUIRE(pose->yields > 0);
    *pose = (struct pose){.policy = SCHED_FIFO, .priority = 1};
    for (unsigned i = 0; i < 8; i++)
        tuned_offer_cpu(&scene->self);
    REQUIRE(pose->yields == 0);
}

SCENARIO(tells_every_cpu_from_every_other)
{
    enum { CPUS = 1100 };
    struct ls_lock *lock = new_lock(scene);
    for (int holder = 0; holder < CPUS; holder++) {
        pose->cpu = holder;
        scene->ops->acquire(lock, &scene->self);
        for (pose->cpu = 0; pose->cpu < CPUS; pose->cpu++)
            REQUIRE(tuned_was_taken_here((struct tuned *)lock) == (pose->cpu == holder));
        scene->ops->release(lock, &scene->self);
    }
}

/* The first try is free, so this counts the releases up to the second. */
static void require_price(struct scene *scene, long cpus)
{
    need_membarrier();
    online_cpus = cpus;
    long releases = 0;
    for (unsigned try = 0; try < 2; try++) {
        struct ls_lock *lock = new_lock(scene);
        for (releases = 0; !(flags_of(lock) & TUNED_PLAIN); releases++) {
            scene->ops->acquire(lock, &scene->self);
            scene->ops->release(lock, &scene->self);
        }
    }
    REQUIRE(releases == (cpus - 1) * (long)scene->config.settings[TUNED_PERIOD]);
}

SCENARIO(pays_for_one_interrupted_cpu_of_two)
{
    require_price(scene, 2);
}

SCENARIO(pays_for_each_interrupted_cpu_of_400)
{
    require_price(scene, 400);
}

/* The lock is never free, but changes hands at every rate from very often to never. */
SCENARIO(a_spin_ends_in_time)
{
    struct tuned *lock = held_lock(scene);
    for (uint64_t spin_ns = 500; spin_ns <= 400000; spin_ns = spin_ns * 3 / 2) {
        set(scene, "spin", spin_ns);
        uint64_t longest_ns = 0;
        for (uint64_t turn_ns = TICK_NS; turn_ns < 4 * spin_ns; turn_ns *= 2)
            for (unsigned i = 0; i < 8; i++) {
                *tuned_memory_of(&scene->self) =
                    (struct tuned_memory){.surveyed = lock, .is_crowded = i % 2, .collisions = i};
                *pose = (struct pose){.cpu = 1, .watched = lock, .turn_ns = turn_ns};
                REQUIRE(!tuned_spin(lock, &scene->self));
                longest_ns = pose->now_ns > longest_ns ? pose->now_ns : longest_ns;
            }
        REQUIRE(longest_ns >= spin_ns && longest_ns <= spin_ns + 1000);
    }
}

/* The spin would outlast the alarm, so whoever sleeps was turned away. */
SCENARIO(only_so_many_waiters_spin)
{
    set(scene, "spin", UINT64_C(1000000000000));
    for (unsigned spinners = 0; spinners <= 2; spinners++) {
        struct actor actors[THREADS] = {0};
        struct tuned_bucket *bucket = tuned_bucket_of(held_lock(scene));
        set(scene, "spinners", spinners);
        scene->counts[0] = 0;
        for (unsigned i = 0; i < THREADS; i++) {
            poses[i].cpu = 1 + (int)i;
            arrive(scene, actors, i, 0);
        }
        await_sleepers(scene->locks[0], THREADS - spinners);
        while (bucket->spinners != spinners)
            usleep(200);
        scene->ops->release(scene->locks[0], &scene->self);
        finish(actors, THREADS);
        REQUIRE(bucket->spinners == 0);
    }
}

int main(int argc, char **argv)
{
    /* With restartable sequences, the lock would read its CPU without calling sched_getcpu. */
    if (argc == 1) {
        setenv("GLIBC_TUNABLES", "glibc.pthread.rseq=0", 1);
        execl("/proc/self/exe", argv[0], "again", (char *)NULL);
        perror("execl");
        return 1;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wakes_by_priority_and_then_by_arrival),
        cmocka_unit_test(does_so_with_the_kernels_own_priorities),
        cmocka_unit_test(knows_each_real_time_policy),
        cmocka_unit_test(wakes_a_real_time_waiter_while_others_have_no_cpu),
        cmocka_unit_test(a_higher_priority_takes_the_lock_from_an_heir_without_a_cpu),
        cmocka_unit_test(a_real_time_waiter_never_yields),
        cmocka_unit_test(tells_every_cpu_from_every_other),
        cmocka_unit_test(pays_for_one_interrupted_cpu_of_two),
        cmocka_unit_test(pays_for_each_interrupted_cpu_of_400),
        cmocka_unit_test(a_spin_ends_in_time),
        cmocka_unit_test(only_so_many_waiters_spin),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

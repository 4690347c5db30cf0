/* What sets each lock apart from the others: how it waits, and whom it lets in next. */
#include "locks/queue/mcs_steps.h"
#include "locks/sync/spin.h"
#include "tests/unit/unit.h"
#include "tests/unit/waiting.h"

#include <string.h>

enum { THREADS = 8 };

struct subject {
    struct actor actor;
    struct scene *scene;
    struct ls_thread self;
    bool shared;
};

/* One lock. The test itself is thread 0, and the others arrive one by one. */
struct scene {
    const struct ls_lock_ops *ops;
    struct ls_config config;
    struct ls_lock *lock;
    struct subject subjects[THREADS];
    struct ls_thread *self;
    char order[THREADS]; /* the digits of those that got in */
    _Atomic unsigned admitted;
};

/* Threads are polite, so that their first turn of spinning shows as a yield. There are four nodes,
 * two to a package. */
static void open_scene(struct scene *scene, const char *name)
{
    *scene = (struct scene){.ops = lock_named(name), .self = &scene->subjects[0].self};
    ls_config_init(&scene->config, scene->ops, THREADS);
    scene->config.nodes = 4;
    scene->config.packages = 2;
    scene->lock = ls_lock_new(scene->ops, &scene->config);
    assert_non_null(scene->lock);
    for (unsigned i = 0; i < THREADS; i++) {
        assert_int_equal(ls_thread_init(&scene->subjects[i].self, &scene->config, i), 0);
        scene->subjects[i].self.polite = true;
        scene->subjects[i].scene = scene;
    }
}

static void close_scene(struct scene *scene, const char *expected_order)
{
    for (unsigned i = 0; i < THREADS; i++)
        if (scene->subjects[i].actor.run)
            actor_join(&scene->subjects[i].actor);
    for (unsigned i = 0; i < THREADS; i++)
        ls_thread_destroy(&scene->subjects[i].self);
    ls_lock_free(scene->ops, &scene->config, scene->lock);
    if (strcmp(scene->order, expected_order) != 0)
        fail_msg("%s admitted %s, not %s", scene->ops->name, scene->order, expected_order);
}

static void enter(struct scene *scene, struct ls_thread *self, bool shared)
{
    (shared ? scene->ops->acquire_shared : scene->ops->acquire)(scene->lock, self);
}

static void leave(struct scene *scene, struct ls_thread *self, bool shared)
{
    (shared ? scene->ops->release_shared : scene->ops->release)(scene->lock, self);
}

static void pass_through(struct actor *actor)
{
    struct subject *subject = (struct subject *)actor;
    struct scene *scene = subject->scene;
    enter(scene, &subject->self, subject->shared);
    scene->order[scene->admitted++] = (char)('0' + (subject - scene->subjects));
    leave(scene, &subject->self, subject->shared);
}

/* Returns once the thread waits or has passed through. */
static struct actor *arrive(struct scene *scene, unsigned index, bool shared)
{
    struct subject *subject = &scene->subjects[index];
    subject->shared = shared;
    subject->actor.run = pass_through;
    actor_start(&subject->actor);
    return &subject->actor;
}

/* While thread 0 holds the lock, the threads whose digits are in `arrivals` line up. */
static void assert_order(struct scene *scene, const char *arrivals, const char *expected)
{
    enter(scene, scene->self, false);
    for (const char *digit = arrivals; *digit; digit++)
        arrive(scene, (unsigned)(*digit - '0'), false);
    leave(scene, scene->self, false);
    close_scene(scene, expected);
}

TEST(sleeping_locks_enter_the_kernel_only_under_contention)
{
    static const char *const names[] = {
        "futex",      "futex-tristate",   "futex-pi",        "two-phase",
        "park-queue", "mcs-park",         "malthusian",      "semaphore",
        "zemaphore",  "rw-readers-first", "rw-writers-first"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const struct ls_lock_ops *ops = lock_named(names[i]);
        if (ops->unavailable && ops->unavailable())
            continue;
        struct scene scene;
        struct calls contended = {0}, alone = {0};
        open_scene(&scene, names[i]);
        enter(&scene, scene.self, false);
        struct actor *waiter = arrive(&scene, 1, false);
        AWAIT(waiter->calls.sleeps);
        calls_watch(&contended);
        leave(&scene, scene.self, false);
        AWAIT(waiter->done);

        calls_watch(&alone); /* after the contention, which must have left no mark */
        for (int round = 0; round < 100; round++) {
            enter(&scene, scene.self, false);
            leave(&scene, scene.self, false);
        }
        calls_watch(NULL);
        close_scene(&scene, "1");
        /* futex-pi wakes only a waiter that the kernel has already seen. */
        assert_true(contended.wakes > 0 || ops->flags & LS_INHERITS_PRIORITY);
        assert_int_equal(alone.sleeps + alone.wakes + alone.yields, 0);
    }
}

/* Returns how long after its arrival the waiter slept, or 0. The lock is held until it has, or, if
 * not `until_asleep`, only until it has spun a few turns. */
static uint64_t spin_before_sleep(const char *name, uint64_t spin_ns, bool until_asleep,
                                  unsigned *turns)
{
    struct scene scene;
    open_scene(&scene, name);
    assert_string_equal(scene.ops->settings[0].name, "spin");
    scene.config.settings[0] = spin_ns;
    enter(&scene, scene.self, false);
    uint64_t start = spin_clock_ns();
    struct calls *calls = &arrive(&scene, 1, false)->calls;
    AWAIT(calls->sleeps || (!until_asleep && calls->yields > 10));
    leave(&scene, scene.self, false);
    close_scene(&scene, "1");
    *turns = calls->yields;
    return calls->sleeps ? calls->first_sleep_ns - start : 0;
}

TEST(two_phase_locks_spin_for_their_time_and_then_sleep)
{
    static const char *const names[] = {"two-phase", "mcs-park", "malthusian"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        unsigned turns;
        assert_true(spin_before_sleep(names[i], 20000000, true, &turns) >= 20000000);
        assert_true(turns > 0);
        assert_true(spin_before_sleep(names[i], 0, true, &turns) > 0);
        assert_int_equal(turns, 0);
        assert_int_equal(spin_before_sleep(names[i], 3600000000000, false, &turns), 0);
    }
}

TEST(bounded_tas_goes_round_the_circle)
{
    struct scene scene;
    open_scene(&scene, "bounded-tas");
    assert_order(&scene, "5172", "1257");
}

TEST(reciprocating_serves_a_batch_backwards)
{
    struct scene scene;
    open_scene(&scene, "reciprocating");
    assert_order(&scene, "1234", "4321");
}

TEST(qspinlock_keeps_threads_of_the_same_index_apart)
{
    struct scene scene;
    open_scene(&scene, "qspinlock");
    for (unsigned i = 0; i < THREADS; i++)
        scene.subjects[i].self.index = 0; /* as threads of separate groups may have */
    assert_order(&scene, "1234", "1234");
}

/* Whose pages a thread placed itself, unlike those of a static table. Thread 1 is pending. */
TEST(qspinlock_waiters_queue_on_their_own_nodes)
{
    struct scene scene;
    open_scene(&scene, "qspinlock");
    struct mcs_node *second = (struct mcs_node *)scene.subjects[2].self.first_spare->payload;
    struct mcs_node *third = (struct mcs_node *)scene.subjects[3].self.first_spare->payload;
    atomic_init(&third->turn, MCS_GO);
    enter(&scene, scene.self, false);
    for (unsigned i = 1; i <= 3; i++)
        arrive(&scene, i, false);
    assert_ptr_equal(mcs_next(second), third);
    assert_int_equal(third->turn, MCS_WAIT);
    leave(&scene, scene.self, false);
    close_scene(&scene, "123");
}

TEST(hemlock_keeps_its_mailbox_apart_and_polls_either_way)
{
    for (uint64_t ctr = 0; ctr <= 1; ctr++) {
        struct scene scene;
        open_scene(&scene, "hemlock");
        scene.config.settings[0] = ctr;
        enter(&scene, scene.self, false);
        uintptr_t mailbox = *(_Atomic uintptr_t *)scene.lock, context = (uintptr_t)scene.self;
        leave(&scene, scene.self, false);
        assert_int_equal(mailbox % LS_SEPARATION, 0);
        assert_true(mailbox + LS_SEPARATION <= context || mailbox >= context + sizeof *scene.self);
        assert_order(&scene, "3142", "3142");
    }
}

TEST(malthusian_sets_waiters_aside_until_the_period_ends)
{
    struct scene scene;
    open_scene(&scene, "malthusian");
    assert_order(&scene, "1234567", "2467531");

    open_scene(&scene, "malthusian");
    scene.config.settings[1] = 2;
    assert_order(&scene, "1234567", "2416375");
}

/* `nodes` has a digit for each thread, from thread 0 on. */
static void assert_numa_order(const char *name, uint64_t batch, const char *nodes,
                              const char *expected)
{
    struct scene scene;
    open_scene(&scene, name);
    scene.config.settings[0] = batch;
    for (unsigned i = 0; i < THREADS; i++) {
        struct ls_thread *self = &scene.subjects[i].self;
        self->node = (uint32_t)(nodes[i] - '0');
        self->package = self->node / 2;
    }
    assert_order(&scene, "1234567", expected);
}

TEST(numa_locks_stay_on_a_node_for_one_batch)
{
    static const char *const names[] = {"cohort", "hmcs", "cna"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        assert_numa_order(names[i], 64, "02020202", "2461357");
        assert_numa_order(names[i], 3, "02000000", "2314567");
        /* Turns count even while the other node's waiter is still far down the queue. */
        assert_numa_order(names[i], 3, "00000002", "1273456");
    }
}

TEST(only_hmcs_prefers_its_own_package)
{
    assert_numa_order("hmcs", 64, "02121212", "2461357");
    assert_numa_order("cohort", 64, "02121212", "1357246");
}

/* Thread 0 is inside. Writer 1 arrives, and then reader 2. */
static void assert_reader_after_writer(const char *name, bool held_shared, const char *expected)
{
    struct scene scene;
    open_scene(&scene, name);
    enter(&scene, scene.self, held_shared);
    arrive(&scene, 1, false);
    arrive(&scene, 2, true);
    leave(&scene, scene.self, held_shared);
    close_scene(&scene, expected);
}

TEST(reader_writer_locks_prefer_whom_they_say)
{
    assert_reader_after_writer("rw-readers-first", true, "21");
    assert_reader_after_writer("rw-writers-first", true, "12");
    assert_reader_after_writer("rw-writers-first", false, "12");
    assert_reader_after_writer("rw-phase-fair", true, "12");
    assert_reader_after_writer("rw-phase-fair", false, "21");
    assert_reader_after_writer("rw-bravo", false, "21");
}

TEST(biased_bravo_readers_leave_the_lock_alone_yet_keep_writers_out)
{
    struct scene scene;
    open_scene(&scene, "rw-bravo");
    enter(&scene, scene.self, true); /* the first reader biases it */
    leave(&scene, scene.self, true);

    char before[LS_SEPARATION];
    memcpy(before, scene.lock, sizeof before);
    enter(&scene, scene.self, true);
    assert_memory_equal(before, scene.lock, sizeof before);
    for (int attempt = 0; attempt < 2; attempt++)
        assert_false(scene.ops->try_acquire(scene.lock, &scene.subjects[1].self));
    assert_false(arrive(&scene, 1, false)->done);
    leave(&scene, scene.self, true);
    close_scene(&scene, "1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sleeping_locks_enter_the_kernel_only_under_contention),
        cmocka_unit_test(two_phase_locks_spin_for_their_time_and_then_sleep),
        cmocka_unit_test(bounded_tas_goes_round_the_circle),
        cmocka_unit_test(reciprocating_serves_a_batch_backwards),
        cmocka_unit_test(qspinlock_keeps_threads_of_the_same_index_apart),
        cmocka_unit_test(qspinlock_waiters_queue_on_their_own_nodes),
        cmocka_unit_test(hemlock_keeps_its_mailbox_apart_and_polls_either_way),
        cmocka_unit_test(malthusian_sets_waiters_aside_until_the_period_ends),
        cmocka_unit_test(numa_locks_stay_on_a_node_for_one_batch),
        cmocka_unit_test(only_hmcs_prefers_its_own_package),
        cmocka_unit_test(reader_writer_locks_prefer_whom_they_say),
        cmocka_unit_test(biased_bravo_readers_leave_the_lock_alone_yet_keep_writers_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

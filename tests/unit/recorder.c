/* The profiler's logic, linked in and called by name, so that ASan and TSan can judge it. */
#include "bench/base/text.h"
#include "bench/machine/clock.h"
#include "bench/preload/mapping.h"
#include "bench/preload/record/conditions.h"
#include "bench/preload/record/modules.h"
#include "bench/preload/record/reads.h"
#include "bench/preload/record/unwinding.h"
#include "bench/profile/reading.h"
#include "tests/unit/unit.h"

#include <string.h>

enum { THREADS = 4, WAVES = 2, TURNS = 3000, ROOM = 16, STACK_BYTES = 1 << 21 };
#define RECORDING_BYTES (sizeof(struct recording) + ROOM * sizeof(struct thread_area))

static const struct patience for_ever = {.wait = WAIT_FOR_EVER}, never = {.wait = WAIT_NEVER};
static struct recording *whole;

/* It runs before the profiler's own constructor, which looks for the recording. */
__attribute__((constructor(101))) static void make_recording(void)
{
    int file = memfd_create("recording", 0);
    if (ftruncate(file, RECORDING_BYTES) != 0)
        abort();
    whole = mmap(NULL, RECORDING_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    recording_begin(whole, ROOM);
    char *path = text_format("/proc/self/fd/%d", file);
    setenv(PRELOAD_RECORDING, path, true);
    free(path);
}

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_spinlock_t spinlock;
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
static _Atomic unsigned failed_tries;
static unsigned arrivals;

static const struct any_lock as_mutex = {.mutex = &mutex, TYPE_MUTEX},
                             as_reader = {.rwlock = &rwlock, TYPE_READER},
                             as_writer = {.rwlock = &rwlock, TYPE_WRITER},
                             as_spinlock = {.spinlock = &spinlock, TYPE_SPINLOCK};

__attribute__((noinline)) static int take(struct any_lock lock, const struct patience *patience)
{
    /* Every read is a sample. */
    if (lock.type == TYPE_READER)
        return reads_acquire(lock, patience, CALLER);
    return watch_acquire(lock, patience, CALLER, 0);
}

__attribute__((noinline)) static int give(struct any_lock lock)
{
    if (current.timed_release == lock.address &&
        !(current.watched_bits & watched_bit(lock.address)))
        return reads_release(lock);
    return watch_release(lock, CALLER);
}

__attribute__((noinline)) static void meet(void)
{
    take(as_mutex, &for_ever);
    unsigned round = arrivals++ / THREADS;
    watch_signal(&condition, true);
    while (arrivals / THREADS == round)
        watch_condition_wait(&condition, &mutex, &for_ever, CALLER);
    give(as_mutex);
}

static void *take_every_kind(void *unused)
{
    own_stack_note(STACK_BYTES);
    thread_is_watched();
    for (unsigned turn = 0; turn < TURNS; turn++) {
        for (; take(as_mutex, turn % 2 ? &never : &for_ever) != 0; sched_yield())
            failed_tries++;
        if (turn % 500 == 0)
            usleep(500);
        give(as_mutex);
        take(turn % 10 ? as_reader : as_writer, &for_ever);
        give(as_writer);
        take(as_spinlock, &for_ever);
        give(as_spinlock);
        if (turn % 100 == 0)
            meet();
    }
    return unused;
}

static const struct profile_lock *lock_of_kind(const struct profile *profile, const char *kind)
{
    size_t at = 0;
    while (at + 1 < profile->lock_count && strcmp(profile->locks[at].kind, kind) != 0)
        at++;
    assert_string_equal(profile->locks[at].kind, kind);
    return &profile->locks[at];
}

/* The second wave of threads takes over the records of the first. */
TEST(counts_are_exact_under_contention)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_spin_init(&spinlock, false);
    for (unsigned wave = 0; wave < WAVES; wave++) {
        pthread_t threads[THREADS];
        for (unsigned i = 0; i < THREADS; i++)
            assert_int_equal(pthread_create(&threads[i], &attributes, take_every_kind, NULL), 0);
        for (unsigned i = 0; i < THREADS; i++)
            pthread_join(threads[i], NULL);
    }
    pthread_attr_destroy(&attributes);

    struct profile profile = {0};
    recording_read(whole, ROOM, clock_now_ns(), &profile);
    const unsigned turns = WAVES * THREADS * TURNS;
    assert_int_equal(profile.lock_count, 3);
    assert_int_equal(whole->thread_count, 1 + THREADS);
    const struct profile_lock *lock = lock_of_kind(&profile, "mutex");
    assert_int_equal(lock->acquisitions, turns + turns / 100);
    assert_int_equal(lock->failed_tries, failed_tries);
    assert_true(lock->condition_waits > 0 && lock->longest_wait_seconds <= lock->wait_seconds);
    assert_int_equal(lock_of_kind(&profile, RWLOCK_KIND)->acquisitions, turns);
    assert_int_equal(lock_of_kind(&profile, RWLOCK_KIND)->reads, turns - turns / 10);
    assert_int_equal(lock_of_kind(&profile, "spinlock")->acquisitions, turns);
    profile_free(&profile);
}

TEST(a_sleeper_gets_the_time_of_the_signal_that_woke_it)
{
    pthread_cond_t own = PTHREAD_COND_INITIALIZER, other = PTHREAD_COND_INITIALIZER;
    assert_int_equal(condition_wake(&own, true), 0);
    uint64_t start = clock_now_ns();
    struct wakings *first = condition_enter(&own, &mutex), *second = condition_enter(&own, &mutex);
    assert_int_equal(condition_wake(&other, true), 0);
    assert_int_equal(condition_wake(&own, false), (uintptr_t)&mutex);
    usleep(1000);
    uint64_t between = clock_now_ns();
    condition_wake(&own, true);
    struct wakings *late = condition_enter(&own, &mutex);
    assert_int_equal(condition_leave(late, clock_now_ns(), false), 0);
    assert_in_range(condition_leave(first, start, true), start, between - 1);
    assert_in_range(condition_leave(second, start, true), between, clock_now_ns());
    assert_int_equal(condition_wake(&own, true), 0);
}

TEST(a_further_part_is_the_same_memory)
{
    const size_t distance = offsetof(struct recording, areas[ROOM - 1].scratch) + 3;
    char *part = mapping_further(recording, distance, 10000);
    assert_non_null(part);
    part[0] = 'a';
    part[9999] = 'z';
    assert_true(((char *)whole)[distance] == 'a' && ((char *)whole)[distance + 9999] == 'z');
    mapping_close(part, 10000);
}

TEST(only_the_threads_own_stack_is_unwound)
{
    char *heap = malloc(1);
    assert_true(own_stack_has(THIS_FRAME));
    assert_false(own_stack_has((uintptr_t)heap));
    assert_int_equal(location_of_code((uintptr_t)heap), 0);
    assert_int_not_equal(location_of_code((uintptr_t)take), 0);
    free(heap);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_are_exact_under_contention),
        cmocka_unit_test(a_sleeper_gets_the_time_of_the_signal_that_woke_it),
        cmocka_unit_test(a_further_part_is_the_same_memory),
        cmocka_unit_test(only_the_threads_own_stack_is_unwound)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

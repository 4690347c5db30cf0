#include "bench/preload/record/reads.h"

#include "locks/sync/spin.h"

enum {
    NS_PER_READ_SAMPLE = 100000,
    SHORTEST_PERIOD = 16,
    LONGEST_PERIOD = 4096,
    /* A call that takes longer than this was interrupted. */
    LONGEST_CALL_NS = 100000,
    LONGEST_OWN_CALL_NS = 1000,
    /* The time on the thread's own lock is a moving mean of about this many samples. */
    OWN_SAMPLES = 16,
    MOST_SAVED_NS = 20000000
};

/* Each sample times one of these, at random, so that all run equally cold and unforeseen. */
enum turn { OWN_ACQUISITION, OWN_RELEASE, ACQUISITION, RELEASE, TURNS };

static bool is_release(enum turn turn)
{
    return turn == OWN_RELEASE || turn == RELEASE;
}

/* Chooses the next sample. */
static void advance(struct watcher *self)
{
    struct read_pace *pace = &self->reads;
    uint64_t now = spin_clock_ns();
    uint64_t period =
        (uint64_t)NS_PER_READ_SAMPLE * (pace->distance + 1) / (now - pace->sampled_ns + 1);
    period = period < SHORTEST_PERIOD ? SHORTEST_PERIOD : period;
    period = period < LONGEST_PERIOD ? period : LONGEST_PERIOD;
    self->random = hash_with(self->random, now);
    pace->sampled_ns = now;
    pace->distance = (uint32_t)(self->random % (2 * period));
    pace->turn = (uint32_t)(self->random >> 40) % TURNS;
    current.reads_before_timed = (int32_t)pace->distance;
}

/* Timing a call gives other threads time to take the line, so in a tight loop a timed call misses
 * more often than the rest. A thread is therefore charged no more than the CPU time it has used. */
static int64_t within_cpu_time(struct read_pace *pace, int64_t cost)
{
    uint64_t cpu_ns = thread_cpu_ns();
    int64_t saved = pace->saved_ns + (pace->cpu_ns ? (int64_t)(cpu_ns - pace->cpu_ns) : 0);
    saved = saved < MOST_SAVED_NS ? saved : MOST_SAVED_NS;
    cost = cost < saved ? cost : saved;
    pace->cpu_ns = cpu_ns;
    pace->saved_ns = saved - cost;
    return cost;
}

/* Charges the lock what a call of `ns` stands for, which noise may make negative, and returns it.
 */
static uint64_t charge(struct watcher *self, lock_identity identity, uint64_t ns)
{
    struct read_pace *pace = &self->reads;
    int64_t own_ns = pace->own_sums_ns[is_release(pace->turn)] / OWN_SAMPLES;
    int64_t excess = ns <= LONGEST_CALL_NS && own_ns ? (int64_t)ns - own_ns : 0;
    uint64_t cost = (uint64_t)within_cpu_time(pace, excess * (pace->distance + 1) * TURNS);
    ledger_add(TOPIC_READ_COST, identity_lock(identity), 0, cost);
    advance(self);
    return cost;
}

/* The call has no branch of ours, so that it runs alike on the program's lock and the thread's own.
 * Like any routine call, it reads the lock's words first. */
__attribute__((noinline)) static uint64_t time_call(int (*call)(pthread_rwlock_t *),
                                                    pthread_rwlock_t *lock, int *result)
{
    uint64_t start = spin_clock_ns();
    (void)*(volatile const int *)lock;
    *result = call(lock);
    return spin_clock_ns() - start;
}

static void time_own_lock(struct watcher *self, int (*call)(pthread_rwlock_t *))
{
    int result;
    uint64_t ns = time_call(call, &current.own_lock, &result);
    uint32_t *sum = &self->reads.own_sums_ns[is_release(self->reads.turn)];
    if (ns <= LONGEST_OWN_CALL_NS)
        *sum = (uint32_t)(*sum ? *sum - *sum / OWN_SAMPLES + ns : OWN_SAMPLES * ns);
    advance(self);
}

SLOW_PATH int reads_acquire(struct any_lock lock, const struct patience *patience, uintptr_t caller)
{
    struct watcher *self = watcher_in(current.area);
    enum turn turn = self->reads.turn;
    current.reads_before_timed = 0; /* until this sample has been taken */
    current.timed_release = 0;
    if (turn == OWN_ACQUISITION) {
        time_own_lock(self, glibc_functions.rwlock_tryrdlock);
        glibc_functions.rwlock_unlock(&current.own_lock);
    }
    int failure = 0;
    uint64_t ns = 0;
    if (turn == ACQUISITION)
        ns = time_call(glibc_functions.rwlock_tryrdlock, lock.rwlock, &failure);
    else
        failure = any_try(lock);
    lock_identity identity = identity_known(lock);
    if (failure || !identity || !is_routine(lock, identity)) {
        if (!failure)
            any_release(&glibc_functions, lock);
        return watch_acquire(lock, patience, caller, 0);
    }
    count_routine(lock, identity, caller);
    if (is_release(turn)) {
        self->reads.identity = identity;
        current.timed_release = lock.address;
        current.reads_before_timed = SHORTEST_PERIOD; /* in case that release never comes */
    } else if (turn == ACQUISITION) {
        uint64_t cost = charge(self, identity, ns);
        uint32_t stack = stack_now(&self->memos, (struct call_site){caller, THIS_FRAME}, false);
        ledger_add(TOPIC_READER, lock_at(identity_lock(identity))->account,
                   stack ? stack : stack_spliced(caller, 0), cost);
    }
    return 0;
}

/* It takes no blame for waiting, which is left to the next holder. */
SLOW_PATH int reads_release(struct any_lock lock)
{
    struct watcher *self = watcher_in(current.area);
    current.timed_release = 0;
    if (self->reads.turn == OWN_RELEASE) {
        if (glibc_functions.rwlock_tryrdlock(&current.own_lock) == 0)
            time_own_lock(self, glibc_functions.rwlock_unlock);
        return any_release(&glibc_functions, lock);
    }
    int result;
    uint64_t ns = time_call(glibc_functions.rwlock_unlock, lock.rwlock, &result);
    charge(self, self->reads.identity, ns);
    return result;
}

#include "bench/preload/record/watch.h"

#include "bench/preload/record/conditions.h"
#include "bench/preload/record/waits.h"
#include "locks/sync/spin.h"

enum {
    NS_PER_SAMPLE = 500000, /* of one origin in one thread; with cold caches a sample costs 1 µs */
    LONGEST_PERIOD = 4096,
    SAMPLES_PER_STEP = 2, /* the period starts at 1, and grows no faster than this */
    ALERT_ACQUISITIONS = 32,
    SLOW_HOLD_NS = 5000, /* beside which watching costs little */
    SLEEP_CHECKS = 8,
    MOST_SLEEP_CHECKS = 64,
    /* A waiter's threshold for blame starts at nothing, and grows by this with each blame. */
    BLAME_STEP_NS = 500,
    MOST_BLAME_STEPS = 100
};

/* Sends the origin's next acquisition here. */
static void leave_routine(struct pace *pace)
{
    pace->before_timed = (uint16_t)(pace->before_timed + pace->routine);
    pace->routine = 0;
}

static void resume_routine(struct pace *pace)
{
    if (!pace->alert && !pace->released_ns) {
        pace->routine = pace->before_timed;
        pace->before_timed = 0;
    }
}

/* The weight of this acquisition as a sample, or 0. The distance to the next is random, so that no
 * rhythm in the program can hide from it. */
static uint16_t take_sample(struct watcher *self, struct pace *pace, uint64_t now)
{
    if (pace->before_timed) {
        pace->before_timed--;
        return 0;
    }
    uint16_t weight = pace->weight ? pace->weight : 1;
    uint64_t period = (uint64_t)NS_PER_SAMPLE * weight / (now - pace->sampled_ns + 1);
    uint64_t most = 1 + pace->samples / SAMPLES_PER_STEP;
    pace->samples = (uint16_t)(pace->samples + (most < LONGEST_PERIOD));
    period = period < 1 ? 1 : period < most ? period : most;
    self->random = hash_with(self->random, now);
    pace->before_timed = (uint16_t)(self->random % (2 * period - 1));
    pace->weight = (uint16_t)(pace->before_timed + 1);
    pace->sampled_ns = now;
    return weight;
}

static void renew_watched_bits(const struct watcher *self)
{
    current.watched_bits = self->woke_for ? watched_bit(self->woke_for) : 0;
    for (uint32_t i = 0; i < self->watched_count; i++)
        current.watched_bits |= watched_bit(self->watched[i].lock);
}

static void stop_watching(struct watcher *self, uint32_t index)
{
    for (self->watched_count--; index < self->watched_count; index++)
        self->watched[index] = self->watched[index + 1];
    renew_watched_bits(self);
}

/* The oldest makes room: it may be one that another thread has released. */
static void begin_hold(struct call *call, const struct watched *hold)
{
    struct watcher *self = call->self;
    struct pace *pace = call->pace;
    if (self->watched_count == MOST_WATCHED)
        stop_watching(self, 0);
    struct watched *kept = &self->watched[self->watched_count++];
    *kept = *hold;
    kept->lock = call->lock.address;
    current.watched_bits |= watched_bit(kept->lock);
    kept->switches = -1;
    if (hold->weight && pace->sleep_checks && pace->sleep_checks_done < MOST_SLEEP_CHECKS) {
        pace->sleep_checks--;
        pace->sleep_checks_done++;
        kept->switches = thread_sleeps();
    }
    kept->start_ns = spin_clock_ns();
}

static void count_acquisition(const struct call *call)
{
    uint32_t number = call->number + (call->lock.type == TYPE_READER);
    if (current.area && current.area->acquisitions[number]++)
        return;
    if (!current.area)
        ADD(lock_at(number)->acquisitions, 1);
    uint32_t bit = current.serial % RECORDED_THREAD_BITS;
    atomic_fetch_or_explicit(&call->record->threads[bit / 64], UINT64_C(1) << bit % 64,
                             memory_order_relaxed);
}

/* All that can be done before the lock is taken. */
static void prepare(struct call *call, struct watched *hold)
{
    struct pace *pace = call->pace;
    leave_routine(pace);
    uint64_t now = pace->released_ns || !pace->before_timed ? spin_clock_ns() : 0;
    if (pace->released_ns) {
        uint64_t gap = now - pace->released_ns;
        ledger_add_time(TOPIC_GAP, hold->account, gap, pace->gap_weight);
        pace->gap_ns = gap < UINT32_MAX ? (uint32_t)gap : UINT32_MAX;
    }
    pace->released_ns = 0;
    hold->weight = take_sample(call->self, pace, now);
    hold->is_alert = pace->alert > 0;
    pace->alert = (uint8_t)(pace->alert - hold->is_alert);
    if (hold->is_alert)
        call_stack(call, false);
}

SLOW_PATH int watch_acquire(struct any_lock lock, const struct patience *patience, uintptr_t caller,
                            int failure)
{
    if (!thread_is_watched())
        return any_acquire(lock, patience);
    struct call call = call_of(lock, (struct call_site){caller, THIS_FRAME});
    lock_identity identity = identity_known(lock);
    call_identify(&call, identity ? identity : identity_give(lock, call_stack(&call, true)));
    struct watched hold = {
        .site = call.site, .account = call.record->account, .is_shared = lock.type == TYPE_READER};
    if (call.self && failure) {
        current.area->acquisitions[call.number + hold.is_shared]--;
        call.pace->routine++;
    }
    uint64_t retried_ns = call.self ? resume_retrying(&call) : 0;
    if (call.self)
        prepare(&call, &hold);

    int result = failure ? failure : any_acquire_if_free(lock, patience);
    bool waits = result == EBUSY && patience->wait != WAIT_NEVER;
    if (waits)
        result = wait_for(&call, patience, retried_ns);
    if (is_taken(result))
        count_acquisition(&call);
    else if (result == EBUSY)
        note_failed_try(&call);
    if (!call.self)
        return result;

    hold.stack = call.stack;
    hold.is_alert |= (waits || retried_ns) && call.pace->is_slow;
    if (result == EBUSY)
        return result; /* out of the routine, so that the next attempt comes here too */
    if (call.self->retry.lock == lock.address)
        call.self->retry.lock = 0;
    resume_routine(call.pace);
    if (!is_taken(result) || any_is_reentered(lock))
        return result;
    call.pace->caller = caller;
    if (hold.weight || hold.is_alert || (hold.stack && !RELAXED(stack_at(hold.stack)->wrappers)))
        begin_hold(&call, &hold);
    return result;
}

/* What is noted while the lock is still held, and entered in the ledger once it is not. */
struct ending {
    struct watched hold; /* zeroed if it was not watched */
    uint64_t end_ns;
    uint64_t blame_ns;
    bool is_awaited;
    bool was_surely_slow; /* it took the waiting far past the threshold */
};

static void take_blame(const struct call *call, struct ending *ending)
{
    _Atomic uint64_t *word = waiting_of(call->lock, call->record);
    uint64_t waiting = RELAXED(*word), waiters = waiters_in(waiting);
    ending->is_awaited = waiters > 0 || waiting & WAS_TRIED;
    if (!ending->is_awaited)
        return;
    if (waiting & WAS_TRIED)
        atomic_fetch_and_explicit(word, ~WAS_TRIED, memory_order_relaxed);
    ending->end_ns = ending->end_ns ? ending->end_ns : spin_clock_ns();
    /* Readers may take the same sum at once, and leave less than nothing. */
    int64_t due = (int64_t)(waiting + (waiters * ending->end_ns << WAITER_BITS)) >> WAITER_BITS;
    waiters += !waiters;
    int64_t threshold = (int64_t)waiters * BLAME_STEP_NS * (call->pace ? call->pace->blames : 0);
    if (due <= threshold)
        return;
    ending->blame_ns = (uint64_t)due;
    ending->was_surely_slow = due > threshold + (int64_t)waiters * LONG_HOLD_NS;
    ADD(*word, -(ending->blame_ns << WAITER_BITS));
}

/* The stack that took the lock, or as much of it as a release can tell. */
static uint32_t holder_stack(struct call *call, const struct watched *hold, bool needed)
{
    if (hold->stack)
        return hold->stack;
    call_stack(call, needed);
    uintptr_t caller = hold->lock ? hold->site.caller : call->pace ? call->pace->caller : 0;
    return caller ? stack_spliced(caller, call->stack) : call->stack;
}

/* Threads that queue inside a condition wait are not among the lock's waiters. The holders most
 * likely to be in their way, the signaller and those woken with them, leave word for them. */
static void hand_on(struct call *call, const struct ending *ending)
{
    bool has_signalled = call->self && call->self->woke_for == call->lock.address;
    if (has_signalled) {
        call->self->woke_for = 0;
        renew_watched_bits(call->self);
    }
    const struct watched *hold = &ending->hold;
    if (hold->weight && RELAXED(call->record->held_ns)) {
        /* The signal itself is the price of waking a thread, whatever the mutex. */
        uint64_t ns = ending->end_ns - hold->start_ns;
        if (has_signalled && call->self->woke_ns > hold->start_ns && call->self->waking_ns < ns)
            ns -= call->self->waking_ns;
        ADD(call->record->held_ns, ns * hold->weight);
    }
    if (!has_signalled && !hold->follows_condition)
        return;
    uint64_t now = ending->end_ns ? ending->end_ns : spin_clock_ns();
    if (!hold->weight)
        ADD(call->record->held_ns, now - call->self->woke_ns);
    atomic_store_explicit(&call->record->handed_on_by, holder_stack(call, hold, false),
                          memory_order_relaxed);
    atomic_store_explicit(&call->record->handed_on_ns, now, memory_order_relaxed);
}

static void end_hold(struct call *call, struct ending *ending)
{
    struct watcher *self = call->self;
    *ending = (struct ending){0};
    for (uint32_t i = self ? self->watched_count : 0; i-- > 0;) {
        if (self->watched[i].lock == call->lock.address) {
            ending->end_ns = self->watched[i].weight ? spin_clock_ns() : 0;
            ending->hold = self->watched[i];
            stop_watching(self, i);
            break;
        }
    }
    take_blame(call, ending);
    hand_on(call, ending);
}

static void record_hold(const struct call *call, const struct ending *ending)
{
    const struct watched *hold = &ending->hold;
    uint64_t ns = ending->end_ns - hold->start_ns;
    bool is_long = ns >= LONG_HOLD_NS;
    uint64_t weight = hold->is_alert && ending->is_awaited && is_long ? 1 : hold->weight;
    if (!weight)
        return;
    ledger_add_time(hold->is_shared ? TOPIC_READ_HOLD : TOPIC_HOLD, hold->account, ns, weight);
    if (hold->has_yielded)
        ledger_add(TOPIC_EVENT, hold->account, EVENT_YIELDING_HOLD, weight);
    if (is_long && hold->switches >= 0)
        ledger_add(
            TOPIC_EVENT, hold->account,
            thread_sleeps() > hold->switches ? EVENT_LONG_HOLD_ASLEEP : EVENT_LONG_HOLD_AWAKE, 1);
    call->pace->is_slow = ns >= SLOW_HOLD_NS;
    if (is_long)
        call->pace->sleep_checks = SLEEP_CHECKS;
}

static void record_ending(struct call *call, struct ending *ending)
{
    struct watched *hold = &ending->hold;
    struct pace *pace = call->pace;
    if (hold->lock)
        record_hold(call, ending);
    if (hold->stack)
        stack_learn_wrappers(&call->self->memos, hold->site, hold->stack);
    if (!ending->blame_ns)
        return;
    ledger_add(TOPIC_HOLDER, call->record->account,
               holder_stack(call, hold, ending->blame_ns >= WEIGHTY_NS), ending->blame_ns);
    if (!pace)
        return;
    pace->blames = (uint16_t)(pace->blames + (pace->blames < MOST_BLAME_STEPS));
    if (pace->is_slow || ending->was_surely_slow) {
        leave_routine(pace);
        pace->alert = ALERT_ACQUISITIONS;
    }
}

SLOW_PATH int watch_release(struct any_lock lock, uintptr_t caller)
{
    lock_identity identity = thread_is_watched() ? identity_known(lock) : 0;
    if (!identity || any_is_reentered(lock))
        return any_release(glibc(), lock);
    struct call call = call_of(lock, (struct call_site){caller, THIS_FRAME});
    call_identify(&call, identity);
    struct ending ending;
    end_hold(&call, &ending);
    int result = any_release(&glibc_functions, lock); /* from here on the lock may be gone */
    record_ending(&call, &ending);
    if (ending.hold.weight) {
        leave_routine(call.pace);
        call.pace->gap_weight = ending.hold.weight;
        call.pace->released_ns = spin_clock_ns();
    }
    return result;
}

/* The wait ends one hold, and another begins when it returns. That is no acquisition of the
 * program's. */
int watch_condition_wait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                         const struct patience *patience, uintptr_t caller)
{
    struct any_lock lock = {.mutex = mutex, TYPE_MUTEX};
    lock_identity identity = thread_is_watched() ? identity_known(lock) : 0;
    if (!identity)
        return glibc_condition_wait(condition, mutex, patience);
    struct call call = call_of(lock, (struct call_site){caller, THIS_FRAME});
    call_identify(&call, identity);
    struct ending ending;
    end_hold(&call, &ending);
    record_ending(&call, &ending);
    ledger_add(TOPIC_EVENT, call.record->account, EVENT_CONDITION_WAIT, 1);
    struct watched hold = {.site = call.site,
                           .stack = call_stack(&call, false),
                           .account = call.record->account,
                           .weight = 1,
                           .follows_condition = true};
    int result = wait_on(&call, condition, patience);
    if (call.self)
        begin_hold(&call, &hold);
    return result;
}

int watch_signal(pthread_cond_t *condition, bool wakes_all)
{
    int (*wake)(pthread_cond_t *) = wakes_all ? glibc()->cond_broadcast : glibc()->cond_signal;
    uintptr_t mutex = thread_is_watched() ? condition_wake(condition, wakes_all) : 0;
    if (!mutex || !current.area)
        return wake(condition);
    struct watcher *self = watcher_in(current.area);
    uint64_t start_ns = spin_clock_ns();
    int result = wake(condition);
    self->woke_for = mutex;
    self->woke_ns = spin_clock_ns();
    self->waking_ns = self->woke_ns - start_ns;
    current.watched_bits |= watched_bit(mutex);
    return result;
}

void watch_yield(void)
{
    if (current.fast_generation != RELAXED(wiped.generation))
        return;
    struct watcher *self = watcher_in(current.area);
    for (uint32_t i = 0; i < self->watched_count; i++)
        self->watched[i].has_yielded = true;
}

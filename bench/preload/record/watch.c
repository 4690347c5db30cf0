#include "bench/preload/record/watch.h"

#include "locks/sync/spin.h"

#include <sys/resource.h>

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
    MOST_BLAME_STEPS = 100,
    /* A wait of this length is worth the cost of recording a stack. */
    WEIGHTY_NS = 1000000
};

/* One call of the program's. */
struct call {
    struct any_lock lock;
    struct call_site site;
    struct watcher *self; /* NULL, as `pace` is, in a thread that found no room */
    struct pace *pace;
    struct recorded_lock *record;
    uint32_t number; /* of the record */
    uint32_t stack;  /* 0 until it is needed */
};

static struct call call_of(struct any_lock lock, struct call_site site)
{
    return (struct call){lock, site, .self = current.area ? watcher_in(current.area) : NULL};
}

static void call_identify(struct call *call, lock_identity identity)
{
    call->number = identity_lock(identity);
    call->record = &recording->locks[call->number];
    call->pace = call->self ? &call->self->paces[identity_origin(identity)] : NULL;
}

static uint32_t call_stack(struct call *call, bool needed)
{
    if (!call->stack)
        call->stack = stack_now(call->self ? &call->self->memos : NULL, call->site, needed);
    return call->stack;
}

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

static long voluntary_switches(void)
{
    struct rusage usage;
    return getrusage(RUSAGE_THREAD, &usage) == 0 ? usage.ru_nvcsw : -1;
}

static void stop_watching(struct watcher *self, uint32_t index)
{
    for (self->watched_count--; index < self->watched_count; index++)
        self->watched[index] = self->watched[index + 1];
    current.watched_bits = 0;
    for (uint32_t i = 0; i < self->watched_count; i++)
        current.watched_bits |= watched_bit(self->watched[i].lock);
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
        kept->switches = voluntary_switches();
    }
    kept->start_ns = spin_clock_ns();
}

static void count_acquisition(const struct call *call)
{
    size_t number = call->number + (call->lock.type == TYPE_READER);
    if (current.area && current.area->acquisitions[number]++)
        return;
    if (!current.area)
        ADD(recording->locks[number].acquisitions, 1);
    uint32_t bit = current.serial % RECORDED_THREAD_BITS;
    atomic_fetch_or_explicit(&call->record->threads[bit / 64], UINT64_C(1) << bit % 64,
                             memory_order_relaxed);
}

static bool is_taken(int result)
{
    return result == 0 || result == EOWNERDEAD;
}

/* The stack, or at least its first frame. */
static uint32_t stack_for_wait(struct call *call, uint64_t ns)
{
    return call_stack(call, ns >= WEIGHTY_NS) ? call->stack : stack_spliced(call->site.caller, 0);
}

static int wait_for(struct call *call, const struct patience *patience)
{
    _Atomic uint64_t *waiting = waiting_of(call->lock, call->record);
    struct recorded_thread unrecorded, *life = call->self ? call->self->life : &unrecorded;
    uint64_t start = spin_clock_ns();
    ADD(*waiting, 1 - (start << WAITER_BITS));
    life->awaited_lock = call->number;
    life->wait_stack = call_stack(call, false);
    atomic_store_explicit(&life->wait_start_ns, start, memory_order_release);
    int result = any_acquire(call->lock, patience);
    bool has_waited = is_taken(result) || result == ETIMEDOUT;
    uint64_t end = has_waited ? spin_clock_ns() : start;
    atomic_store_explicit(&life->wait_start_ns, 0, memory_order_relaxed);
    ADD(*waiting, (end << WAITER_BITS) - 1);
    if (has_waited) {
        ledger_add(TOPIC_WAIT, call->number, is_taken(result) ? WAIT_SUCCEEDED : WAIT_GIVEN_UP,
                   end - start);
        ledger_add(TOPIC_WAITER, call->record->account, stack_for_wait(call, end - start),
                   end - start);
    }
    return result;
}

/* All that can be done before the lock is taken. */
static void prepare(struct call *call, struct watched *hold)
{
    struct pace *pace = call->pace;
    leave_routine(pace);
    uint64_t now = pace->released_ns || !pace->before_timed ? spin_clock_ns() : 0;
    if (pace->released_ns)
        ledger_add_time(TOPIC_GAP, hold->account, now - pace->released_ns, pace->gap_weight);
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
    if (call.self)
        prepare(&call, &hold);

    int result = failure ? failure : any_acquire_if_free(lock, patience);
    bool waits = result == EBUSY && patience->wait != WAIT_NEVER;
    if (waits)
        result = wait_for(&call, patience);
    if (is_taken(result))
        count_acquisition(&call);
    else if (result == EBUSY)
        ledger_add(TOPIC_WAIT, call.number, WAIT_DECLINED, 0);
    if (!call.self)
        return result;

    hold.stack = call.stack;
    hold.is_alert |= waits && call.pace->is_slow;
    resume_routine(call.pace);
    if (!is_taken(result) || any_is_reentered(lock))
        return result;
    call.pace->caller = caller;
    if (hold.weight || hold.is_alert ||
        (hold.stack && !RELAXED(recording->stacks[hold.stack].wrappers)))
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
    ending->is_awaited = waiters > 0;
    if (!ending->is_awaited)
        return;
    ending->end_ns = ending->end_ns ? ending->end_ns : spin_clock_ns();
    /* Readers may take the same sum at once, and leave less than nothing. */
    int64_t due = (int64_t)(waiting + (waiters * ending->end_ns << WAITER_BITS)) >> WAITER_BITS;
    int64_t threshold = (int64_t)waiters * BLAME_STEP_NS * (call->pace ? call->pace->blames : 0);
    if (due <= threshold)
        return;
    ending->blame_ns = (uint64_t)due;
    ending->was_surely_slow = due > threshold + (int64_t)waiters * LONG_HOLD_NS;
    ADD(*word, -(ending->blame_ns << WAITER_BITS));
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
        ledger_add(TOPIC_EVENT, hold->account,
                   voluntary_switches() > hold->switches ? EVENT_LONG_HOLD_ASLEEP
                                                         : EVENT_LONG_HOLD_AWAKE,
                   1);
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
    if (!hold->stack) {
        call_stack(call, ending->blame_ns >= WEIGHTY_NS);
        uintptr_t caller = hold->lock ? hold->site.caller : pace ? pace->caller : 0;
        hold->stack = caller ? stack_spliced(caller, call->stack) : call->stack;
    }
    ledger_add(TOPIC_HOLDER, call->record->account, hold->stack, ending->blame_ns);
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
 * program's, and any waiting for the mutex inside glibc cannot be told from waiting for a signal.
 */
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
                           .weight = 1};
    int result = glibc_condition_wait(condition, mutex, patience);
    if (call.self)
        begin_hold(&call, &hold);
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

#include "bench/preload/record/waits.h"

#include "bench/preload/record/conditions.h"
#include "locks/sync/spin.h"

/* The stack, or at least its first frame. */
static uint32_t stack_for_wait(struct call *call, uint64_t ns)
{
    return call_stack(call, ns >= WEIGHTY_NS) ? call->stack : stack_spliced(call->site.caller, 0);
}

/* `whole_ns` is the length of the wait that these `ns` are the latest part of. */
static void record_wait(struct call *call, enum wait_end end, uint64_t ns, uint64_t whole_ns)
{
    uint32_t stack = stack_for_wait(call, ns);
    ledger_add(TOPIC_WAIT, call->number, end, ns);
    ledger_add(TOPIC_WAITER, call->record->account, stack, ns);
    uint64_t longest = whole_ns << LONGEST_WAIT_SHIFT | stack;
    for (uint64_t seen = RELAXED(call->record->longest_wait);
         seen < longest &&
         !atomic_compare_exchange_weak(&call->record->longest_wait, &seen, longest);)
        continue;
}

uint64_t resume_retrying(struct call *call)
{
    struct retry *retry = &call->self->retry;
    if (retry->lock != call->lock.address)
        return 0;
    uint64_t ns = retry_resume(retry, call->pace->gap_ns);
    if (ns) {
        record_wait(call, WAIT_RETRIED, ns, retry->waited_ns);
        ADD(*waiting_of(call->lock, call->record), ns << WAITER_BITS);
    }
    return retry->waited_ns;
}

/* The mark sends the holder's release to the slow path, where it takes the blame. */
void note_failed_try(struct call *call)
{
    ledger_add(TOPIC_WAIT, call->number, WAIT_DECLINED, 0);
    if (!call->self)
        return;
    retry_note_failure(&call->self->retry, call->lock.address);
    _Atomic uint64_t *waiting = waiting_of(call->lock, call->record);
    if (!(RELAXED(*waiting) & WAS_TRIED))
        atomic_fetch_or_explicit(waiting, WAS_TRIED, memory_order_relaxed);
}

int wait_for(struct call *call, const struct patience *patience, uint64_t retried_ns)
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
    if (has_waited)
        record_wait(call, is_taken(result) ? WAIT_SUCCEEDED : WAIT_GIVEN_UP, end - start,
                    retried_ns + end - start);
    return result;
}

/* When a deadline passed, on whichever clock puts that within the wait; or 0. */
static uint64_t expiry_ns(const struct timespec *deadline, uint64_t start_ns, uint64_t end_ns)
{
    static const clockid_t clocks[] = {CLOCK_MONOTONIC, CLOCK_REALTIME};
    for (size_t i = 0; i < sizeof clocks / sizeof *clocks; i++) {
        struct timespec now;
        clock_gettime(clocks[i], &now);
        uint64_t ago = ((uint64_t)now.tv_sec - (uint64_t)deadline->tv_sec) * 1000000000 +
                       (uint64_t)(now.tv_nsec - deadline->tv_nsec);
        if (ago <= end_ns - start_ns)
            return end_ns - ago;
    }
    return 0;
}

/* With more threads than CPUs, most of the time since the signal may have been spent waiting for a
 * CPU, while the mutex was free. So no more is counted than the mutex has been `held_ns` during the
 * call, unless it was held by a thread that left no word. */
static void record_retaking(struct call *call, uint64_t woken_ns, uint64_t ns, uint64_t held_ns)
{
    uint64_t handed_on_ns = RELAXED(call->record->handed_on_ns);
    if (handed_on_ns > woken_ns) {
        ns = ns < held_ns ? ns : held_ns;
        ledger_add(TOPIC_HOLDER, call->record->account, RELAXED(call->record->handed_on_by),
                   ns < handed_on_ns - woken_ns ? ns : handed_on_ns - woken_ns);
    } else if (ns > held_ns) {
        ADD(call->record->held_ns, ns - held_ns); /* for those that were woken with it */
    }
    record_wait(call, WAIT_RETAKEN, ns, ns);
}

static void leave_when_cancelled(void *wakings)
{
    condition_leave(wakings, 0, false);
}

/* A thread that slept twice slept for the mutex as well as for the signal. Only then is the time
 * since it was woken a wait for the mutex, and not just the time that waking takes. */
int wait_on(struct call *call, pthread_cond_t *condition, const struct patience *patience)
{
    uint64_t start_ns = spin_clock_ns();
    struct wakings *wakings = condition_enter(condition, call->lock.mutex);
    if (!wakings)
        return glibc_condition_wait(condition, call->lock.mutex, patience);
    if (!RELAXED(call->record->held_ns))
        ADD(call->record->held_ns, 1);
    uint64_t held_before_ns = RELAXED(call->record->held_ns);
    long switches = thread_sleeps();
    int result;
    pthread_cleanup_push(leave_when_cancelled, wakings);
    result = glibc_condition_wait(condition, call->lock.mutex, patience);
    pthread_cleanup_pop(false);
    uint64_t woken_ns = condition_leave(wakings, start_ns, is_taken(result));
    if (thread_sleeps() - switches < 2)
        return result;
    uint64_t end_ns = spin_clock_ns();
    woken_ns = result == ETIMEDOUT ? expiry_ns(patience->deadline, start_ns, end_ns) : woken_ns;
    if (woken_ns && woken_ns < end_ns)
        record_retaking(call, woken_ns, end_ns - woken_ns,
                        RELAXED(call->record->held_ns) - held_before_ns);
    return result;
}

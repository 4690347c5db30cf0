/* What `tuned` finds out about the calling thread: its priority, and whether it has taken over the
 * holder's CPU. */
#include "locks/blocking/tuned.h"

#include <errno.h>
#include <linux/sched.h>

enum { DEADLINE_PRIORITY = 100, NOTES = 256 };
_Static_assert(TUNED_HANDED + DEADLINE_PRIORITY < TUNED_ON_CPU, "a priority must fit the lock");

/* The kernel is asked each time, because another process can change a thread's priority. */
uint8_t tuned_priority(void)
{
    int saved = errno, policy = sched_getscheduler(0) & ~SCHED_RESET_ON_FORK;
    struct sched_param param = {.sched_priority = policy == SCHED_DEADLINE ? DEADLINE_PRIORITY : 0};
    if (policy == SCHED_FIFO || policy == SCHED_RR)
        sched_getparam(0, &param);
    errno = saved;
    return (uint8_t)param.sched_priority;
}

/* The latest acquisition on each CPU whose number does not fit into a lock. Only that CPU needs the
 * note, so its cache line stays there. A note that is overwritten costs a waiter one spin. */
static struct {
    _Alignas(LS_SEPARATION) _Atomic uint64_t acquisition;
} notes[NOTES];

static uint64_t name_acquisition(const struct tuned *lock, unsigned cpu)
{
    return (uint64_t)(uintptr_t)lock << 32 | (uint64_t)tuned_turns(lock) << 16 | (uint16_t)cpu;
}

bool tuned_take_on_high_cpu(struct tuned *lock, uint8_t expected, unsigned cpu)
{
    if (!tuned_mark_held(lock, expected, TUNED_ON_HIGH_CPU))
        return false;
    atomic_store_explicit(&notes[cpu % NOTES].acquisition, name_acquisition(lock, cpu),
                          memory_order_relaxed);
    return true;
}

bool tuned_was_taken_here(const struct tuned *lock)
{
    unsigned cpu = current_cpu(), held = atomic_load_explicit(&lock->held, memory_order_relaxed);
    if (!tuned_is_high_cpu(cpu))
        return held == TUNED_ON_CPU + cpu;
    return held == TUNED_ON_HIGH_CPU &&
           atomic_load_explicit(&notes[cpu % NOTES].acquisition, memory_order_relaxed) ==
               name_acquisition(lock, cpu);
}

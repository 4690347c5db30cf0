/* The system calls of the simulated machine: futex, membarrier, sleeping, and a clock. */
#include "bench/check/explore/imports.h"
#include "bench/check/explore/machine.h"
#include "bench/check/explore/trace.h"
#include "bench/check/observe.h"

#include <errno.h>
#include <linux/futex.h>
#include <linux/membarrier.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

#define FIRST_THREAD_ID 1000
#define LONGEST_NAP (1000 * SECOND) /* so that the clock cannot wrap */

static uint32_t id_of(const struct thread *thread)
{
    return FIRST_THREAD_ID + thread->number;
}

static uint32_t touch(uintptr_t word, enum operation operation, uint32_t operand,
                      memory_order order)
{
    return (uint32_t)machine.model->atomic(&(struct access){.address = word,
                                                            .caller = machine.running->caller,
                                                            .size = sizeof(uint32_t),
                                                            .operation = operation,
                                                            .order = order,
                                                            .operand = operand,
                                                            .in_kernel = true});
}

static int fall_asleep(struct sleep sleep)
{
    struct thread *thread = machine.running;
    trace_repeat("sleeps on %s", trace_place(sleep.futex).text);
    thread->sleep = sleep;
    thread->state = THREAD_ASLEEP;
    machine.model->block();
    machine.model->fence(memory_order_seq_cst);
    return thread->sleep.error;
}

/* Any of them: the kernel promises no order. */
static struct thread *a_sleeper(uintptr_t word, uint32_t mask)
{
    struct thread *sleepers[MACHINE_THREADS];
    unsigned count = 0;
    for (struct thread *at = machine.threads; at < machine.threads + machine.thread_count; at++)
        if (at->state == THREAD_ASLEEP && at->sleep.futex == word && at->sleep.mask & mask)
            sleepers[count++] = at;
    return count ? sleepers[machine_below(count)] : NULL;
}

long kernel_wake(uintptr_t word, int most, uint32_t mask)
{
    long count = 0;
    for (struct thread *sleeper; (!count || count < most) && (sleeper = a_sleeper(word, mask));
         count++) {
        trace_add("wakes %s from %s", trace_thread(sleeper).text, trace_place(word).text);
        machine_wake(sleeper, 0);
    }
    return count;
}

static long wake(uintptr_t word, int most, uint32_t mask)
{
    long count = kernel_wake(word, most, mask);
    if (!count)
        trace_repeat("finds nobody to wake from %s", trace_place(word).text);
    return count;
}

static long lock_pi(uintptr_t word)
{
    uint32_t owner = touch(word, OP_OR, FUTEX_WAITERS, memory_order_acquire) & FUTEX_TID_MASK;
    if (owner == id_of(machine.running))
        return -EDEADLK;
    if (!owner) {
        touch(word, OP_EXCHANGE, id_of(machine.running), memory_order_relaxed);
        return 0;
    }
    fall_asleep((struct sleep){.futex = word, .mask = FUTEX_BITSET_MATCH_ANY, .deadline = FOREVER});
    touch(word, OP_OR, 0, memory_order_acquire);
    return 0;
}

static long unlock_pi(uintptr_t word)
{
    if ((touch(word, OP_LOAD, 0, memory_order_relaxed) & FUTEX_TID_MASK) != id_of(machine.running))
        return -EPERM;
    struct thread *next = a_sleeper(word, FUTEX_BITSET_MATCH_ANY);
    touch(word, OP_EXCHANGE, next ? id_of(next) | FUTEX_WAITERS : 0, memory_order_release);
    if (next)
        machine_wake(next, 0);
    return 0;
}

/* Each call starts with a full fence, as in Linux. So a wait sees the stores that came before an
 * earlier wake, but may miss any other store that is not sequentially consistent. */
long kernel_futex(uintptr_t word, int command, uint32_t value, uint64_t timeout, uint32_t mask)
{
    machine.model->fence(memory_order_seq_cst);
    switch (command) {
    case FUTEX_WAIT:
        if (touch(word, OP_LOAD, 0, memory_order_relaxed) != value)
            return -EAGAIN;
        uint64_t deadline = timeout == FOREVER ? FOREVER : machine.model->now() + timeout;
        return -fall_asleep((struct sleep){word, mask, deadline, .interruptible = true});
    case FUTEX_WAKE:
        return wake(word, (int)value, mask);
    case FUTEX_LOCK_PI:
        return lock_pi(word);
    case FUTEX_UNLOCK_PI:
        return unlock_pi(word);
    default:
        machine_stop(CHECK_SKIPPED, "it uses futex operation %d, which is not simulated", command);
    }
}

uint64_t kernel_nanoseconds(const struct timespec *time)
{
    return time && time->tv_sec < UINT32_MAX
               ? (uint64_t)time->tv_sec * SECOND + (uint64_t)time->tv_nsec
               : FOREVER;
}

static uint64_t until(const struct timespec *time)
{
    uint64_t deadline = kernel_nanoseconds(time), now = machine.model->now();
    return deadline == FOREVER ? FOREVER : deadline > now ? deadline - now : 0;
}

static long call_futex(va_list arguments)
{
    uintptr_t word = va_arg(arguments, uintptr_t);
    int command = va_arg(arguments, int) & FUTEX_CMD_MASK;
    uint32_t value = va_arg(arguments, uint32_t);
    const struct timespec *time = va_arg(arguments, const struct timespec *);
    if (command != FUTEX_WAIT_BITSET && command != FUTEX_WAKE_BITSET)
        return kernel_futex(word, command, value,
                            command == FUTEX_WAIT ? kernel_nanoseconds(time) : 0,
                            FUTEX_BITSET_MATCH_ANY);
    (void)va_arg(arguments, uintptr_t);
    uint32_t mask = va_arg(arguments, uint32_t);
    return command == FUTEX_WAIT_BITSET ? kernel_futex(word, FUTEX_WAIT, value, until(time), mask)
                                        : kernel_futex(word, FUTEX_WAKE, value, 0, mask);
}

static long call_membarrier(int command)
{
    enum {
        BARRIERS = MEMBARRIER_CMD_GLOBAL | MEMBARRIER_CMD_GLOBAL_EXPEDITED |
                   MEMBARRIER_CMD_PRIVATE_EXPEDITED,
        REGISTRATIONS =
            MEMBARRIER_CMD_REGISTER_GLOBAL_EXPEDITED | MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED
    };
    if (command == MEMBARRIER_CMD_QUERY)
        return BARRIERS | REGISTRATIONS;
    if (command & BARRIERS) {
        machine.model->fence_all();
        trace_add("membarrier");
    }
    return command & (BARRIERS | REGISTRATIONS) ? 0 : -EINVAL;
}

static int yield(void)
{
    machine.model->pause(PAUSE_YIELD, 0);
    return 0;
}

static long thread_id(void)
{
    return id_of(machine.running);
}

static long system_call(long number, ...)
{
    va_list arguments;
    va_start(arguments, number);
    machine.running->caller = CALLER;
    long result = 0;
    if (number == SYS_futex)
        result = call_futex(arguments);
    else if (number == SYS_membarrier)
        result = call_membarrier(va_arg(arguments, int));
    else if (number == SYS_gettid)
        result = thread_id();
    else if (number == SYS_sched_yield)
        yield();
    else
        machine_stop(CHECK_SKIPPED, "it makes system call %ld, which is not simulated", number);
    va_end(arguments);
    if (result < 0)
        machine.running->error_number = (int)-result;
    return result < 0 ? -1 : result;
}

/* Returns the time in the form that std::chrono's clocks do. */
static uint64_t read_nanoseconds(void)
{
    return machine.model->now();
}

static int read_clock(clockid_t clock, struct timespec *time)
{
    (void)clock;
    uint64_t now = machine.model->now();
    *time = (struct timespec){(time_t)(now / SECOND), (long)(now % SECOND)};
    return 0;
}

static int read_time_of_day(struct timeval *time)
{
    uint64_t now = machine.model->now();
    *time = (struct timeval){(time_t)(now / SECOND), (suseconds_t)(now % SECOND / MICROSECOND)};
    return 0;
}

static int read_calendar(struct timespec *time, int base)
{
    read_clock(CLOCK_REALTIME, time);
    return base;
}

static int nap_for(uint64_t ns)
{
    machine.model->pause(PAUSE_YIELD, ns < LONGEST_NAP ? ns : LONGEST_NAP);
    return 0;
}

static int nap(const struct timespec *time)
{
    return nap_for(kernel_nanoseconds(time));
}

static int nap_on_clock(clockid_t clock, int flags, const struct timespec *time)
{
    (void)clock;
    return nap_for(flags & TIMER_ABSTIME ? until(time) : kernel_nanoseconds(time));
}

static int nap_microseconds(useconds_t time)
{
    return nap_for(time * MICROSECOND);
}

static int current_cpu(void)
{
    return machine.running->context ? (int)machine.running->context->index : 0;
}

/* Priorities are only reported. The threads are scheduled as ever. */
static int priority(void)
{
    return machine.has_real_time ? current_cpu() % 3 : 0;
}

static int get_policy(void)
{
    return priority() ? SCHED_FIFO : SCHED_OTHER;
}

static int get_priority(pid_t thread, struct sched_param *param)
{
    (void)thread;
    param->sched_priority = priority();
    return 0;
}

static int count_cpus(void)
{
    return (int)machine.cpus;
}

static long configuration(int name)
{
    return name == _SC_NPROCESSORS_ONLN || name == _SC_NPROCESSORS_CONF ? count_cpus()
                                                                        : sysconf(name);
}

const struct import kernel_imports[] = {
    IMPORT("syscall", system_call),
    IMPORT("sched_yield", yield),
    IMPORT("thrd_yield", yield),
    IMPORT("gettid", thread_id),
    IMPORT("pthread_self", thread_id),
    IMPORT("clock_gettime", read_clock),
    IMPORT("gettimeofday", read_time_of_day),
    IMPORT("timespec_get", read_calendar),
    IMPORT("_ZNSt6chrono3_V212steady_clock3nowEv", read_nanoseconds),
    IMPORT("_ZNSt6chrono3_V212system_clock3nowEv", read_nanoseconds),
    IMPORT("nanosleep", nap),
    IMPORT("thrd_sleep", nap),
    IMPORT("clock_nanosleep", nap_on_clock),
    IMPORT("sched_getcpu", current_cpu),
    IMPORT("sched_getscheduler", get_policy),
    IMPORT("sched_getparam", get_priority),
    IMPORT("usleep", nap_microseconds),
    IMPORT("sysconf", configuration),
    IMPORT("get_nprocs", count_cpus),
    {0}};

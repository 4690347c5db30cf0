/* Which CPU a thread is on, in about a nanosecond. */
#ifndef LOCKS_SYNC_CPU_H
#define LOCKS_SYNC_CPU_H

#include <sched.h>

/* The simulated machine answers for sched_getcpu, so its build must make the call. */
#if defined(__has_builtin) && !defined(LOCKS_SIMULATED)
#if __has_include(<sys/rseq.h>) && __has_builtin(__builtin_thread_pointer)
#include <sys/rseq.h>
#endif
#endif

static inline unsigned current_cpu(void)
{
#ifdef RSEQ_SIG
    /* What sched_getcpu reads, without the call. */
    const volatile struct rseq *area =
        (struct rseq *)((char *)__builtin_thread_pointer() + __rseq_offset);
    int cpu = (int)area->cpu_id;
    if (__builtin_expect(cpu >= 0, 1))
        return (unsigned)cpu;
#endif
    return (unsigned)sched_getcpu();
}

#endif

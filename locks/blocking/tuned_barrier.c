/* The sleeper's half of an asymmetric fence (Dice, Huang and Yang, "Asymmetric Dekker
 * Synchronization", 2001): membarrier interrupts each CPU that is running a thread of this process,
 * so that the other side needs no fence of its own. */
#include "locks/blocking/tuned.h"

#include "locks/sync/spin.h"

#include <linux/membarrier.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Facts about the process, found once: there may be a million locks to initialise. */
static pthread_once_t counting = PTHREAD_ONCE_INIT, registering = PTHREAD_ONCE_INIT;
static long online_cpus;
static _Atomic bool registered; /* releases `online_cpus` */

_Atomic uint16_t tuned_barrier_price;

static bool membarrier(int command)
{
    return syscall(SYS_membarrier, command, 0, 0) == 0;
}

static void count_cpus(void)
{
    online_cpus = sysconf(_SC_NPROCESSORS_ONLN);
}

/* Fails before Linux 4.14 and in some sandboxes. A forked child inherits the registration. */
static void register_process(void)
{
    registered = membarrier(MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED);
}

/* This registers early, because registering takes milliseconds once a process has threads. */
void tuned_barrier_prepare(uint64_t max_cpus)
{
    pthread_once(&counting, count_cpus);
    if (online_cpus >= 1 && (uint64_t)online_cpus <= max_cpus)
        pthread_once(&registering, register_process);
}

bool tuned_barrier_usable(uint64_t max_cpus)
{
    return registered && (uint64_t)online_cpus <= max_cpus;
}

/* Each interrupted CPU loses less time than the caller, who waits for them all. Which CPUs run the
 * process is not known, so all are paid for. The locks of a process share the count. */
bool tuned_barrier_earned(void)
{
    static struct {
        _Alignas(LS_SEPARATION) _Atomic unsigned long count;
    } periods;
    unsigned long others = online_cpus > 1 ? (unsigned long)online_cpus - 1 : 1;
    return atomic_fetch_add_explicit(&periods.count, 1, memory_order_relaxed) % others == 0;
}

/* A fence costs a few nanoseconds, so the price is a release for each nanosecond. It moves by a
 * factor of two at a time, since the caller may have been preempted. */
bool tuned_barrier(void)
{
    uint64_t start = spin_clock_ns();
    bool done = membarrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED);
    uint64_t ns = spin_clock_ns() - start;
    unsigned price = atomic_load_explicit(&tuned_barrier_price, memory_order_relaxed);
    price = ns > price ? 2 * price + 1 : ns < price / 2 ? price / 2 : price;
    atomic_store_explicit(&tuned_barrier_price, (uint16_t)price, memory_order_relaxed);
    if (!done)
        atomic_store_explicit(&registered, false, memory_order_relaxed);
    return done;
}

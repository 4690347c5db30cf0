#include "bench/preload/replace/process.h"

#include "bench/preload/glibc.h"
#include "bench/preload/replace/chosen.h"
#include "bench/preload/replace/condition.h"
#include "bench/preload/replace/extension.h"
#include "bench/preload/replace/locker.h"
#include "bench/preload/replace/memory.h"
#include "locks/sync/spin.h"

#include <errno.h>

struct wiped wiped;

/* The generation of this process, or else of its parent. It is 0 if no lock is chosen. */
static _Atomic uint32_t last_generation;
static pid_t opener; /* the process of that generation; 0 until it is first used */

/* `early` counts the early users of mutexes, until one of these flags freezes it. */
enum { STARTED_IN_PEACE = 1 << 30, STARTED_IN_USE = 1 << 29 };
enum { STARTED = STARTED_IN_PEACE | STARTED_IN_USE };
static _Atomic int early;

bool process_enter_early(void)
{
    int count = atomic_load(&early);
    while (!(count & STARTED) && !atomic_compare_exchange_weak(&early, &count, count + 1))
        continue;
    return !(count & STARTED);
}

void process_leave_early(void)
{
    int count = atomic_load(&early);
    while (!(count & STARTED) && count && !atomic_compare_exchange_weak(&early, &count, count - 1))
        continue;
}

bool process_may_adopt_early(void)
{
    return atomic_load(&early) & STARTED_IN_PEACE;
}

/* ThreadSanitizer cannot see what our locks order, and would report races that do not exist. It
 * can in a test that compiles this code with it. */
extern void __tsan_init(void) __attribute__((weak));
#ifdef PRELOAD_IS_INSTRUMENTED
#define MEETS_THREAD_SANITIZER false
#else
#define MEETS_THREAD_SANITIZER (__tsan_init != NULL)
#endif

/* A second caller does not wait for the first, which may need a mutex that the second holds. */
static void start(void)
{
    static _Atomic bool claimed;
    if (atomic_exchange(&claimed, true))
        return;
    int cancel_state, nobody = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    glibc();
    tally_open();
    if (MEETS_THREAD_SANITIZER) {
        decline("was built with ThreadSanitizer");
    } else if (chosen_read()) {
        wipe_on_fork();
        extensions_start();
        /* Any number, so that a mutex which an earlier run left in a file is stale too. */
        last_generation = (uint32_t)spin_clock_ns() * GENERATION_STEP + GENERATION_TAG;
    }
    if (!atomic_compare_exchange_strong(&early, &nobody, STARTED_IN_PEACE))
        atomic_fetch_or(&early, STARTED_IN_USE);
    pthread_setcancelstate(cancel_state, &cancel_state);
}

static void forget_the_parent(void)
{
    memory_after_fork();
    lockers_after_fork();
    extensions_after_fork();
    conditions_after_fork();
    if (chosen.ops.after_fork)
        chosen.ops.after_fork();
    if (chosen_rw.ops.after_fork && chosen_rw.ops.after_fork != chosen.ops.after_fork)
        chosen_rw.ops.after_fork();
    last_generation += GENERATION_STEP;
}

static uint32_t open_generation(void)
{
    mutex_acquire(&wiped.guard);
    if (!RELAXED(wiped.generation)) {
        if (opener)
            forget_the_parent();
        opener = getpid();
        last_generation |= GENERATION_TOP_BIT;
        atomic_store_explicit(&wiped.generation, last_generation, memory_order_release);
    }
    mutex_release(&wiped.guard);
    return last_generation;
}

uint32_t process_generation(void)
{
    uint32_t generation = atomic_load_explicit(&wiped.generation, memory_order_acquire);
    if (generation)
        return generation;
    /* Another library's constructor can come before ours. The caller may be inside malloc, which
     * only the loading of a plug-in needs. */
    if (!(atomic_load(&early) & STARTED) && environ && !getenv(PRELOAD_PLUGIN) &&
        !getenv(PRELOAD_RW_PLUGIN))
        start();
    return atomic_load(&early) & STARTED && last_generation ? open_generation() : 0;
}

static void wipe_in_child(void)
{
    wipe_unless_opened_by(opener);
}

__attribute__((constructor)) static void construct(void)
{
    int saved = errno;
    start();
    pthread_atfork(NULL, NULL, wipe_in_child);
    errno = saved;
}

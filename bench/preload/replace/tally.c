#include "bench/preload/replace/tally.h"

#include "bench/preload/mapping.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static struct tally *tally;
static char lock_name[64]; /* a copy: servers write their titles over the environment */

void tally_open(void)
{
    const char *name = getenv(getenv(PRELOAD_LOCK) ? PRELOAD_LOCK : PRELOAD_RWLOCK);
    snprintf(lock_name, sizeof lock_name, "%s", name ? name : "");
    struct tally *mapped = mapping_open(PRELOAD_TALLY, TALLY_MAGIC, sizeof *tally);
    if (!mapped)
        return;
    tally = mapped;
    atomic_fetch_add_explicit(&tally->loads, 1, memory_order_relaxed);
}

struct tally_slot *tally_take_slot(void)
{
    if (!tally)
        return NULL;
    uint32_t slot = atomic_fetch_add_explicit(&tally->slots_taken, 1, memory_order_relaxed);
    return &tally->slots[slot % TALLY_SLOTS];
}

void decline(const char *cause)
{
    char reason[sizeof tally->refusal], line[2 * sizeof reason];
    snprintf(reason, sizeof reason, "%.64s %s, so it keeps its own locks",
             program_invocation_short_name, cause);
    snprintf(line, sizeof line, "lockscale: warning: %s\n", reason);
    if (tally && !atomic_exchange(&tally->refused, true))
        snprintf(tally->refusal, sizeof tally->refusal, "%s", reason);
    if (!tally && lock_name[0])
        (void)!write(STDERR_FILENO, line, strlen(line));
}

void refuse_as(const char *lock, const char *format, ...)
{
    static _Atomic bool ending;
    while (atomic_exchange(&ending, true))
        pause(); /* another thread is about to end the process */
    char reason[sizeof tally->refusal - sizeof lock_name], line[2 * sizeof tally->refusal];
    lock = lock ? lock : lock_name;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    if (tally && !atomic_exchange(&tally->refused, true))
        snprintf(tally->refusal, sizeof tally->refusal, "%.63s %s", lock, reason);
    snprintf(line, sizeof line, "lockscale: %.64s is ended: %.63s %s\n",
             program_invocation_short_name, lock, reason);
    (void)!write(STDERR_FILENO, line, strlen(line));
    _exit(PRELOAD_REFUSED);
}

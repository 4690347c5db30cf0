#include "locks/preload/tally.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static struct tally *tally;
static char lock_name[64]; /* a copy: servers write their titles over the environment */

void tally_open(void)
{
    const char *name = getenv(PRELOAD_LOCK), *path = getenv(PRELOAD_TALLY);
    snprintf(lock_name, sizeof lock_name, "%s", name ? name : "");
    /* A daemon may outlive the driver, and the path may then lead to anything. */
    struct stat status;
    if (!path || stat(path, &status) != 0 || status.st_size != sizeof *tally)
        return;
    int descriptor = open(path, O_RDWR | O_CLOEXEC);
    if (descriptor < 0)
        return;
    struct tally *mapped =
        mmap(NULL, sizeof *tally, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    close(descriptor);
    if (mapped == MAP_FAILED || mapped->magic != TALLY_MAGIC)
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

void refuse(const char *format, ...)
{
    static _Atomic bool ending;
    while (atomic_exchange(&ending, true))
        pause(); /* another thread is about to end the process */
    char reason[sizeof tally->refusal - sizeof lock_name], line[2 * sizeof tally->refusal];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    if (tally && !atomic_exchange(&tally->refused, true))
        snprintf(tally->refusal, sizeof tally->refusal, "%s %s", lock_name, reason);
    snprintf(line, sizeof line, "lockscale: %.64s is ended: %s %s\n", program_invocation_short_name,
             lock_name, reason);
    (void)!write(STDERR_FILENO, line, strlen(line));
    _exit(PRELOAD_REFUSED);
}

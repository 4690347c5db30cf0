/* For plug-ins whose locks have one bug each. -DMENDED gives their correct twins. */
#ifndef TESTS_PLUGINS_TWINS_H
#define TESTS_PLUGINS_TWINS_H

#include <lockscale/lock.h>

#ifdef MENDED
#define EITHER(bug, cure) cure
#else
#define EITHER(bug, cure) bug
#endif

#define UNUSED __attribute__((unused))
#define OPERATION(name) static void name(UNUSED struct ls_lock *lock, UNUSED struct ls_thread *self)

#define LOCK(title, ...)                                                                           \
    &(const struct ls_lock_ops)                                                                    \
    {                                                                                              \
        .name = title, .size = sizeof(struct ls_lock), .acquire = __VA_ARGS__                      \
    }

#endif

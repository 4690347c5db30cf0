/* What the simulated machine offers a module in place of the functions that it imports. */
#ifndef BENCH_CHECK_EXPLORE_IMPORTS_H
#define BENCH_CHECK_EXPLORE_IMPORTS_H

#include <stdint.h>
#include <time.h>

struct import {
    const char *name;       /* or a pattern of the shell */
    void (*function)(void); /* of whatever type the name has; NULL: the real one will do */
};

#define IMPORT(name, function)                                                                     \
    {                                                                                              \
        name, (void (*)(void))(function)                                                           \
    }

/* Each ends with a NULL name. */
extern const struct import hook_imports[], libc_imports[], kernel_imports[], posix_imports[];

/* The system call futex(2), with `timeout` in nanoseconds from now. Returns a count, or a negated
 * errno value. */
long kernel_futex(uintptr_t word, int command, uint32_t value, uint64_t timeout, uint32_t mask);
/* Wakes up to `most` threads that sleep on `word`, without a fence. Returns how many. */
long kernel_wake(uintptr_t word, int most, uint32_t mask);
/* Converts a time to the machine's nanoseconds. NULL gives FOREVER. */
uint64_t kernel_nanoseconds(const struct timespec *time);

#endif

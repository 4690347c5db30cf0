/* A program may be bound to the condition variables from before glibc 2.3.2, as a library is that
 * was linked without -pthread. Both preloaded libraries wait on the newer kind, so all the other
 * functions must use that kind too. A library that has more to do defines the name again. */
#include "bench/preload/glibc.h"

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved

int pthread_cond_init(pthread_cond_t *condition, const pthread_condattr_t *attributes)
{
    return glibc()->cond_init(condition, attributes);
}

#define PASSED_ON(name)                                                                            \
    __attribute__((weak)) int pthread_##name(pthread_cond_t *condition)                            \
    {                                                                                              \
        return glibc()->name(condition);                                                           \
    }

PASSED_ON(cond_destroy)
PASSED_ON(cond_signal)
PASSED_ON(cond_broadcast)

// NOLINTEND(readability-inconsistent-declaration-parameter-name)

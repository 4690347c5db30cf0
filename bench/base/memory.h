/* Allocation for the driver. Running out is the one error that does not travel up: it ends the
 * program with a message and status 2, which loses nothing because every trial is journalled. */
#ifndef BENCH_BASE_MEMORY_H
#define BENCH_BASE_MEMORY_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
/* Where an array ends. An empty one may be NULL, to which C allows no addition, even of 0. */
#define END_OF(items, count) ((count) ? (items) + (count) : (items))
#define NEVER_NULL __attribute__((returns_nonnull))

_Noreturn void memory_exhausted(void);
/* Zeroed. */
NEVER_NULL void *memory_new(size_t count, size_t size);
NEVER_NULL char *memory_copy_string(const char *string);
/* Makes room for one more element in an array that has only ever been grown by this function, and
 * zeroes it. The capacity is implied: the power of two at or above `count`. */
NEVER_NULL void *memory_grow(void *array, size_t count, size_t size);

#define NEW(type, count) ((type *)memory_new(count, sizeof(type)))
/* Appends a zeroed element to `array` of `count` elements, and is a pointer to it. */
#define APPEND(array, count)                                                                       \
    ((array) = memory_grow(array, count, sizeof(__typeof__(*(array)))), &(array)[(count)++])

#endif

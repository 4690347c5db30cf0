/* Symbols as people read them. */
#ifndef BENCH_PROFILE_FUNCTION_NAMES_H
#define BENCH_PROFILE_FUNCTION_NAMES_H

#include <stdbool.h>

/* Demangled (C++ only if its library is installed), and without the suffixes that compilers add,
 * the return type, and the arguments of functions and templates. The caller frees it. */
char *symbol_readable(const char *symbol);
/* Whether a readable name says that its function only takes a lock for its caller. */
bool function_is_wrapper(const char *name);
/* The same for a function that is known to have released a lock, which makes a name easier to
 * judge. */
bool function_releases(const char *name);

#endif

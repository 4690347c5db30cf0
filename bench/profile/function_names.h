/* Symbols as people read them. */
#ifndef BENCH_PROFILE_FUNCTION_NAMES_H
#define BENCH_PROFILE_FUNCTION_NAMES_H

#include <stdbool.h>

/* Demangled if the C++ library is installed, and without the suffixes that compilers add, the
 * return type, and the arguments of functions and templates. The caller frees it. */
char *symbol_readable(const char *symbol);
/* Whether a readable name says that its function only takes a lock for its caller. */
bool function_is_wrapper(const char *name);

#endif

/* Included first, it has the profiler built as for a glibc before 2.35. */
#include <dlfcn.h>
#undef DLFO_STRUCT_HAS_EH_DBASE

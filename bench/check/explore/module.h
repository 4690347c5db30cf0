/* A module is a shared object of locks, compiled with -fsanitize=thread but not linked with
 * ThreadSanitizer. It is loaded with its imports bound to the simulated machine. */
#ifndef BENCH_CHECK_EXPLORE_MODULE_H
#define BENCH_CHECK_EXPLORE_MODULE_H

#include "bench/check/probe.h"

/* Opens the machine and loads the subject's module, once in a child of the watchdog. Returns the
 * lock's table in it. If that cannot be done, it concludes that the lock is not explored.
 * With `has_posix`, the machine stands in for the C library's own locks. */
struct ls_lock_ops module_open(struct probe *probe, bool has_posix);
/* Ends the child with what the machine found in its latest run. */
_Noreturn void module_conclude(struct probe *probe);

/* Imports that the machine lacks are bound to addresses that fault. Returns the name, or NULL. */
const char *module_import_at(uintptr_t address);
/* Whether `address` lies in the module, and where. */
bool module_offset(uintptr_t address, size_t *offset);
/* Returns a copy of the module's thread-local variables, as a new thread finds them. */
char *module_new_locals(void);

/* Runs `test` in a child under the watchdog. If the machine cannot see into the subject, which may
 * show only in the child, the finding is CHECK_SKIPPED with the reason. */
void explore_in_child(struct probe *probe, void (*test)(struct probe *probe),
                      struct check_finding *finding);

#endif

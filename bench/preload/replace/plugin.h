/* Loading a plug-in into the program. The driver has validated it.
 *
 * Its code may allocate without saying so, as a thread-local variable does. So if the program's
 * allocator is a shared library, the mutexes of that library stay glibc's. */
#ifndef BENCH_PRELOAD_REPLACE_PLUGIN_H
#define BENCH_PRELOAD_REPLACE_PLUGIN_H

/* Sets the lock and the allocator in `chosen`. It allocates, so it must run in a constructor. */
void plugin_read(const char *path, const char *name);

#endif

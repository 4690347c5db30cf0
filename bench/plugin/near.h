/* Loading a shared object next to the program's own code.
 *
 * The kernel maps libraries terabytes away from a program, and some processors take longer over a
 * call that far. A plug-in's lock would then lose to the same code built in. */
#ifndef BENCH_PLUGIN_NEAR_H
#define BENCH_PLUGIN_NEAR_H

/* Works like dlopen. If the address space cannot be arranged, the object goes to the usual place.
 */
void *plugin_open_near(const char *path, int flags);

#endif

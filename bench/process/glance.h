/* What /proc tells of one thread. */
#ifndef BENCH_PROCESS_GLANCE_H
#define BENCH_PROCESS_GLANCE_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

struct glance {
    bool asleep;          /* of its own accord, so neither running nor waiting for a CPU */
    uint64_t preemptions; /* times it lost or yielded its CPU while it could have run on */
    uint64_t cpu_ns;      /* only as fine as the kernel's tick */
};

pid_t glance_own_id(void);
/* Reads one of the thread's files in /proc as a string. On failure errno says why. */
bool glance_read(pid_t process, pid_t thread, const char *name, char *text, size_t size);
/* A field of a stat file, numbered as in proc(5) and from 3 up: the name in 2 may hold spaces. */
const char *glance_stat_field(const char *text, int number);
/* False if there is no such thread, or no /proc. */
bool glance_at(pid_t process, pid_t thread, struct glance *glance);

#endif

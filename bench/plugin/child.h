/* The child processes that loading a plug-in needs: the compiler, and a rehearsal of the load. */
#ifndef BENCH_PLUGIN_CHILD_H
#define BENCH_PLUGIN_CHILD_H

#include "bench/base/text.h"

#include <signal.h>
#include <sys/types.h>

/* Holds back SIGINT and SIGTERM, so that temporary files can go before they take effect. Setting
 * the mask back to `previous` lets them through. */
void plugin_defer_signals(sigset_t *previous);

/* True if the child exits with status 0. It is killed after `seconds`, or when a deferred signal
 * arrives. The error completes a sentence about the child: "hung for 10 s". */
bool plugin_await(pid_t child, double seconds, struct error *error);

/* Runs a command without a shell. Its stdout goes to the file `output`, or to stderr if NULL. */
bool plugin_run(const struct strings *command, const char *output, struct error *error);

#endif

/* Renders the option table as help, as the man page and as bash completion. */
#ifndef BENCH_CLI_MANUAL_H
#define BENCH_CLI_MANUAL_H

#include "bench/cli/options.h"

#define PROGRAM_SUMMARY "measure which lock design scales best, and how sure that result is"
#define PROGRAM_DESCRIPTION                                                                        \
    "lockscale pins threads to cores, runs workloads such as a counter, a list, a queue and a "    \
    "hash table, and writes the results as JSON, from which it draws scaling plots. A design is "  \
    "the way a workload uses locks, such as one lock for a whole table or one for each bucket. A " \
    "case is one combination of workload, design, lock, thread count and parameters, and a suite " \
    "is a set of cases."
#define EXIT_STATUS_SUMMARY                                                                        \
    "The exit status is 0 on success, 1 if a case or a lock failed or --fail-if-slower found a "   \
    "slowdown, 2 if the command line, an input or the machine was at fault, and 128+N after "      \
    "signal N."

/* Renders the help of one command, or of the whole program if the command is NULL. */
void help_render(const struct command *command, struct text *out);
void man_page_render(struct text *out);
void completion_render(struct text *out);

/* These two return an option as one command's help spells it ("-o, --output FILE"), and what it
 * means there. The caller frees both. */
char *option_term(const struct command *command, enum option_id id);
char *option_summary(const struct command *command, enum option_id id);

#endif

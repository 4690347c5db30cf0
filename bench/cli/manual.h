/* Renders the option table as help, as the man page and as bash completion. */
#ifndef BENCH_CLI_MANUAL_H
#define BENCH_CLI_MANUAL_H

#include "bench/cli/options.h"

#define PROGRAM_SUMMARY "measure which lock design scales best, and how sure that is"
#define PROGRAM_DESCRIPTION                                                                        \
    "It pins threads to cores, runs counter, list, queue and hash workloads under each design "    \
    "and "                                                                                         \
    "lock, and writes JSON that becomes scaling plots."
#define EXIT_STATUS_SUMMARY                                                                        \
    "0 fine; 1 a case failed or a regression was found; 2 bad usage, input or environment; "       \
    "128+N after signal N."

/* Renders the help of one command, or of the whole program if the command is NULL. */
void help_render(const struct command *command, struct text *out);
void man_page_render(struct text *out);
void completion_render(struct text *out);

/* These two return an option as help spells it ("-o, --output PATH"), and what it means under one
 * command. The caller frees both. */
char *option_term(enum option_id id);
char *option_summary(const struct command *command, enum option_id id);

#endif

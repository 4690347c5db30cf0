/* What main has changed about the process. */
#ifndef BENCH_CLI_MAIN_H
#define BENCH_CLI_MAIN_H

/* Puts signals and standard streams back as they were inherited, for a program that is about to
 * take the process over. */
void main_restore_inherited(void);

#endif

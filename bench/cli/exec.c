#include "bench/cli/options.h"

#include <stdint.h>

static int execute(const struct invocation *invocation, struct error *error)
{
    error_set(error, "%s is not built yet", invocation->command->name);
    return EXIT_BAD_INPUT;
}

const struct command exec_command = {
    .name = "exec",
    .operands = "--lock L [options] -- PROGRAM ARG...",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .summary = "run a program with a lock behind its mutexes",
    .description = "Not built yet.",
    .examples = (const char *const[]){"lockscale exec --help", NULL},
    .execute = execute,
};

#include "bench/cli/options.h"

#include <stdint.h>

static int execute(const struct invocation *invocation, struct error *error)
{
    error_set(error, "%s is not built yet", invocation->command->name);
    return EXIT_BAD_INPUT;
}

const struct command rank_command = {
    .name = "rank",
    .operands = "FILE... [options]",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .summary = "say which lock and which design to use",
    .description = "Not built yet.",
    .examples = (const char *const[]){"lockscale rank --help", NULL},
    .execute = execute,
};

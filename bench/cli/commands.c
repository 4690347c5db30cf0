#include "bench/cli/options.h"

const struct command *const commands[COMMAND_COUNT] = {
    [COMMAND_PROFILE] = &profile_command, [COMMAND_RUN] = &run_command,
    [COMMAND_EXEC] = &exec_command,       [COMMAND_RANK] = &rank_command,
    [COMMAND_PLAN] = &plan_command,       [COMMAND_LIST] = &list_command,
    [COMMAND_SHOW] = &show_command,       [COMMAND_COMPARE] = &compare_command,
    [COMMAND_PLOT] = &plot_command,       [COMMAND_REPORT] = &report_command,
    [COMMAND_FIT] = &fit_command,         [COMMAND_CHECK] = &check_command,
    [COMMAND_DOCTOR] = &doctor_command,   [COMMAND_MERGE] = &merge_command,
};

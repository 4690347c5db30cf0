/* The one table of commands and options behind parsing, help, the man page and completion. */
#ifndef BENCH_CLI_OPTIONS_H
#define BENCH_CLI_OPTIONS_H

#include "bench/plan/selection.h"

enum command_id {
    COMMAND_RUN,
    COMMAND_PLOT,
    COMMAND_REPORT,
    COMMAND_SHOW,
    COMMAND_RANK,
    COMMAND_COMPARE,
    COMMAND_FIT,
    COMMAND_MERGE,
    COMMAND_PLAN,
    COMMAND_LIST,
    COMMAND_DOCTOR,
    COMMAND_CHECK,
    COMMAND_PROFILE,
    COMMAND_EXEC,
    COMMAND_COUNT
};

/* A set of commands has a bit for each. The readers are those that filter result files. */
#define FOR(command) (1U << COMMAND_##command)
#define READERS (FOR(RANK) | FOR(SHOW) | FOR(COMPARE) | FOR(PLOT) | FOR(REPORT) | FOR(FIT))

enum option_id {
    OPTION_WORKLOAD,
    OPTION_DESIGN,
    OPTION_LOCK,
    OPTION_RWLOCK,
    OPTION_THREADS,
    OPTION_PLACEMENT,
    OPTION_CPUS,
    OPTION_INSIDE,
    OPTION_OUTSIDE,
    OPTION_SPREAD,
    OPTION_RATE,
    OPTION_SET,
    OPTION_DURATION,
    OPTION_OPS,
    OPTION_WARMUP,
    OPTION_ROUNDS,
    OPTION_PRECISION,
    OPTION_BUDGET,
    OPTION_TIMEOUT,
    OPTION_LATENCY,
    OPTION_MEMORY,
    OPTION_CLUSTER,
    OPTION_SEED,
    OPTION_PLUGIN,
    OPTION_FIGURE,
    OPTION_FIGURE_IS,
    OPTION_WORK_IS,
    OPTION_PREPARE,
    OPTION_CLIENT,
    OPTION_SAME_OUTPUT,
    OPTION_SHARD,
    OPTION_TOPOLOGY,
    OPTION_TRAFFIC,
    OPTION_CHECK_THREADS,
    OPTION_CHECK_DURATION,
    OPTION_CHECK_TIMEOUT,
    OPTION_CHECK_SEED,
    OPTION_PID,
    OPTION_PROFILE_DELAY,
    OPTION_PROFILE_DURATION,
    OPTION_BY,
    OPTION_BASELINE,
    OPTION_FAIL_IF_SLOWER,
    OPTION_DRIFT,
    OPTION_PROJECT,
    OPTION_SAME_MACHINE,
    OPTION_OUTPUT,
    OPTION_SUITE,
    OPTION_RESUME,
    OPTION_FORCE,
    OPTION_FORMAT,
    OPTION_TRIALS,
    OPTION_OVERVIEW,
    OPTION_DETAILS,
    OPTION_QUIET,
    OPTION_HELP,
    OPTION_COUNT
};

enum exit_status { EXIT_FINE = 0, EXIT_FOUND_FAULT = 1, EXIT_BAD_INPUT = 2, EXIT_SIGNAL = 128 };

struct command;

/* A parsed command line. */
struct invocation {
    const struct command *command;
    struct strings operands;
    struct strings program;               /* with its arguments */
    struct strings options[OPTION_COUNT]; /* each value as typed; "" for a switch */
    double numbers[OPTION_COUNT];         /* the value or default of each TO_COMMAND option */
    const char *format;                   /* one of the command's formats, spelt as it does */
    char *command_line;                   /* quoted for a shell */
};

struct command {
    const char *name;
    const char *operands; /* for the usage line */
    size_t min_operands, max_operands;
    bool takes_program; /* after -- */
    const char *summary;
    const char *description;     /* a newline starts another paragraph */
    const char *writes;          /* the format of its -o file, if that is always the same */
    const char *const *formats;  /* NULL, or the default first and NULL last */
    const char *const *examples; /* ends with NULL */
    /* Returns an exit status; with EXIT_BAD_INPUT, main prints `error`. */
    int (*execute)(const struct invocation *invocation, struct error *error);
};

/* Says where an option's value goes. Suites also have the keys of a selection and of a program, so
 * the type and default of those are in the tables of plan/. */
enum option_destination { TO_COMMAND, TO_SELECTION, TO_PROGRAM };

/* A name whose value is parsed differently by different commands has a row for each. If only its
 * help differs, the other wordings are in option_help.c. */
struct option {
    const char *name;
    const char *value;   /* its name in help; NULL for a switch */
    const char *summary; /* help adds the choices and the default */
    unsigned commands;   /* a bit for each command that takes it */
    char letter;
    bool repeats;
    enum option_destination destination;
    unsigned key;     /* its key in the selection or the program */
    struct rule rule; /* only for TO_COMMAND */
};

extern const struct command *const commands[COMMAND_COUNT];
extern const struct option options[OPTION_COUNT];

/* Each command is defined in the file of its name. */
extern const struct command profile_command, run_command, exec_command, plan_command, list_command,
    rank_command, show_command, compare_command, plot_command, report_command, fit_command,
    check_command, doctor_command, merge_command;

/* The formats of a command that prints tables. */
extern const char *const table_formats[];
/* What `lockscale list` can list; ends with NULL. */
extern const char *const list_topics[];

const struct rule *option_rule(enum option_id option);
bool command_is_among(const struct command *command, unsigned set);
bool command_takes(const struct command *command, enum option_id option);
/* The value of an option, or NULL if it was not given. */
const char *option_value(const struct invocation *invocation, enum option_id option);
bool format_is(const struct invocation *invocation, const char *format);

/* NULL, with a suggestion, if there is no such command. */
const struct command *command_find(const char *name, struct error *error);

/* `words` begins with the command and ends with NULL. The caller frees `invocation`, which starts
 * as {0}, even after a failure. */
bool invocation_parse(struct invocation *invocation, char *const *words, struct error *error);
void invocation_free(struct invocation *invocation);

#endif

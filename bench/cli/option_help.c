/* What help and the man page say of an option under one command. */
#include "bench/cli/manual.h"

/* An option's help under the commands for which the text in its own row would be wrong. It is
 * complete: the choices and the default are not added to it. */
static const struct wording {
    enum option_id option;
    unsigned commands;
    const char *summary;
    const char *value; /* NULL if the value keeps its usual name */
} wordings[] = {
    {OPTION_WORKLOAD, READERS, .summary = "keep only these workloads: names or globs"},
    {OPTION_DESIGN, READERS, .summary = "keep only these designs: names or globs"},
    {OPTION_LOCK, READERS, .summary = "keep only these locks: names, families or globs"},
    {OPTION_LOCK, FOR(LIST), .summary = "list only these locks: names, families or globs"},
    {OPTION_LOCK, FOR(CHECK),
     .summary = "the locks to check: names, families, globs or all; a lock's settings follow its "
                "name, as in two-phase:spin=1us"},
    {OPTION_LOCK, FOR(EXEC),
     .summary = "the one lock to use in place of the program's mutexes; its settings follow its "
                "name, as in two-phase:spin=2us",
     .value = "L"},
    {OPTION_RWLOCK, FOR(EXEC),
     .summary = "the one lock to use in place of the program's reader-writer locks; it must have a "
                "shared mode",
     .value = "L"},
    {OPTION_THREADS, READERS,
     .summary =
         "keep only these thread counts, such as 1,2,4 or 1-8; 4x means four threads for each CPU "
         "of the measured machine, and fit keeps the counts at which each thread had a CPU"},
    {OPTION_PLACEMENT, READERS,
     .summary = "keep only the cases with these placements, such as cores or scatter"},
    {OPTION_CPUS, READERS,
     .summary =
         "keep only the cases whose threads were all pinned to CPUs in this list, as in 0,2,8-15"},
    {OPTION_INSIDE, READERS,
     .summary =
         "keep only the cases with this much work inside each critical section, as in 0,50ns,2us"},
    {OPTION_OUTSIDE, READERS,
     .summary = "keep only the cases with this much work between critical sections"},
    {OPTION_SPREAD, READERS,
     .summary = "keep only the cases whose work varied in this way: fixed, uniform or exponential"},
    {OPTION_RATE, READERS,
     .summary = "keep only the cases in which this many operations arrived each second"},
    {OPTION_SET, READERS,
     .summary = "keep only the cases with these values of a parameter, and those that do not have "
                "the parameter"},
    {OPTION_OPS, READERS,
     .summary = "keep only the cases that timed this many operations in each thread"},
    {OPTION_TOPOLOGY, FOR(CHECK),
     .summary = "the machine that --traffic simulates, given as an hwloc XML file or description; "
                "the default has two NUMA nodes of 128 cores each"},
    {OPTION_OUTPUT, FOR(PLOT),
     .summary = "write the pictures, their data and their scripts into this folder",
     .value = "DIR"},
    {OPTION_OUTPUT, FOR(REPORT), .summary = "write the page to this file", .value = "PAGE.html"},
    {OPTION_OUTPUT, FOR(CHECK),
     .summary = "draw the counts of --traffic in this .svg, .png or .pdf file"},
    {OPTION_OUTPUT, FOR(PROFILE),
     .summary = "save the profile in this JSON file; - is standard output"},
    {OPTION_FORCE, FOR(RUN),
     .summary = "start afresh, even if the file of -o exists or has an unfinished run"},
    {OPTION_FORCE, FOR(PROFILE), .summary = "replace the files of -o and --suite if they exist"},
    {OPTION_FORMAT, FOR(PLOT),
     .summary = "the kind of picture: svg (the default), png or pdf; terminal draws with text and "
                "needs no -o"},
    {OPTION_FORMAT, FOR(PROFILE),
     .summary = "the form of the output: table (the default) or json; folded gives the stacks of "
                "the waiters for a flame graph, and folded-holders those of the holders"},
    {OPTION_DETAILS, FOR(PLOT),
     .summary = "also draw the less important pictures, which are otherwise left out"},
    {OPTION_DETAILS, FOR(RANK),
     .summary = "print every lock and every sharp fall in throughput, and explain each column"},
    {OPTION_DETAILS, FOR(CHECK),
     .summary = "print a row for each test of each lock, even when many locks are checked"},
    {OPTION_DETAILS, FOR(PROFILE),
     .summary = "print every lock in the profile, with whole call stacks"},
};

static const struct wording *wording_of(const struct command *command, enum option_id id)
{
    for (size_t i = 0; i < COUNT_OF(wordings); i++)
        if (wordings[i].option == id && command_is_among(command, wordings[i].commands))
            return &wordings[i];
    return NULL;
}

char *option_term(const struct command *command, enum option_id id)
{
    const struct option *option = &options[id];
    const struct wording *own = wording_of(command, id);
    struct text term = {0};
    if (option->letter)
        text_printf(&term, "-%c, ", option->letter);
    text_printf(&term, "--%s", option->name);
    if (option->value)
        text_printf(&term, " %s", own && own->value ? own->value : option->value);
    return text_take(&term);
}

char *option_summary(const struct command *command, enum option_id id)
{
    const struct wording *own = wording_of(command, id);
    if (own)
        return memory_copy_string(own->summary);
    struct text summary = {0};
    text_append(&summary, options[id].summary);
    const struct rule *rule = option_rule(id);
    const char *const *words = id == OPTION_FORMAT ? command->formats : rule->words;
    struct label initial = rule_default(rule);
    for (size_t i = 0; options[id].value && words && words[i]; i++)
        text_printf(&summary, "%s%s%s", i ? ", " : ": ", words[i],
                    (double)i == rule->initial ? " (the default)" : "");
    if (!words && initial.text[0])
        text_printf(&summary, " (default: %s)", initial.text);
    return text_take(&summary);
}

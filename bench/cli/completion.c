/* Bash completion. */
#include "bench/cli/manual.h"
#include "bench/plan/plan.h"

#include <string.h>

static void render_words(const char *const *words, struct text *out)
{
    for (; words && *words; words++)
        text_printf(out, "%s ", *words);
}

static void render_commands(struct text *out)
{
    struct strings suites = suite_names();
    for (size_t id = 0; id < COMMAND_COUNT; id++) {
        text_printf(out, "    %s)\n        flags='", commands[id]->name);
        for (enum option_id option = 0; option < OPTION_COUNT; option++)
            if (command_takes(commands[id], option))
                text_printf(out, "--%s ", options[option].name);
        text_append(out, "'\n        formats='");
        render_words(commands[id]->formats, out);
        text_append(out, "'\n        words='");
        for (size_t i = 0; (id == COMMAND_RUN || id == COMMAND_PLAN) && i < suites.count; i++)
            text_printf(out, "%s ", suites.items[i]);
        if (id == COMMAND_LIST)
            render_words(list_topics, out);
        text_append(out, "'\n        ;;\n");
    }
    strings_free(&suites);
}

/* Offers no values for an option that takes a file or a number. */
static void render_values(enum option_id id, struct text *out)
{
    if (id == OPTION_LOCK || id == OPTION_RWLOCK || id == OPTION_BASELINE)
        for (const struct ls_lock_ops *const *ops = ls_locks(); *ops; ops++)
            text_printf(out, "%s ", (*ops)->name);
    for (const struct workload *const *workload = workloads; *workload; workload++) {
        if (id == OPTION_WORKLOAD)
            text_printf(out, "%s ", (*workload)->name);
        for (size_t i = 0; id == OPTION_DESIGN && (*workload)->designs[i]; i++)
            text_printf(out, "%s ", (*workload)->designs[i]->name);
    }
    render_words(option_rule(id)->words, out);
    if (id == OPTION_FORMAT)
        text_append(out, "$formats");
}

void completion_render(struct text *out)
{
    text_append(out, "# shellcheck shell=bash\n_lockscale() {\n"
                     "    local typed=${COMP_WORDS[COMP_CWORD]} flags='' formats='' words=''\n"
                     "    case ${COMP_WORDS[1]} in\n");
    render_commands(out);
    text_append(out, "    esac\n    [[ $typed == -* ]] && words=$flags\n"
                     "    ((COMP_CWORD == 1)) && words='--help --version");
    for (size_t id = 0; id < COMMAND_COUNT; id++)
        text_printf(out, " %s", commands[id]->name);
    text_append(out, "'\n    case ${COMP_WORDS[COMP_CWORD - 1]} in\n");
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        bool is_repeat = false;
        for (enum option_id earlier = 0; earlier < id; earlier++)
            is_repeat |= strcmp(options[earlier].name, options[id].name) == 0;
        if (!options[id].value || is_repeat)
            continue;
        text_printf(out, "    --%s", options[id].name);
        if (options[id].letter)
            text_printf(out, " | -%c", options[id].letter);
        text_append(out, ") words=\"");
        render_values(id, out);
        text_append(out, "\" ;;\n");
    }
    text_append(out, "    esac\n    local last=${typed##*,}\n"
                     "    mapfile -t COMPREPLY < <(compgen -P \"${typed%\"$last\"}\" -W \"$words\" "
                     "-- \"$last\")\n}\ncomplete -o default -F _lockscale lockscale\n");
}

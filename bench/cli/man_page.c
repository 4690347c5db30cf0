#include "bench/cli/manual.h"
#include "config.h"

#include <stdlib.h>

/* One line of text, with nothing in it that roff would act on. */
static void render_line(const char *text, struct text *out)
{
    text_append(out, "\\&");
    for (const char *at = text; *at; at++) {
        if (*at == '-')
            text_append(out, "\\-");
        else if (*at == '\\')
            text_append(out, "\\e");
        else if (*at == '\'' || *at == '`')
            text_append(out, *at == '`' ? "\\(ga" : "\\(aq");
        else
            text_append_bytes(out, *at == '\n' ? " " : at, 1);
    }
    text_append(out, "\n");
}

static void render_option(const struct command *command, enum option_id id, struct text *out)
{
    char *term = option_term(command, id), *summary = option_summary(command, id);
    text_append(out, ".TP\n.B\n");
    render_line(term, out);
    render_line(summary, out);
    free(term);
    free(summary);
}

static void render_command(const struct command *command, struct text *out)
{
    text_printf(out, ".SS lockscale %s %s\n", command->name, command->operands);
    struct strings paragraphs = {0};
    strings_split(&paragraphs, command->description, '\n');
    for (size_t i = 0; i < paragraphs.count; i++) {
        text_append(out, i ? ".PP\n" : "");
        render_line(paragraphs.items[i], out);
    }
    strings_free(&paragraphs);
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        if (id != OPTION_HELP && command_takes(command, id))
            render_option(command, id, out);
    text_append(out, ".PP\n.EX\n");
    for (const char *const *example = command->examples; example && *example; example++)
        render_line(*example, out);
    text_append(out, ".EE\n");
}

void man_page_render(struct text *out)
{
    text_append(out, ".TH LOCKSCALE 1 \"\" \"" PACKAGE_STRING "\"\n"
                     ".SH NAME\nlockscale \\- " PROGRAM_SUMMARY "\n"
                     ".SH SYNOPSIS\n.B lockscale\n.I COMMAND\n[options]\n.br\n"
                     ".B lockscale\n.RI [ COMMAND ]\n.B \\-\\-help\n.br\n"
                     ".B lockscale \\-\\-version\n"
                     ".SH DESCRIPTION\n" PROGRAM_DESCRIPTION "\n"
                     ".SH COMMANDS\n");
    for (size_t id = 0; id < COMMAND_COUNT; id++)
        render_command(commands[id], out);
    text_append(out, ".SH ENVIRONMENT\n"
                     ".TP\n.B NO_COLOR\nIf this is set, nothing is printed in colour.\n"
                     ".TP\n.B COLUMNS\nThe width that tables must fit.\n"
                     ".TP\n.BR CC \", \" CXX\nThe compilers for plug-ins given as source.\n"
                     ".SH EXIT STATUS\n" EXIT_STATUS_SUMMARY "\n");
}

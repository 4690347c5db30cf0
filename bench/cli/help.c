#include "bench/cli/manual.h"
#include "bench/cli/output.h"

#include <stdlib.h>

#define WIDEST_HELP 100
#define USUAL_WIDTH 80

/* Renders a term with its meaning folded in a column to the right, or below it if there is no
 * room. */
static void render_entry(const char *term, unsigned column, const char *meaning,
                         const struct table_style *style, struct text *out)
{
    bool is_narrow = style->width < column + 30;
    unsigned indent = is_narrow ? 6 : column;
    struct table_style inner = {.width = style->width > indent + 10 ? style->width - indent : 10};
    struct text folded = {0};
    paragraph_render(meaning, 0, &inner, &folded);
    text_printf(out, is_narrow ? "  %-*s\n      " : "  %-*s", is_narrow ? 0 : (int)column - 2,
                term);
    for (const char *at = text_string(&folded); *at; at++) {
        text_append_bytes(out, at, 1);
        if (*at == '\n' && at[1])
            text_printf(out, "%*s", (int)indent, "");
    }
    text_free(&folded);
}

static void render_overview(const struct table_style *style, struct text *out)
{
    paragraph_render("lockscale: " PROGRAM_SUMMARY, 0, style, out);
    text_append(out, "\n");
    paragraph_render(PROGRAM_DESCRIPTION, 0, style, out);
    text_append(out, "\n  lockscale run -o quick.json         measure the default suite\n"
                     "  lockscale plot quick.json -o plots  draw plots/overview.svg and more\n"
                     "  lockscale rank quick.json           compare the designs and the locks\n"
                     "  lockscale report quick.json -o quick.html\n"
                     "\nUsage: lockscale COMMAND [options]\n\nCommands:\n");
    for (size_t id = 0; id < COMMAND_COUNT; id++)
        render_entry(commands[id]->name, 12, commands[id]->summary, style, out);
    text_append(out, "\nIn a program of your own:\n"
                     "  lockscale profile -- ./server      find the lock that slows it down\n"
                     "  lockscale run -- ./server          measure it under other locks\n\n");
    paragraph_render("`lockscale COMMAND --help` gives a command's options, and `lockscale "
                     "--version` gives the version. " EXIT_STATUS_SUMMARY,
                     0, style, out);
}

static void render_command(const struct command *command, const struct table_style *style,
                           struct text *out)
{
    text_printf(out, "Usage: lockscale %s %s\n\n", command->name, command->operands);
    struct strings paragraphs = {0};
    strings_split(&paragraphs, command->description, '\n');
    for (size_t i = 0; i < paragraphs.count; i++) {
        paragraph_render(paragraphs.items[i], 0, style, out);
        text_append(out, "\n");
    }
    strings_free(&paragraphs);
    text_append(out, "Options:\n");
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        if (!command_takes(command, id))
            continue;
        char *term = option_term(command, id), *summary = option_summary(command, id);
        render_entry(term, 28, summary, style, out);
        free(term);
        free(summary);
    }
    text_append(out, "\nExamples:\n");
    for (const char *const *example = command->examples; example && *example; example++)
        text_printf(out, "  %s\n", *example);
}

void help_render(const struct command *command, struct text *out)
{
    struct table_style style = output_style(&(struct invocation){0});
    style.width = !style.width                ? USUAL_WIDTH
                  : style.width < WIDEST_HELP ? style.width
                                              : WIDEST_HELP;
    if (command)
        render_command(command, &style, out);
    else
        render_overview(&style, out);
}

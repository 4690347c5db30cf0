#include "bench/cli/options.h"

#include "bench/base/names.h"
#include "bench/cli/output.h"
#include "bench/store/formats.h"

#include <stdlib.h>
#include <string.h>

const struct command *command_find(const char *name, struct error *error)
{
    const char *names[COMMAND_COUNT + 1] = {NULL};
    for (size_t id = 0; id < COMMAND_COUNT; id++)
        names[id] = commands[id]->name;
    size_t id = 0;
    if (name_choose(name, names, "command", &id, error))
        return commands[id];
    const char *reader = format_reader_of(name);
    if (reader)
        error_set(error, "'%.200s' is not a command; did you mean `lockscale %s %.200s`?", name,
                  reader, name);
    return NULL;
}

/* `name` is without its dashes. */
static bool find_option(const struct command *command, const char *dashes, const char *name,
                        enum option_id *found, struct error *error)
{
    struct suggestion suggestion = {.typed = name};
    bool is_long = strlen(dashes) == 2;
    const struct option *elsewhere = NULL;
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        const struct option *option = &options[id];
        bool matches =
            is_long ? name_equal(name, option->name) : name[0] == option->letter && !name[1];
        if (matches && command_takes(command, id)) {
            *found = id;
            return true;
        }
        elsewhere = matches ? option : elsewhere;
        if (command_takes(command, id))
            suggestion_offer(&suggestion, option->name);
    }
    if (elsewhere)
        return FAIL(error, "%s does not take --%s; see `lockscale %s --help`", command->name,
                    elsewhere->name, command->name);
    if (!suggestion_is_near(&suggestion))
        return FAIL(error, "unknown flag '%s%.200s'; see `lockscale %s --help`", dashes, name,
                    command->name);
    return FAIL(error, "unknown flag '%s%.200s'; did you mean '--%s'?", dashes, name,
                suggestion.best);
}

/* --json is short for --format json, and so for each format. */
static const char *format_named(const struct command *command, const char *word)
{
    for (const char *const *format = command->formats; format && *format; format++)
        if (name_equal(word, *format))
            return *format;
    return NULL;
}

/* The shell splits `--lock a, b` in two; this puts it together again. */
static void rejoin_list(struct strings *values, char *const **words)
{
    for (const char *next; (next = (*words)[1]) != NULL && next[0] != '-'; ++*words) {
        char **last = &values->items[values->count - 1];
        if ((*last)[strlen(*last) - 1] != ',' && next[0] != ',')
            return;
        char *joined = text_format("%s%s", *last, next);
        free(*last);
        *last = joined;
    }
}

/* Takes the flag at `**words`, and its value, and leaves `*words` at the last word it took. */
static bool parse_flag(struct invocation *invocation, char *const **words, struct error *error)
{
    const char *word = **words, *dashes = word[1] == '-' ? "--" : "-";
    word += strlen(dashes);
    const char *equals = strchr(word, '='), *value = equals ? equals + 1 : NULL;
    char *name = text_format("%.*s", (int)strcspn(word, "="), word);
    enum option_id id = OPTION_FORMAT;
    const char *format = format_named(invocation->command, word);
    value = format ? format : value;
    bool known = format || find_option(invocation->command, dashes, name, &id, error);
    free(name);
    if (!known)
        return false;
    const struct option *option = &options[id];
    if (!option->value && value)
        return FAIL(error, "--%s takes no value", option->name);
    if (option->value && !value && (*words)[1] && strncmp((*words)[1], "--", 2) != 0)
        value = *++*words;
    if (option->value && !(value && value[0]))
        return FAIL(error, "--%s needs a value: %s", option->name, option->value);
    const char *earlier = option_value(invocation, id);
    if (earlier && !option->repeats)
        return !value || strcmp(earlier, value) == 0 ||
               FAIL(error, "--%s is given twice, as '%s' and '%s'", option->name, earlier, value);
    strings_add(&invocation->options[id], value ? value : "");
    if (option->repeats && id != OPTION_PLUGIN)
        rejoin_list(&invocation->options[id], words);
    return true;
}

/* The words after -- are a program, if the command takes one. A command that takes no other
 * operands needs no --. */
static bool parse_words(struct invocation *invocation, char *const *words, struct error *error)
{
    const struct command *command = invocation->command;
    for (bool flags_ended = false; *words; words++) {
        if (flags_ended || (*words)[0] != '-' || !(*words)[1]) {
            flags_ended |= command->takes_program && command->max_operands == 0;
            strings_add(flags_ended && command->takes_program ? &invocation->program
                                                              : &invocation->operands,
                        *words);
        } else if (strcmp(*words, "--") == 0) {
            flags_ended = true;
        } else if (!parse_flag(invocation, &words, error)) {
            return false;
        }
    }
    return true;
}

static bool check_operands(const struct invocation *invocation, struct error *error)
{
    const struct command *command = invocation->command;
    const struct strings *operands = &invocation->operands;
    if (operands->count > command->max_operands)
        return FAIL(error, "unexpected '%.200s'; usage: lockscale %s %s",
                    operands->items[command->max_operands], command->name, command->operands);
    return operands->count >= command->min_operands ||
           FAIL(error, "too few arguments; usage: lockscale %s %s", command->name,
                command->operands);
}

static bool choose_format(struct invocation *invocation, struct error *error)
{
    const char *const *formats = invocation->command->formats;
    const char *typed = option_value(invocation, OPTION_FORMAT);
    size_t index = 0;
    if (!formats)
        return true;
    if (typed && !name_choose(typed, formats, "format", &index, error))
        return false;
    invocation->format = formats[index];
    return true;
}

static bool read_numbers(struct invocation *invocation, struct error *error)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        const char *typed = option_value(invocation, id);
        invocation->numbers[id] = options[id].rule.initial;
        if (typed && !rule_parse(&options[id].rule, typed, &invocation->numbers[id], error))
            return FAIL_IN(error, "--%s", options[id].name);
    }
    return true;
}

/* The ending of a file's name does not choose the format, so this warns of an ending that suggests
 * another one. */
static void warn_of_ending(const struct invocation *invocation)
{
    static const struct {
        const char *ending, *command;
    } makers[] = {{".csv", "show --format csv"},
                  {".tsv", "show --format csv"},
                  {".xlsx", "show --format csv"},
                  {".md", "show --format markdown"},
                  {".txt", "show"},
                  {".html", "report"},
                  {".svg", "plot"},
                  {".png", "plot --format png"},
                  {".pdf", "plot --format pdf"}};
    const char *path = option_value(invocation, OPTION_OUTPUT),
               *writes = invocation->command->writes;
    const char *ending = path && writes ? strrchr(path, '.') : NULL;
    for (size_t i = 0; ending && i < COUNT_OF(makers); i++)
        if (name_equal(ending, makers[i].ending) && !name_equal(ending + 1, writes))
            output_warning(
                "-o writes %s whatever the name, so %s is no %s file; `lockscale %s` makes one",
                writes, path, ending + 1, makers[i].command);
}

bool invocation_parse(struct invocation *invocation, char *const *words, struct error *error)
{
    struct text line = {0};
    text_append(&line, "lockscale");
    for (char *const *word = words; *word; word++) {
        text_append(&line, " ");
        text_append_shell_word(&line, *word);
    }
    invocation->command_line = text_take(&line);
    invocation->command = command_find(words[0], error);
    if (!invocation->command || !parse_words(invocation, words + 1, error))
        return false;
    if (option_value(invocation, OPTION_HELP))
        return true;
    if (!check_operands(invocation, error) || !choose_format(invocation, error) ||
        !read_numbers(invocation, error))
        return false;
    warn_of_ending(invocation);
    return true;
}

void invocation_free(struct invocation *invocation)
{
    for (size_t id = 0; id < OPTION_COUNT; id++)
        strings_free(&invocation->options[id]);
    strings_free(&invocation->operands);
    strings_free(&invocation->program);
    free(invocation->command_line);
    *invocation = (struct invocation){0};
}

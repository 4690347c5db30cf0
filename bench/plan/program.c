#include "bench/plan/program.h"

#include "bench/base/json.h"
#include "bench/base/names.h"

#include <stdlib.h>
#include <string.h>

const char *const program_key_names[] = {"figure",      "figure-is", "prepare", "client",
                                         "same-output", "work-is",   NULL};
const char *const work_names[] = {"total", "per-thread", NULL};

bool program_set(struct program *program, enum program_key key, const char *text,
                 struct error *error)
{
    static const char *const kinds[] = {"rate", "time", NULL};
    const char *const *words = key == PROGRAM_FIGURE_IS     ? kinds
                               : key == PROGRAM_SAME_OUTPUT ? truth_names
                               : key == PROGRAM_WORK_IS     ? work_names
                                                            : NULL;
    size_t index = 0;
    if (words && !name_choose(text, words, "value", &index, error))
        return false;
    if (!text[0])
        return FAIL(error, "the value is empty");
    program->of[key] = memory_copy_string(words ? words[index] : text);
    return true;
}

void program_free(struct program *program)
{
    strings_free(&program->command);
    for (size_t key = 0; key < PROGRAM_KEY_COUNT; key++)
        free(program->of[key]);
    free(program->label);
    *program = (struct program){0};
}

const char *program_name(const struct program *program)
{
    const char *path = program->command.items[0], *slash = strrchr(path, '/');
    return slash && slash[1] ? slash + 1 : path;
}

bool program_figure_is_time(const struct program *program)
{
    return !program->of[PROGRAM_PATTERN] || text_equal(program->of[PROGRAM_FIGURE_IS], "time");
}

bool program_wants_same_output(const struct program *program)
{
    return text_equal(program->of[PROGRAM_SAME_OUTPUT], "true");
}

static bool has_threads(const char *text)
{
    return text && strstr(text, PROGRAM_THREADS);
}

bool program_takes_threads(const struct program *program)
{
    bool takes =
        has_threads(program->of[PROGRAM_PREPARE]) || has_threads(program->of[PROGRAM_CLIENT]);
    for (size_t i = 0; i < program->command.count; i++)
        takes = takes || has_threads(program->command.items[i]);
    return takes;
}

char *program_fill(const char *text, unsigned threads)
{
    if (!text)
        return NULL;
    struct text filled = {0};
    for (const char *mark; (mark = strstr(text, PROGRAM_THREADS)) != NULL;
         text = mark + strlen(PROGRAM_THREADS))
        text_printf(&filled, "%.*s%u", (int)(mark - text), text, threads);
    text_append(&filled, text);
    return text_take(&filled);
}

bool program_equal(const struct program *a, const struct program *b)
{
    bool equal = a->command.count == b->command.count;
    for (size_t i = 0; equal && i < a->command.count; i++)
        equal = text_equal(a->command.items[i], b->command.items[i]);
    for (size_t key = 0; equal && key < PROGRAM_KEY_COUNT; key++)
        equal = text_equal(a->of[key], b->of[key]);
    return equal;
}

json_t *program_to_json(const struct program *program)
{
    json_t *json = json_object(), *command = json_array();
    for (size_t i = 0; i < program->command.count; i++)
        json_array_append_new(command, json_from_text(program->command.items[i]));
    json_object_set_new(json, "program", command);
    json_set_text(json, "figure", program->of[PROGRAM_PATTERN]);
    json_set_text(json, "figure_is", program_figure_is_time(program) ? "time" : "rate");
    json_set_text(json, "prepare", program->of[PROGRAM_PREPARE]);
    json_set_text(json, "client", program->of[PROGRAM_CLIENT]);
    json_object_set_new(json, "same_output", json_boolean(program_wants_same_output(program)));
    if (program->of[PROGRAM_WORK_IS])
        json_set_text(json, "work_is", program->of[PROGRAM_WORK_IS]);
    return json;
}

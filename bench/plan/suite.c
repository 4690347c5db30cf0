#include "bench/plan/suite.h"

#include "bench/base/file.h"
#include "bench/base/json.h"
#include "bench/base/limits.h"
#include "bench/base/names.h"
#include "bench/base/resource.h"

#include <stdlib.h>
#include <string.h>

#define SUITE_FOLDER "bench/suites/"
#define SUITE_FORMAT "lockscale-suite"
#define SUITE_VERSION 1

/* These are the keys that a suite has besides those of a selection. A group may have the first
 * two. */
enum heading { NAME, DESCRIPTION, FORMAT, VERSION, SCHEMA, EXPECT, CASES, HEADING_COUNT };
static const char *const heading_names[] = {"name",    "description", "format", "version",
                                            "$schema", "expect",      "cases"};

/* An object's members by key. */
struct members {
    json_t *keys[KEY_COUNT];
    json_t *headings[HEADING_COUNT];
    json_t *program, *program_keys[PROGRAM_KEY_COUNT];
};

/* Accepts the key itself or its plural, because people write "locks" for a list of locks. */
static bool spells(const char *typed, const char *key, bool is_list)
{
    char *plural = text_format("%ss", key);
    bool same = name_equal(typed, key) || (is_list && name_equal(typed, plural));
    free(plural);
    return same;
}

static json_t **member_slot(struct members *members, const char *typed, bool is_group,
                            struct error *error)
{
    struct suggestion suggestion = {.typed = typed};
    for (size_t i = 0; i < KEY_COUNT; i++) {
        suggestion_offer(&suggestion, key_rows[i].name);
        if (!spells(typed, key_rows[i].name, i < FIRST_SINGLE_KEY))
            continue;
        if (!is_group || i < FIRST_RUN_KEY)
            return &members->keys[i];
        error_set(error, "\"%s\" is for the whole run; move it to the top level", typed);
        return NULL;
    }
    for (size_t i = 0; i < (is_group ? FORMAT : HEADING_COUNT); i++) {
        suggestion_offer(&suggestion, heading_names[i]);
        if (name_equal(typed, heading_names[i]))
            return &members->headings[i];
    }
    for (size_t i = 0; i < PROGRAM_KEY_COUNT; i++) {
        suggestion_offer(&suggestion, program_key_names[i]);
        if (name_equal(typed, program_key_names[i]))
            return &members->program_keys[i];
    }
    suggestion_offer(&suggestion, "program");
    if (name_equal(typed, "program"))
        return &members->program;
    suggestion_report(&suggestion, "key", error);
    return NULL;
}

static bool sort_members(json_t *object, bool is_group, struct members *members,
                         struct error *error)
{
    if (!json_is_object(object))
        return FAIL(error, "must be an object, in { }");
    const char *typed;
    json_t *value;
    json_object_foreach (object, typed, value) {
        json_t **slot = member_slot(members, typed, is_group, error);
        if (!slot)
            return false;
        if (*slot)
            return FAIL(error, "the key \"%s\" is there twice", typed);
        *slot = json_is_null(value) ? NULL : value;
    }
    return true;
}

/* Appends a value, or an array of them, as it would be typed after a flag. */
static bool append_as_typed(struct text *typed, const json_t *json, struct error *error)
{
    if (json_is_array(json) && json_array_size(json) == 0)
        return FAIL(error, "the list is empty");
    for (size_t i = 0; i < (json_is_array(json) ? json_array_size(json) : 1); i++) {
        const json_t *value = json_is_array(json) ? json_array_get(json, i) : json;
        text_append(typed, i ? "," : "");
        if (json_is_string(value))
            text_append(typed, json_string_value(value));
        else if (json_is_number(value) || json_is_boolean(value))
            json_append_line(typed, value);
        else
            return FAIL(error, "must be a string, a number or a list of them");
    }
    return true;
}

static bool read_value(struct selection *selection, enum key key, const char *parameter,
                       const json_t *json, struct error *error)
{
    struct text typed = {0};
    bool flag = false, valid = true;
    if (parameter)
        text_printf(&typed, "%s=", parameter);
    if (key == KEY_LATENCY && json_to_flag(json, &flag))
        text_append(&typed, flag ? "true" : "false");
    else if (key >= FIRST_SINGLE_KEY && json_array_size(json) > 1)
        valid = FAIL(error, "takes one value");
    else
        valid = append_as_typed(&typed, json, error);
    valid = valid ? selection_add(selection, key, text_string(&typed), error)
                  : selection_blame(selection, key, error);
    text_free(&typed);
    return valid;
}

static bool read_parameters(struct selection *selection, json_t *object, struct error *error)
{
    const struct items *set = &selection->of[KEY_SET];
    const char *parameter;
    json_t *value;
    json_object_foreach (object, parameter, value) {
        for (size_t i = 0; i < set->count; i++) {
            if (name_equal(set->items[i].parameter, parameter)) {
                error_set(error, "the key \"%s\" is there twice", parameter);
                return selection_blame(selection, KEY_SET, error);
            }
        }
        if (!read_value(selection, KEY_SET, parameter, value, error))
            return false;
    }
    return true;
}

static bool read_command(struct strings *command, const json_t *json, struct error *error)
{
    if (json_is_string(json) && strchr(json_string_value(json), ' '))
        return FAIL(error, "no shell reads it, so write a list with one item for each word");
    for (size_t i = 0; i < (json_is_array(json) ? json_array_size(json) : 1); i++) {
        const json_t *item = json_is_array(json) ? json_array_get(json, i) : json;
        struct text word = {0};
        if (json_is_array(item) || !append_as_typed(&word, item, error))
            return FAIL(error, "must be a list of strings");
        strings_add(command, text_string(&word));
        text_free(&word);
    }
    return (command->count && command->items[0][0]) || FAIL(error, "names no program");
}

static bool read_program(struct selection *selection, const struct members *members,
                         struct error *error)
{
    struct program *program = &selection->program;
    const char *label = json_string_value(members->headings[NAME]);
    program->label = label && label[0] ? memory_copy_string(label) : NULL;
    if (members->program && !read_command(&program->command, members->program, error))
        return FAIL_IN(error, "%s: \"program\"", selection->place);
    for (enum program_key key = 0; key < PROGRAM_KEY_COUNT; key++) {
        const json_t *json = members->program_keys[key];
        bool flag = false, is_flag = key == PROGRAM_SAME_OUTPUT && json_to_flag(json, &flag);
        const char *text = is_flag ? (flag ? "true" : "false") : json_string_value(json);
        if (json && !(text ? program_set(program, key, text, error)
                           : FAIL(error, "must be %s",
                                  key == PROGRAM_SAME_OUTPUT ? "true or false" : "a string")))
            return FAIL_IN(error, "%s: \"%s\"", selection->place, program_key_names[key]);
    }
    return true;
}

static bool read_selection(struct selection *selection, const struct members *members,
                           struct error *error)
{
    for (enum key key = 0; key < KEY_COUNT; key++) {
        json_t *json = members->keys[key];
        if (json && !(key == KEY_SET && json_is_object(json)
                          ? read_parameters(selection, json, error)
                          : read_value(selection, key, NULL, json, error)))
            return false;
    }
    return read_program(selection, members, error) && selection_check(selection, error);
}

static bool read_groups(struct suite *suite, const char *name, const json_t *cases,
                        struct error *error)
{
    if (!cases) { /* the top level is then the one group */
        APPEND(suite->groups, suite->group_count)->place = memory_copy_string(name);
        return true;
    }
    if (json_array_size(cases) == 0)
        return FAIL(error, "%s: \"cases\" must be a list of one or more objects", name);
    for (size_t i = 0; i < json_array_size(cases); i++) {
        struct selection *group = APPEND(suite->groups, suite->group_count);
        group->place = text_format("%s: cases[%zu]", name, i);
        struct members members = {0};
        if (!sort_members(json_array_get(cases, i), true, &members, error))
            return FAIL_IN(error, "%s", group->place);
        if (!read_selection(group, &members, error))
            return false;
    }
    return true;
}

/* This comes before the keys are checked: a file of another kind or version has other keys. */
static bool check_format(const json_t *root, struct error *error)
{
    const json_t *format = json_object_get(root, "format");
    const json_t *version = json_object_get(root, "version");
    const char *name = json_is_string(format) ? json_string_value(format) : "";
    if (name_equal(name, "lockscale-results"))
        return FAIL(error, "this is a result file, not a suite; `lockscale show` prints it");
    if (name_equal(name, "lockscale-profile"))
        return FAIL(error, "this is a profile, not a suite; `lockscale profile FILE --suite "
                           "model.json` makes one from it");
    if (format && !name_equal(name, SUITE_FORMAT))
        return FAIL(error, "not a suite: \"format\" must be \"%s\"", SUITE_FORMAT);
    if (json_to_number(version) > SUITE_VERSION)
        return FAIL(error, "suite version %g is newer than this lockscale, which reads version %d",
                    json_to_number(version), SUITE_VERSION);
    if (version && json_to_number(version) != SUITE_VERSION)
        return FAIL(error, "\"version\" must be %d", SUITE_VERSION);
    return (json_is_object(root) && json_object_size(root) > 0) ||
           FAIL(error, "a suite is an object that names some cases");
}

static bool read_headings(struct suite *suite, json_t *const *headings, struct error *error)
{
    static const char *const expectations[] = {"success", "failure", NULL};
    const char *description = json_string_value(headings[DESCRIPTION]);
    suite->description = text_printable(description ? description : "");
    const char *expect = json_string_value(headings[EXPECT]);
    size_t index = 0;
    if (headings[EXPECT] &&
        !name_choose(expect ? expect : "", expectations, "value", &index, error))
        return FAIL_IN(error, "\"expect\"");
    suite->expect_failure = index == 1;
    return true;
}

bool suite_parse(struct suite *suite, const char *name, const char *bytes, size_t count,
                 struct error *error)
{
    suite->name = memory_copy_string(name);
    suite->defaults.place = memory_copy_string(name);
    json_t *root = json_parse_bytes(name, bytes, count, error);
    if (!root)
        return false;
    struct members members = {0};
    bool valid = (check_format(root, error) && sort_members(root, false, &members, error) &&
                  read_headings(suite, members.headings, error)) ||
                 FAIL_IN(error, "%s", name);
    valid = valid && read_selection(&suite->defaults, &members, error) &&
            read_groups(suite, name, members.headings[CASES], error);
    json_decref(root);
    return valid;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

struct strings suite_names(void)
{
    struct strings names = {0};
    size_t folder = strlen(SUITE_FOLDER);
    for (const struct resource *resource = resources; resource->path; resource++) {
        if (strncmp(resource->path, SUITE_FOLDER, folder) != 0)
            continue;
        const char *file = resource->path + folder;
        strings_printf(&names, "%.*s", (int)strcspn(file, "."), file);
    }
    if (names.items)
        qsort(names.items, names.count, sizeof *names.items, compare_names);
    return names;
}

static bool load_built_in(struct suite *suite, const char *name, struct error *error)
{
    char *path = text_format(SUITE_FOLDER "%s.json", name);
    const char *text = resource_text(path);
    free(path);
    return suite_parse(suite, name, text, strlen(text), error);
}

static bool load_file(struct suite *suite, const char *path, struct error *error)
{
    struct text text = {0};
    bool valid = file_read(path, MAX_SUITE_BYTES, &text, error) &&
                 suite_parse(suite, path, text.data, text.length, error);
    text_free(&text);
    return valid;
}

bool suite_load(struct suite *suite, const char *name, struct error *error)
{
    struct strings names = suite_names();
    struct suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < names.count; i++)
        suggestion_offer(&suggestion, names.items[i]);
    bool valid = false;
    if (suggestion.best && name_equal(name, suggestion.best))
        valid = load_built_in(suite, suggestion.best, error);
    else if (strpbrk(name, "./") || file_exists(name))
        valid = load_file(suite, name, error);
    else
        suggestion_report(&suggestion, "suite", error);
    strings_free(&names);
    return valid;
}

void suite_free(struct suite *suite)
{
    for (size_t i = 0; i < suite->group_count; i++)
        selection_free(&suite->groups[i]);
    selection_free(&suite->defaults);
    free(suite->groups);
    free(suite->name);
    free(suite->description);
    *suite = (struct suite){0};
}

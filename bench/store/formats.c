#include "bench/store/formats.h"

#include "bench/base/limits.h"
#include "bench/base/names.h"
#include "bench/store/fields.h"
#include "bench/store/results.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#define SUITE_FORMAT "lockscale-suite"

static const struct kind {
    const char *format, *noun, *command, *verb;
} kinds[] = {{RESULTS_FORMAT, "result file", "show", "prints"},
             {SUITE_FORMAT, "suite", "run", "measures"},
             {PROFILE_FORMAT, "profile", "profile", "prints"}};

/* A suite need not name its format. */
bool format_is_of(const json_t *root, const char *format)
{
    const char *named = json_string_value(field(root, "format"));
    const json_t *first = json_array_get(field(root, "cases"), 0);
    return name_equal(named ? named : first && !field(first, "trials") ? SUITE_FORMAT : "", format);
}

bool format_check(const json_t *root, const char *format, unsigned version, struct error *error)
{
    const struct kind *wanted = kinds;
    while (strcmp(wanted->format, format) != 0)
        wanted++;
    for (const struct kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++)
        if (kind != wanted && format_is_of(root, kind->format))
            return FAIL(error, "this is a %s, not a %s; `lockscale %s` %s it", kind->noun,
                        wanted->noun, kind->command, kind->verb);
    if (!format_is_of(root, format))
        return FAIL(error, "not a %s: \"format\" must be \"%s\"", wanted->noun, format);
    unsigned found = 0;
    return field_whole(root, "version", REQUIRED, 1, INT_MAX, &found, error) &&
           (found <= version ||
            FAIL(error, "format version %u is newer than this lockscale, which reads version %u",
                 found, version));
}

const char *format_reader_of(const char *path)
{
    const char *ending = strrchr(path, '.'),
               *reader = ending && name_equal(ending, ".json") ? "show" : NULL;
    struct stat status;
    json_t *root = stat(path, &status) == 0 && S_ISREG(status.st_mode)
                       ? json_parse_file(path, MAX_SUITE_BYTES, &(struct error){{0}})
                       : NULL;
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        reader = format_is_of(root, kinds[i].format) ? kinds[i].command : reader;
    json_decref(root);
    return reader;
}

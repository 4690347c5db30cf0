#include "bench/plan/catalog.h"

#include "bench/base/names.h"
#include "bench/base/units.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct ls_lock_ops *find(const struct catalog *catalog, const char *name)
{
    for (size_t i = 0; i < catalog->count; i++)
        if (name_equal(catalog->locks[i]->name, name))
            return catalog->locks[i];
    return NULL;
}

void catalog_init(struct catalog *catalog)
{
    *catalog = (struct catalog){0};
    for (const struct ls_lock_ops *const *ops = ls_locks(); *ops; ops++)
        *APPEND(catalog->locks, catalog->count) = *ops;
}

bool catalog_add(struct catalog *catalog, const struct ls_lock_ops *ops, struct error *error)
{
    if (find(catalog, ops->name))
        return FAIL(error, "there is already a lock named '%s'", ops->name);
    *APPEND(catalog->locks, catalog->count) = ops;
    return true;
}

bool catalog_has(const struct catalog *catalog, const char *pattern)
{
    struct strings parts = {0};
    strings_split(&parts, pattern, ':');
    bool found = find(catalog, parts.items[0]) != NULL;
    strings_free(&parts);
    return found;
}

void catalog_free(struct catalog *catalog)
{
    free(catalog->locks);
    *catalog = (struct catalog){0};
}

struct label setting_label(const struct ls_setting *setting, uint64_t value)
{
    static const char *const units[] = {"ns", "us", "ms", "s"};
    size_t unit = 0;
    double size = 1;
    bool is_time = setting->unit == LS_NANOSECONDS;
    for (; is_time && (double)value >= size * 1000 && unit + 1 < COUNT_OF(units); unit++)
        size *= 1000;
    struct label label;
    snprintf(label.text, sizeof label.text, "%.15g%s", (double)value / size,
             is_time ? units[unit] : "");
    return label;
}

static bool parse_setting_value(const struct ls_setting *setting, const char *text, uint64_t *value,
                                struct error *error)
{
    if (setting->unit != LS_NANOSECONDS)
        return parse_count(text, setting->min, setting->max, value, error);
    if (!parse_duration(text, value, error))
        return false;
    return (*value >= setting->min && *value <= setting->max) ||
           FAIL(error, "'%s' is not between %s and %s", text,
                setting_label(setting, setting->min).text,
                setting_label(setting, setting->max).text);
}

/* `given` has a bit for each setting that is already set. */
static bool set(struct lock_choice *choice, const struct strings *sides, unsigned *given,
                struct error *error)
{
    const struct ls_setting *settings = choice->ops->settings;
    if (!settings || !settings[0].name)
        return FAIL(error, "this lock has no settings");
    struct suggestion suggestion = {.typed = sides->items[0]};
    for (unsigned i = 0; settings[i].name; i++) {
        suggestion_offer(&suggestion, settings[i].name);
        if (!name_equal(sides->items[0], settings[i].name))
            continue;
        if (sides->count != 2)
            return FAIL(error, "write %s=VALUE", settings[i].name);
        if (*given & 1U << i)
            return FAIL(error, "%s is set twice", settings[i].name);
        *given |= 1U << i;
        return parse_setting_value(&settings[i], sides->items[1], &choice->settings[i], error) ||
               FAIL_IN(error, "%s", settings[i].name);
    }
    suggestion_report(&suggestion, "setting", error);
    return false;
}

static struct lock_choice plain_choice(const struct ls_lock_ops *ops)
{
    struct lock_choice choice = {.ops = ops};
    for (size_t i = 0; ops->settings && ops->settings[i].name; i++)
        choice.settings[i] = ops->settings[i].initial;
    snprintf(choice.name, sizeof choice.name, "%s", ops->name);
    return choice;
}

static size_t times_chosen(const struct lock_choices *choices, const char *name)
{
    size_t times = 0, length = strlen(name);
    for (size_t i = 0; i < choices->count; i++) {
        const char *chosen = choices->items[i].name;
        times += strncmp(chosen, name, length) == 0 && (!chosen[length] || chosen[length] == '#');
    }
    return times;
}

/* `parts` is the lock's name and then its settings. */
static bool choose_named(const struct ls_lock_ops *ops, const struct strings *parts,
                         struct lock_choices *choices, struct error *error)
{
    struct lock_choice choice = plain_choice(ops);
    unsigned given = 0;
    for (size_t i = 1; i < parts->count; i++) {
        struct strings sides = {0};
        strings_split(&sides, parts->items[i], '=');
        bool valid = set(&choice, &sides, &given, error);
        strings_free(&sides);
        if (!valid)
            return FAIL_IN(error, "%s", ops->name);
    }
    struct text name = {0};
    text_append(&name, ops->name);
    for (unsigned i = 0; i < LS_MAX_SETTINGS; i++)
        if (given & 1U << i)
            text_printf(&name, ":%s=%s", ops->settings[i].name,
                        setting_label(&ops->settings[i], choice.settings[i]).text);
    size_t earlier = times_chosen(choices, name.data);
    if (earlier)
        text_printf(&name, "#%zu", earlier + 1);
    bool fits = name.length < sizeof choice.name;
    snprintf(choice.name, sizeof choice.name, "%s", name.data);
    text_free(&name);
    *APPEND(choices->items, choices->count) = choice;
    return fits || FAIL(error, "%s: with its settings, the name is too long", ops->name);
}

bool lock_is_in_set(const struct ls_lock_ops *ops, const char *pattern)
{
    return name_equal(pattern, "all") || (ops->family && name_equal(pattern, ops->family)) ||
           name_matches(pattern, ops->name);
}

static bool choose_set(const struct catalog *catalog, const struct strings *parts,
                       struct lock_choices *choices, struct error *error)
{
    const char *pattern = parts->items[0], *unsafe = NULL;
    struct suggestion suggestion = {.typed = pattern};
    bool found = false;
    for (size_t i = 0; i < catalog->count; i++) {
        const struct ls_lock_ops *ops = catalog->locks[i];
        suggestion_offer(&suggestion, ops->name);
        if (ops->family)
            suggestion_offer(&suggestion, ops->family);
        if (!lock_is_in_set(ops, pattern))
            continue;
        if (ops->flags & LS_UNSAFE) {
            unsafe = ops->name;
            continue;
        }
        found = true;
        if (!times_chosen(choices, ops->name))
            *APPEND(choices->items, choices->count) = plain_choice(ops);
    }
    if (found)
        return parts->count == 1 || FAIL(error, "settings go with one lock, not '%s'", pattern);
    if (unsafe)
        return FAIL(error, "'%s' holds only unsafe locks, which run when named, as '%s'", pattern,
                    unsafe);
    suggestion_offer(&suggestion, "all");
    suggestion_report(&suggestion, "lock", error);
    return suggestion_is_near(&suggestion)
               ? false
               : FAIL(error, "%s; see `lockscale list locks`", error->message);
}

#define MAX_CHOICES 1000

bool catalog_choose(const struct catalog *catalog, const struct strings *patterns,
                    struct lock_choices *choices, struct error *error)
{
    bool valid = true;
    for (size_t i = 0; valid && i < patterns->count; i++) {
        struct strings parts = {0};
        strings_split(&parts, patterns->items[i], ':');
        const struct ls_lock_ops *ops = find(catalog, parts.items[0]);
        valid = ops ? choose_named(ops, &parts, choices, error)
                    : choose_set(catalog, &parts, choices, error);
        strings_free(&parts);
        if (choices->count > MAX_CHOICES)
            valid = FAIL(error, "more than the limit of %d locks", MAX_CHOICES);
    }
    return valid;
}

static bool check_has_shared(const struct catalog *catalog, char *pattern,
                             const struct catalog *shared, struct error *error)
{
    struct lock_choices all = {0};
    bool valid = catalog_choose(catalog, &(struct strings){&pattern, 1}, &all, error);
    bool has_shared = false;
    for (size_t i = 0; i < all.count; i++)
        has_shared |= all.items[i].ops->acquire_shared != NULL;
    free(all.items);
    if (!valid || has_shared)
        return valid;
    struct text names = {0};
    for (size_t i = 0; i < shared->count; i++)
        if (!(shared->locks[i]->flags & LS_UNSAFE))
            text_printf(&names, "%s%s", names.length ? ", " : "", shared->locks[i]->name);
    error_set(error, "%s'%.100s' has %s shared mode; these have one: %s",
              all.count > 1 ? "no lock in " : "", pattern, all.count > 1 ? "a" : "no",
              text_string(&names));
    text_free(&names);
    return false;
}

bool catalog_choose_shared(const struct catalog *catalog, const struct strings *patterns,
                           struct lock_choices *choices, struct error *error)
{
    struct catalog shared = {0};
    for (size_t i = 0; i < catalog->count; i++)
        if (catalog->locks[i]->acquire_shared)
            *APPEND(shared.locks, shared.count) = catalog->locks[i];
    bool valid = true;
    for (size_t i = 0; valid && i < patterns->count; i++)
        valid = check_has_shared(catalog, patterns->items[i], &shared, error);
    valid = valid && catalog_choose(&shared, patterns, choices, error);
    catalog_free(&shared);
    return valid;
}

/* A "#2" only tells a repeat from the first, so it is left out. */
static void append_flag(struct text *out, const char *flag, const char *lock, size_t length)
{
    size_t plain = strcspn(lock, "#");
    char *word = text_format("%.*s", (int)(plain < length ? plain : length), lock);
    text_printf(out, "%s ", flag);
    text_append_shell_word(out, word);
    free(word);
}

void lock_name_append_flags(struct text *out, const char *name)
{
    const char *joint = strstr(name, "+" RWLOCK_PREFIX), *rest = joint ? joint + 1 : name;
    bool has_rwlock = strncmp(rest, RWLOCK_PREFIX, strlen(RWLOCK_PREFIX)) == 0;
    if (joint || !has_rwlock)
        append_flag(out, "--lock", name, joint ? (size_t)(joint - name) : strlen(name));
    if (has_rwlock)
        append_flag(out, joint ? " --rwlock" : "--rwlock", rest + strlen(RWLOCK_PREFIX), SIZE_MAX);
}

#include "bench/plan/group_locks.h"

#include "bench/base/limits.h"
#include "bench/base/names.h"

#include <stdio.h>
#include <string.h>

#define DEFAULT_LOCKS "pthread-mutex,futex,two-phase,ttas,ticket,mcs"
#define DEFAULT_SHARED_LOCKS                                                                       \
    "pthread-rwlock,rw-readers-first,rw-writers-first,rw-phase-fair,rw-bravo"
/* These are the default locks for a program. The roomy ones are added where each thread is known to
 * have a CPU. */
#define PROGRAM_LOCKS "tuned,two-phase,pthread-adaptive"
#define ROOMY_PROGRAM_LOCKS "mcs-park,ttas"
#define ROOMY_NUMA_PROGRAM_LOCKS "cna,cohort"
#define PROGRAM_RWLOCKS "rw-bravo"
#define ROOMY_PROGRAM_RWLOCKS "rw-phase-fair"

const struct ls_lock_ops native_lock = {.name = NATIVE_LOCK, .waiting = LS_SLEEPS};

bool choose_listed_locks(const struct catalog *catalog, const char *list,
                         struct lock_choices *locks, struct error *error)
{
    struct strings patterns = {0};
    strings_split(&patterns, list, ',');
    bool valid = catalog_choose(catalog, &patterns, locks, error);
    strings_free(&patterns);
    return valid;
}

static bool choose_default_locks(const struct catalog *catalog, struct plan_group *group,
                                 struct error *error)
{
    return choose_listed_locks(catalog, DEFAULT_LOCKS, &group->locks, error) &&
           choose_listed_locks(catalog, DEFAULT_SHARED_LOCKS, &group->shared_locks, error);
}

bool choose_locks_of(const struct selection *source, enum key key, const struct catalog *catalog,
                     struct lock_choices *locks, struct error *error)
{
    struct strings patterns = {0};
    for (size_t i = 0; i < source->of[key].count; i++)
        if (key == KEY_LOCK || catalog_has(catalog, source->of[key].items[i].text))
            strings_add(&patterns, source->of[key].items[i].text);
    bool valid = catalog_choose(catalog, &patterns, locks, error);
    strings_free(&patterns);
    return valid || selection_blame(source, key, error);
}

/* A plug-in is loaded in order to be measured, so its locks are added wherever the user named no
 * locks. */
static bool add_plugin_locks(const struct catalog *catalog, struct lock_choices *locks,
                             struct error *error)
{
    for (size_t i = 0; i < catalog->count; i++) {
        const struct ls_lock_ops *ops = catalog->locks[i];
        bool unwanted = ls_find(ops->name) || ops->flags & LS_UNSAFE;
        for (size_t j = 0; j < locks->count; j++)
            unwanted = unwanted || locks->items[j].ops == ops;
        if (!unwanted && !choose_listed_locks(catalog, ops->name, locks, error))
            return false;
    }
    return true;
}

static void narrow_locks(struct lock_choices *locks, const struct items *patterns)
{
    size_t kept = 0;
    for (size_t i = 0; i < locks->count; i++) {
        bool wanted = false;
        for (size_t j = 0; j < patterns->count; j++)
            wanted = wanted || lock_is_in_set(locks->items[i].ops, patterns->items[j].text);
        if (wanted)
            locks->items[kept++] = locks->items[i];
    }
    locks->count = kept;
}

bool choose_design_locks(const struct layers *layers, bool flags_narrow,
                         const struct catalog *catalog, struct plan_group *group,
                         struct error *error)
{
    struct lock_choices *locks = &group->locks;
    const struct selection *flags = layers->of[LAYER_FLAGS];
    const struct selection *source = layers_either(layers, flags_narrow ? LAYER_GROUP : LAYER_FLAGS,
                                                   KEY_LOCK, KEY_OPTIONAL_LOCK);
    bool named = selection_has(source, KEY_LOCK) || selection_has(source, KEY_OPTIONAL_LOCK);
    if (!(named || choose_default_locks(catalog, group, error)) ||
        !choose_locks_of(source, KEY_LOCK, catalog, locks, error) ||
        !choose_locks_of(source, KEY_OPTIONAL_LOCK, catalog, locks, error))
        return false;
    if (!selection_has(flags, KEY_LOCK))
        return flags_narrow || (add_plugin_locks(catalog, locks, error) &&
                                (named || add_plugin_locks(catalog, &group->shared_locks, error)));
    if (flags_narrow) {
        narrow_locks(locks, &flags->of[KEY_LOCK]);
        narrow_locks(&group->shared_locks, &flags->of[KEY_LOCK]);
    }
    return true;
}

unsigned names_native(const char *pattern)
{
    return name_equal(pattern, NATIVE_LOCK) ? 1 : name_equal(pattern, NATIVE_LOCK "#2") ? 2 : 0;
}

static bool choose_default_program_locks(const struct catalog *catalog, unsigned clusters,
                                         struct plan_group *group, struct error *error)
{
    return choose_listed_locks(catalog, ls_find("nsync") ? PROGRAM_LOCKS ",nsync" : PROGRAM_LOCKS,
                               &group->locks, error) &&
           choose_listed_locks(catalog,
                               clusters > 1 ? ROOMY_PROGRAM_LOCKS "," ROOMY_NUMA_PROGRAM_LOCKS
                                            : ROOMY_PROGRAM_LOCKS,
                               &group->roomy_locks, error);
}

static bool choose_natives(unsigned count, struct lock_choices *locks, struct error *error)
{
    struct catalog alone = {(const struct ls_lock_ops *[]){&native_lock}, 1};
    bool valid = true;
    for (unsigned i = 0; valid && (i < count || i == 0); i++)
        valid = choose_listed_locks(&alone, NATIVE_LOCK, locks, error);
    return valid;
}

/* `natives` is how often the program is to run untouched, as far as `source` says. */
static bool choose_mutex_locks(const struct selection *source, const struct catalog *catalog,
                               unsigned *natives, struct lock_choices *locks, struct error *error)
{
    struct selection others = *source;
    struct items *kept = &others.of[KEY_LOCK];
    *kept = (struct items){0};
    for (size_t i = 0; i < source->of[KEY_LOCK].count; i++) {
        struct item item = source->of[KEY_LOCK].items[i];
        unsigned repeat = names_native(item.text);
        if (repeat)
            *natives = *natives + 1 > repeat ? *natives + 1 : repeat;
        else
            *APPEND(kept->items, kept->count) = item;
    }
    bool valid = choose_natives(*natives, locks, error) &&
                 choose_locks_of(&others, KEY_LOCK, catalog, locks, error) &&
                 choose_locks_of(&others, KEY_OPTIONAL_LOCK, catalog, locks, error);
    free(kept->items);
    return valid;
}

static bool choose_rwlocks(const struct selection *source, const struct catalog *catalog,
                           bool *names_own, struct lock_choices *rwlocks, struct error *error)
{
    struct strings patterns = {0};
    for (size_t i = 0; i < source->of[KEY_RWLOCK].count; i++)
        if (names_native(source->of[KEY_RWLOCK].items[i].text))
            *names_own = true;
        else
            strings_add(&patterns, source->of[KEY_RWLOCK].items[i].text);
    bool valid = catalog_choose_shared(catalog, &patterns, rwlocks, error);
    strings_free(&patterns);
    return valid || selection_blame(source, KEY_RWLOCK, error);
}

static bool add_pair(struct lock_choice lock, const struct lock_choice *rwlock,
                     struct lock_choices *locks, struct error *error)
{
    bool is_alone = lock.ops == &native_lock;
    char *name = text_format("%s%s" RWLOCK_PREFIX "%s", is_alone ? "" : lock.name,
                             is_alone ? "" : "+", rwlock->name);
    bool fits = strlen(name) < sizeof lock.name || FAIL(error, "%s: the name is too long", name);
    snprintf(lock.name, sizeof lock.name, "%s", name);
    free(name);
    lock.rwlock = rwlock;
    *APPEND(locks->items, locks->count) = lock;
    return fits && (locks->count <= MAX_CASES || FAIL(error, "there are too many pairs of locks"));
}

/* Pairs each of the group's locks with each of its rwlocks. `native` in the one list stands for
 * the other kind alone. */
static bool pair_locks(struct plan_group *group, bool rwlocks_alone, bool locks_alone,
                       struct error *error)
{
    struct lock_choices singles = group->locks;
    group->locks = (struct lock_choices){0};
    for (size_t i = 0; i < singles.count; i++)
        if (locks_alone || singles.items[i].ops == &native_lock)
            *APPEND(group->locks.items, group->locks.count) = singles.items[i];
    bool valid = true;
    for (size_t i = rwlocks_alone ? 0 : 1; i < singles.count; i++)
        for (size_t j = 0; j < group->rwlocks.count; j++)
            if (i == 0 || singles.items[i].ops != &native_lock)
                valid = valid &&
                        add_pair(singles.items[i], &group->rwlocks.items[j], &group->locks, error);
    free(singles.items);
    return valid;
}

/* Each kind is tried alone. A plug-in's lock is tried as every kind that it can be. */
static bool add_default_rwlocks(const struct catalog *catalog, struct plan_group *group,
                                struct error *error)
{
    struct lock_choices *rwlocks = &group->rwlocks;
    if (!choose_listed_locks(catalog, ROOMY_PROGRAM_RWLOCKS, rwlocks, error))
        return false;
    size_t roomy = rwlocks->count;
    bool valid =
        choose_listed_locks(catalog, ls_find("nsync") ? PROGRAM_RWLOCKS ",nsync" : PROGRAM_RWLOCKS,
                            rwlocks, error) &&
        add_plugin_locks(catalog, rwlocks, error);
    for (size_t i = 0; valid && i < rwlocks->count; i++)
        if (rwlocks->items[i].ops->acquire_shared)
            valid = add_pair(group->locks.items[0], &rwlocks->items[i],
                             i < roomy ? &group->roomy_locks : &group->locks, error);
    return valid;
}

static bool names_locks(const struct selection *selection)
{
    return selection_has(selection, KEY_LOCK) || selection_has(selection, KEY_OPTIONAL_LOCK);
}

bool choose_program_locks(const struct layers *layers, unsigned clusters,
                          const struct catalog *catalog, struct plan_group *group,
                          struct error *error)
{
    if (catalog_has(catalog, NATIVE_LOCK))
        return FAIL(error,
                    "a plug-in's lock is named " NATIVE_LOCK ", as the untouched program is");
    /* The strongest layer that names locks of either kind decides both. */
    enum layer layer = LAYER_FLAGS;
    while (layer < LAYER_SUITE && !names_locks(layers->of[layer]) &&
           !selection_has(layers->of[layer], KEY_RWLOCK))
        layer++;
    const struct selection *source = layers->of[layer];
    unsigned natives = 0;
    if (!choose_mutex_locks(source, catalog, &natives, &group->locks, error))
        return false;
    if (selection_has(source, KEY_RWLOCK)) {
        bool locks_alone = false;
        return choose_rwlocks(source, catalog, &locks_alone, &group->rwlocks, error) &&
               pair_locks(group, natives || !names_locks(source), locks_alone, error);
    }
    if (names_locks(source))
        return layer == LAYER_FLAGS || add_plugin_locks(catalog, &group->locks, error);
    group->has_default_locks = true;
    return choose_default_program_locks(catalog, clusters, group, error) &&
           add_plugin_locks(catalog, &group->locks, error) &&
           add_default_rwlocks(catalog, group, error);
}

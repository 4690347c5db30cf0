/* The locks that can be named: the built-in ones and those of plug-ins. */
#ifndef BENCH_PLAN_CATALOG_H
#define BENCH_PLAN_CATALOG_H

#include "bench/base/text.h"
#include "bench/base/units.h"
#include "locks/lock.h"

struct catalog {
    const struct ls_lock_ops **locks;
    size_t count;
};

/* Starts with the built-in locks. */
void catalog_init(struct catalog *catalog);
/* Fails if the name is taken. `ops` must outlive the catalog. */
bool catalog_add(struct catalog *catalog, const struct ls_lock_ops *ops, struct error *error);
/* Whether the catalog has the lock that `pattern` names, whatever settings follow the name. */
bool catalog_has(const struct catalog *catalog, const char *pattern);
void catalog_free(struct catalog *catalog);

/* Whether `pattern` is "all", the lock's family, or a glob that its name matches. */
bool lock_is_in_set(const struct ls_lock_ops *ops, const char *pattern);
/* A value as it is written after a lock's name: 64, 2.5us. */
struct label setting_label(const struct ls_setting *setting, uint64_t value);

/* A lock with its settings. */
struct lock_choice {
    const struct ls_lock_ops *ops;
    uint64_t settings[LS_MAX_SETTINGS];
    char name[160]; /* as results name it: "two-phase:spin=2us", "futex#2" */
    /* For a program: the lock behind its reader-writer locks, which `name` includes; or NULL. */
    const struct lock_choice *rwlock;
};

/* Starts as {0}. The caller frees `items`. */
struct lock_choices {
    struct lock_choice *items;
    size_t count;
};

/* Adds the locks that `patterns` stand for. A pattern is a name with optional settings, a family, a
 * glob or "all". Only a name can add an unsafe lock, or add a lock a second time. */
bool catalog_choose(const struct catalog *catalog, const struct strings *patterns,
                    struct lock_choices *choices, struct error *error);

/* The lock of a program's case is named "tuned", "rwlock=rw-bravo" or "tuned+rwlock=rw-bravo". */
#define RWLOCK_PREFIX "rwlock="

/* Adds the locks with a shared mode that `patterns` stand for. It fails on a pattern that has none.
 */
bool catalog_choose_shared(const struct catalog *catalog, const struct strings *patterns,
                           struct lock_choices *choices, struct error *error);
/* Appends the flags with which `exec` runs a program as in the case whose lock has that name:
 * "--lock tuned --rwlock rw-bravo". They are quoted for a shell. */
void lock_name_append_flags(struct text *out, const char *name);

#endif

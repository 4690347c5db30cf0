#include "bench/plugin/adopt.h"

#include "bench/base/names.h"

#include <inttypes.h>
#include <string.h>

#define MAX_NAME_BYTES 48
#define MAX_TEXT_BYTES 4096
#define MAX_LOCK_BYTES ((size_t)16 << 20)
#define MAX_OPS_BYTES 4096
#define KNOWN_FLAGS (2U * LS_FOREIGN_CODE - 1)

/* An adopted lock lasts until the program ends, like the code that it points into. */
struct adopted {
    struct ls_lock_ops ops;
    struct ls_setting settings[LS_MAX_SETTINGS + 1];
    struct adopted *next;
    char path[];
};

__attribute__((used)) static struct adopted *all_adopted;

static bool check_text(const char *text, const char *what, size_t limit, struct error *error)
{
    if (strnlen(text, limit + 1) > limit)
        return FAIL(error, "its %s is longer than %zu bytes", what, limit);
    return true;
}

/* A name must come through --lock as one item, and stand for itself there. */
static bool check_name(const char *name, const char *what, struct error *error)
{
    if (!name || !*name)
        return FAIL(error, "it has no %s", what);
    if (!check_text(name, what, MAX_NAME_BYTES, error))
        return false;
    char *printable = text_printable(name);
    bool plain = strcmp(printable, name) == 0 && !strchr(name, ' ');
    free(printable);
    if (!plain)
        return FAIL(error, "its %s has a space, a control character or bad UTF-8", what);
    const char *special = name[0] == '-' ? name : strpbrk(name, ",:=#*?[]\\");
    if (special)
        return FAIL(error, "the '%c' in its %s '%s' has a meaning in --lock", *special, what, name);
    return true;
}

static bool is_family(const struct catalog *catalog, const char *name)
{
    for (size_t i = 0; i < catalog->count; i++)
        if (name_equal(catalog->locks[i]->family, name))
            return true;
    return false;
}

static bool is_lock(const struct catalog *catalog, const char *name)
{
    for (size_t i = 0; i < catalog->count; i++)
        if (name_equal(catalog->locks[i]->name, name))
            return true;
    return false;
}

static bool check_names(const struct catalog *catalog, const struct ls_lock_ops *ops,
                        struct error *error)
{
    if (!check_name(ops->name, "name", error) || !check_name(ops->family, "family", error))
        return false;
    if (name_equal(ops->name, "all") || name_equal(ops->family, "all"))
        return FAIL(error, "'all' stands for every lock in --lock");
    if (is_family(catalog, ops->name) || name_equal(ops->name, ops->family))
        return FAIL(error, "its name is that of a family of locks");
    if (is_lock(catalog, ops->family) && !is_family(catalog, ops->family))
        return FAIL(error, "its family '%s' is the name of a lock", ops->family);
    return check_text(ops->summary, "summary", MAX_TEXT_BYTES, error) &&
           check_text(ops->source, "source", MAX_TEXT_BYTES, error);
}

static bool check_functions(const struct ls_lock_ops *ops, struct error *error)
{
    if (!ops->acquire || !ops->release)
        return FAIL(error, "it has no %s function", ops->acquire ? "release" : "acquire");
    if (!ops->acquire_shared != !ops->release_shared)
        return FAIL(error, "it has only one of acquire_shared and release_shared");
    const char *reason = ops->unavailable ? ops->unavailable() : NULL;
    return !reason || check_text(reason, "reason to be unavailable", MAX_TEXT_BYTES, error);
}

static bool check_layout(const struct ls_lock_ops *ops, struct error *error)
{
    if (!ops->size && !ops->size_per_thread && !ops->size_per_node)
        return FAIL(error, "its size is 0; set it to the size of one lock's state");
    if (ops->size > MAX_LOCK_BYTES || ops->size_per_thread > MAX_LOCK_BYTES ||
        ops->size_per_node > MAX_LOCK_BYTES)
        return FAIL(error, "its size is above the limit of %zu bytes", MAX_LOCK_BYTES);
    if (ops->alignment > LS_SEPARATION || (ops->alignment & (ops->alignment - 1)))
        return FAIL(error, "its alignment %zu is not a power of two up to %d", ops->alignment,
                    LS_SEPARATION);
    return true;
}

static bool check_claims(const struct ls_lock_ops *ops, struct error *error)
{
    if ((unsigned)ops->fairness > LS_FIFO)
        return FAIL(error, "its fairness %u is unknown to this release", (unsigned)ops->fairness);
    if ((unsigned)ops->waiting > LS_NEVER_WAITS)
        return FAIL(error, "its waiting %u is unknown to this release", (unsigned)ops->waiting);
    if (ops->flags & ~KNOWN_FLAGS)
        return FAIL(error, "its flags %#x are unknown to this release", ops->flags & ~KNOWN_FLAGS);
    return true;
}

static bool check_setting(const struct ls_setting *settings, size_t index, struct error *error)
{
    const struct ls_setting *setting = &settings[index];
    if (!check_name(setting->name, "name", error) ||
        !check_text(setting->summary, "summary", MAX_TEXT_BYTES, error))
        return false;
    for (size_t i = 0; i < index; i++)
        if (name_equal(settings[i].name, setting->name))
            return FAIL(error, "'%s' is declared twice", setting->name);
    if ((unsigned)setting->unit > LS_NANOSECONDS)
        return FAIL(error, "its unit %u is unknown to this release", (unsigned)setting->unit);
    if (setting->initial < setting->min || setting->initial > setting->max)
        return FAIL(error, "its initial value %" PRIu64 " is not from %" PRIu64 " to %" PRIu64,
                    setting->initial, setting->min, setting->max);
    return true;
}

static bool copy_settings(struct adopted *lock, struct error *error)
{
    const struct ls_setting *declared = lock->ops.settings;
    if (!declared)
        return true;
    for (size_t i = 0; declared[i].name; i++) {
        if (i == LS_MAX_SETTINGS)
            return FAIL(error, "it has more than %d settings, or no NULL name after the last",
                        LS_MAX_SETTINGS);
        lock->settings[i] = declared[i];
        if (!declared[i].summary)
            lock->settings[i].summary = "";
        if (!check_setting(lock->settings, i, error))
            return FAIL_IN(error, "setting %zu", i + 1);
    }
    lock->ops.settings = lock->settings;
    return true;
}

/* An older table is shorter than ours, and the rest reads as zero. A newer one is longer, which is
 * harmless only as long as it uses none of the fields that we do not know. */
static bool copy_ops(struct adopted *lock, const struct ls_lock_ops *declared, size_t size,
                     struct error *error)
{
    struct ls_lock_ops *ops = &lock->ops;
    memcpy(ops, declared, size < sizeof *ops ? size : sizeof *ops);
    for (size_t at = sizeof *ops; at < size; at++)
        if (((const unsigned char *)declared)[at])
            return FAIL(error, "it uses features of a later release of lockscale");
    if (!ops->family)
        ops->family = "plugin";
    if (!ops->summary)
        ops->summary = "";
    if (!ops->source)
        ops->source = lock->path;
    if (ops->flags & LS_BROKEN)
        ops->flags |= LS_UNSAFE;
    return true;
}

static struct adopted *adopted_new(const char *path)
{
    size_t bytes = strlen(path) + 1;
    struct adopted *lock = memory_new(1, sizeof *lock + bytes);
    memcpy(lock->path, path, bytes);
    lock->next = all_adopted;
    all_adopted = lock;
    return lock;
}

static bool check_version(const struct ls_plugin *plugin, struct error *error)
{
    if (plugin->abi_version < 1 || plugin->abi_version > LS_ABI_VERSION)
        return FAIL(error,
                    "it has ABI version %" PRIu32 ", and this release loads versions 1 to %d; "
                    "rebuild it against this release's <lockscale/lock.h>",
                    plugin->abi_version, LS_ABI_VERSION);
    if (plugin->ops_size < offsetof(struct ls_lock_ops, try_acquire) ||
        plugin->ops_size > MAX_OPS_BYTES || plugin->ops_size % _Alignof(struct ls_lock_ops))
        return FAIL(error, "no version of struct ls_lock_ops has %" PRIu32 " bytes; use LS_PLUGIN",
                    plugin->ops_size);
    return true;
}

bool plugin_adopt(struct catalog *catalog, const struct ls_plugin *plugin, const char *path,
                  struct error *error)
{
    if (!check_version(plugin, error))
        return false;
    if (!plugin->locks || !plugin->locks[0])
        return FAIL(error, "it declares no locks");
    for (size_t i = 0; plugin->locks[i]; i++) {
        struct adopted *lock = adopted_new(path);
        const struct ls_lock_ops *ops = &lock->ops;
        if (!copy_ops(lock, plugin->locks[i], plugin->ops_size, error) ||
            !check_names(catalog, ops, error) || !check_functions(ops, error) ||
            !check_layout(ops, error) || !check_claims(ops, error) || !copy_settings(lock, error))
            return ops->name && *ops->name ? FAIL_IN(error, "lock '%.64s'", ops->name)
                                           : FAIL_IN(error, "lock %zu", i + 1);
        if (!catalog_add(catalog, ops, error))
            return false;
    }
    return true;
}

/* What a plug-in may declare, and the layout that it may rely on. */
#include "tests/unit/unit.h"

#include "bench/plugin/adopt.h"
#include "bench/plugin/plugin.h"
#include "tests/plugins/abi1.h"

#include <dlfcn.h>
#include <string.h>
#include <sys/resource.h>

#define SAME(type, field)                                                                          \
    (assert_int_equal(offsetof(struct ls_##type, field), offsetof(struct abi1_##type, field)),     \
     assert_int_equal(sizeof((struct ls_##type *)0)->field,                                        \
                      sizeof((struct abi1_##type *)0)->field))
#define SAME3(type, a, b, c) (SAME(type, a), SAME(type, b), SAME(type, c))
#define SAME_VALUE(name) assert_int_equal(LS_##name, ABI1_##name)

TEST(fields_of_abi_1_have_not_moved)
{
    SAME3(config, threads, nodes, packages);
    SAME(config, settings);
    SAME3(node, payload, link, lock);
    SAME3(thread, index, node, package);
    SAME(thread, polite), SAME(thread, config);
    SAME3(thread, spare, held, first_spare);
    SAME3(thread, first_held, first_lock, scratch);
    SAME3(setting, name, summary, unit);
    SAME3(setting, initial, min, max);
    SAME3(lock_ops, name, size, acquire);
    SAME3(lock_ops, release, try_acquire, acquire_shared);
    SAME3(lock_ops, release_shared, init, destroy);
    SAME3(lock_ops, unavailable, family, summary);
    SAME3(lock_ops, source, fairness, waiting);
    SAME3(lock_ops, flags, max_threads, size_per_thread);
    SAME3(lock_ops, size_per_node, alignment, settings);
    SAME3(plugin, abi_version, ops_size, locks);
    /* Plug-ins lay out arrays of settings and allocate nodes, so these two cannot grow freely. */
    assert_int_equal(sizeof(struct ls_setting), sizeof(struct abi1_setting));
    assert_true(sizeof(struct ls_node) <= ABI1_SEPARATION);
}

TEST(constants_of_abi_1_have_not_changed)
{
    SAME_VALUE(SEPARATION);
    SAME_VALUE(UNFAIR), SAME_VALUE(BOUNDED), SAME_VALUE(FIFO);
    SAME_VALUE(SPINS), SAME_VALUE(YIELDS), SAME_VALUE(SLEEPS);
    SAME_VALUE(SPINS_THEN_SLEEPS), SAME_VALUE(NEVER_WAITS);
    SAME_VALUE(COUNT), SAME_VALUE(NANOSECONDS);
    SAME_VALUE(UNSAFE), SAME_VALUE(BROKEN), SAME_VALUE(NUMA_AWARE);
    SAME_VALUE(INHERITS_PRIORITY), SAME_VALUE(OPAQUE_TO_TSAN);
}

static void operation(struct ls_lock *lock, struct ls_thread *self)
{
    (void)lock, (void)self;
}

static const struct ls_lock_ops plain = {"mine", 4, operation, .release = operation};

/* The lock as the driver took it, or NULL with the error. */
static const struct ls_lock_ops *adopt(const struct ls_lock_ops *ops, uint32_t version, size_t size,
                                       struct error *error)
{
    struct ls_plugin plugin = {version, (uint32_t)size, (const struct ls_lock_ops *[]){ops, NULL}};
    struct catalog catalog;
    catalog_init(&catalog);
    bool ok = plugin_adopt(&catalog, &plugin, "mine.c", error);
    const struct ls_lock_ops *adopted = ok ? catalog.locks[catalog.count - 1] : NULL;
    catalog_free(&catalog);
    return adopted;
}

static void assert_says(const struct error *error, const char *words)
{
    if (!strstr(error->message, words))
        fail_msg("'%s' lacks '%s'", error->message, words);
}

static void assert_refused(const struct ls_lock_ops *ops, uint32_t version, size_t size,
                           const char *words)
{
    struct error error = {""};
    assert_null(adopt(ops, version, size, &error));
    assert_says(&error, words);
}

/* A plain lock with one change. */
#define REFUSED(field, value, words)                                                               \
    do {                                                                                           \
        struct ls_lock_ops changed = plain;                                                        \
        changed.field = (value);                                                                   \
        assert_refused(&changed, 1, sizeof changed, words);                                        \
    } while (0)
#define SETTINGS(...) ((const struct ls_setting[]){__VA_ARGS__, {0}})

TEST(what_is_left_out_gets_a_default)
{
    struct ls_lock_ops ops = plain;
    ops.flags = LS_BROKEN;
    ops.settings = SETTINGS({.name = "spin"});
    struct error error;
    const struct ls_lock_ops *adopted = adopt(&ops, 1, sizeof ops, &error);
    assert_non_null(adopted);
    assert_string_equal(adopted->family, "plugin");
    assert_string_equal(adopted->source, "mine.c");
    assert_string_equal(adopted->summary, "");
    assert_string_equal(adopted->settings[0].summary, "");
    assert_null(adopted->settings[1].name);
    assert_int_equal(adopted->flags, LS_BROKEN | LS_UNSAFE);
}

TEST(a_shorter_table_reads_as_zero_beyond_its_end)
{
    struct ls_lock_ops ops = plain;
    ops.max_threads = 2;
    ops.alignment = 3;
    struct error error;
    const struct ls_lock_ops *adopted =
        adopt(&ops, 1, offsetof(struct ls_lock_ops, alignment), &error);
    assert_non_null(adopted);
    assert_int_equal(adopted->max_threads, 2);
    assert_int_equal(adopted->alignment, 0);
}

TEST(a_longer_table_loads_unless_it_uses_its_new_fields)
{
    struct {
        struct ls_lock_ops ops;
        uint64_t novelty;
    } later = {plain, 0};
    struct error error;
    assert_non_null(adopt(&later.ops, 1, sizeof later, &error));
    later.novelty = 1;
    assert_refused(&later.ops, 1, sizeof later, "later release");
}

TEST(a_wrong_version_is_refused)
{
    assert_refused(&plain, 0, sizeof plain, "ABI version 0");
    assert_refused(&plain, 99, sizeof plain, "ABI version 99");
    assert_refused(&plain, 1, 8, "has 8 bytes");
    assert_refused(&plain, 1, 1 << 20, "has 1048576 bytes");
    assert_refused(NULL, 1, sizeof plain, "no locks");
}

TEST(names_must_come_through_the_lock_option)
{
    REFUSED(name, NULL, "lock 1: it has no name");
    REFUSED(name, "", "no name");
    for (const char *special = ",:=#*?[]\\"; *special; special++)
        REFUSED(name, ((char[]){'a', *special, 0}), "has a meaning in --lock");
    REFUSED(name, "-a", "the '-' in its name");
    REFUSED(name, "my lock", "a space");
    REFUSED(name, "a\033b", "control character");
    REFUSED(name, "a\xff", "UTF-8");
    REFUSED(name, "a123456789b123456789c123456789d123456789e123456789", "longer than 48");
    REFUSED(name, "ALL", "every lock");
    REFUSED(name, "spin", "family");
    REFUSED(name, "plugin", "family");
    REFUSED(name, "Two_Phase", "Two_Phase");
    REFUSED(family, "ticket", "name of a lock");
    REFUSED(family, "a,b", "in its family");
}

TEST(declarations_must_make_sense)
{
    REFUSED(acquire, NULL, "lock 'mine': it has no acquire");
    REFUSED(release, NULL, "no release");
    REFUSED(acquire_shared, operation, "only one of");
    REFUSED(release_shared, operation, "only one of");
    REFUSED(size, 0, "size is 0");
    REFUSED(size_per_thread, SIZE_MAX, "above the limit");
    REFUSED(alignment, 24, "alignment 24");
    REFUSED(alignment, 256, "alignment 256");
    REFUSED(fairness, (enum ls_fairness)3, "fairness 3");
    REFUSED(waiting, (enum ls_waiting)7, "waiting 7");
    REFUSED(flags, 1U << 20, "flags 0x100000");
}

TEST(settings_must_make_sense)
{
    REFUSED(settings, SETTINGS({.name = "a=b"}), "setting 1: the '='");
    REFUSED(settings, SETTINGS({.name = "a-b"}, {.name = "A_B"}), "twice");
    REFUSED(settings, SETTINGS({.name = "a", .unit = (enum ls_unit)2}), "unit 2");
    REFUSED(settings, SETTINGS({.name = "a", .initial = 5, .max = 4}), "5 is not from 0 to 4");
    REFUSED(settings, SETTINGS({.name = "a", .min = 1, .max = 4}), "0 is not from 1 to 4");
    struct ls_setting many[LS_MAX_SETTINGS + 2] = {0};
    char names[LS_MAX_SETTINGS + 1][2] = {{0}};
    for (size_t i = 0; i <= LS_MAX_SETTINGS; i++) {
        names[i][0] = (char)('a' + i);
        many[i].name = names[i];
    }
    REFUSED(settings, many, "more than 8");
}

/* Here and not in a script, which would have to wait for the full time. */
TEST(a_plugin_that_hangs_while_loading_is_given_up)
{
    assert_non_null(getenv("SOURCE_DIR"));
    char *path = text_format("%s/tests/plugins/unruly.c", getenv("SOURCE_DIR"));
    char *flags = text_format("-I'%s'", getenv("SOURCE_DIR"));
    setenv("CPPFLAGS", flags, 1);
    setenv("UNRULY", "load-hang", 1);
    struct catalog catalog;
    catalog_init(&catalog);
    struct error error;
    assert_false(plugin_load_within(&catalog, path, 0.1, &error));
    assert_says(&error, "unruly.c': it hung for 0.1 s while loading");
    catalog_free(&catalog);
    free(flags);
    free(path);
}

TEST(a_plugin_is_loaded_next_to_the_program)
{
    uintptr_t program = (uintptr_t)operation, library = (uintptr_t)dlsym(RTLD_DEFAULT, "getrlimit");
    struct rlimit limit;
    const char *sanitizer = getenv("SANITIZER");
    if (!sanitizer || sanitizer[0] || program <= UINT32_MAX || library < program ||
        getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY)
        return; /* no place is promised in such an address space */
    char *path = text_format("%s/docs/examples/my_lock.c", getenv("SOURCE_DIR"));
    struct catalog catalog;
    struct error error;
    catalog_init(&catalog);
    assert_true(plugin_load(&catalog, path, &error));
    assert_in_range((uintptr_t)catalog.locks[catalog.count - 1]->acquire, program - (1U << 30),
                    program);
    catalog_free(&catalog);
    free(path);
}

TEST(the_name_of_a_case_gives_the_flags_of_exec)
{
    static const char *const pairs[][2] = {
        {"tuned", "--lock tuned"},
        {"futex#2", "--lock futex"},
        {"a+b:rwlock=1", "--lock a+b:rwlock=1"},
        {"rwlock=rw-bravo", "--rwlock rw-bravo"},
        {"tuned#2+rwlock=rw-bravo:inhibit=3#2", "--lock tuned --rwlock rw-bravo:inhibit=3"},
        {"a;b+rwlock=c$d", "--lock 'a;b' --rwlock 'c$d'"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        struct text flags = {0};
        lock_name_append_flags(&flags, pairs[i][0]);
        assert_string_equal(text_string(&flags), pairs[i][1]);
        text_free(&flags);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fields_of_abi_1_have_not_moved),
        cmocka_unit_test(constants_of_abi_1_have_not_changed),
        cmocka_unit_test(what_is_left_out_gets_a_default),
        cmocka_unit_test(a_shorter_table_reads_as_zero_beyond_its_end),
        cmocka_unit_test(a_longer_table_loads_unless_it_uses_its_new_fields),
        cmocka_unit_test(a_wrong_version_is_refused),
        cmocka_unit_test(names_must_come_through_the_lock_option),
        cmocka_unit_test(the_name_of_a_case_gives_the_flags_of_exec),
        cmocka_unit_test(declarations_must_make_sense),
        cmocka_unit_test(settings_must_make_sense),
        cmocka_unit_test(a_plugin_is_loaded_next_to_the_program),
        cmocka_unit_test(a_plugin_that_hangs_while_loading_is_given_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

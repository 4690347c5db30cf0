/* lockscale exec replaces itself with the program, so that no process stands between the program
 * and its caller. */
#include "bench/base/names.h"
#include "bench/cli/inputs.h"
#include "bench/cli/main.h"
#include "bench/cli/output.h"
#include "bench/plan/plan.h"
#include "bench/program/executable.h"
#include "bench/program/preloading.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static bool check_usable(const struct lock_choice *lock, struct error *error)
{
    const char *obstacle = lock->ops->unavailable ? lock->ops->unavailable() : NULL;
    if (!obstacle && lock->ops->flags & LS_UNSAFE)
        obstacle = "it is unsafe, and would let two of the program's threads in";
    return !obstacle || FAIL(error, "%s: %s", lock->name, obstacle);
}

/* Leaves `lock` as it is if the option is missing or names the program's own locks. */
static bool choose(const struct invocation *invocation, enum option_id option,
                   const struct catalog *catalog, struct lock_choice *lock, struct error *error)
{
    struct strings patterns = inputs_list(invocation, option);
    struct lock_choices locks = {0};
    bool valid = true;
    if (patterns.count > 1 || (patterns.count && !name_equal(patterns.items[0], NATIVE_LOCK))) {
        valid = (option == OPTION_LOCK ? catalog_choose(catalog, &patterns, &locks, error)
                                       : catalog_choose_shared(catalog, &patterns, &locks, error) ||
                                             FAIL_IN(error, "--rwlock")) &&
                (locks.count == 1 ||
                 FAIL(error, "exec takes one lock, not %zu; `lockscale run -- PROGRAM` races them",
                      locks.count)) &&
                check_usable(&locks.items[0], error);
        if (valid)
            *lock = locks.items[0];
    }
    free(locks.items);
    strings_free(&patterns);
    return valid;
}

static bool prepare_locks(const struct lock_choice *lock, enum cluster cluster,
                          struct strings *variables, struct error *error)
{
    struct topology topology;
    if (!topology_load(&topology, NULL, error))
        return false;
    struct preloading preloading = {
        .lock = lock, .topology = &topology, .cluster = cluster_resolve(cluster, &topology)};
    bool prepared = preloading_variables(&preloading, variables, error);
    topology_free(&topology);
    return prepared;
}

/* Leaves `variables` empty if the program is to keep its own locks. */
static bool prepare(const struct invocation *invocation, struct strings *variables,
                    struct error *error)
{
    if (!option_value(invocation, OPTION_LOCK) && !option_value(invocation, OPTION_RWLOCK))
        return FAIL(error, "exec needs a lock: give --lock L, --rwlock L or both");
    const char *level = option_value(invocation, OPTION_CLUSTER);
    double cluster = option_rule(OPTION_CLUSTER)->initial;
    struct catalog catalog = {0};
    struct lock_choice lock = {.ops = &native_lock}, rwlock = lock;
    bool valid = (!level || rule_parse(option_rule(OPTION_CLUSTER), level, &cluster, error)) &&
                 inputs_catalog(invocation, &catalog, error) &&
                 choose(invocation, OPTION_LOCK, &catalog, &lock, error) &&
                 choose(invocation, OPTION_RWLOCK, &catalog, &rwlock, error);
    lock.rwlock = rwlock.ops == &native_lock ? NULL : &rwlock;
    if (valid && (lock.ops != &native_lock || lock.rwlock))
        valid = prepare_locks(&lock, (enum cluster)cluster, variables, error);
    catalog_free(&catalog);
    return valid;
}

static void become(const struct strings *command, const char *path, const struct strings *variables,
                   struct error *error)
{
    const char *obstacle = variables->count ? executable_obstacle(path) : NULL;
    if (obstacle)
        output_warning("%s %s, so it keeps its own locks", command->items[0], obstacle);
    main_restore_inherited();
    executable_become(path, command, variables);
    error_set(error, "cannot run '%.300s': %s", command->items[0], strerror(errno));
}

static int execute(const struct invocation *invocation, struct error *error)
{
    static struct strings variables; /* the environment points into them */
    if (invocation->program.count == 0) {
        error_set(error, "no program; usage: lockscale exec %s", invocation->command->operands);
        return EXIT_BAD_INPUT;
    }
    char *path = executable_find(invocation->program.items[0], error);
    if (path && prepare(invocation, &variables, error))
        become(&invocation->program, path, &variables, error);
    free(path);
    return EXIT_BAD_INPUT;
}

const struct command exec_command = {
    .name = "exec",
    .operands = "[--lock L] [--rwlock L] [options] -- PROGRAM ARG...",
    .takes_program = true,
    .summary = "run a program with another lock in place of its own",
    .description = "Runs an unmodified program, and its children, with another lock in place of "
                   "their own. --lock replaces the default and adaptive pthread mutexes and the "
                   "C11 mutexes, and --rwlock replaces the reader-writer locks. Nothing is "
                   "measured. The program takes over the process of lockscale, so it keeps its own "
                   "arguments, streams, signals and exit status. If it does something that the "
                   "lock cannot support, it ends with a message and exit status 125.",
    .examples =
        (const char *const[]){"lockscale exec --lock mcs-park -- ./server --port 8080",
                              "lockscale exec --lock two-phase:spin=2us -- make -j8",
                              "lockscale exec --rwlock rw-bravo -- ./server",
                              "lockscale exec --plugin my_lock.c --lock my-lock -- ./server", NULL},
    .execute = execute,
};

/* Every built-in lock on the simulated machine: the safe ones pass, the broken ones fail, and those
 * that it cannot see into are not explored.
 *
 * Usage: simulated.test [MODULE LOCK...]
 * With a module, it explores the named locks in that, and exits with 1 at the first that fails.
 * EXPLORE_STEPS sets the length of each search. */
#include "bench/check/check.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

static struct check_effort effort;

static enum check_status explore(const struct check_subject *subject)
{
    static struct check_trace trace;
    struct check_finding finding;
    trace.seed = 0;
    check_explore(subject, &effort, 0, &finding, &trace);
    printf("%s\t%s\t%" PRIu64 "\t%s\n", subject->ops->name, check_status_name(finding.status),
           trace.seed, finding.detail);
    return finding.status;
}

static bool is_judged_right(const struct ls_lock_ops *ops)
{
    enum check_status status = explore(&(struct check_subject){.ops = ops});
    if (ops->flags & LS_UNSAFE)
        return check_is_failure(status);
    if (ops->flags & LS_OPAQUE_TO_TSAN || (ops->unavailable && ops->unavailable()) ||
        strcmp(ops->family, "system") == 0 || strcmp(ops->family, "external") == 0)
        return status == CHECK_SKIPPED;
    if (status != CHECK_OK || ops->flags & LS_FREE_AFTER_RELEASE)
        return status == CHECK_OK;
    /* Those that do not make this claim could not. */
    struct ls_lock_ops boastful = *ops;
    boastful.flags |= LS_FREE_AFTER_RELEASE;
    return check_is_failure(
        explore(&(struct check_subject){&boastful, .module = check_builtin_module()}));
}

static int explore_module(const char *path, char **names)
{
    struct stat status;
    int file = open(path, O_RDONLY);
    if (file < 0 || fstat(file, &status) != 0) {
        perror(path);
        return 2;
    }
    struct check_module module = {.size = (size_t)status.st_size};
    module.bytes = mmap(NULL, module.size, PROT_READ, MAP_PRIVATE, file, 0);
    for (; *names; names++) {
        const struct ls_lock_ops *ops = ls_find(*names);
        if (!ops || module.bytes == MAP_FAILED)
            return 2;
        enum check_status found = explore(&(struct check_subject){ops, .module = module});
        if (found != CHECK_OK)
            return check_is_failure(found) ? 1 : 2;
    }
    return 0;
}

int main(int count, char **arguments)
{
    const char *length = getenv("EXPLORE_STEPS");
    effort = check_default_effort;
    effort.steps = length ? strtoull(length, NULL, 10) : 600000;
    if (count > 1)
        return explore_module(arguments[1], arguments + 2);
    if (!check_builtin_module().size) {
        printf("missing: a 64-bit compiler with -fsanitize=thread (Debian package gcc)\n");
        return 77;
    }
    unsigned wrong = 0;
    for (const struct ls_lock_ops *const *ops = ls_locks(); *ops; ops++)
        if (!is_judged_right(*ops)) {
            printf("WRONG: %s\n", (*ops)->name);
            wrong++;
        }
    return wrong != 0;
}

/* What a pass leaves out, and how to have it tested. */
#include "bench/cli/check/parts.h"

enum omission {
    NOT_EXPLORED,
    NO_LARGE_MACHINE,
    WAITING_UNDECIDED,
    NUMA_UNDECIDED,
    FREEING_UNCLAIMED, /* this and the rest are claims that the lock does not make */
    ORDER_UNCLAIMED,
    WAITING_UNCLAIMED,
    NUMA_UNCLAIMED,
    OMISSIONS
};

static const struct {
    const char *name;
    enum check_property property; /* whose finding has the reason */
    const char *words;            /* follow "1 lock was", or name a claim */
    const char *remedy;           /* for a claim, the field that makes it */
} omissions[OMISSIONS] = {
    {"simulated", CHECK_SIMULATED,
     "not explored on the simulated machine, so memory orders and freeing after release were not "
     "tested",
     "give all of the lock's code to --plugin as one C or C++ source, without assembly or "
     "LS_OPAQUE_TO_TSAN"},
    {"large-machine", CHECK_LARGE_MACHINE, "not tried with hundreds of threads",
     "raise the limit on threads, such as ulimit -u"},
    {"bounded-waiting", CHECK_BOUNDED_WAITING, "undecided on bounded waiting",
     "use a longer --timeout, or an idle machine"},
    {"numa", CHECK_NUMA, "undecided on starving a node",
     "use a longer --timeout, or an idle machine"},
    {"free-after-release", CHECK_SIMULATED, "freeing straight after a release",
     ".flags = LS_FREE_AFTER_RELEASE"},
    {"arrival-order", CHECK_ARRIVAL_ORDER, "arrival order", ".fairness = LS_FIFO"},
    {"bounded-waiting", CHECK_BOUNDED_WAITING, "bounded waiting", ".fairness = LS_BOUNDED"},
    {"numa", CHECK_NUMA, "NUMA batching", ".flags = LS_NUMA_AWARE"},
};

static const struct check_finding *finding_of(const struct checked *checked, size_t lock,
                                              enum omission omission)
{
    return &checked->reports[lock].findings[omissions[omission].property];
}

static bool applies(const struct checked *checked, size_t lock, enum omission omission)
{
    const struct ls_lock_ops *ops = checked->locks.items[lock].ops;
    enum check_status status = finding_of(checked, lock, omission)->status;
    if (checked->replayed || decisive(&checked->reports[lock])->status == CHECK_SKIPPED)
        return false;
    switch (omission) {
    case NOT_EXPLORED:
        return status == CHECK_SKIPPED;
    case NO_LARGE_MACHINE:
        return status == CHECK_SKIPPED && (!ops->max_threads || ops->max_threads > 2) &&
               !check_is_failure(decisive(&checked->reports[lock])->status);
    case FREEING_UNCLAIMED:
        return !(ops->flags & LS_FREE_AFTER_RELEASE);
    case ORDER_UNCLAIMED:
        return ops->fairness != LS_FIFO;
    case WAITING_UNCLAIMED:
        return ops->fairness == LS_UNFAIR;
    case NUMA_UNCLAIMED:
        return !(ops->flags & LS_NUMA_AWARE);
    default:
        return status == CHECK_UNDECIDED;
    }
}

json_t *omissions_json(const struct checked *checked, size_t lock)
{
    json_t *list = json_array();
    for (enum omission omission = 0; omission < OMISSIONS; omission++) {
        if (!applies(checked, lock, omission))
            continue;
        bool is_claim = omission >= FREEING_UNCLAIMED;
        char *remedy = text_format("%s%s", is_claim ? "declare " : "", omissions[omission].remedy);
        json_t *item = json_object();
        json_set_text(item, "name", omissions[omission].name);
        json_set_text(item, "reason",
                      is_claim ? "not claimed" : finding_of(checked, lock, omission)->detail);
        json_set_text(item, "remedy", remedy);
        json_array_append_new(list, item);
        free(remedy);
    }
    return list;
}

static size_t count_locks(const struct checked *checked, enum omission omission)
{
    size_t count = 0;
    for (size_t i = 0; i < checked->locks.count; i++)
        count += !check_is_failure(decisive(&checked->reports[i])->status) &&
                 applies(checked, i, omission);
    return count;
}

static void append_claims(const struct checked *checked, struct text *out)
{
    struct strings claims = {0};
    for (enum omission omission = FREEING_UNCLAIMED; omission < OMISSIONS; omission++) {
        size_t count = count_locks(checked, omission);
        if (count && checked->locks.count == 1)
            strings_printf(&claims, "%s (%s)", omissions[omission].words,
                           omissions[omission].remedy);
        else if (count)
            strings_printf(&claims, "%s in %zu lock%s (%s)", omissions[omission].words, count,
                           PLURAL(count), omissions[omission].remedy);
    }
    for (size_t i = 0; i < claims.count; i++)
        text_printf(out, "%s%s",
                    !i ? " What a lock does not claim is not tested, which left out "
                    : i + 1 < claims.count ? ", "
                                           : " and ",
                    claims.items[i]);
    if (claims.count)
        text_append(out, ". To have a claim tested, declare it as in the brackets.");
    strings_free(&claims);
}

void omissions_append(const struct checked *checked, struct text *out)
{
    if (checked->replayed)
        text_append(
            out, " Only one simulated execution was tried; leave out --seed for the whole test.");
    for (enum omission omission = 0; omission < FREEING_UNCLAIMED; omission++) {
        size_t count = count_locks(checked, omission);
        if (count)
            text_printf(out, " %zu lock%s %s. To test that, %s.", count,
                        count == 1 ? " was" : "s were", omissions[omission].words,
                        omissions[omission].remedy);
    }
    append_claims(checked, out);
}

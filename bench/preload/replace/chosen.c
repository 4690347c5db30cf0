#include "bench/preload/replace/chosen.h"

#include "bench/preload/replace/memory.h"
#include "bench/preload/replace/tally.h"

#include <stdio.h>

struct chosen chosen, chosen_rw;

static void *allocate_for_lock(size_t size)
{
    return memory_take(size, LS_SEPARATION);
}

/* Takes a number and the character after it. False at the end of the list. */
static bool next_number(const char **list, uint64_t *number)
{
    if (!*list || **list < '0' || **list > '9')
        return false;
    for (*number = 0; **list >= '0' && **list <= '9'; ++*list)
        *number = *number * 10 + (uint64_t)(**list - '0');
    *list += **list != '\0';
    return true;
}

static void read_places(struct chosen *into)
{
    const char *list = getenv(PRELOAD_NODES);
    uint64_t node, package;
    for (size_t cpu = 0;
         cpu < PRELOAD_MAX_CPUS && next_number(&list, &node) && next_number(&list, &package);
         cpu++) {
        struct cpu_place place = into->places[cpu] =
            (struct cpu_place){(uint16_t)node, (uint16_t)package};
        if (place.node >= into->config.nodes)
            into->config.nodes = place.node + 1U;
        if (place.package >= into->config.packages)
            into->config.packages = place.package + 1U;
    }
}

static void read_config(struct chosen *into, const struct preload_names *names)
{
    const char *list = getenv(names->threads);
    uint64_t threads;
    if (!next_number(&list, &threads) || threads == 0 || threads > PRELOAD_MAX_THREADS)
        refuse_as(into->name, "needs a number of threads in %s", names->threads);
    if (into->ops.max_threads && threads > into->ops.max_threads)
        threads = into->ops.max_threads;
    ls_config_init(&into->config, &into->ops, (uint32_t)threads);
    list = getenv(names->settings);
    for (size_t i = 0; i < LS_MAX_SETTINGS && next_number(&list, &into->config.settings[i]); i++)
        continue;
    read_places(into);
}

static void derive(struct chosen *into, bool is_plugin)
{
    const struct ls_lock_ops *ops = &into->ops;
    bool indexed = ops->size_per_thread || ops->max_threads;
    into->state_size = ls_lock_size(ops, &into->config);
    into->embedded = into->state_size <= EMBEDDED_BYTES &&
                     ls_lock_alignment(ops) <= _Alignof(uint64_t) &&
                     ops->flags & LS_FREE_AFTER_RELEASE && !ops->destroy && ops->try_acquire;
    into->is_external = is_plugin || ops->flags & LS_FOREIGN_CODE;
    into->follows_cpu = (into->config.nodes > 1 || into->config.packages > 1) &&
                        (is_plugin || ops->flags & LS_NUMA_AWARE || ops->size_per_node);
    into->any_thread_releases = ops->flags & LS_ANY_THREAD_RELEASES;
    into->holder_may_queue = into->any_thread_releases && !indexed;
    /* Any other lock tries in several steps, so two attempts at a free lock can defeat each other.
     */
    into->try_is_exact = !is_plugin && !indexed && !ops->size_per_node;
    into->plain = into->embedded && !into->is_external;
}

static bool read_lock(struct chosen *into, const struct preload_names *names)
{
    const char *name = getenv(names->lock), *plugin = getenv(names->plugin);
    into->config.threads = PRELOAD_MAX_THREADS; /* without a lock, threads still count */
    if (!name)
        return false;
    snprintf(into->name, sizeof into->name, "%s", name);
    if (plugin)
        plugin_read(into, plugin);
    else if (ls_find(name))
        into->ops = *ls_find(name);
    else
        refuse_as(name, "is not a lock of this release");
    if (into->ops.flags & (LS_UNSAFE | LS_BROKEN))
        refuse_as(name, "does not exclude");
    read_config(into, names);
    derive(into, plugin != NULL);
    if (into->ops.use_allocator)
        into->ops.use_allocator(allocate_for_lock);
    return true;
}

bool chosen_read(void)
{
    bool has_lock = read_lock(&chosen, &preload_mutex_names);
    bool has_rwlock = read_lock(&chosen_rw, &preload_rwlock_names);
    if (has_rwlock && !chosen_rw.ops.acquire_shared)
        refuse_as(chosen_rw.name, "has no shared mode");
    chosen_rw.plain = !chosen_rw.is_external && !chosen_rw.follows_cpu;
    chosen_rw.gate_offset = (chosen_rw.state_size + 7) / 8 * 8;
    chosen_rw.state_size = chosen_rw.gate_offset + sizeof(uint64_t);
    return has_lock || has_rwlock;
}

#include "bench/preload/replace/chosen.h"

#include "bench/preload/replace/memory.h"
#include "bench/preload/replace/tally.h"

struct chosen chosen;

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

static void read_places(struct ls_config *config)
{
    const char *list = getenv(PRELOAD_NODES);
    uint64_t node, package;
    for (size_t cpu = 0;
         cpu < PRELOAD_MAX_CPUS && next_number(&list, &node) && next_number(&list, &package);
         cpu++) {
        struct cpu_place place = chosen.places[cpu] =
            (struct cpu_place){(uint16_t)node, (uint16_t)package};
        if (place.node >= config->nodes)
            config->nodes = place.node + 1U;
        if (place.package >= config->packages)
            config->packages = place.package + 1U;
    }
}

static void read_config(const struct ls_lock_ops *ops, struct ls_config *config)
{
    const char *list = getenv(PRELOAD_THREADS);
    uint64_t threads;
    if (!next_number(&list, &threads) || threads == 0 || threads > PRELOAD_MAX_THREADS)
        refuse("needs a number of threads in " PRELOAD_THREADS);
    if (ops->max_threads && threads > ops->max_threads)
        threads = ops->max_threads;
    ls_config_init(config, ops, (uint32_t)threads);
    list = getenv(PRELOAD_SETTINGS);
    for (size_t i = 0; i < LS_MAX_SETTINGS && next_number(&list, &config->settings[i]); i++)
        continue;
    read_places(config);
}

static void derive(const struct ls_lock_ops *ops, bool is_plugin)
{
    bool indexed = ops->size_per_thread || ops->max_threads;
    chosen.embedded = ls_lock_size(ops, &chosen.config) <= EMBEDDED_BYTES &&
                      ls_lock_alignment(ops) <= _Alignof(uint64_t) &&
                      ops->flags & LS_FREE_AFTER_RELEASE && !ops->destroy && ops->try_acquire;
    chosen.is_external = is_plugin || ops->flags & LS_FOREIGN_CODE;
    chosen.follows_cpu = (chosen.config.nodes > 1 || chosen.config.packages > 1) &&
                         (is_plugin || ops->flags & LS_NUMA_AWARE || ops->size_per_node);
    chosen.any_thread_releases = ops->flags & LS_ANY_THREAD_RELEASES;
    chosen.holder_may_queue = chosen.any_thread_releases && !indexed;
    /* Any other lock tries in several steps, so two attempts at a free lock can defeat each other.
     */
    chosen.try_is_exact = !is_plugin && !indexed && !ops->size_per_node;
    chosen.plain = chosen.embedded && !chosen.is_external;
}

bool chosen_read(void)
{
    const char *name = getenv(PRELOAD_LOCK), *plugin = getenv(PRELOAD_PLUGIN);
    if (!name)
        return false;
    if (plugin)
        plugin_read(plugin, name);
    else if (ls_find(name))
        chosen.ops = *ls_find(name);
    else
        refuse("is not a lock of this release");
    if (chosen.ops.flags & (LS_UNSAFE | LS_BROKEN))
        refuse("does not exclude");
    read_config(&chosen.ops, &chosen.config);
    derive(&chosen.ops, plugin != NULL);
    if (chosen.ops.use_allocator)
        chosen.ops.use_allocator(allocate_for_lock);
    return true;
}

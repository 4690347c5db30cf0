#include "bench/plan/thread_layout.h"

#include "bench/base/limits.h"

#include <stdlib.h>

/* Marks the thread counts that `item` stands for. */
static bool mark_threads(bool wanted[MAX_THREADS + 1], const struct item *item,
                         const struct topology *topology, const struct cpu_order *order,
                         struct error *error)
{
    if (item->word) {
        unsigned counts[MAX_AUTO_THREAD_COUNTS];
        size_t count = placement_auto_threads(topology, order, counts);
        for (size_t i = 0; i < count && !(item->fits && counts[i] > order->count); i++)
            wanted[counts[i] < MAX_THREADS ? counts[i] : MAX_THREADS] = true;
        return true;
    }
    uint64_t first = item->factor > 0 ? item_scaled_threads(item, order->count) : item->number;
    uint64_t last = item->factor > 0 ? first : item->last;
    if (last > MAX_THREADS)
        return FAIL(error, "'%s' is more than the limit of %d threads", item->text, MAX_THREADS);
    for (uint64_t threads = first; threads <= last; threads++)
        wanted[threads] = true;
    return true;
}

static bool is_first_use(const struct cpu_order *order, unsigned position)
{
    for (unsigned i = 0; i < position; i++)
        if (order->items[i] == order->items[position])
            return false;
    return true;
}

/* Adds `layout` at each thread count asked for, or else at those of `otherwise`. */
static bool add_thread_counts(struct thread_layouts *layouts, struct thread_layout layout,
                              const struct item *otherwise, const struct layers *layers,
                              const struct topology *topology, struct error *error)
{
    const struct selection *source = layers_with(layers, KEY_THREADS);
    const struct items *list = &source->of[KEY_THREADS];
    bool wanted[MAX_THREADS + 1] = {false};
    for (size_t i = 0; i < (list->count ? list->count : 1); i++)
        if (!mark_threads(wanted, list->count ? &list->items[i] : otherwise, topology,
                          &layout.order, error))
            return selection_blame(source, KEY_THREADS, error);
    for (layout.threads = 1; layout.threads <= MAX_THREADS; layout.threads++) {
        if (layout.threads <= layout.order.count)
            layout.cpu_count += is_first_use(&layout.order, layout.threads - 1);
        if (wanted[layout.threads])
            *APPEND(layouts->items, layouts->count) = layout;
    }
    return layouts->count <= MAX_CASES || FAIL(error, "more than the limit of %d cases", MAX_CASES);
}

static bool list_cpus(struct cpu_order *order, const struct items *list,
                      const struct topology *topology, struct error *error)
{
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].word)
            return FAIL(error, "'pairs' stands alone");
        for (uint64_t cpu = list->items[i].number; cpu <= list->items[i].last; cpu++) {
            if (!topology_cpu(topology, (unsigned)cpu))
                return FAIL(error, "CPU %u is not among the %u that this process may use",
                            (unsigned)cpu, topology->cpu_count);
            if (order->count == MAX_THREADS)
                return FAIL(error, "more than the limit of %d CPUs", MAX_THREADS);
            *APPEND(order->items, order->count) = (unsigned)cpu;
        }
    }
    return true;
}

static const struct item automatic = {.word = true}, two = {.number = 2, .last = 2};

static bool choose_listed(struct thread_layouts *layouts, const struct selection *source,
                          const struct layers *layers, const struct topology *topology,
                          struct error *error)
{
    const struct items *list = &source->of[KEY_CPUS];
    struct cpu_order *order = APPEND(layouts->orders, layouts->order_count);
    struct thread_layout layout = {.placement = PLACEMENT_LISTED, .pinned = true};
    if (list->count > 1 || !list->items[0].word) {
        if (!list_cpus(order, list, topology, error))
            return selection_blame(source, KEY_CPUS, error);
        layout.order = *order;
        return add_thread_counts(layouts, layout, &automatic, layers, topology, error);
    }
    *order = placement_pairs(topology);
    if (order->count == 0) {
        error_set(error, "pairs need two CPUs, and this process may use one");
        return selection_blame(source, KEY_CPUS, error);
    }
    for (unsigned i = 0; i < order->count; i += 2) {
        layout.order = (struct cpu_order){order->items + i, 2};
        if (!add_thread_counts(layouts, layout, &two, layers, topology, error))
            return false;
    }
    return true;
}

bool thread_layouts_choose(struct thread_layouts *layouts, const struct layers *layers,
                           const struct topology *topology, struct error *error)
{
    const struct selection *source = layers_either(layers, LAYER_FLAGS, KEY_PLACEMENT, KEY_CPUS);
    if (selection_has(source, KEY_CPUS))
        return choose_listed(layouts, source, layers, topology, error);
    const struct items *list = &source->of[KEY_PLACEMENT];
    for (size_t i = 0; i < (list->count ? list->count : 1); i++) {
        enum placement placement =
            (enum placement)(list->count ? list->items[i].number : key_default(KEY_PLACEMENT));
        struct thread_layout layout = {.placement = placement_names[placement],
                                       .order = placement_order(topology, placement),
                                       .pinned = placement != PLACEMENT_NONE};
        *APPEND(layouts->orders, layouts->order_count) = layout.order;
        if (!add_thread_counts(layouts, layout, &automatic, layers, topology, error))
            return false;
    }
    return true;
}

void thread_layouts_free(struct thread_layouts *layouts)
{
    for (size_t i = 0; i < layouts->order_count; i++)
        free(layouts->orders[i].items);
    free(layouts->orders);
    free(layouts->items);
    *layouts = (struct thread_layouts){0};
}

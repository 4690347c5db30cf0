#include "bench/plan/seats.h"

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

/* Adds `seating` at each thread count asked for, or else at those of `otherwise`. */
static bool add_thread_counts(struct seatings *seatings, struct seating seating,
                              const struct item *otherwise, const struct layers *layers,
                              const struct topology *topology, struct error *error)
{
    const struct selection *source = layers_with(layers, KEY_THREADS);
    const struct items *list = &source->of[KEY_THREADS];
    bool wanted[MAX_THREADS + 1] = {false};
    for (size_t i = 0; i < (list->count ? list->count : 1); i++)
        if (!mark_threads(wanted, list->count ? &list->items[i] : otherwise, topology,
                          &seating.order, error))
            return selection_blame(source, KEY_THREADS, error);
    for (seating.threads = 1; seating.threads <= MAX_THREADS; seating.threads++) {
        if (seating.threads <= seating.order.count)
            seating.cpu_count += is_first_use(&seating.order, seating.threads - 1);
        if (wanted[seating.threads])
            *APPEND(seatings->items, seatings->count) = seating;
    }
    return seatings->count <= MAX_CASES ||
           FAIL(error, "more than the limit of %d cases", MAX_CASES);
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

static bool choose_listed(struct seatings *seatings, const struct selection *source,
                          const struct layers *layers, const struct topology *topology,
                          struct error *error)
{
    const struct items *list = &source->of[KEY_CPUS];
    struct cpu_order *order = APPEND(seatings->orders, seatings->order_count);
    struct seating seating = {.placement = PLACEMENT_LISTED, .pinned = true};
    if (list->count > 1 || !list->items[0].word) {
        if (!list_cpus(order, list, topology, error))
            return selection_blame(source, KEY_CPUS, error);
        seating.order = *order;
        return add_thread_counts(seatings, seating, &automatic, layers, topology, error);
    }
    *order = placement_pairs(topology);
    if (order->count == 0) {
        error_set(error, "pairs need two CPUs, and this process may use one");
        return selection_blame(source, KEY_CPUS, error);
    }
    for (unsigned i = 0; i < order->count; i += 2) {
        seating.order = (struct cpu_order){order->items + i, 2};
        if (!add_thread_counts(seatings, seating, &two, layers, topology, error))
            return false;
    }
    return true;
}

bool seatings_choose(struct seatings *seatings, const struct layers *layers,
                     const struct topology *topology, struct error *error)
{
    const struct selection *source = layers_either(layers, LAYER_FLAGS, KEY_PLACEMENT, KEY_CPUS);
    if (selection_has(source, KEY_CPUS))
        return choose_listed(seatings, source, layers, topology, error);
    const struct items *list = &source->of[KEY_PLACEMENT];
    for (size_t i = 0; i < (list->count ? list->count : 1); i++) {
        enum placement placement =
            list->count ? (enum placement)list->items[i].number : PLACEMENT_CORES;
        struct seating seating = {.placement = placement_names[placement],
                                  .order = placement_order(topology, placement),
                                  .pinned = placement != PLACEMENT_NONE};
        *APPEND(seatings->orders, seatings->order_count) = seating.order;
        if (!add_thread_counts(seatings, seating, &automatic, layers, topology, error))
            return false;
    }
    return true;
}

void seatings_free(struct seatings *seatings)
{
    for (size_t i = 0; i < seatings->order_count; i++)
        free(seatings->orders[i].items);
    free(seatings->orders);
    free(seatings->items);
    *seatings = (struct seatings){0};
}

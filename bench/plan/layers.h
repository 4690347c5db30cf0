/* The selections that bear on one group of cases, strongest first: the command line, the group,
 * and the top level of its suite. */
#ifndef BENCH_PLAN_LAYERS_H
#define BENCH_PLAN_LAYERS_H

#include "bench/plan/selection.h"

enum layer { LAYER_FLAGS, LAYER_GROUP, LAYER_SUITE, LAYER_COUNT };

struct layers {
    const struct selection *of[LAYER_COUNT];
};

/* Returns the strongest layer, from `first` on, that has `key` or `rival`, which replace each
 * other. If none has either, it returns the suite's layer. */
static inline const struct selection *layers_either(const struct layers *layers, enum layer first,
                                                    enum key key, enum key rival)
{
    enum layer i = first;
    while (i < LAYER_SUITE && !selection_has(layers->of[i], key) &&
           !selection_has(layers->of[i], rival))
        i++;
    return layers->of[i];
}

static inline const struct selection *layers_with(const struct layers *layers, enum key key)
{
    return layers_either(layers, LAYER_FLAGS, key, key);
}

static inline uint64_t layers_number_or(const struct layers *layers, enum key key,
                                        uint64_t otherwise)
{
    const struct items *list = &layers_with(layers, key)->of[key];
    return list->count ? list->items[0].number : otherwise;
}

static inline uint64_t layers_number(const struct layers *layers, enum key key)
{
    return layers_number_or(layers, key, key_default(key));
}

#endif

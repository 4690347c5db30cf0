#include "bench/analysis/facets.h"

#include <stdlib.h>
#include <string.h>

static void set_cpus(struct values *facets, const struct result_case *result)
{
    struct text list = {0};
    for (unsigned i = 0; i < result->threads; i++)
        text_printf(&list, "%s%u", i ? "," : "", result->cpus[i]);
    values_set_text(facets, FACET_CPUS, text_string(&list));
    text_free(&list);
}

struct values facets_of(const struct results *results, const struct result_case *result)
{
    struct values facets = values_copy(&result->params);
    values_set_text(&facets, FACET_DESIGN, result->design);
    if (!case_takes_no_lock(result))
        values_set_text(&facets, FACET_LOCK, result->lock);
    if (result->unsafe)
        values_set_text(&facets, FACET_UNSAFE, "unsafe");
    values_set_number(&facets, FACET_THREADS, result->threads);
    if (result->oversubscribed)
        values_set_text(&facets, FACET_OVERSUBSCRIBED, "oversubscribed");
    if (result->cpus && strcmp(result->placement, PLACEMENT_LISTED) == 0)
        set_cpus(&facets, result);
    if (*result->placement)
        values_set_text(&facets, FACET_PLACEMENT, result->placement);
    if (results->origin_count > 1)
        values_set_text(&facets, FACET_ORIGIN, results->runs[result->run].label);
    return facets;
}

void facets_set(struct values *facets, const struct value *facet)
{
    if (facet->text)
        values_set_text(facets, facet->name, facet->text);
    else
        values_set_number(facets, facet->name, facet->number);
}

static void remove_at(struct values *facets, size_t index)
{
    struct value *facet = &facets->items[index];
    free(facet->name);
    free(facet->text);
    memmove(facet, facet + 1, (--facets->count - index) * sizeof *facet);
}

void facets_remove(struct values *facets, const char *name)
{
    const struct value *facet = values_find(facets, name);
    if (facet)
        remove_at(facets, (size_t)(facet - facets->items));
}

void facets_move(struct values *from, struct values *to, const char *name)
{
    const struct value *facet = values_find(from, name);
    if (!facet)
        return;
    facets_set(to, facet);
    remove_at(from, (size_t)(facet - from->items));
}

void facets_remove_threads(struct values *facets)
{
    facets_remove(facets, FACET_THREADS);
    facets_remove(facets, FACET_OVERSUBSCRIBED);
    facets_remove(facets, FACET_CPUS);
}

void facets_remove_defaults(struct values *facets, const char *workload)
{
    const char *usual =
        placement_names[workload_is_program(workload) ? PLACEMENT_NONE : PLACEMENT_CORES];
    for (size_t i = facets->count; i-- > 0;) {
        const struct value *facet = &facets->items[i];
        if (strcmp(facet->name, FACET_PLACEMENT) == 0 ? text_equal(facet->text, usual)
                                                      : parameter_is_default(workload, facet))
            remove_at(facets, i);
    }
}

void facets_intersect(struct values *common, const struct values *other, bool first)
{
    if (first)
        *common = values_copy(other);
    for (size_t i = common->count; i-- > 0;) {
        const struct value *twin = values_find(other, common->items[i].name);
        if (!twin || value_compare(twin, &common->items[i]) != 0)
            remove_at(common, i);
    }
}

void parameters_sort_out(struct cases cases, struct values *fixed, struct values *varied)
{
    for (size_t i = 0; i < cases.count; i++) {
        const struct values *params = &cases.items[i].result->params;
        for (size_t p = 0; p < params->count; p++) {
            const struct value *earlier = values_find(fixed, params->items[p].name);
            if (!earlier || value_compare(earlier, &params->items[p]) != 0)
                facets_set(earlier ? varied : fixed, &params->items[p]);
        }
    }
    const struct value *spread = values_find(fixed, PARAM_SPREAD);
    for (size_t i = 0; spread && i < cases.count; i++)
        if (!values_find(&cases.items[i].result->params, PARAM_SPREAD))
            facets_set(varied, spread);
    for (size_t i = 0; i < varied->count; i++)
        facets_remove(fixed, varied->items[i].name);
}

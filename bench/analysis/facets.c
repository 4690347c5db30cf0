#include "bench/analysis/facets.h"

#include <stdlib.h>
#include <string.h>

void case_append_cpus(const struct result_case *result, unsigned most, struct text *out)
{
    bool listed = result->cpus && strcmp(result->placement, PLACEMENT_LISTED) == 0;
    for (unsigned i = 0; listed && i < result->threads && i < most; i++)
        text_printf(out, "%s%u", i ? "," : "", result->cpus[i]);
    text_append(out, listed && result->threads > most ? ",…" : "");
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
    struct text cpus = {0};
    case_append_cpus(result, result->threads, &cpus);
    if (cpus.length)
        values_set_text(&facets, FACET_CPUS, cpus.data);
    text_free(&cpus);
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
    const char *usual = placement_default(workload);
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

static void describe(const struct value *facet, bool after_design, struct text *out)
{
    bool is_remark =
        strcmp(facet->name, FACET_UNSAFE) == 0 || strcmp(facet->name, FACET_OVERSUBSCRIBED) == 0;
    if (is_remark) {
        text_printf(out, out->length ? " (%s)" : "%s", facet->text);
        return;
    }
    bool is_lock = strcmp(facet->name, FACET_LOCK) == 0;
    text_append(out, after_design && is_lock ? " under " : out->length ? ", " : "");
    if (strcmp(facet->name, FACET_THREADS) == 0)
        text_printf(out, "%.0f thread%s", facet->number, PLURAL(facet->number));
    else if (strcmp(facet->name, FACET_CPUS) == 0)
        text_printf(out, "CPUs %s", facet->text);
    else if (strcmp(facet->name, FACET_PLACEMENT) == 0)
        text_printf(out, "placement=%s", facet->text);
    else if (strcmp(facet->name, FACET_DESIGN) == 0 || is_lock)
        text_append(out, facet->text);
    else
        value_describe(facet, out);
}

char *facets_describe(const struct values *facets, const struct values *said)
{
    struct text out = {0};
    const char *origin = NULL;
    bool after_design = false;
    for (size_t i = 0; i < facets->count; i++) {
        const struct value *facet = &facets->items[i];
        if (said && values_find(said, facet->name))
            continue;
        if (strcmp(facet->name, FACET_ORIGIN) == 0)
            origin = facet->text;
        else
            describe(facet, after_design, &out);
        after_design = strcmp(facet->name, FACET_DESIGN) == 0;
    }
    if (origin)
        text_printf(&out, out.length ? " [%s]" : "%s", origin);
    return text_take(&out);
}

void case_append_name(const struct results *results, const struct result_case *result,
                      unsigned parts, struct text *out)
{
    struct values facets = facets_of(results, result);
    facets_remove_defaults(&facets, result->workload);
    facets_remove(&facets, FACET_OVERSUBSCRIBED);
    if (values_find(&facets, FACET_CPUS)) {
        struct text cpus = {0};
        case_append_cpus(result, MOST_CPUS_NAMED, &cpus);
        values_set_text(&facets, FACET_CPUS, text_string(&cpus));
        text_free(&cpus);
        facets_remove(&facets, FACET_PLACEMENT);
    }
    if (!(parts & CASE_THREADS))
        facets_remove_threads(&facets);
    if (!(parts & CASE_ORIGIN))
        facets_remove(&facets, FACET_ORIGIN);
    if (!(parts & CASE_PLACEMENT))
        facets_remove(&facets, FACET_PLACEMENT);
    for (size_t i = 0; !(parts & CASE_PARAMS) && i < result->params.count; i++)
        facets_remove(&facets, result->params.items[i].name);
    if (!(parts & CASE_LOCK)) {
        facets_remove(&facets, FACET_LOCK);
        facets_remove(&facets, FACET_UNSAFE);
    }
    char *rest = facets_describe(&facets, NULL);
    text_printf(out, "%s/%s", result->workload, rest);
    free(rest);
    values_free(&facets);
}

#include "bench/analysis/setting_sweeps.h"

#include "bench/base/units.h"

#include <stdlib.h>
#include <string.h>

struct strings settings_in(const struct results *results)
{
    struct strings settings = {0};
    for (size_t i = 0; i < results->case_count; i++) {
        for (const char *at = results->cases[i].lock; (at = strchr(at, ':')) != NULL;) {
            at++;
            char *name = text_format("%.*s", (int)strcspn(at, "=:"), at);
            if (at[strlen(name)] == '=' && !strings_contain(&settings, name))
                strings_add(&settings, name);
            free(name);
        }
    }
    return settings;
}

/* `start` is the colon before the setting. */
static void add_case(struct setting_sweep *sweep, const struct result_case *result,
                     const char *start, const char *setting)
{
    const char *value = start + strlen(setting) + 2, *end = value + strcspn(value, ":#");
    char *typed = text_format("%.*s", (int)(end - value), value);
    struct error ignored;
    double number = 0;
    uint64_t ns = 0;
    bool is_count = parse_number(typed, &number, &ignored);
    bool is_time = !is_count && parse_duration(typed, &ns, &ignored);
    free(typed);
    if (!sweep->parameter)
        sweep->parameter = text_format("%s%s", setting, is_time ? "_ns" : "");
    if ((!is_count && !is_time) || values_find(&result->params, sweep->parameter))
        return;
    struct result_case *copy = APPEND(sweep->results.cases, sweep->results.case_count);
    *copy = *result;
    copy->lock = text_format("%.*s%s", (int)(start - result->lock), result->lock, end);
    copy->params = values_copy(&result->params);
    values_set_number(&copy->params, sweep->parameter, is_time ? (double)ns : number);
}

struct setting_sweep setting_sweep_of(const struct results *results, const char *setting)
{
    struct setting_sweep sweep = {.results = *results};
    sweep.results.cases = NULL;
    sweep.results.case_count = 0;
    char *mark = text_format(":%s=", setting);
    for (size_t i = 0; i < results->case_count; i++) {
        const char *start = strstr(results->cases[i].lock, mark);
        if (start)
            add_case(&sweep, &results->cases[i], start, setting);
    }
    free(mark);
    return sweep;
}

void setting_sweep_free(struct setting_sweep *sweep)
{
    for (size_t i = 0; i < sweep->results.case_count; i++) {
        free(sweep->results.cases[i].lock);
        values_free(&sweep->results.cases[i].params);
    }
    free(sweep->results.cases);
    free(sweep->parameter);
}

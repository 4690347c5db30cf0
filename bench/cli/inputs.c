#include "bench/cli/inputs.h"

#include "bench/analysis/groups.h"
#include "bench/cli/output.h"
#include "bench/plugin/plugin.h"
#include "bench/store/filter.h"
#include "bench/store/read.h"

static bool add_option(const struct invocation *invocation, enum option_id id, enum key key,
                       struct selection *flags, struct error *error)
{
    const struct strings *values = &invocation->options[id];
    for (size_t i = 0; i < values->count; i++)
        if (!selection_add(flags, key, options[id].value ? values->items[i] : "true", error))
            return false;
    return true;
}

bool inputs_selection(const struct invocation *invocation, struct selection *flags,
                      struct error *error)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        if (options[id].destination == TO_SELECTION &&
            !add_option(invocation, id, options[id].key, flags, error))
            return false;
    return true;
}

static bool read_files(char *const *paths, size_t count, struct results *results,
                       struct error *error)
{
    bool complete = true;
    for (size_t i = 0; i < count; i++) {
        results->complete = true;
        if (!results_read_file(results, paths[i], error))
            return false;
        if (!results->complete)
            output_warning("%s is from a run that did not finish", paths[i]);
        complete = complete && results->complete;
    }
    results->complete = complete;
    cases_discredit(results);
    return true;
}

bool inputs_results(const struct invocation *invocation, char *const *paths, size_t count,
                    struct results *results, struct error *error)
{
    struct selection flags = {0};
    bool valid = inputs_selection(invocation, &flags, error) &&
                 read_files(paths, count, results, error) && results_filter(results, &flags, error);
    selection_free(&flags);
    return valid;
}

bool inputs_catalog(const struct invocation *invocation, struct catalog *catalog,
                    struct error *error)
{
    catalog_init(catalog);
    const struct strings *paths = &invocation->options[OPTION_PLUGIN];
    for (size_t i = 0; i < paths->count; i++)
        if (!plugin_load(catalog, paths->items[i], error))
            return false;
    return true;
}

struct strings inputs_list(const struct invocation *invocation, enum option_id option)
{
    struct strings items = {0};
    for (size_t i = 0; i < invocation->options[option].count; i++)
        if (option == OPTION_LOCK || option == OPTION_RWLOCK)
            lock_list_split(&items, invocation->options[option].items[i]);
        else
            strings_split(&items, invocation->options[option].items[i], ',');
    return items;
}

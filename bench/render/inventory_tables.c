/* The registries as tables, drawn from their JSON so that the two cannot disagree. */
#include "bench/base/json.h"
#include "bench/render/inventory.h"

static const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static double number_at(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

static void add_item(struct text *list, const char *item)
{
    text_printf(list, "%s%s", list->length ? ", " : "", item);
}

static void add_words(struct text *list, const json_t *object, const char *key)
{
    const json_t *words = json_object_get(object, key);
    for (size_t i = 0; i < json_array_size(words); i++)
        add_item(list, json_string_value(json_array_get(words, i)));
}

/* Frees `cell`. */
static void add_built_cell(struct table *table, struct text *cell)
{
    table_add_cell(table, "%s", text_string(cell));
    text_free(cell);
}

static void finish_table(struct table *table, const struct table_style *style, struct text *out)
{
    table_render(table, style, out);
    table_free(table);
}

static void add_lock(struct table *table, const json_t *lock)
{
    static const char *const plain[] = {"name", "family", "fairness", "waits"};
    for (size_t i = 0; i < COUNT_OF(plain); i++)
        table_add_cell(table, "%s",
                       json_is_null(json_object_get(lock, plain[i])) ? "-"
                                                                     : text_at(lock, plain[i]));
    struct text cell = {0};
    text_printf(&cell, "%.0f", number_at(lock, "size"));
    if (number_at(lock, "size_per_thread") > 0)
        text_printf(&cell, "+%.0ft", number_at(lock, "size_per_thread"));
    if (number_at(lock, "size_per_node") > 0)
        text_printf(&cell, "+%.0fn", number_at(lock, "size_per_node"));
    add_built_cell(table, &cell);

    add_words(&cell, lock, "capabilities");
    if (number_at(lock, "max_threads") > 0)
        text_printf(&cell, "%s%.0f threads", cell.length ? ", " : "",
                    number_at(lock, "max_threads"));
    if (json_is_true(json_object_get(lock, "unsafe")))
        add_item(&cell, json_is_true(json_object_get(lock, "broken")) ? "BROKEN" : "UNSAFE");
    add_built_cell(table, &cell);

    const json_t *settings = json_object_get(lock, "settings");
    for (size_t i = 0; i < json_array_size(settings); i++) {
        add_item(&cell, text_at(json_array_get(settings, i), "name"));
        text_printf(&cell, "=%s", text_at(json_array_get(settings, i), "default"));
    }
    add_built_cell(table, &cell);
    table_add_cell(table, "%s", text_at(lock, "source"));
}

static void render_settings(const json_t *list, const struct table_style *style, struct text *out)
{
    struct table *table = table_new();
    table_add_column(table, "setting", 0);
    table_add_column(table, "default", COLUMN_RIGHT);
    table_add_column(table, "meaning", COLUMN_WRAPS);
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *lock = json_array_get(list, i), *settings = json_object_get(lock, "settings");
        for (size_t j = 0; j < json_array_size(settings); j++, count++) {
            const json_t *setting = json_array_get(settings, j);
            table_add_cell(table, "%s:%s", text_at(lock, "name"), text_at(setting, "name"));
            table_add_cell(table, "%s", text_at(setting, "default"));
            table_add_cell(table, "%s", text_at(setting, "summary"));
        }
    }
    if (count)
        finish_table(table, style, out);
    else
        table_free(table);
}

void inventory_render_locks(const json_t *list, const struct table_style *style, struct text *out)
{
    struct table *table = table_new();
    table_add_column(table, "lock", 0);
    table_add_column(table, "family", 0);
    table_add_column(table, "fairness", COLUMN_OPTIONAL);
    table_add_column(table, "waits", COLUMN_OPTIONAL);
    table_add_column(table, "bytes", COLUMN_RIGHT | COLUMN_OPTIONAL);
    table_add_column(table, "capabilities", COLUMN_WRAPS);
    table_add_column(table, "settings", COLUMN_OPTIONAL | COLUMN_WRAPS);
    table_add_column(table, "source", COLUMN_OPTIONAL);
    for (size_t i = 0; i < json_array_size(list); i++)
        add_lock(table, json_array_get(list, i));
    finish_table(table, style, out);
    text_append(out, "\n");
    paragraph_render(
        "A fifo lock serves waiters in the order of their arrival, a bounded one limits how long a "
        "waiter can be overtaken, and an unfair one promises neither. In a size such as 128+128t, "
        "t is the number of threads and n the number of NUMA nodes. Among the capabilities, try "
        "means that a thread can try the lock without waiting, shared that readers can hold it "
        "together, numa that it prefers waiters on the holder's node, and pi that the holder "
        "inherits the priority of its waiters.",
        0, style, out);
    render_settings(list, style, out);
    /* Markdown goes into documents, which do not depend on this machine. */
    for (size_t i = 0; !style->markdown && i < json_array_size(list); i++) {
        const json_t *lock = json_array_get(list, i);
        char *note = text_format("%s cannot run here: %s.", text_at(lock, "name"),
                                 text_at(lock, "unavailable"));
        if (text_at(lock, "unavailable")[0])
            paragraph_render(note, 2, style, out);
        free(note);
    }
}

static void render_designs(const json_t *designs, const struct table_style *style, struct text *out)
{
    struct table *table = table_new();
    table_add_column(table, "design", 0);
    table_add_column(table, "what it does", COLUMN_WRAPS);
    table_add_column(table, "parameters", COLUMN_OPTIONAL | COLUMN_WRAPS);
    for (size_t i = 0; i < json_array_size(designs); i++) {
        const json_t *design = json_array_get(designs, i);
        struct text cell = {0};
        add_words(&cell, design, "needs");
        table_add_cell(table, "%s", text_at(design, "name"));
        table_add_cell(table, "%s%s%s%s",
                       json_is_true(json_object_get(design, "broken")) ? "BROKEN: " : "",
                       text_at(design, "summary"),
                       cell.length ? "; its lock needs the capability " : "", text_string(&cell));
        text_free(&cell);
        add_words(&cell, design, "parameters");
        add_built_cell(table, &cell);
    }
    finish_table(table, style, out);
}

static void render_parameters(const json_t *parameters, const struct table_style *style,
                              struct text *out)
{
    struct table *table = table_new();
    table_add_column(table, "parameter", 0);
    table_add_column(table, "default", COLUMN_RIGHT);
    table_add_column(table, "meaning", COLUMN_WRAPS);
    for (size_t i = 0; i < json_array_size(parameters); i++) {
        const json_t *parameter = json_array_get(parameters, i);
        const char *word = text_at(parameter, "default");
        struct text words = {0};
        add_words(&words, parameter, "words");
        table_add_cell(table, "%s", text_at(parameter, "name"));
        table_add_cell(table, "%s",
                       word[0] ? word : label_number(number_at(parameter, "default")).text);
        table_add_cell(table, words.length ? "%s (%s)" : "%s%s", text_at(parameter, "summary"),
                       text_string(&words));
        text_free(&words);
    }
    finish_table(table, style, out);
}

void inventory_render_workloads(const json_t *list, const struct table_style *style,
                                struct text *out)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *workload = json_array_get(list, i);
        text_printf(out, "%s%s %s\n\n", i ? "\n" : "",
                    style->markdown ? "###" : "==", text_at(workload, "name"));
        char *about = text_format("Workload: %s. One operation: %s. Verified: %s.",
                                  text_at(workload, "summary"), text_at(workload, "operation"),
                                  text_at(workload, "verified"));
        paragraph_render(about, 0, style, out);
        free(about);
        text_append(out, "\n");
        render_designs(json_object_get(workload, "designs"), style, out);
        if (json_array_size(json_object_get(workload, "parameters")) > 0) {
            text_append(out, "\n");
            render_parameters(json_object_get(workload, "parameters"), style, out);
        }
    }
}

void inventory_render_suites(const json_t *list, const struct table_style *style, struct text *out)
{
    struct table *table = table_new();
    table_add_column(table, "suite", 0);
    table_add_column(table, "what it measures", COLUMN_WRAPS);
    for (size_t i = 0; i < json_array_size(list); i++) {
        table_add_cell(table, "%s", text_at(json_array_get(list, i), "name"));
        table_add_cell(table, "%s", text_at(json_array_get(list, i), "description"));
    }
    finish_table(table, style, out);
}

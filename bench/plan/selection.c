#include "bench/plan/selection.h"

#include "bench/base/limits.h"
#include "bench/base/names.h"
#include "bench/base/units.h"
#include "bench/machine/binding.h"
#include "bench/machine/clock.h"
#include "bench/machine/cluster.h"
#include "bench/machine/placement.h"
#include "bench/workloads/spread.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define WORDS(names, of, first)                                                                    \
    {                                                                                              \
        VALUE_WORD, first, .words = (names), .kind = (of)                                          \
    }

const struct key_row key_rows[KEY_COUNT] = {
    [KEY_WORKLOAD] = {.name = "workload"},
    [KEY_DESIGN] = {.name = "design"},
    [KEY_LOCK] = {.name = "lock"},
    [KEY_OPTIONAL_LOCK] = {.name = "optional_lock"},
    [KEY_RWLOCK] = {.name = "rwlock"},
    [KEY_THREADS] = {.name = "threads"},
    [KEY_PLACEMENT] = {"placement", WORDS(placement_names, "placement", PLACEMENT_CORES)},
    [KEY_CPUS] = {.name = "cpus"},
    [KEY_INSIDE] = {"inside", {.type = VALUE_TIME}},
    [KEY_OUTSIDE] = {"outside", {.type = VALUE_TIME}},
    [KEY_SPREAD] = {"spread", WORDS(spread_names, "spread", SPREAD_FIXED)},
    [KEY_RATE] = {"rate", {VALUE_COUNT, .min = 1, .max = UINT64_C(100000000000)}},
    [KEY_SET] = {.name = "set"},
    [KEY_OPS] = {"ops", {VALUE_COUNT, .min = 1, .max = UINT64_C(1000000000000)}},
    [KEY_DURATION] = {"duration", {VALUE_TIME, 20 * NS_PER_MS, .min = 1000}},
    [KEY_WARMUP] = {"warmup", {VALUE_TIME, .initial = NS_PER_MS}},
    [KEY_TIMEOUT] = {"timeout", {VALUE_TIME, 5 * NS_PER_SECOND, .min = NS_PER_MS}},
    [KEY_LATENCY] = {"latency", WORDS(truth_names, "value", false)},
    [KEY_MEMORY] = {"memory", WORDS(shared_memory_names, "place for memory", MEMORY_LOCAL)},
    [KEY_CLUSTER] = {"cluster", WORDS(cluster_names, "cluster", CLUSTER_AUTO)},
    [KEY_ROUNDS] = {"rounds", {VALUE_COUNT, 15, .min = 1, .max = MAX_ROUNDS}},
    [KEY_PRECISION] = {"precision", {.type = VALUE_PERCENT}},
    [KEY_BUDGET] = {"budget", {VALUE_TIME, .min = 1000}},
    [KEY_SEED] = {"seed", {VALUE_COUNT, .max = UINT64_MAX}},
};

/* "3", or "3-8" in any of the ways that people write it. */
static bool parse_range(struct item *item, uint64_t min, uint64_t max, struct error *error)
{
    static const char *const dashes[] = {"...", "..=", "..", "–", " to ", "-"};
    const char *text = item->text, *dash = NULL, *last = text;
    for (size_t i = 0; !dash && i < COUNT_OF(dashes); i++) {
        dash = strstr(text, dashes[i]);
        last = dash ? dash + strlen(dashes[i]) : text;
    }
    bool is_range = dash && dash > text && *last;
    char *first = text_format("%.*s", (int)(is_range ? (size_t)(dash - text) : strlen(text)), text);
    bool valid = parse_count(first, min, max, &item->number, error) &&
                 parse_count(is_range ? last : text, min, max, &item->last, error);
    free(first);
    return valid && (item->number <= item->last || FAIL(error, "'%s' runs backwards", text));
}

/* A range, or the one word that may stand in for numbers. */
static bool parse_range_or(const char *word, struct item *item, uint64_t min, uint64_t max,
                           struct error *error)
{
    if (strpbrk(item->text, "0123456789"))
        return parse_range(item, min, max, error);
    item->word = name_equal(item->text, word);
    return item->word ||
           FAIL(error, "'%.100s' is not a number or a range; did you mean '%s'?", item->text, word);
}

static bool parse_threads(struct item *item, struct error *error)
{
    size_t length = strlen(item->text);
    if (name_equal(item->text, "fit"))
        return item->word = item->fits = true;
    if (length < 2 || !name_equal(item->text + length - 1, "x"))
        /* A filter may name more threads than a trial can have. The error message still gives the
         * limit of a trial. */
        return parse_range_or("auto", item, 1, MAX_FILE_THREADS, error) ||
               parse_range_or("auto", item, 1, MAX_THREADS, error);
    char *number = text_format("%.*s", (int)length - 1, item->text);
    bool valid = parse_number(number, &item->factor, error) && item->factor > 0 &&
                 item->factor <= MAX_THREADS;
    free(number);
    return valid || FAIL(error, "'%.100s' is not a multiple of the CPUs, such as 4x", item->text);
}

uint64_t item_scaled_threads(const struct item *item, double cpus)
{
    return (uint64_t)fmin(fmax(1, round(item->factor * cpus)), MAX_FILE_THREADS);
}

static bool parse_item(enum key key, struct item *item, struct error *error)
{
    if (key == KEY_THREADS)
        return parse_threads(item, error);
    if (key == KEY_CPUS)
        return parse_range_or("pairs", item, 0, MAX_CPU_NUMBER, error);
    double number = 0;
    if (!rule_parse(&key_rows[key].rule, item->text, &number, error))
        return false;
    if (key != KEY_PRECISION) {
        item->number = (uint64_t)number;
        return true;
    }
    item->factor = number;
    return (number > 0 && number < 1) ||
           FAIL(error, "'%s' must be above 0%% and below 100%%", item->text);
}

/* The name of a plug-in's lock may start with a digit too. */
static bool is_further_value(const char *piece)
{
    char *value = text_format("%.*s", (int)strcspn(piece, ":"), piece);
    struct error ignored;
    bool is_value = !(value[0] == '0' && isdigit((unsigned char)value[1])) &&
                    (parse_duration(value, &(uint64_t){0}, &ignored) ||
                     parse_count(value, 0, UINT64_MAX, &(uint64_t){0}, &ignored));
    free(value);
    return is_value;
}

/* Adds `lock` once for each choice from its lists of values. */
static void add_sweep(struct strings *locks, const char *lock)
{
    const char *comma = strchr(lock, ',');
    if (!comma) {
        strings_add(locks, lock);
        return;
    }
    const char *start = comma, *end = comma + strcspn(comma, ":");
    while (start > lock && start[-1] != '=')
        start--;
    for (const char *value = start; value < end && locks->count <= MAX_LIST_ITEMS; value++) {
        int length = (int)strcspn(value, ",:");
        char *one = text_format("%.*s%.*s%s", (int)(start - lock), lock, length, value, end);
        add_sweep(locks, one);
        free(one);
        value += length;
    }
}

void lock_list_split(struct strings *locks, const char *text)
{
    struct strings pieces = {0};
    strings_split(&pieces, text, ',');
    for (size_t i = 0; i < pieces.count;) {
        struct text lock = {0};
        text_append(&lock, pieces.items[i++]);
        while (i < pieces.count && strchr(text_string(&lock), '=') &&
               is_further_value(pieces.items[i]))
            text_printf(&lock, ",%s", pieces.items[i++]);
        add_sweep(locks, text_string(&lock));
        text_free(&lock);
    }
    strings_free(&pieces);
}

/* A piece is "name=value", or one more value for the name before it. */
static bool add_assignment(struct items *list, const char *piece, bool is_first,
                           struct error *error)
{
    struct strings sides = {0};
    strings_split(&sides, piece, '=');
    bool names_one = sides.count == 2 && sides.items[0][0] && sides.items[1][0];
    bool valid = names_one || (sides.count == 1 && !is_first);
    if (valid) {
        const char *name = names_one ? sides.items[0] : list->items[list->count - 1].parameter;
        struct item item = {.parameter = memory_copy_string(name),
                            .text = memory_copy_string(sides.items[sides.count - 1])};
        *APPEND(list->items, list->count) = item;
    }
    strings_free(&sides);
    return valid || FAIL(error, "'%.100s' is not of the form NAME=VALUE", piece);
}

static bool add_piece(struct items *list, enum key key, const char *piece, bool is_first,
                      struct error *error)
{
    if (!piece[0])
        return FAIL(error, "a value is empty");
    if (list->count >= MAX_LIST_ITEMS)
        return FAIL(error, "more than the limit of %d values", MAX_LIST_ITEMS);
    if (key >= FIRST_SINGLE_KEY && list->count > 0)
        return FAIL(error, "takes one value");
    /* As a list of times or counts, 1,000 would quietly be 1 and 0. */
    if (!is_first && piece[0] == '0' && piece[1] >= '0' && piece[1] <= '9' && key != KEY_CPUS)
        return FAIL(error, "a comma separates values; write '%.40s%.40s' without one",
                    list->items[list->count - 1].text, piece);
    if (key == KEY_SET)
        return add_assignment(list, piece, is_first, error);
    struct item *item = APPEND(list->items, list->count);
    item->text = memory_copy_string(piece);
    return parse_item(key, item, error);
}

bool selection_add(struct selection *selection, enum key key, const char *text, struct error *error)
{
    struct strings pieces = {0};
    if (key == KEY_LOCK || key == KEY_OPTIONAL_LOCK || key == KEY_RWLOCK)
        lock_list_split(&pieces, text);
    else
        strings_split(&pieces, text, key >= FIRST_SINGLE_KEY ? '\0' : ',');
    /* A comma may end a list. */
    size_t count = pieces.count - (pieces.count > 1 && !pieces.items[pieces.count - 1][0]);
    bool valid = true;
    for (size_t i = 0; valid && i < count; i++)
        valid = add_piece(&selection->of[key], key, pieces.items[i], i == 0, error);
    strings_free(&pieces);
    return valid || selection_blame(selection, key, error);
}

bool selection_check(const struct selection *selection, struct error *error)
{
    static const enum key rivals[][2] = {
        {KEY_DURATION, KEY_OPS}, {KEY_ROUNDS, KEY_PRECISION}, {KEY_PLACEMENT, KEY_CPUS}};
    for (size_t i = 0; i < COUNT_OF(rivals); i++) {
        if (selection_has(selection, rivals[i][0]) && selection_has(selection, rivals[i][1])) {
            error_set(error, "does not go with %s%s; give one of them",
                      selection->place ? "" : "--", key_rows[rivals[i][1]].name);
            return selection_blame(selection, rivals[i][0], error);
        }
    }
    return true;
}

bool selection_blame(const struct selection *selection, enum key key, struct error *error)
{
    if (selection->place)
        return FAIL_IN(error, "%s: \"%s\"", selection->place, key_rows[key].name);
    return FAIL_IN(error, "--%s", key_rows[key].name);
}

void selection_free(struct selection *selection)
{
    for (size_t key = 0; key < KEY_COUNT; key++) {
        for (size_t i = 0; i < selection->of[key].count; i++) {
            free(selection->of[key].items[i].text);
            free(selection->of[key].items[i].parameter);
        }
        free(selection->of[key].items);
    }
    program_free(&selection->program);
    free(selection->place);
    *selection = (struct selection){0};
}

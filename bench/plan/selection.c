#include "bench/plan/selection.h"

#include "bench/base/limits.h"
#include "bench/base/names.h"
#include "bench/base/units.h"
#include "bench/machine/binding.h"
#include "bench/machine/cluster.h"
#include "bench/machine/placement.h"
#include "bench/workloads/spread.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const key_names[] = {
    "workload", "design", "lock",    "optional_lock", "threads",   "placement", "cpus",   "inside",
    "outside",  "spread", "rate",    "set",           "ops",       "duration",  "warmup", "timeout",
    "latency",  "memory", "cluster", "rounds",        "precision", "budget",    "seed",   NULL,
};

/* "3" or "3-8". */
static bool parse_range(struct item *item, uint64_t min, uint64_t max, struct error *error)
{
    struct strings ends = {0};
    strings_split(&ends, item->text, '-');
    bool is_range = ends.count == 2 && ends.items[0][0] && ends.items[1][0];
    bool valid =
        parse_count(is_range ? ends.items[0] : item->text, min, max, &item->number, error) &&
        parse_count(is_range ? ends.items[1] : item->text, min, max, &item->last, error);
    strings_free(&ends);
    return valid && (item->number <= item->last || FAIL(error, "'%s' runs backwards", item->text));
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
        return parse_range_or("auto", item, 1, MAX_FILE_THREADS, error);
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

static bool parse_word(struct item *item, const char *const *names, const char *kind,
                       struct error *error)
{
    size_t index = 0;
    bool known = name_choose(item->text, names, kind, &index, error);
    item->number = index;
    return known;
}

static bool parse_time(struct item *item, uint64_t min_ns, struct error *error)
{
    return parse_duration(item->text, &item->number, error) &&
           (item->number >= min_ns || FAIL(error, "'%s' is shorter than %s", item->text,
                                           label_duration((double)min_ns).text));
}

static bool parse_item(enum key key, struct item *item, struct error *error)
{
    static const char *const truths[] = {"false", "true", NULL};
    switch (key) {
    case KEY_THREADS:
        return parse_threads(item, error);
    case KEY_PLACEMENT:
        return parse_word(item, placement_names, "placement", error);
    case KEY_CPUS:
        return parse_range_or("pairs", item, 0, MAX_CPU_NUMBER, error);
    case KEY_INSIDE:
    case KEY_OUTSIDE:
    case KEY_WARMUP:
        return parse_time(item, 0, error);
    case KEY_DURATION:
    case KEY_BUDGET:
        return parse_time(item, 1000, error);
    case KEY_TIMEOUT:
        return parse_time(item, 1000000, error);
    case KEY_SPREAD:
        return parse_word(item, spread_names, "spread", error);
    case KEY_RATE:
        return parse_count(item->text, 1, UINT64_C(100000000000), &item->number, error);
    case KEY_OPS:
        return parse_count(item->text, 1, UINT64_C(1000000000000), &item->number, error);
    case KEY_LATENCY:
        return parse_word(item, truths, "value", error);
    case KEY_MEMORY:
        return parse_word(item, shared_memory_names, "place for memory", error);
    case KEY_CLUSTER:
        return parse_word(item, cluster_names, "cluster", error);
    case KEY_ROUNDS:
        return parse_count(item->text, 1, MAX_ROUNDS, &item->number, error);
    case KEY_PRECISION:
        return parse_percent(item->text, &item->factor, error) &&
               ((item->factor > 0 && item->factor < 1) ||
                FAIL(error, "'%s' must be above 0%% and below 100%%", item->text));
    case KEY_SEED:
        return parse_count(item->text, 0, UINT64_MAX, &item->number, error);
    default:
        return true;
    }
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
                      selection->place ? "" : "--", key_names[rivals[i][1]]);
            return selection_blame(selection, rivals[i][0], error);
        }
    }
    return true;
}

bool selection_blame(const struct selection *selection, enum key key, struct error *error)
{
    if (selection->place)
        return FAIL_IN(error, "%s: \"%s\"", selection->place, key_names[key]);
    return FAIL_IN(error, "--%s", key_names[key]);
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

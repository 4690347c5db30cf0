#include "bench/profile/rows.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct member {
    uint32_t record, origin;
    enum lock_kind kind;
    char *name;
    /* For a variable, its location and the lock's place in it. For others, only something that
     * tells apart places with one name. */
    uint64_t base, offset;
    bool is_variable;
};

struct place {
    char *name; /* NULL until it is needed */
    uint64_t base;
};

static const struct place *place_of(struct place *place, uint32_t stack_number,
                                    struct symbols *symbols)
{
    if (place->name)
        return place;
    struct stack stack = symbols_stack(symbols, stack_number);
    const struct frame *frame = stack_place(&stack);
    place->name = frame ? stack_describe(&stack) : memory_copy_string("(other locks)");
    if (frame && frame->offset && isnan(frame->line))
        place->base = strtoull(frame->offset, NULL, 16);
    stack_free(&stack);
    return place;
}

static int compare_numbers(uint64_t a, uint64_t b)
{
    return (a > b) - (a < b);
}

static int compare_names(const struct member *a, const struct member *b)
{
    int order = compare_numbers(a->base, b->base);
    order = order ? order : compare_numbers(a->kind, b->kind);
    return order ? order : strcmp(a->name, b->name);
}

static int compare_members(const void *a, const void *b)
{
    const struct member *first = a, *second = b;
    int order = compare_names(first, second);
    return order ? order : compare_numbers(first->offset, second->offset);
}

/* The locks of an array are first taken from the same places, and those of a struct are not. */
static bool is_struct(const struct member *members, size_t count)
{
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < i; j++)
            if (members[i].origin == members[j].origin && members[i].offset != members[j].offset)
                return false;
    return members[0].offset != members[count - 1].offset;
}

/* `members` have one name. */
static void add_rows(struct rows *rows, const struct member *members, size_t count,
                     bool has_namesake)
{
    bool splits = members[0].is_variable && is_struct(members, count);
    struct row *row = NULL;
    for (const struct member *at = members; at < members + count; at++) {
        if (!row || (splits && at->offset != at[-1].offset)) {
            row = APPEND(rows->items, rows->count);
            row->name = splits         ? text_format("%s+%" PRIu64, at->name, at->offset)
                        : has_namesake ? text_format("%s (at %#" PRIx64 ")", at->name,
                                                     at->base % (UINT64_C(1) << LOCATION_SHIFT))
                                       : memory_copy_string(at->name);
            row->is_variable = at->is_variable;
            row->kind = at->kind;
        }
        *APPEND(row->records, row->record_count) = at->record;
    }
}

static struct member member_of(const struct recording *recording, uint32_t number,
                               struct place *places, struct symbols *symbols)
{
    const struct recorded_lock *record = &recording->locks[number];
    struct member member = {
        .record = number, record->origin % RECORDED_ORIGINS, record->kind % KIND_COUNT};
    member.name = symbols_variable(symbols, record->location, &member.offset);
    member.is_variable = member.name != NULL;
    if (member.is_variable) {
        member.base = record->location - member.offset;
        return member;
    }
    const struct place *place =
        place_of(&places[member.origin], recording->origins[member.origin].stack, symbols);
    member.name = memory_copy_string(place->name);
    member.base = place->base;
    member.offset = 0;
    return member;
}

struct rows rows_of(const struct recording *recording, const bool *is_used, uint32_t count,
                    struct symbols *symbols)
{
    struct place *places = NEW(struct place, RECORDED_ORIGINS);
    struct member *members = NEW(struct member, count);
    size_t member_count = 0;
    for (uint32_t i = 1; i < count; i++)
        if (is_used[i])
            members[member_count++] = member_of(recording, i, places, symbols);
    qsort(members, member_count, sizeof *members, compare_members);
    struct rows rows = {0};
    for (size_t start = 0, end = 0; start < member_count; start = end) {
        while (end < member_count && compare_names(&members[start], &members[end]) == 0)
            end++;
        bool has_namesake = false;
        for (size_t i = 0; i < member_count && !has_namesake; i++)
            has_namesake = members[i].base != members[start].base &&
                           strcmp(members[i].name, members[start].name) == 0;
        add_rows(&rows, members + start, end - start, has_namesake);
    }
    for (size_t i = 0; i < member_count; i++)
        free(members[i].name);
    for (size_t i = 0; i < RECORDED_ORIGINS; i++)
        free(places[i].name);
    free(members);
    free(places);
    return rows;
}

void rows_free(struct rows *rows)
{
    for (size_t i = 0; i < rows->count; i++) {
        free(rows->items[i].name);
        free(rows->items[i].records);
    }
    free(rows->items);
}

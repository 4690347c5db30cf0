#include "bench/profile/profile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

char *frame_describe(const struct frame *frame)
{
    if (!frame->function)
        return frame->module && frame->offset ? text_format("%s+%s", frame->module, frame->offset)
                                              : memory_copy_string("(unknown)");
    if (!frame->file || isnan(frame->line))
        return memory_copy_string(frame->function);
    const char *slash = strrchr(frame->file, '/');
    return text_format("%s (%s:%.0f)", frame->function, slash ? slash + 1 : frame->file,
                       frame->line);
}

static char *copy(const char *string)
{
    return string ? memory_copy_string(string) : NULL;
}

struct frame frame_copy(const struct frame *frame)
{
    return (struct frame){copy(frame->function), copy(frame->file), frame->line,
                          copy(frame->module), copy(frame->offset)};
}

void frame_free(struct frame *frame)
{
    free(frame->function);
    free(frame->file);
    free(frame->module);
    free(frame->offset);
}

const struct frame *stack_place(const struct stack *stack)
{
    return stack->wrapper_count < stack->frame_count ? &stack->frames[stack->wrapper_count] : NULL;
}

char *stack_describe(const struct stack *stack)
{
    const struct frame *place = stack_place(stack);
    char *text = frame_describe(place ? place : &(struct frame){0});
    for (size_t i = stack->wrapper_count + 1; place && !place->function && i < stack->frame_count;
         i++) {
        const struct frame *caller = &stack->frames[i];
        /* Every stack ends in the C library, so its names tell nothing. */
        if (!caller->function || strcmp(caller->function, "_start") == 0 ||
            (caller->module && (text_starts_with(caller->module, "libc.so") ||
                                text_starts_with(caller->module, "libc-2") ||
                                text_starts_with(caller->module, "libpthread"))))
            continue;
        char *longer = text_format("%s under %s", text, caller->function);
        free(text);
        return longer;
    }
    return text;
}

void stack_free(struct stack *stack)
{
    for (size_t i = 0; i < stack->frame_count; i++)
        frame_free(&stack->frames[i]);
    free(stack->frames);
}

/* Wrappers aside, and whatever the compiler has copied to several addresses. */
static bool same_frames(const struct stack *a, const struct stack *b)
{
    size_t count = a->frame_count - a->wrapper_count;
    if (count != b->frame_count - b->wrapper_count)
        return false;
    for (size_t i = 0; i < count; i++) {
        const struct frame *first = &stack_place(a)[i], *second = &stack_place(b)[i];
        if (!text_equal(first->function, second->function) ||
            !(first->line == second->line || text_equal(first->offset, second->offset)))
            return false;
    }
    return true;
}

void stacks_add(struct stacks *stacks, struct stack stack)
{
    for (size_t i = 0; i < stacks->count; i++) {
        if (same_frames(&stacks->items[i], &stack)) {
            stacks->items[i].wait_seconds += stack.wait_seconds;
            stack_free(&stack);
            return;
        }
    }
    *APPEND(stacks->items, stacks->count) = stack;
}

static int descending(double a, double b)
{
    return (a < b) - (a > b);
}

static int compare_stacks(const void *a, const void *b)
{
    const struct stack *first = a, *second = b;
    return descending(first->wait_seconds, second->wait_seconds);
}

void stacks_sort(struct stacks *stacks)
{
    if (stacks->count)
        qsort(stacks->items, stacks->count, sizeof *stacks->items, compare_stacks);
}

double lock_cost_seconds(const struct profile_lock *lock)
{
    return lock->wait_seconds + (lock->read_cost_seconds > 0 ? lock->read_cost_seconds : 0);
}

bool lock_costs_by_reading(const struct profile_lock *lock)
{
    return lock->read_cost_seconds > lock->wait_seconds;
}

static int compare_locks(const void *a, const void *b)
{
    const struct profile_lock *first = a, *second = b;
    int order = descending(lock_cost_seconds(first), lock_cost_seconds(second));
    order = order ? order : descending(first->acquisitions, second->acquisitions);
    return order ? order : strcmp(first->name, second->name);
}

double sampled_seconds(const struct sampled *sampled)
{
    return sampled->wait_seconds + sampled->cpu_seconds;
}

static int compare_sampled(const void *a, const void *b)
{
    const struct sampled *first = a, *second = b;
    int order = descending(sampled_seconds(first), sampled_seconds(second));
    return order ? order : strcmp(first->name, second->name);
}

static void sampled_sort(struct sampled_list *list)
{
    if (list->count)
        qsort(list->items, list->count, sizeof *list->items, compare_sampled);
    for (size_t i = 0; i < list->count; i++)
        stacks_sort(&list->items[i].waiters);
}

void profile_sort(struct profile *profile)
{
    sampled_sort(&profile->sampled);
    sampled_sort(&profile->unexplained);
    if (profile->lock_count)
        qsort(profile->locks, profile->lock_count, sizeof *profile->locks, compare_locks);
    for (size_t i = 0; i < profile->lock_count; i++) {
        stacks_sort(&profile->locks[i].waiters);
        stacks_sort(&profile->locks[i].holders);
    }
}

static void stacks_free(struct stacks *stacks)
{
    for (size_t i = 0; i < stacks->count; i++)
        stack_free(&stacks->items[i]);
    free(stacks->items);
}

static void sampled_free(struct sampled_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].name);
        free(list->items[i].runtime);
        free(list->items[i].advice);
        stacks_free(&list->items[i].waiters);
    }
    free(list->items);
}

void profile_free(struct profile *profile)
{
    sampled_free(&profile->sampled);
    sampled_free(&profile->unexplained);
    strings_free(&profile->doubts);
    for (size_t i = 0; i < profile->lock_count; i++) {
        struct profile_lock *lock = &profile->locks[i];
        free(lock->name);
        free(lock->kind);
        free(lock->longest_waiter);
        stacks_free(&lock->waiters);
        stacks_free(&lock->holders);
    }
    free(profile->locks);
    free(profile->command);
    free(profile->ending);
    strings_free(&profile->notes);
    *profile = (struct profile){0};
}

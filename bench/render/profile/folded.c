/* A profile as folded stacks, which flame graph tools read. */
#include "bench/render/profile/profile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void append_name(struct text *out, const char *name)
{
    char *printable = text_printable(name);
    for (char *at = printable; (at = strchr(at, ';')) != NULL;)
        *at = ',';
    text_append(out, printable);
    free(printable);
}

static void append_stacks(const struct stacks *stacks, const char *tag, const char *name,
                          struct text *out)
{
    for (const struct stack *stack = stacks->items; stack && stack < stacks->items + stacks->count;
         stack++) {
        for (size_t i = stack->frame_count; i > stack->wrapper_count; i--) {
            struct frame bare = stack->frames[i - 1];
            bare.file = NULL; /* so that one function is one box */
            char *text = frame_describe(&bare);
            append_name(out, text);
            text_append(out, ";");
            free(text);
        }
        text_append(out, tag);
        append_name(out, name);
        text_printf(out, " %.0f\n", ceil(stack->wait_seconds * 1e6));
    }
}

static void append_sampled(const struct sampled_list *list, const char *tag, struct text *out)
{
    for (size_t i = 0; i < list->count; i++)
        append_stacks(&list->items[i].waiters, tag, list->items[i].name, out);
}

void profile_render_folded(const struct profile *profile, bool of_holders, struct text *out)
{
    for (size_t i = 0; i < profile->lock_count; i++) {
        const struct profile_lock *lock = &profile->locks[i];
        append_stacks(of_holders ? &lock->holders : &lock->waiters,
                      lock->is_variable ? "[lock] " : "[lock] in ", lock->name, out);
    }
    if (of_holders)
        return;
    append_sampled(&profile->sampled, "[lock] ", out);
    append_sampled(&profile->unexplained, "[unexplained] ", out);
}

#include "bench/profile/sample/naming.h"

#include "bench/profile/debug_info.h"

#include <inttypes.h>
#include <search.h>
#include <stdlib.h>

struct named_place {
    struct place place;
    struct stack frames;
};

static int compare_named(const void *a, const void *b)
{
    const struct named_place *first = a, *second = b;
    return place_compare(first->place, second->place);
}

static struct debug_info *names_of(struct image *image)
{
    if (image && image->path && !image->names)
        image->names = debug_info_open(image->path);
    return image ? image->names : NULL;
}

const struct stack *naming_frames(struct naming *naming, struct place place)
{
    struct named_place **found =
        tfind(&(struct named_place){.place = place}, &naming->places, compare_named);
    if (found)
        return &(*found)->frames;
    struct named_place *named = NEW(struct named_place, 1);
    *named = (struct named_place){place, debug_info_frames(names_of(place.image), place.address)};
    for (size_t i = 0; place.image && i < named->frames.frame_count; i++) {
        named->frames.frames[i].module = memory_copy_string(place.image->name);
        named->frames.frames[i].offset = text_format("%#" PRIx64, place.address);
    }
    if (!tsearch(named, &naming->places, compare_named))
        memory_exhausted();
    return &named->frames;
}

static void append_frame(struct layered_stack *layered, const struct frame *frame, unsigned depth)
{
    size_t count = layered->stack.frame_count;
    *APPEND(layered->depths, count) = depth;
    *APPEND(layered->stack.frames, layered->stack.frame_count) = frame_copy(frame);
}

static const struct frame *outermost(const struct stack *stack)
{
    return &stack->frames[stack->frame_count - 1];
}

struct layered_stack naming_stack(struct naming *naming, const struct spot *spot)
{
    struct layered_stack layered = {0};
    unsigned depth = 0;
    for (size_t i = 0; i < spot->depth; i++) {
        const struct stack *frames = naming_frames(naming, spot->places[i]);
        if (i > 0 && i < ENTRY_DEPTH && spot->entries[i].image) {
            const struct frame *entry = outermost(naming_frames(naming, spot->entries[i]));
            const struct frame *callee = outermost(&layered.stack);
            if (entry->function && !(text_equal(entry->function, callee->function) &&
                                     text_equal(entry->module, callee->module)))
                append_frame(&layered, entry, layered.depths[layered.stack.frame_count - 1]);
        }
        for (size_t j = 0; j < frames->frame_count; j++)
            append_frame(&layered, &frames->frames[j], depth);
        depth += depth > 0 || !frame_is_of_c_library(&frames->frames[0]);
    }
    return layered;
}

char *naming_variable(struct place place)
{
    return debug_info_symbol(names_of(place.image), place.address, &(uint64_t){0});
}

static void free_named(void *argument)
{
    struct named_place *named = argument;
    stack_free(&named->frames);
    free(named);
}

void naming_free(struct naming *naming)
{
    tdestroy(naming->places, free_named);
}

#include "bench/profile/symbols.h"

#include "bench/machine/clock.h"
#include "bench/profile/debug_info.h"
#include "bench/profile/function_names.h"

#include <inttypes.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct module {
    char *path; /* NULL until it is needed */
    struct debug_info *info;
};

/* One return address, with a frame for each function that is inlined there. */
struct call {
    uint64_t location;
    struct stack frames;
};

struct symbols {
    const struct recording *recording;
    struct strings *notes;
    struct module modules[RECORDED_MODULES];
    void *calls; /* a tsearch tree: a look-up scans the module's whole symbol table */
};

struct symbols *symbols_new(const struct recording *recording, struct strings *notes)
{
    struct symbols *symbols = NEW(struct symbols, 1);
    symbols->recording = recording;
    symbols->notes = notes;
    return symbols;
}

static void free_call(void *argument)
{
    struct call *call = argument;
    stack_free(&call->frames);
    free(call);
}

void symbols_free(struct symbols *symbols)
{
    for (size_t i = 0; i < RECORDED_MODULES; i++) {
        free(symbols->modules[i].path);
        debug_info_close(symbols->modules[i].info);
    }
    tdestroy(symbols->calls, free_call);
    free(symbols);
}

static bool is_unchanged(const char *path, const struct recorded_module *recorded)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
           status.st_ino == recorded->inode &&
           (uint64_t)status.st_mtim.tv_sec * NS_PER_SECOND + (uint64_t)status.st_mtim.tv_nsec ==
               recorded->modified_ns;
}

/* NULL for a location in no module. */
static const struct module *module_of(struct symbols *symbols, uint64_t location)
{
    size_t number = (location >> LOCATION_SHIFT) % RECORDED_MODULES;
    struct module *module = &symbols->modules[number];
    if (number == 0 || module->path)
        return number ? module : NULL;
    const struct recorded_module *recorded = &symbols->recording->modules[number];
    module->path = text_format("%.*s", (int)sizeof recorded->path, recorded->path);
    if (is_unchanged(module->path, recorded))
        module->info = debug_info_open(module->path);
    else if (recorded->inode)
        strings_printf(symbols->notes, "%s has changed or gone since it ran, so it has no names.",
                       module->path);
    return module;
}

static uint64_t address_of(uint64_t location)
{
    return location & ((UINT64_C(1) << LOCATION_SHIFT) - 1);
}

char *symbols_variable(struct symbols *symbols, uint64_t location, uint64_t *offset_in_variable)
{
    const struct module *module = module_of(symbols, location);
    return module ? debug_info_symbol(module->info, address_of(location), offset_in_variable)
                  : NULL;
}

static int compare_calls(const void *a, const void *b)
{
    const struct call *first = a, *second = b;
    return (first->location > second->location) - (first->location < second->location);
}

static const struct stack *frames_at(struct symbols *symbols, uint64_t location)
{
    struct call **found =
        tfind(&(struct call){.location = location}, &symbols->calls, compare_calls);
    if (found)
        return &(*found)->frames;
    const struct module *module = module_of(symbols, location);
    uint64_t address = address_of(location) - 1; /* within the call, and so on its line */
    struct call *call = NEW(struct call, 1);
    *call = (struct call){location, debug_info_frames(module ? module->info : NULL, address)};
    for (size_t i = 0; module && i < call->frames.frame_count; i++) {
        const char *slash = strrchr(module->path, '/');
        call->frames.frames[i].module = memory_copy_string(slash ? slash + 1 : module->path);
        call->frames.frames[i].offset = text_format("%#" PRIx64, address);
    }
    if (!tsearch(call, &symbols->calls, compare_calls))
        memory_exhausted();
    return &call->frames;
}

static const struct frame *outermost(const struct stack *frames)
{
    return &frames->frames[frames->frame_count - 1];
}

static bool is_named_wrapper(const struct frame *frame)
{
    return frame->function && function_is_wrapper(frame->function);
}

static const char *function_at(struct symbols *symbols, uint64_t location)
{
    return outermost(frames_at(symbols, location))->function;
}

/* Whether two return addresses lie in one function. */
static bool share_a_function(struct symbols *symbols, uint64_t a, uint64_t b)
{
    if (a >> LOCATION_SHIFT != b >> LOCATION_SHIFT)
        return false;
    const char *name = function_at(symbols, a);
    return name && text_equal(name, function_at(symbols, b));
}

/* Returns the first of the release's frames whose function has been seen to call the one that took
 * the lock, or 0. */
static size_t caller_of_taker(struct symbols *symbols, const struct recorded_stack *recorded,
                              size_t depth)
{
    enum { MOST_WRAPPERS = 3 };
    const struct recording *recording = symbols->recording;
    uint32_t count = recorded_count(recording->last_stack, RECORDED_STACKS);
    for (size_t at = 1; at < depth && at <= 1 + MOST_WRAPPERS; at++) {
        for (const struct recorded_stack *other = recording->stacks;
             other < recording->stacks + count; other++)
            if (!other->is_spliced && other->depth > 1 && other->frames[0] == recorded->frames[0] &&
                share_a_function(symbols, other->frames[1], recorded->frames[at]))
                return at;
        if (!function_at(symbols, recorded->frames[at]))
            break; /* it may be that caller */
    }
    return 0;
}

/* Where the release's frames join the acquisition's: after the wrappers of the release, and after
 * the function that made both. */
static size_t splice_point(struct symbols *symbols, const struct recorded_stack *recorded,
                           size_t depth, bool taker_has_returned)
{
    size_t at = taker_has_returned ? caller_of_taker(symbols, recorded, depth) : 0;
    if (at)
        return at;
    for (at = 1; at < depth; at++) {
        const char *releaser = function_at(symbols, recorded->frames[at]);
        if (share_a_function(symbols, recorded->frames[0], recorded->frames[at]))
            return at + 1;
        if (!releaser || !function_releases(releaser))
            break;
    }
    return at;
}

/* A spliced stack has shown no wrappers itself, but another with the same first frame may have. */
static size_t returning_frames(const struct recording *recording,
                               const struct recorded_stack *recorded)
{
    if (recorded->wrappers)
        return recorded->wrappers - 1U;
    for (uint32_t i = recorded_count(recording->last_stack, RECORDED_STACKS); i-- > 0;)
        if (recording->stacks[i].frames[0] == recorded->frames[0] && recording->stacks[i].wrappers)
            return recording->stacks[i].wrappers > 1;
    return 0;
}

struct stack symbols_stack(struct symbols *symbols, uint32_t number)
{
    const struct recorded_stack *recorded = &symbols->recording->stacks[number % RECORDED_STACKS];
    size_t depth = recorded->depth < RECORDED_FRAMES ? recorded->depth : RECORDED_FRAMES;
    size_t returning = depth ? returning_frames(symbols->recording, recorded) : 0;
    size_t second =
        depth && recorded->is_spliced ? splice_point(symbols, recorded, depth, returning > 0) : 1;
    struct stack stack = {0};
    for (size_t at = 0; at < depth; at = at ? at + 1 : second) {
        const struct stack *frames = frames_at(symbols, recorded->frames[at]);
        const char *module = frames->frames[0].module;
        if (module && strcmp(module, PRELOAD_PROFILER_FILE) == 0)
            continue;
        for (size_t i = 0; i < frames->frame_count; i++) {
            stack.wrapper_count += stack.wrapper_count == stack.frame_count &&
                                   (at < returning || is_named_wrapper(&frames->frames[i]));
            *APPEND(stack.frames, stack.frame_count) = frame_copy(&frames->frames[i]);
        }
    }
    stack.wrapper_count = stack.wrapper_count < stack.frame_count ? stack.wrapper_count : 0;
    return stack;
}

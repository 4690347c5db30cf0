/* The line to show for a step of a trace: the one in the lock, not the one in a header of atomics.
 */
#include "bench/cli/check/parts.h"

#include "bench/profile/debug_info.h"
#include "bench/profile/function_names.h"

#include <fnmatch.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static bool matches(const char *text, const char *const *patterns, int flags)
{
    while (*patterns && fnmatch(*patterns, text, flags | FNM_CASEFOLD) != 0)
        patterns++;
    return *patterns != NULL;
}

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Whether the frame only carries out one operation for its caller, to judge by its names. */
static bool is_primitive(const struct frame *frame)
{
    static const char *const libraries[] = {"*/c++/*", "*lockscale/lock.h", "*locks/lock.h", NULL};
    static const char *const headers[] = {"*.h", "*.hh", "*.hpp", "*.hxx", "*.inc", NULL};
    static const char *const subjects[] = {"*atomic*", "*barrier*", "*futex*", "ck_pr.*", NULL};
    static const char *const functions[] = {
        "*atomic*",
        "?(*[_:])@(load|store|cas|xchg|cmpxchg|exchange|swap|faa|fence|?([rw])mb)*([0-9])?(_*)",
        "?(*[_:])@(fetch_*|read_once|write_once)", NULL};
    const char *name = base_name(frame->file);
    return matches(frame->file, libraries, 0) ||
           (matches(name, headers, 0) &&
            (matches(name, subjects, 0) ||
             (frame->function && matches(frame->function, functions, FNM_EXTMATCH))));
}

/* Takes the innermost frame that is not a primitive, or else the outermost. */
static void look_up(struct debug_info *info, struct check_step *step)
{
    snprintf(step->source, sizeof step->source, "+%#zx", step->calls[0]);
    bool found = false;
    for (size_t i = 0; !found && i < CHECK_STEP_CALLS && step->calls[i]; i++) {
        struct stack stack = debug_info_frames(info, step->calls[i]);
        for (const struct frame *at = stack.frames;
             !found && at < END_OF(stack.frames, stack.frame_count); at++) {
            if (!at->file || isnan(at->line))
                continue;
            snprintf(step->source, sizeof step->source, "%.52s:%.0f", base_name(at->file),
                     at->line);
            found = !is_primitive(at);
        }
        stack_free(&stack);
    }
}

void sources_look_up(const struct check_subject *subject, struct check_trace *trace)
{
    if (!trace->seed)
        return;
    struct check_module module = check_module_of(subject);
    struct debug_info *info = NULL;
    int file = memfd_create("lockscale-module", MFD_CLOEXEC);
    if (file >= 0 && write(file, module.bytes, module.size) == (ssize_t)module.size) {
        char path[32];
        snprintf(path, sizeof path, "/proc/self/fd/%d", file);
        info = debug_info_open(path);
    }
    for (struct check_step *step = trace->steps; step < END_OF(trace->steps, trace->count); step++)
        if (step->calls[0])
            look_up(info, step);
    debug_info_close(info);
    if (file >= 0)
        close(file);
}

void sources_demangle(struct check_finding *finding)
{
    const char *start = strstr(finding->detail, " _Z");
    if (!start)
        return;
    int length = (int)strcspn(++start, ", ");
    char *symbol = text_format("%.*s", length, start), *name = symbol_readable(symbol);
    char *detail = text_format("%.*s%s%s", (int)(start - finding->detail), finding->detail, name,
                               start + length);
    snprintf(finding->detail, sizeof finding->detail, "%s", detail);
    free(detail);
    free(name);
    free(symbol);
}

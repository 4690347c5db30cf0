#include "bench/check/explore/trace.h"

#include "bench/check/explore/heap.h"
#include "bench/check/explore/module.h"
#include "bench/process/subprocess.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

struct check_trace *trace_target;

/* Beside each step of the target. */
static struct origin {
    const struct thread *thread;
    uintptr_t caller;
    bool may_repeat;
} origins[CHECK_TRACE_STEPS];

__attribute__((format(printf, 1, 2))) static struct name name_of(const char *format, ...)
{
    struct name name;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name.text, sizeof name.text, format, arguments);
    va_end(arguments);
    return name;
}

struct name trace_thread(const struct thread *thread)
{
    return thread->number ? name_of("T%u", thread->number - 1) : name_of("main");
}

static struct name block_name(const struct block *block)
{
    unsigned ordinal = heap_ordinal(block);
    struct name kind = ordinal ? name_of("%s%u", block->kind, ordinal) : name_of("%s", block->kind);
    return block->owner
               ? name_of("%s.%s", trace_thread(&machine.threads[block->owner]).text, kind.text)
               : kind;
}

/* Empty for an address that is not the machine's. */
static struct name known_place(uintptr_t address)
{
    size_t offset;
    const struct block *block = heap_block_near(address);
    if (block)
        return address == block->start
                   ? block_name(block)
                   : name_of("%s+%zu", block_name(block).text, (size_t)(address - block->start));
    const struct thread *thread = machine_stack_of(address, &offset);
    if (thread)
        return name_of("%s.stack-%zu", trace_thread(thread).text, offset);
    return module_offset(address, &offset) ? name_of("static+%#zx", offset) : (struct name){""};
}

struct name trace_place(uintptr_t address)
{
    struct name place = known_place(address);
    return place.text[0] ? place : name_of("%#" PRIxPTR, address);
}

struct name trace_value(uint64_t value)
{
    struct name place = known_place((uintptr_t)value);
    if (place.text[0])
        return name_of("&%s", place.text);
    return value < 256 ? name_of("%" PRIu64, value) : name_of("%#" PRIx64, value);
}

const char *trace_order(memory_order order)
{
    static const char *const names[] = {"relaxed", "consume", "acquire",
                                        "release", "acq_rel", "seq_cst"};
    return names[order];
}

void trace_start(struct check_trace *trace)
{
    trace->count = trace->left_out = 0;
    trace_target = trace;
}

static bool repeats(const struct origin *origin, const char *action)
{
    for (size_t i = trace_target->count; i--;) {
        if (origins[i].thread != origin->thread)
            continue;
        if (origins[i].caller == origin->caller &&
            strcmp(trace_target->steps[i].action, action) == 0)
            return true;
        if (!origins[i].may_repeat)
            break;
    }
    return false;
}

void trace_step(const struct thread *thread, uintptr_t caller, bool may_repeat, const char *format,
                ...)
{
    struct check_trace *trace = trace_target;
    struct origin origin = {thread, caller, may_repeat};
    struct check_step step = {0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(step.action, sizeof step.action, format, arguments);
    va_end(arguments);
    if (may_repeat && repeats(&origin, step.action))
        return;
    if (trace->count == CHECK_TRACE_STEPS) {
        trace->count--;
        trace->left_out++;
        memmove(trace->steps, trace->steps + 1, trace->count * sizeof step);
        memmove(origins, origins + 1, trace->count * sizeof origin);
    }
    snprintf(step.thread, sizeof step.thread, "%.7s", trace_thread(thread).text);
    origins[trace->count] = origin;
    trace->steps[trace->count++] = step;
}

/* Writes the innermost source line that is not in a system header, or else the offset. */
static void look_up(size_t offset, char *source, size_t size)
{
    char line[4096], address[32];
    snprintf(source, size, "+%#zx", offset);
    snprintf(address, sizeof address, "%#zx", offset);
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return;
    const char *words[] = {"addr2line", "-i", "-e", module_path(), address, NULL};
    pid_t child = subprocess_spawn(&(struct subprocess_command){words, NULL, ends[1], -1}, 0);
    close(ends[1]);
    FILE *answer = fdopen(ends[0], "r");
    while (answer && fgets(line, sizeof line, answer)) {
        char *file = strrchr(line, '/'), *number = strrchr(line, ':');
        if (!number || number[1] == '?' || line[0] == '?')
            continue;
        number[strcspn(number, " \n")] = '\0';
        snprintf(source, size, "%.*s", (int)size - 1, file ? file + 1 : line);
        if (!strstr(line, "/include/") || strncmp(line, "/usr/", 5) != 0)
            break;
    }
    if (answer)
        fclose(answer);
    else
        close(ends[0]);
    if (child > 0)
        subprocess_wait(child);
}

void trace_finish(void)
{
    struct check_step *steps = trace_target->steps;
    for (size_t i = 0, offset; i < trace_target->count; i++) {
        size_t first = 0;
        while (origins[first].caller != origins[i].caller)
            first++;
        if (first < i)
            memcpy(steps[i].source, steps[first].source, sizeof steps->source);
        else if (module_offset(origins[i].caller, &offset))
            look_up(offset - 1, steps[i].source, sizeof steps->source); /* within the call */
    }
    trace_target = NULL;
}

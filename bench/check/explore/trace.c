#include "bench/check/explore/trace.h"

#include "bench/check/explore/heap.h"
#include "bench/check/explore/module.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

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

/* The thread's stack is that of its latest call, and says nothing of an earlier one. */
static void note_calls(struct check_step *step, const struct thread *thread, uintptr_t caller,
                       bool is_latest)
{
    unsigned depth = is_latest && thread->depth <= MACHINE_DEPTH ? thread->depth : 0;
    for (size_t i = 0, offset; i < CHECK_STEP_CALLS && module_offset(caller, &offset); i++) {
        step->calls[i] = offset - 1; /* within the call */
        caller = depth ? thread->returns[--depth] : 0;
    }
}

void trace_step(const struct thread *thread, uintptr_t caller, enum telling telling,
                const char *format, ...)
{
    struct check_trace *trace = trace_target;
    bool may_repeat = telling == TELL_ONCE;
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
    note_calls(&step, thread, caller, telling != TELL_EARLIER);
    origins[trace->count] = origin;
    trace->steps[trace->count++] = step;
}

void trace_access(const struct access *access, struct effect effect, uint64_t latest)
{
    static const char *const verbs[] = {
        "load",     "store",     "exchange",   "fetch_add",        "fetch_sub",       "fetch_and",
        "fetch_or", "fetch_xor", "fetch_nand", "compare-and-swap", "compare-and-swap"};
    struct name read = trace_value(effect.read);
    struct name stored = trace_value(access_result(access, effect.read));
    bool stores = access->operation != OP_LOAD && !access->failed;
    char course[128], remark[128] = "";
    if (access->operation == OP_STORE)
        snprintf(course, sizeof course, "= %s", stored.text);
    else if (stores)
        snprintf(course, sizeof course, "sees %s, stores %s", read.text, stored.text);
    else
        snprintf(course, sizeof course, "sees %s%s", read.text, access->failed ? ", fails" : "");
    if (access->failed && effect.read == access->expected)
        snprintf(remark, sizeof remark, " SPURIOUSLY");
    else if (effect.odd && stores)
        snprintf(remark, sizeof remark, "; takes effect BEFORE the store of %s above",
                 trace_value(latest).text);
    else if (effect.odd && effect.read != latest)
        snprintf(remark, sizeof remark, "; STALE, the latest is %s", trace_value(latest).text);
    trace_step(
        machine.running, access->caller, effect.futile ? TELL_ONCE : TELL_ALWAYS, "%s %s %s (%s)%s",
        verbs[access->operation], trace_place(access->address).text, course,
        access->is_volatile       ? "volatile"
        : access->is_full_barrier ? "full barrier"
        : access->in_kernel       ? "in the kernel"
                            : trace_order(access->failed ? access->failure_order : access->order),
        remark);
}

void trace_finish(void)
{
    trace_target = NULL;
}

#include "bench/profile/sample/unwind.h"

#include "bench/profile/sample/frame_rules.h"
#include "bench/profile/sample/instructions.h"

/* Arm may sign a return address in the bits above these. */
#define ADDRESS_MASK ((UINT64_C(1) << 48) - 1)

void snapshot_copy_stack(struct snapshot *snapshot, struct task task)
{
    snapshot->word_count =
        task_read_memory(task, snapshot->sp, snapshot->words, sizeof snapshot->words) / 8;
}

/* 0 outside the copy. */
static uint64_t word_at(const struct snapshot *snapshot, uint64_t address)
{
    uint64_t index = (address - snapshot->sp) / 8;
    return index < snapshot->word_count ? snapshot->words[index] : 0;
}

/* Code without rules, such as that of a JIT compiler, is taken to keep a chain of frame pointers.
 */
static struct frame_rule rule_at(struct place place)
{
    struct frame_rule rule;
    struct image *image = place.image;
    if (image && image->path && !image->rules)
        image->rules = frame_rules_open(image->path);
    if (image && image->rules && frame_rules_find(image->rules, place.address, &rule))
        return rule;
    return (struct frame_rule){.is_based_on_fp = true,
                               .base_offset = 16,
                               .saves_fp = true,
                               .saves_return = true,
                               .fp_offset = -16,
                               .return_offset = -8};
}

struct trace unwind(const struct snapshot *snapshot, const struct space *space)
{
    struct trace trace = {0};
    uint64_t pc = snapshot->pc, sp = snapshot->sp, fp = snapshot->fp, link = snapshot->link;
    do {
        trace.addresses[trace.depth] = pc;
        trace.places[trace.depth] = space_place(space, pc);
        struct frame_rule rule = rule_at(trace.places[trace.depth++]);
        bool is_in_link = !rule.saves_return && instructions_here->link_register >= 0;
        if (rule.is_outermost && !(is_in_link && trace.depth == 1))
            break;
        if ((rule.is_based_on_fp && !fp) || (is_in_link && !link)) {
            trace.lacks_registers = true;
            break;
        }
        uint64_t base = (rule.is_based_on_fp ? fp : sp) + (uint64_t)rule.base_offset;
        if (base < sp || (!rule.saves_return && !is_in_link))
            break;
        pc = is_in_link ? link : word_at(snapshot, base + (uint64_t)rule.return_offset);
        pc = (pc & ADDRESS_MASK) - 1;
        /* In an epilogue the rule may still point at a slot that has been popped. */
        if (rule.saves_fp && base + (uint64_t)rule.fp_offset >= sp)
            fp = word_at(snapshot, base + (uint64_t)rule.fp_offset);
        sp = base;
        link = 0;
    } while (trace.depth < TRACE_DEPTH && space_is_code(space, pc));
    return trace;
}

static struct code code_at(struct task task, uint64_t address)
{
    struct code code = {{0}};
    task_read_memory(task, address - CODE_REACH, &code, sizeof code);
    return code;
}

struct place unwind_callee(struct task task, const struct space *space, uint64_t call)
{
    struct code code = code_at(task, call + 1);
    struct jump jump = instructions_here->call_before(&code, call + 1);
    if (jump.address && !jump.is_indirect) {
        code = code_at(task, jump.address);
        jump = instructions_here->stub_at(&code, jump.address);
    }
    uint64_t target = 0;
    if (jump.address)
        task_read_memory(task, jump.address, &target, sizeof target);
    return space_is_code(space, target) ? space_place(space, target) : (struct place){0};
}

#include "bench/profile/sample/frame_rules.h"

#include "bench/base/memory.h"
#include "bench/profile/sample/instructions.h"

#include <dwarf.h>
#include <elfutils/libdwfl.h>
#include <stdlib.h>

struct frame_rules {
    Dwfl *session;
    Dwfl_Module *module;
};

/* Reading a separate file of debugging information would hold up the sampling. */
static int find_nothing(Dwfl_Module *module, void **data, const char *name, Dwarf_Addr base,
                        const char *file, const char *link, GElf_Word sum, char **found)
{
    (void)module, (void)data, (void)name, (void)base;
    (void)file, (void)link, (void)sum, (void)found;
    return -1;
}

struct frame_rules *frame_rules_open(const char *path)
{
    static const Dwfl_Callbacks callbacks = {.find_debuginfo = find_nothing};
    struct frame_rules *rules = NEW(struct frame_rules, 1);
    rules->session = dwfl_begin(&callbacks);
    if (rules->session) {
        rules->module = dwfl_report_elf(rules->session, path, path, -1, 0, true);
        dwfl_report_end(rules->session, NULL, NULL);
    }
    return rules;
}

void frame_rules_close(struct frame_rules *rules)
{
    if (rules)
        dwfl_end(rules->session);
    free(rules);
}

enum saving { SAVED, UNCHANGED, UNDEFINED };

static enum saving saving_of(Dwarf_Frame *frame, int number, int64_t *offset)
{
    Dwarf_Op room[3], *steps = NULL;
    size_t count = 0;
    if (dwarf_frame_register(frame, number, room, &steps, &count) != 0 || count == 0)
        return steps ? UNDEFINED : UNCHANGED;
    if (count != 2 || steps[0].atom != DW_OP_call_frame_cfa || steps[1].atom != DW_OP_plus_uconst)
        return UNCHANGED;
    *offset = (int64_t)steps[1].number;
    return SAVED;
}

static bool read_rule(Dwarf_Frame *frame, struct frame_rule *rule)
{
    const struct instruction_set *set = instructions_here;
    Dwarf_Op *base = NULL;
    size_t count = 0;
    if (dwarf_frame_cfa(frame, &base, &count) != 0 || count != 1 || base->atom != DW_OP_bregx ||
        (base->number != set->dwarf_stack_pointer && base->number != set->dwarf_frame_pointer))
        return false;
    *rule = (struct frame_rule){.is_based_on_fp = base->number == set->dwarf_frame_pointer,
                                .base_offset = (int64_t)base->number2};
    enum saving saving =
        saving_of(frame, dwarf_frame_info(frame, NULL, NULL, NULL), &rule->return_offset);
    rule->saves_return = saving == SAVED;
    rule->is_outermost = saving == UNDEFINED;
    rule->saves_fp = saving_of(frame, (int)set->dwarf_frame_pointer, &rule->fp_offset) == SAVED;
    return true;
}

bool frame_rules_find(struct frame_rules *rules, uint64_t address, struct frame_rule *rule)
{
    Dwarf_Addr bias = 0;
    Dwarf_CFI *table = rules->module ? dwfl_module_eh_cfi(rules->module, &bias) : NULL;
    Dwarf_Frame *frame = NULL;
    bool found =
        table && dwarf_cfi_addrframe(table, address - bias, &frame) == 0 && read_rule(frame, rule);
    free(frame);
    return found;
}

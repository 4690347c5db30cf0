#include "bench/profile/sample/instructions.h"

#include <string.h>

static int64_t signed_32(const uint8_t *at)
{
    int32_t value;
    memcpy(&value, at, sizeof value);
    return value;
}

static int signed_8(uint8_t byte)
{
    return byte < 128 ? byte : byte - 256;
}

/* x86-64 */

/* An operand in memory: a ModRM byte and what follows it. */
struct operand {
    int length;      /* 0 for a register */
    int base, index; /* -1 for none */
    unsigned shift;
    int64_t displacement;
    bool is_relative; /* to the end of the instruction */
};

static struct operand operand_at(const uint8_t *at, unsigned rex)
{
    unsigned mode = at[0] >> 6, base = at[0] & 7U;
    struct operand operand = {.length = 1, .index = -1, .is_relative = mode == 0 && base == 5};
    if (mode == 3)
        return (struct operand){0};
    if (base == 4) {
        unsigned index = (at[1] >> 3 & 7U) | (rex & 2U) << 2;
        operand.index = index == 4 ? -1 : (int)index;
        operand.shift = at[1] >> 6;
        operand.length++;
        base = at[1] & 7U;
    }
    bool has_no_base = mode == 0 && base == 5;
    operand.base = has_no_base ? -1 : (int)(base | (rex & 1U) << 3);
    int size = mode == 1 ? 1 : mode == 2 || has_no_base ? 4 : 0;
    const uint8_t *rest = at + operand.length;
    operand.displacement = size == 1 ? signed_8(*rest) : size ? signed_32(rest) : 0;
    operand.length += size;
    return operand;
}

/* Steps over the prefixes that give the size of the operands. Returns the REX prefix, or 0. */
static unsigned skip_sizes(const uint8_t **at)
{
    *at += **at == 0x66;
    return (**at & 0xf0) == 0x40 ? *(*at)++ : 0;
}

static int immediate_size(unsigned opcode)
{
    return opcode == 0x80 || opcode == 0x83 || opcode == 0xa8 || opcode == 0xba || opcode == 0xf6
               ? 1
           : opcode == 0x81 ? 4
                            : 0;
}

static bool only_compares(const uint8_t *at)
{
    return (at[0] >= 0x38 && at[0] <= 0x3b) || at[0] == 0x84 || at[0] == 0x85 ||
           ((at[0] == 0x80 || at[0] == 0x83) && (at[1] >> 3 & 7) == 7) ||
           (at[0] == 0xf6 && (at[1] >> 3 & 7) == 0);
}

/* Whether the code from `at` to `end` only loads from a fixed address, and compares. */
static bool only_polls(const uint8_t *at, const uint8_t *end)
{
    bool loads = false;
    while (at < end) {
        unsigned rex = skip_sizes(&at);
        bool widens = at[0] == 0x0f && (at[1] == 0xb6 || at[1] == 0xb7);
        bool moves = widens || at[0] == 0x8a || at[0] == 0x8b;
        if (at[0] == 0xa8 || at[0] == 0x3c) { /* these compare al with a byte */
            at += 2;
            continue;
        }
        if (!moves && !only_compares(at))
            return false;
        at += widens;
        struct operand operand = operand_at(at + 1, rex);
        int target = (int)((at[1] >> 3 & 7U) | (rex & 4U) << 1);
        if (moves && (!operand.length || operand.base == target || operand.index == target))
            return false;
        loads |= operand.length > 0;
        at += 1 + (operand.length ? operand.length : 1) + immediate_size(at[0]);
    }
    return loads && at == end;
}

/* The decoders above may read some bytes past an instruction that turns out to be none. */
struct padded_code {
    struct code code;
    uint8_t padding[CODE_REACH];
};

static bool x86_spins(const struct code *code)
{
    const struct padded_code padded = {*code, {0}};
    const uint8_t *pc = (const uint8_t *)&padded + CODE_REACH;
    if ((pc[-2] == 0xf3 && pc[-1] == 0x90) || (pc[0] == 0xf3 && pc[1] == 0x90))
        return true;
    for (int branch = 0; branch < CODE_REACH - 1; branch++) {
        int start = branch + 2 + signed_8(pc[branch + 1]);
        if ((pc[branch] & 0xf0) == 0x70 && start <= 0 && start >= -CODE_REACH &&
            only_polls(pc + start, pc + branch))
            return true;
    }
    return false;
}

/* The code before an address cannot be decoded backwards, so this tries each start. */
static uint64_t x86_atomic_operand(const struct code *code, const struct registers *registers)
{
    const uint8_t *pc = code->bytes + CODE_REACH;
    for (const uint8_t *start = pc - 13; start <= pc - 2; start++) {
        const uint8_t *at = start + (*start == 0xf0);
        unsigned rex = skip_sizes(&at);
        if (*start != 0xf0 && *at != 0x86 && *at != 0x87) /* xchg needs no prefix */
            continue;
        at += *at == 0x0f;
        struct operand operand = operand_at(at + 1, rex);
        if (!operand.length || at + 1 + operand.length + immediate_size(*at) != pc)
            continue;
        return (uint64_t)operand.displacement + (operand.is_relative ? registers->pc : 0) +
               (operand.base < 0 ? 0 : registers->general[operand.base]) +
               (operand.index < 0 ? 0 : registers->general[operand.index] << operand.shift);
    }
    return 0;
}

static struct jump x86_call_before(const struct code *code, uint64_t address)
{
    const uint8_t *end = code->bytes + CODE_REACH;
    bool is_indirect = end[-6] == 0xff && end[-5] == 0x15;
    if (!is_indirect && end[-5] != 0xe8)
        return (struct jump){0};
    return (struct jump){address + (uint64_t)signed_32(end - 4), is_indirect};
}

static struct jump x86_stub_at(const struct code *code, uint64_t address)
{
    const uint8_t *start = code->bytes + CODE_REACH, *at = start;
    at += memcmp(at, "\xf3\x0f\x1e\xfa", 4) == 0 ? 4 : 0; /* endbr64 */
    at += *at == 0xf2;                                    /* bnd */
    if (at[0] != 0xff || at[1] != 0x25)
        return (struct jump){0};
    return (struct jump){address + (uint64_t)(at + 6 - start + signed_32(at + 2)), true};
}

const struct instruction_set instructions_x86_64 = {.stack_pointer = 4,
                                                    .frame_pointer = 5,
                                                    .dwarf_stack_pointer = 7,
                                                    .dwarf_frame_pointer = 6,
                                                    .link_register = -1,
                                                    .spins = x86_spins,
                                                    .atomic_operand = x86_atomic_operand,
                                                    .call_before = x86_call_before,
                                                    .stub_at = x86_stub_at};

/* aarch64 */

enum { WORD_REACH = CODE_REACH / 4 };

static uint32_t word_at(const struct code *code, int index)
{
    return (uint32_t)signed_32(&code->bytes[CODE_REACH + index * 4]);
}

static int64_t signed_field(uint32_t word, unsigned low, unsigned width)
{
    int64_t field = word >> low & ((1U << width) - 1);
    return field >> (width - 1) ? field - (INT64_C(1) << width) : field;
}

static unsigned base_of(uint32_t word)
{
    return word >> 5 & 31;
}

static bool is_spin_hint(uint32_t word)
{
    return word == 0xd503203f /* yield */ || word == 0xd503205f /* wfe */ ||
           word == 0xd5033fdf /* isb */;
}

static bool is_fixed_load(uint32_t word)
{
    return ((word & 0x3fc00000) == 0x39400000 /* ldr */ ||
            (word & 0x3ffffc00) == 0x08dffc00 /* ldar */) &&
           (word & 31) != base_of(word);
}

/* cmp, tst, or the mask that follows the load of a byte. */
static bool is_test(uint32_t word)
{
    return (word & 0x7f80001f) == 0x7100001f || (word & 0x7f20001f) == 0x6b00001f ||
           (word & 0x1f800000) == 0x12000000;
}

/* In instructions; 1 for anything but a conditional branch. */
static int64_t branch_distance(uint32_t word)
{
    return (word & 0xff000010) == 0x54000000 || (word & 0x7e000000) == 0x34000000
               ? signed_field(word, 5, 19)
           : (word & 0x7e000000) == 0x36000000 ? signed_field(word, 5, 14)
                                               : 1;
}

static bool arm_spins(const struct code *code)
{
    if (is_spin_hint(word_at(code, -1)) || is_spin_hint(word_at(code, 0)))
        return true;
    for (int branch = 0; branch < WORD_REACH; branch++) {
        int start = branch + (int)branch_distance(word_at(code, branch));
        if (start > 0 || start < -WORD_REACH || !is_fixed_load(word_at(code, start)))
            continue;
        int at = start + 1;
        while (at < branch && is_test(word_at(code, at)))
            at++;
        if (at == branch)
            return true;
    }
    return false;
}

/* An interrupt may be taken on either side of a slow instruction. */
static uint64_t arm_atomic_operand(const struct code *code, const struct registers *registers)
{
    for (int index = -1; index <= 0; index++) {
        uint32_t word = word_at(code, index);
        if ((word & 0x3f800000) == 0x08000000 /* exclusive loads and stores */ ||
            (word & 0x3fa07c00) == 0x08a07c00 /* cas */ ||
            (word & 0x3f208c00) == 0x38200000 /* ldadd and its like */ ||
            (word & 0x3f20fc00) == 0x38208000 /* swp */)
            return registers->general[base_of(word)];
    }
    return 0;
}

static struct jump arm_call_before(const struct code *code, uint64_t address)
{
    uint32_t word = word_at(code, -1);
    if (word >> 26 != 0x25) /* bl */
        return (struct jump){0};
    return (struct jump){address - 4 + (uint64_t)(4 * signed_field(word, 0, 26)), false};
}

static struct jump arm_stub_at(const struct code *code, uint64_t address)
{
    int first = word_at(code, 0) == 0xd503245f; /* bti c */
    uint32_t page = word_at(code, first), load = word_at(code, first + 1);
    if ((page & 0x9f00001f) != 0x90000010 /* adrp x16 */ ||
        (load & 0xffc003ff) != 0xf9400211 /* ldr x17, [x16, #offset] */)
        return (struct jump){0};
    int64_t pages = signed_field(page, 5, 19) * 4 + (page >> 29 & 3);
    uint64_t here = (address + 4 * (uint64_t)first) & ~UINT64_C(4095);
    return (struct jump){here + (uint64_t)(pages * 4096) + UINT64_C(8) * (load >> 10 & 4095), true};
}

const struct instruction_set instructions_aarch64 = {.stack_pointer = 31,
                                                     .frame_pointer = 29,
                                                     .dwarf_stack_pointer = 31,
                                                     .dwarf_frame_pointer = 29,
                                                     .link_register = 30,
                                                     .spins = arm_spins,
                                                     .atomic_operand = arm_atomic_operand,
                                                     .call_before = arm_call_before,
                                                     .stub_at = arm_stub_at};

#if defined(__x86_64__)
const struct instruction_set *const instructions_here = &instructions_x86_64;
#elif defined(__aarch64__)
const struct instruction_set *const instructions_here = &instructions_aarch64;
#else
const struct instruction_set *const instructions_here = NULL;
#endif

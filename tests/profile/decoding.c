/* The sampler's decoder for this machine, on code that the assembler made. */
#include "bench/profile/sample/instructions.h"

#include <stdio.h>
#include <string.h>

#define AT(name) ".globl " #name "\n.hidden " #name "\n" #name ":\n"
#define GAP ".fill 32, 1, 0\n"

#if defined(__x86_64__)
enum { BASE = 7 /* rdi */ };
__asm__(".text\n" GAP "pause\n" AT(after_hint) GAP "1: movl 8(%rdi), %eax\n" AT(
    in_poll) "testl %eax, %eax\njne 1b\n" GAP
             "1: movq (%rax), %rax\n" AT(in_list_walk) "testq %rax, %rax\njne 1b\n" GAP
                                                       "lock cmpxchgl %edx, (%rdi)\n" AT(
                                                           after_compare) GAP
        "xchgq %rax, (%rdi)\n" AT(after_swap) GAP "lock addl $1, (%rdi)\n" AT(after_add) GAP
        "addl $1, (%rdi)\n" AT(after_plain) GAP "call stub\n" AT(after_call)
            GAP AT(stub) "endbr64\njmp *slot(%rip)\n" GAP AT(slot) GAP);
#else
enum { BASE = 3 };
__asm__(".text\n.arch armv8.1-a\n.balign 8\n" GAP "isb\n" AT(after_hint) GAP
        "1: ldr w0, [x3, 8]\n" AT(in_poll) "cmp w0, 1\nb.eq 1b\n" GAP "1: ldr x0, [x0]\n" AT(
            in_list_walk) "cbnz x0, 1b\n" GAP "casa w0, w1, [x3]\n" AT(after_compare) GAP
        "stlxr w0, w1, [x3]\n" AT(after_swap) GAP "ldaddal w0, w1, [x3]\n" AT(after_add) GAP
        "str w0, [x3]\n" AT(after_plain) GAP "bl stub\n" AT(after_call)
            GAP AT(stub) "adrp x16, slot\nldr x17, [x16, :lo12:slot]\n" GAP ".balign 8\n" AT(slot)
                GAP);
#endif

extern const char after_hint[], in_poll[], in_list_walk[], after_compare[], after_swap[],
    after_add[], after_plain[], after_call[], stub[], slot[];

static const struct code *code_at(const char *label)
{
    static struct code code;
    const char *volatile start = label;
    return memcpy(&code, start - CODE_REACH, sizeof code);
}

#define CHECK(claim) (failures += !(claim) && fprintf(stderr, "false: %s\n", #claim))

int main(void)
{
    const struct instruction_set *set = instructions_here;
    const struct registers registers = {.general[BASE] = 0x1000};
    int failures = 0;
    CHECK(set->spins(code_at(after_hint)));
    CHECK(set->spins(code_at(in_poll)));
    CHECK(!set->spins(code_at(in_list_walk)));
    CHECK(!set->spins(code_at(after_plain)));
    CHECK(set->atomic_operand(code_at(after_compare), &registers) == 0x1000);
    CHECK(set->atomic_operand(code_at(after_swap), &registers) == 0x1000);
    CHECK(set->atomic_operand(code_at(after_add), &registers) == 0x1000);
    CHECK(set->atomic_operand(code_at(after_plain), &registers) == 0);
    CHECK(set->call_before(code_at(after_call), (uintptr_t)after_call).address == (uintptr_t)stub);
    CHECK(set->call_before(code_at(after_plain), (uintptr_t)after_plain).address == 0);
    CHECK(set->stub_at(code_at(stub), (uintptr_t)stub).address == (uintptr_t)slot);
    return failures;
}

/* swapcontext makes a system call, which would take most of the time of a search. So where we know
 * the processor, a switch saves just the registers that a call preserves. */
#include "bench/check/explore/fiber.h"

#include <stdint.h>
#include <string.h>

#ifdef FIBER_USES_UCONTEXT

void fiber_prepare(struct fiber *fiber, char *stack, size_t size, void (*entry)(void))
{
    getcontext(&fiber->context);
    fiber->context.uc_stack = (stack_t){.ss_sp = stack, .ss_size = size};
    makecontext(&fiber->context, entry, 0);
}

void fiber_switch(struct fiber *from, struct fiber *to)
{
    swapcontext(&from->context, &to->context);
}

#else

#define FUNCTION(body)                                                                             \
    __asm__(".pushsection .text\n.balign 16\n.globl fiber_switch\n.type fiber_switch, %function\n" \
            "fiber_switch:\n" body ".size fiber_switch, . - fiber_switch\n.popsection")

#ifdef __x86_64__
/* The last word stands for the return address of `entry`, which keeps its stack aligned. */
enum { FRAME_WORDS = 8, RETURN_WORD = 6 };
FUNCTION("push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
         "mov %rsp, (%rdi)\n"
         "mov (%rsi), %rsp\n"
         "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp\n"
         "ret\n");
#else
enum { FRAME_WORDS = 20, RETURN_WORD = 1 };
FUNCTION("stp x29, x30, [sp, #-160]!\n"
         "stp x19, x20, [sp, #16]; stp x21, x22, [sp, #32]; stp x23, x24, [sp, #48]\n"
         "stp x25, x26, [sp, #64]; stp x27, x28, [sp, #80]\n"
         "stp d8, d9, [sp, #96]; stp d10, d11, [sp, #112]\n"
         "stp d12, d13, [sp, #128]; stp d14, d15, [sp, #144]\n"
         "mov x2, sp; str x2, [x0]\n"
         "ldr x2, [x1]; mov sp, x2\n"
         "ldp x19, x20, [sp, #16]; ldp x21, x22, [sp, #32]; ldp x23, x24, [sp, #48]\n"
         "ldp x25, x26, [sp, #64]; ldp x27, x28, [sp, #80]\n"
         "ldp d8, d9, [sp, #96]; ldp d10, d11, [sp, #112]\n"
         "ldp d12, d13, [sp, #128]; ldp d14, d15, [sp, #144]\n"
         "ldp x29, x30, [sp], #160\n"
         "ret\n");
#endif

void fiber_prepare(struct fiber *fiber, char *stack, size_t size, void (*entry)(void))
{
    uintptr_t frame[FRAME_WORDS] = {[RETURN_WORD] = (uintptr_t)entry};
    fiber->stack_pointer = memcpy(stack + size - sizeof frame, frame, sizeof frame);
}

#endif

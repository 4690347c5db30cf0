/* The module of the built-in locks. It is part of the program, so exploring them needs neither a
 * compiler nor an installed file. */
#include "bench/check/check.h"

__asm__(".pushsection .rodata\n"
        ".balign 16\n"
        "builtin_start: .incbin \"generated/instrumented.so\"\n"
        "builtin_end:\n"
        ".popsection");
__attribute__((visibility("hidden"))) extern const unsigned char builtin_start[], builtin_end[];

struct check_module check_builtin_module(void)
{
    return (struct check_module){
        builtin_start, (uintptr_t)builtin_end - (uintptr_t)builtin_start,
        "the compiler that built this program lacks -fsanitize=thread for this processor"};
}

struct check_module check_module_of(const struct check_subject *subject)
{
    bool is_built_in = !subject->module.size && ls_find(subject->ops->name) == subject->ops;
    return is_built_in ? check_builtin_module() : subject->module;
}

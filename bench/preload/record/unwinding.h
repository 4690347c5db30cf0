/* What keeps the unwinder from harm. It trusts whatever it finds, and a fiber's stack may end in
 * anything. So only the thread's own stack is unwound, and only through code that is in a module.
 */
#ifndef BENCH_PRELOAD_RECORD_UNWINDING_H
#define BENCH_PRELOAD_RECORD_UNWINDING_H

#include "bench/preload/preload.h"

/* A thread calls this at its start, with the size that its creator asked for, or 0 if that is
 * unknown. Only the first call counts. */
void own_stack_note(size_t size);
bool own_stack_has(uintptr_t address);

#endif

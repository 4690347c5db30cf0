/* What a lock may use of the C and C++ libraries on the simulated machine, system calls aside. A
 * lock that calls anything else is not explored. */
#include "bench/check/explore/heap.h"
#include "bench/check/explore/imports.h"
#include "bench/check/explore/machine.h"
#include "bench/check/explore/module.h"
#include "bench/check/explore/trace.h"

#include <string.h>

static void *allocate(size_t size)
{
    return heap_allocate(size, 0, "block");
}

static void *allocate_zeroed(size_t count, size_t size)
{
    return memset(allocate(count * size), 0, count * size);
}

static void *allocate_aligned(size_t alignment, size_t size)
{
    bool is_node = alignment == LS_SEPARATION && size == LS_SEPARATION;
    return heap_allocate(size, alignment, is_node ? "node" : "block");
}

static int allocate_posix(void **memory, size_t alignment, size_t size)
{
    machine.model->plain((uintptr_t)memory, sizeof *memory, true, CALLER);
    *memory = allocate_aligned(alignment, size);
    return 0;
}

static void *new_aligned(size_t size, size_t alignment)
{
    return allocate_aligned(alignment, size);
}

static void deallocate(void *memory)
{
    heap_free(memory, CALLER);
}

static void *fill(void *to, int byte, size_t size)
{
    machine.model->plain((uintptr_t)to, size, true, CALLER);
    return memset(to, byte, size);
}

static void *copy(void *to, const void *from, size_t size)
{
    machine.model->plain((uintptr_t)from, size, false, CALLER);
    machine.model->plain((uintptr_t)to, size, true, CALLER);
    return memmove(to, from, size);
}

static int once(uint32_t *control, void (*routine)(void))
{
    enum { NOT_BEGUN, BEGUN, DONE };
    struct access access = {.address = (uintptr_t)control,
                            .caller = CALLER,
                            .size = sizeof *control,
                            .operation = OP_CAS,
                            .order = memory_order_acquire,
                            .failure_order = memory_order_acquire,
                            .expected = NOT_BEGUN,
                            .operand = BEGUN};
    while (machine.model->atomic(&access) == BEGUN)
        machine.model->pause(PAUSE_YIELD, 0);
    if (access.failed)
        return 0;
    routine();
    access.operation = OP_STORE;
    access.order = memory_order_release;
    access.operand = DONE;
    machine.model->atomic(&access);
    return 0;
}

struct local_index {
    size_t module, offset;
};

static void *thread_local_address(const struct local_index *index)
{
    struct thread *thread = machine.running;
    if (!thread->locals)
        thread->locals = module_new_locals();
    return thread->locals + index->offset;
}

static int *error_location(void)
{
    return &machine.running->error_number;
}

static long draw(void)
{
    return machine_below(RAND_MAX);
}

static _Noreturn void give_up(void)
{
    machine.running->caller = CALLER;
    trace_add("ends the process");
    machine_stop(CHECK_CRASHED, "%s aborted or exited", trace_thread(machine.running).text);
}

static _Noreturn void fail_assertion(const char *assertion)
{
    machine.running->caller = CALLER;
    trace_add("fails an assertion");
    machine_stop(CHECK_CRASHED, "%s failed the assertion %s", trace_thread(machine.running).text,
                 assertion);
}

static int do_nothing(void)
{
    return 0;
}

const struct import libc_imports[] = {
    IMPORT("malloc", allocate),
    IMPORT("calloc", allocate_zeroed),
    IMPORT("aligned_alloc", allocate_aligned),
    IMPORT("memalign", allocate_aligned),
    IMPORT("posix_memalign", allocate_posix),
    IMPORT("free", deallocate),
    /* The operators new and delete. */
    IMPORT("_Znwm", allocate),
    IMPORT("_Znam", allocate),
    IMPORT("_ZnwmSt11align_val_t", new_aligned),
    IMPORT("_ZdlPv", deallocate),
    IMPORT("_ZdaPv", deallocate),
    IMPORT("_ZdlPvm", deallocate),
    IMPORT("_ZdlPvSt11align_val_t", deallocate),
    IMPORT("_ZdlPvmSt11align_val_t", deallocate),
    IMPORT("memset", fill),
    IMPORT("memcpy", copy),
    IMPORT("memmove", copy),
    IMPORT("__tsan_memset", fill),
    IMPORT("__tsan_memcpy", copy),
    IMPORT("__tsan_memmove", copy),
    IMPORT("pthread_once", once),
    IMPORT("call_once", once),
    IMPORT("__tls_get_addr", thread_local_address),
    IMPORT("__errno_location", error_location),
    IMPORT("rand", draw),
    IMPORT("random", draw),
    IMPORT("rand_r", draw),
    IMPORT("abort", give_up),
    IMPORT("exit", give_up),
    IMPORT("_exit", give_up),
    IMPORT("__assert_fail", fail_assertion),
    /* Whatever a lock prints, it would print in each of thousands of runs. */
    IMPORT("printf", do_nothing),
    IMPORT("fprintf", do_nothing),
    IMPORT("puts", do_nothing),
    IMPORT("fputs", do_nothing),
    IMPORT("perror", do_nothing),
    IMPORT("__cxa_atexit", do_nothing),
    IMPORT("__register_atfork", do_nothing),
    IMPORT("_ZNSt8ios_base4InitC1Ev", do_nothing), /* comes with <iostream> */
    {"getenv", NULL},
    {"memcmp", NULL},
    {"strcmp", NULL},
    {"strlen", NULL},
    {0}};

/* The calls that GCC and clang insert for ThreadSanitizer. Clang's one compare-and-swap does not
 * say whether it is weak, so it is taken for strong. */
#include "bench/check/explore/imports.h"
#include "bench/check/explore/machine.h"
#include "bench/check/explore/trace.h"

/* The upper bits are hints for lock elision. Compilers treat consume as acquire. */
static memory_order order_of(int order)
{
    order &= 7;
    return order == memory_order_consume ? memory_order_acquire : (memory_order)order;
}

static uint64_t perform(struct access *access)
{
    const struct ls_thread *self = machine.running->context;
    /* The pause instruction makes no call, but ls_spin looks at this first. */
    if (self && access->address == (uintptr_t)&self->polite) {
        machine.model->pause(PAUSE_SPIN, 0);
        return 0;
    }
    if (access->address % access->size)
        machine_stop(CHECK_SKIPPED, "it has a misaligned atomic variable");
    if (machine.running->expects_barrier && access->operation > OP_STORE) {
        machine.running->expects_barrier = false;
        access->is_full_barrier = true;
    }
    machine.running->caller = access->caller;
    return machine.model->atomic(access);
}

#define ACCESS(kind, ...)                                                                          \
    {                                                                                              \
        .address = (uintptr_t)at, .caller = CALLER, .size = sizeof *at, .operation = kind,         \
        .order = order_of(order), __VA_ARGS__                                                      \
    }

#define UPDATE(bits, name, kind)                                                                   \
    static uint##bits##_t name##bits(uint##bits##_t *at, uint##bits##_t operand, int order)        \
    {                                                                                              \
        return (uint##bits##_t)perform(&(struct access)ACCESS(kind, .operand = operand));          \
    }

#define COMPARE(bits, name, kind)                                                                  \
    static int name##bits(uint##bits##_t *at, uint##bits##_t *expected, uint##bits##_t desired,    \
                          int order, int failure_order)                                            \
    {                                                                                              \
        struct access access = ACCESS(kind, .failure_order = order_of(failure_order),              \
                                      .operand = desired, .expected = *expected);                  \
        uint##bits##_t seen = (uint##bits##_t)perform(&access);                                    \
        if (access.failed)                                                                         \
            *expected = seen;                                                                      \
        return !access.failed;                                                                     \
    }

#define EACH_UPDATE(DO, bits)                                                                      \
    DO(bits, store, OP_STORE)                                                                      \
    DO(bits, exchange, OP_EXCHANGE)                                                                \
    DO(bits, fetch_add, OP_ADD)                                                                    \
    DO(bits, fetch_sub, OP_SUB)                                                                    \
    DO(bits, fetch_and, OP_AND)                                                                    \
    DO(bits, fetch_or, OP_OR)                                                                      \
    DO(bits, fetch_xor, OP_XOR)                                                                    \
    DO(bits, fetch_nand, OP_NAND)

#define EACH_COMPARE(DO, bits)                                                                     \
    DO(bits, compare_exchange_strong, OP_CAS)                                                      \
    DO(bits, compare_exchange_weak, OP_WEAK_CAS)

#define ATOMICS(bits)                                                                              \
    EACH_UPDATE(UPDATE, bits)                                                                      \
    EACH_COMPARE(COMPARE, bits)                                                                    \
    static uint##bits##_t load##bits(const uint##bits##_t *at, int order)                          \
    {                                                                                              \
        return (uint##bits##_t)perform(&(struct access)ACCESS(OP_LOAD, .operand = 0));             \
    }                                                                                              \
    static uint##bits##_t compare_exchange_val##bits(uint##bits##_t *at, uint##bits##_t expected,  \
                                                     uint##bits##_t desired, int order,            \
                                                     int failure_order)                            \
    {                                                                                              \
        struct access access = ACCESS(OP_CAS, .failure_order = order_of(failure_order),            \
                                      .operand = desired, .expected = expected);                   \
        return (uint##bits##_t)perform(&access);                                                   \
    }

/* C11 gives volatile no meaning between threads. Compilers and processors make it a relaxed atomic,
 * and many locks rely on that. */
static void touch_volatile(uintptr_t address, unsigned size, bool writes, uintptr_t caller)
{
    if (size > sizeof(uint64_t) || address % size)
        machine.model->plain(address, size, writes, caller);
    else
        perform(&(struct access){address, caller, size, writes ? OP_STORE : OP_LOAD,
                                 .is_volatile = true});
}

#define PLAIN(bytes)                                                                               \
    static void volatile_read##bytes(uintptr_t address)                                            \
    {                                                                                              \
        touch_volatile(address, bytes, false, CALLER);                                             \
    }                                                                                              \
    static void volatile_write##bytes(uintptr_t address)                                           \
    {                                                                                              \
        touch_volatile(address, bytes, true, CALLER);                                              \
    }                                                                                              \
    static void read##bytes(uintptr_t address)                                                     \
    {                                                                                              \
        machine.model->plain(address, bytes, false, CALLER);                                       \
    }                                                                                              \
    static void write##bytes(uintptr_t address)                                                    \
    {                                                                                              \
        machine.model->plain(address, bytes, true, CALLER);                                        \
    }

#define EACH_ATOMIC_SIZE(DO) DO(8) DO(16) DO(32) DO(64)
#define EACH_PLAIN_SIZE(DO) DO(1) DO(2) DO(4) DO(8) DO(16)

EACH_ATOMIC_SIZE(ATOMICS)
EACH_PLAIN_SIZE(PLAIN)

static void read_range(uintptr_t address, size_t size)
{
    machine.model->plain(address, size, false, CALLER);
}

static void write_range(uintptr_t address, size_t size)
{
    machine.model->plain(address, size, true, CALLER);
}

static void thread_fence(int order)
{
    machine.running->caller = CALLER;
    machine.model->fence(order_of(order));
    trace_repeat("fence (%s)", trace_order(order_of(order)));
}

static void enter_function(uintptr_t returns_to)
{
    struct thread *thread = machine.running;
    if (thread->depth < MACHINE_DEPTH)
        thread->returns[thread->depth] = returns_to;
    thread->depth++;
}

static void leave_function(void)
{
    machine.running->depth--;
    if (machine.model->returns)
        machine.model->returns();
}

static void expect_barrier(void)
{
    machine.running->expects_barrier = true;
}

static void ignore(void)
{
}

#define ATOMIC_IMPORT(bits, name, kind) IMPORT("__tsan_atomic" #bits "_" #name, name##bits),
#define ATOMIC_IMPORTS(bits)                                                                       \
    EACH_UPDATE(ATOMIC_IMPORT, bits)                                                               \
    EACH_COMPARE(ATOMIC_IMPORT, bits)                                                              \
    ATOMIC_IMPORT(bits, load, OP_LOAD) ATOMIC_IMPORT(bits, compare_exchange_val, OP_CAS)
#define PLAIN_IMPORTS(bytes)                                                                       \
    IMPORT("__tsan_read" #bytes, read##bytes), IMPORT("__tsan_write" #bytes, write##bytes),        \
        IMPORT("__tsan_unaligned_read" #bytes, read##bytes),                                       \
        IMPORT("__tsan_unaligned_write" #bytes, write##bytes),                                     \
        IMPORT("__tsan_volatile_read" #bytes, volatile_read##bytes),                               \
        IMPORT("__tsan_volatile_write" #bytes, volatile_write##bytes),

const struct import hook_imports[] = {
    IMPORT("__tsan_init", ignore), IMPORT("__tsan_func_entry", enter_function),
    IMPORT("__tsan_func_exit", leave_function), IMPORT(CHECK_BARRIER_SYMBOL, expect_barrier),
    /* Annotations tell ThreadSanitizer what to believe, and order nothing. */
    IMPORT("__tsan_mutex_*", ignore), IMPORT("__tsan_acquire", ignore),
    IMPORT("__tsan_release", ignore), IMPORT("__tsan_ignore_thread_*", ignore),
    IMPORT("Annotate[A-Z]*", ignore), IMPORT("__tsan_atomic_signal_fence", ignore),
    IMPORT("__tsan_atomic_thread_fence", thread_fence), IMPORT("__tsan_read_range", read_range),
    IMPORT("__tsan_write_range", write_range), IMPORT("__tsan_vptr_read", read8),
    IMPORT("__tsan_vptr_update", write8),
    EACH_ATOMIC_SIZE(ATOMIC_IMPORTS) EACH_PLAIN_SIZE(PLAIN_IMPORTS){0}};

#include "bench/check/explore/machine.h"

#include "bench/check/explore/heap.h"
#include "bench/check/explore/module.h"
#include "bench/check/explore/trace.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#define STACK_BYTES ((size_t)256 << 10)
#define GUARD_BYTES ((size_t)64 << 10) /* the largest page */
#define ALL_STACKS (STACK_BYTES * (MACHINE_THREADS + 1))
#define HEAP_BYTES ((size_t)128 << 20)
/* Locks hash addresses, so a seed replays exactly only if they are the same each time. */
#define USUAL_ADDRESS 0x40000000

struct machine machine;

static char *stacks;
static struct fiber outside;

static char *stack_of(unsigned number)
{
    return stacks + number * STACK_BYTES + GUARD_BYTES;
}

const struct thread *machine_stack_of(uintptr_t address, size_t *depth)
{
    size_t offset = address - (uintptr_t)stacks;
    *depth = STACK_BYTES - offset % STACK_BYTES;
    return offset / STACK_BYTES < machine.thread_count ? &machine.threads[offset / STACK_BYTES]
                                                       : NULL;
}

static void on_crash(int number, siginfo_t *info, void *context)
{
    (void)context;
    if (!machine.running) {
        signal(number, SIG_DFL);
        raise(number);
    }
    const char *import = module_import_at((uintptr_t)info->si_addr);
    if (import && strcmp(import, CHECK_ASSEMBLY_SYMBOL) == 0)
        machine_stop(CHECK_SKIPPED, "it uses assembly, or an intrinsic of the processor");
    if (import)
        machine_stop(CHECK_SKIPPED, "it uses %s, which is outside its source", import);
    trace_add("crashes, here or soon after");
    machine_stop(CHECK_CRASHED, "%s got signal %d (%s)", trace_thread(machine.running).text, number,
                 strsignal(number));
}

bool machine_open(void)
{
    char *memory = mmap((void *)USUAL_ADDRESS, HEAP_BYTES + ALL_STACKS, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED)
        return false;
    machine.cpus = 8;
    heap_open(memory, HEAP_BYTES);
    stacks = memory + HEAP_BYTES;
    for (unsigned i = 0; i <= MACHINE_THREADS; i++)
        mprotect(stack_of(i) - GUARD_BYTES, GUARD_BYTES, PROT_NONE);

    /* The handler never returns, so its signal must not be blocked while it runs. */
    struct sigaction action = {.sa_sigaction = on_crash,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER};
    sigaltstack(
        &(stack_t){.ss_sp = stack_of(MACHINE_THREADS), .ss_size = STACK_BYTES - GUARD_BYTES}, NULL);
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGTRAP};
    for (size_t i = 0; i < sizeof crashes / sizeof *crashes; i++)
        sigaction(crashes[i], &action, NULL);
    return true;
}

static _Noreturn void leave(void)
{
    fiber_switch(&machine.running->fiber, &outside);
    abort();
}

void machine_stop(enum check_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(machine.finding.detail, sizeof machine.finding.detail, format, arguments);
    va_end(arguments);
    machine.finding.status = status;
    leave();
}

static void live(void)
{
    struct thread *thread = machine.running;
    thread->part();
    if (thread->number == 0)
        leave();
    thread->state = THREAD_ENDED;
    unsigned ended = 0;
    for (unsigned i = 1; i < machine.thread_count; i++)
        ended += machine.threads[i].state == THREAD_ENDED;
    if (ended == machine.thread_count - 1)
        machine_wake(&machine.threads[0], 0);
    machine.model->block();
}

static struct thread *add_thread(void (*part)(void))
{
    unsigned number = machine.thread_count++;
    struct thread *thread = &machine.threads[number];
    *thread = (struct thread){.number = number, .part = part};
    fiber_prepare(&thread->fiber, stack_of(number), STACK_BYTES - GUARD_BYTES, live);
    return thread;
}

void machine_run(const struct model *model, void (*part)(void))
{
    heap_reset();
    machine.model = model;
    machine.thread_count = 0;
    machine.finding.status = CHECK_OK;
    machine.finding.acquisitions = 0;
    machine.is_racy_read = false;
    machine.running = add_thread(part);
    fiber_switch(&outside, &machine.running->fiber);
    machine.running = NULL;
}

void machine_run_threads(unsigned count, void (*part)(void))
{
    machine.model->fence_all();
    for (unsigned i = 0; i < count; i++)
        machine_wake(add_thread(part), 0);
    machine.running->state = THREAD_ASLEEP;
    machine.running->sleep = (struct sleep){.deadline = FOREVER};
    machine.model->block();
    machine.model->fence_all();
}

void machine_switch(struct thread *to)
{
    struct thread *from = machine.running;
    machine.running = to;
    if (to != from)
        fiber_switch(&from->fiber, &to->fiber);
}

void machine_wake(struct thread *thread, int error)
{
    thread->state = THREAD_READY;
    thread->sleep.error = error;
    if (machine.model->ready)
        machine.model->ready(thread->number);
}

uint64_t memory_read(uintptr_t address, unsigned size)
{
    return size == 8   ? *(const volatile uint64_t *)address
           : size == 4 ? *(const volatile uint32_t *)address
           : size == 2 ? *(const volatile uint16_t *)address
                       : *(const volatile uint8_t *)address;
}

void memory_write(uintptr_t address, unsigned size, uint64_t value)
{
    if (size == 8)
        *(volatile uint64_t *)address = value;
    else if (size == 4)
        *(volatile uint32_t *)address = (uint32_t)value;
    else if (size == 2)
        *(volatile uint16_t *)address = (uint16_t)value;
    else
        *(volatile uint8_t *)address = (uint8_t)value;
}

uint64_t access_result(const struct access *access, uint64_t old)
{
    uint64_t operand = access->operand, mask = access_mask(access);
    switch (access->operation) {
    case OP_ADD:
        return (old + operand) & mask;
    case OP_SUB:
        return (old - operand) & mask;
    case OP_AND:
        return old & operand;
    case OP_OR:
        return old | operand;
    case OP_XOR:
        return old ^ operand;
    case OP_NAND:
        return ~(old & operand) & mask;
    default:
        return operand;
    }
}

uint64_t access_perform(struct access *access)
{
    uint64_t old = memory_read(access->address, access->size);
    access->failed = access_compares(access) && old != access->expected;
    if (access->operation != OP_LOAD && !access->failed && !access->is_volatile)
        memory_write(access->address, access->size, access_result(access, old));
    return old;
}

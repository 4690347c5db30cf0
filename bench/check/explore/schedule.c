/* Most bugs need a few switches at just the right points, and some a thread that stays away for
 * long (Burckhardt, Kothari, Musuvathi and Nagarakatte, "A Randomized Scheduler with Probabilistic
 * Guarantees of Finding Bugs", 2010). No one rate suits all, so each execution draws its own. */
#include "bench/check/explore/schedule.h"

#include "bench/check/explore/trace.h"

#include <errno.h>
#include <string.h>

enum {
    UNFAIR_STEPS = 200, /* without progress; after them, the machine stops being unkind */
    LONGEST_ABSENCE = 100,
    CHEAP_PER_STEP = 16, /* pauses, plain accesses and loads in a scan that count as one step */
    SETUP_STEPS = 10,
    PLAIN_PER_SWITCH = 256
};

static struct {
    /* Each is the odds against something, at each chance; 0: never. */
    unsigned preemption, absence, weakness, spurious_wake;
    uint64_t first_tick;
    struct limits limits;
    uint64_t now, idle, cheap;
    struct execution execution;
    struct habit {
        uint64_t away_until; /* in steps */
        uint64_t tick;       /* the most that its next reading advances the clock */
        uintptr_t scanning;  /* the caller of its last access, if that loaded an untouched word */
        unsigned futile, spins, plain; /* in a row */
    } habits[WEAK_THREADS];
    struct access unsettled; /* a volatile one, if `is_volatile` says so */
    uint64_t latest;         /* what memory held before it */
} run;

static struct habit *my_habit(void)
{
    return &run.habits[machine.running->number];
}

static bool is_fair(void)
{
    return run.idle > UNFAIR_STEPS;
}

static uint64_t take_effect(struct access *access)
{
    struct habit *habit = my_habit();
    struct effect effect = weak_atomic(access, is_fair() ? 0 : run.weakness);
    habit->futile = effect.futile ? habit->futile + 1 : 0;
    habit->spins = 0;
    run.execution.length += (effect.futile ? 0U : 2U) + (effect.odd ? 3U : 0U);
    return effect.read;
}

/* The module makes a volatile access itself, on real memory, once it has announced it. So a load
 * finds the value there that the model chose, and a store leaves its value there. Before anything
 * else happens, `settle` puts the latest value back, and only then does the store take effect. */
static void begin_volatile(struct access *access)
{
    shadow_word(access->address); /* which keeps the contents for the next run */
    run.latest = memory_read(access->address, access->size);
    if (access->operation == OP_LOAD) {
        access->operand = take_effect(access);
        if (access->operand == run.latest)
            return;
        memory_write(access->address, access->size, access->operand);
    }
    run.unsettled = *access;
}

static void settle(void)
{
    if (!run.unsettled.is_volatile)
        return;
    struct access access = run.unsettled;
    run.unsettled.is_volatile = false;
    uint64_t value = memory_read(access.address, access.size);
    if (access.operation == OP_LOAD && value != access.operand)
        return; /* it was on a stack, and its place has a new use */
    memory_write(access.address, access.size, run.latest);
    access.operand = value;
    if (access.operation == OP_STORE)
        take_effect(&access);
}

void schedule_progress(void)
{
    settle();
    run.idle = 0;
    my_habit()->tick = 0;
}

static _Noreturn void stall(void)
{
    unsigned asleep = 0, awake = 0;
    for (const struct thread *at = machine.threads; at < machine.threads + machine.thread_count;
         at++) {
        if (at->state == THREAD_ENDED || (at->state == THREAD_ASLEEP && !at->sleep.futex))
            continue;
        ++*(at->state == THREAD_ASLEEP ? &asleep : &awake);
        trace_aside(at, at->caller, "%s for ever", at->state == THREAD_ASLEEP ? "sleeps" : "spins");
    }
    machine_stop(CHECK_STALLED, "no thread could go on, with %u spinning and %u asleep", awake,
                 asleep);
}

static void time_out(struct thread *thread)
{
    if (run.now < thread->sleep.deadline)
        run.now = thread->sleep.deadline;
    trace_aside(thread, thread->caller, "times out");
    machine_wake(thread, ETIMEDOUT);
}

static void disturb(struct thread *thread)
{
    if (thread->state != THREAD_ASLEEP || !thread->sleep.interruptible)
        return;
    if (thread->sleep.deadline != FOREVER && machine_one_in(2)) {
        time_out(thread);
    } else if (!is_fair() && machine_one_in(run.spurious_wake)) {
        trace_aside(thread, thread->caller, "wakes SPURIOUSLY");
        run.execution.length += 2;
        machine_wake(thread, machine_one_in(2) ? EINTR : 0);
    }
}

/* Any ready thread but the running one, and one that is away only if there is no other. */
static struct thread *another(bool even_if_away)
{
    struct thread *ready[WEAK_THREADS];
    unsigned count = 0;
    for (unsigned i = 0; i < machine.thread_count; i++)
        if (machine.threads[i].state == THREAD_READY && i != machine.running->number &&
            (even_if_away || run.habits[i].away_until <= run.execution.steps))
            ready[count++] = &machine.threads[i];
    return count ? ready[machine_below(count)] : NULL;
}

static void send_away(unsigned number)
{
    if (machine_one_in(run.absence))
        run.habits[number].away_until = run.execution.steps + machine_below(LONGEST_ABSENCE);
}

/* The running thread is about to act, and others may go first. */
static void step(void)
{
    struct habit *habit = my_habit();
    settle();
    run.execution.steps++;
    habit->plain = 0;
    if (++run.idle > run.limits.stall_steps)
        stall();
    if (run.limits.length && run.execution.length > run.limits.length)
        machine_stop(CHECK_UNDECIDED, "too long");
    if (machine_one_in(4))
        disturb(&machine.threads[machine_below(machine.thread_count)]);
    bool waits = habit->futile >= 2;
    if (!machine_one_in(is_fair() ? 2 : waits ? 1 : run.preemption))
        return;
    struct thread *next = another(is_fair());
    if (!next && waits && machine_one_in(4))
        next = another(true);
    if (!next)
        return;
    if (!waits) {
        run.execution.length += !is_fair();
        send_away(machine.running->number);
    }
    machine_switch(next);
}

static void block(void)
{
    settle();
    if (machine_one_in(4))
        disturb(machine.running);
    if (machine.running->state == THREAD_READY)
        return;
    struct thread *next = another(false);
    if (!next)
        next = another(true);
    /* A spurious wake-up may never come, so only a timeout saves the last thread. */
    for (unsigned i = 0, first = machine_below(machine.thread_count);
         !next && i < machine.thread_count; i++) {
        struct thread *thread = &machine.threads[(first + i) % machine.thread_count];
        if (thread->state == THREAD_ASLEEP && thread->sleep.deadline != FOREVER)
            time_out(next = thread);
    }
    if (!next)
        stall();
    machine_switch(next);
}

static uint64_t atomic(struct access *access)
{
    struct habit *habit = my_habit();
    settle();
    /* A scan of a large table would use up the search, for words that nobody has written. */
    bool untouched = access->operation == OP_LOAD && !shadow_find(access->address);
    if (untouched && habit->scanning == access->caller) {
        run.cheap++;
        return memory_read(access->address, access->size);
    }
    if (untouched || habit->scanning != access->caller)
        habit->scanning = untouched ? access->caller : 0;

    if (!access->in_kernel)
        step();
    if (!access->is_volatile)
        return take_effect(access);
    begin_volatile(access);
    return 0;
}

static void plain(uintptr_t address, size_t size, bool writes, uintptr_t caller)
{
    settle();
    run.cheap += 1 + size / WORD_BYTES;
    /* A loop that polls a plain variable must let its writer run, to show the race. */
    if (++my_habit()->plain == PLAIN_PER_SWITCH) {
        my_habit()->futile = 2;
        step();
    }
    weak_plain(address, size, writes, caller);
}

static void fence(memory_order order)
{
    step();
    weak_fence(order);
}

static void fence_all(void)
{
    step();
    weak_fence_all();
}

static void linger(enum pause kind, uint64_t ns)
{
    struct habit *habit = my_habit();
    settle();
    run.now += ns;
    if (kind == PAUSE_WORK) {
        habit->futile = 0;
        step();
        return;
    }
    habit->futile++;
    habit->plain = 0;
    run.cheap += 4;
    /* The access that follows is a step in any case, and a delay may be of a million spins. */
    if (kind == PAUSE_YIELD || ++habit->spins % 256 == 0)
        step();
}

/* Time runs ever faster for a thread that waits, so that any time limit soon passes. */
static uint64_t now(void)
{
    struct habit *habit = my_habit();
    if (habit->tick < UINT32_MAX / 4)
        habit->tick = habit->tick ? 2 * habit->tick : run.first_tick;
    run.cheap++;
    return run.now += 1 + machine_below((unsigned)habit->tick);
}

static void free_block(uintptr_t address, size_t size, uintptr_t caller)
{
    settle();
    weak_free(address, size, caller);
}

static const struct model model = {atomic, plain, fence,     fence_all,  linger,
                                   now,    block, send_away, free_block, settle};

#define DRAW(...)                                                                                  \
    ((const unsigned[]){                                                                           \
        __VA_ARGS__}[machine_below(sizeof(unsigned[]){__VA_ARGS__} / sizeof(unsigned))])

struct execution schedule_run(uint64_t seed, struct limits limits, void (*part)(void))
{
    machine.random = seed;
    machine.has_real_time = seed % 4 == 0;
    memset(&run, 0, sizeof run);
    run.preemption = DRAW(2, 3, 5, 8, 14, 30);
    run.absence = DRAW(0, 1, 2, 4);
    run.weakness = DRAW(0, 2, 2, 4, 12);
    run.spurious_wake = DRAW(0, 0, 1, 4);
    run.first_tick = DRAW(100, 4000, 100000, 2000000);
    run.limits = limits;
    run.now = 1000000000;
    weak_reset(limits.ordering);
    machine_run(&model, part);
    run.execution.steps += SETUP_STEPS + run.cheap / CHEAP_PER_STEP;
    return run.execution;
}

/* Each core has a cache without limit. A line is in one cache to be written or in any number to be
 * read, and an access that needs more than its cache has is one move. It is remote if a read finds
 * no copy on its own node, or a write finds one on another. A line makes one move at a time, in
 * order of request (Boyd-Wickizer, Kaashoek, Morris and Zeldovich, "Non-scalable Locks Are
 * Dangerous", 2012).
 *
 * Each thread has a clock, and the one that is furthest behind runs. The costs below only put the
 * events in a plausible order. A lock that reads the time takes a tick for a nanosecond. */
#include "bench/check/explore/coherence.h"

#include <errno.h>

enum { HIT = 1, MOVE = 40, REMOTE_MOVE = 120, SPIN = 30, READING = 20, CALL = 300, WAKING = 5000 };
enum { LINE_BYTES = 64, LINE_BITS = 17, LINES = 1 << LINE_BITS };
enum { LONGEST_DOZE_BITS = 16, STALL_STEPS = 20000000 };

/* A bit for each cache, which has the index of the first thread on its core. */
enum { SET_WORDS = TRAFFIC_MAX_THREADS / 64 };
struct caches {
    uint64_t bits[SET_WORDS];
};

static struct line {
    uintptr_t number; /* 0: unused */
    uint64_t busy_until;
    struct caches holders;
} lines[LINES];

static struct {
    struct core_thread {
        uint64_t time;
        uint64_t dozing_since;        /* 0 unless it is being passed over */
        unsigned place;               /* in the queue, from 1; 0 if it is not there */
        unsigned cache, next_sibling; /* the number of the next thread on its core, or 0 */
        struct caches own, neighbours;
        /* Polling is coming back to an address, with no news since. */
        uintptr_t anchor;
        unsigned quiet_accesses, polls;
    } threads[MACHINE_THREADS];
    unsigned queue[MACHINE_THREADS + 1], queued; /* a heap by time, from 1 */
    size_t line_count;
    uint64_t idle;
    bool never_sleeps;
    struct moves moves;
} run;

static struct core_thread *me(void)
{
    return &run.threads[machine.running->number];
}

static uint64_t time_at(unsigned place)
{
    return run.threads[run.queue[place]].time;
}

static void put(unsigned place, unsigned number)
{
    run.queue[place] = number;
    run.threads[number].place = place;
}

/* Queues the thread, or moves it after a change of its time. */
static void enqueue(unsigned number)
{
    struct core_thread *thread = &run.threads[number];
    unsigned place = thread->place ? thread->place : ++run.queued;
    for (; place > 1 && time_at(place / 2) > thread->time; place /= 2)
        put(place, run.queue[place / 2]);
    for (unsigned child; (child = 2 * place) <= run.queued; place = child) {
        child += child < run.queued && time_at(child + 1) < time_at(child);
        if (time_at(child) >= thread->time)
            break;
        put(place, run.queue[child]);
    }
    put(place, number);
}

/* The running thread is not in the queue. */
static void run_earliest(void)
{
    if (!run.queued)
        machine_stop(CHECK_STALLED, "every thread was asleep");
    struct thread *next = &machine.threads[run.queue[1]];
    unsigned last = run.queue[run.queued--];
    if (run.queued) {
        put(1, last);
        enqueue(last);
    }
    run.threads[next->number].place = 0;
    if (next->state == THREAD_ASLEEP) {
        next->state = THREAD_READY;
        next->sleep.error = ETIMEDOUT;
    }
    machine_switch(next);
}

/* Lets the others catch up. */
static void keep_time(void)
{
    if (++run.idle > STALL_STEPS)
        machine_stop(CHECK_STALLED, "no thread got the lock any more");
    if (run.queued && time_at(1) < me()->time) {
        enqueue(machine.running->number);
        run_earliest();
    }
}

static struct line *line_of(uintptr_t address)
{
    uintptr_t number = address / LINE_BYTES + 1;
    size_t slot = number * UINT64_C(0x9e3779b97f4a7c15) >> (64 - LINE_BITS);
    while (lines[slot].number && lines[slot].number != number)
        slot = (slot + 1) % LINES;
    if (!lines[slot].number && ++run.line_count > LINES / 2)
        machine_stop(CHECK_SKIPPED, "it touches more memory than the simulated machine can watch");
    lines[slot].number = number;
    return &lines[slot];
}

static bool any_within(const struct caches *caches, const struct caches *set)
{
    uint64_t found = 0;
    for (unsigned i = 0; i < SET_WORDS; i++)
        found |= caches->bits[i] & set->bits[i];
    return found;
}

static bool any_outside(const struct caches *caches, const struct caches *set)
{
    uint64_t found = 0;
    for (unsigned i = 0; i < SET_WORDS; i++)
        found |= caches->bits[i] & ~set->bits[i];
    return found;
}

static unsigned cost_of(const struct line *line, bool writes)
{
    const struct caches *holders = &line->holders;
    if (!any_outside(holders, &me()->own) || (!writes && any_within(holders, &me()->own)))
        return HIT;
    bool remote =
        writes ? any_outside(holders, &me()->neighbours) : !any_within(holders, &me()->neighbours);
    return remote ? REMOTE_MOVE : MOVE;
}

static void bring_news(struct core_thread *thread)
{
    thread->quiet_accesses = thread->polls = 0;
}

static void rouse_holders(const struct line *line)
{
    for (unsigned i = 0; i < SET_WORDS; i++)
        for (uint64_t bits = line->holders.bits[i]; bits; bits &= bits - 1)
            for (unsigned number = 1 + 64 * i + (unsigned)__builtin_ctzll(bits); number;
                 number = run.threads[number].next_sibling) {
                struct core_thread *thread = &run.threads[number];
                if (thread == me())
                    continue;
                bring_news(thread);
                if (!thread->dozing_since)
                    continue;
                uint64_t time = me()->time + machine_below(SPIN);
                thread->time = time > thread->dozing_since ? time : thread->dozing_since;
                thread->dozing_since = 0;
                enqueue(number);
            }
}

/* Returns with the line in the running thread's cache. Unless it `may_wait`, no other runs first.
 */
static void fetch(uintptr_t address, bool writes, bool may_wait)
{
    struct line *line = line_of(address);
    struct core_thread *thread = me();
    if (may_wait && cost_of(line, writes) != HIT)
        keep_time();
    unsigned cost = cost_of(line, writes);
    if (cost == HIT) {
        thread->time += HIT;
    } else {
        uint64_t start = line->busy_until > thread->time ? line->busy_until : thread->time;
        thread->time = line->busy_until = start + cost + machine_below(cost / 4);
        if (may_wait)
            keep_time();
        cost = cost_of(line, writes);
        run.moves.all += cost != HIT;
        run.moves.remote += cost == REMOTE_MOVE;
        bring_news(thread);
    }
    if (writes) {
        rouse_holders(line);
        line->holders = thread->own;
    }
    line->holders.bits[thread->cache / 64] |= thread->own.bits[thread->cache / 64];
}

/* Hundreds of threads that poll their own caches would take nearly all the time of a run. */
static void doze_if_polling(uintptr_t address)
{
    struct core_thread *thread = me();
    unsigned accesses = ++thread->quiet_accesses;
    if (accesses > 1 && address == thread->anchor && ++thread->polls > 1) {
        thread->dozing_since = thread->time;
        unsigned bits = 2 * thread->polls;
        thread->time += (uint64_t)SPIN << (bits < LONGEST_DOZE_BITS ? bits : LONGEST_DOZE_BITS);
    } else if ((accesses & (accesses - 1)) == 0) {
        thread->anchor = address; /* ever more seldom, so that a loop of any length comes back */
    }
}

static uint64_t atomic(struct access *access)
{
    if (!access->in_kernel) {
        if (run.never_sleeps)
            doze_if_polling(access->address);
        keep_time();
        me()->dozing_since = 0;
    }
    /* A compare-and-swap that fails fetches the line for writing too, as on x86. */
    fetch(access->address, access->operation != OP_LOAD, !access->in_kernel);
    uint64_t old = access_perform(access);
    if (memory_read(access->address, access->size) != old)
        bring_news(me());
    return old;
}

static void plain(uintptr_t address, size_t size, bool writes, uintptr_t caller)
{
    (void)caller;
    for (uintptr_t at = address - address % LINE_BYTES; at < address + size; at += LINE_BYTES)
        fetch(at, writes, true);
    if (++run.idle % 1024 == 0) /* it may be polling a volatile variable */
        keep_time();
}

static void fence(memory_order order)
{
    (void)order;
    me()->time += SPIN;
    keep_time();
}

static void fence_all(void)
{
    me()->time += WAKING;
    keep_time();
}

static void linger(enum pause kind, uint64_t ticks)
{
    me()->time += ticks + (kind == PAUSE_SPIN ? SPIN : kind == PAUSE_YIELD ? CALL : 0);
    if (kind == PAUSE_WORK)
        bring_news(me());
    if (kind != PAUSE_SPIN)
        keep_time();
}

static uint64_t now(void)
{
    bring_news(me());
    return me()->time += READING;
}

static void block(void)
{
    const struct thread *thread = machine.running;
    if (thread->state == THREAD_ASLEEP && thread->sleep.deadline != FOREVER) {
        me()->time = thread->sleep.deadline;
        enqueue(thread->number);
    }
    run_earliest();
}

static void ready(unsigned number)
{
    run.threads[number].time = me()->time + WAKING + machine_below(WAKING / 4);
    enqueue(number);
    if (machine.running->number)
        me()->time += CALL;
}

static const struct model model = {atomic, plain, fence, fence_all,
                                   linger, now,   block, .ready = ready};

static void include(struct caches *set, unsigned cache)
{
    set->bits[cache / 64] |= UINT64_C(1) << cache % 64;
}

void coherence_run(const struct traffic_layout *layout, bool never_sleeps, void (*part)(void))
{
    const struct traffic_cpu *places = layout->places;
    for (unsigned i = 0; i < layout->threads; i++) {
        struct core_thread *thread = &run.threads[1 + i];
        while (places[thread->cache].core != places[i].core)
            thread->cache++;
        include(&thread->own, thread->cache);
        for (unsigned other = layout->threads; other--;) {
            if (places[other].node == places[i].node)
                include(&thread->neighbours, other);
            if (other > i && places[other].core == places[i].core)
                thread->next_sibling = 1 + other;
        }
    }
    run.threads[0] = run.threads[1]; /* sets the lock up on the first core */
    run.threads[0].time = 1;
    run.never_sleeps = never_sleeps;
    machine_run(&model, part);
}

struct moves coherence_take_moves(void)
{
    struct moves moves = run.moves;
    run.moves = (struct moves){0};
    return moves;
}

void coherence_progress(void)
{
    run.idle = 0;
}

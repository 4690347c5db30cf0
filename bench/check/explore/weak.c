/* Each atomic location keeps its latest stores in modification order. A thread may read any of them
 * from the last that it knows of, and may put its own store anywhere after that one, except between
 * an update and the store that the update read. This is the view semantics of Kang, Hur, Lahav,
 * Vafeiadis and Dreyer, "A Promising Semantics for Relaxed-Memory Concurrency", 2017, without the
 * promises: no load reads a store that has yet to run. As since C++20, only updates continue a
 * release sequence.
 *
 * The single order of sequentially consistent operations is the order in which they run. As in
 * Lahav, Vafeiadis, Kang, Hur and Dreyer, "Repairing Sequential Consistency in C/C++11", 2017, and
 * on x86, a weaker store does not join that order just because its own thread reads it back.
 *
 * The ordering of x86 is that of Owens, Sarkar and Sewell, "A Better x86 Memory Model: x86-TSO",
 * 2009. A store waits in its thread's buffer until another thread reads it or a full fence comes.
 *
 * Wherever it simplifies, it allows less than C11 and never more, so a failure is a real one. */
#include "bench/check/explore/weak.h"

#include "bench/check/explore/trace.h"

#include <string.h>

enum { HISTORY = 8, MOST_LOCATIONS = 1 << 14 };
/* The lane of the sequentially consistent order, whose epochs its fences end. */
enum { TOTAL = LANES - 1 };
#define NEVER INT32_MAX

struct knowledge {
    struct clock before; /* what happens before */
    struct clock view;   /* whose accesses can no longer be missed; full fences make it larger */
};

struct store {
    uint64_t value;
    struct knowledge released;
    struct clock seen; /* the epoch in which each lane first wrote or read it */
    const struct thread *writer;
    bool is_update;
    bool follows_fence; /* its thread's last release was a fence */
};

struct location {
    uintptr_t address;
    unsigned size, count;
    bool awaits_value;            /* its last store was volatile, and may not have been made yet */
    struct store stores[HISTORY]; /* real memory holds the last */
};

static struct {
    struct mind {
        struct knowledge now;
        struct knowledge fenced;  /* at its last release fence */
        struct knowledge pending; /* what its next acquire fence will learn */
    } minds[WEAK_THREADS];
    struct clock fenced; /* the views at all full fences so far */
    size_t location_count;
    bool is_x86;
} state;
static struct location locations[MOST_LOCATIONS];

static void join(struct clock *restrict into, const struct clock *restrict other)
{
    for (unsigned i = 0; i < LANES; i++)
        into->of[i] = into->of[i] > other->of[i] ? into->of[i] : other->of[i];
}

static void learn(struct knowledge *into, const struct knowledge *other)
{
    join(&into->before, &other->before);
    join(&into->view, &other->view);
}

static void advance(unsigned thread)
{
    struct knowledge *now = &state.minds[thread].now;
    now->view.of[thread] = ++now->before.of[thread];
}

static bool acquires(memory_order order)
{
    return order != memory_order_relaxed && order != memory_order_release;
}

static bool releases(memory_order order)
{
    return order != memory_order_relaxed && order != memory_order_acquire;
}

static struct mind *my_mind(void)
{
    return &state.minds[machine.running->number];
}

void weak_reset(enum ordering ordering)
{
    shadow_reset();
    memset(&state, 0, sizeof state);
    state.is_x86 = ordering == ORDERING_X86;
    for (unsigned thread = 0; thread < WEAK_THREADS; thread++)
        advance(thread);
}

static struct store unseen(uint64_t value)
{
    struct store store = {.value = value};
    for (unsigned i = 0; i < LANES; i++)
        store.seen.of[i] = NEVER;
    return store;
}

/* Forgets the locations that overlap `bytes`, and adds what they last released to `released`. */
static void forget(struct word *word, uint8_t bytes, struct knowledge *released)
{
    for (unsigned i = 0; i < WORD_BYTES && word->atomic_bytes & bytes; i++) {
        const struct location *location = word->atomic_bytes >> i & 1 ? word->locations[i] : NULL;
        uint8_t its = location ? shadow_bytes(location->address, location->size) : 0;
        if (!(its & bytes))
            continue;
        if (released)
            learn(released, &location->stores[location->count - 1].released);
        word->atomic_bytes &= (uint8_t)~its;
    }
}

/* C11 has no accesses of mixed sizes. Processors do, so the widest makes the location, and a store
 * to part of it counts as an update of the whole. */
static struct location *location_of(struct word *word, const struct access *access)
{
    unsigned first = access->address % WORD_BYTES;
    struct location *location = word->atomic_bytes >> first & 1 ? word->locations[first] : NULL;
    if (location && location->awaits_value) {
        location->stores[location->count - 1].value =
            memory_read(location->address, location->size);
        location->awaits_value = false;
    }
    /* If memory differs, code that makes no calls has used it since, as happens on a stack. */
    if (location && location->size >= access->size &&
        memory_read(location->address, location->size) ==
            location->stores[location->count - 1].value)
        return location;
    if (state.location_count == MOST_LOCATIONS)
        machine_stop(CHECK_SKIPPED, "it has more atomic variables than the machine can watch");
    location = &locations[state.location_count++];
    location->address = access->address;
    location->size = access->size;
    location->count = 1;
    location->awaits_value = false;
    location->stores[0] = unseen(memory_read(access->address, access->size));
    uint8_t bytes = shadow_bytes(access->address, access->size);
    forget(word, bytes, &location->stores[0].released);
    word->atomic_bytes |= bytes;
    for (unsigned i = 0; i < access->size; i++)
        word->locations[first + i] = location;
    return location;
}

static unsigned shift_of(const struct location *location, const struct access *access)
{
    unsigned offset = (unsigned)(access->address - location->address);
    return 8 * (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? location->size - access->size - offset
                                                       : offset);
}

static uint64_t part_of(const struct location *location, unsigned at, const struct access *access)
{
    return location->stores[at].value >> shift_of(location, access) & access_mask(access);
}

static unsigned last_known(const struct location *location, const struct access *access)
{
    struct clock view = my_mind()->now.view;
    if (state.is_x86 || access->order == memory_order_seq_cst ||
        access->failure_order == memory_order_seq_cst) {
        join(&view, &state.fenced);
        view.of[TOTAL] = NEVER - 1;
    }
    for (unsigned at = location->count - 1; at > 0; at--)
        for (unsigned i = 0; i < LANES; i++)
            if (location->stores[at].seen.of[i] <= view.of[i])
                return at;
    return 0;
}

/* The store that the access reads, or that its own store follows. */
static unsigned choose(const struct location *location, const struct access *access)
{
    unsigned last = location->count - 1, allowed[HISTORY], count = 0;
    bool at_end_only = state.is_x86 || access->in_kernel || access->size < location->size;
    for (unsigned at = last_known(location, access); at < last; at++) {
        bool only_reads =
            access->operation == OP_LOAD || (!state.is_x86 && access_compares(access) &&
                                             part_of(location, at, access) != access->expected);
        if (only_reads || (!at_end_only && !location->stores[at + 1].is_update))
            allowed[count++] = at;
    }
    /* It draws in any case, so that a run without odd steps is the same under both orderings. */
    unsigned drawn = machine_below(count);
    return count ? allowed[drawn] : last;
}

static void note_seen(struct store *store, memory_order order)
{
    int32_t *mine = &store->seen.of[machine.running->number];
    if (*mine == NEVER)
        *mine = my_mind()->now.before.of[machine.running->number];
    if (order == memory_order_seq_cst && store->seen.of[TOTAL] == NEVER)
        store->seen.of[TOTAL] = state.fenced.of[TOTAL] + 1;
}

static void note_read(struct store *store, memory_order order)
{
    struct mind *mind = my_mind();
    /* A thread may read its own store out of the store buffer, which shows it to nobody. */
    bool is_own = store->writer == machine.running;
    note_seen(store, is_own ? memory_order_relaxed : order);
    learn((state.is_x86 ? !is_own : acquires(order)) ? &mind->now : &mind->pending,
          &store->released);
    if (state.is_x86 && !is_own)
        join(&state.fenced, &store->released.view);
}

static void insert(struct location *location, unsigned after, const struct access *access,
                   uint64_t value)
{
    struct store *stores = location->stores;
    uint64_t change = (value ^ part_of(location, after, access)) << shift_of(location, access);
    struct store store = unseen(stores[after].value ^ change);
    store.is_update = access->operation != OP_STORE || access->size < location->size;
    struct mind *mind = my_mind();
    unsigned me = machine.running->number;
    bool is_release = state.is_x86 || releases(access->order);
    store.released = is_release ? mind->now : mind->fenced;
    store.follows_fence =
        mind->fenced.before.of[me] && mind->fenced.before.of[me] + 1 == mind->now.before.of[me];
    if (store.is_update)
        learn(&store.released, &stores[after].released);
    if (state.is_x86) {
        /* It cannot leave the buffer before the stores that it, or an earlier one, overwrites. */
        learn(&mind->pending, &stores[after].released);
        learn(&store.released, &mind->pending);
    }
    store.writer = machine.running;
    note_seen(&store, access->order);
    if (is_release)
        advance(me);

    if (location->count == HISTORY) {
        memmove(stores, stores + 1, after * sizeof store);
        stores[after] = store;
    } else {
        memmove(stores + after + 2, stores + after + 1,
                (location->count++ - after - 1) * sizeof store);
        stores[after + 1] = store;
    }
    /* For a copy of a struct, the compiler announces the store and the load before it makes either.
     */
    location->awaits_value = access->is_volatile && !change && after + 2 >= location->count;
    memory_write(location->address, location->size, stores[location->count - 1].value);
}

struct effect weak_atomic(struct access *access, unsigned odds)
{
    struct mind *mind = my_mind();
    struct word *word = shadow_word(access->address);
    struct location *location = location_of(word, access);
    unsigned last = location->count - 1;
    bool is_fenced = access->is_full_barrier || (state.is_x86 && access->operation > OP_STORE);
    if (is_fenced)
        weak_fence(memory_order_seq_cst);
    unsigned at =
        last && !access->in_library && machine_one_in(odds) ? choose(location, access) : last;
    struct store *source = &location->stores[at];
    uint64_t latest = part_of(location, last, access);
    struct effect effect = {.read = part_of(location, at, access), .odd = at != last};

    access->failed = access_compares(access) && effect.read != access->expected;
    if (access->operation == OP_WEAK_CAS && !access->failed && machine_one_in(2 * odds) &&
        !state.is_x86)
        access->failed = effect.odd = true;
    bool stores = access->operation != OP_LOAD && !access->failed;
    uint64_t value = access_result(access, effect.read);
    effect.futile = stores ? access->operation != OP_STORE && value == effect.read
                           : source->seen.of[machine.running->number] != NEVER;
    if (access->operation != OP_STORE)
        note_read(source, access->failed ? access->failure_order : access->order);
    if (stores || !access->in_kernel)
        shadow_visit(word, shadow_bytes(access->address, access->size),
                     VISIT_ATOMIC | (stores ? VISIT_WRITES : 0), &mind->now.before, NULL,
                     access->caller);
    if (stores)
        insert(location, at, access, value);
    if (is_fenced || (state.is_x86 && stores && access->order == memory_order_seq_cst))
        weak_fence(memory_order_seq_cst);
    if (trace_is_on() && !access->in_library)
        trace_access(access, effect, latest);
    return effect;
}

static bool has_been_seen(const struct store *store, const struct clock *before)
{
    for (unsigned thread = 0; thread < WEAK_THREADS; thread++)
        if (store->seen.of[thread] <= before->of[thread])
            return true;
    return false;
}

/* A release fence orders what came before it, and not the store that follows. So in C11 that store
 * races with freeing its variable, even for the thread that has read it. No processor can show
 * that: a store that has been read is over, and so are those that it overwrote. */
static void find_landed(const struct location *location, uint8_t landed[LANES])
{
    unsigned met = 0; /* a bit for each thread whose last store has been passed */
    bool is_over = false;
    for (unsigned at = location->count; at--;) {
        const struct store *store = &location->stores[at];
        is_over = is_over || has_been_seen(store, &my_mind()->now.before);
        if (!store->writer || met >> store->writer->number & 1)
            continue;
        met |= 1U << store->writer->number;
        if (is_over && store->follows_fence)
            landed[store->writer->number] |= shadow_bytes(location->address, location->size);
    }
    /* The last stores of the others have left the history. */
    for (unsigned thread = 0; is_over && thread < WEAK_THREADS; thread++)
        if (!(met >> thread & 1) && state.minds[thread].fenced.before.of[thread])
            landed[thread] |= shadow_bytes(location->address, location->size);
}

static void visit_plainly(struct word *word, uint8_t bytes, unsigned flags, uintptr_t caller)
{
    uint8_t landed[LANES] = {0};
    for (unsigned i = 0; word->atomic_bytes & bytes && i < WORD_BYTES; i++)
        if (word->atomic_bytes >> i & 1 && word->locations[i]->address % WORD_BYTES == i)
            find_landed(word->locations[i], landed);
    shadow_visit(word, bytes, flags, &my_mind()->now.before, landed, caller);
}

void weak_plain(uintptr_t address, size_t size, bool writes, uintptr_t caller)
{
    /* To x86, a plain load in the lock's code is like any other. */
    if (state.is_x86 && !writes && caller && size && WORD_BYTES % size == 0 &&
        address % size == 0) {
        weak_atomic(&(struct access){address, caller, (unsigned)size, OP_LOAD, .in_library = true},
                    0);
        return;
    }
    for (size_t part; size; address += part, size -= part) {
        part = WORD_BYTES - address % WORD_BYTES;
        part = part < size ? part : size;
        struct word *word = shadow_word(address);
        uint8_t bytes = shadow_bytes(address, part);
        visit_plainly(word, bytes, writes ? VISIT_WRITES : 0, caller);
        if (writes)
            forget(word, bytes, NULL);
    }
}

void weak_free(uintptr_t address, size_t size, uintptr_t caller)
{
    for (uintptr_t at = address; at < address + size; at += WORD_BYTES) {
        struct word *word = shadow_find(at);
        if (word)
            visit_plainly(word, UINT8_MAX, VISIT_WRITES | VISIT_FREES, caller);
    }
}

static void fence(unsigned thread, memory_order order)
{
    struct mind *mind = &state.minds[thread];
    if (state.is_x86 && order != memory_order_seq_cst)
        return;
    if (acquires(order))
        learn(&mind->now, &mind->pending);
    if (order == memory_order_seq_cst) {
        state.fenced.of[TOTAL]++;
        join(&mind->now.view, &state.fenced);
        state.fenced = mind->now.view;
    }
    if (releases(order)) {
        mind->fenced = mind->now;
        advance(thread);
    }
}

void weak_fence(memory_order order)
{
    fence(machine.running->number, order);
}

void weak_fence_all(void)
{
    struct knowledge all = {0};
    for (unsigned thread = 0; thread < WEAK_THREADS; thread++) {
        learn(&all, &state.minds[thread].now);
        learn(&all, &state.minds[thread].pending);
    }
    for (unsigned thread = 0; thread < WEAK_THREADS; thread++) {
        state.minds[thread].now = all;
        fence(thread, memory_order_seq_cst);
    }
}

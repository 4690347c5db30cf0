#include "bench/check/explore/shadow.h"

#include "bench/check/explore/heap.h"
#include "bench/check/explore/trace.h"

#include <string.h>

enum { MOST_WORDS = 1 << 16, SLOT_BITS = 17, SLOTS = 1 << SLOT_BITS };
enum { ATOMIC_WRITE = VISIT_ATOMIC | VISIT_WRITES };

static struct word words[MOST_WORDS];
static uint32_t word_count;
static struct word *slots[SLOTS];

/* Neighbouring words get neighbouring slots, which keeps a run within a few cache lines. */
static struct word **slot_of(uintptr_t address)
{
    uintptr_t number = address / WORD_BYTES;
    size_t slot = (number + (number >> 12) * UINT64_C(0x9e3779b1)) % SLOTS;
    while (slots[slot] && slots[slot]->address != number * WORD_BYTES)
        slot = (slot + 61) % SLOTS;
    return &slots[slot];
}

void shadow_reset(void)
{
    /* Latest first, so that no search passes a slot that is already empty. */
    while (word_count) {
        const struct word *word = &words[--word_count];
        if (word->written && memory_read(word->address, WORD_BYTES) != word->original)
            memory_write(word->address, WORD_BYTES, word->original);
        *slot_of(word->address) = NULL;
    }
}

struct word *shadow_find(uintptr_t address)
{
    return *slot_of(address);
}

struct word *shadow_word(uintptr_t address)
{
    struct word **slot = slot_of(address);
    if (*slot)
        return *slot;
    if (word_count == MOST_WORDS)
        machine_stop(CHECK_SKIPPED, "it touches more memory than the simulated machine can watch");
    address -= address % WORD_BYTES;
    const struct block *block = heap_block_near(address);
    struct word *word = &words[word_count];
    word->original = memory_read(address, WORD_BYTES); /* may fault */
    word->address = address;
    word->written = false;
    word->stray = block && (block->freed || address - block->start >= block->size);
    word->visit_count = word->atomic_bytes = 0;
    word_count++;
    return *slot = word;
}

static const char *verb_of(const struct visit *visit)
{
    static const char *const verbs[] = {"reads", "writes", "atomically reads", "atomically writes"};
    return visit->flags & VISIT_FREES ? "frees" : verbs[visit->flags];
}

static struct name show(const struct word *word, const struct visit *visit)
{
    struct name place = trace_place(word->address + (unsigned)__builtin_ctz(visit->bytes));
    machine.running->caller = visit->caller;
    trace_add("%s %s", verb_of(visit), place.text);
    return place;
}

static _Noreturn void report_race(const struct word *word, const struct visit *earlier,
                                  const struct visit *later)
{
    const struct thread *other = &machine.threads[earlier->thread];
    struct name place = show(word, later);
    machine.is_racy_read = (earlier->flags == 0 && later->flags == ATOMIC_WRITE) ||
                           (earlier->flags == ATOMIC_WRITE && later->flags == 0);
    if (trace_is_on())
        trace_step(other, earlier->caller, TELL_EARLIER,
                   "(earlier, and not ordered before that) %s it", verb_of(earlier));
    machine_stop(CHECK_VIOLATION, "a data race on %s: %s %s it and %s %s it, in no order",
                 place.text, trace_thread(other).text, verb_of(earlier),
                 trace_thread(machine.running).text, verb_of(later));
}

static _Noreturn void report_stray(const struct word *word, const struct visit *visit)
{
    struct name place = show(word, visit);
    machine_stop(CHECK_VIOLATION, "%s %s %s, which %s", trace_thread(machine.running).text,
                 verb_of(visit), place.text,
                 heap_block_near(word->address)->freed ? "has been freed" : "is out of bounds");
}

void shadow_visit(struct word *word, uint8_t bytes, unsigned flags, const struct clock *clock,
                  const uint8_t *landed, uintptr_t caller)
{
    unsigned thread = machine.running->number;
    struct visit visit = {caller, clock->of[thread], (uint8_t)thread, bytes, (uint8_t)flags};
    if (word->stray)
        report_stray(word, &visit);
    unsigned kept = 0;
    for (unsigned i = 0; i < word->visit_count; i++) {
        const struct visit *old = &word->visits[i];
        bool ordered = old->epoch <= clock->of[old->thread];
        bool has_landed =
            landed && old->flags == ATOMIC_WRITE && !(old->bytes & ~landed[old->thread]);
        if (!ordered && !has_landed && old->bytes & bytes && (old->flags | flags) & VISIT_WRITES &&
            !(old->flags & flags & VISIT_ATOMIC))
            report_race(word, old, &visit);
        /* Whatever would race with the old visit will race with this one too. */
        bool superseded =
            ordered && !(old->bytes & ~bytes) &&
            (old->flags == flags || flags == VISIT_WRITES ||
             (old->thread == thread && old->flags == VISIT_ATOMIC && flags == ATOMIC_WRITE));
        if (!superseded)
            word->visits[kept++] = *old;
    }
    /* Forgetting one can only hide a race. */
    kept -= kept == sizeof word->visits / sizeof *word->visits;
    word->visits[kept] = visit;
    word->visit_count = (uint8_t)(kept + 1);
    word->written |= (flags & VISIT_WRITES) != 0;
    word->stray = flags & VISIT_FREES;
}

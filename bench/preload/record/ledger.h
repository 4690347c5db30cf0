/* The recording's one hash table, from keys to sums or to numbers. Entries are never removed, and
 * adding one takes no lock, so a thread may die anywhere in it. */
#ifndef BENCH_PRELOAD_RECORD_LEDGER_H
#define BENCH_PRELOAD_RECORD_LEDGER_H

#include "bench/preload/record/tables.h"

#define ADD(object, amount) atomic_fetch_add_explicit(&(object), amount, memory_order_relaxed)

static FAST_PATH uint64_t hash_with(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ hash >> 32;
}

static inline uint64_t hash_of_text(uint64_t hash, const char *text)
{
    for (; *text; text++)
        hash = hash_with(hash, (unsigned char)*text);
    return hash;
}

/* The key of something that is known by an address, or by a hash of its contents. */
static FAST_PATH uint64_t key_of(enum topic topic, uint64_t identity)
{
    return (uint64_t)topic << KEY_TOPIC_SHIFT | (identity & UINT64_MAX >> (64 - KEY_TOPIC_SHIFT));
}

static FAST_PATH _Atomic uint32_t *ledger_chain(uint64_t key)
{
    return &recording->chains[(key * UINT64_C(0x9e3779b97f4a7c15) >> 40) % LEDGER_CHAINS];
}

static FAST_PATH struct ledger_entry *ledger_search(uint32_t at, uint64_t key)
{
    for (struct ledger_entry *entry; at && (entry = entry_at(at)) != NULL; at = entry->next)
        if (LIKELY(entry->key == key))
            return entry;
    return NULL;
}

static FAST_PATH struct ledger_entry *ledger_find(uint64_t key)
{
    return ledger_search(atomic_load_explicit(ledger_chain(key), memory_order_acquire), key);
}

/* The key's entry, which starts with `amount` if it is new. NULL if there is no room. */
struct ledger_entry *ledger_enter(uint64_t key, uint64_t amount);
/* Through the calling thread's own sums. */
void ledger_add(enum topic topic, uint32_t account, uint64_t detail, uint64_t amount);
/* Adds `weight` under the first five bits of `ns`, which keeps it within 3%. */
void ledger_add_time(enum topic topic, uint32_t account, uint64_t ns, uint64_t weight);
void ledger_settle(struct thread_sum *sum);

/* Takes the next `count` numbers and returns the first, or 0 if they do not fit below `room`. */
uint32_t number_take(_Atomic uint32_t *last, uint32_t count, uint32_t room);
/* Files a new thing under `key`. Returns its number, or that of a twin that was filed first. */
uint32_t number_file(uint64_t key, uint32_t number);
/* 0 if nothing is filed under `key`. */
uint32_t number_find(uint64_t key);

#endif

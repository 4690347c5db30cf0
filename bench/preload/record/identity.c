#include "bench/preload/record/identity.h"

#include "bench/preload/record/modules.h"

struct newcomer {
    enum lock_kind kind;
    uint32_t stack;
    uint64_t location;
};

/* 0 if there is no room below `room`. */
static uint32_t record_lock(const struct newcomer *newcomer, uint32_t origin, uint32_t room)
{
    uint32_t number = number_take(&recording->last_lock, 1 + (newcomer->kind == KIND_RWLOCK), room);
    if (!number)
        return 0;
    struct recorded_lock *record = lock_at(number);
    uint32_t first = recording->origins[origin].first_lock;
    record->location = newcomer->location;
    record->account = newcomer->location || !first ? number : first;
    record->kind = (uint8_t)newcomer->kind;
    record->origin = (uint16_t)origin;
    return number;
}

/* A record that the lock shares with earlier ones. */
static lock_identity share(uint32_t origin)
{
    uint32_t number = atomic_load(&recording->origins[origin].last_lock);
    atomic_fetch_add_explicit(&lock_at(number)->merged, 1, memory_order_relaxed);
    return origin << 16 | number;
}

/* Enough records are kept back for each origin to have one. */
static lock_identity join(const struct newcomer *newcomer, uint32_t origin)
{
    enum { ROOM = RECORDED_LOCKS - 2 * RECORDED_ORIGINS };
    struct recorded_origin *record = &recording->origins[origin];
    uint32_t number = number_take(&record->lock_count, 1, RECORDED_LOCKS_PER_ORIGIN)
                          ? record_lock(newcomer, origin, ROOM)
                          : 0;
    if (!number)
        return share(origin);
    atomic_store(&record->last_lock, number);
    return origin << 16 | number;
}

static lock_identity place(const struct newcomer *newcomer)
{
    uint64_t hash = hash_with(stack_at(newcomer->stack)->inner_hash,
                              2 * newcomer->kind + (newcomer->location != 0));
    uint64_t key = key_of(TOPIC_ORIGIN, hash);
    uint32_t origin = number_find(key);
    if (origin)
        return join(newcomer, origin);
    origin = newcomer->stack ? number_take(&recording->last_origin, 1, RECORDED_ORIGINS) : 0;
    uint32_t number = origin ? record_lock(newcomer, origin, RECORDED_LOCKS) : 0;
    if (!number)
        return share(1 + newcomer->kind);
    recording->origins[origin] = (struct recorded_origin){newcomer->stack, number, number, 0};
    uint32_t filed = number_file(key, origin);
    return filed == origin ? origin << 16 | number : join(newcomer, filed);
}

/* A record of its own that goes unused is ignored, but a shared one has counted the lock. */
static void take_back(lock_identity identity)
{
    _Atomic uint64_t *merged = &lock_at(identity_lock(identity))->merged;
    for (uint64_t count = RELAXED(*merged);
         count && !atomic_compare_exchange_weak(merged, &count, count - 1);)
        continue;
}

lock_identity identity_give(struct any_lock lock, uint32_t stack)
{
    struct newcomer newcomer = {any_kind(lock), stack, location_of_data(lock.address)};
    lock_identity identity = place(&newcomer);
    _Atomic uint64_t *word = tag_of(lock);
    uint64_t check = word ? (uint64_t)tag_check(lock) << 32 : 0;
    if (!word) {
        struct ledger_entry *entry = ledger_enter(key_of(TOPIC_ADDRESS, lock.address), 0);
        if (!entry) {
            atomic_fetch_add_explicit(&recording->untracked_acquisitions, 1, memory_order_relaxed);
            return identity;
        }
        word = &entry->amount;
    }
    /* A child inherits its parent's waiters. If the tag is still stale after this, so were they. */
    uint64_t inherited = tag_of(lock) ? atomic_load(spare_word_of(lock)) : 0;
    for (uint64_t seen = atomic_load(word);;) {
        if ((lock_identity)seen && seen >> 32 == check >> 32) { /* another thread was first */
            take_back(identity);
            return (lock_identity)seen;
        }
        if (atomic_compare_exchange_weak(word, &seen, check | identity))
            break;
    }
    if (inherited)
        atomic_fetch_sub(spare_word_of(lock), inherited);
    return identity;
}

void identity_forget(struct any_lock lock)
{
    struct ledger_entry *entry =
        tag_of(lock) ? NULL : ledger_find(key_of(TOPIC_ADDRESS, lock.address));
    if (entry)
        atomic_store(&entry->amount, 0);
}

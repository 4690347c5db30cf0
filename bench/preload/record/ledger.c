#include "bench/preload/record/ledger.h"

#include "bench/preload/record/threads.h"

uint32_t number_take(_Atomic uint32_t *last, uint32_t count, uint32_t room)
{
    if (RELAXED(*last) >= room) /* or it would wrap around in the end */
        return 0;
    uint32_t before = atomic_fetch_add_explicit(last, count, memory_order_relaxed);
    return before + count < room ? before + 1 : 0;
}

/* What comes in great numbers must leave room for what matters more. */
static uint32_t room_for(uint64_t key)
{
    enum topic topic = (enum topic)(key >> KEY_TOPIC_SHIFT);
    return topic == TOPIC_ADDRESS                      ? LEDGER_ENTRIES / 4
           : topic >= TOPIC_HOLD && topic <= TOPIC_GAP ? LEDGER_ENTRIES / 4 * 3
                                                       : LEDGER_ENTRIES;
}

struct ledger_entry *ledger_enter(uint64_t key, uint64_t amount)
{
    _Atomic uint32_t *chain = ledger_chain(key);
    uint32_t first = atomic_load_explicit(chain, memory_order_acquire), number = 0;
    for (;;) {
        struct ledger_entry *entry = ledger_search(first, key);
        if (entry)
            return entry;
        if (!number && !(number = number_take(&recording->last_entry, 1, room_for(key))))
            return NULL;
        if (!(entry = entry_at(number)))
            return NULL;
        entry->key = key;
        entry->next = first;
        atomic_store_explicit(&entry->amount, amount, memory_order_relaxed);
        if (atomic_compare_exchange_strong(chain, &first, number))
            return entry;
    }
}

void ledger_settle(struct thread_sum *sum)
{
    struct thread_sum due = *sum;
    if (!due.additions)
        return;
    *sum = (struct thread_sum){0};
    struct ledger_entry *entry = NULL;
    if (due.key >> KEY_TOPIC_SHIFT == TOPIC_WAIT) {
        struct recorded_lock *record = lock_at((due.key >> KEY_ACCOUNT_SHIFT) % RECORDED_LOCKS);
        ADD(record->wait_ns[(uint8_t)due.key], due.amount);
        ADD(record->waits[(uint8_t)due.key], due.additions);
    } else if ((entry = ledger_enter(due.key, 0)) != NULL) {
        ADD(entry->amount, due.amount);
        ADD(entry->additions, due.additions);
    } else {
        ADD(recording->dropped_entries, due.additions);
    }
}

void ledger_add(enum topic topic, uint32_t account, uint64_t detail, uint64_t amount)
{
    uint64_t key = key_of(topic, (uint64_t)account << KEY_ACCOUNT_SHIFT | detail);
    if (!current.area) {
        ledger_settle(&(struct thread_sum){key, amount, 1});
        return;
    }
    struct thread_sum *sum = &current.area->sums[hash_with(0, key ^ key >> 32) % THREAD_SUMS];
    if (sum->key != key)
        ledger_settle(sum);
    *sum = (struct thread_sum){key, sum->amount + amount, sum->additions + 1};
}

void ledger_add_time(enum topic topic, uint32_t account, uint64_t ns, uint64_t weight)
{
    const uint64_t longest = (UINT64_C(1) << KEY_ACCOUNT_SHIFT) - 1;
    ns = ns < longest ? ns : longest;
    uint64_t step = UINT64_C(1) << (59 - __builtin_clzll(ns | 16));
    ledger_add(topic, account, (ns & ~(step - 1)) + step / 2, weight);
}

uint32_t number_file(uint64_t key, uint32_t number)
{
    struct ledger_entry *entry = ledger_enter(key, number);
    return entry ? (uint32_t)RELAXED(entry->amount) : number;
}

uint32_t number_find(uint64_t key)
{
    struct ledger_entry *entry = ledger_find(key);
    return entry ? (uint32_t)RELAXED(entry->amount) : 0;
}

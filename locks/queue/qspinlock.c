/* The queued spinlock of Linux: a locked byte, a pending byte and the tail of an MCS queue, in 32
 * bits. The first waiter sets `pending` and watches the lock itself. Later ones queue, and only the
 * head of the queue watches the lock.
 *
 * First come, first served. It takes one atomic instruction without contention, touches no node
 * with two threads, and scales like MCS with more. A node is needed only to wait, not to hold. As
 * in the kernel, the word is accessed whole and in parts, which C11 leaves open and processors
 * define. */
#include "locks/queue/mcs_steps.h"
#include "locks/sync/spin.h"

union qspinlock {
    _Atomic uint32_t word;
    struct {
        _Atomic uint16_t front; /* locked and pending */
        _Atomic uint16_t tail;  /* the last waiter's slot, counted from 1; 0 if none */
    };
    struct {
        _Atomic uint8_t locked, pending;
    };
};

#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
enum { LOCKED = 1, PENDING = 1 << 8, FRONT_SHIFT = 0, TAIL_SHIFT = 16 };
#else
enum { LOCKED = 1 << 24, PENDING = 1 << 16, FRONT_SHIFT = 16, TAIL_SHIFT = 0 };
#endif

/* Sixteen bits cannot hold a pointer. The kernel has nodes per CPU; here all locks share a table of
 * slots, in which a waiter normally finds that of its own index free. The slot only names a node.
 * The node is the waiter's own, so that it spins on memory of its own NUMA node. */
enum { SLOTS = 8192 };
static struct slot {
    _Alignas(LS_SEPARATION) _Atomic bool taken;
} slots[SLOTS];
/* Each belongs to whoever has the slot. It seldom changes, so it stays in every cache. */
static struct mcs_node *nodes[SLOTS];

static uint32_t take_slot(const struct ls_thread *self, struct mcs_node *node)
{
    uint32_t slot = self->index % SLOTS;
    while (atomic_exchange_explicit(&slots[slot].taken, true, memory_order_acquire)) {
        slot = (slot + 1) % SLOTS;
        if (slot == self->index % SLOTS) /* all are taken */
            ls_spin(self);
    }
    if (nodes[slot] != node)
        nodes[slot] = node;
    return slot;
}

static bool take_if(union qspinlock *lock, uint32_t *expected)
{
    return atomic_compare_exchange_strong_explicit(&lock->word, expected, LOCKED,
                                                   memory_order_acquire, memory_order_relaxed);
}

/* False if another thread is already waiting. `word` is the lock as last seen. */
static bool acquire_as_pending(union qspinlock *lock, uint32_t word, const struct ls_thread *self)
{
    /* Pending but not locked: a hand-off is under way, after which the place is free. */
    struct spin_budget budget = {.ns = 1000};
    while (word == PENDING && spin_within(&budget, self))
        word = atomic_load_explicit(&lock->word, memory_order_relaxed);
    if (word & ~(uint32_t)LOCKED)
        return false;

    word = atomic_fetch_or_explicit(&lock->word, PENDING, memory_order_acquire);
    if (word & ~(uint32_t)LOCKED) {
        if (!(word & PENDING)) /* ours, but it would jump the queue */
            atomic_fetch_and_explicit(&lock->word, ~(uint32_t)PENDING, memory_order_relaxed);
        return false;
    }
    while (atomic_load_explicit(&lock->locked, memory_order_acquire))
        ls_spin(self);
    /* Nobody else takes the lock while we are pending, so one store swaps the two. */
    atomic_store_explicit(&lock->front, LOCKED >> FRONT_SHIFT, memory_order_relaxed);
    return true;
}

static void acquire_in_queue(union qspinlock *lock, uint32_t slot, const struct ls_thread *self)
{
    struct mcs_node *node = nodes[slot];
    mcs_set_next(node, NULL);
    /* Ordered as in mcs_join. */
    uint16_t ahead =
        atomic_exchange_explicit(&lock->tail, (uint16_t)(slot + 1), memory_order_acq_rel);
    if (ahead) {
        mcs_link(nodes[ahead - 1], node);
        mcs_await_turn(node, self);
    }

    uint32_t word;
    while ((word = atomic_load_explicit(&lock->word, memory_order_acquire)) & (LOCKED | PENDING))
        ls_spin(self);
    if (word == (slot + 1) << TAIL_SHIFT && take_if(lock, &word))
        return;
    /* Somebody is behind us, or has set `pending` in vain and is about to be. The tail keeps all
     * newcomers out, so a store takes the lock. */
    atomic_store_explicit(&lock->locked, 1, memory_order_relaxed);
    mcs_hand_over(mcs_await_next(node, self), MCS_GO);
}

SLOW_PATH static void acquire_contended(union qspinlock *lock, uint32_t word,
                                        struct ls_thread *self)
{
    if (acquire_as_pending(lock, word, self))
        return;
    struct ls_node *node = ls_node_take(self);
    uint32_t slot = take_slot(self, (struct mcs_node *)node->payload);
    acquire_in_queue(lock, slot, self);
    atomic_store_explicit(&slots[slot].taken, false, memory_order_release);
    ls_node_give(self, node);
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    uint32_t word = 0;
    if (!take_if((union qspinlock *)lock, &word))
        acquire_contended((union qspinlock *)lock, word, self);
}

static void release(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    atomic_store_explicit(&((union qspinlock *)lock)->locked, 0, memory_order_release);
}

static bool try_acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    uint32_t word = 0;
    return take_if((union qspinlock *)lock, &word);
}

const struct ls_lock_ops lock_qspinlock = {
    .name = "qspinlock",
    .family = "queue",
    .summary = "four bytes: a locked byte and a pending bit in front of an MCS queue",
    .source = "Long and Zijlstra, the Linux kernel's queued spinlock, 2015",
    .fairness = LS_FIFO,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(union qspinlock),
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};

/* Lamport's bakery: take a number above every number in sight, then wait for all who have a lower
 * one. Two threads can take the same number, and the lower index then goes first.
 *
 * First come, first served for any number of threads, with loads and stores alone. Space and time
 * grow with the number of threads, even without contention. Each thread stores its own entry and
 * then loads the others', so, as in `peterson`, those steps are sequentially consistent. */
#include "locks/algorithm.h"

/* The lock is an array of these. Each thread writes its own. */
struct customer {
    _Atomic uint64_t number; /* too wide to wrap around */
};

/* Lamport's `choosing` flag is a number below all real ones: it too makes the others wait. */
enum { ABSENT, CHOOSING };

static uint64_t number_of(struct customer *customer)
{
    return atomic_load_explicit(&customer->number, memory_order_seq_cst);
}

/* Returns `number`. It is read back for QEMU 7.2, which lets the first load after an Arm
 * store-release overtake it. */
static uint64_t show(struct customer *me, uint64_t number)
{
    atomic_store_explicit(&me->number, number, memory_order_seq_cst);
    return number_of(me);
}

static uint64_t take_number(struct customer *customers, const struct ls_thread *self)
{
    uint64_t highest = show(&customers[self->index], CHOOSING);
    for (uint32_t i = 0, threads = self->config->threads; i < threads; i++) {
        uint64_t number = number_of(&customers[i]);
        if (number > highest)
            highest = number;
    }
    return show(&customers[self->index], highest + 1);
}

static bool is_ahead(struct customer *customers, uint32_t other, uint32_t me, uint64_t mine)
{
    uint64_t number = number_of(&customers[other]);
    return number != ABSENT && (number < mine || (number == mine && other < me));
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct customer *customers = (struct customer *)lock;
    uint64_t mine = take_number(customers, self);
    for (uint32_t i = 0, threads = self->config->threads; i < threads; i++)
        while (is_ahead(customers, i, self->index, mine))
            ls_spin(self);
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    struct customer *customers = (struct customer *)lock;
    atomic_store_explicit(&customers[self->index].number, ABSENT, memory_order_release);
}

static bool try_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct customer *customers = (struct customer *)lock;
    uint64_t mine = take_number(customers, self);
    for (uint32_t i = 0, threads = self->config->threads; i < threads; i++)
        if (is_ahead(customers, i, self->index, mine)) {
            release(lock, self);
            return false;
        }
    return true;
}

const struct ls_lock_ops lock_bakery = {
    .name = "bakery",
    .family = "load-store",
    .summary = "take a number above all others; the lowest goes first",
    .source = "Lamport, A New Solution of Dijkstra's Concurrent Programming Problem, 1974",
    .fairness = LS_FIFO,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    .size_per_thread = sizeof(struct customer),
    .alignment = _Alignof(struct customer),
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};

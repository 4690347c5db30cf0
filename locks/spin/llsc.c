/* Load-linked, store-conditional: read the word, and store a 1 only if nothing has written to it
 * since. On Arm these are the exclusive load and store.
 *
 * A waiter that reads a 1 stores nothing, so it behaves much like `ttas`, and is as unfair. */
#include "locks/spin/word.h"

#ifdef __aarch64__
/* One block of assembly, because any access that a compiler put between the pair could make the
 * store fail for ever. An interrupt fails it too, so that is no reason to give up. */
static bool try_acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    uint32_t held, failed;
    __asm__ volatile("1: ldaxr %w[held], [%[word]]\n" /* the A makes it acquire */
                     "   cbnz %w[held], 2f\n"
                     "   stxr %w[failed], %w[one], [%[word]]\n"
                     "   cbnz %w[failed], 1b\n"
                     "2:"
                     : [held] "=&r"(held), [failed] "=&r"(failed)
                     : [word] "r"(word_of(lock)), [one] "r"(1U)
                     : "memory");
    return held == 0;
}

static const char *unavailable(void)
{
    return NULL;
}
#else
/* An imitation would measure some other lock under this name. */
static bool try_acquire(UNUSED struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    abort();
}

static const char *unavailable(void)
{
    return "it needs the exclusive load and store of 64-bit Arm";
}
#endif

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    while (!try_acquire(lock, self))
        ls_spin(self);
}

const struct ls_lock_ops lock_llsc = {
    .name = "llsc",
    .family = "spin",
    .summary = "exclusive load and store, on 64-bit Arm",
    .source = "Jensen, Hagensen and Broughton, A New Approach to Exclusive Data Access in Shared "
              "Memory Multiprocessors, 1987",
    .fairness = LS_UNFAIR,
    .waiting = LS_SPINS,
    .flags = LS_OPAQUE_TO_TSAN | LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    .unavailable = unavailable,
    LOCK_STATE(struct word),
    .acquire = acquire,
    .release = word_release,
    .try_acquire = try_acquire,
};

#include "bench/preload/replace/adopted.h"

#include <errno.h>
#include <string.h>

/* The lock's own code may take mutexes, which `depth` leaves to glibc. */
static void initialise(struct locker *self, struct adopted *mutex, unsigned char *state,
                       bool destroy_first)
{
    int saved = errno;
    const void *outer = self->adopting;
    self->adopting = mutex;
    self->depth++;
    if (destroy_first && chosen.ops.destroy)
        chosen.ops.destroy((struct ls_lock *)state, &chosen.config);
    memset(state, 0, chosen.embedded ? EMBEDDED_BYTES : ls_lock_size(&chosen.ops, &chosen.config));
    int error = chosen.ops.init ? chosen.ops.init((struct ls_lock *)state, &chosen.config) : 0;
    if (error)
        refuse("could not be initialised (errno %d)", error);
    self->depth--;
    self->adopting = outer;
    errno = saved;
}

static void extend(struct locker *self, struct adopted *mutex, bool comes_back)
{
    int saved = errno;
    struct extension *extension = extension_take(self, comes_back);
    errno = saved;
    initialise(self, mutex, extension->state, extension->is_initialised);
    extension->is_initialised = true;
    mutex->home = (uintptr_t)mutex;
    atomic_store_explicit(&extension->key, (uintptr_t)mutex, memory_order_release);
    atomic_store_explicit(&mutex->extension, extension, memory_order_release);
}

static bool has_its_state(const struct adopted *mutex)
{
    return chosen.embedded || (atomic_load(&atomic_load(&mutex->extension)->key) &
                               ~(uintptr_t)KEY_FLAGS) == (uintptr_t)mutex;
}

static enum adoption extend_again(struct locker *self, struct adopted *mutex, uint32_t mark)
{
    if (!atomic_compare_exchange_strong(mark_of(mutex), &mark, mark | MARK_BUSY))
        return ADOPTION_UNDER_WAY;
    if (!has_its_state(mutex))
        extend(self, mutex, mutex->home == (uintptr_t)mutex);
    atomic_fetch_and(mark_of(mutex), ~(uint32_t)MARK_BUSY);
    return ADOPTION_DONE;
}

/* A mutex that is locked though we never saw it was reached by another way into glibc. */
static bool must_leave(const struct locker *self, const struct adopted *mutex, uintptr_t caller)
{
    return !chosen.ops.acquire || self->depth ||
           caller - chosen.allocator_start < chosen.allocator_size || RELAXED(mutex->glibc_word);
}

static enum adoption set_up(struct locker *self, struct adopted *mutex, uint32_t mark, bool leave)
{
    uint32_t next = leave ? GENERATION_TAG | MARK_LEFT : self->generation | MARK_BUSY;
    if (!atomic_compare_exchange_strong(mark_of(mutex), &mark, next))
        return ADOPTION_UNDER_WAY;
    if (leave)
        return ADOPTION_DECLINED;
    if (chosen.embedded)
        initialise(self, mutex, mutex->state, false);
    else
        extend(self, mutex, false);
    /* A fork may have caught another thread between taking the lock and saying so. */
    atomic_store_explicit(&mutex->owner, 0, memory_order_relaxed);
    mutex->serial =
        (self->near[0].context.index * UINT32_C(0x9e3779b9) ^ self->generation) + ++self->adoptions;
    atomic_store_explicit(mark_of(mutex), self->generation, memory_order_release);
    return ADOPTION_DONE;
}

enum adoption adopt(struct locker *self, struct adopted *mutex, uintptr_t caller)
{
    uint32_t mark = atomic_load_explicit(mark_of(mutex), memory_order_acquire);
    if ((mark & ~(uint32_t)(MARK_BUSY | MARK_AWAITED)) == self->generation) {
        if (!(mark & MARK_BUSY))
            return has_its_state(mutex) ? ADOPTION_DONE : extend_again(self, mutex, mark);
        if (self->adopting == mutex)
            refuse("needs the mutex that it is being put behind, as when it allocates memory");
        return ADOPTION_UNDER_WAY;
    }
    if (mark & MARK_LEFT || (mark & MARK_EARLY && !process_may_adopt_early()))
        return ADOPTION_DECLINED;
    if (!mark || mark & MARK_EARLY)
        return set_up(self, mutex, mark, must_leave(self, mutex, caller));
    if (holds_search(inherited_holds(), (uintptr_t)mutex, mutex->serial, 1U << PHASE_HELD))
        return ADOPTION_INHERITED;
    return set_up(self, mutex, mark, false);
}

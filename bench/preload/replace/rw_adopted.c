#include "bench/preload/replace/rw_adopted.h"

#include <errno.h>
#include <string.h>

/* The lock's own code may take reader-writer locks, which `depth` leaves to glibc. */
static void extend(struct locker *self, struct adopted_rw *rwlock, bool comes_back)
{
    const struct ls_lock_ops *ops = &chosen_rw.ops;
    int saved = errno;
    struct extension *extension = extension_take(self, comes_back);
    struct ls_lock *lock = (struct ls_lock *)extension->state;
    const void *outer = self->adopting;
    self->adopting = rwlock;
    self->depth++;
    if (extension->is_initialised && ops->destroy)
        ops->destroy(lock, &chosen_rw.config);
    memset(lock, 0, chosen_rw.state_size);
    int error = ops->init ? ops->init(lock, &chosen_rw.config) : 0;
    if (error)
        refuse_as(chosen_rw.name, "could not be initialised (errno %d)", error);
    self->depth--;
    self->adopting = outer;
    errno = saved;
    extension->is_initialised = true;
    rwlock->home = (uintptr_t)rwlock;
    atomic_store_explicit(&extension->key, (uintptr_t)rwlock, memory_order_release);
    atomic_store_explicit(&rwlock->extension, extension, memory_order_release);
}

static bool has_its_state(const struct adopted_rw *rwlock)
{
    return (atomic_load(&atomic_load(&rwlock->extension)->key) & ~(uintptr_t)KEY_FLAGS) ==
           (uintptr_t)rwlock;
}

static enum adoption extend_again(struct locker *self, struct adopted_rw *rwlock, uint32_t mark)
{
    if (!atomic_compare_exchange_strong(&rwlock->mark, &mark, mark | MARK_BUSY))
        return ADOPTION_UNDER_WAY;
    if (!has_its_state(rwlock))
        extend(self, rwlock, rwlock->home == (uintptr_t)rwlock);
    atomic_fetch_and(&rwlock->mark, ~(uint32_t)MARK_BUSY);
    return ADOPTION_DONE;
}

/* A lock that is held though we never saw it was reached by another way into glibc. One from before
 * a fork keeps its serial, by which its holders of that time are found. */
static enum adoption set_up(struct locker *self, struct adopted_rw *rwlock, uint32_t mark)
{
    bool is_new = !mark || mark & MARK_EARLY;
    bool leave = is_new && (self->depth || RELAXED(rwlock->glibc_readers) > 1);
    uint32_t next = leave ? GENERATION_TAG | MARK_LEFT : self->generation | MARK_BUSY;
    if (!atomic_compare_exchange_strong(&rwlock->mark, &mark, next))
        return ADOPTION_UNDER_WAY;
    if (leave)
        return ADOPTION_DECLINED;
    extend(self, rwlock, false);
    uint32_t start = self->near[0].context.index * UINT32_C(0x9e3779b9) ^ self->generation;
    if (is_new || !rwlock->serial)
        rwlock->serial = (start + 2 * ++self->adoptions) | 1;
    atomic_store_explicit(&rwlock->mark, self->generation | (is_new ? 0 : MARK_INHERITED),
                          memory_order_release);
    return ADOPTION_DONE;
}

enum adoption rw_adopt(struct locker *self, struct adopted_rw *rwlock)
{
    uint32_t mark = atomic_load_explicit(&rwlock->mark, memory_order_acquire);
    if ((mark & ~(uint32_t)(MARK_BUSY | MARK_AWAITED | MARK_INHERITED)) == self->generation) {
        if (!(mark & MARK_BUSY))
            return has_its_state(rwlock) ? ADOPTION_DONE : extend_again(self, rwlock, mark);
        if (self->adopting == rwlock)
            refuse_as(chosen_rw.name, "needs the reader-writer lock that it is being put behind");
        return ADOPTION_UNDER_WAY;
    }
    if (mark & MARK_LEFT || (mark & MARK_EARLY && !process_may_adopt_early()))
        return ADOPTION_DECLINED;
    return set_up(self, rwlock, mark);
}

#include "bench/preload/replace/extension.h"

#include "bench/preload/replace/chosen.h"
#include "bench/preload/replace/memory.h"
#include "locks/blocking/tuned.h"

#define SMALLEST_POOL_BYTES ((size_t)2 << 20)
#define SMALLEST_POOL 256
#define BATCH 8 /* taken at a time, so that threads seldom meet at the guard */
#define STORES_ARRIVE_NS 10000000

_Alignas(LS_SEPARATION) _Atomic bool extensions_need_fence;
static _Atomic bool all_use_fence;

static struct pool {
    _Alignas(LS_SEPARATION) struct mutex guard;
    struct extension *all, *spare;
    size_t count, growth;
    _Atomic size_t comebacks; /* since the last collection */
} mutex_pool, rw_pool;

static size_t extension_size(const struct chosen *lock)
{
    size_t state = lock->state_size;
    return sizeof(struct extension) + (state + LS_SEPARATION - 1) / LS_SEPARATION * LS_SEPARATION;
}

/* A sandbox entered since the start can refuse the barrier. Stores still arrive in the end. */
void extensions_demand_fences(void)
{
    if (atomic_load(&all_use_fence))
        return;
    atomic_store(&extensions_need_fence, true);
    if (!tuned_barrier())
        futex_nap(STORES_ARRIVE_NS);
    atomic_store(&all_use_fence, true);
}

/* Returns how many are in use. It never touches a mutex, which may have been freed. */
static size_t collect(struct pool *pool)
{
    for (struct extension *extension = pool->all; extension; extension = extension->next_of_all) {
        atomic_store_explicit(&extension->is_wanted, false, memory_order_relaxed);
        if (RELAXED(extension->key))
            atomic_fetch_or(&extension->key, KEY_DOUBTED);
    }
    if (atomic_load(&all_use_fence) || !tuned_barrier())
        extensions_demand_fences();
    atomic_thread_fence(memory_order_seq_cst);
    for (struct hold *hold = all_holds(); hold; hold = hold->next_of_all)
        if (atomic_load(&hold->claim) && atomic_load(&hold->extension))
            atomic_load(&hold->extension)->is_wanted = true;

    size_t kept = 0;
    for (struct extension *extension = pool->all; extension; extension = extension->next_of_all) {
        if (!(RELAXED(extension->key) & KEY_DOUBTED)) {
            kept++;
        } else if (extension->is_wanted) {
            atomic_fetch_and(&extension->key, ~(uintptr_t)KEY_DOUBTED);
            kept++;
        } else {
            atomic_store_explicit(&extension->key, 0, memory_order_relaxed);
            extension->next_spare = pool->spare;
            pool->spare = extension;
        }
    }
    return kept;
}

static bool is_full(const struct pool *pool, const struct chosen *lock)
{
    size_t smallest = SMALLEST_POOL_BYTES / extension_size(lock);
    return pool->count >= (smallest > SMALLEST_POOL ? smallest : SMALLEST_POOL) + pool->growth;
}

static struct extension *take_from_pool(struct pool *pool, const struct chosen *lock)
{
    if (!pool->spare && is_full(pool, lock)) {
        size_t alive = atomic_exchange(&pool->comebacks, 0) + collect(pool);
        if (pool->growth < 2 * alive)
            pool->growth = 2 * alive;
    }
    struct extension *extension = pool->spare;
    if (extension) {
        pool->spare = extension->next_spare;
        return extension;
    }
    extension = memory_take(extension_size(lock), LS_SEPARATION);
    extension->next_of_all = pool->all;
    pool->count++;
    return pool->all = extension;
}

struct extension *extension_take(struct locker *self, bool comes_back)
{
    struct pool *pool = self->chosen == &chosen ? &mutex_pool : &rw_pool;
    if (comes_back)
        atomic_fetch_add_explicit(&pool->comebacks, 1, memory_order_relaxed);
    if (!self->spare_extensions) {
        mutex_acquire(&pool->guard);
        for (int i = 0; i < BATCH; i++) {
            struct extension *extension = take_from_pool(pool, self->chosen);
            extension->next_spare = self->spare_extensions;
            self->spare_extensions = extension;
        }
        mutex_release(&pool->guard);
    }
    struct extension *extension = self->spare_extensions;
    self->spare_extensions = extension->next_spare;
    return extension;
}

/* A program that tries one mutex tries many, and a membarrier for each would cost microseconds. */
bool extension_close(struct extension *extension, uintptr_t address)
{
    extensions_demand_fences();
    bool closed = atomic_compare_exchange_strong(&extension->key, &address, address | KEY_CLOSED);
    atomic_thread_fence(memory_order_seq_cst);
    return closed;
}

void extension_reopen(struct extension *extension)
{
    atomic_fetch_and(&extension->key, ~(uintptr_t)KEY_CLOSED);
}

/* Registering for the barrier takes milliseconds once the process has a second thread, so it is
 * done now, and under every lock alike. */
void extensions_start(void)
{
    tuned_barrier_prepare(UINT64_MAX);
    if (!tuned_barrier_usable(UINT64_MAX)) {
        atomic_store(&extensions_need_fence, true);
        atomic_store(&all_use_fence, true);
    }
}

void extensions_after_fork(void)
{
    mutex_pool = rw_pool = (struct pool){0};
}

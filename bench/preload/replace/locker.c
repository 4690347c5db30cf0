#include "bench/preload/replace/locker.h"

#include "bench/preload/replace/memory.h"
#include "bench/preload/replace/nap.h"

#include <errno.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#define NODES_PER_HOLD 2
/* A thread that has been joined still exists for a moment. */
#define EXIT_PATIENCE_NS 200000000

static struct locker nobody = {.generation = NO_GENERATION,
                               .simple = NO_GENERATION,
                               .plain_acquire = NO_GENERATION,
                               .plain_release = NO_GENERATION,
                               .all_left = NO_GENERATION};
THREAD_LOCAL struct locker *current_locker = &nobody, *current_rw_locker = &nobody;

static struct registry {
    struct mutex guard;
    struct locker *lockers;
    uint32_t count, free_count;
    uint32_t sweep_at; /* the count at which to look for threads that have ended */
} mutex_registry, rw_registry;

static _Atomic(struct hold *) holds;
static struct hold *inherited;

/* Takes room from pages that the thread touches first, so that it spins on its own node's memory.
 */
static void *take_room(struct locker *self, size_t size)
{
    size = (size + LS_SEPARATION - 1) / LS_SEPARATION * LS_SEPARATION;
    if ((size_t)(self->room_end - self->room) < size) {
        size_t page = (size_t)getpagesize();
        self->room = memory_take(page, page);
        self->room_end = self->room + page;
    }
    self->room += size;
    return self->room - size;
}

static void publish_hold(struct locker *self, struct hold *hold, uint32_t index)
{
    hold->context = (struct ls_thread){.index = index, .config = &self->chosen->config};
    for (int i = 0; i < NODES_PER_HOLD; i++)
        ls_node_give(&hold->context, take_room(self, sizeof(struct ls_node)));
    hold->next_of_all = atomic_load(&holds);
    while (!atomic_compare_exchange_weak(&holds, &hold->next_of_all, hold))
        continue;
}

static struct hold **chain_of(struct locker *self, uintptr_t address)
{
    return &self->chains[(address * UINT64_C(0x9e3779b97f4a7c15) >> 32) % LOCKER_CHAINS];
}

static bool is_free(const struct hold *hold)
{
    return atomic_load_explicit(&hold->claim, memory_order_acquire) == 0;
}

static void tidy_chain(struct locker *self, struct hold **link)
{
    for (struct hold *hold; (hold = *link) != NULL;) {
        if (!is_free(hold)) {
            link = &hold->next;
            continue;
        }
        *link = hold->next;
        hold->next = self->spare_holds;
        self->spare_holds = hold;
        self->chained--;
    }
}

void locker_tidy(struct locker *self, uintptr_t address)
{
    if (self->chained)
        tidy_chain(self, chain_of(self, address));
}

struct hold *locker_take_hold(struct locker *self, uintptr_t address)
{
    locker_tidy(self, address); /* another thread may have ended some */
    locker_note_simple(self, false);
    for (struct hold *hold = self->near; hold < self->near + NEAR_HOLDS; hold++)
        if (is_free(hold))
            return hold;
    struct hold *hold = self->spare_holds, **chain = chain_of(self, address);
    if (hold)
        self->spare_holds = hold->next;
    else
        publish_hold(self, hold = take_room(self, sizeof *hold), self->near[0].context.index);
    self->chained++;
    hold->next = *chain;
    return *chain = hold;
}

static bool is_on(const struct hold *hold, uintptr_t address)
{
    return (atomic_load_explicit(&hold->claim, memory_order_acquire) & ~(uintptr_t)PHASE_BITS) ==
           address;
}

struct hold *locker_find_hold(struct locker *self, uintptr_t address, struct hold *after)
{
    bool is_far = after && (uintptr_t)after - (uintptr_t)self->near >= sizeof self->near;
    struct hold *hold = after ? after + 1 : self->near;
    for (; !is_far && hold < self->near + NEAR_HOLDS; hold++)
        if (is_on(hold, address))
            return hold;
    if (!self->chained)
        return NULL;
    hold = is_far ? after->next : *chain_of(self, address);
    while (hold && !is_on(hold, address))
        hold = hold->next;
    return hold;
}

struct hold *all_holds(void)
{
    return atomic_load(&holds);
}

struct hold *inherited_holds(void)
{
    return inherited;
}

struct hold *holds_search(struct hold *hold, uintptr_t address, uint32_t serial, unsigned phases)
{
    for (; hold; hold = hold->next_of_all) {
        uintptr_t phase = atomic_load_explicit(&hold->claim, memory_order_acquire) - address;
        if (phase <= PHASE_BITS && phases >> phase & 1 && RELAXED(hold->serial) == serial)
            break;
    }
    return hold;
}

/* A locker whose thread left a mutex locked stays as it is, for whoever unlocks that. */
static void retire(struct registry *registry, struct locker *locker)
{
    for (size_t i = 0; locker->chained && i < LOCKER_CHAINS; i++)
        tidy_chain(locker, &locker->chains[i]);
    for (size_t i = 0; i < NEAR_HOLDS; i++)
        if (locker->chained || !is_free(&locker->near[i]))
            return;
    for (size_t i = 0; i < NEAR_HOLDS; i++)
        memset(locker->near[i].context.scratch, 0, sizeof locker->near[i].context.scratch);
    for (struct hold *hold = locker->spare_holds; hold; hold = hold->next)
        memset(hold->context.scratch, 0, sizeof hold->context.scratch);
    locker->thread = 0;
    registry->free_count++;
}

/* Only the kernel knows when a thread has taken its last mutex: allocators take some after every
 * thread-local destructor. A sweep for each doubling costs two system calls a thread. */
static void sweep(struct registry *registry)
{
    pid_t process = getpid();
    for (struct locker *locker = registry->lockers; locker; locker = locker->next)
        if (locker->thread && syscall(SYS_tgkill, process, locker->thread, 0) != 0 &&
            errno == ESRCH)
            retire(registry, locker);
    registry->sweep_at = 2 * (registry->count - registry->free_count) + 8;
}

static struct locker *add_locker(struct registry *registry, const struct chosen *lock,
                                 uint32_t node)
{
    size_t page = (size_t)getpagesize(), size = (sizeof(struct locker) + page - 1) / page * page;
    struct locker *locker = memory_take(size, page);
    locker->chosen = lock;
    locker->room = (char *)(locker + 1);
    locker->room_end = (char *)locker + size;
    locker->counts = tally_take_slot();
    if (!locker->counts)
        locker->counts = &locker->unread_counts;
    for (size_t i = 0; i < NEAR_HOLDS; i++)
        publish_hold(locker, &locker->near[i], registry->count);
    registry->count++;
    locker->node = node;
    locker->next = registry->lockers;
    return registry->lockers = locker;
}

/* One from the caller's node if there is any, or room for a new one. NULL if all are in use. */
static struct locker *choose_locker(struct registry *registry, const struct chosen *lock,
                                    uint32_t node)
{
    bool is_full = registry->count == lock->config.threads;
    if (registry->free_count == 0 && (is_full || registry->count >= registry->sweep_at))
        sweep(registry);
    struct locker *found = NULL;
    for (struct locker *locker = registry->lockers; registry->free_count && locker;
         locker = locker->next)
        if (!locker->thread && (found = locker)->node == node)
            break;
    if (!is_full && (!found || (found->node != node && registry->count < registry->sweep_at)))
        return add_locker(registry, lock, node);
    registry->free_count -= found != NULL;
    return found;
}

static struct locker *take_locker(struct registry *registry, const struct chosen *lock)
{
    unsigned cpu = (unsigned)sched_getcpu();
    mutex_acquire(&registry->guard);
    struct locker *locker =
        choose_locker(registry, lock, cpu < PRELOAD_MAX_CPUS ? lock->places[cpu].node : 0);
    if (locker)
        locker->thread = (pid_t)syscall(SYS_gettid);
    mutex_release(&registry->guard);
    return locker;
}

static struct locker *enrol(struct registry *registry, const struct chosen *lock,
                            struct locker **current)
{
    int saved = errno;
    uint32_t generation = process_generation();
    struct locker *self = NULL;
    for (struct nap nap = {0}; generation && !(self = take_locker(registry, lock)); nap_take(&nap))
        if (nap_elapsed_ns(&nap) > EXIT_PATIENCE_NS)
            refuse_as(lock->name, "has room for %u threads, and the program has more%s",
                      lock->config.threads,
                      lock->config.threads == lock->ops.max_threads ? ""
                                                                    : "; set " PRELOAD_THREADS_WISH
                                                                      " to their number");
    if (self) {
        self->generation = generation;
        self->plain_release = lock->plain ? generation : NO_GENERATION;
        self->all_left = lock->ops.acquire ? NO_GENERATION : generation;
        locker_note_simple(self, false);
        self->errno_at = &errno;
        self->id = self->thread;
        self->depth = 0;
        *current = self;
    }
    errno = saved;
    return self;
}

struct locker *locker_enrol(void)
{
    return enrol(&mutex_registry, &chosen, &current_locker);
}

struct locker *locker_enrol_rw(void)
{
    return enrol(&rw_registry, &chosen_rw, &current_rw_locker);
}

static void inherit(struct hold *list)
{
    for (struct hold *hold = list, *next; hold; hold = next) {
        next = hold->next_of_all;
        uintptr_t claim = RELAXED(hold->claim);
        if (claim && (claim & PHASE_BITS) == PHASE_HELD) {
            hold->next_of_all = inherited;
            inherited = hold;
        }
    }
}

void lockers_after_fork(void)
{
    struct hold *earlier = inherited;
    inherited = NULL;
    inherit(earlier);
    inherit(atomic_exchange(&holds, NULL));
    mutex_registry = rw_registry = (struct registry){0};
}

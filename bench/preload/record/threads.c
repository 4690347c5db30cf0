#include "bench/preload/record/threads.h"

#include "bench/preload/glibc.h"
#include "bench/preload/record/modules.h"
#include "bench/preload/record/unwinding.h"
#include "locks/sync/spin.h"

#include <string.h>
#include <sys/auxv.h>
#include <sys/resource.h>

_Static_assert(sizeof(struct watcher) <= sizeof(((struct thread_area *)0)->scratch), "it must fit");

/* Generations are even, and 0 before the first. */
#define NO_GENERATION 1
/* glibc allocates for later keys, and we may be inside malloc. */
#define KEYS_WITHOUT_MALLOC 32

struct wiped wiped;
THREAD_LOCAL struct current current = {.fast_generation = NO_GENERATION,
                                       .generation = NO_GENERATION};

static _Atomic bool started;
static pid_t opener;
static pthread_key_t farewell = KEYS_WITHOUT_MALLOC;

static void note_end(UNUSED void *unused)
{
    if (current.fast_generation == RELAXED(wiped.generation))
        atomic_store(&watcher_in(current.area)->life->end_ns, spin_clock_ns());
}

static void start(void)
{
    static _Atomic bool claimed;
    if (!environ || atomic_exchange(&claimed, true))
        return;
    glibc();
    if (!tables_open())
        return;
    atomic_fetch_add(&recording->loads, 1);
    location_of_code(getauxval(AT_ENTRY)); /* while the program can still open files */
    wipe_on_fork();
    pthread_key_create(&farewell, note_end);
    atomic_store(&started, true);
}

/* Any even number but 0, so that tags from another process or an earlier run are stale. */
static uint32_t open_generation(void)
{
    mutex_acquire(&wiped.guard);
    if (!RELAXED(wiped.generation)) {
        opener = getpid();
        atomic_store(&wiped.generation,
                     ((uint32_t)hash_with(spin_clock_ns(), (uint64_t)opener) & ~1U) | 2);
    }
    mutex_release(&wiped.guard);
    return RELAXED(wiped.generation);
}

static void clear(struct thread_area *area, struct recorded_thread *life)
{
    uint64_t end_ns = atomic_exchange(&life->end_ns, 0);
    uint64_t start_ns = atomic_exchange(&life->start_ns, 0);
    atomic_fetch_add(&recording->earlier_threads_ns,
                     start_ns ? (end_ns ? end_ns : spin_clock_ns()) - start_ns : 0);
    for (uint32_t i = recorded_count(recording->last_lock, RECORDED_LOCKS); i-- > 0;) {
        if (area->acquisitions[i]) {
            atomic_fetch_add(&lock_at(i)->acquisitions, area->acquisitions[i]);
            area->acquisitions[i] = 0;
        }
    }
    struct watcher *watcher = watcher_in(area);
    for (size_t i = 0; i < THREAD_SUMS; i++)
        ledger_settle(&area->sums[i]);
    watcher->watched_count = 0;
    watcher->reads = (struct read_pace){0};
    watcher->retry = (struct retry){0};
    watcher->woke_for = 0;
    memset(watcher->paces, 0,
           recorded_count(recording->last_origin, RECORDED_ORIGINS) * sizeof *watcher->paces);
    memset(watcher->memos.sites, 0, sizeof watcher->memos.sites);
    watcher->memos.paid_until_ns = 0;
}

/* One that died while it waited stays, so that the driver counts that wait. */
static bool take_over(uint32_t index)
{
    struct recorded_thread *life = life_at(index);
    if (!life || !atomic_load(&life->start_ns) || !recorded_thread_has_died(life) ||
        atomic_load(&life->wait_start_ns) || !area_at(index) ||
        glibc()->mutex_trylock(&life->alive) != EOWNERDEAD)
        return false;
    pthread_mutex_consistent(&life->alive);
    clear(area_at(index), life);
    return true;
}

static void take_new(struct recorded_thread *life)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
    pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
    if (glibc()->mutex_init(&life->alive, &attributes) == 0)
        glibc()->mutex_lock(&life->alive);
}

static struct thread_area *take_area(void)
{
    uint32_t index = 0, count = atomic_load(&recording->thread_count);
    while (index < count && !take_over(index))
        index++;
    if (index == count) {
        do
            if (count >= recording->thread_room || count >= RECORDED_THREADS || !life_at(count) ||
                !area_at(count))
                return NULL;
        while (!atomic_compare_exchange_weak(&recording->thread_count, &count, count + 1));
        index = count;
        take_new(life_at(index));
    }
    struct watcher *watcher = watcher_in(area_at(index));
    watcher->life = life_at(index);
    watcher->random = spin_clock_ns();
    atomic_store(&watcher->life->start_ns, watcher->random);
    return area_at(index);
}

static void enrol(void)
{
    own_stack_note(0);
    current.generation = open_generation();
    current.serial = atomic_fetch_add(&recording->threads_seen, 1);
    current.watched_bits = 0;
    current.timed_release = 0;
    current.area = take_area();
    current.fast_generation = current.area ? current.generation : NO_GENERATION;
    if (!current.area)
        atomic_fetch_add(&recording->threads_without_room, 1);
    else if (farewell < KEYS_WITHOUT_MALLOC)
        pthread_setspecific(farewell, current.area);
}

bool thread_is_watched(void)
{
    if (LIKELY(current.generation == RELAXED(wiped.generation)) || current.is_aside)
        return !current.is_aside;
    int saved = errno, cancel_state;
    current.is_aside = true;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    if (!atomic_load(&started))
        start();
    bool is_watched = atomic_load(&started);
    if (is_watched)
        enrol();
    pthread_setcancelstate(cancel_state, &cancel_state);
    current.is_aside = false;
    errno = saved;
    return is_watched;
}

uint64_t thread_cpu_ns(void)
{
    struct timespec time = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

long thread_sleeps(void)
{
    struct rusage usage;
    return getrusage(RUSAGE_THREAD, &usage) == 0 ? usage.ru_nvcsw : -1;
}

static void begin_in_child(void)
{
    wipe_unless_opened_by(opener);
    thread_is_watched();
}

__attribute__((constructor)) static void construct(void)
{
    if (thread_is_watched())
        pthread_atfork(NULL, NULL, begin_in_child);
}

__attribute__((destructor)) static void destruct(void)
{
    note_end(NULL);
}

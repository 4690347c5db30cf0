#include "bench/check/crew.h"

#include "bench/check/observe.h"
#include "bench/process/glance.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#define MARGIN ((size_t)2 * LS_SEPARATION)
#define MARGIN_BYTE 0xa5

/* Zeroed, and aligned to LS_SEPARATION. */
static void *allocate(struct probe *probe, size_t bytes)
{
    void *memory = aligned_alloc(LS_SEPARATION, (bytes / LS_SEPARATION + 1) * LS_SEPARATION);
    if (!memory)
        probe_conclude(probe, CHECK_UNABLE, "cannot allocate %zu bytes", bytes);
    return memset(memory, 0, bytes);
}

/* The lock is as aligned as it asks to be and no more, as in a node of a list. */
static size_t lock_offset(const struct crew *crew)
{
    return MARGIN + ls_lock_alignment(crew->ops);
}

static void open_lock(struct crew *crew, struct guarded *guarded)
{
    size_t offset = lock_offset(crew), size = ls_lock_size(crew->ops, &crew->config);
    guarded->block = allocate(crew->probe, offset + size + MARGIN);
    memset(guarded->block, MARGIN_BYTE, offset);
    memset(guarded->block + offset + size, MARGIN_BYTE, MARGIN);
    guarded->lock = (struct ls_lock *)(guarded->block + offset);

    POKE(crew->members[0].record->call, CALL_INIT);
    int failure = crew->ops->init ? crew->ops->init(guarded->lock, &crew->config) : 0;
    POKE(crew->members[0].record->call, CALL_NONE);
    if (failure)
        probe_conclude(crew->probe, failure == ENOMEM ? CHECK_UNABLE : CHECK_VIOLATION,
                       "init failed (%s)", strerror(failure));
}

static void close_lock(struct crew *crew, struct guarded *guarded)
{
    POKE(crew->members[0].record->call, CALL_DESTROY);
    if (crew->ops->destroy)
        crew->ops->destroy(guarded->lock, &crew->config);
    POKE(crew->members[0].record->call, CALL_NONE);

    size_t offset = lock_offset(crew), size = ls_lock_size(crew->ops, &crew->config);
    for (size_t at = 0; at < offset + size + MARGIN; at++)
        if ((at < offset || at >= offset + size) && guarded->block[at] != MARGIN_BYTE)
            probe_conclude(crew->probe, CHECK_VIOLATION,
                           "the lock wrote at offset %td, outside its size of %zu bytes",
                           (ptrdiff_t)at - (ptrdiff_t)offset, size);
    free(guarded->block);
}

void member_place(struct member *member, uint32_t node)
{
    member->record->context.node = node;
    member->record->context.package = node / 2;
}

static void open_member(struct crew *crew, uint32_t index)
{
    /* Even four threads then meet within a node, within a package and across packages. */
    static const uint32_t nodes[] = {0, 0, 1, 2, 2, 3, 1, 3};
    struct member *member = &crew->members[index];
    member->crew = crew;
    member->record = &crew->probe->board->records[index];
    member->index = index;
    member->seed = (unsigned)rand_r(&crew->probe->seed);
    if (ls_thread_init(&member->record->context, &crew->config, index) != 0)
        probe_conclude(crew->probe, CHECK_UNABLE, "cannot allocate a thread's context");
    uint32_t length = sizeof nodes / sizeof *nodes;
    member_place(member,
                 (nodes[index % length] + index / length * CREW_NODES) % crew->config.nodes);
}

void crew_set_polite(struct crew *crew, bool polite)
{
    POKE(crew->probe->board->polite, polite);
    board_set_polite(crew->probe->board, crew->config.threads, polite);
}

void crew_open(struct crew *crew, struct probe *probe, uint32_t threads, uint32_t locks)
{
    *crew = (struct crew){.probe = probe, .ops = probe->subject.ops, .lock_count = locks};
    ls_config_init(&crew->config, crew->ops, threads);
    crew->config.nodes = probe->nodes ? probe->nodes : CREW_NODES;
    crew->config.packages = crew->config.nodes / 2;
    if (probe->subject.settings)
        memcpy(crew->config.settings, probe->subject.settings, sizeof crew->config.settings);

    crew->members = allocate(probe, threads * sizeof *crew->members);
    for (uint32_t i = 0; i < threads; i++)
        open_member(crew, i);
    POKE(probe->board->records_used, threads);
    crew_set_polite(crew, threads > observe_cpus());
    for (uint32_t i = 0; i < locks; i++)
        open_lock(crew, &crew->locks[i]);
}

void crew_close(struct crew *crew)
{
    uint64_t made = 0, kept = 0;
    for (uint32_t i = 0; i < crew->config.threads; i++) {
        member_join(&crew->members[i]);
        made += crew->members[i].updates;
    }
    for (uint32_t i = 0; i < crew->lock_count; i++) {
        kept += crew->locks[i].updates;
        close_lock(crew, &crew->locks[i]);
    }
    if (kept != made)
        probe_conclude(crew->probe, CHECK_VIOLATION, "%" PRIu64 " of %" PRIu64 " updates were lost",
                       made - kept, made);
    for (uint32_t i = 0; i < crew->config.threads; i++)
        ls_thread_destroy(&crew->members[i].record->context);
    free(crew->members);
}

static void *play(void *argument)
{
    struct member *member = argument;
    pthread_getcpuclockid(pthread_self(), &member->cpu_clock);
    atomic_store_explicit(&member->thread_id, glance_own_id(), memory_order_release);
    member->part(member);
    return NULL;
}

void member_start(struct member *member, void (*part)(struct member *member))
{
    struct crew *crew = member->crew;
    member->part = part;
    int failure = pthread_create(&member->thread, NULL, play, member);
    if (failure)
        probe_conclude(crew->probe, CHECK_UNABLE, "cannot start %" PRIu32 " threads: %s",
                       crew->config.threads, strerror(failure));
    BUMP(crew->probe->board->beats, 1);
}

void member_join(struct member *member)
{
    if (member->part)
        pthread_join(member->thread, NULL);
    member->part = NULL;
    BUMP(member->crew->probe->board->beats, 1);
}

/* `expected` is what `guarded->writer` should be. */
static void verify_company(struct member *member, struct guarded *guarded, enum mode mode,
                           unsigned expected)
{
    struct probe *probe = member->crew->probe;
    bool other_writer = PEEK(guarded->writer) != expected;
    if (mode == MODE_SHARED ? other_writer : PEEK(guarded->readers) != 0)
        probe_conclude(probe, CHECK_VIOLATION, "a reader and a writer were inside together");
    if (other_writer)
        probe_conclude(probe, CHECK_VIOLATION, "two threads were inside together");
}

static bool acquire(const struct ls_lock_ops *ops, struct ls_lock *lock,
                    struct thread_record *record, enum mode mode)
{
    bool acquired = true;
    if (mode == MODE_SHARED) {
        POKE(record->call, CALL_ACQUIRE_SHARED);
        ops->acquire_shared(lock, &record->context);
    } else if (mode == MODE_TRY) {
        POKE(record->call, CALL_TRY_ACQUIRE);
        acquired = ops->try_acquire(lock, &record->context);
    } else {
        POKE(record->call, CALL_ACQUIRE);
        ops->acquire(lock, &record->context);
    }
    POKE(record->call, CALL_NONE);
    return acquired;
}

bool member_enter(struct member *member, uint32_t lock, enum mode mode)
{
    struct guarded *guarded = &member->crew->locks[lock];
    struct thread_record *record = member->record;
    if (!acquire(member->crew->ops, guarded->lock, record, mode))
        return false;
    verify_company(member, guarded, mode, 0);
    if (mode == MODE_SHARED)
        BUMP(guarded->readers, 1);
    else
        POKE(guarded->writer, member->index + 1);
    POKE(record->holding, PEEK(record->holding) + 1);
    POKE(record->acquisitions, PEEK(record->acquisitions) + 1);
    POKE(member->entered, true);
    return true;
}

void member_leave(struct member *member, uint32_t lock, enum mode mode)
{
    const struct ls_lock_ops *ops = member->crew->ops;
    struct guarded *guarded = &member->crew->locks[lock];
    struct thread_record *record = member->record;
    verify_company(member, guarded, mode, mode == MODE_SHARED ? 0 : member->index + 1);
    POKE(record->holding, PEEK(record->holding) - 1);
    if (mode == MODE_SHARED) {
        (void)guarded->updates;
        BUMP(guarded->readers, -1U);
        POKE(record->call, CALL_RELEASE_SHARED);
        ops->release_shared(guarded->lock, &record->context);
    } else {
        guarded->updates++;
        member->updates++;
        POKE(guarded->writer, 0);
        POKE(record->call, CALL_RELEASE);
        ops->release(guarded->lock, &record->context);
    }
    POKE(record->call, CALL_NONE);
}

bool member_is_acquiring(const struct member *member)
{
    enum call call = PEEK(member->record->call);
    return call == CALL_ACQUIRE || call == CALL_ACQUIRE_SHARED;
}

void member_await(const struct member *member, unsigned patience)
{
    pid_t thread = 0;
    while (!PEEK(member->entered) && !(thread && member_is_acquiring(member))) {
        observe_nap(10 * MICROSECOND);
        thread = atomic_load_explicit(&member->thread_id, memory_order_acquire);
    }
    struct glance now;
    if (!thread || !glance_at(getpid(), thread, &now))
        return;
    uint64_t enough_cpu = observe_clock(member->cpu_clock) + 200 * MICROSECOND * patience;
    /* Preemptions count too, as a yielding waiter gets next to no CPU time. On a busy machine each
     * takes milliseconds, so patience asks for few more of them, and for more glances. */
    uint64_t enough_preemptions = now.preemptions + 4 + patience / 8;
    for (unsigned glances = 1, sleeping = 0; sleeping < 2 * patience; glances++) {
        uint64_t preemptions = now.preemptions;
        observe_nap(10 * MICROSECOND);
        if (PEEK(member->entered) || !glance_at(getpid(), thread, &now) ||
            observe_clock(member->cpu_clock) >= enough_cpu ||
            (now.preemptions >= enough_preemptions && glances >= patience))
            return;
        sleeping += now.asleep;
        /* Gathering evidence is progress, as only so much is needed. */
        BUMP(member->crew->probe->board->beats, now.asleep || now.preemptions != preemptions);
    }
}

unsigned member_draw(struct member *member, unsigned bound)
{
    return (unsigned)rand_r(&member->seed) / 16 % bound;
}

void member_delay(struct member *member, unsigned scales)
{
    for (volatile unsigned turns = member_draw(member, 2U << member_draw(member, scales)); turns;
         turns--)
        ;
}

void crew_wait(unsigned *turns)
{
    if (*turns < 4000)
        ++*turns;
    else
        observe_nap(20 * MICROSECOND);
}

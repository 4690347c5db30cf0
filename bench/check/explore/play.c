/* Acting a script out. What is kept here is outside the simulated memory, so it orders nothing. */
#include "bench/check/explore/script.h"

#include "bench/check/explore/heap.h"
#include "bench/check/explore/trace.h"

#include <stdio.h>
#include <string.h>

/* A lock may limit its readers, but not to fewer than the test on real threads gathers. */
#define ENOUGH_READERS 4

static struct {
    const struct script *script;
    struct guarded {
        struct ls_lock *lock; /* NULL once freed */
        uintptr_t data;
        unsigned writers, readers; /* a bit for each thread inside */
    } locks[SCRIPT_LOCKS];
    unsigned takes_left;
    unsigned refused, shared; /* a bit for each thread whose last take failed, or was shared */
    /* Likewise for those that are taking a lock to write or to read, that stay inside for other
     * readers, and that have more to do. */
    unsigned writing, reading, staying, active;
} play;

/* Readers that wait for each other must never hang. A fair lock keeps a reader behind a writer that
 * waits, though, so they give way to any writer. */
static bool readers_may_leave(void)
{
    return play.writing || play.staying == play.active ||
           __builtin_popcount(play.staying) >= ENOUGH_READERS;
}

static void dismiss_readers(void)
{
    if (!readers_may_leave())
        return;
    for (; play.staying; play.staying &= play.staying - 1)
        machine_wake(&machine.threads[1 + __builtin_ctz(play.staying)], 0);
}

static void stay_for_readers(unsigned me)
{
    play.staying |= me;
    if (readers_may_leave()) {
        dismiss_readers();
        return;
    }
    trace_aside(machine.running, 0, "stays inside, for other readers to join it");
    machine.running->state = THREAD_ASLEEP;
    machine.running->sleep = (struct sleep){.deadline = FOREVER};
    machine.model->block();
}

static void tell(const char *what, const struct guarded *guarded)
{
    trace_aside(machine.running, 0, "%s %s", what, trace_place((uintptr_t)guarded->lock).text);
}

static void destroy(struct guarded *guarded)
{
    if (play.script->ops->destroy)
        play.script->ops->destroy(guarded->lock, &play.script->config);
    heap_free(guarded->lock, 0);
    guarded->lock = NULL;
}

static void take(struct guarded *guarded, enum verb verb, struct ls_thread *self)
{
    static const char *const calls[] = {"acquire", "try_acquire", "acquire_shared"};
    const struct ls_lock_ops *ops = play.script->ops;
    unsigned me = 1U << self->index;
    bool taken = true;
    machine.model->pause(PAUSE_WORK, 0);
    tell(calls[verb], guarded);
    unsigned *takers = verb == VERB_SHARE ? &play.reading : &play.writing;
    *takers |= me;
    dismiss_readers();
    if (verb == VERB_TRY)
        taken = ops->try_acquire(guarded->lock, self);
    else
        (verb == VERB_SHARE ? ops->acquire_shared : ops->acquire)(guarded->lock, self);
    schedule_progress();
    *takers &= ~me;
    play.takes_left--;
    play.refused = taken ? play.refused & ~me : play.refused | me;
    play.shared = verb == VERB_SHARE ? play.shared | me : play.shared & ~me;
    tell(!taken ? "is refused" : verb == VERB_SHARE ? "reads under" : "holds", guarded);
    if (!taken)
        return;

    machine.finding.acquisitions++;
    if (guarded->writers || (guarded->readers && verb != VERB_SHARE))
        machine_stop(CHECK_VIOLATION, "%s were inside together",
                     guarded->readers || verb == VERB_SHARE ? "a reader and a writer"
                                                            : "two threads");
    *(verb == VERB_SHARE ? &guarded->readers : &guarded->writers) |= me;
    machine.model->plain(guarded->data, sizeof(uint64_t), verb != VERB_SHARE, 0);
}

static void give_back(struct guarded *guarded, struct ls_thread *self)
{
    const struct ls_lock_ops *ops = play.script->ops;
    unsigned me = 1U << self->index;
    if (!((guarded->writers | guarded->readers) & me))
        return;
    machine.model->pause(PAUSE_WORK, 0);
    bool shared = guarded->readers & me;
    if (shared && play.script->gathers)
        stay_for_readers(me);
    /* As with a count of references under the lock: every other thread has been inside for the
     * last time, though its release may have yet to return. A reader cannot know that of readers.
     */
    bool is_last =
        play.script->frees && !play.takes_left && !play.refused && (!shared || play.shared == me);
    machine.model->plain(guarded->data, sizeof(uint64_t), !shared, 0);
    *(shared ? &guarded->readers : &guarded->writers) &= ~me;
    tell(shared ? "release_shared" : "release", guarded);
    (shared ? ops->release_shared : ops->release)(guarded->lock, self);
    schedule_progress();
    if (is_last) {
        tell("as the last holder, frees", guarded);
        destroy(guarded);
    }
}

static void act(void)
{
    const struct ls_config *config = &play.script->config;
    const struct role *role = &play.script->roles[machine.running->number - 1];
    struct ls_thread *self =
        heap_new_context(config, role->node, role->node * config->packages / config->nodes);
    for (const struct action *at = role->actions; at < role->actions + role->count; at++)
        if (at->verb == VERB_RELEASE)
            give_back(&play.locks[at->lock], self);
        else if (at->verb != VERB_NOTHING)
            take(&play.locks[at->lock], at->verb, self);
    play.active &= ~(1U << self->index);
    dismiss_readers();
    if (!play.script->exits)
        return;
    trace_aside(machine.running, 0, "ends, and frees its context and spare nodes");
    heap_free_context();
}

static void direct(void)
{
    const struct script *script = play.script;
    for (struct guarded *at = play.locks; at < play.locks + script->lock_count; at++) {
        at->data = (uintptr_t)heap_allocate(sizeof(uint64_t), 0, "guarded-data");
        int failure = heap_new_lock(script->ops, &script->config, &at->lock);
        if (failure)
            machine_stop(CHECK_UNDECIDED, "init failed (%s)", strerror(failure));
    }
    machine_run_threads(script->config.threads, act);
    for (struct guarded *at = play.locks; at < play.locks + script->lock_count; at++)
        if (at->lock)
            destroy(at);
}

struct execution script_play(const struct script *script, struct limits limits)
{
    memset(&play, 0, sizeof play);
    play.script = script;
    play.takes_left = script_takes(script);
    play.active = (1U << script->config.threads) - 1;
    struct execution execution = schedule_run(script->schedule, limits, direct);
    if (machine.finding.status == CHECK_STALLED && play.staying && play.reading)
        snprintf(machine.finding.detail, sizeof machine.finding.detail,
                 "readers did not share the lock: T%d could not join T%d, although no writer held "
                 "or wanted it",
                 __builtin_ctz(play.reading), __builtin_ctz(play.staying));
    return execution;
}

/* Acting a script out. What is kept here is outside the simulated memory, so it orders nothing. */
#include "bench/check/explore/script.h"

#include "bench/check/explore/heap.h"
#include "bench/check/explore/trace.h"

#include <string.h>

static struct {
    const struct script *script;
    struct guarded {
        struct ls_lock *lock; /* NULL once freed */
        uintptr_t data;
        unsigned writers, readers; /* a bit for each thread inside */
    } locks[SCRIPT_LOCKS];
    unsigned takes_left;
    unsigned refused, shared; /* a bit for each thread whose last take failed, or was shared */
} play;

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
    if (verb == VERB_TRY)
        taken = ops->try_acquire(guarded->lock, self);
    else
        (verb == VERB_SHARE ? ops->acquire_shared : ops->acquire)(guarded->lock, self);
    schedule_progress();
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
    return schedule_run(script->schedule, limits, direct);
}

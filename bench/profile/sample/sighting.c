#include "bench/profile/sample/sighting.h"

#include "bench/machine/clock.h"
#include "bench/machine/sysfile.h"
#include "bench/profile/sample/refusal.h"

#include <errno.h>
#include <linux/futex.h>
#include <math.h>
#include <string.h>
#include <sys/syscall.h>

#define LONGEST_STOP_NS 2e5
#define WAKING_SECONDS 2e-5 /* the most CPU time that going to sleep and waking take */
#define MOST_SPOTS 50000    /* beyond which work is recorded without its callers */

void sighting_note_refusal(struct sampler *sampler, const struct watched_thread *thread)
{
    if (!sampler->refusal.message[0])
        refusal_explain(THIS_MACHINE, thread->task.process, &sampler->refusal);
}

void sighting_request_stop(struct sampler *sampler, struct watched_thread *thread, uint64_t now)
{
    struct space *space = &thread->process->space;
    if (!space->mapping_count)
        space_refresh(space, thread->task, 0, &sampler->images);
    if (!space->is_64_bit || now < thread->spared_until_ns)
        return;
    if (stop_request(thread->task.thread)) {
        thread->stop_requested_ns = now;
        sampler->traced_count++;
    } else if (errno != ESRCH && task_read_state(thread->task, &(struct call){0}) != TASK_GONE) {
        sighting_note_refusal(sampler, thread);
        thread->spared_until_ns = now + NS_PER_SECOND;
    }
}

/* Unwinds the sampler's snapshot. Returns NULL if that takes registers which a stop would give, and
 * `may_ask` is set. */
static struct spot *spot_of(struct sampler *sampler, struct watched_thread *thread,
                            struct spot model, bool may_ask)
{
    struct space *space = &thread->process->space;
    space_refresh(space, thread->task, sampler->snapshot.pc, &sampler->images);
    struct trace trace = unwind(&sampler->snapshot, space);
    if (may_ask && trace.lacks_registers)
        return NULL;
    bool is_brief = model.activity == ACTIVITY_RUNNING && sampler->spots.count > MOST_SPOTS;
    model.depth = is_brief ? 1 : trace.depth;
    memcpy(model.places, trace.places, sizeof model.places);
    model.word = space_place(space, model.word.address);
    model.has_library = space->has_library;
    model.process = thread->task.process;
    size_t count = sampler->spots.count;
    struct spot *spot = spots_find(&sampler->spots, &model);
    for (size_t i = 1; sampler->spots.count > count && i < spot->depth && i < ENTRY_DEPTH; i++)
        if (spot->places[i].image != spot->places[i - 1].image)
            spot->entries[i] = unwind_callee(thread->task, space, trace.addresses[i]);
    return spot;
}

static struct spot model_of_call(enum activity activity, const struct call *call)
{
    return (struct spot){activity, call_waits_as_mutex(call),
                         .word.address = call->number == SYS_futex ? call->arguments[0] : 0};
}

/* The cap keeps time that was lost in other ways, as to a hypervisor, from going to one sample. */
void sighting_credit_sleep(const struct sampler *sampler, struct watched_thread *thread,
                           struct spot *spot, double elapsed)
{
    double cap = elapsed + 20 * (double)sampler->interval_ns / 1e9;
    spot->seconds += fmax(0, fmin(thread->sleep_debt, cap));
    spot->samples++;
    thread->sleep_debt = 0;
    thread->spot = spot;
}

static void begin_sleep(const struct sampler *sampler, struct watched_thread *thread,
                        struct spot *spot, double elapsed)
{
    sighting_credit_sleep(sampler, thread, spot, elapsed);
    spot->turns.waits++;
    if (spot->activity == ACTIVITY_FUTEX_WAIT || spot->activity == ACTIVITY_PAUSE)
        thread->last_wait = spot;
}

/* Of the return addresses in the snapshot, and what only looks like one. */
static uint64_t stack_hash(const struct snapshot *snapshot, const struct space *space)
{
    uint64_t hash = snapshot->pc ^ snapshot->sp << 16;
    for (size_t i = 0; i < snapshot->word_count && i < 96; i++)
        hash = hash * 31 + (space_is_code(space, snapshot->words[i]) ? snapshot->words[i] : 0);
    return hash;
}

void sighting_sample_sleeper(struct sampler *sampler, struct watched_thread *thread,
                             struct call call, double elapsed, bool may_stop)
{
    /* A timed wait that was stopped goes on under another number. */
    if (call.number == SYS_restart_syscall && call.pc == thread->last_sleep.pc)
        call.number = thread->last_sleep.number;
    thread->last_sleep = call;
    struct spot model = model_of_call(activity_asleep_in(&call), &call);
    if (model.activity >= ACTIVITY_IDLE) {
        begin_sleep(sampler, thread, spots_find(&sampler->spots, &model), elapsed);
        return;
    }
    struct snapshot *snapshot = &sampler->snapshot;
    snapshot->pc = call.pc, snapshot->sp = call.sp, snapshot->fp = snapshot->link = 0;
    snapshot_copy_stack(snapshot, thread->task);
    struct task_times after;
    if (!task_read_times(thread->task, &after) || after.turns != thread->times.turns)
        return; /* it has run since, and the copy may be of anything */
    struct spot *spot = spot_of(sampler, thread, model, model.activity == ACTIVITY_FUTEX_WAIT);
    if (!spot && thread->last_wait && thread->last_wait->activity == ACTIVITY_FUTEX_WAIT &&
        thread->stack_hash == stack_hash(snapshot, &thread->process->space))
        spot = thread->last_wait;
    if (!spot && may_stop)
        sighting_request_stop(sampler, thread, clock_now_ns());
    if (!thread->stop_requested_ns)
        begin_sleep(sampler, thread, spot ? spot : spot_of(sampler, thread, model, false), elapsed);
}

static bool is_shared(struct sampler *sampler, const struct watched_thread *thread,
                      uint64_t address)
{
    struct task task = thread->task;
    struct known_word *word =
        &sampler->words[(address * UINT64_C(0x9e3779b97f4a7c15) >> 32) % KNOWN_WORDS];
    if (word->address != address)
        *word = (struct known_word){task, address, false};
    word->is_shared |= word->first_user.thread != task.thread &&
                       (word->first_user.process == task.process ||
                        space_is_shared(&thread->process->space, address));
    return word->is_shared;
}

static struct spot model_of_runner(struct sampler *sampler, const struct watched_thread *thread,
                                   const struct stopped *stopped, const struct code *code)
{
    if (stopped->call.number != NO_CALL)
        return model_of_call(activity_running_in(&stopped->call), &stopped->call);
    if (instructions_here->spins(code))
        return (struct spot){.activity = ACTIVITY_SPINNING};
    uint64_t operand = instructions_here->atomic_operand(code, &stopped->registers);
    if (operand && is_shared(sampler, thread, operand))
        return (struct spot){ACTIVITY_SHARED_ATOMIC, .word.address = operand};
    return (struct spot){.activity = ACTIVITY_RUNNING};
}

/* A thread in a futex wait has slept, or is about to, unless the futex had changed. */
static bool has_slept(const struct stopped *stopped)
{
    int command = (int)stopped->call.arguments[1] & FUTEX_CMD_MASK;
    return stopped->call.number == SYS_futex && stopped->result != -EAGAIN &&
           (command == FUTEX_WAIT || command == FUTEX_WAIT_BITSET);
}

static void record_stop(struct sampler *sampler, struct watched_thread *thread,
                        struct stopped *stopped, const struct code *code)
{
    bool was_asleep = thread->state == TASK_ASLEEP;
    if (stopped->call.number == SYS_restart_syscall)
        stopped->call.number = thread->last_sleep.number;
    if (was_asleep && stopped->call.number == SYS_futex) {
        struct spot model = model_of_call(ACTIVITY_FUTEX_WAIT, &thread->last_sleep);
        begin_sleep(sampler, thread, spot_of(sampler, thread, model, false), thread->sleep_debt);
        thread->stack_hash = stack_hash(&sampler->snapshot, &thread->process->space);
    } else if (!was_asleep) {
        struct spot model = model_of_runner(sampler, thread, stopped, code);
        struct spot *spot = spot_of(sampler, thread, model, false);
        /* A thread that has been woken may wait long for a CPU, and is then seen here too often. */
        double credit =
            has_slept(stopped)
                ? fmin(thread->cpu_debt,
                       WAKING_SECONDS * (double)(thread->times.turns - thread->sampled_turns))
                : thread->cpu_debt;
        spot->seconds += credit;
        spot->samples++;
        thread->cpu_debt -= credit;
        thread->sampled_turns = thread->times.turns;
        sampler->stops++;
    }
}

void sighting_end_tracing(struct sampler *sampler, struct watched_thread *thread)
{
    sampler->traced_count -= thread->stop_requested_ns != 0;
    thread->stop_requested_ns = 0;
}

void sampler_take_stop(struct sampler *sampler, pid_t id, int status)
{
    struct watched_thread *thread = family_find(&sampler->family, id);
    if (!thread ||
        !thread->stop_requested_ns) { /* a thread that calls exec takes its leader's id */
        stop_release((struct task){id, id}, status, NULL);
        return;
    }
    if (thread->remainder) {
        thread->remainder = stop_continue(thread->remainder, status);
        if (!thread->remainder)
            sighting_end_tracing(sampler, thread);
        return;
    }
    struct stopped stopped;
    struct code code = {{0}};
    struct snapshot *snapshot = &sampler->snapshot;
    bool is_read = stop_read(thread->task, &thread->last_sleep, &stopped);
    if (is_read) {
        const struct instruction_set *set = instructions_here;
        const uint64_t *general = stopped.registers.general;
        snapshot->pc = stopped.registers.pc, snapshot->sp = general[set->stack_pointer];
        snapshot->fp = general[set->frame_pointer];
        snapshot->link = set->link_register < 0 ? 0 : general[set->link_register];
        snapshot_copy_stack(snapshot, thread->task);
        task_read_memory(thread->task, snapshot->pc - CODE_REACH, &code, sizeof code);
    }
    thread->remainder = stop_release(thread->task, status, is_read ? &stopped : NULL);
    uint64_t now = clock_now_ns();
    thread->sleep_debt -= fmin(LONGEST_STOP_NS, (double)(now - thread->stop_requested_ns)) / 1e9;
    if (thread->remainder) /* so that it is seldom traced for long */
        thread->spared_until_ns = now + NS_PER_SECOND;
    else
        sighting_end_tracing(sampler, thread);
    if (is_read)
        record_stop(sampler, thread, &stopped, &code);
}

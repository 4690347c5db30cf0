#include "bench/profile/sample/sampler.h"

#include "bench/machine/clock.h"
#include "bench/machine/sysfile.h"
#include "bench/profile/sample/refusal.h"
#include "bench/profile/sample/sighting.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

/* Rounds start close together, so that a short run gets enough samples, and move apart as the
 * samples add up. They are always so far apart that this process takes a small share of a CPU. */
#define FIRST_INTERVAL_NS 4e6
#define IDLE_INTERVAL_NS 1e7
#define LAST_INTERVAL_NS 5e7
#define STOPS_TO_DOUBLE 150
#define CPU_SHARE 0.03
#define ALLOWANCE_NS 5e7 /* of CPU time beyond that share, for the first look at many threads */
/* A thread that has slept for long is looked at less often. */
#define LONGEST_NEGLECT_NS (500 * NS_PER_MS)
#define MOST_STOPS_A_ROUND 8

bool sampler_may_watch(pid_t process, struct error *error)
{
    struct task task = {process, process};
    struct task_times own = {0};
    if (!instructions_here)
        return FAIL(error, "sampling needs an x86-64 or aarch64 machine");
    if (!task_read_times((struct task){getpid(), getpid()}, &own) || own.turns == 0)
        return FAIL(error, "sampling needs /proc, and a kernel with CONFIG_SCHED_INFO");
    if (kill(process, 0) != 0 && errno == ESRCH)
        return FAIL(error, "there is no process %d", (int)process);
    char *status = text_format("/proc/%d/status", (int)process);
    double leader = sysfile_field_number(THIS_MACHINE, status, "Tgid", ':');
    free(status);
    if (leader > 0 && leader != process)
        return FAIL(error, "%d is a thread; its process is %.0f", (int)process, leader);
    if (task_read_times(task, &own) && task_read_state(task, &(struct call){0}) != TASK_HIDDEN)
        return true;
    refusal_explain(THIS_MACHINE, process, error);
    return false;
}

struct sampler *sampler_new(pid_t root, bool is_new)
{
    struct sampler *sampler = NEW(struct sampler, 1);
    sampler->family = (struct family){.root = root, .omits_root = root == getpid()};
    family_discover(&sampler->family, is_new);
    sampler->round_ns = sampler->busy_ns = clock_now_ns();
    sampler->random = random_seeded(sampler->round_ns, 0);
    sampler->own_cpu_ns = clock_read_ns(CLOCK_THREAD_CPUTIME_ID);
    sampler->interval_ns = (uint64_t)FIRST_INTERVAL_NS;
    return sampler;
}

static void look(struct sampler *sampler, struct watched_thread *thread, bool may_stop)
{
    struct task_times times, before = thread->times;
    if (!task_read_times(thread->task, &times) || times.turns < before.turns) {
        if (thread->spot) { /* it probably slept until the last round */
            double rest = fmax(0, (double)sampler->round_ns - (double)thread->looked_ns) / 1e9;
            thread->spot->seconds += rest;
            sampler->thread_seconds += rest;
        }
        thread->spot = NULL;
        thread->state = TASK_GONE;
        return;
    }
    uint64_t now = clock_now_ns();
    double elapsed = (double)(now - thread->looked_ns) / 1e9;
    double cpu = (double)(times.cpu_ns - before.cpu_ns) / 1e9;
    double queued = (double)(times.queued_ns - before.queued_ns) / 1e9;
    sampler->thread_seconds += elapsed;
    sampler->cpu_seconds += cpu;
    sampler->queued_seconds += queued;
    thread->cpu_debt += cpu;
    thread->sleep_debt += elapsed - cpu - queued;
    thread->times = times;
    thread->looked_ns = now;
    if (thread->stop_requested_ns)
        return;
    struct call call;
    bool has_run = times.turns != before.turns || times.cpu_ns != before.cpu_ns;
    if (thread->spot && !has_run) {
        sighting_credit_sleep(sampler, thread, thread->spot, elapsed);
        return;
    }
    /* After a time without looks, most of the sleep was probably at the old spot. */
    double unwatched = fmin(thread->sleep_debt, elapsed - 2 * (double)sampler->interval_ns / 1e9);
    if (thread->spot && unwatched > 0) {
        thread->spot->seconds += unwatched;
        thread->sleep_debt -= unwatched;
    }
    thread->spot = NULL;
    thread->changed_ns = now;
    thread->may_have_children = true;
    thread->state = task_read_state(thread->task, &call);
    if (thread->state == TASK_ASLEEP) {
        sighting_sample_sleeper(sampler, thread, call, elapsed, may_stop);
    } else if (thread->state == TASK_HIDDEN) {
        sighting_note_refusal(sampler, thread);
        sampler->hidden_seconds += fmax(0, thread->sleep_debt);
        thread->sleep_debt = 0;
    }
}

static bool is_due(const struct watched_thread *thread, uint64_t now)
{
    uint64_t neglect = (thread->looked_ns - thread->changed_ns) / 8;
    return !thread->spot ||
           now >= thread->looked_ns + (neglect < LONGEST_NEGLECT_NS ? neglect : LONGEST_NEGLECT_NS);
}

static void tally_spot(struct spot *spot, double elapsed, bool is_busy)
{
    struct turns *turns = &spot->turns;
    if (turns->sleepers) {
        bool is_turn = turns->runners && turns->runners <= 2 && turns->runners <= turns->sleepers;
        spot->quiet_seconds += is_busy ? 0 : elapsed;
        turns->seconds += is_turn ? elapsed : 0;
        turns->waited_seconds += turns->seconds > 0 ? elapsed : 0;
        turns->span_seconds = is_turn ? turns->waited_seconds : turns->span_seconds;
    }
    turns->sleepers = turns->runners = 0;
}

/* Returns how many threads are runnable. */
static size_t tally_round(struct sampler *sampler, uint64_t now)
{
    const struct family *family = &sampler->family;
    double elapsed = (double)(now - sampler->round_ns) / 1e9;
    size_t runnable = 0;
    bool is_busy = false;
    for (size_t i = 0; i < family->thread_count; i++) {
        const struct watched_thread *thread = family->threads[i];
        bool runs = thread->state == TASK_RUNNABLE;
        runnable += runs;
        is_busy |= runs || thread->state == TASK_HIDDEN ||
                   (thread->spot && thread->spot->activity == ACTIVITY_DISK);
        sampler->saw_company |= thread->process->thread_count > 1 ||
                                (runnable > 1 && sampler->stops >= REPRESENTATIVE_STOPS);
        if (thread->spot)
            thread->spot->turns.sleepers++;
        else if (runs && thread->last_wait)
            thread->last_wait->turns.runners++;
    }
    for (size_t i = 0; i < family->thread_count; i++) {
        const struct watched_thread *thread = family->threads[i];
        if (thread->spot || thread->last_wait)
            tally_spot(thread->spot ? thread->spot : thread->last_wait, elapsed, is_busy);
    }
    sampler->busy_seconds += is_busy ? elapsed : 0;
    sampler->busy_ns = is_busy ? now : sampler->busy_ns;
    sampler->round_ns = now;
    return runnable;
}

/* Stops the runnable thread with the most CPU time that no sample stands for. */
static void stop_a_runner(struct sampler *sampler, uint64_t now)
{
    struct watched_thread *chosen = NULL;
    for (size_t i = 0; i < sampler->family.thread_count; i++) {
        struct watched_thread *thread = sampler->family.threads[i];
        if (thread->state == TASK_RUNNABLE && !thread->stop_requested_ns &&
            now >= thread->spared_until_ns && thread->cpu_debt > (chosen ? chosen->cpu_debt : 0))
            chosen = thread;
    }
    if (chosen && task_read_state(chosen->task, &(struct call){0}) == TASK_RUNNABLE)
        sighting_request_stop(sampler, chosen, now);
}

static uint64_t next_interval(struct sampler *sampler, uint64_t now)
{
    uint64_t own_cpu_ns = clock_read_ns(CLOCK_THREAD_CPUTIME_ID);
    sampler->round_cost_ns +=
        ((double)(own_cpu_ns - sampler->own_cpu_ns) - sampler->round_cost_ns) / 32;
    sampler->excess_ns = fmax(0, sampler->excess_ns + (double)(own_cpu_ns - sampler->own_cpu_ns) -
                                     CPU_SHARE * (double)sampler->interval_ns);
    sampler->own_cpu_ns = own_cpu_ns;
    double interval = FIRST_INTERVAL_NS * (1 + sampler->stops / STOPS_TO_DOUBLE);
    interval = fmax(interval, fmin(IDLE_INTERVAL_NS, (double)(now - sampler->busy_ns) / 8));
    interval = fmax(fmin(interval, LAST_INTERVAL_NS), sampler->round_cost_ns / CPU_SHARE);
    sampler->interval_ns =
        (uint64_t)fmax(interval, (sampler->excess_ns - ALLOWANCE_NS) / CPU_SHARE);
    /* It varies, so as not to keep step with a program's own period. */
    return sampler->interval_ns / 2 + random_next(&sampler->random) % sampler->interval_ns;
}

uint64_t sampler_round(struct sampler *sampler)
{
    struct family *family = &sampler->family;
    uint64_t now = clock_now_ns();
    if (now >= sampler->next_discovery_ns || family->thread_count == 0) {
        uint64_t start = clock_read_ns(CLOCK_THREAD_CPUTIME_ID);
        family_discover(family, true);
        sampler->next_discovery_ns = now + 60 * (clock_read_ns(CLOCK_THREAD_CPUTIME_ID) - start);
    }
    for (size_t i = 0; i < family->thread_count; i++)
        if (is_due(family->threads[i], now))
            look(sampler, family->threads[i], true);
    family_prune(family);
    size_t runnable = tally_round(sampler, now);
    for (size_t i = 0; i < MOST_STOPS_A_ROUND && i * 4 < runnable; i++)
        stop_a_runner(sampler, clock_now_ns());
    return clock_now_ns() + next_interval(sampler, now);
}

void sampler_take_end(struct sampler *sampler, pid_t id)
{
    struct watched_thread *thread = family_find(&sampler->family, id);
    if (!thread)
        return;
    look(sampler, thread, false);
    sighting_end_tracing(sampler, thread);
    free(thread->remainder);
    thread->remainder = NULL;
    thread->spot = NULL;
    thread->state = TASK_GONE;
}

void sampler_hurry(struct sampler *sampler)
{
    for (size_t i = 0; i < sampler->family.thread_count; i++)
        if (sampler->family.threads[i]->remainder)
            stop_hurry(sampler->family.threads[i]->remainder);
}

void sampler_finish(struct sampler *sampler)
{
    struct family *family = &sampler->family;
    family_discover(family, true);
    for (size_t i = 0; i < family->thread_count; i++)
        look(sampler, family->threads[i], false);
    family_prune(family);
    sampler->busy_seconds += sampler->busy_ns == sampler->round_ns
                                 ? (double)(clock_now_ns() - sampler->round_ns) / 1e9
                                 : 0;
}

void sampler_free(struct sampler *sampler)
{
    if (!sampler)
        return;
    family_free(&sampler->family);
    spots_free(&sampler->spots);
    images_free(sampler->images);
    free(sampler);
}

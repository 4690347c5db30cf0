/* The main thread of a trial sets it up, times it, watches over it and verifies it. It sleeps while
 * the workers run, and takes no part in the workload. */
#include "bench/run/mailbox.h"

#include "bench/run/watchdog.h"
#include "bench/run/window.h"

#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The report is global so that an arena's give_up, which any thread may call, can reach it. This
 * process runs only one trial. */
static struct report *the_report;

/* The first thread to get here reports. */
static _Noreturn void finish(struct report *report, enum status status, const char *reason)
{
    static atomic_flag taken = ATOMIC_FLAG_INIT;
    while (atomic_flag_test_and_set(&taken))
        pause();
    report->status = status;
    error_set(&report->reason, "%s", reason);
    report->stage = STAGE_REPORTED;
    _exit(0);
}

static void give_up(struct arena *arena, const char *message)
{
    (void)arena;
    finish(the_report, STATUS_SKIPPED, message);
}

/* A short time slice lets this thread preempt a busy worker as soon as it wakes (Linux 6.12; other
 * kernels ignore it). A late wake-up would only lengthen the window, which is measured. Threads
 * inherit the slice, so this comes after they have started. */
static void ask_for_prompt_wakeups(void)
{
    struct {
        uint32_t size, policy;
        uint64_t flags;
        int32_t nice;
        uint32_t priority;
        uint64_t runtime_ns, deadline_ns, period_ns;
    } attributes = {0};
    prctl(PR_SET_TIMERSLACK, 1000);
    if (syscall(SYS_sched_getattr, 0, &attributes, sizeof attributes, 0) == 0 &&
        attributes.policy == SCHED_OTHER) {
        attributes.runtime_ns = 100000;
        syscall(SYS_sched_setattr, 0, &attributes, 0);
    }
}

/* From Linux 6.17 a process has a futex hash of its own, which grows as threads start; a resize can
 * outlast a whole trial. Before the first thread it costs nothing. The size is the one that the
 * kernel would arrive at, and older kernels refuse the call. */
static void size_futex_hash(unsigned threads)
{
    enum { FUTEX_HASH = 78, SET_SLOTS = 1, FEWEST_SLOTS = 16, SLOTS_PER_THREAD = 4 };
    unsigned long slots = FEWEST_SLOTS, busy = threads + 1;
    if (SLOTS_PER_THREAD * busy > slots) {
        unsigned long online = (unsigned long)sysconf(_SC_NPROCESSORS_ONLN);
        busy = busy < online ? busy : online;
    }
    while (slots < SLOTS_PER_THREAD * busy)
        slots *= 2;
    prctl(FUTEX_HASH, (unsigned long)SET_SLOTS, slots, 0UL, 0UL);
}

static void create_shared_data(struct crew *crew)
{
    const struct order *order = crew->order;
    struct error error;
    if ((order->setup.pinned || order->memory == MEMORY_INTERLEAVED) &&
        !binding_place_memory(crew->topology, order->memory, order->cpus, order->setup.threads,
                              &error))
        arena_give_up(&crew->arena, "%s", error.message);
    if (order->kind == TRIAL_LATENCY) {
        crew->wait_timer = ARENA_NEW(&crew->arena, struct wait_timer, 1);
        wait_timer_init(crew->wait_timer, order->setup.lock, &order->setup.config, &crew->times);
        crew->setup.lock = &crew->wait_timer->wrapper;
    }
    crew->setup.arena = &crew->arena;
    crew->instance = order->design->create(&crew->setup);
    binding_reset_memory(crew->topology);
}

static void gather_latency(const struct crew *crew, struct latency *latency)
{
    *latency = (struct latency){.trials = 1};
    for (unsigned i = 0; i < crew->setup.threads; i++)
        wait_timer_gather((const struct timed_worker *)crew->workers[i], latency);
}

static void gather_responses(const struct crew *crew, struct responses *responses)
{
    *responses = (struct responses){0};
    for (unsigned i = 0; i < crew->setup.threads; i++)
        arrivals_gather(crew->workers[i]->arrivals, responses);
}

void child_main(struct mailbox *mailbox, const struct topology *topology)
{
    struct report *report = the_report = &mailbox->report;
    struct crew crew = {.order = &mailbox->order,
                        .report = report,
                        .topology = topology,
                        .setup = mailbox->order.setup,
                        .arena = {.give_up = give_up}};
    size_futex_hash(crew.setup.threads);
    create_shared_data(&crew);
    struct counters counters = counters_none();
    struct error why_not; /* the driver has tried the counters too, and recorded why they fail */
    if (crew.order->kind == TRIAL_EVENTS)
        counters_open(&counters, &why_not);
    crew_start(&crew);
    ask_for_prompt_wakeups();

    report->stage = STAGE_RUNNING;
    if (!(crew.setup.ops_per_thread ? window_measure_fixed_work
                                    : window_measure_duration)(&crew, &counters)) {
        struct text reason = {0};
        watchdog_explain(&crew, &reason);
        finish(report, STATUS_STALLED, text_string(&reason));
    }
    crew_join(&crew);

    report->stage = STAGE_VERIFYING;
    report->heartbeat++;
    if (crew.wait_timer)
        gather_latency(&crew, &report->latency);
    if (crew.setup.rate > 0)
        gather_responses(&crew, &report->responses);
    crew.order->design->verify(crew.instance, &crew.setup, &report->verdict);
    finish(report, report->verdict.violated ? STATUS_VIOLATION : STATUS_OK, report->verdict.reason);
}

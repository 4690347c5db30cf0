#include "bench/run/crew.h"

#include "bench/machine/clock.h"
#include "bench/workloads/arrivals.h"
#include "locks/sync/futex.h"

#include <alloca.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#define STACK_BYTES ((size_t)1 << 20)
/* Critical sections keep the lock busy when they are stretched to this many times the work
 * outside. */
#define QUEUEING_FACTOR 4
#define LONGEST_STRETCH_NS NS_PER_MS

static void count_in(_Atomic uint32_t *count, const struct crew *crew)
{
    if (atomic_fetch_add(count, 1) + 1 == crew->setup.threads)
        futex_wake(count, 1);
}

/* The outer watchdog ends a wait in which the count stands still. */
static void await_all(_Atomic uint32_t *count, const struct crew *crew)
{
    for (uint32_t seen = 0, now; (now = atomic_load(count)) < crew->setup.threads; seen = now) {
        if (now != seen)
            crew->report->heartbeat++;
        futex_wait_for(count, now, watchdog_nap_ns(crew->order));
    }
}

static size_t page_bytes(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

/* A queue node must come from malloc, since a lock may free it, but malloc's pages lie wherever
 * they were first touched. So each node gets a whole page, whose memory goes back to the kernel;
 * the thread's first touch then puts it on the thread's NUMA node. This is cheap only while the
 * process has no other thread. */
static void reserve_nodes(struct crew *crew, struct member *member)
{
    for (size_t i = 0; i < FIRST_NODES; i++) {
        member->nodes[i] = aligned_alloc(page_bytes(), page_bytes());
        if (!member->nodes[i])
            arena_give_up(&crew->arena, "cannot allocate the queue nodes of thread %u",
                          member->index);
        madvise(member->nodes[i], page_bytes(), MADV_DONTNEED);
    }
}

static struct ls_thread new_context(const struct crew *crew, unsigned index)
{
    struct ls_thread context = {.index = index, .config = &crew->setup.config};
    for (size_t i = 0; i < FIRST_NODES; i++) {
        struct ls_node *node = crew->members[index].nodes[i];
        *node = (struct ls_node){0};
        ls_node_give(&context, node);
    }
    /* A thread that is not pinned keeps the node on which it starts. */
    const struct cpu *cpu = topology_cpu(crew->topology, (unsigned)sched_getcpu());
    context.node = cpu ? cluster_of(crew->order->cluster, cpu) : 0;
    context.package = cpu ? cpu->package : 0;
    return context;
}

static uint64_t steps_of(const struct worker *worker, uint64_t ns)
{
    return (uint64_t)ceil((double)ns * worker->steps_per_ns);
}

static uint64_t stretch_ns(const struct order *order)
{
    if (!order->timing.queueing_ns || order->design->flags & DESIGN_NO_LOCK)
        return 0;
    return (uint64_t)fmin(QUEUEING_FACTOR * (double)order->setup.outside_ns, LONGEST_STRETCH_NS);
}

/* Each thread calls this itself, once it is pinned, so that the worker's memory is on the thread's
 * node. */
static struct worker *new_worker(const struct crew *crew, unsigned index, struct arena arena)
{
    const struct setup *setup = &crew->setup;
    struct worker *worker;
    if (crew->wait_timer) {
        struct timed_worker *timed = ARENA_NEW(&arena, struct timed_worker, 1);
        timed->wait_timer = crew->wait_timer;
        worker = &timed->worker;
    } else {
        worker = ARENA_NEW(&arena, struct worker, 1);
    }
    worker->context = new_context(crew, index);
    worker->limit = setup->ops_per_thread ? setup->ops_per_thread : UINT64_MAX;
    worker->steps_per_ns = crew->order->steps_per_ns[index];
    worker->inside_steps = steps_of(worker, setup->inside_ns + stretch_ns(crew->order));
    worker->outside_steps = steps_of(worker, setup->outside_ns);
    worker->random = random_seeded(setup->seed, index + 1);
    worker->chain = random_next(&worker->random);
    worker->lock = *setup->lock;
    worker->index = index;
    worker->arena = arena;
    worker->spreader =
        spreader_new(&worker->arena, setup->spread, random_seeded(setup->seed + 1, index).state);
    if (setup->rate > 0)
        worker->arrivals = arrivals_new(setup, &crew->times, worker);
    return worker;
}

/* Sleeping threads wake one after another, so they meet a second time, awake, in order to start
 * together. */
static void pass_barrier(struct crew *crew)
{
    count_in(&crew->ready, crew);
    while (!atomic_load(&crew->gate_open))
        futex_wait(&crew->gate_open, 0);
    count_in(&crew->awake, crew);
    while (atomic_load(&crew->awake) < crew->setup.threads)
        sched_yield();
}

/* The thread's creator has touched the top of its stack, which put those pages on the creator's
 * node. Some locks spin on the stack, so the thread moves past those pages. */
__attribute__((noinline)) static void run_on_own_pages(struct crew *crew, struct worker *worker)
{
    volatile char *gap = alloca(page_bytes());
    *gap = 0;
    struct member *member = &crew->members[worker->index];
    pass_barrier(crew);
    member->start_ns = clock_now_ns();
    if (worker->arrivals)
        arrivals_begin(worker);
    crew->order->design->run(crew->instance, worker);
    member->end_ns = clock_now_ns();
}

/* With fixed work all threads end on the same count, whatever the lock. Fairness is therefore taken
 * from the counts at the moment when the first thread is done. */
static void note_if_first_done(struct crew *crew)
{
    if (crew->setup.ops_per_thread && !atomic_exchange(&crew->one_is_done, true))
        for (unsigned i = 0; i < crew->setup.threads; i++)
            crew->report->contended_ops[i] = worker_ops(crew->workers[i]);
}

static void *member_main(void *argument)
{
    struct member *member = argument;
    struct crew *crew = member->crew;
    const struct design *design = crew->order->design;
    unsigned cpu = crew->order->cpus[member->index];
    struct arena arena = {.give_up = crew->arena.give_up};
    struct error error;
    if (crew->setup.pinned && !binding_pin(crew->topology, cpu, &error))
        arena_give_up(&arena, "%s", error.message);
    pthread_getcpuclockid(pthread_self(), &member->cpu_clock);
    struct worker *worker = crew->workers[member->index] = new_worker(crew, member->index, arena);
    if (design->prepare)
        design->prepare(crew->instance, worker);

    run_on_own_pages(crew, worker);
    note_if_first_done(crew);

    if (crew->setup.pinned && sched_getcpu() != (int)cpu)
        arena_give_up(&worker->arena, "thread %u was moved off CPU %u during the trial",
                      member->index, cpu);
    member->final_cpu_ns = clock_read_ns(CLOCK_THREAD_CPUTIME_ID);
    if (order_times_work(crew->order, member->index))
        crew->report->steps_per_ns[member->index] = work_sample(worker->steps_per_ns);
    count_in(&crew->finished, crew);
    return NULL;
}

void crew_start(struct crew *crew)
{
    unsigned threads = crew->setup.threads;
    crew->members = ARENA_NEW(&crew->arena, struct member, threads);
    crew->workers = ARENA_NEW(&crew->arena, struct worker *, threads);
    crew->setup.workers = crew->workers;
    for (unsigned i = 0; i < threads; i++) {
        crew->members[i].crew = crew;
        crew->members[i].index = i;
        reserve_nodes(crew, &crew->members[i]);
        crew->report->heartbeat++;
    }
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    /* Even a single worker gets a thread of its own, because glibc skips its atomic instructions in
     * a process with one thread. */
    for (unsigned i = 0; i < threads; i++) {
        struct member *member = &crew->members[i];
        int failure = pthread_create(&member->thread, &attributes, member_main, member);
        if (failure)
            arena_give_up(&crew->arena, "cannot start thread %u of %u: %s; see ulimit -u and -v",
                          i + 1, threads, strerror(failure));
        crew->report->heartbeat++;
    }
    pthread_attr_destroy(&attributes);
    await_all(&crew->ready, crew);
}

void crew_release(struct crew *crew)
{
    atomic_store(&crew->gate_open, 1);
    futex_wake(&crew->gate_open, INT_MAX);
    await_all(&crew->awake, crew);
}

void crew_end_queueing(struct crew *crew)
{
    for (unsigned i = 0; i < crew->setup.threads; i++)
        atomic_store_explicit(&crew->workers[i]->inside_steps,
                              steps_of(crew->workers[i], crew->setup.inside_ns),
                              memory_order_relaxed);
}

void crew_stop(struct crew *crew)
{
    for (unsigned i = 0; i < crew->setup.threads; i++) {
        atomic_store_explicit(&crew->workers[i]->limit, 0, memory_order_relaxed);
        __atomic_store_n(&crew->workers[i]->context.polite, 1, __ATOMIC_RELAXED);
    }
}

void crew_join(struct crew *crew)
{
    for (unsigned i = 0; i < crew->setup.threads; i++)
        pthread_join(crew->members[i].thread, NULL);
}

bool crew_has_finished(const struct crew *crew)
{
    return atomic_load(&crew->finished) == crew->setup.threads;
}

uint64_t crew_progress(const struct crew *crew)
{
    uint64_t sum = atomic_load(&crew->finished);
    for (unsigned i = 0; i < crew->setup.threads; i++)
        sum += worker_ops(crew->workers[i]) +
               atomic_load_explicit(&crew->workers[i]->ticks, memory_order_relaxed);
    return sum;
}

uint64_t member_cpu_ns(const struct member *member)
{
    uint64_t now = clock_read_ns(member->cpu_clock), final = member->final_cpu_ns;
    return final ? final : now;
}

/* The threads of a trial: started, pinned, and let go from one barrier. There is no way back from
 * a failure here but to end the process, which also frees whoever waits at the barrier. */
#ifndef BENCH_RUN_CREW_H
#define BENCH_RUN_CREW_H

#include "bench/process/stall.h"
#include "bench/run/mailbox.h"
#include "bench/run/wait_timer.h"

#include <pthread.h>
#include <time.h>

/* A thread can hold this many queue locks before acquiring one has to allocate. */
#define FIRST_NODES 8

struct member {
    _Alignas(LS_SEPARATION) struct crew *crew;
    unsigned index;
    pthread_t thread;
    clockid_t cpu_clock;
    _Atomic uint64_t start_ns; /* when its first operation began; 0 before that */
    uint64_t end_ns;
    struct ls_node *nodes[FIRST_NODES];
    _Atomic uint64_t final_cpu_ns; /* set before the thread ends, which removes its clock */
};

/* Each count is a futex word on which the main thread waits for it to reach the thread count. */
struct crew {
    const struct order *order;
    struct report *report;
    const struct topology *topology;
    struct setup setup;
    struct arena arena;
    struct instance *instance;
    struct wait_timer *wait_timer; /* NULL in a throughput trial */
    struct member *members;
    struct worker **workers;
    struct stall stall;
    uint64_t napped_ns; /* since the watchdog's last look */
    _Alignas(LS_SEPARATION) struct window_times times;
    _Alignas(LS_SEPARATION) _Atomic uint32_t ready;
    _Atomic uint32_t gate_open, awake, finished;
    _Atomic bool one_is_done;
};

/* Returns once every thread is pinned, prepared and at the barrier. */
void crew_start(struct crew *crew);
/* Returns once every thread is past the barrier. */
void crew_release(struct crew *crew);
/* Gives critical sections their true length; see `timing.queueing_ns`. */
void crew_end_queueing(struct crew *crew);
/* Tells the threads to finish the operation that they are in, and leave. */
void crew_stop(struct crew *crew);
void crew_join(struct crew *crew);

bool crew_has_finished(const struct crew *crew);
/* A sum that changes whenever any thread gets anywhere. */
uint64_t crew_progress(const struct crew *crew);
uint64_t member_cpu_ns(const struct member *member);

#endif

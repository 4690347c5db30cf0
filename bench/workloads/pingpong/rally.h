/* What the designs of `pingpong` share. The threads stand in a ring and pass one ball, thread 0
 * first. A design adds how a thread waits for the ball and how it hands it on.
 *
 * Only the ball's holder may end the rally. It marks the ball, which goes round once more and sends
 * every thread home, so nobody is left waiting. */
#ifndef BENCH_WORKLOADS_PINGPONG_RALLY_H
#define BENCH_WORKLOADS_PINGPONG_RALLY_H

#include "bench/base/histogram.h"
#include "bench/machine/clock.h"
#include "bench/workloads/waiting.h"

/* One cache line, which belongs to the thread whose turn it is. */
struct ball {
    _Atomic unsigned turn; /* for designs that keep the turn here */
    bool over;
    uint64_t passes;
    uint64_t sent_ns; /* 0 unless this pass is timed */
};

/* What one thread sleeps on. */
union side {
    _Alignas(LS_SEPARATION) _Atomic uint32_t word;
    struct semaphore semaphore;
    struct condition condition;
};

struct rally {
    unsigned threads;
    struct ls_lock *lock;
    union side *sides;
    _Alignas(LS_SEPARATION) struct ball ball;
    /* These go with the ball, but most passes do not touch them. */
    _Alignas(LS_SEPARATION) uint64_t out_of_turn;
    struct histogram wakeups;
};

typedef void receive_function(struct rally *rally, struct worker *worker);
typedef void pass_function(struct rally *rally, struct worker *worker, unsigned next);

/* Reading the clock takes as long as a whole pass between threads that spin, so only wake-ups are
 * timed, and of those one in SAMPLE_PERIOD. */
enum rally_timing { RALLY_UNTIMED, RALLY_TIMED };
#define SAMPLE_PERIOD 16

static inline void rally_hit(struct rally *rally, struct worker *worker, enum rally_timing timing)
{
    struct ball *ball = &rally->ball;
    if (timing == RALLY_TIMED && ball->sent_ns != 0) {
        histogram_record(&rally->wakeups, clock_now_ns() - ball->sent_ns);
        ball->sent_ns = 0;
    }
    uint64_t passes = ball->passes;
    if (passes != worker_ops(worker) * rally->threads + worker->index)
        rally->out_of_turn++;
    worker_inside(worker);
    /* Not the first pass: its receiver may still be leaving the barrier. */
    if (timing == RALLY_TIMED && worker_ops(worker) % SAMPLE_PERIOD == 1)
        ball->sent_ns = clock_now_ns();
    ball->passes = passes + 1;
}

/* Always inlined, and with it the design's two functions: `spin` measures tens of nanoseconds. */
__attribute__((always_inline)) static inline void
rally_run(struct instance *instance, struct worker *worker, receive_function *receive,
          pass_function *pass, enum rally_timing timing)
{
    struct rally *rally = (struct rally *)instance;
    unsigned next = (worker->index + 1) % rally->threads;
    for (;;) {
        receive(rally, worker);
        if (rally->ball.over || !worker_running(worker))
            break;
        rally_hit(rally, worker, timing);
        pass(rally, worker, next);
        worker_finish_op(worker);
    }
    rally->ball.over = true;
    pass(rally, worker, next);
}

/* It makes no lock, and gives nobody the ball but through `ball.turn`. */
struct instance *rally_create(const struct setup *setup);
const char *rally_unsuitable(const struct setup *setup);
void rally_verify(struct instance *instance, const struct setup *setup, struct verdict *verdict);
void rally_explain_stall(struct instance *instance, const struct setup *setup, struct text *out);

/* The fields of `struct design` that are the same in all. */
#define RALLY_DESIGN                                                                               \
    .unsuitable = rally_unsuitable, .verify = rally_verify, .explain_stall = rally_explain_stall

#endif

/* Flat combining (Hendler, Incze, Shavit and Tzafrir, "Flat combining and the
 * synchronization-parallelism tradeoff", SPAA 2010).
 *
 * A thread posts its request in a record of its own. Whoever gets the lock serves every posted
 * request, so the data stays in one cache and the lock changes hands once a batch. */
#ifndef BENCH_WORKLOADS_COMBINER_H
#define BENCH_WORKLOADS_COMBINER_H

#include "bench/workloads/workload.h"

#define COMBINER_SOURCE                                                                            \
    "Hendler, Incze, Shavit and Tzafrir, Flat combining and the synchronization-parallelism "      \
    "tradeoff, SPAA 2010"

struct combiner;
/* A request and then its answer. Each design casts it to its own type. */
struct request;
#define REQUEST_BYTES 32

/* Carries out one request, under the lock. `server` is the thread that holds it. */
typedef void serve_function(struct instance *instance, struct request *request,
                            struct worker *server);

struct combiner *combiner_new(const struct setup *setup, struct ls_lock *lock,
                              struct instance *instance, serve_function *serve);
/* Once on each thread, before the trial starts. */
void combiner_join(struct combiner *combiner, struct worker *worker);
/* The caller's REQUEST_BYTES, which it may use at any time but during combiner_submit. */
struct request *combiner_request(const struct combiner *combiner, const struct worker *worker);
/* Returns once the caller's request has been served, by whichever thread. */
void combiner_submit(struct combiner *combiner, struct worker *worker);
/* Reports `requests_per_batch`, of them all. */
void combiner_report(struct combiner *const *combiners, size_t count, struct verdict *verdict);

#endif

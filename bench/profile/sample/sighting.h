/* One sample of one thread: finding its spot, and crediting time to that. */
#ifndef BENCH_PROFILE_SAMPLE_SIGHTING_H
#define BENCH_PROFILE_SAMPLE_SIGHTING_H

#include "bench/profile/sample/sampler.h"

/* For a thread that has fallen asleep in `call` since it was looked at, `elapsed` seconds ago. */
void sighting_sample_sleeper(struct sampler *sampler, struct watched_thread *thread,
                             struct call call, double elapsed, bool may_stop);
void sighting_credit_sleep(const struct sampler *sampler, struct watched_thread *thread,
                           struct spot *spot, double elapsed);
/* The sample is taken when the stop arrives, by sampler_take_stop. */
void sighting_request_stop(struct sampler *sampler, struct watched_thread *thread, uint64_t now);
void sighting_end_tracing(struct sampler *sampler, struct watched_thread *thread);
void sighting_note_refusal(struct sampler *sampler, const struct watched_thread *thread);

#endif

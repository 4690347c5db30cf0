/* Turning what the sampler saw into the time, the sampled locks and the unexplained places. */
#ifndef BENCH_PROFILE_SAMPLE_ACCOUNT_H
#define BENCH_PROFILE_SAMPLE_ACCOUNT_H

#include "bench/profile/profile.h"
#include "bench/profile/sample/sampler.h"

/* The profile already has its seconds and its CPU time. `had_company` says whether the program ran
 * threads side by side: if it did not, CPU time that no sample stands for cannot be contention. */
void account_for_time(const struct sampler *sampler, bool had_company, struct profile *profile);

#endif

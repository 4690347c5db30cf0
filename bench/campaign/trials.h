/* A campaign's real trials: of a workload through its runner, or of a program through its race. */
#ifndef BENCH_CAMPAIGN_TRIALS_H
#define BENCH_CAMPAIGN_TRIALS_H

#include "bench/campaign/campaign.h"

/* From this call on, SIGINT, SIGTERM and SIGHUP end a trial and not the process, so that it can
 * save the results. */
void trials_catch_signals(void);
trial_source trials_obtain;

#endif

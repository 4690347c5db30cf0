/* A program cannot verify a lock as a workload does, so a plug-in must pass `check` first. */
#ifndef BENCH_CLI_RUN_VETTING_H
#define BENCH_CLI_RUN_VETTING_H

#include "bench/campaign/campaign.h"

/* Ends the program cases whose plug-in fails. Call it before campaign_run. */
bool vetting_check_plugins(struct campaign *campaign, bool quiet, struct error *error);

#endif

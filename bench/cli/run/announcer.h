/* What a run says on stderr as it goes. */
#ifndef BENCH_CLI_RUN_ANNOUNCER_H
#define BENCH_CLI_RUN_ANNOUNCER_H

#include "bench/cli/run/progress.h"

struct announcer {
    struct listener listener;
    const struct campaign *campaign;
    struct progress progress;
    struct strings told; /* what is said only once */
};

struct announcer announcer_of(const struct campaign *campaign, bool quiet);
void announcer_finish(struct announcer *announcer);

#endif

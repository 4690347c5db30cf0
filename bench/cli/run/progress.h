/* A bar with the time remaining on a terminal; plain lines otherwise. */
#ifndef BENCH_CLI_RUN_PROGRESS_H
#define BENCH_CLI_RUN_PROGRESS_H

#include "bench/campaign/campaign.h"

/* Starts as {0}. */
struct progress {
    bool bar_is_drawn;
    uint64_t shown_ns;
};

/* `headway` may be NULL. */
void progress_show(struct progress *progress, const struct campaign *campaign, const char *headway);
/* Before anything else is printed. */
void progress_clear(struct progress *progress);

#endif

/* What can be said only once the rounds are over. */
#ifndef BENCH_CLI_RUN_CLOSING_H
#define BENCH_CLI_RUN_CLOSING_H

#include "bench/campaign/campaign.h"

/* Withholds the figures of broken cases that were not caught, warns of figures that are weaker
 * than they look, and settles whether the results are complete. */
void closing_review(const struct campaign *campaign, bool ran_to_the_end);

/* Whether every case did what the run expected of it. */
bool closing_passed(const struct results *results, bool expect_failure);

#endif

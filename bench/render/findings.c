#include "bench/render/findings.h"

#include "bench/render/sentences.h"

struct strings findings_of(const struct results *results, size_t limit)
{
    (void)limit;
    struct scoreboard board = scoreboard_of(results, metric_throughput);
    struct strings advice = sentences_of_advice(&board);
    scoreboard_free(&board);
    return advice;
}

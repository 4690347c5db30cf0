/* The one table of what is measured. Tables, plots, exports, comparisons and rankings all read it,
 * so a new metric is a row in metrics.c; a design's own needs not even that. */
#ifndef BENCH_ANALYSIS_STATS_METRICS_H
#define BENCH_ANALYSIS_STATS_METRICS_H

#include "bench/analysis/stats/estimate.h"
#include "bench/store/results.h"

enum metric_unit {
    IN_NUMBER,
    IN_COUNT,
    IN_RARE_EVENTS, /* tables give them per million */
    IN_SECONDS,
    IN_NANOSECONDS,
    IN_BYTES,
    IN_INDEX, /* from 0 to 1 */
    IN_SHARE  /* likewise, but read as a percentage */
};

enum better { NEITHER_IS_BETTER, HIGHER_IS_BETTER, LOWER_IS_BETTER };

/* Which table of `show` has it. */
enum metric_group {
    OF_SPEED,
    OF_RESPONSES,
    OF_WAITS,
    OF_SHARING,
    OF_EVENTS,
    OF_DESIGN,
    METRIC_GROUPS
};

/* How much its plot matters. Large result files get only the first tiers. */
enum tier { TIER_MAIN, TIER_MEASURED, TIER_DERIVED, TIER_DETAIL, TIER_COUNT };

/* Where a name is NULL, that kind of output leaves the metric out. */
struct metric {
    const char *key;     /* its CSV column; for a design's own, its name in a trial */
    const char *path;    /* in a case's "summary": "wait_ns.p99" */
    const char *bencher; /* its measure in that format */
    const char *by;      /* what --by calls it */
    const char *heading; /* of its column in `show` */
    const char *label;   /* a word or two, for titles and file names */
    const char *axis;    /* the title of its axis in a plot */
    enum metric_unit unit;
    enum better better;
    enum metric_group group;
    enum tier tier;
    bool overview; /* it stands beside the throughput wherever there is room */
    bool interval; /* its figure comes with one */
    bool timed;    /* only the cases of case_is_timed have it */
    /* Each gives NAN for what was not measured. Without the first, two cases can be ordered but
     * get no verdict. Without the second, a case's figure is the median of its trials. */
    double (*of_trial)(const struct metric *metric, const struct result_case *result,
                       const struct trial *trial);
    double (*of_case)(const struct metric *metric, const struct result_case *result);
    enum cost cost;    /* for those two */
    double quantile;   /* likewise */
    unsigned response; /* likewise: which figure of a struct response */
};

/* In the order of the CSV columns. */
extern const struct metric metrics[];
extern const size_t metric_count;
extern const struct metric *const metric_throughput;
extern const struct metric *const metric_time;
extern const struct metric *const metric_fairness;
extern const struct metric *const metric_cpu;
extern const struct metric *const metric_response; /* its 99th percentile */

double trial_throughput(const struct trial *trial);
/* All NAN for a case that is not ok. */
struct estimate metric_estimate(const struct metric *metric, const struct result_case *result);
/* The figure of a case for what its design reports under that name. */
double metric_of_design(const char *name, const struct result_case *result);
/* What to judge a case by when `metric` is asked for. In an open loop the throughput is the rate
 * and a wait leaves out the queue, so the response time stands for both. */
const struct metric *metric_for(const struct metric *metric, const struct result_case *result);
/* A value turned so that higher is better. */
double metric_merit(const struct metric *metric, double value);
/* The metric that --by names. */
bool metric_choose(const char *typed, const struct metric **metric, struct error *error);

#endif

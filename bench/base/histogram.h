/* A mergeable log-linear histogram of nanoseconds, after Tene's HdrHistogram. Values below 64 are
 * exact; above, each power of two has 32 buckets, so a bucket's middle is within 1.6% of every
 * value in it. */
#ifndef BENCH_BASE_HISTOGRAM_H
#define BENCH_BASE_HISTOGRAM_H

#include <stddef.h>
#include <stdint.h>

#define HISTOGRAM_STEP_BITS 5
#define HISTOGRAM_BUCKETS ((size_t)(65 - HISTOGRAM_STEP_BITS) << HISTOGRAM_STEP_BITS)

struct histogram {
    uint64_t count;
    uint64_t max; /* exact */
    uint64_t buckets[HISTOGRAM_BUCKETS];
};

static inline size_t histogram_bucket(uint64_t value)
{
    int shift = 63 - __builtin_clzll(value | 1U << HISTOGRAM_STEP_BITS) - HISTOGRAM_STEP_BITS;
    return ((size_t)shift << HISTOGRAM_STEP_BITS) + (size_t)(value >> shift);
}

static inline void histogram_record_many(struct histogram *histogram, uint64_t value,
                                         uint64_t count)
{
    histogram->buckets[histogram_bucket(value)] += count;
    histogram->count += count;
    if (value > histogram->max)
        histogram->max = value;
}

static inline void histogram_record(struct histogram *histogram, uint64_t value)
{
    histogram_record_many(histogram, value, 1);
}

/* The smallest value that falls into `bucket`. */
uint64_t histogram_bucket_floor(size_t bucket);
void histogram_merge(struct histogram *into, const struct histogram *from);
/* The value that a share `q` of those recorded do not exceed, or NAN if there are none. */
double histogram_quantile(const struct histogram *histogram, double q);

#endif

#include "bench/machine/work.h"

#include "bench/machine/clock.h"

#include <math.h>
#include <stdlib.h>

#define WARM_UP_NS (10 * NS_PER_MS) /* for the CPU to leave its idle frequency */
#define MEASURE_NS (20 * NS_PER_MS)
#define SAMPLE_NS 50000 /* far shorter than a time slice, so most samples are undisturbed */
#define MIN_SAMPLES 9
#define MAX_SAMPLES 512
#define BRIEF_SAMPLE_NS 20000
#define BRIEF_SAMPLES 5

/* A step is bound by the latency of one multiplication, which neither the loop's alignment nor a
 * busy SMT sibling changes much, and which no processor can fold away as some do additions. There
 * is one copy of the loop, so the one that runs is the one that was calibrated. */
__attribute__((noinline)) uint64_t work_run(uint64_t chain, uint64_t steps)
{
    for (; steps > 0; steps--) {
        chain = chain * 0x9e3779b97f4a7c15U + 1;
        __asm__ volatile("" : "+r"(chain)); /* the compiler may neither merge steps nor drop them */
    }
    return chain;
}

static double time_steps(uint64_t steps)
{
    uint64_t start = clock_now_ns();
    work_run(start, steps);
    return (double)(clock_now_ns() - start);
}

/* Enough steps for a sample to last `target_ns`. Preemption makes one try look long, but hardly
 * three in a row. */
static uint64_t steps_lasting(double target_ns)
{
    uint64_t steps = 1024;
    for (int long_enough = 0; long_enough < 3;) {
        long_enough = time_steps(steps) >= target_ns ? long_enough + 1 : 0;
        if (long_enough == 0)
            steps *= 2;
    }
    return steps;
}

static int compare_doubles(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* The median is used because the mean would count preemptions, and the minimum would catch a moment
 * of top frequency. */
static double median_of(double *samples, size_t count)
{
    qsort(samples, count, sizeof *samples, compare_doubles);
    return samples[count / 2];
}

double work_calibrate(void)
{
    struct clock_quality clock = clock_measure();
    for (uint64_t end = clock_now_ns() + WARM_UP_NS; clock_now_ns() < end;)
        work_run(end, 1024);
    uint64_t steps = steps_lasting(fmax(SAMPLE_NS, 25 * clock.resolution_ns));

    double samples[MAX_SAMPLES];
    size_t count = 0;
    uint64_t end = clock_now_ns() + MEASURE_NS;
    while (count < MIN_SAMPLES || (count < MAX_SAMPLES && clock_now_ns() < end))
        samples[count++] = time_steps(steps);
    return (double)steps / (median_of(samples, count) - clock.cost_ns);
}

double work_sample(double steps_per_ns)
{
    uint64_t steps = (uint64_t)ceil(BRIEF_SAMPLE_NS * steps_per_ns);
    double samples[BRIEF_SAMPLES], overheads[BRIEF_SAMPLES];
    for (size_t i = 0; i < BRIEF_SAMPLES; i++) {
        overheads[i] = time_steps(0);
        samples[i] = time_steps(steps);
    }
    double ns = median_of(samples, BRIEF_SAMPLES) - median_of(overheads, BRIEF_SAMPLES);
    return ns > 0 ? (double)steps / ns : NAN;
}

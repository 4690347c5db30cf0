#include "bench/analysis/stats/ranks.h"

#include "bench/base/memory.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

/* Up to here, the number of ways to interleave two samples fits 64 bits. */
#define EXACT_TOTAL 64
/* Up to here, an insertion sort is faster than qsort. */
#define FEW_VALUES 32

static int by_size(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

void ranks_sort(double *values, size_t count)
{
    if (count > FEW_VALUES) {
        qsort(values, count, sizeof *values, by_size);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        double value = values[i];
        size_t at = i;
        for (; at > 0 && values[at - 1] > value; at--)
            values[at] = values[at - 1];
        values[at] = value;
    }
}

/* Walks along the front of the table of differences, whose rows and columns are both in order. Each
 * step takes the smallest that is left. */
static double nth_difference(const double *a, const double *b, size_t count, size_t depth)
{
    size_t taken[MOST_FOR_SHIFT] = {0}, rows = 1;
    double front[MOST_FOR_SHIFT], smallest = NAN;
    for (size_t i = 0; i < count; i++)
        front[i] = ranks_difference(a[i], b[count - 1]);
    for (; count > 0 && depth > 0; depth--) {
        size_t row = 0;
        for (size_t i = 1; i < rows; i++)
            row = front[i] < front[row] ? i : row;
        smallest = front[row];
        taken[row]++;
        front[row] =
            taken[row] < count ? ranks_difference(a[row], b[count - 1 - taken[row]]) : INFINITY;
        rows += row + 1 == rows && rows < count;
    }
    return smallest;
}

struct bounds ranks_shift_bounds(double *a, double *b, size_t count, struct cut cut)
{
    ranks_sort(a, count);
    ranks_sort(b, count);
    return (struct bounds){nth_difference(a, b, count, cut.depth),
                           0 - nth_difference(b, a, count, cut.depth)};
}

double ranks_median(const double *sorted, size_t count)
{
    if (count == 0)
        return NAN;
    return count % 2 ? sorted[count / 2] : sorted[count / 2 - 1] / 2 + sorted[count / 2] / 2;
}

struct bounds ranks_bounds(const double *sorted, size_t count, struct cut cut)
{
    if (cut.depth == 0)
        return (struct bounds){NAN, NAN};
    return (struct bounds){sorted[cut.depth - 1], sorted[count - cut.depth]};
}

/* Deepens the cut if its risk allows for one more outcome, of this chance, in each tail. */
static bool deepen(struct cut *cut, double chance, double risk)
{
    if (cut->risk + 2 * chance > risk)
        return false;
    cut->risk += 2 * chance;
    cut->depth++;
    return true;
}

struct cut ranks_sign_cut(size_t count, double risk)
{
    struct cut cut = {0};
    /* Binomial terms as logarithms: 2^-count underflows from about a thousand rounds. */
    double term = -(double)count * M_LN2;
    while (cut.depth < count / 2 && deepen(&cut, exp(term), risk))
        term += log((double)(count - cut.depth + 1) / (double)cut.depth);
    return cut;
}

/* The ways to get each value of Mann and Whitney's U are the coefficients of a Gaussian binomial:
 * the product over i of (1 - q^(n+i)) / (1 - q^i). Terms that wrap around on the way cancel. */
static struct cut exact_sum_cut(size_t m, size_t n, double risk)
{
    size_t half = m * n / 2;
    uint64_t *ways = NEW(uint64_t, half + 1);
    double total = 1;
    ways[0] = 1;
    for (size_t i = 1; i <= m; i++) {
        for (size_t u = half; u >= n + i; u--)
            ways[u] -= ways[u - n - i];
        for (size_t u = i; u <= half; u++)
            ways[u] += ways[u - i];
        total *= (double)(n + i) / (double)i;
    }
    struct cut cut = {0};
    while (cut.depth < half && deepen(&cut, (double)ways[cut.depth] / total, risk))
        continue;
    free(ways);
    return cut;
}

/* U has lighter tails than the normal curve, so that far out this errs on the safe side. */
static struct cut normal_sum_cut(size_t m, size_t n, double risk)
{
    double pairs = (double)m * (double)n;
    double spread = sqrt(pairs * (double)(m + n + 1) / 12);
    size_t safe = 0, unsafe = m * n / 2 + 1;
    while (unsafe - safe > 1) {
        size_t depth = safe + (unsafe - safe) / 2;
        if (erfc((pairs / 2 - (double)depth) / (spread * M_SQRT2)) <= risk)
            safe = depth;
        else
            unsafe = depth;
    }
    return (struct cut){safe, safe ? risk : 0};
}

struct cut ranks_sum_cut(size_t m, size_t n, double risk)
{
    /* A large file asks the same thousands of times in a row. */
    static _Thread_local struct {
        size_t m, n;
        double risk;
        struct cut cut;
    } last;
    if (m != last.m || n != last.n || risk != last.risk) {
        last.cut = m + n <= EXACT_TOTAL ? exact_sum_cut(m, n, risk) : normal_sum_cut(m, n, risk);
        last.m = m;
        last.n = n;
        last.risk = risk;
    }
    return last.cut;
}

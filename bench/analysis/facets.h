/* All that names a case within its workload, as one set of values. A picture deals the facets out:
 * one to the x axis, some to the titles of panels, some to the legend, and those that never vary
 * to the subtitle. */
#ifndef BENCH_ANALYSIS_FACETS_H
#define BENCH_ANALYSIS_FACETS_H

#include "bench/analysis/groups.h"

/* The facets beside the parameters. No parameter's name has a control character, so these clash
 * with none, and they sort in the order in which they are read out. */
#define FACET_DESIGN "\1"
#define FACET_LOCK "\2" /* absent where the design takes none */
#define FACET_UNSAFE "\3"
#define FACET_THREADS "\4"
#define FACET_OVERSUBSCRIBED "\5"
#define FACET_CPUS "\6"
#define FACET_PLACEMENT "\7"
#define FACET_ORIGIN "\10" /* only where there are several */

struct values facets_of(const struct results *results, const struct result_case *result);

void facets_set(struct values *facets, const struct value *facet);
void facets_remove(struct values *facets, const char *name);
/* Moves a facet, if `from` has it. */
void facets_move(struct values *from, struct values *to, const char *name);
/* Removes the thread count and what follows from it. */
void facets_remove_threads(struct values *facets);
/* Removes the parameters, and the placement, that have the workload's default. */
void facets_remove_defaults(struct values *facets, const char *workload);
/* Narrows `common` to what `other` has too. With `first`, starts it as a copy of `other`. */
void facets_intersect(struct values *common, const struct values *other, bool first);

/* The parameters that take one value among these cases, and several. Both start as {0}. */
void parameters_sort_out(struct cases cases, struct values *fixed, struct values *varied);

/* Returns "single under ticket, 4 threads, size=100 [origin]", without the facets that are named in
 * `said`, which may be NULL. The caller frees it. */
char *facets_describe(const struct values *facets, const struct values *said);
/* Appends the one name that a case has in messages and notes, which leaves out defaults:
 * "hash/single under ticket, 4 threads, size=100". `parts` is CASE_IDENTITY, or less for the name
 * of a group of cases; the workload and the design are always named. */
void case_append_name(const struct results *results, const struct result_case *result,
                      unsigned parts, struct text *out);

#define MOST_CPUS_NAMED 8
/* Appends "0,2,4" if the user listed the case's CPUs, with an ellipsis after `most` of them. */
void case_append_cpus(const struct result_case *result, unsigned most, struct text *out);

#endif

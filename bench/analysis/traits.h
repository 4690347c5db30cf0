/* What analysis needs to know of a case beyond its figures. */
#ifndef BENCH_ANALYSIS_TRAITS_H
#define BENCH_ANALYSIS_TRAITS_H

#include "bench/store/results.h"

#define PARAM_FIXED_WORK "ops_per_thread"
#define PARAM_RATE "rate"
#define PARAM_SPREAD "spread" /* absent where work is fixed */
/* The lock of an untouched program. */
extern const char *const native_name;
/* The design that the others of a workload try to improve on. */
#define PLAIN_DESIGN "single"

/* Whether the case is ok and has a trial. */
bool case_is_measured(const struct result_case *result);
/* Whether it is timed to its last thread, and not run for a duration. */
bool case_has_fixed_work(const struct result_case *result);
/* Whether people read it as a time: it has fixed work, or is a program that gave no rate. */
bool case_is_timed(const struct result_case *result);
/* Whether its operations arrive at a rate, so that locks differ in their response times. */
bool case_is_open(const struct result_case *result);
/* Whether cases of this workload that share these parameters do next to nothing but lock. */
bool is_empty_loop(const char *workload, const struct values *params);
bool case_is_empty_loop(const struct result_case *result);
/* Whether a case of this workload has that value unless the user sets another. */
bool parameter_is_default(const char *workload, const struct value *value);
/* Whether its design runs without a lock, as opposed to under the unsafe lock of that name. */
bool case_takes_no_lock(const struct result_case *result);
/* Whether a timer sets its throughput, so that only its design's own metrics tell locks apart. */
bool case_is_paced(const struct result_case *result);
/* Whether its design is the name of a program, and so no alternative to another. */
bool case_is_program(const struct result_case *result);
bool workload_is_program(const char *workload);
/* Whether it passes a cache line between two listed CPUs. */
bool case_is_core_to_core(const struct result_case *result);
/* Whether it is nearer than `other`, which may be NULL, to contention at its height: the most
 * threads that still have a CPU each, and more than one. */
bool case_is_busier(const struct result_case *result, const struct result_case *other);
/* Whether it belongs to a run of known bugs, where failing is the point. */
bool case_is_known_bug(const struct results *results, const struct result_case *result);
/* What its design gives up for its speed, or NULL. */
const char *case_concession(const struct result_case *result);
/* Whether people have this lock already, so that others are read against it. */
bool lock_is_reference(const char *lock);

#endif

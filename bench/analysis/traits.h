/* What the analysis needs to know of a case beyond its figures. A result file has only names, so
 * these look up what the workload, the design or the parameter of that name declares. */
#ifndef BENCH_ANALYSIS_TRAITS_H
#define BENCH_ANALYSIS_TRAITS_H

#include "bench/store/results.h"
#include "bench/workloads/workload.h"

/* The parameters that every workload has. */
#define PARAM_INSIDE "inside_ns"
#define PARAM_OUTSIDE "outside_ns"
#define PARAM_FIXED_WORK "ops_per_thread"
#define PARAM_WORK_IS "work_is" /* of a program, if the user said it */
#define PARAM_RATE "rate"
#define PARAM_SPREAD "spread" /* absent unless the work is random */
/* The lock of an untouched program. */
extern const char *const native_name;

/* The workload of another benchmark declares nothing, so it gets one without flags or designs. */
NEVER_NULL const struct workload *workload_named(const char *name);
/* Likewise for a parameter, by the name that it has in result files. */
NEVER_NULL const struct parameter *parameter_named(const char *workload, const char *name);
/* The built-in lock that a case's lock is, whatever its settings; NULL for any other. */
const struct ls_lock_ops *lock_named(const char *name);
/* Whether a case of this workload has that value unless the user sets another. */
bool parameter_is_default(const char *workload, const struct value *value);
/* The name of the placement that a workload's cases have unless the user sets another. */
const char *placement_default(const char *workload);

bool case_workload_is(const struct result_case *result, enum workload_flag flag);
/* Whether the case is ok and has a trial. */
bool case_is_measured(const struct result_case *result);
/* Whether the case is timed until its last thread is done, and not run for a duration. */
bool case_has_fixed_work(const struct result_case *result);
/* Whether people read the case as a time: it has fixed work, or timed itself and gave no rate. */
bool case_is_timed(const struct result_case *result);
/* How the work of a trial changes with the threads. A program that is timed does not say that, so
 * it is unknown unless the user does. */
enum work { WORK_UNKNOWN, WORK_TOTAL, WORK_PER_THREAD };
enum work case_work(const struct result_case *result);
/* The factor that makes the throughputs of a series comparable across thread counts. It is 1 but
 * for a timed program, whose one operation may stand for more work with more threads; NAN if that
 * is unknown. */
double case_work_per_operation(const struct result_case *result);
/* Whether the case's operations arrive at a rate, so that locks differ in their response times. */
bool case_is_open(const struct result_case *result);
/* Whether cases of this workload that share these parameters do next to nothing but lock. */
bool is_empty_loop(const char *workload, const struct values *params);
bool case_is_empty_loop(const struct result_case *result);
/* Whether the case has a parameter that defines its workload's usual kind of operation. */
bool case_does_usual_operation(const struct result_case *result);
/* Whether the design runs without a lock. The unsafe lock that is called "none" does not count. */
bool case_takes_no_lock(const struct result_case *result);
/* Whether the case passes a cache line between two CPUs that the user listed. */
bool case_is_core_to_core(const struct result_case *result);
/* Whether the case shows contention better than `other`, which may be NULL. That is so if it has
 * more threads, but a case of several threads that each have a CPU beats any other. */
bool case_is_busier(const struct result_case *result, const struct result_case *other);
/* Whether the case belongs to a run of known bugs, in which every case is meant to fail. */
bool case_is_known_bug(const struct results *results, const struct result_case *result);
/* What the case's design gives up for its speed, or NULL. */
const char *case_concession(const struct result_case *result);
/* Whether people have this lock already, so that others are read against it. */
bool lock_is_reference(const char *lock);
/* The same among reader-writer locks. */
bool lock_is_rw_reference(const char *lock);

#endif

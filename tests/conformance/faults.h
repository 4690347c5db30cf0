/* Locks that each have one fault on purpose, and what the conformance test must say of them. */
#ifndef TESTS_CONFORMANCE_FAULTS_H
#define TESTS_CONFORMANCE_FAULTS_H

#include "bench/check/check.h"

struct fault {
    enum check_property property;
    enum check_status status;
    const char *words; /* that the finding must have */
    struct ls_lock_ops ops;
};

/* Ends with a lock that has no name. */
extern const struct fault faults[];

#endif

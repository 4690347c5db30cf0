/* The parts of `lockscale check`: findings.c prints what the conformance test found, omissions.c
 * says what it left out, sources.c finds the lines of a trace, and traffic.c carries out --traffic.
 */
#ifndef BENCH_CLI_CHECK_PARTS_H
#define BENCH_CLI_CHECK_PARTS_H

#include "bench/base/json.h"
#include "bench/check/check.h"
#include "bench/cli/options.h"
#include "bench/plan/catalog.h"

struct checked {
    struct lock_choices locks;
    struct check_report *reports; /* one for each lock */
    bool replayed;                /* only one simulated execution was tried */
};

static inline const struct check_finding *decisive(const struct check_report *report)
{
    return &report->findings[report->decisive];
}

/* Fills in the source of each step: a file and line, or an offset where those are not known. */
void sources_look_up(const struct check_subject *subject, struct check_trace *trace);

/* Demangles a C++ function that the finding names. */
void sources_demangle(struct check_finding *finding);

/* What was not tested in one lock, and how to have it tested. */
json_t *omissions_json(const struct checked *checked, size_t lock);
/* The same in sentences, for all the locks that did not fail. Each starts with a space. */
void omissions_append(const struct checked *checked, struct text *out);

size_t checked_failures(const struct checked *checked);
void checked_print(const struct invocation *invocation, const struct checked *checked);

/* Returns an exit status, as a command does. */
int check_traffic(const struct invocation *invocation, const struct lock_choices *locks,
                  const struct check_effort *effort, struct error *error);

#endif

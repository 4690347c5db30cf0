/* Where a result file goes. It is claimed before any work is done, and what is there already is
 * never replaced unasked. */
#ifndef BENCH_CLI_DESTINATION_H
#define BENCH_CLI_DESTINATION_H

#include "bench/store/journal.h"

/* A destination of {0} means that no file is written. */
struct destination {
    char *path;
    bool is_file; /* false for a device or a pipe, which gets no journal */
    struct journal journal;
    bool occupied; /* a file that is not empty is there already */
};

/* The caller releases `destination` even after a failure. */
bool destination_claim(struct destination *destination, const char *path, struct error *error);
/* The same, but it fails if the file is occupied and may not be replaced. */
bool destination_claim_new(struct destination *destination, const char *path, bool may_replace,
                           struct error *error);
/* Writes the results, with a summary for each case. */
bool destination_write(const struct destination *destination, const struct results *results,
                       struct error *error);
void destination_release(struct destination *destination);

/* Prints on stdout the text that destination_write would write. */
void print_results_json(const struct results *results);

#endif

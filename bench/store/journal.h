/* The append-only record of a run in progress: a line of JSON for its heading, then one for each
 * finished trial and each interruption. Whoever holds the journal's lock owns the result file
 * beside it. */
#ifndef BENCH_STORE_JOURNAL_H
#define BENCH_STORE_JOURNAL_H

#include "bench/store/record.h"

#define JOURNAL_SUFFIX ".journal"

/* A journal of {0} is closed. A closed journal accepts entries and drops them. */
struct journal {
    char *path;
    int descriptor;
    off_t length; /* of its whole lines */
    uint64_t synced_ns;
    uint64_t spent_ns; /* the run's time as of the last line, which counts against the budget */
};

/* Opens or creates the journal of `result_path` and locks it. Changes nothing in it. */
bool journal_open(struct journal *journal, const char *result_path, struct error *error);
/* Closes the journal, and removes its file if that is asked for or the file is empty. */
void journal_close(struct journal *journal, bool remove);

/* `*heading` is {"machine", "run"}, or NULL if no run has begun here. */
bool journal_read_heading(const struct journal *journal, json_t **heading, struct error *error);
/* Enters the journal's trials into `results`, which holds the cases of the same plan. An unfinished
 * last line is cut off. */
bool journal_replay(struct journal *journal, struct results *results, size_t *trials,
                    struct error *error);

/* Empties the journal, and writes the heading. */
bool journal_begin(struct journal *journal, const struct result_run *run, struct error *error);
/* `spent_ns` is the time that all sittings of the run have taken so far. */
bool journal_append(struct journal *journal, size_t case_number, const struct outcome *outcome,
                    uint64_t spent_ns, struct error *error);
/* Records time that was spent without finishing a trial. */
bool journal_note_time(struct journal *journal, uint64_t spent_ns, struct error *error);

#endif

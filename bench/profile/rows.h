/* Which of a recording's locks go into one row of the profile, and under what name. */
#ifndef BENCH_PROFILE_ROWS_H
#define BENCH_PROFILE_ROWS_H

#include "bench/profile/symbols.h"

struct row {
    char *name;
    bool is_variable;
    enum lock_kind kind;
    uint32_t *records;
    size_t record_count;
};

struct rows {
    struct row *items;
    size_t count;
};

/* Makes rows from the records below `count` that `is_used` marks. */
struct rows rows_of(const struct recording *recording, const bool *is_used, uint32_t count,
                    struct symbols *symbols);
void rows_free(struct rows *rows);

#endif

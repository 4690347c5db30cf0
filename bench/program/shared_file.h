/* Memory that a program's processes can map, by a path that needs no descriptor of theirs. */
#ifndef BENCH_PROGRAM_SHARED_FILE_H
#define BENCH_PROGRAM_SHARED_FILE_H

#include "bench/base/text.h"

/* Starts as {0}. */
struct shared_file {
    void *mapped;
    size_t size;
    int descriptor;
};

/* Returns the zeroed memory, or NULL. */
void *shared_file_open(struct shared_file *file, size_t size, struct error *error);
/* Adds "VARIABLE=path". */
void shared_file_name(const struct shared_file *file, const char *variable,
                      struct strings *variables);
void shared_file_close(struct shared_file *file);

#endif

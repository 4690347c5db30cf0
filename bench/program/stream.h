/* One output stream of a process, of any length, read in bounded memory. */
#ifndef BENCH_PROGRAM_STREAM_H
#define BENCH_PROGRAM_STREAM_H

#include "bench/program/capture.h"

#include <stdint.h>

struct stream {
    int descriptor;         /* does not block; -1 once it has ended */
    const regex_t *pattern; /* NULL if no figure is wanted */
    bool wants_digest;
    uint64_t length, digest; /* of all that has come */
    struct text tail;
    struct capture match; /* the last one before the tail, until stream_finish */
};

/* Takes what has come. False if that was nothing. */
bool stream_read(struct stream *stream);
/* Takes what is still in the pipe, and looks for the figure. */
void stream_finish(struct stream *stream);
/* Appends the last few lines, with " | " between. */
void stream_last_lines(const struct stream *stream, struct text *out);

#endif

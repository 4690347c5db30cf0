#include "bench/program/stream.h"

#include "bench/process/subprocess.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Searching takes a CPU from the program, so it waits for the end unless there is this much. */
#define UNSEARCHED_BYTES ((size_t)32 << 20)
#define BLOCK_BYTES ((size_t)64 << 10)
#define KEPT_BYTES 4096
#define LARGEST_PIPE_BYTES ((uint64_t)1 << 20)
#define LAST_LINES 3
#define LAST_LINE_BYTES 110

static void shorten_tail(struct stream *stream)
{
    struct text *tail = &stream->tail;
    size_t cut = tail->length - KEPT_BYTES;
    const char *line_end = memrchr(tail->data + cut - BLOCK_BYTES, '\n', BLOCK_BYTES);
    cut = line_end ? (size_t)(line_end - tail->data) : cut;
    if (stream->pattern)
        capture_search(stream->pattern, tail->data, cut, &stream->match);
    tail->length -= cut;
    memmove(tail->data, tail->data + cut, tail->length + 1);
}

bool stream_read(struct stream *stream)
{
    if (stream->descriptor < 0)
        return false;
    char block[BLOCK_BYTES];
    ssize_t count = DESPITE_SIGNALS(read(stream->descriptor, block, sizeof block));
    if (count == 0 || (count < 0 && errno != EAGAIN)) {
        close(stream->descriptor);
        stream->descriptor = -1;
    }
    if (count <= 0)
        return false;
    stream->length += (size_t)count;
    /* FNV-1a, which does not depend on where the blocks end. */
    uint64_t digest = stream->digest;
    for (ssize_t i = 0; stream->wants_digest && i < count; i++)
        digest = (digest ^ (unsigned char)block[i]) * UINT64_C(0x100000001b3);
    stream->digest = digest;
    text_append_bytes(&stream->tail, block, (size_t)count);
    if (stream->tail.length > (stream->pattern ? UNSEARCHED_BYTES : 8 * BLOCK_BYTES))
        shorten_tail(stream);
    return true;
}

void stream_finish(struct stream *stream)
{
    /* Some process that could not be ended may write for ever. */
    for (uint64_t end = stream->length + LARGEST_PIPE_BYTES; stream->length <= end;)
        if (!stream_read(stream))
            break;
    if (stream->pattern)
        capture_search(stream->pattern, stream->tail.data, stream->tail.length, &stream->match);
}

static bool ends_line(char byte)
{
    return byte == '\n' || byte == '\r';
}

void stream_last_lines(const struct stream *stream, struct text *out)
{
    const char *bytes = stream->tail.data;
    struct strings lines = {0};
    for (size_t end = stream->tail.length, start; end > 0 && lines.count < LAST_LINES;
         end = start - (start > 0)) {
        for (start = end; start > 0 && !ends_line(bytes[start - 1]);)
            start--;
        const char *first = bytes + start + strspn(bytes + start, " \t"), *last = bytes + end;
        while (last > first && isspace((unsigned char)last[-1]))
            last--;
        bool is_long = last - first > LAST_LINE_BYTES;
        if (last > first)
            strings_printf(&lines, "%.*s%s", is_long ? LAST_LINE_BYTES : (int)(last - first), first,
                           is_long ? "..." : "");
    }
    for (size_t i = lines.count; i-- > 0;)
        text_printf(out, "%s%s", out->length ? " | " : "", lines.items[i]);
    strings_free(&lines);
}

/* Telling the kinds of file apart. */
#ifndef BENCH_STORE_FORMATS_H
#define BENCH_STORE_FORMATS_H

#include "bench/base/json.h"

#define PROFILE_FORMAT "lockscale-profile"

bool format_is_of(const json_t *root, const char *format);
/* Fails for a file of a later version or of another kind. For another kind, the error names the
 * command that reads it. */
bool format_check(const json_t *root, const char *format, unsigned version, struct error *error);
/* The command that reads what `path` seems to be; NULL if it seems to be none of our files. */
const char *format_reader_of(const char *path);

#endif

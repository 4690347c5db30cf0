/* Profiles as JSON. */
#ifndef BENCH_PROFILE_FILE_H
#define BENCH_PROFILE_FILE_H

#include "bench/base/json.h"
#include "bench/profile/profile.h"

#define PROFILE_VERSION 1

json_t *profile_to_json(const struct profile *profile);
/* The caller frees `profile` even after a failure. */
bool profile_read_json(struct profile *profile, const char *name, json_t *root,
                       struct error *error);
bool profile_read_file(struct profile *profile, const char *path, struct error *error);

#endif

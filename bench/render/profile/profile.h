/* A profile, for people and for other tools. */
#ifndef BENCH_RENDER_PROFILE_PROFILE_H
#define BENCH_RENDER_PROFILE_PROFILE_H

#include "bench/profile/profile.h"
#include "bench/render/table.h"

struct profile_view {
    const struct profile *profile;
    bool shows_all;         /* every lock and whole stacks, rather than one screen */
    const char *path;       /* where the profile is saved, or NULL */
    const char *suite_path; /* where its model is, or NULL */
};

/* The verdict, one sentence an item. */
struct strings profile_verdict(const struct profile_view *view);
/* The commands to run next, each followed by an item that says why. */
struct strings profile_next_steps(const struct profile_view *view);

void profile_render_run(const struct profile *profile, const struct table_style *style,
                        struct text *out);
void profile_render_locks(const struct profile_view *view, const struct table_style *style,
                          struct text *out);
void profile_render_stacks(const struct profile_view *view, const struct profile_lock *lock,
                           const struct table_style *style, struct text *out);
/* Where the threads' time went. */
void profile_render_time(const struct profile *profile, const struct table_style *style,
                         struct text *out);
/* The locks that only sampling saw, and then the unexplained places, each with its stacks. */
void profile_render_sampled(const struct profile_view *view, const struct table_style *style,
                            struct text *out);
/* All of the above. */
void profile_render(const struct profile_view *view, const struct table_style *style,
                    struct text *out);

/* A line for each stack, outermost frame first and the lock last, with the microseconds that it
 * cost. */
void profile_render_folded(const struct profile *profile, bool of_holders, struct text *out);
/* A suite that models the lock of the verdict. */
bool profile_render_suite(const struct profile *profile, struct text *out, struct error *error);

#endif

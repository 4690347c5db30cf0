/* Turning a recording into a profile. */
#ifndef BENCH_PROFILE_READING_H
#define BENCH_PROFILE_READING_H

#include "bench/preload/record/recording.h"
#include "bench/profile/profile.h"

/* Fills in the locks, the threads and the notes on what found no room. Threads that have not ended
 * count until `end_ns`. A wild program can have written anything, so all but `thread_room` is
 * doubted. */
void recording_read(const struct recording *recording, uint32_t thread_room, uint64_t end_ns,
                    struct profile *profile);

#endif

/* The symbols and source lines of one ELF file, from elfutils' libdw and local files only.
 * Addresses are those of the file. */
#ifndef BENCH_PROFILE_DEBUG_INFO_H
#define BENCH_PROFILE_DEBUG_INFO_H

#include "bench/profile/profile.h"

#include <stdint.h>

struct debug_info;

/* Whether this build has libdw. */
extern const bool debug_info_is_available;

/* NULL if the file cannot be read. The other calls accept that. */
struct debug_info *debug_info_open(const char *path);
void debug_info_close(struct debug_info *info);

/* The readable name of the symbol around `address`, for the caller to free; or NULL. */
char *debug_info_symbol(struct debug_info *info, uint64_t address, uint64_t *offset_in_symbol);
/* The function at `address` and those inlined there, innermost first: at least one frame, of which
 * nothing may be known. */
struct stack debug_info_frames(struct debug_info *info, uint64_t address);

#endif

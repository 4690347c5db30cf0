/* This replaces debug_info.c in a build without libdw, whose profiles give modules and offsets. */
#include "bench/profile/debug_info.h"
#include "locks/algorithm.h"

#include <math.h>

const bool debug_info_is_available = false;

struct debug_info *debug_info_open(UNUSED const char *path)
{
    return NULL;
}

void debug_info_close(UNUSED struct debug_info *info)
{
}

char *debug_info_symbol(UNUSED struct debug_info *info, UNUSED uint64_t address,
                        UNUSED uint64_t *offset_in_symbol)
{
    return NULL;
}

struct stack debug_info_frames(UNUSED struct debug_info *info, UNUSED uint64_t address)
{
    struct stack stack = {0};
    APPEND(stack.frames, stack.frame_count)->line = NAN;
    return stack;
}

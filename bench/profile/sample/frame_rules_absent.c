/* This replaces frame_rules.c in a build without libdw, which follows frame pointers only. */
#include "bench/profile/sample/frame_rules.h"
#include "locks/algorithm.h"

#include <stddef.h>

struct frame_rules *frame_rules_open(UNUSED const char *path)
{
    return NULL;
}

void frame_rules_close(UNUSED struct frame_rules *rules)
{
}

bool frame_rules_find(UNUSED struct frame_rules *rules, UNUSED uint64_t address,
                      UNUSED struct frame_rule *rule)
{
    return false;
}

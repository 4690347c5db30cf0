/* The dynamic section of an object that is loaded. */
#ifndef BENCH_PRELOAD_REPLACE_DYNAMIC_H
#define BENCH_PRELOAD_REPLACE_DYNAMIC_H

#include <link.h>
#include <stdint.h>

static inline uintptr_t dynamic_value(const struct link_map *object, Elf64_Sxword tag)
{
    for (const Elf64_Dyn *entry = object->l_ld; entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == tag)
            return entry->d_un.d_val;
    return 0;
}

/* The loader makes these absolute on most processors, but not on all. */
static inline uintptr_t dynamic_address(const struct link_map *object, Elf64_Sxword tag)
{
    uintptr_t address = dynamic_value(object, tag);
    return address < object->l_addr ? object->l_addr + address : address;
}

#endif

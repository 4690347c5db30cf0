/* Turning this process's addresses into locations, which keep their meaning after it ends.
 *
 * Nothing here takes a lock of the loader's. The child of a fork may inherit one that is held for
 * ever, and a thread that holds one may be waiting for the very mutex that is being looked at. */
#ifndef BENCH_PRELOAD_RECORD_MODULES_H
#define BENCH_PRELOAD_RECORD_MODULES_H

#include "bench/preload/record/ledger.h"

struct loaded_module {
    uint32_t number;       /* 0 if it found no room */
    uintptr_t base;        /* what the loader added to the file's addresses */
    uintptr_t frame_index; /* the address of its .eh_frame_hdr, or 0 */
};

/* Finds the module around an address. Before glibc 2.35 the search for an address that `is_code`
 * is thorough, and any other is found only in a module whose code has been. */
bool module_find(uintptr_t address, bool is_code, struct loaded_module *module);
/* Returns the number of a file, of which "" is the program itself. */
uint32_t module_record(const char *name);

/* These return 0 if the address is in no module, as on the heap. */
uint64_t location_of_code(uintptr_t address);
uint64_t location_of_data(uintptr_t address);

/* It changes whenever an address may have changed its module. Below UNLOADED it counts the calls of
 * dlclose that are under way. */
extern HIDDEN _Atomic uint64_t unloadings;
#define UNLOADED (UINT64_C(1) << 32)

#endif

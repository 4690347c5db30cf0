/* From this process's addresses to locations, which outlast it. */
#ifndef LOCKS_PRELOAD_PROFILE_MODULES_H
#define LOCKS_PRELOAD_PROFILE_MODULES_H

#include "locks/preload/profile/ledger.h"

/* 0 if the address is in no module, as on the heap. */
uint64_t location_of(uintptr_t address);

#endif

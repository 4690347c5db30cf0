/* Turning this process's addresses into locations, which keep their meaning after it ends. */
#ifndef BENCH_PRELOAD_RECORD_MODULES_H
#define BENCH_PRELOAD_RECORD_MODULES_H

#include "bench/preload/record/ledger.h"

/* 0 if the address is in no module, as on the heap. */
uint64_t location_of(uintptr_t address);

#endif

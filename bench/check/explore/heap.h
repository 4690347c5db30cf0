/* The simulated machine's heap. No address is used twice in a run, so a freed block stays known. */
#ifndef BENCH_CHECK_EXPLORE_HEAP_H
#define BENCH_CHECK_EXPLORE_HEAP_H

#include "locks/lock.h"

struct block {
    uintptr_t start;
    size_t size;
    const char *kind; /* for traces: "node" */
    unsigned owner;   /* the number of the thread that allocated it */
    bool freed;
};

void heap_open(char *memory, size_t size);
/* The blocks so far are in every later run too. */
void heap_keep(void);
void heap_reset(void);

/* Full of rubbish, on cache lines of its own. It stops the machine rather than fail. */
void *heap_allocate(size_t size, size_t alignment, const char *kind);
void heap_free(void *memory, uintptr_t caller);
/* The last block that starts at or before `address`; NULL if that is outside the heap. */
const struct block *heap_block_near(uintptr_t address);
/* Numbers a block from 1 among those of its kind and owner. Returns 0 if it is the only one. */
unsigned heap_ordinal(const struct block *block);

/* These make contexts and locks as the functions of lock.h do, on behalf of the running thread. */
struct ls_thread *heap_new_context(const struct ls_config *config, uint32_t node, uint32_t package);
void heap_free_context(void);
/* Returns 0, or what `init` returned. */
int heap_new_lock(const struct ls_lock_ops *ops, const struct ls_config *config,
                  struct ls_lock **lock);

#endif

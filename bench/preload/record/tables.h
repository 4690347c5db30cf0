/* The recording, as one process sees it. Its tables are mapped a piece at a time as they fill,
 * because mlockall and ulimit -v count all that is mapped, whether it is used or not. */
#ifndef BENCH_PRELOAD_RECORD_TABLES_H
#define BENCH_PRELOAD_RECORD_TABLES_H

#include "bench/preload/preload.h"
#include "bench/preload/record/recording.h"

/* Set before any thread is watched. Only the members before `locks` may be reached through it. */
extern HIDDEN struct recording *recording;

bool tables_open(void);

#define PIECE_BYTES ((size_t)128 * 1024)
extern HIDDEN char *_Atomic pieces[sizeof(struct recording) / PIECE_BYTES + 1];
char *piece_map(size_t index);

/* Each piece reaches a little into the next, so an element lies whole in the piece where it starts.
 */
static FAST_PATH void *element_at(size_t offset)
{
    char *piece = atomic_load_explicit(&pieces[offset / PIECE_BYTES], memory_order_acquire);
    piece = LIKELY(piece) ? piece : piece_map(offset / PIECE_BYTES);
    return LIKELY(piece) ? piece + offset % PIECE_BYTES : NULL;
}

#define ELEMENT(table, number)                                                                     \
    element_at(offsetof(struct recording, table) + (number) * sizeof recording->table[0])

/* These return NULL if the process can map no more. */

static FAST_PATH struct ledger_entry *entry_at(uint32_t number)
{
    return ELEMENT(entries, number);
}

static inline struct recorded_module *module_at(uint32_t number)
{
    return ELEMENT(modules, number);
}

static inline struct recorded_thread *life_at(uint32_t index)
{
    return ELEMENT(threads, index);
}

struct thread_area *area_at(uint32_t index);

/* These then return a stand-in, which nobody reads. */

static FAST_PATH struct recorded_lock *lock_at(uint32_t number)
{
    static struct recorded_lock stand_in;
    struct recorded_lock *record = ELEMENT(locks, number);
    return LIKELY(record) ? record : &stand_in;
}

static inline struct recorded_stack *stack_at(uint32_t number)
{
    static struct recorded_stack stand_in;
    struct recorded_stack *stack = ELEMENT(stacks, number);
    return stack ? stack : &stand_in;
}

#endif

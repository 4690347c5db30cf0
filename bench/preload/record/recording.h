/* What the profiler writes and the driver reads: one file of fixed size, shared by all of the
 * program's processes. It is whole at every moment, so it outlives _exit, crashes and signals.
 * The program maps only the parts that it uses; tables.h.
 *
 * Things refer to each other by number, and 0 is "none". */
#ifndef BENCH_PRELOAD_RECORD_RECORDING_H
#define BENCH_PRELOAD_RECORD_RECORDING_H

#include "bench/preload/protocol.h"

#include <linux/futex.h>
#include <pthread.h>

#define RECORDING_MAGIC UINT64_C(0x31666f727073636c)

enum {
    RECORDED_MODULES = 1024,
    RECORDED_STACKS = 16384,
    RECORDED_FRAMES = 24,
    RECORDED_ORIGINS = 2048,
    RECORDED_LOCKS = 16384,
    RECORDED_LOCKS_PER_ORIGIN = 1024,
    RECORDED_THREADS = 4096,     /* alive at once */
    RECORDED_THREAD_BITS = 1024, /* a lock's threads are told apart up to this many */
    THREAD_SUMS = 512,
    LEDGER_CHAINS = 16384,
    LEDGER_ENTRIES = 1 << 19,
    /* A hold of at least this length is long: its thread may have slept, or lost its CPU. */
    LONG_HOLD_NS = 20000
};

enum lock_kind {
    KIND_MUTEX,
    KIND_ADAPTIVE,
    KIND_RECURSIVE,
    KIND_ERROR_CHECKING,
    KIND_ROBUST,
    KIND_PRIORITY,
    KIND_PROCESS_SHARED,
    KIND_SPINLOCK,
    KIND_RWLOCK, /* the next record counts its readers */
    KIND_COUNT
};

/* A location is an address that means the same in every process: a module's number, above the
 * address in its file. */
#define LOCATION_SHIFT 48

struct recorded_module {
    char path[1024];
    uint64_t inode, modified_ns; /* to tell whether the file is still the one that ran */
};

struct recorded_stack {
    uint8_t depth;
    /* The first frame is where a lock was taken, and the others are the stack of its release. */
    bool is_spliced;
    /* One more than the number of innermost frames that return with the lock held; 0 until a
     * release has shown that. */
    _Atomic uint8_t wrappers;
    uint64_t inner_hash;              /* of the innermost few frames */
    uint64_t frames[RECORDED_FRAMES]; /* locations of return addresses */
};

/* The locks of one kind that were first taken from the same innermost frames. The first
 * KIND_COUNT after 0 have no stack, and take in whatever finds no room. */
struct recorded_origin {
    uint32_t stack;
    uint32_t first_lock;
    _Atomic uint32_t last_lock, lock_count;
};

enum wait_end {
    WAIT_SUCCEEDED,
    WAIT_GIVEN_UP,
    WAIT_DECLINED, /* a try failed, which takes no time */
    WAIT_RETRIED,  /* the thread came back after a failed try */
    WAIT_RETAKEN,  /* a condition wait got its mutex back */
    WAIT_ENDS
};

/* A longest wait has its nanoseconds above the number of its stack. */
#define LONGEST_WAIT_SHIFT 16

struct recorded_lock {
    _Alignas(LS_SEPARATION) _Atomic uint64_t waiting; /* for a lock with no room for it; watch.h */
    _Atomic uint64_t waits[WAIT_ENDS], wait_ns[WAIT_ENDS]; /* besides the threads' own sums */
    _Atomic uint64_t acquisitions; /* besides those in the threads' own counts */
    _Atomic uint64_t merged;       /* further locks that share this record */

    _Alignas(LS_SEPARATION) _Atomic uint64_t threads[RECORDED_THREAD_BITS / 64];
    _Atomic uint64_t longest_wait;
    /* The last release by a thread that a condition's waiters may have been queued behind. */
    _Atomic uint64_t handed_on_ns;
    _Atomic uint32_t handed_on_by;
    /* An estimate of how long it has been held since its first condition wait; 0 before that. */
    _Atomic uint64_t held_ns;
    uint64_t location; /* 0 unless it is a variable of a module */
    /* Whose ledger entries it adds to: a variable's own, or else those of its origin's first. */
    uint32_t account;
    uint16_t origin;
    uint8_t kind;
};

/* What a ledger entry sums. The first four are the profiler's own business. */
enum topic {
    TOPIC_MODULE = 1,
    TOPIC_STACK,
    TOPIC_ORIGIN,
    TOPIC_ADDRESS,
    /* These are of an account. By stack: nanoseconds of waiting. */
    TOPIC_WAITER,
    TOPIC_HOLDER,
    /* By stack: what acquisitions cost readers, in nanoseconds with a sign. */
    TOPIC_READER,
    /* These count, by rounded nanoseconds, the acquisitions that the samples stand for. */
    TOPIC_HOLD,
    TOPIC_READ_HOLD,
    TOPIC_GAP,
    /* This counts how often each enum event happened. */
    TOPIC_EVENT,
    /* By enum wait_end: nanoseconds. It is of a record, and is kept there in place of the ledger.
     */
    TOPIC_WAIT,
    /* Of a record: what acquisitions and releases cost readers, in nanoseconds with a sign. */
    TOPIC_READ_COST
};

enum event {
    EVENT_CONDITION_WAIT,
    EVENT_YIELDING_HOLD, /* weighted as the holds are */
    EVENT_LONG_HOLD_AWAKE,
    EVENT_LONG_HOLD_ASLEEP,
    EVENT_COUNT
};

/* A key is a topic, an account and a detail. */
enum { KEY_ACCOUNT_SHIFT = 44, KEY_TOPIC_SHIFT = 60 };

struct ledger_entry {
    uint64_t key;
    _Atomic uint64_t amount, additions;
    uint32_t next;
};

/* A thread's life. It holds `alive`, a robust mutex, so the kernel marks its end, however that
 * comes; the record then passes to another thread. */
struct recorded_thread {
    _Alignas(LS_SEPARATION) pthread_mutex_t alive;
    _Atomic uint64_t start_ns, end_ns;
    _Atomic uint64_t wait_start_ns; /* 0 unless it is waiting; releases the next two */
    uint32_t awaited_lock, wait_stack;
};

static inline bool recorded_thread_has_died(const struct recorded_thread *thread)
{
    const int *word = (const int *)&thread->alive; /* the futex comes first */
    return __atomic_load_n(word, __ATOMIC_RELAXED) & FUTEX_OWNER_DIED;
}

/* Only its thread writes this, so counts are exact without an atomic instruction. */
struct thread_area {
    _Alignas(LS_SEPARATION) uint64_t acquisitions[RECORDED_LOCKS];
    /* What the thread has yet to add to the ledger. Adding there at once would take cache lines
     * from other threads, and lengthen the very holds and waits that are measured. */
    struct thread_sum {
        uint64_t key, amount, additions;
    } sums[THREAD_SUMS];
    _Alignas(LS_SEPARATION) unsigned char scratch[160 * 1024]; /* a struct watcher */
};

struct recording {
    uint64_t magic;
    uint32_t thread_room; /* the length of `areas` */
    _Atomic uint32_t loads;
    /* The last number given out. It may pass the room, which says that something found none. */
    _Atomic uint32_t last_module, last_stack, last_origin, last_lock, last_entry;
    _Atomic uint32_t thread_count, threads_seen, threads_without_room;
    _Atomic uint64_t earlier_threads_ns; /* the lives of those whose records have passed on */
    _Atomic uint64_t dropped_entries, untracked_acquisitions;
    _Atomic uint32_t could_not_map;

    _Alignas(LS_SEPARATION) _Atomic uint32_t chains[LEDGER_CHAINS];
    struct recorded_origin origins[RECORDED_ORIGINS];
    struct recorded_lock locks[RECORDED_LOCKS];
    struct ledger_entry entries[LEDGER_ENTRIES];
    struct recorded_stack stacks[RECORDED_STACKS];
    struct recorded_module modules[RECORDED_MODULES];
    struct recorded_thread threads[RECORDED_THREADS];
    struct thread_area areas[];
};

/* How many numbers are in use, 0 included, if `last` was the last given out. */
static inline uint32_t recorded_count(uint32_t last, uint32_t room)
{
    return last < room ? last + 1 : room;
}

/* The record that takes in a kind's locks when there is no room. They are two apart, for readers.
 */
static inline uint32_t lock_of_the_rest(enum lock_kind kind)
{
    return 1 + 2 * (uint32_t)kind;
}

/* For the driver, on zeroed memory. */
static inline void recording_begin(struct recording *recording, uint32_t thread_room)
{
    recording->magic = RECORDING_MAGIC;
    recording->thread_room = thread_room;
    for (enum lock_kind kind = 0; kind < KIND_COUNT; kind++) {
        uint32_t number = lock_of_the_rest(kind);
        recording->origins[1 + kind] = (struct recorded_origin){0, number, number, 0};
        recording->locks[number].account = number;
        recording->locks[number].origin = (uint16_t)(1 + kind);
        recording->locks[number].kind = (uint8_t)kind;
    }
    recording->last_origin = KIND_COUNT;
    recording->last_lock = lock_of_the_rest(KIND_COUNT) - 1;
}

#endif

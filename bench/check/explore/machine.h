/* The simulated machine. A lock's source is compiled with -fsanitize=thread, which makes a call of
 * every access to memory. Those calls (hooks.c) and the lock's calls to libc (libc.c, kernel.c,
 * posix.c) come here, and a model decides what each one sees and which thread runs next.
 *
 * The calls carry no context, so the machine's state is global: a process has one machine. */
#ifndef BENCH_CHECK_EXPLORE_MACHINE_H
#define BENCH_CHECK_EXPLORE_MACHINE_H

#include "bench/check/check.h"
#include "bench/check/explore/fiber.h"

#include <stdatomic.h>

/* The thread that sets a scene up, and then those that use the lock. */
#define MACHINE_THREADS (1 + 256)
#define MACHINE_DEPTH 16
#define FOREVER UINT64_MAX

/* Within a function that the lock calls, this is the address of that call. */
#define CALLER ((uintptr_t)__builtin_return_address(0))

enum operation {
    OP_LOAD,
    OP_STORE,
    OP_EXCHANGE,
    OP_ADD,
    OP_SUB,
    OP_AND,
    OP_OR,
    OP_XOR,
    OP_NAND,
    OP_CAS,
    OP_WEAK_CAS
};

/* An atomic operation. */
struct access {
    uintptr_t address, caller;
    unsigned size;
    enum operation operation;
    memory_order order, failure_order;
    uint64_t operand, expected;
    bool in_kernel; /* part of a system call, so no other thread runs first */
    /* Part of a call to the C library: it acts on the latest value, and the call tells of it. */
    bool in_library;
    bool is_full_barrier; /* as the __sync builtins are */
    /* The module makes the access itself, straight after. So the value of a store is not known. */
    bool is_volatile;
    bool failed; /* set by a compare-and-swap that stored nothing */
};

/* What an atomic operation came to. */
struct effect {
    uint64_t read;
    bool futile; /* it changed nothing and saw nothing new */
    bool odd;    /* it could not have gone this way under sequential consistency */
};

enum pause { PAUSE_WORK, PAUSE_SPIN, PAUSE_YIELD };

/* All act for the running thread. Other threads may run before `atomic`, `fence`, `fence_all` and
 * `pause` take effect, but not between the effect and the return. */
struct model {
    /* Returns the value read. */
    uint64_t (*atomic)(struct access *access);
    /* Comes just before the access itself. */
    void (*plain)(uintptr_t address, size_t size, bool writes, uintptr_t caller);
    void (*fence)(memory_order order);
    /* A full fence in every thread, wherever it is. */
    void (*fence_all)(void);
    void (*pause)(enum pause kind, uint64_t ns);
    uint64_t (*now)(void);
    /* The running thread has fallen asleep or ended. Returns when it runs again. */
    void (*block)(void);
    /* The rest may be NULL. Thread `number` has become ready; a block is about to be freed. */
    void (*ready)(unsigned number);
    void (*free)(uintptr_t address, size_t size, uintptr_t caller);
    /* A function of the lock is about to return, and give up its variables. */
    void (*returns)(void);
};

enum thread_state { THREAD_READY, THREAD_ASLEEP, THREAD_ENDED };

struct thread {
    struct fiber fiber;
    unsigned number; /* 0 sets the scene up; the rest are 1 above their index in the lock */
    enum thread_state state;
    void (*part)(void);
    struct ls_thread *context;
    uintptr_t caller;                 /* of its latest atomic operation or system call */
    uintptr_t returns[MACHINE_DEPTH]; /* of the lock's functions that it is in, outermost first */
    unsigned depth;                   /* their number, which may be more than are kept */
    bool expects_barrier;             /* it has begun a __sync builtin */
    struct sleep {
        uintptr_t futex; /* 0 for a thread that waits outside the lock's code */
        uint32_t mask;
        uint64_t deadline;
        bool interruptible;
        int error; /* why it ended: 0 or an errno value */
    } sleep;
    int error_number;
    char *locals; /* its thread-local variables, once it has used any */
};

struct machine {
    const struct model *model;
    struct thread threads[MACHINE_THREADS], *running;
    unsigned thread_count;
    unsigned cpus;      /* what a lock is told if it asks */
    bool has_real_time; /* two threads in three then say that they have a real-time priority */
    uint64_t random;
    struct check_finding finding; /* of the latest run; CHECK_SKIPPED if the lock is opaque */
    bool is_racy_read;            /* that finding is of a plain read against an atomic write */
};

extern struct machine machine;

/* Once in a process, whose handlers for crashes it takes over. False without memory. */
bool machine_open(void);
/* Runs `part` as thread 0 on a fresh heap, until it returns or any thread calls machine_stop. */
void machine_run(const struct model *model, void (*part)(void));
__attribute__((format(printf, 2, 3))) _Noreturn void machine_stop(enum check_status status,
                                                                  const char *format, ...);

/* For thread 0: runs `part` in `count` more threads and waits for them, as creating and joining
 * would. */
void machine_run_threads(unsigned count, void (*part)(void));

/* Memory models use these two to switch threads and to wake them. */
void machine_switch(struct thread *to);
void machine_wake(struct thread *thread, int error);

/* The thread on whose stack `address` lies and how deep, or NULL. */
const struct thread *machine_stack_of(uintptr_t address, size_t *depth);

/* SplitMix64, from Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators", 2014.
 */
static inline uint64_t random_next(uint64_t *state)
{
    uint64_t mixed = *state += UINT64_C(0x9e3779b97f4a7c15);
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94d049bb133111eb);
    return mixed ^ mixed >> 31;
}

static inline unsigned random_below(uint64_t *state, unsigned bound)
{
    return (unsigned)((random_next(state) >> 32) * bound >> 32);
}

static inline unsigned machine_below(unsigned bound)
{
    return random_below(&machine.random, bound);
}

/* Never if `odds` is 0. */
static inline bool machine_one_in(unsigned odds)
{
    return odds && machine_below(odds) == 0;
}

static inline bool access_compares(const struct access *access)
{
    return access->operation >= OP_CAS;
}

static inline uint64_t access_mask(const struct access *access)
{
    return access->size < 8 ? (UINT64_C(1) << 8 * access->size) - 1 : UINT64_MAX;
}

/* What `access` stores, if it stores, where there was `old`. */
uint64_t access_result(const struct access *access, uint64_t old);
/* Carries it out on real memory, and returns what was there. */
uint64_t access_perform(struct access *access);

uint64_t memory_read(uintptr_t address, unsigned size);
void memory_write(uintptr_t address, unsigned size, uint64_t value);

#endif

/* The simulated machine on the standard litmus tests, named as in Alglave, Maranget and Tautschnig,
 * "Herding Cats", 2014. It must reach each outcome that is allowed, and never one that is not.
 *
 * A thread is a list of words. Each has a letter for the operation, one for its order, and, if it
 * needs them, a variable and a value:
 *   W store   R load   U exchange   C weak compare-and-swap from 0   F fence   M membarrier
 *   P plain store   Q plain load   S futex wait   K futex wake   ? go on only if the last was 1
 *   - relaxed   a acquire   r release   b both   s sequentially consistent
 * An outcome lists what each thread saw, and after a colon the final x and y; '.' is any digit. */
#include "bench/check/explore/heap.h"
#include "bench/check/explore/imports.h"
#include "bench/check/explore/schedule.h"

#include <linux/futex.h>
#include <stdio.h>
#include <string.h>

enum { THREADS = 4, EXECUTIONS = 20000 };
enum verdict { FORBIDDEN, ALLOWED };

static const struct litmus {
    const char *name;
    enum verdict verdict;
    const char *outcome; /* or "race" or "stall" */
    const char *threads[THREADS];
} tests[] = {
    {"MP", ALLOWED, "10", {"W-x1 W-y1", "R-y R-x"}},
    {"MP, release only", ALLOWED, "10", {"W-x1 Wry1", "R-y R-x"}},
    {"MP, acquire only", ALLOWED, "10", {"W-x1 W-y1", "Ray R-x"}},
    {"MP, release and acquire", FORBIDDEN, "10", {"W-x1 Wry1", "Ray R-x"}},
    {"MP, fences", FORBIDDEN, "10", {"W-x1 Fr W-y1", "R-y Fa R-x"}},
    {"MP, a fence too early", ALLOWED, "10", {"Fr W-x1 W-y1", "R-y Fa R-x"}},
    {"MP, a fence too late", ALLOWED, "10", {"W-x1 Fr W-y1", "R-y R-x Fa"}},
    {"MP, fence and acquire", FORBIDDEN, "10", {"W-x1 Fr W-y1", "Ray R-x"}},

    {"SB", ALLOWED, "00", {"W-x1 R-y", "W-y1 R-x"}},
    {"SB, release and acquire", ALLOWED, "00", {"Wrx1 Ray", "Wry1 Rax"}},
    {"SB, acq_rel fences", ALLOWED, "00", {"W-x1 Fb R-y", "W-y1 Fb R-x"}},
    {"SB, seq_cst", FORBIDDEN, "00", {"Wsx1 Rsy", "Wsy1 Rsx"}},
    {"SB, seq_cst but for a store", ALLOWED, "00", {"Wrx1 Rsy", "Wsy1 Rsx"}},
    {"SB, seq_cst but for a load", ALLOWED, "00", {"Wsx1 Ray", "Wsy1 Rsx"}},
    {"SB, stores read back", ALLOWED, "1010", {"Wrx1 Rsx Rsy", "Wry1 Rsy Rsx"}},
    {"SB, full fences", FORBIDDEN, "00", {"W-x1 Fs R-y", "W-y1 Fs R-x"}},
    {"SB, one full fence", ALLOWED, "00", {"W-x1 Fs R-y", "W-y1 R-x"}},
    {"SB, full fence and seq_cst", FORBIDDEN, "00", {"W-x1 Fs R-y", "Wsy1 Rsx"}},
    {"SB, membarrier", FORBIDDEN, "00", {"W-x1 M- R-y", "W-y1 R-x"}},

    {"2+2W", ALLOWED, ":11", {"Wrx1 Wry2", "Wry1 Wrx2"}},
    {"2+2W, seq_cst", FORBIDDEN, ":11", {"Wsx1 Wsy2", "Wsy1 Wsx2"}},
    {"2+2W, full fences", FORBIDDEN, ":11", {"W-x1 Fs W-y2", "W-y1 Fs W-x2"}},
    {"S", ALLOWED, "1:2.", {"W-x2 W-y1", "Ray Wrx1"}},
    {"S, release and acquire", FORBIDDEN, "1:2.", {"W-x2 Wry1", "Ray W-x1"}},
    {"R", ALLOWED, "0:.2", {"Wrx1 Wry1", "Wry2 Rax"}},
    {"R, seq_cst", FORBIDDEN, "0:.2", {"Wsx1 Wsy1", "Wsy2 Rsx"}},
    /* C11 allows this when relaxed. The machine does not, and the manual says so. */
    {"LB", FORBIDDEN, "11", {"R-x W-y1", "R-y W-x1"}},

    {"WRC", ALLOWED, "110", {"W-x1", "R-x W-y1", "Ray R-x"}},
    {"WRC, release and acquire", FORBIDDEN, "110", {"W-x1", "R-x Wry1", "Ray R-x"}},
    {"ISA2", FORBIDDEN, "110", {"W-x1 Wry1", "Ray Wrz1", "Raz R-x"}},
    {"RWC, full fences", FORBIDDEN, "100", {"W-x1", "R-x Fs R-y", "W-y1 Fs R-x"}},
    {"IRIW", ALLOWED, "1010", {"Wrx1", "Wry1", "Rax Ray", "Ray Rax"}},
    {"IRIW, seq_cst", FORBIDDEN, "1010", {"Wsx1", "Wsy1", "Rsx Rsy", "Rsy Rsx"}},
    {"IRIW, full fences", FORBIDDEN, "1010", {"W-x1", "W-y1", "R-x Fs R-y", "R-y Fs R-x"}},

    {"CoRR", FORBIDDEN, "21", {"W-x1 W-x2", "R-x R-x"}},
    {"CoRR2", FORBIDDEN, "1221", {"W-x1", "W-x2", "R-x R-x", "R-x R-x"}},
    {"CoWW", FORBIDDEN, ":1.", {"W-x1 W-x2"}},
    {"CoWR", FORBIDDEN, "2:1.", {"W-x1 R-x", "W-x2"}},
    {"CoRW", FORBIDDEN, "2:2.", {"R-x W-x1", "W-x2"}},

    {"updates are atomic", FORBIDDEN, "00", {"U-x1", "U-x2"}},
    {"no store splits an update", FORBIDDEN, "0:1.", {"U-x1", "W-x2"}},
    {"release sequence", FORBIDDEN, "120", {"W-x1 Wry1", "U-y2", "Ray R-x"}},
    {"release sequence, ended", ALLOWED, "120", {"W-x1 Wry1", "R-y W-y2", "Ray R-x"}},
    {"weak compare-and-swap", ALLOWED, "0:0.", {"C-x1"}},

    {"race", ALLOWED, "race", {"P-x1", "Q-x"}},
    {"race with an atomic", ALLOWED, "race", {"P-x1", "Rsx"}},
    {"readers do not race", FORBIDDEN, "race", {"Q-x", "Q-x"}},
    {"published", FORBIDDEN, "race", {"P-x1 Wry1", "Ray ?- P-x2"}},
    {"published by fences", FORBIDDEN, "race", {"P-x1 Fr W-y1", "R-y ?- Fa Q-x"}},
    {"published without release", ALLOWED, "race", {"P-x1 W-y1", "Ray ?- Q-x"}},
    {"written after release", ALLOWED, "race", {"Wry1 P-x1", "Ray ?- Q-x"}},

    {"reused after a fenced store", FORBIDDEN, "race", {"Fr R-y W-y1", "Ray ?- P-y2"}},
    {"reused by a third thread", FORBIDDEN, "race", {"Fr W-y1", "Ray ?- Wrx1", "Rax ?- P-y2"}},
    {"reused before a second store", ALLOWED, "race", {"Fr W-y1 W-y2", "Ray ?- P-y3"}},
    {"reused before a late load", ALLOWED, "race", {"Fr W-y1 R-y", "Ray ?- P-y2"}},
    {"reused unseen", ALLOWED, "race", {"Fr W-x1 W-y1", "Ray ?- P-x2"}},

    {"futex", FORBIDDEN, "stall", {"W-x1 K-x", "S-x0"}},
    {"futex, spurious wake-up", ALLOWED, "0", {"W-x1 K-x", "S-x0 R-x"}},
    {"futex, no fence", ALLOWED, "stall", {"Wrx1 Rsy ?- K-x", "Wsy1 S-x0"}},
    {"futex, seq_cst", FORBIDDEN, "stall", {"Wsx1 Rsy ?- K-x", "Wsy1 S-x0"}},
    {"futex, membarrier", FORBIDDEN, "stall", {"Wrx1 R-y ?- K-x", "W-y1 M- S-x0"}},
};

/* On x86 only a load may overtake a store, whatever the orders say. */
static const struct litmus x86_tests[] = {
    {"x86 SB", ALLOWED, "00", {"Wrx1 Ray", "Wry1 Rax"}},
    {"x86 SB, stores read back", ALLOWED, "1010", {"W-x1 R-x R-y", "W-y1 R-y R-x"}},
    {"x86 SB, acq_rel fences", ALLOWED, "00", {"W-x1 Fb R-y", "W-y1 Fb R-x"}},
    {"x86 SB, full fences", FORBIDDEN, "00", {"W-x1 Fs R-y", "W-y1 Fs R-x"}},
    {"x86 SB, seq_cst stores", FORBIDDEN, "00", {"Wsx1 R-y", "Wsy1 R-x"}},
    {"x86 SB, updates", FORBIDDEN, "0000", {"U-x1 R-y", "U-y1 R-x"}},
    {"x86 R", ALLOWED, "0:.2", {"W-x1 W-y1", "W-y2 R-x"}},
    {"x86 R, one full fence", FORBIDDEN, "0:.2", {"W-x1 W-y1", "W-y2 Fs R-x"}},
    {"x86 MP", FORBIDDEN, "10", {"W-x1 W-y1", "R-y R-x"}},
    {"x86 2+2W", FORBIDDEN, ":11", {"W-x1 W-y2", "W-y1 W-x2"}},
    {"x86 WRC", FORBIDDEN, "110", {"W-x1", "R-x W-y1", "R-y R-x"}},
    {"x86 IRIW", FORBIDDEN, "1010", {"W-x1", "W-y1", "R-x R-y", "R-y R-x"}},
    {"x86 weak compare-and-swap", FORBIDDEN, "0:0.", {"C-x1"}},
    {"x86 published without release", FORBIDDEN, "race", {"P-x1 W-y1", "R-y ?- Q-x"}},
};

static const struct litmus *test;
static uint32_t *variables; /* x, y and z, of which two share a word */
static char seen[THREADS][8];

static uint64_t perform(const char *word)
{
    static const char orders[] = "- arbs";
    struct access access = {.size = sizeof *variables,
                            .order = (memory_order)(strchr(orders, word[1]) - orders)};
    if (word[2] >= 'x') {
        access.address = (uintptr_t)&variables[word[2] - 'x'];
        access.operand = word[3] >= '0' ? (uint64_t)word[3] - '0' : 0;
    }
    switch (word[0]) {
    case 'F':
        machine.model->fence(access.order);
        return 0;
    case 'M':
        machine.model->fence_all();
        return 0;
    case 'P':
    case 'Q':
        machine.model->pause(PAUSE_WORK, 0);
        machine.model->plain(access.address, access.size, word[0] == 'P', 0);
        return 0;
    case 'S':
    case 'K':
        return (uint64_t)kernel_futex(access.address, word[0] == 'S' ? FUTEX_WAIT : FUTEX_WAKE,
                                      word[0] == 'K', FOREVER, FUTEX_BITSET_MATCH_ANY);
    default:
        access.operation = word[0] == 'W'   ? OP_STORE
                           : word[0] == 'R' ? OP_LOAD
                           : word[0] == 'U' ? OP_EXCHANGE
                                            : OP_WEAK_CAS;
        return machine.model->atomic(&access);
    }
}

static void act(void)
{
    unsigned thread = machine.running->number - 1, count = 0;
    uint64_t last = 0;
    for (const char *word = test->threads[thread]; *word; word += strspn(word, " ")) {
        if (word[0] != '?')
            last = perform(word);
        else if (last != 1)
            return;
        if (strchr("RUC", word[0]))
            seen[thread][count++] = (char)('0' + last);
        word += strcspn(word, " ");
    }
}

static void direct(void)
{
    unsigned threads = 0;
    while (threads < THREADS && test->threads[threads])
        threads++;
    size_t size = 4 * sizeof *variables;
    variables = memset(heap_allocate(size, 0, "variables"), 0, size);
    machine_run_threads(threads, act);
}

static bool has_outcome(uint64_t seed, enum ordering ordering)
{
    char outcome[64];
    memset(seen, 0, sizeof seen);
    schedule_run(seed, (struct limits){.stall_steps = SURE_STALL, .ordering = ordering}, direct);
    if (machine.finding.status == CHECK_OK)
        snprintf(outcome, sizeof outcome, "%s%s%s%s:%u%u", seen[0], seen[1], seen[2], seen[3],
                 variables[0], variables[1]);
    else
        snprintf(outcome, sizeof outcome, "%s",
                 machine.finding.status == CHECK_STALLED ? "stall" : "race");
    for (size_t i = 0; test->outcome[i]; i++)
        if (test->outcome[i] != '.' && test->outcome[i] != outcome[i])
            return false;
    return true;
}

static unsigned count_wrong(const struct litmus *first, size_t count, enum ordering ordering)
{
    unsigned wrong = 0;
    for (test = first; test < first + count; test++) {
        uint64_t seed = 1;
        while (seed <= EXECUTIONS && !has_outcome(seed, ordering))
            seed++;
        bool reached = seed <= EXECUTIONS, right = reached == (test->verdict == ALLOWED);
        printf("%s %s: %s in %u executions\n", right ? "right" : "WRONG", test->name,
               reached ? "reached" : "not reached", (unsigned)(reached ? seed : EXECUTIONS));
        wrong += !right;
    }
    return wrong;
}

int main(void)
{
    if (!machine_open())
        return 1;
    unsigned wrong = count_wrong(tests, sizeof tests / sizeof *tests, ORDERING_C11);
    wrong += count_wrong(x86_tests, sizeof x86_tests / sizeof *x86_tests, ORDERING_X86);
    return wrong != 0;
}

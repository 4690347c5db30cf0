/* That a waiter has arrived is an observation, and once in a while a wrong one: a thread may be
 * charged for an interrupt, or sleep in the allocator. So a round that goes against a claim is only
 * a strike, after which more evidence is needed. */
#include "bench/check/properties.h"

#include "bench/check/observe.h"
#include "bench/check/one_by_one.h"
#include "bench/check/siege.h"

#include <inttypes.h>

#define STRIKES 5
#define MIN_ROUNDS 2
/* Clean rounds that it takes to live a strike down. */
#define PROBATION 6

/* Plays rounds of `one_by_one`. Returns false with the entries of the last strike if the claim
 * fails, and counts the rounds that bore it out. */
static bool bears_out(struct probe *probe, struct one_by_one *one_by_one,
                      bool (*is_right)(const struct one_by_one *, const struct entries *),
                      struct entries *entries, unsigned *rounds)
{
    uint64_t start = observe_now();
    unsigned strikes = 0, owed = MIN_ROUNDS;
    for (*rounds = 0; owed || observe_now() - start < probe->effort.duration_ns / 2;) {
        one_by_one->patience = 1U << 2 * strikes;
        *entries = one_by_one_run(probe, one_by_one);
        if (is_right(one_by_one, entries)) {
            owed -= owed > 0;
            ++*rounds;
        } else if (++strikes == STRIKES) {
            return false;
        } else {
            owed = PROBATION;
        }
    }
    return true;
}

struct digits {
    char text[2 * ONE_BY_ONE_MAX + 1];
};

/* Each number is below 10, and gets a space in front. */
static struct digits spell(const uint32_t *numbers, uint32_t count)
{
    struct digits digits = {{0}};
    for (size_t i = 0; i < count; i++) {
        digits.text[2 * i] = ' ';
        digits.text[2 * i + 1] = (char)('0' + numbers[i]);
    }
    return digits;
}

/* The holder, who came back last, counts as the last to arrive. */
static uint32_t arrival(const struct entries *entries, uint32_t entry)
{
    return entries->places[entry] ? entries->places[entry] : entries->count;
}

static bool is_in_order(const struct one_by_one *one_by_one, const struct entries *entries)
{
    (void)one_by_one;
    for (uint32_t i = 0; i < entries->count; i++)
        if (arrival(entries, i) != i + 1)
            return false;
    return true;
}

void test_arrival_order(struct probe *probe)
{
    struct one_by_one one_by_one = {.scene = "waiters arrived one by one",
                                    .places = 5,
                                    .nodes = {0, 2, 0, 1, 0},
                                    .barges = true};
    struct entries entries;
    unsigned rounds;
    if (bears_out(probe, &one_by_one, is_in_order, &entries, &rounds)) {
        probe_note(probe, "%u line-ups entered in order", rounds);
        return;
    }
    uint32_t order[ONE_BY_ONE_MAX] = {0};
    for (uint32_t i = 0; i < entries.count; i++)
        order[i] = arrival(&entries, i);
    probe_conclude(probe, CHECK_VIOLATION, "they entered in the order%s, which is not FIFO",
                   spell(order, entries.count).text);
}

/* Luck can only let the victim in early, so each siege is laid more than once. */
static uint64_t worst_of(struct probe *probe, const struct siege *sieges, size_t count)
{
    uint64_t start = observe_now(), worst = 0;
    for (unsigned round = 0;
         round < MIN_ROUNDS || observe_now() - start < probe->effort.duration_ns / 2; round++) {
        for (size_t i = 0; i < count; i++) {
            uint64_t overtakes = siege_run(probe, &sieges[i]);
            worst = overtakes > worst ? overtakes : worst;
        }
    }
    return worst;
}

void test_bounded_waiting(struct probe *probe)
{
    static const struct siege sieges[] = {
        {"one thread kept taking the lock back", 1, MODE_EXCLUSIVE, MODE_EXCLUSIVE, 0},
        {"two threads passed the lock between them", 2, MODE_EXCLUSIVE, MODE_EXCLUSIVE, 0},
        {"readers overlapped and a writer waited", 2, MODE_SHARED, MODE_EXCLUSIVE, 0},
        {"writers took turns and a reader waited", 2, MODE_EXCLUSIVE, MODE_SHARED, 0},
    };
    uint64_t worst = worst_of(probe, sieges, probe->subject.ops->acquire_shared ? 4 : 2);
    probe_note(probe, "a waiter was overtaken at most %" PRIu64 " times", worst);
}

/* Arrival order would cross between the nodes six times, a random order 3.5 times on average, and
 * perfect batches once. */
static bool is_batched(const struct one_by_one *one_by_one, const struct entries *entries)
{
    unsigned crossings = 0;
    for (uint32_t i = 0; i < entries->count; i++)
        crossings += one_by_one->nodes[entries->places[i]] !=
                     one_by_one->nodes[i ? entries->places[i - 1] : 0];
    return crossings <= 2;
}

void test_numa(struct probe *probe)
{
    static const struct siege sieges[] = {
        {"one node kept the lock busy and another waited", 2, MODE_EXCLUSIVE, MODE_EXCLUSIVE, 1},
        {"one package kept the lock busy and another waited", 2, MODE_EXCLUSIVE, MODE_EXCLUSIVE, 2},
    };
    struct one_by_one one_by_one = {.scene = "waiters arrived from nodes 1 and 0 in turn",
                                    .places = 7,
                                    .nodes = {0, 1, 0, 1, 0, 1, 0}};
    struct entries entries;
    unsigned rounds;
    if (!bears_out(probe, &one_by_one, is_batched, &entries, &rounds)) {
        uint32_t nodes[ONE_BY_ONE_MAX] = {0};
        for (uint32_t i = 0; i < entries.count; i++)
            nodes[i] = one_by_one.nodes[entries.places[i]];
        probe_conclude(probe, CHECK_VIOLATION,
                       "the lock went from node 0 to%s, which is not node by node",
                       spell(nodes, entries.count).text);
    }
    uint64_t worst = worst_of(probe, sieges, sizeof sieges / sizeof *sieges);
    probe_note(probe,
               "%u line-ups entered node by node; another node waited for at most %" PRIu64
               " acquisitions",
               rounds, worst);
}

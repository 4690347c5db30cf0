#include "bench/run/schedule.h"

/* Sorting by random keys is a shuffle. */
struct ticket {
    uint64_t block_key, case_key;
    size_t number;
};

static int compare_tickets(const void *left, const void *right)
{
    const struct ticket *a = left, *b = right;
    if (a->block_key != b->block_key)
        return a->block_key < b->block_key ? -1 : 1;
    return (a->case_key > b->case_key) - (a->case_key < b->case_key);
}

size_t *schedule_round(const struct plan *plan, uint64_t seed, unsigned round)
{
    struct random random = random_seeded(seed, round);
    uint64_t block_seed = random_next(&random);
    struct ticket *tickets = NEW(struct ticket, plan->case_count);
    for (size_t i = 0; i < plan->case_count; i++)
        tickets[i] = (struct ticket){random_seeded(block_seed, plan->cases[i].block).state,
                                     random_next(&random), i};
    qsort(tickets, plan->case_count, sizeof *tickets, compare_tickets);
    size_t *numbers = NEW(size_t, plan->case_count);
    for (size_t i = 0; i < plan->case_count; i++)
        numbers[i] = tickets[i].number;
    free(tickets);
    return numbers;
}

/* One lock for the whole bank. */
#include "bench/workloads/transfer/bank.h"

static void transact(struct bank *bank, struct teller *teller)
{
    worker_acquire(teller->worker, bank->lock);
    teller_do_all(bank, teller);
    worker_release(teller->worker, bank->lock);
}

static struct instance *create(const struct setup *setup)
{
    static const struct bank_rules rules = {.transact = transact};
    return bank_create(setup, &rules);
}

const struct design transfer_single = {
    .name = PLAIN_DESIGN,
    .summary = "one lock for all accounts",
    .create = create,
    BANK_DESIGN,
};

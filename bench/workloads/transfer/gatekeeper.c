/* A lock for each account, all taken under one guard and so in any order. Only the guard's holder
 * ever holds one account while it waits for another, and a cycle needs two such threads. The price
 * is that one blocked transaction holds up all that come after it. */
#include "bench/workloads/transfer/bank.h"

static void transact(struct bank *bank, struct teller *teller)
{
    worker_acquire(teller->worker, bank->lock);
    teller_lock_rest(bank, teller);
    worker_release(teller->worker, bank->lock);
    teller_do_all(bank, teller);
    teller_unlock_all(bank, teller);
}

static struct instance *create(const struct setup *setup)
{
    static const struct bank_rules rules = {.transact = transact, .account_locks = true};
    return bank_create(setup, &rules);
}

const struct design transfer_gatekeeper = {
    .name = "gatekeeper",
    .summary = "a transaction holds one global lock while it takes the locks of its accounts",
    .create = create,
    BANK_DESIGN,
};

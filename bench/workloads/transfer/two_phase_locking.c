/* Strict two-phase locking, as in a database. A transaction locks each account when it comes to it
 * (an audit shared, a transfer exclusive), writes in place, and keeps every lock to the end.
 * Deadlocks are allowed to happen: a thread that is about to wait searches the wait-for graph, and
 * the youngest transaction on a cycle undoes its writes and starts again. It keeps its age, so it
 * cannot be the victim for ever.
 *
 * The bank's lock guards the lock table. An account is granted strictly in order of arrival: if
 * audits could join its readers past a waiting transfer, those that abort and restart would keep it
 * shared for ever. So the first waiter always conflicts with the holders, every waiter depends on
 * them, and only a new wait can close a cycle. */
#include "bench/workloads/transfer/bank.h"

struct party {
    struct teller teller;
    uint64_t born; /* higher is younger; 0 until its first request */
    struct party *next_waiter;
    struct condition answered; /* it has the account, or is a victim */
    uint64_t search;           /* the last one that reached it */
};

struct table_row {
    struct account account;
    struct party *writer;
    unsigned readers;
    struct party *waiters; /* in order of arrival */
};

struct lock_table {
    struct bank bank;
    _Alignas(LS_SEPARATION) uint64_t births;
    uint64_t search;
};

static struct table_row *row_of(const struct bank *bank, const struct party *party, unsigned step)
{
    return (struct table_row *)bank_account(bank, teller_account(&party->teller, step));
}

static bool try_grant(struct table_row *row, struct party *party)
{
    bool shared = party->teller.transaction.audit;
    if (row->writer || (!shared && row->readers > 0))
        return false;
    if (shared)
        row->readers++;
    else
        row->writer = party;
    party->teller.held++;
    return true;
}

/* The link that points to `party`; for NULL, the end of the queue. */
static struct party **find_link(struct table_row *row, const struct party *party)
{
    struct party **link = &row->waiters;
    while (*link != party)
        link = &(*link)->next_waiter;
    return link;
}

static void answer(struct party **link)
{
    struct party *party = *link;
    *link = party->next_waiter;
    party->teller.waiting = false;
    condition_signal(&party->answered);
}

static void grant_waiters(struct table_row *row)
{
    while (row->waiters && try_grant(row, row->waiters))
        answer(&row->waiters);
}

/* Goes through the holders of the account that `waiter` waits for, from *cursor = 0 until NULL. */
static struct party *next_holder(const struct bank *bank, const struct party *waiter,
                                 unsigned *cursor)
{
    const struct table_row *row = row_of(bank, waiter, waiter->teller.held);
    if (row->writer)
        return (*cursor)++ == 0 ? row->writer : NULL;
    unsigned account = teller_account(&waiter->teller, waiter->teller.held);
    while (*cursor < bank->threads) {
        struct teller *other = bank->tellers[(*cursor)++];
        /* `held` comes first: a teller that holds nothing may be drawing its next transaction. */
        if (other->held > account && other->transaction.audit)
            return (struct party *)other;
    }
    return NULL;
}

/* The youngest on a chain of waits from `from` to `start`, or NULL if there is no such chain. */
static struct party *find_victim(struct lock_table *table, struct party *from, struct party *start)
{
    if (!from->teller.waiting || from->search == table->search)
        return NULL;
    from->search = table->search;
    unsigned cursor = 0;
    for (struct party *holder; (holder = next_holder(&table->bank, from, &cursor));) {
        struct party *victim = holder == start ? start : find_victim(table, holder, start);
        if (victim)
            return from->born > victim->born ? from : victim;
    }
    return NULL;
}

/* A wait for several readers can close several cycles at once. */
static void break_deadlocks(struct lock_table *table, struct party *party)
{
    for (;;) {
        table->search++;
        struct party *victim = find_victim(table, party, party);
        if (!victim)
            return;
        party->teller.setbacks[SETBACK_DEADLOCK]++;
        struct table_row *row = row_of(&table->bank, victim, victim->teller.held);
        answer(find_link(row, victim));
        grant_waiters(row);
    }
}

/* False if the party was chosen as a victim instead. */
static bool lock_step(struct lock_table *table, struct party *party, unsigned step)
{
    struct teller *teller = &party->teller;
    struct table_row *row = row_of(&table->bank, party, step);
    worker_acquire(teller->worker, table->bank.lock);
    if (party->born == 0)
        party->born = ++table->births;
    if (row->waiters || !try_grant(row, party)) {
        party->next_waiter = NULL;
        *find_link(row, NULL) = party;
        teller->waiting = true;
        break_deadlocks(table, party);
        while (teller->waiting)
            worker_wait(teller->worker, &party->answered, table->bank.lock);
    }
    worker_release(teller->worker, table->bank.lock);
    return teller->held > step;
}

static void unlock_row(struct table_row *row)
{
    if (row->writer)
        row->writer = NULL;
    else
        row->readers--;
    grant_waiters(row);
}

static void unlock_all(struct bank *bank, struct party *party)
{
    worker_acquire(party->teller.worker, bank->lock);
    while (party->teller.held > 0)
        unlock_row(row_of(bank, party, --party->teller.held));
    worker_release(party->teller.worker, bank->lock);
}

static void roll_back(const struct bank *bank, struct teller *teller)
{
    teller_count_abort(teller);
    if (teller->transaction.audit)
        return;
    for (unsigned step = 0; step < teller->held; step++) {
        const struct entry *entry = &teller->transaction.entries[step];
        bank_account(bank, entry->account)->balance -= entry->amount;
    }
}

static bool attempt(struct bank *bank, struct party *party)
{
    for (unsigned step = 0; step < party->teller.transaction.steps; step++) {
        if (!lock_step((struct lock_table *)bank, party, step))
            return false;
        teller_do_step(bank, &party->teller, step);
    }
    worker_inside(party->teller.worker);
    return true;
}

static void transact(struct bank *bank, struct teller *teller)
{
    struct party *party = (struct party *)teller;
    party->born = 0;
    while (!attempt(bank, party)) {
        roll_back(bank, teller);
        unlock_all(bank, party);
    }
    unlock_all(bank, party);
}

static struct instance *create(const struct setup *setup)
{
    static const struct bank_rules rules = {
        .transact = transact,
        .bank_size = sizeof(struct lock_table),
        .teller_size = sizeof(struct party),
        .account_size = sizeof(struct table_row),
        .setbacks = 1U << SETBACK_RETRY | 1U << SETBACK_ABORT | 1U << SETBACK_DEADLOCK,
    };
    return bank_create(setup, &rules);
}

const struct design transfer_two_phase_locking = {
    .name = "two-phase-locking",
    .summary = "a transaction holds its shared and exclusive locks until it ends; in a deadlock, "
               "one transaction is rolled back",
    .source = "Eswaran, Gray, Lorie and Traiger, The notions of consistency and predicate locks in "
              "a database system, 1976",
    .create = create,
    BANK_DESIGN,
};

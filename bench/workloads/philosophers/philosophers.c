#include "bench/workloads/philosophers/dinner.h"

#include "bench/base/units.h"

const char *dinner_unsuitable(const struct setup *setup)
{
    return setup->threads < 2 ? "a table for one has only one fork" : NULL;
}

struct dinner *dinner_new(const struct setup *setup, size_t size, dine_function *dine)
{
    struct dinner *dinner = arena_alloc(setup->arena, 1, size);
    dinner->dine = dine;
    dinner->seats = setup->threads;
    dinner->forks = ARENA_NEW(setup->arena, struct fork, setup->threads);
    return dinner;
}

struct dinner *dinner_new_with_fork_locks(const struct setup *setup, size_t size,
                                          dine_function *dine)
{
    struct dinner *dinner = dinner_new(setup, size, dine);
    dinner->fork_locks = ARENA_NEW(setup->arena, struct ls_lock *, setup->threads);
    for (unsigned i = 0; i < setup->threads; i++)
        dinner->fork_locks[i] = setup_new_lock(setup);
    return dinner;
}

void dinner_prepare(struct instance *instance, struct worker *worker)
{
    struct philosopher *philosopher = ARENA_NEW(&worker->arena, struct philosopher, 1);
    philosopher->worker = worker;
    philosopher->left = worker->index;
    philosopher->right = (worker->index + 1) % ((struct dinner *)instance)->seats;
    worker->local = (struct local *)philosopher;
}

void philosopher_eat(const struct dinner *dinner, struct philosopher *philosopher)
{
    struct fork *left = &dinner->forks[philosopher->left];
    struct fork *right = &dinner->forks[philosopher->right];
    uint64_t left_uses = left->uses, right_uses = right->uses;
    worker_inside(philosopher->worker);
    left->uses = left_uses + 1;
    right->uses = right_uses + 1;
}

static void pick_up(const struct dinner *dinner, struct philosopher *philosopher,
                    const unsigned *fork)
{
    philosopher->wanted = fork;
    worker_acquire(philosopher->worker, dinner->fork_locks[*fork]);
    philosopher->wanted = NULL;
    philosopher->held = fork;
}

void philosopher_dine(const struct dinner *dinner, struct philosopher *philosopher, bool left_first,
                      void (*between)(void))
{
    const unsigned *first = left_first ? &philosopher->left : &philosopher->right;
    const unsigned *second = left_first ? &philosopher->right : &philosopher->left;
    pick_up(dinner, philosopher, first);
    if (between)
        between();
    pick_up(dinner, philosopher, second);
    philosopher_eat(dinner, philosopher);
    worker_release(philosopher->worker, dinner->fork_locks[*second]);
    worker_release(philosopher->worker, dinner->fork_locks[*first]);
    philosopher->held = NULL;
}

void dinner_run(struct instance *instance, struct worker *worker)
{
    struct dinner *dinner = (struct dinner *)instance;
    while (worker_running(worker)) {
        dinner->dine(dinner, (struct philosopher *)worker->local);
        worker_finish_op(worker);
    }
}

void dinner_verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    const struct dinner *dinner = (struct dinner *)instance;
    uint64_t fewest = UINT64_MAX;
    for (unsigned i = 0; i < setup->threads; i++) {
        unsigned fork = (i + 1) % setup->threads;
        uint64_t meals = worker_ops(setup->workers[i]);
        uint64_t uses = meals + worker_ops(setup->workers[fork]);
        if (dinner->forks[fork].uses != uses)
            verdict_violation(verdict,
                              "threads %u and %u ate together: fork %u counts %s of their %s meals",
                              i, fork, fork, label_count((double)dinner->forks[fork].uses).text,
                              label_count((double)uses).text);
        fewest = meals < fewest ? meals : fewest;
    }
    verdict_metric(verdict, "hungriest_meals", (double)fewest);
    verdict_rate(verdict, "hungriest_share", fewest * setup->threads, setup_total_ops(setup));
}

static void describe(const struct worker *worker, struct text *out)
{
    const struct philosopher *philosopher = (struct philosopher *)worker->local;
    const unsigned *held = philosopher->held, *wanted = philosopher->wanted;
    if (wanted && held)
        text_printf(out, "holds fork %u and ", *held);
    if (wanted)
        text_printf(out, "waits for fork %u", *wanted);
}

void dinner_explain_stall(struct instance *instance, const struct setup *setup, struct text *out)
{
    (void)instance;
    describe_waiters(setup, describe, out);
}

#define EACH_DESIGN(X)                                                                             \
    X(philosophers_ordered)                                                                        \
    X(philosophers_seats)                                                                          \
    X(philosophers_monitor)                                                                        \
    X(philosophers_all_left)
DESIGN_TABLE(designs, EACH_DESIGN);

const struct workload philosophers_workload = {
    .name = "philosophers",
    .summary = "threads sit round a table, and each needs the two forks that it shares with its "
               "neighbours",
    .operation = "a meal",
    .verified = "neighbours never eat together",
    .designs = designs,
};

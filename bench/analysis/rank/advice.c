#include "bench/analysis/rank/advice.h"

#include <math.h>
#include <string.h>

/* Below these shares, of the winner's score and of a cell's best, a lock is one to avoid. */
#define POOR_SCORE 0.75
#define POOR_CELL 0.5
/* A design that gains this factor is worth more thought than the choice of a lock. */
#define DESIGN_GAIN 1.5

/* One row against another, in the cells that both have. */
struct head_to_head {
    double factor, cpu_factor; /* NAN without such cells */
    bool is_shown; /* somewhere the other is behind by more than noise, as far as can be told */
    bool unsettled;
};

static bool is_behind(const struct cell *cell, const struct cell_case *cell_case)
{
    return cell_case->beaten || (cell->undecided && cell_case->share <= TIE);
}

static struct head_to_head meet(const struct ranking *ranking, const struct ranking_row *one,
                                const struct ranking_row *other, enum load load)
{
    struct head_to_head versus = {0};
    double sum = 0, cpu_sum = 0, count = 0;
    for (size_t i = 0; i < ranking->cells.count; i++) {
        const struct cell *cell = &ranking->cells.items[i];
        if (cell->load != load)
            continue;
        const struct cell_case *a = ranking_case_in(ranking, cell, one);
        const struct cell_case *b = a ? ranking_case_in(ranking, cell, other) : NULL;
        if (!b)
            continue;
        sum += a->share == b->share ? 0 : log(a->share / b->share);
        cpu_sum += log(metric_estimate(metric_cpu, a->member.result).median /
                       metric_estimate(metric_cpu, b->member.result).median);
        count++;
        versus.is_shown |= is_behind(cell, b) && b->share <= TIE * a->share;
        versus.unsettled |=
            case_is_unsettled(a->member.result) || case_is_unsettled(b->member.result);
    }
    versus.factor = count > 0 ? exp(sum / count) : NAN;
    versus.cpu_factor = count > 0 ? exp(cpu_sum / count) : NAN;
    return versus;
}

static unsigned threads_of(const struct cell *cell)
{
    return cell->cases->member.result->threads;
}

static struct thread_span longest_lead(const struct ranking *locks, const struct ranking_row *use)
{
    struct thread_span longest = {0};
    for (size_t i = 0, run = 0, most = 1; i < locks->cells.count; i++) {
        const struct cell *cell = &locks->cells.items[i];
        bool wins = !cell->undecided && cell->unbeaten == 1 &&
                    ranking_case_in(locks, cell, use) == cell->cases;
        run = wins ? run + 1 : 0;
        if (run > most) {
            most = run;
            longest = (struct thread_span){threads_of(cell + 1 - run), threads_of(cell),
                                           i + 1 == locks->cells.count};
        }
    }
    return longest;
}

/* The ranked rows but `use`, in turn. */
static const struct ranking_row *next_rival(const struct ranking *locks,
                                            const struct ranking_row *use,
                                            const struct ranking_row *after)
{
    const struct ranking_row *next = after ? after + 1 : locks->items;
    next += next == use;
    return next < locks->items + locks->count ? next : NULL;
}

/* Of the locks in first place, one that also did well with more threads than CPUs is preferred to
 * one that was not measured so. */
static const struct ranking_row *first_choice(const struct ranking *locks)
{
    const struct ranking_row *first = locks->items;
    for (const struct ranking_row *at = first;
         at < first + locks->count && at->place == first->place; at++)
        if (!at->failure && at->score[LOAD_OVERSUBSCRIBED].cells)
            return at == first || at->score[LOAD_OVERSUBSCRIBED].value >= POOR_SCORE ? at : first;
    return first;
}

static void recommend(struct advice *advice, const struct ranking *locks)
{
    const struct ranking_row *use = advice->use = first_choice(locks);
    for (const struct ranking_row *other = NULL; (other = next_rival(locks, use, other));) {
        if (other->place == use->place && advice->ties++ == 0)
            advice->tied = other;
        if (!advice->ties && !advice->close && !other->failure &&
            other->score[locks->basis].high >= use->score[locks->basis].low)
            advice->close = other;
        if (lock_is_reference(other->name) && !lock_is_reference(use->name) &&
            (!advice->reference || strcmp(other->name, native_name) == 0))
            advice->reference = other;
    }
    if (advice->reference)
        advice->over_reference = meet(locks, use, advice->reference, locks->basis).factor;
    if (!isfinite(advice->over_reference))
        advice->reference = NULL;
    advice->exec = advice->reference && strcmp(advice->reference->name, native_name) == 0 &&
                   meet(locks, use, advice->reference, locks->basis).is_shown &&
                   advice->over_reference * TIE >= 1;
    if (ranking_is_one_curve(locks))
        advice->leads = longest_lead(locks, use);
}

/* Of those that beat `use` under this load, the one with the highest score there. */
static struct caveat better_under(const struct ranking *locks, const struct ranking_row *use,
                                  enum load load)
{
    struct caveat caveat = {0};
    for (const struct ranking_row *other = NULL; (other = next_rival(locks, use, other));) {
        const struct score *score = &other->score[load];
        bool same_cells =
            score->cells == locks->cell_count[load] && use->score[load].cells == score->cells;
        if (other->failure || !score->cells || (same_cells && load == locks->basis) ||
            (caveat.rival && score->value <= caveat.rival->score[load].value))
            continue;
        struct head_to_head versus = meet(locks, other, use, load);
        if (versus.is_shown && versus.factor * TIE >= 1)
            caveat = (struct caveat){
                .rival = other, .factor = versus.factor, .unsettled = versus.unsettled};
    }
    return caveat;
}

/* Finds a much fairer lock. One with fewer cells does not count, since its lowest fairness had
 * fewer chances to be low. */
static struct caveat fairer(const struct ranking *locks, const struct ranking_row *use)
{
    for (const struct ranking_row *other = NULL; (other = next_rival(locks, use, other));)
        if (!other->failure && other->fairness >= MUCH_FAIRER * use->fairness &&
            other->score[locks->basis].cells >= use->score[locks->basis].cells)
            return (struct caveat){.rival = other};
    return (struct caveat){0};
}

static struct caveat cheaper(const struct ranking *locks, const struct ranking_row *use)
{
    for (const struct ranking_row *other = NULL; (other = next_rival(locks, use, other));) {
        if (other->failure || !(use->cpu_cost >= MUCH_CHEAPER * other->cpu_cost))
            continue;
        struct head_to_head versus = meet(locks, use, other, locks->basis);
        if (versus.cpu_factor >= MUCH_CHEAPER)
            return (struct caveat){.rival = other, .factor = versus.cpu_factor};
    }
    return (struct caveat){0};
}

static struct caveat better_design(const struct scoreboard *board)
{
    struct caveat caveat = {.factor = DESIGN_GAIN};
    for (size_t i = 0; i < board->design_count; i++) {
        const struct ranking *designs = &board->designs[i];
        for (size_t j = 1; j < designs->count && !designs->items->failure; j++) {
            if (strcmp(designs->items[j].name, PLAIN_DESIGN) != 0)
                continue;
            struct head_to_head versus =
                meet(designs, designs->items, &designs->items[j], designs->basis);
            if (versus.is_shown && versus.factor >= caveat.factor)
                caveat = (struct caveat){.rival = designs->items,
                                         .factor = versus.factor,
                                         .unsettled = versus.unsettled};
        }
    }
    return caveat;
}

/* Whether `cell` continues the stretch around `worst` in which `rival` is ahead of `use`. */
static bool continues(const struct ranking *locks, const struct cell *cell,
                      const struct cell *worst, const struct ranking_row *rival,
                      const struct ranking_row *use)
{
    const struct cell_case *ahead = ranking_case_in(locks, cell, rival);
    const struct cell_case *own = ranking_case_in(locks, cell, use);
    return ahead && own && cell->oversubscribed == worst->oversubscribed && is_behind(cell, own) &&
           own->share <= TIE * ahead->share &&
           !group_order(&own->member, &worst->cases->member, BY_SCENARIO | BY_DESIGN);
}

static struct caveat worst_stretch(const struct ranking *locks, const struct ranking_row *use)
{
    const struct score *score = &use->score[locks->basis];
    const struct cell *worst = score->worst_in, *first = worst, *last = worst;
    const struct ranking_row *rival = ranking_find(locks, worst->cases->member.result);
    if (!is_behind(worst, score->worst) || rival->failure)
        return (struct caveat){0};
    while (first > locks->cells.items && continues(locks, first - 1, worst, rival, use))
        first--;
    while (last + 1 < locks->cells.items + locks->cells.count &&
           continues(locks, last + 1, worst, rival, use))
        last++;
    struct caveat caveat = {.rival = rival,
                            .factor = 1 / score->worst->share,
                            .where = &score->worst->member,
                            .span = {threads_of(first), threads_of(last), false}};
    for (; first <= last; first++)
        caveat.unsettled |= first->unsettled;
    return caveat;
}

static void add_caveats(struct advice *advice, const struct scoreboard *board)
{
    const struct ranking *locks = &board->locks;
    const struct ranking_row *use = advice->use;
    struct caveat all[CAVEAT_KINDS] = {
        [CAVEAT_SHARED_CELLS] = better_under(locks, use, locks->basis),
        [CAVEAT_FAIRNESS] = fairer(locks, use),
        [CAVEAT_DESIGN] = better_design(board),
        [CAVEAT_CELL] = worst_stretch(locks, use),
        [CAVEAT_CPU] = cheaper(locks, use),
    };
    if (locks->basis == LOAD_FITS)
        all[CAVEAT_OVERSUBSCRIBED] = better_under(locks, use, LOAD_OVERSUBSCRIBED);
    for (enum caveat_kind kind = 0; kind < CAVEAT_KINDS; kind++) {
        all[kind].kind = kind;
        if (all[kind].rival && advice->caveat_count < MOST_CAVEATS)
            advice->caveats[advice->caveat_count++] = all[kind];
    }
}

/* The advice does not warn of a lock that it also speaks well of. */
static bool is_commended(const struct advice *advice, const struct ranking_row *lock)
{
    bool commended = lock->place == advice->use->place || lock == advice->close;
    for (size_t i = 0; i < advice->caveat_count; i++)
        commended |= advice->caveats[i].rival == lock;
    return commended;
}

/* Returns the steepest collapse in the case's series, up to the case's thread count. A fall at the
 * second thread does not count, because nearly every lock has one. */
static const struct collapse *collapse_before(const struct scoreboard *board,
                                              const struct grouped_case *member)
{
    for (size_t i = 0; i < board->collapse_count; i++) {
        const struct collapse *collapse = &board->collapses[i];
        if (!group_order(&collapse->to, member, BY_SERIES) && collapse->from->threads > 1 &&
            collapse->to.result->threads <= member->result->threads)
            return collapse;
    }
    return NULL;
}

static void warn(struct advice *advice, const struct scoreboard *board)
{
    const struct ranking *locks = &board->locks;
    const struct score *best = &advice->use->score[locks->basis];
    double lowest = POOR_SCORE * best->value, lowest_cell = POOR_CELL;
    for (const struct ranking_row *lock = locks->items; lock < locks->items + locks->count;
         lock++) {
        if (lock->failure || is_commended(advice, lock))
            continue;
        const struct score *score = &lock->score[locks->basis];
        if (score->value < lowest && !(score->high >= best->low)) {
            lowest = score->value;
            advice->last = lock;
        }
        for (score = lock->score; score < lock->score + LOAD_EMPTY; score++) {
            /* It is no reason to prefer `use` if that does as badly there. */
            const struct cell_case *own =
                score->worst ? ranking_case_in(locks, score->worst_in, advice->use) : NULL;
            if (!score->worst || score->worst->share >= lowest_cell ||
                !is_behind(score->worst_in, score->worst) ||
                (own && score->worst->share > POOR_CELL * own->share))
                continue;
            lowest_cell = score->worst->share;
            advice->brittle = lock;
            advice->brittle_score = score;
        }
    }
    if (advice->last == advice->brittle)
        advice->last = NULL;
    if (advice->brittle && board->metric == metric_throughput)
        advice->collapse = collapse_before(board, &advice->brittle_score->worst->member);
}

struct advice advice_of(const struct scoreboard *board)
{
    const struct ranking *locks = &board->locks;
    struct advice advice = {0};
    for (size_t i = 0; i < locks->total; i++)
        if (locks->items[i].failure && advice.failures++ == 0)
            advice.failed = &locks->items[i];
    if (locks->count < 2 || locks->items->failure || !locks->items->score[locks->basis].cells)
        return advice;
    recommend(&advice, locks);
    add_caveats(&advice, board);
    warn(&advice, board);
    return advice;
}

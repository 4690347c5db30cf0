#include "bench/campaign/budget.h"

#include "bench/machine/clock.h"

#include <math.h>

uint64_t budget_spent_ns(const struct budget *budget)
{
    return budget->earlier_ns + clock_now_ns() - budget->start_ns;
}

double budget_left_ns(const struct budget *budget)
{
    return budget->limit_ns ? (double)budget->limit_ns - (double)budget_spent_ns(budget) : INFINITY;
}

double budget_time_for(const struct budget *budget, double work)
{
    double sitting_ns = (double)(clock_now_ns() - budget->start_ns);
    return budget->work_done > 0 ? work * sitting_ns / budget->work_done : work;
}

#include "bench/workloads/transfer/bank.h"

static const struct parameter parameters[] = {
    [TRANSFER_ACCOUNTS] = {"accounts", "accounts in the bank", .kind = PARAMETER_COUNT, 256, 2,
                           65536},
    [TRANSFER_WIDTH] = {"width", "accounts in each transfer", .kind = PARAMETER_COUNT, 2, 2,
                        TRANSFER_MAX_WIDTH},
    [TRANSFER_SKEW] =
        {"skew", "how much some accounts are favoured over others, as a Zipf exponent or a word",
         .kind = PARAMETER_NUMBER, 0, 0, 4, zipf_names},
    [TRANSFER_AUDITS] = {"audits", "the percentage of transactions that add up every account",
                         .kind = PARAMETER_PERCENT, 0.1, 0, 100},
    {0},
};

#define EACH_DESIGN(X)                                                                             \
    X(transfer_single)                                                                             \
    X(transfer_ordered)                                                                            \
    X(transfer_gatekeeper)                                                                         \
    X(transfer_trylock)                                                                            \
    X(transfer_scheduled)                                                                          \
    X(transfer_banker)                                                                             \
    X(transfer_two_phase_locking)                                                                  \
    X(transfer_timestamp)                                                                          \
    X(transfer_any_order)
DESIGN_TABLE(designs, EACH_DESIGN);

const struct workload transfer_workload = {
    .name = "transfer",
    .summary = "transactions move money between several accounts at once",
    .operation = "a committed transfer or audit",
    .verified = "money is conserved, balances match the committed transfers, and every audit sees "
                "the right total",
    .flags = WORKLOAD_INDEPENDENT,
    .parameters = parameters,
    .designs = designs,
};

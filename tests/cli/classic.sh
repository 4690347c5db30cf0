# shellcheck shell=bash
# The correct designs of the classic workloads: verified, able to stop, and clean under TSan.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

classic=buffer,pingpong,allocator,philosophers,transfer

# all_ok COUNT FLAGS...: one round gives COUNT cases in result.json, all ok.
all_ok() {
    local count=$1
    shift
    rm -f result.json
    exits 0 lockscale run --rounds 1 --timeout 30s -o result.json "$@"
    holds result.json "[.cases[].status] == [range($count) | \"ok\"]"
}

# metric DESIGN NAME: the jq expression for its values in all the design's trials.
metric() { echo "[.cases[] | select(.design == \"$1\") | .trials[].metrics.$2]"; }

# 17 designs under two locks, and 4 that take none.
all_ok $((3 * (17 * 2 + 4))) --workload $classic --lock ttas,futex --threads 2,5,8 --warmup 1ms --duration 5ms

# Under fixed work the threads stop far apart, and the napping lock interleaves every step.
napping=(--plugin "$SOURCE_DIR/tests/cli/classic_locks.c" --lock napping)
all_ok 8 "${napping[@]}" --workload transfer --threads 5 --ops 40 \
    --set accounts=5 --set width=3 --set audits=20 --set skew=zipf
holds result.json '[.cases[].trials[].thread_ops[]] | unique == [40]'
holds result.json "$(metric trylock retries_per_op)[0] > 0"
holds result.json "$(metric banker refusals_per_op)[0] > 0"
holds result.json "$(metric timestamp aborts_per_op)[0] > 0"
holds result.json "$(metric two-phase-locking deadlocks_per_op)[0] > 0"
holds result.json \
    "$(metric two-phase-locking deadlocks_per_op) == $(metric two-phase-locking aborts_per_op)"

all_ok 5 "${napping[@]}" --workload allocator,philosophers --threads 5 --ops 100
holds result.json "$(metric broadcast futile_wakeups_per_op)[0] > 0"
holds result.json "$(metric targeted futile_wakeups_per_op) == [0]"
holds result.json "$(metric monitor hungriest_meals) == [100]"

# Whichever side runs out first, every item that was put is taken.
all_ok 12 "${napping[@]}" --workload buffer --threads 4 --ops 50 \
    --set capacity=1 --set producers=1,2,3
holds result.json 'all(.cases[]; .trials[0].ops == 2 * 50 * .params.producers)'
holds result.json "$(metric broadcast futile_wakeups_per_op) | max > 0"

all_ok 3 --workload pingpong --design futex,semaphore,condition --lock futex --threads 3 --ops 50
holds result.json 'all(.cases[].trials[0]; .ops == 150 and .metrics.wakeup_ns > 0)'

# Many threads, and the latency probe's wrapper round the lock.
all_ok 21 --workload $classic --lock futex --threads 70 --warmup 1ms --duration 2ms --placement none \
    --set accounts=16 --set audits=10
# Audits that abort and restart must not starve the transfer that they deadlock with.
all_ok 1 "${napping[@]}" --workload transfer --design two-phase-locking --threads 24 --ops 3 \
    --set accounts=4 --set audits=70
all_ok 21 --workload $classic --lock futex --threads 2 --warmup 1ms --duration 2ms --latency

# skipped REASON FLAGS...
skipped() {
    local reason=$1
    shift
    exits 0 lockscale plan --lock futex --format json "$@"
    holds out "[.cases[] | .status == \"skipped\" and (.reason | contains(\"$reason\"))]
        | unique == [true]"
}
skipped 'producers and consumers' --workload buffer --threads 1
skipped 'producers and consumers' --workload buffer --threads 3 --set producers=3
skipped 'two threads' --workload pingpong --threads 1
skipped 'one fork' --workload philosophers --threads 1
skipped 'could never fit' --workload allocator --threads 2 --set pages=2 --set largest=3
skipped 'larger than accounts' --workload transfer --threads 2 --set accounts=2 --set width=3

# shellcheck shell=bash
# Priority inversion: staged where that is allowed, bounded in time, and refused elsewhere.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
need chrt setpriv

# inversion STATUS [WRAPPER...] -- FLAGS...
inversion() {
    local status=$1 wrapper=()
    shift
    while [[ $1 != -- ]]; do
        wrapper+=("$1")
        shift
    done
    shift
    rm -f result.json
    exits "$status" "${wrapper[@]}" lockscale run --workload inversion --threads 3 --rounds 1 \
        -o result.json "$@"
}

ends() { holds result.json ".cases[0] | .status == \"$1\" and (.reason | contains(\"$2\"))"; }

unprivileged() {
    ulimit -r 0
    if chrt --fifo 3 true 2>/dev/null; then
        setpriv --bounding-set -sys_nice --inh-caps -sys_nice "$@"
    else
        "$@"
    fi
}
(inversion 2 unprivileged -- --lock futex)
has err 'real-time priority is not allowed'
inversion 2 -- --lock ticket
has err 'never sleeps'
inversion 2 -- --lock futex --duration 1m
has err 'limited to'
inversion 2 -- --lock futex --ops 1M
has err 'limited to'

chrt --fifo 3 true 2>/dev/null || rest_does_not_apply "real-time priority is not allowed"

# This is the order of events and not a speed: only one wait includes the middle thread's work.
inversion 0 -- --lock futex,futex-pi --ops 5 --set hold=10us --set busy=20ms
holds result.json 'all(.cases[]; .status == "ok" and (.cpus | unique | length) == 1)'
holds result.json '[.cases[] | {(.lock): .trials[0].metrics.high_wait_ns}] | add
    | .futex > 2 * .["futex-pi"]'

for threads in 2 5 8; do
    inversion 0 -- --lock two-phase --duration 5ms --threads $threads
    holds result.json '.cases[0].status == "ok"'
done

inversion 1 racy -- --lock none --ops 3
ends violation '3 of 3 entries of the high thread'

inversion 1 -- --plugin "$SOURCE_DIR/tests/cli/classic_locks.c" --lock sleepless --ops 1
ends crashed 'CPU time limit'

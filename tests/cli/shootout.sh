#!/bin/bash
# The reports of experiments/shootout, on made-up results whose ratios are known.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

shootout=$SOURCE_DIR/experiments/shootout

for suite in shootout "$shootout"-*.json; do
    exits 0 lockscale plan "$suite" --format json
    holds out '[.cases[].lock] | index("tuned") and index("pthread-mutex")'
done

# Stands in for the measuring, and builds no plug-in. The comparing is real.
cat >stand-in <<'END'
#!/bin/bash
case $1 in
list) exit 2 ;;
run) cp made-up.json "${@: -1}" ;;
*) exec lockscale "$@" ;;
esac
END
chmod +x stand-in
export LOCKSCALE=$PWD/stand-in

# make_up OPS_AT_1 OPS_AT_2 FAIRNESS CPUS_BUSY: of tuned. The best peer does 100 with one thread
# (pthread-mutex) and 200 with two (nsync).
make_up() {
    jq -n --argjson tuned "[$1, $2]" --argjson fairness "$3" --argjson busy "$4" '
        {format: "lockscale-results", version: 1, cases: [
            {tuned: $tuned, "tuned:membarrier-cpus=0": [100, 200], "pthread-mutex": [100, 50], nsync: [80, 200]}
            | to_entries[] | (1, 2) as $threads | .value[$threads - 1] as $ops
            | {workload: "counter", design: "single", lock: .key, $threads, status: "ok",
               params: {inside_ns: 0, outside_ns: 0}, trials: [range(15) | {round: ., $ops, seconds: 1}],
               summary: {throughput: {median: $ops}, $fairness, per_op: {cpu_seconds: ($busy / $ops)}}}]}' \
        >made-up.json
}

make_up 50 1600 0.95 2
exits 0 "$shootout"
has out "| counter/single 0/0 ns | 1 | pthread-mutex | 0.50 "
has out "| counter/single 0/0 ns | 2 | nsync | 8.00 "
has out "geometric mean 2.00, worst 0.50"
has out "peers: pthread-mutex, nsync"
has out "| 2 | 0.95 | 0.95 | 0.95 |"
has out "| 2 | 2.00 | 2.00 | 2.00 |"

refuses "gird" "$shootout" gird

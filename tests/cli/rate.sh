# shellcheck shell=bash
# Random work and open loops, from flags to verdicts and plots.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

build_shared moody_locks.c moody.so
run() { exits 0 lockscale run --plugin moody.so --workload counter --design single "$@" --force -o r.json; }

# Only what departs from the default is a parameter, so that older files still match new ones.
exits 0 lockscale plan --workload records --design exclusive --lock futex --threads 1 --format json \
    --spread fixed,Exponential --rate '2.5k, 1M' --set read-hold=inside,1us
holds out '[.cases[].params | [.spread, .rate]] | unique == [[null, 2500], [null, 1e6], ["exponential", 2500], ["exponential", 1e6]]'
holds out '[.cases[].params.read_hold_ns] | unique == [1000, "inside"]'
holds out '[.cases[].duration_ns] | unique == [3e8, 4e8]'
refuses "did you mean 'exponential'?" lockscale plan --spread exponental
refuses "'0' is not between 1 and" lockscale plan --rate 0
refuses 'take no --rate' lockscale run --workload buffer --rate 1k
refuses 'take no --rate' lockscale run --workload queue --set producers=1 --threads 2 --rate 1k

# Each turn of `plodding` takes 2 ms. A closed loop never sees more, and an open one sees the queue.
run --lock plodding --threads 1 --rate 5k --duration 200ms --rounds 1
holds r.json '.cases[0] | .trials[0].backlog > 500 and .summary.sustained == false'
holds r.json '.cases[0].summary.response_ns | .p50 > 2e7 and .p50 < .p99 and .p99 <= .p999 and .p999 <= .max'
has out 'not sustained'
exits 0 lockscale merge r.json -o merged.json
cmp <(jq .cases r.json) <(jq .cases merged.json)

# No operation runs before it has arrived, and waiting for one is no stall.
run --lock futex --threads 1,2x --rate 2k --ops 100 --rounds 1
holds r.json '.cases | all(.trials[0] | .seconds > 0.025 and (.thread_ops | all(. == 100)))'
run --lock futex --threads 1 --rate 1 --warmup 0 --duration 300ms --timeout 100ms --rounds 1 --seed 1

# Such cases are compared and ranked by p99. These two keep up equally well.
run --lock futex --threads 1 --rate 1k --duration 20ms --rounds 1
jq '.cases[0] as $case | .cases = [[1000, 2000, 4000][] as $rate | {steady: 1, jerky: 50} | to_entries[] | .value as $tail
    | $case + {lock: .key, params: {rate: $rate}, trials: [range(9) as $round | {$round, ops: $rate, seconds: 1, backlog: 0,
        response_ns: {p50: (500 - $tail), p99: (($rate + $round) * $tail), p999: 1e6, max: 2e6}}]}]' r.json >tails.json
exits 0 lockscale compare tails.json --baseline steady --rate 2k --format json
holds out '.comparisons | length == 1 and .[0].verdict == "slower"'
exits 1 lockscale compare tails.json --baseline steady --fail-if-slower 5%
exits 0 lockscale rank tails.json --format json
holds out '[.locks[].lock] == ["steady", "jerky"] and .locks[1].score < 0.03'
exits 0 lockscale show tails.json --format csv
has out response_p99_ns

# Random work is another condition, and no rival of fixed work. An empty loop is labelled.
run --lock futex,ttas --threads 1,2x --spread fixed,uniform --ops 10 --rounds 1
has out 'an empty loop, the worst case'
exits 0 lockscale compare r.json --baseline futex --format json
holds out '.comparisons | length == 4 and all(.params == .baseline.params)'
exits 0 lockscale show r.json --spread fixed --threads fit --format json
holds out '[.cases[] | [.params.spread, .threads]] == [[null, 1], [null, 1]]'

need gnuplot
exits 0 lockscale plot tails.json -o plots
has plots/counter-p99-response-vs-rate.svg jerky

# shellcheck shell=bash
# A run from flags to a verified result file, and what becomes of locks that misbehave.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

counter=(lockscale run --workload counter --design single)

exits 0 "${counter[@]}" --lock futex,two-phase:spin=2us,futex --threads 1,2 --rounds 6 \
    --duration 2ms --seed 7 --latency -o r.json
has out 'two-phase:spin=2us'
has out 'Locks by throughput'
has err 'round 1 of 6'
lacks err $'\033'
[[ ! -e r.json.journal ]] || fail 'the journal outlived a complete run'
holds r.json '.format == "lockscale-results" and .version == 1 and .complete and .run.seed == 7'
holds r.json '[.cases[].lock] | unique == ["futex", "futex#2", "two-phase:spin=2us"]'
holds r.json '[.run | .version, .compiler, .flags, .command] + [.machine.kernel] | all(length > 0)'
holds r.json '.run.calibration.steps_per_ns[0] > 0 and (.machine.topology | length) == .machine.cpus'
holds r.json '.cases | all(.status == "ok" and [.trials[].round] == [0, 1, 2, 3, 4, 5])'
holds r.json '.cases | all((.cpus | length) == .threads and .latency.trials == 6)'
holds r.json '[.cases[].trials[]] | all(.ops == (.thread_ops | add) and .seconds >= 0.002)'
holds r.json '[.cases[].summary.throughput] | all(.low <= .median and .median <= .high)'
holds r.json '[.cases[] | select(.threads == 1).latency.handoffs] == [0, 0, 0]'

# Fixed work is exact, and so are the counts of the latency trials.
exits 0 "${counter[@]}" --lock futex --threads 3 --ops 500 --rounds 2 --latency --format json -o ops.json
cmp out ops.json
holds ops.json '.cases[0] | .params.ops_per_thread == 500 and (.trials | all(.thread_ops == [500, 500, 500]))'
holds ops.json '.cases[0].latency | .acquisitions == 3000 and .handoffs >= 4 and .longest_run <= 500'
holds ops.json '[.cases[0].latency.exclusive_wait_ns.buckets[][1]] | add == 3000'
holds ops.json '.cases[0].summary.throughput.low == null'

# The work keeps a thread inside, so that even one CPU sees the race.
exits 1 racy "${counter[@]}" --lock none --threads 2 --inside 1us --rounds 2000 -o broken.json
has out violation
holds broken.json '.cases[0] | .status == "violation" and .trials == [] and (.reason | test("lost"))'
holds broken.json '.cases[0].summary.throughput.median == null'

# A broken lock gets no figure even where it cannot be caught; `none` gets one, with a flag.
exits 0 "${counter[@]}" --lock flag,none --threads 1 --rounds 1 --duration 1ms -o unsafe.json
holds unsafe.json '.cases[0] | .status == "skipped" and .trials == [] and (.reason | test("not provoked"))'
holds unsafe.json '.cases[1] | .status == "ok" and .unsafe'

build_unruly_locks
exits 1 "${counter[@]}" --plugin unruly.so --lock hanging,unready --threads 1 --timeout 10ms -o hang.json
holds hang.json '.complete and (.cases | all(.status == "stalled"))'
holds hang.json '.cases[1].reason | test("set-up")'
exits 1 "${counter[@]}" --plugin unruly.so --lock crashing,quitting,futex --threads 1 --rounds 2 \
    --duration 1ms -o crash.json
holds crash.json '[.cases[].status] == ["crashed", "crashed", "ok"] and (.cases[2].trials | length) == 2'

# Slow is not stuck, and a trial without an operation is flagged.
exits 0 "${counter[@]}" --plugin unruly.so --lock dawdling --threads 1 --rounds 1 --duration 1ms -o slow.json
has err 'fewer than 50 operations'
holds slow.json '.run.warnings | any(.check == "few-operations")'

# Each round has every case once, in an order that the seed decides.
order() {
    rm -f trials
    exits 0 "${counter[@]}" --plugin unruly.so --lock "$(echo logging:tag={1..6},)" --threads 1 \
        --rounds 4 --ops 1 --seed "$1" -o /dev/null
    xargs -n 6 <trials >"$2"
}
order 1 first
order 1 again
order 2 other
cmp first again
! cmp -s first other || fail 'the seed does not change the order'
[[ $(sort -u first | wc -l) -gt 1 ]] || fail 'all rounds have one order'
while read -r round; do
    [[ $(tr ' ' '\n' <<<"$round" | sort | xargs) == '1 2 3 4 5 6' ]] || fail "round: $round"
done <first

# A precision that cannot be had ends with the budget, and the run says which cases missed it.
exits 0 "${counter[@]}" --lock futex --threads 1 --duration 1ms --precision 0.00001% --budget 200ms -o p.json
has err 'the precision was not reached by 1 case (counter/single under futex, 1 thread)'
exits 0 "${counter[@]}" --plugin unruly.so --lock dawdling --threads 1 --ops 1 --precision 99% -o p2.json
lacks err 'not reached'
holds p2.json '.complete and .cases[0].summary.throughput.low > 0'

if [[ -z $SANITIZER ]]; then
    exits 0 "${counter[@]}" --lock futex --threads 1024 --ops 10 --rounds 1 -o many.json
    holds many.json '.cases[0] | .oversubscribed and .trials[0].ops == 10240'
    capped() { (ulimit -v 300000 && exec "$@"); }
    exits 2 capped "${counter[@]}" --lock futex --threads 1,1024 --ops 10 --rounds 1 -o capped.json
    grep -Eq 'cannot (start thread|allocate)' err || fail 'the cause is not named' # whichever comes first
    holds capped.json '(.complete | not) and [.cases[].status] == ["ok", "skipped"]'
fi

# Without -o the results are kept all the same.
mkdir default
(cd default && exits 0 "${counter[@]}" --lock futex --threads 1 --rounds 1 --ops 1)
holds default/lockscale-*.json '.complete'

if /usr/bin/python3 -c 'import jsonschema' 2>/dev/null || lacking jsonschema python3-jsonschema; then
    validate() { /usr/bin/python3 -m jsonschema "${@/#/-i}" "$SOURCE_DIR/results/results.schema.json"; }
    exits 0 lockscale merge r.json crash.json -o merged.json
    mapfile -t references < <(find "$SOURCE_DIR/results" -name '*.json' ! -name '*.schema.json')
    exits 0 validate r.json ops.json broken.json unsafe.json merged.json "${references[@]}"
    jq '.cases[0].trials[0].seconds = 0' r.json >invalid.json
    exits 1 validate invalid.json
fi

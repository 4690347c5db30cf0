#!/bin/bash
# rank, on files whose answers are known.
# shellcheck disable=SC2016 # jq's variables
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
# shellcheck source=tests/synthetic.sh
. "$SOURCE_DIR/tests/synthetic.sh"

# near EXPRESSION VALUE: within 1%.
near() { holds out "($1) / $2 - 1 | fabs < 0.01"; }
order() { holds out "[.locks[].lock] == $1"; }
fits_a_screen() {
    exits 0 lockscale rank "$@"
    [[ $(jq -Rs 'split("\n") | length <= 41 and all(length <= 80)' out) == true ]] || fail "too large: $*"
}

# Scores, with oversubscription apart. Neither the unsafe nor a lock that failed anywhere is the best.
synthesise locks.json '
    ([1, 1e7, 4e7], [2, 8e7, 2e7], [4, 8e7, 1e7], [8, 1e5, 1e7]) as [$n, $mcs, $futex]
    | (case("single"; "mcs"; $n; $mcs), case("single"; "futex"; $n; $futex),
       (case("single"; "none"; $n; 9e8) + {unsafe: true}),
       (case("single"; "flag"; $n; 9e8) | if $n == 4 then failed("violation"; "lost 7") else . end))
      + {oversubscribed: ($n == 8)}'
exits 0 lockscale rank locks.json --format json
order '["mcs", "futex"]'
near '.locks[0].score' 0.63
near '.locks[0].worst' 0.25
near '.locks[0].score_oversubscribed' 0.01
near '.locks[1].score' 0.315
holds out '.locks[1] | .cells == 3 and .worst_case.threads == 4 and .score_oversubscribed == 1
    and .score_low <= .score and .score <= .score_high'
holds out '.unranked == [{lock: "flag", reason: "violation"}] and .designs == []'
holds out '[.collapses[] | [.workload, .design, .lock, .from_threads, .to_threads]]
    == [["counter", "single", "mcs", 4, 8]]'
near '.collapses[0].factor' 800
exits 0 lockscale rank locks.json
says 'Use futex: mcs is 2.00× as fast as futex on average while each thread has a CPU, but 100'
says 'Avoid flag, which failed (violation)'
exits 0 lockscale rank locks.json --threads 8 --format json
holds out '[.locks[] | [.lock, .score]] == [["futex", null], ["mcs", null]]'

# A tie goes to the fairer, then to the cheaper; 6% is no tie. --by ranks by another metric.
synthesise ties.json '(case("single"; "hog"; 2; 1e7) | usage(0.95; 1)),
    (case("single"; "spin"; 2; 0.99e7) | usage(0.5; 2)), (case("single"; "sleep"; 2; 0.97e7) | usage(0.5; 1)),
    (case("single"; "slow"; 2; 0.94e7) | usage(0.5; 0.5))'
exits 0 lockscale rank ties.json --format json
order '["sleep", "spin", "hog", "slow"]'
holds out '[.locks[].place] == [1, 1, 1, 4] and .locks[2].worst_fairness < 0.6'
near '.locks[1].cpu_cost' 3.8
exits 0 lockscale rank ties.json --by CPU --format json
holds out '.by == "cpu" and .locks[0].lock == "slow" and .locks[3].lock == "spin"'
refuses 'run --latency' lockscale rank ties.json --by p99
refuses "did you mean 'throughput'" lockscale rank ties.json --by thruput
exits 0 lockscale run --workload counter --design single --lock futex,tas --threads 1 --rounds 1 \
    --duration 2ms --latency -o waits.json
exits 0 lockscale show waits.json --format json
best=$(jq '[.cases[].summary.wait_ns.p99] | min / max' out)
exits 0 lockscale rank waits.json --by p99 --format json
near '[.locks[].score] | min' "$best"

# To miss the hard cell, or to stall in it, is no gain. Few rounds rank without intervals.
synthesise gaps.json '(("easy", "stuck") as $lock | case("single"; $lock; 1; 1e7; 3)),
    (case("single"; "stuck"; 2; 1) | failed("stalled"; "no progress")),
    case("single"; "a"; 1; 0.9e7; 3), case("single"; "a"; 2; 1e7; 3),
    case("single"; "b"; 1; 0.5e7; 3), case("single"; "b"; 2; 2e7; 3), case("single"; "alone"; 5; 1e7; 3)'
exits 0 lockscale rank gaps.json --format json
order '["easy", "b", "a", "stuck"]'
holds out '.locks[0].cells_missing == 1 and .locks[3].score == 0 and all(.locks[]; .score_low == null)
    and .unranked == [{lock: "alone", reason: "met no rival"}]'
exits 0 lockscale rank gaps.json
says 'Nothing is shown, since there are too few rounds'
says 'stuck (failed)'

# Designs meet under one lock, with their best settings, and only if they do the same operation.
synthesise designs.json '(("futex", "tas") as $lock | case("single"; $lock; 2; 1e7),
        ((1, 64) as $t | case("sloppy"; $lock; 2; 1e6 * $t) + {params: {threshold: $t}})),
    case("atomic"; "none"; 2; 3.2e7),
    (case("single"; "futex"; 2; 1e6) + {workload: "list", params: {updates: 20}}),
    (case("push"; "futex"; 2; 1e7) + {workload: "list"})'
exits 0 lockscale rank designs.json --format json
holds out '[.designs[] | [.workload, .design, .cells]]
    == [["counter", "sloppy", 2], ["counter", "atomic", 2], ["counter", "single", 2]]'
near '.designs[1].score' 0.5
exits 0 lockscale rank designs.json --lock futex
says 'Under futex, the design counter/sloppy is 6.'
says 'its price: reads are approximate.'
exits 0 lockscale rank designs.json --workload list
says 'Nothing to rank'

# The empty loop is scored apart, and decides only where there is nothing else.
synthesise empty.json '(["hog", 9e7, 1e6], ["numa", 3e6, 2e6]) as [$lock, $empty, $work] | (2, 4, 8) as $n
    | (case("single"; $lock; $n; $empty) + {params: {inside_ns: 0, outside_ns: 0}},
       case("single"; $lock; $n; $work) + {params: {inside_ns: 0, outside_ns: 200}}) + {oversubscribed: ($n == 8)}'
exits 0 lockscale rank empty.json --format json
order '["numa", "hog"]'
holds out '.locks[0] | .score == 1 and .score_oversubscribed == 1 and .cells == 2 and .cells_empty_loop == 2'
near '.locks[0].score_empty_loop' 0.0333
near '.locks[0].score_empty_loop_oversubscribed' 0.0333
holds out '.advice | (.[0] | startswith("Use numa")) and all(test("Avoid numa|hog is") | not)'
exits 0 lockscale rank empty.json --outside 0 --format json
order '["hog", "numa"]'
holds out '.locks[1] | .score == .score_empty_loop and .score < 0.04 and .score_oversubscribed < 0.04'
exits 0 lockscale rank empty.json --outside 200ns --format json
holds out 'all(.locks[]; has("score_empty_loop") and .score_empty_loop == null)'

# Two locks that also ran among themselves gain nothing from that over those that did not.
synthesise side.json 'case("single"; "a", "b"; 2; 1e6), case("single"; "c", "d", "e"; 2; 2e6),
    (range(9) as $i | case("design-\($i)"; "a", "b"; 2; 1e6))'
exits 0 lockscale rank side.json --format json
near '.locks[] | select(.lock == "a").score' 0.5
exits 0 lockscale rank side.json
says 'The lock scores leave out 9 comparisons in which only a few locks ran'

# A foreign file may call a lock "none".
synthesise none.json 'case("single"; "a", "none", "b"; 2; 1e7)'
exits 0 lockscale rank none.json --format json
holds out '[.locks[].lock] | sort == ["a", "b"]'

# Programs are no alternatives to each other, and are read against native, which wins a tie.
synthesise programs.json '(["db", 1e6], ["zip", 10]) as [$program, $rate]
    | (case($program; "native"; 4; $rate * 1e3), case($program; "tuned"; 4; $rate * 2e3),
       case($program; "mcs"; 4; $rate * 1.02e3)) + {workload: "program"}'
exits 0 lockscale rank programs.json --format json
order '["tuned", "native", "mcs"]'
holds out '.designs == [] and (.advice[0] | test("exec --lock tuned .* as fast as native"))'
exits 0 lockscale show <(jq '.cases[].trials[] |= (.seconds = 100 / .ops | .ops = 1 | .metrics = {replaced_share: 0.5})' \
    programs.json) --design zip --lock native
says '500 ms 50%'
exits 0 lockscale compare programs.json --format json
holds out '(.comparisons | length) == 4 and all(.comparisons[]; .baseline.lock == "native")'

# An unsettled figure is marked wherever it is used.
synthesise unsettled.json '(1, 2) as $n | case("single"; "tas"; $n; 1e7), case("single"; "mcs"; $n; 2e7)' \
    '.cases[1:][].trials[].settled = true | .cases[3].trials[].settled = false'
for command in rank show 'show --details' 'compare --baseline tas'; do
    read -ra words <<<"$command"
    exits 0 lockscale "${words[@]}" unsettled.json
    grep -Eq '~[0-9]' out || fail "no mark in $command"
    says 'see --warmup, --duration'
done
exits 0 lockscale rank unsettled.json
says 'at worst; a longer run may differ'
exits 0 lockscale compare unsettled.json --baseline tas --format json
holds out '[.comparisons[].unsettled] == [false, true]'
exits 0 lockscale show unsettled.json --format json
holds out '[.cases[].summary.settled] == [null, true, true, false]'
exits 0 lockscale show unsettled.json --format csv
[[ $(awk -F, '{ printf "%s;", $(NF - 1) }' out) == 'settled;;true;true;false;' ]] || fail 'no column'
exits 0 lockscale show unsettled.json --format bencher
has err '1 case is unsettled'
exits 0 lockscale show unsettled.json --threads 1
lacks out '~'

# Of many locks the middle is left out, but for the one that people have.
synthesise many.json 'range(60) as $i | (1, 2) as $n
    | case("single"; if $i == 30 then "pthread-mutex" else "lock-\($i)" end; $n; 1e7 / (1 + $i); 3)'
fits_a_screen many.json
has out '31 pthread-mutex'
lacks out lock-29
exits 0 lockscale rank many.json --details
has out lock-29
fits_a_screen "$SOURCE_DIR/results/quick.json"

has_data results || exit 77
fits_a_screen "$SHARED_DATA/results/litl-a64.json"
exits 0 lockscale rank "$SHARED_DATA/results/litl-a64.json" --format json
holds out '[.locks[0, -1], (.locks[] | select(.lock == "posix")) | [.lock, (.score * 1000 | round)]]
    == [["c-ptl-tkt", 916], ["clh_stp", 649], ["posix", 816]]'
near '.locks[] | select(.lock == "posix").worst' 0.166
fits_a_screen "$SHARED_DATA/results/graviton2.json"
fits_a_screen "$SHARED_DATA/results/graviton2.json" \
    --lock mutex-add,pure-spin,yield-spin,ticket-spin,ticket-yield,mutex3
says 'ticket-spin falls 266× from 16 to 17 threads'
says 'Use yield-spin'

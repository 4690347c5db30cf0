#!/bin/bash
# The advice on files whose right answer is known, and what it rests on.
# shellcheck disable=SC2016 # jq's variables
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
# shellcheck source=tests/synthetic.sh
. "$SOURCE_DIR/tests/synthetic.sh"

# advises LOCK FILE...: `out` then has the advice, a sentence to a line.
advises() {
    exits 0 lockscale rank "${@:2}" --format json
    holds out ".recommended == $1"
    mv out rank.json
    jq -r '.advice[]' rank.json >out
}
# Spreads the trials of a case by up to that factor, in an order of its lock's own.
scatter='def scatter($by): (.lock | length) as $step | .trials[] |= (.ops *= pow($by; (.round * $step % 15 - 7) / 7)); .'

# A spin lock with a high but wild figure, which loses with more threads than CPUs.
synthesise spinner.json "$scatter"' | (["native", 2, 1000, 1], ["native", 8, 1000, 1], ["tas", 2, 2400, 2], ["tas", 8, 700, 1],
    ["tuned", 2, 2000, 1], ["tuned", 8, 2200, 1]) as [$lock, $n, $rate, $by]
    | case("db"; $lock; $n; $rate * 1e3) + {workload: "program", oversubscribed: ($n > 2)} | scatter($by)'
advises '"tuned"' spinner.json
has out 'Use tuned (lockscale exec --lock tuned -- PROGRAM): it is 2.0'
has out 'With more threads than CPUs, avoid tas: it is 3.1'
ratio=$(lockscale compare spinner.json --format json | jq '.comparisons[] | select(.lock == "tuned" and .threads == 2).ratio')
holds rank.json "(.locks[] | select(.lock == \"tuned\").over_baseline.ratio / $ratio - 1 | fabs) < 1e-9"
advises '"native"' spinner.json --lock native,tas
has out 'Keep native: tas is 2.'
grep -q 'but 1.4.× slower at 8 threads' out || fail 'no reason'

# Noise is no reason to change, and neither are too few rounds.
synthesise noise.json "$scatter"' | case("db"; "native", "spinner"; 2; 1e6) + {workload: "program"} | scatter(1.5)
    | if .lock == "spinner" then .trials[].ops *= 1.1 else . end'
advises '"native"' noise.json
has out 'Keep native: no other lock is shown to be over 5% faster.'
advises '"native"' <(jq '.cases[].trials |= .[:3]' spinner.json)
has out 'Keep native for now: nothing is shown'
advises '"pthread-rwlock"' <(jq '.cases[0].lock = "pthread-rwlock"' noise.json)
advises null <(jq '.cases[0].lock = "other"' noise.json)
has out 'No lock is shown to be the best'

# A lock that is better only under a condition is named with it.
synthesise sockets.json '(["pthread-mutex", 1.5e6, 1.2e6], ["tuned", 2e6, 1.5e6], ["cna", 4e6, 250], ["mcs", 1.5e6, 300])
    as [$lock, $many, $over] | (1, 2, 8, 64, 65) as $n
    | case("single"; $lock; $n; if $n > 64 then $over elif $n >= 8 then $many else 7e5 * $n end) + {oversubscribed: ($n > 64)}
    | .trials[] |= . + {involuntary_switches: (if $n > 64 then 5 else 0 end), voluntary_switches: 0}'
advises '"tuned"' sockets.json
grep -Eq '^From 8 threads up, cna is [12][.0-9× to]* as fast as tuned, as long as each thread has a CPU.$' out || fail 'no condition'
has out 'With more threads than CPUs, avoid mcs: in a convoy it is over 1,000× slower than tuned'
exits 0 lockscale rank sockets.json
says 'cna falls over 1,000× from 64 to 65 threads (a convoy)'
exits 0 lockscale show sockets.json --format json
holds out '[.cases[] | select(.summary.convoy) | [.lock, .threads]] == [["cna", 65], ["mcs", 65]]'
exits 0 lockscale show sockets.json
has out '^ in a convoy'
exits 0 lockscale show <(jq '.cases[].trials[].involuntary_switches = 0' sockets.json) --format json
holds out '[.cases[] | select(.summary.convoy).lock] == ["cna", "mcs"]'
exits 0 lockscale show spinner.json --format json
holds out '[.cases[].summary.convoy] | unique == [null, false]'

# Designs are compared under the lock that is advised, and it is named.
synthesise designs.json 'case("single"; "pthread-mutex"; 2; 1e6), case("single"; "fast"; 2; 2.7e6), case("atomic"; "none"; 2; 2.6e6)'
advises '"fast"' designs.json
lacks out atomic
advises null designs.json --lock pthread-mutex,none
has out 'Under pthread-mutex, the design counter/atomic is 2.6'

# Each data set has its own winner, and another lock serves both.
for host in x86:ticket arm:mcs; do
    synthesise "${host%:*}.json" '("ticket", "mcs", "ttas") as $lock | case("single"; $lock; 2, 4;
        if $lock == "'"${host#*:}"'" then 1e6 elif $lock == "ttas" then 8e5 else 5e5 end)' ".machine.hostname = \"${host%:*}-host\""
done
advises '"ttas"' x86.json arm.json
holds rank.json '[.data_sets[] | [.label, .recommended, .locks[0].lock]] == [["x86", "ticket", "ticket"], ["arm", "mcs", "mcs"]]'
has out 'For arm, use mcs'
has out 'If one lock must serve both, use ttas'
exits 0 lockscale rank x86.json arm.json
grep -Eq '^ticket +1.000 ±.% #1 +0.(49|50). ±.% #3$' out || fail 'not side by side'
# A lock that gains much on one machine does not serve another on which it is slower than what they have.
for host in one:4e6 other:8.5e5; do
    synthesise "${host%:*}.json" "case(\"single\"; \"pthread-mutex\"; 2; 1e6), case(\"single\"; \"mcs\"; 2; ${host#*:})"
done
advises '"pthread-mutex"' one.json other.json

# The report of two runs says what changed, and merge names them alike.
exits 0 lockscale report x86.json arm.json -o page.html
sed -n '/id="changes"/,/<\/section>/p' page.html >changes
for text in 'Of 6 cases in both files: 2 faster, 2 slower' 'The largest loss is in counter/single under ticket' arm-host; do
    has changes "$text"
done
cp x86.json before.json
jq '.run.flags = "-O3"' x86.json >after.json
exits 0 lockscale merge before.json after.json -o same-host.json
holds same-host.json '[.runs[].label] == ["before", "after"]'
exits 0 lockscale merge x86.json arm.json -o hosts.json
holds hosts.json '[.runs[].label] == ["x86-host", "arm-host"]'

# A program's time shows a collapse, or how it scales, only if it is known how its work grows.
timed() {
    synthesise timed.json '(["native", 1], ["tuned", 0.9]) as [$lock, $time] | (1, 4) as $n
        | case("db"; $lock; $n; 1e6) + {workload: "program", params: '"$1"'} | .trials[] |= (.seconds = $time * $n * 2e4 / .ops | .ops = 1)'
    exits 0 lockscale rank timed.json --format json
    holds out ".collapses | length == $2"
}
timed '{work_is: "per-thread"}' 0
timed '{work_is: "total"}' 2
need gnuplot
# ideal FILE: where perfect scaling ends, over where it starts.
ideal() { awk '/^# perfect scaling/ { on = 1; next } on && !NF { exit } on && /^[0-9]/ { if (!first) first = $2; last = $2 } END { print last / first }' "$1"; }
exits 0 lockscale plot timed.json -o total
[[ $(ideal total/program-time-db.dat) == 0.25 ]] || fail 'shared work takes less time'
timed '{work_is: "per-thread"}' 0
exits 0 lockscale plot timed.json -o each
[[ $(ideal each/program-time-db.dat) == 1 ]] || fail 'work for each thread takes the same time'
timed '{}' 0
exits 0 lockscale plot timed.json -o unknown
lacks out speed-up
! grep -q 'perfect scaling' unknown/*.svg || fail 'a claim about unknown work'

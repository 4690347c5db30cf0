#!/bin/bash
# The overview's table, sentences and picture, on files whose answers are known.
# shellcheck disable=SC2016 # jq's variables
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
# shellcheck source=tests/cli/made_up.sh
. "$SOURCE_DIR/tests/cli/made_up.sh"

# finding START TEXT: the sentence that starts so has that text.
finding() { jq -r --arg start "$1" '.findings[] | select(startswith($start))' out >sentence && has sentence "$2"; }
overview() { exits 0 lockscale show "$@" --overview --format json; }

# On 16 CPUs, two-phase doubles the list under one lock, and halves the queue under two.
made_up 'results(("pthread-mutex", "futex", "two-phase") as $lock | (1, 2, 4, 16, 17) as $n | ([$n, 16] | min) as $busy
    | ((["counter", "single", [0, 1, 2, 3][$n] // (if $n == 4 then 3 else 0.5 end)], ["counter", "sloppy", $busy * (1 - $n / 1000 + 0.001)],
        ["list", "single", (if $lock == "two-phase" then 2 else 1 end)], ["list", "hand-over-hand", 0.01 * $busy],
        ["queue", "single", 1], ["queue", "two-lock", (if $lock == "two-phase" then 0.75 else 1.5 end)],
        ["hash", "single", 1], ["hash", "per-bucket", ($busy | sqrt)]) as [$workload, $design, $rate]
       | measured($lock; $n; 1e6 * $rate) + {workload: $workload, design: $design}
       | .params = {inside_ns: 0, outside_ns: 200} + if $design == "sloppy" then {threshold: 1024} else {} end),
      (measured($lock; $n; 9e7) | .params.outside_ns = 0))
    | .machine.cpus = 16 | .cases[].trials[] |= del(.thread_ops)' >suite.json
overview suite.json
holds out '.overview | length == 24 and all(.params.outside_ns == 200 and .last.threads == 16)'
holds out '.overview[0] | [.design, .lock, .first.median, .peak.threads, .peak.median, .last.median, .speed_up]
    == ["single", "pthread-mutex", 1e6, 4, 3e6, 5e5, 0.5] and .speed_up_low < 0.5 and .speed_up_high > 0.5'
finding 'counter, from 1 to 16 threads under pthread-mutex' \
    'sloppy scales well (15.8×) and single slows down (0.50×, peak at 4); at 16 threads sloppy is 31.5× as fast as single, but reads are approximate.'
finding list 'single shows no clear gain (1.00×) and hand-over-hand scales well (16.0×); at 16 threads single is 6.25× as fast'
finding queue 'two-lock is 1.50× as fast as single; under two-phase it is the slower.'
finding hash 'per-bucket scales in part (4.00×)'
finding 'two-phase against futex, at 16 threads' 'two-phase is faster in 1 of 8 designs, by 2.0'
has sentence '(list/single), and futex in 1, by 1.98× (queue/two-lock); no difference is shown in the others.'

exits 0 lockscale show suite.json --overview
grep -Eq '^counter +single +pthread-mutex +1.00M +3.00M +4 +500k +0.50× +±2%$' out || fail 'another row'
has out 'all CPUs'
has out '(outside=200 ns)'
lacks out threshold
[[ $(jq -Rs 'split("\n") | all(length <= 80)' out) == true ]] || fail 'too wide'

# It says no more than was measured: not all CPUs, no interval, no difference, and no broken lock.
exits 0 lockscale show suite.json --overview --threads 1,4
lacks out 'all CPUs'
overview <(jq '.cases[].trials |= .[:3]' suite.json)
holds out '.findings | length == 4 and all(test("has a speed-up of.*too few rounds") and (test("scales|as fast") | not))'
overview suite.json --workload hash --threads 1,2
finding two-phase 'no difference is shown in 2 designs.'
overview <(jq '(.cases[] | select(.lock == "futex" and .threads == 17)) += {status: "violation", reason: "lost", trials: []}' suite.json)
holds out 'all(.overview[]; .lock != "futex")'
overview <(jq '(.cases[] | select(.design == "per-bucket" and .threads == 16)).trials[].settled = false' suite.json)
finding hash 'a longer run may differ'
overview suite.json --threads 16,17
holds out 'all(.overview[]; .speed_up == null) and all(.findings[]; test("scales|slows") | not)'
overview suite.json --outside 0
finding 'counter/single in an empty loop, from' 'shows no clear gain'
refuses 'two thread counts' lockscale show suite.json --overview --threads 2
refuses '--format table' lockscale show suite.json --overview --format csv

# Panels of one workload name what tells them apart, a default too.
made_up 'results((0, 50) as $ns | (1, 2) as $n | measured("mcs"; $n; 1e6) + ({design: "single"}, {design: "sloppy"})
    | .params = {inside_ns: $ns, outside_ns: 100, reads: 0})' >sweep.json
overview sweep.json
holds out '[.findings[] | split(",")[0]] == ["counter (inside=0 ns)", "counter (inside=50 ns)"]'

# `run` closes on it, and then on the locks, without the columns of `rank`.
exits 0 lockscale run --design single,sloppy --workload counter --lock futex,tas --threads 1,2 --rounds 1 \
    --outside 100ns --duration 2ms --warmup 1ms -o real.json
sed -n '/^Operations per second/,$p' out >closing
has closing '1 thread'
has closing 'Locks by throughput'
lacks out 'score+'

# A program's tables carry its name.
exits 0 lockscale show "$SOURCE_DIR/results/programs.json"
has out 'kccachetest: '
lacks out 'program: '

need gnuplot
exits 0 lockscale plot suite.json -o pictures
[[ $(head -n 1 out) == pictures/overview.svg ]] || fail 'another picture comes first'
for text in counter list queue hash single sloppy hand-over-hand two-lock per-bucket pthread-mutex futex two-phase \
    'outside=200 ns'; do
    has pictures/overview.svg ">$text<"
done
[[ $(awk '$0 == "# hash: per-bucket under futex" { on = 1 } on && $1 == 16 { print $2; exit }' pictures/overview.dat) == 4000000 ]] ||
    fail 'the curve is not that of the table'
has pictures/list-throughput.svg '>outside=200 ns<'

has_data results || exit 77
overview "$SHARED_DATA/results/graviton2.json"
finding counter 'tls-add scales well (16.0×) and cas-multi scales well (16.0×), while the other 11 in the table slow down'

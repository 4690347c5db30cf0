#!/bin/bash
# What `plot` chooses to draw, and what is in the pictures.
# shellcheck disable=SC2016 # the variables in single quotes are jq's
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
# shellcheck source=tests/cli/made_up.sh
. "$SOURCE_DIR/tests/cli/made_up.sh"
need gnuplot

# block FILE NAME: the rows of one series in a data file.
block() { awk -v name="# $2" '$0 == name { on = 1; next } !NF { on = 0 } on' "$1"; }
# style FILE NAME: the colour and marker of an entry of the legend.
style() { grep -A1 -F "= '$2'; i = " "$1" | grep -oE "#[0-9a-f]{6}|pointtype [0-9]+" | xargs; }

made_up 'results((1, 2, 4, 8, 16) as $n | measured("mcs"; $n; 1e6 * $n),
    (if $n == 4 then failed("ticket"; $n; "lost 3 updates") else measured("ticket"; $n; 1e6 / $n) end),
    measured("mcs"; $n; 2e6 * $n) + {design: "sloppy"}) | on_two_sockets' >a.json
exits 0 lockscale plot a.json -o a
for name in failures counter-{throughput,throughput-by-design,speed-up,cpu-cost,winners,fairness}; do
    has out "a/$name.svg"
    [[ -s a/$name.svg && -s a/$name.dat && -s a/$name.gp ]] || fail "no $name"
done
for text in "perfect scaling" oversubscribed socket SMT "operations per second" "1 M" \
    "ticket at 4 threads (violation)" "95% intervals"; do
    has a/counter-throughput.svg "$text"
done
has a/failures.svg "violation: lost 3 updates"
has a/counter-throughput.gp "shade_from[p] = 8.5"
has a/counter-throughput.gp "y_axis[p] = 'set logscale y"
has a/counter-throughput-by-design.gp "y_axis[p] = 'set logscale y"
has a/counter-fairness.gp "y_axis[p] = 'unset logscale y"

# The data are those of `show`; a failed case is a gap; perfect scaling ends with the CPUs.
lockscale show a.json --lock mcs --design single --threads 8 --format json >shown.json
block a/counter-throughput.dat mcs | awk '$1 == 8 { print "[" $2 "," $3 "," $4 "]" }' >drawn.json
holds shown.json ".cases[0].summary.throughput | [.median, .low, .high] == $(cat drawn.json)"
[[ $(block a/counter-throughput.dat ticket | awk '$1 == 4 { print $2 }') == NaN ]] || fail "no gap"
[[ $(block a/counter-speed-up.dat "single: perfect scaling" | tail -1 | cut -f1,2 | xargs) == "16 8" ]] ||
    fail "perfect scaling went past the CPUs"

# The same bytes again, and from the script alone, wherever it is run from and whatever ~/.gnuplot says.
echo 'set label "from the start-up file" at screen 0.5, 0.5' >.gnuplot
HOME=$PWD exits 0 lockscale plot a.json -o again
diff -r a again || fail "the pictures changed"
rm .gnuplot again/counter-{throughput,winners}.svg
export LC_ALL=C.UTF-8 # in an ASCII locale, gnuplot warns of its own degree sign
gnuplot -d again/counter-throughput.gp 2>err
(cd again && gnuplot -d counter-winners.gp) 2>>err
[[ ! -s err ]] || fail "gnuplot complained"
diff -r a again || fail "the scripts drew something else"

# A lock that failed wins nothing, a tie is a tie, and a lock keeps its look in another file.
lacks a/counter-winners.dat ticket
exits 0 lockscale plot <(jq 'del(.cases[] | select(.threads == 4))' a.json) --design single -o sound
grep -qP '^0\t0\t0\t0xffffff\t# tie: ' sound/counter-winners.dat || fail "no tie at one thread"
grep -qP '^1\t2\t0\t0x\w+\t# mcs$' sound/counter-winners.dat || fail "no winner at two threads"
made_up 'results((1, 2) as $n | measured("aaa", "ticket", "zzz"; $n; 1e6),
    measured("none"; $n; 1e9) + {unsafe: true}) | .cases[].trials |= .[:3]' >b.json
exits 0 lockscale plot b.json -o b
[[ $(style a/counter-throughput.gp ticket) == "#"*" pointtype "* ]] || fail "ticket has no look"
[[ $(style a/counter-throughput.gp ticket) == "$(style b/counter-speed-up.gp ticket)" ]] || fail "its look changed"
[[ $(style b/counter-throughput.gp aaa) != "$(style b/counter-throughput.gp zzz)" ]] || fail "two look alike"
has b/counter-throughput.svg "none (unsafe)"
has b/counter-throughput.svg "too few trials"
has b/counter-winners.dat "?"
lacks b/counter-winners.dat none

# Several files are overlaid, and flags filter.
exits 0 lockscale plot a.json b.json --lock ticket --threads 1,2 -o both
has both/counter-throughput.dat "# a"
has both/counter-throughput.dat "# b"
lacks both/counter-throughput.dat mcs

# Sweeps, fixed work, metrics, waits, and cases on no curve.
made_up 'results(
    ((1, 16, 256) as $t | measured("mcs"; 2; 1e6 * $t) + {design: "sloppy"} | .params.threshold = $t
        | .trials[].metrics = {lag: ($t - 1)}),
    ((0, 100, 1000, 100000) as $ns | measured("mcs"; 2; 1e9 / ($ns + 10)) | .params.inside_ns = $ns),
    ((1, 2) as $n | measured("mcs"; $n; 1e6) + {workload: "list"} | .params.ops_per_thread = 1000),
    measured("mcs"; 2; 1e6) + {workload: "buffer"} | .trials[].metrics.futile_wakeups_per_op = 0.5)
    | .cases[].trials[] |= del(.cpu_seconds) | .cases[0:7][].trials[] |= del(.metrics.futile_wakeups_per_op)' >c.json
exits 0 lockscale plot c.json -o c
has c/counter-throughput-vs-threshold.svg "mean read error"
has c/counter-throughput-vs-inside.svg "100 µs"
has c/counter-throughput-vs-inside.gp "x_axis = 'set logscale x"
has c/list-time.svg "time for fixed work"
has c/buffer-throughput-by-case.svg mcs
has c/buffer-futile-wakeups-per-op-by-case.svg "futile wakeups per op"
exits 0 lockscale run --workload counter --design single --lock futex --threads 1 --rounds 1 \
    --ops 20000 --latency -o real.json
exits 0 lockscale plot real.json -o real
has real/counter-tail-latency-fixed-work.svg "99.9"

# Many locks are small multiples, and none is lost.
made_up 'results(range(12) as $l | (1, 2) as $n | measured("lock-\($l)"; $n; 1e6 + $l * 1e5))' >many.json
exits 0 lockscale plot many.json -o many
has many/counter-throughput.gp "panel_count = 12"
for lock in {0..11}; do has many/counter-throughput.svg ">lock-$lock<"; done

# The core-to-core map follows the topology, and shows the time of one pass both ways.
made_up 'results([0, 4, 1e8], [0, 2, 1e7], [2, 4, 1e7] | . as [$a, $b, $rate] | measured("none"; 2; $rate)
    + {workload: "pingpong", design: "spin", placement: "cpus", cpus: [$a, $b]}) | on_two_sockets' >pairs.json
exits 0 lockscale plot pairs.json -o pairs
has pairs/pingpong-core-to-core.dat "#   1: 4"
[[ $(awk '!/^#/ && $3 == 10 { print $1, $2 }' pairs/*.dat | sort | xargs) == "0 1 1 0" ]] || fail "wrong cells"
has pairs/pingpong-core-to-core.gp "rule_at[r] = 1.5; rule_name[r] = 'socket'"

# The terminal needs no folder and leaves none.
mkdir tmp
for file in b pairs; do
    TMPDIR=$PWD/tmp COLUMNS=70 exits 0 lockscale plot $file.json --format terminal
    [[ $(wc -L <out) -le 70 && -z $(ls tmp) ]] || fail "too wide, or left files"
done
has out "core-to-core latency"

for format in png pdf; do
    if gnuplot -d -e 'print GPVAL_TERMINALS' 2>&1 | grep -q "${format}cairo"; then
        exits 0 lockscale plot pairs.json --format $format -o $format
        head -c 4 $format/*.$format | grep -qai $format || fail "not a $format file"
        lacks $format/*.$format CreationDate
    fi
done

# `make plots` draws every result file, even after one that it cannot read. It drops its own pictures
# of earlier results, and no other file.
mkdir -p tree/results tree/plots/mine
cp b.json tree/results/mine.json
echo '{}' >tree/results/results.schema.json
touch tree/plots/mine/sketch.svg
exits 0 sh "$SOURCE_DIR/plots/redraw" lockscale tree
cmp tree/plots/mine/overview.svg b/overview.svg
cp pairs.json tree/results/mine.json
echo '{' >tree/results/broken.json
exits 1 sh "$SOURCE_DIR/plots/redraw" lockscale tree
has err broken.json
[[ $(cd tree/plots && echo */*) == "mine/pingpong-core-to-core.svg mine/sketch.svg" ]] || fail "other files remain"
cmp tree/plots/mine/pingpong-core-to-core.svg pairs/*.svg

# What goes wrong is named.
refuses "-o DIR" lockscale plot b.json
refuses "not a folder" lockscale plot b.json -o a.json
made_up 'results(measured("mcs"; 1; 0) + {status: "skipped"})' >none.json
refuses "nothing to draw" lockscale plot none.json -o none
mkdir bin
refuses "install gnuplot" env PATH="$PWD/bin" "$BUILD_DIR/lockscale" plot b.json -o none
printf '#!/bin/sh\n[ "$2" = -e ] || { echo "line 3: it broke" >&2; exit 1; }\n' >bin/gnuplot
chmod +x bin/gnuplot
refuses "it broke" env PATH="$PWD/bin" "$BUILD_DIR/lockscale" plot b.json -o b
printf '#!/bin/sh\n' >bin/gnuplot
refuses "cannot draw many/" env PATH="$PWD/bin" "$BUILD_DIR/lockscale" plot many.json -o many

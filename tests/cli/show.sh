#!/bin/bash
# show's tables and exports, on files whose answers are known.
# shellcheck disable=SC2016 # jq's variables
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
# shellcheck source=tests/synthetic.sh
. "$SOURCE_DIR/tests/synthetic.sh"

widest_line() { jq -Rs 'split("\n") | map(length) | max' out; }

# The least that a reader needs; a stored summary is not believed.
echo '{"format": "lockscale-results", "version": 1, "cases": [{"workload": "w", "design": "d",
    "lock": "l", "threads": 3, "trials": [{"ops": 500, "seconds": 0.25}],
    "summary": {"throughput": {"median": 1}}}]}' >least.json
for format in table markdown csv gbench bencher json; do
    exits 0 lockscale show least.json --format $format --details
    grep -Eq '2\.00 k|2000' out || fail "$format lacks the throughput"
done
holds out '.cases[0].summary | .throughput == {median: 2000, low: null, high: null} and .fairness == null'

synthesise mixed.json '
    ((1, 2) as $n | (case("single"; "tas"; $n; 2e7 / $n / $n) | usage(1 / $n; $n)),
                    (case("single"; "mcs"; $n; 1e7) | usage(1 / $n; $n))),
    (case("single"; "none"; 1; 9e8) + {unsafe: true}),
    (case("single"; "flag"; 2; 7.77e7) + {status: "violation", reason: "lost 7 updates"}),
    (case("single"; "llsc"; 2; 1) | failed("skipped"; "needs Arm")),
    case("single"; "crawl"; 2; 0), case("single"; "late"; 2; 1; 0)' '.complete = false'
exits 0 lockscale show mixed.json
has err 'did not finish'
grep -Eq 'tas +20\.0M\* ±[0-9]+% +5\.00M  ±' out || fail 'tas wins at one thread only'
grep -Eq 'mcs +10\.0M  ±[0-9]+% +10\.0M\*' out || fail 'mcs wins at two threads only'
grep -Eq 'none \(unsafe\) +900M  ' out || fail 'the unsafe lock is flagged and does not win'
says 'violation: counter/single under flag, 2 threads: lost 7 updates'
says 'skipped: counter/single under llsc, 2 threads: needs Arm'
says 'none finished in 15 of 15 trials'
says '1 case without a trial'
for format in table markdown csv gbench bencher json; do
    exits 0 lockscale show mixed.json --format $format
    ! grep -Eiq '77\.?7|\b(nan|inf)\b' out || fail "$format has a figure that is none"
done
exits 0 lockscale show mixed.json --lock mcs --threads 2 --details
says '10.0 M 9.'
says '1.00 50% 200 ns'

exits 0 lockscale show mixed.json --format csv --trials
[[ $(wc -l <out) == $((1 + 6 * 15 + 3)) ]] || fail 'a row for each trial, or for a case without any'
[[ $(awk -F, '{ print NF }' out | sort -u | wc -l) == 1 ]] || fail 'ragged rows'
exits 0 lockscale show mixed.json --format bencher
holds out '.["counter/single/mcs/threads:2"].throughput | .lower_value < .value and .value < .upper_value'
exits 0 lockscale show mixed.json --format gbench
has err 'left out 1 failed case'
holds out '[.benchmarks[] | select(.name == "counter/single/mcs/threads:2")]
    | length == 15 and (.[0] | .time_unit == "ns" and (.real_time - 100 | fabs) < 1
                               and (.cpu_time - 200 | fabs) < 2)'
if [[ -f /usr/share/benchmark/compare.py ]] && /usr/bin/python3 -c 'import scipy' 2>/dev/null ||
    lacking "Google Benchmark's compare.py" 'libbenchmark-tools, python3-scipy'; then
    cp out gbench.json
    exits 0 /usr/bin/python3 -B /usr/share/benchmark/compare.py benchmarks gbench.json gbench.json
    has out 'counter/single/mcs/threads:2_pvalue'
fi
refuses '--trials needs' lockscale show mixed.json --trials

# Names stay text.
synthesise names.json 'case("@d"; "=1+1,\"é\" `id` $(id) <script>|_x_"; 1; 1e6) + {params: {lock: "-a"}}'
exits 0 lockscale show names.json --format csv
has out $'counter,\'@d,"\'=1+1,""é"" `id` $(id) <script>|_x_",1,'
has out ',lock_'
has out ",'-a"
exits 0 lockscale show names.json --format markdown
has out '\`id\` \$(id) &lt;script\>\|\_x\_ |'

# Thirteen thread counts fit 80 columns, and none is lost.
synthesise wide.json '(1, 2, 4, 8, 12, 13, 24, 25, 48, 49, 96, 192, 384) as $n
    | ("single", "hand-over-hand") as $design | ("pthread-mutex", "tas") as $lock
    | case($design; $lock; $n; 1e6 * $n; 7) | usage(1 / $n; 1)'
COLUMNS=80 exits 0 lockscale show wide.json
(($(widest_line) <= 80)) || fail 'too wide'
[[ $(grep -Eo '[0-9]M' out | wc -l) == 52 ]] || fail 'a figure is missing'
COLUMNS=80 exits 0 lockscale show wide.json --details
(($(widest_line) <= 80)) || fail 'too wide'

# Two files stay apart; fixed work is a time; known bugs are a list of what was caught.
exits 0 lockscale show wide.json least.json --format json
holds out '[.cases[].origin] | unique == ["least", "wide"]'
synthesise fixed.json '(1, 2) as $n | case("single"; "tas"; $n; 1e6) + {params: {ops_per_thread: 9}}'
exits 0 lockscale show fixed.json
says 'time for fixed work'
says '20ms'
synthesise shares.json 'case("single"; "a", "b"; 2; 1e6) + {params: {ops_per_thread: 9}} | usage(0.5; 1)' \
    '.cases[0].trials[].contended_ops = [9, 0]'
exits 0 lockscale show shares.json --format json
holds out '[.cases[].summary.fairness] == [0.5, null]'
synthesise paced.json '(case("d"; "a"; 3; 100), case("d"; "b"; 3; 200)) + {workload: "inversion"}' \
    '.cases[].trials[].metrics = {high_wait_ns: 2500}'
exits 0 lockscale show paced.json
says '2.5 µs'
lacks out '*'
exits 0 lockscale show <(jq '.run.expect_failure = true' mixed.json) --lock flag,mcs --threads 2
says 'caught 1 of 2'
says 'caught: counter/single under flag, 2 threads — violation: lost 7 updates'
says 'not provoked'
lacks out 10.0

# shellcheck shell=bash
# Flags and suites to plans, and mistakes in either.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

plan() { exits 0 lockscale plan --format json --topology 'package:2 core:4 pu:2' "$@"; }
same_as() { cmp <(jq .cases "$1") <(jq .cases out) || fail "not the plan of $1"; }

plan --workload counter --lock ticket,mcs --threads 1-2,4x --set threshold=1,64 --inside 0,50ns
holds out '[.cases[].threads] | unique == [1, 2, 64]'
holds out '[.cases[] | select(.design == "single")] | length == 12 and all(.params.threshold == null)'
holds out '[.cases[] | select(.design == "sloppy")] | length == 24'
holds out '[.cases[] | select(.design == "atomic").lock] | unique == ["none"]'
holds out '.cases | all(.design != "unlocked" and .oversubscribed == (.threads > 16))'

plan --workload hash --design rw --lock all --threads 3
holds out '.cases | all(.unsafe | not) and any(.lock == "pthread-rwlock" and .status == null)'
holds out '.cases[] | select(.lock == "ticket") | .status == "skipped" and (.reason | test("shared"))'
plan --design sloppy --lock 'ticket*,queue' --cpus 5,2-3 --threads 4
holds out '.cases | all(.cpus == [5, 2, 3, 5]) and any(.lock == "ticket-yield") and any(.lock == "mcs")'

# The quick suite covers the basics, and takes about three minutes at most on the largest machine.
exits 0 lockscale plan --format json --topology 'package:8 core:24 pu:2'
holds out '[.cases[].workload] | unique == ["counter", "hash", "list", "queue", "records"]'
holds out '["sloppy", "hand-over-hand", "two-lock", "futex", "two-phase", "tuned", "cna"] - [.cases[] | .design, .lock] == []'
# shellcheck disable=SC2016 # a variable of jq
holds out '[.cases[] | select(.params.outside_ns > 0) | [.workload, .design, .lock]] as $run
    | [({counter: "sloppy", list: "hand-over-hand", queue: "two-lock", hash: "per-bucket"} | to_entries[])
       | [.key] + (["single"], [.value]) + (["pthread-mutex"], ["futex"], ["two-phase"])] - $run == []'
holds out '.expected_seconds < 180 and .cases[0].params.outside_ns > 0'
holds out '.cases | group_by(.workload == "records") | map(map(.threads) | max) == [384, 385]'
plan quick --workload queue --lock clh --threads 2 --rounds 3
holds out '.rounds == 3 and [.cases[] | .design + "/" + .lock] == ["single/clh", "two-lock/clh"]'

# The full suite needs no edit when a lock or a design is added.
plan full --threads 2
lockscale list locks --format json >locks.json
lockscale list workloads --format json >workloads.json
cmp <(jq -r '.locks[] | select(.unsafe | not).name' locks.json | sort) \
    <(jq -r '[.cases[].lock] - ["none"] | unique[]' out | sort)
cmp <(jq -r '.workloads[] | .name + "/" + (.designs[] | select(.broken | not).name)' workloads.json |
    grep -v ^inversion/ | sort) <(jq -r '[.cases[] | .workload + "/" + .design] | unique[]' out | sort)
for suite in $(lockscale list suites --format json | jq -r '.suites[].name'); do
    plan "$suite"
done

# Shards partition the plan, and cases that may be compared stay together.
plan quick
jq -c '.cases[]' out | sort >whole
for count in 3 11; do
    for ((i = 1; i <= count; i++)); do
        plan quick --shard $i/$count
        mv out "shard-$count-$i"
    done
    cmp whole <(jq -c '.cases[]' shard-$count-* | sort)
    [[ -z $(jq -c '[.cases[] | [.workload, .threads, .params.outside_ns]] | unique[]' shard-$count-* | sort | uniq -d) ]] ||
        fail 'a block was split'
done

# The released sample of a suite, and the same as flags and as people write it.
plan "$SOURCE_DIR/tests/samples/suite-v1.json"
holds out '.rounds == 7 and ([.cases[].lock] | unique == ["futex", "mcs", "two-phase:spin=2us"])'
holds out '[.cases[] | select(.design == "sloppy").params | [.threshold, .ops_per_thread]] == [[1, 1000], [1024, 1000]]'
plan --workload hash --design per-bucket --lock two-phase:spin=2us,mcs --threads 4 --inside 2us --set skew=0.99
mv out plain
plan --workload HASH --design Per_Bucket --lock 'Two_Phase : SPIN = 2 µs,' mcs --threads=4.0 \
    --inside '0.002 ms' --set 'Skew = zipf'
same_as plain
cat >suite.json <<'END'
// A comment, with "quotes".
{"cases": [{"Threads": "4", "set": {"skew": "Zipf",}, /* another */ "inside": "2µs",
            "locks": ["two_phase:spin=2000ns", "MCS",], "design": "per-bucket", "workload": "hash"},],}
END
{ printf '\xef\xbb\xbf' && sed 's/$/\r/' suite.json; } >bom.json
iconv -f UTF-8 -t UTF-16 suite.json >utf16.json
iconv -f UTF-8 -t UTF-16BE suite.json >utf16be.json
for file in suite bom utf16 utf16be; do
    LC_ALL=de_DE.UTF-8 plan $file.json 2>/dev/null
    same_as plain
done

# Each mistake gets one line, before anything runs.
mkdir clean
wrong() { refuses "$1" env -C clean lockscale run "${@:2}"; }
wrong "unknown lock 'tiket'; did you mean 'ticket'?" --lock tiket
wrong "unknown design 'slopy'; did you mean 'sloppy'?" --workload counter --design slopy
wrong "unknown workload 'qeueu'; did you mean 'queue'?" --workload qeueu
wrong "unknown flag '--thread'; did you mean '--threads'?" --thread 2
wrong "unknown unit 'mss' in '20mss'; did you mean 'ms'?" --duration 20mss
wrong "unknown setting 'spun'; did you mean 'spin'?" --lock two-phase:spun=1us
wrong "unknown parameter 'treshold'; did you mean 'threshold'?" --workload counter --set treshold=4
wrong "unknown suite 'quik'; did you mean 'quick'?" quik
wrong "did you mean 'scatter'?" --placement scater
wrong "'50' needs a unit" --inside 50
wrong "'-5ns' is negative" --inside -5ns
wrong "write '1000ns' without one" --ops 1,000ns
wrong "'101' is not between 0 and 100" --workload hash --set updates=101
wrong "runs backwards" --threads 4-2
wrong "limit of 4096 threads" --threads 5000
wrong "CPU 99999 is not among" --cpus 99999
wrong "does not go with --ops" --duration 1ms --ops 5
wrong "--rounds is given twice" --rounds 1 --rounds 2
wrong "--lock needs a value" --lock --threads 2
wrong "'3' is not between 1 and 2" --shard 3/2
wrong "leave no case of the suite quick" quick --workload log
wrong "limit of 1,000,000 cases" full --threads 1-4096
refuses "did you mean 'show'?" lockscale shw
[[ -z $(ls clean) ]] || fail 'a refused run left a file'

bad_suite() { printf '%s' "$2" >bad.json && refuses "$1" lockscale plan bad.json; }
bad_suite "bad.json: cases[1]: unknown key 'treads'; did you mean 'threads'?" '{"cases": [{}, {"treads": 1}]}'
bad_suite 'bad.json:2:6: duplicate object key' $'{"lock": "mcs",\n"lock": "tas"}'
bad_suite 'is there twice' '{"lock": "mcs", "LOCKS": "tas"}'
bad_suite "bad.json: cases[0]: \"inside\": '-1ns' is negative" '{"cases": [{"inside": "-1ns"}]}'
bad_suite "bad.json: \"lock\": unknown lock 'msc'" '{"lock": "msc"}'
bad_suite 'cut short' '{"cases": [{"lock": "mc'
bad_suite 'move it to the top level' '{"cases": [{"rounds": 3}]}'
bad_suite 'version 2 is newer' '{"version": 2, "novelty": 1}'
bad_suite 'is empty' ' '
bad_suite 'nested deeper' "$(printf '[%.0s' {1..100})"
refuses 'result file, not a suite' lockscale plan "$SOURCE_DIR/tests/samples/results-v1.json"
refuses 'larger than the limit' lockscale plan /dev/zero

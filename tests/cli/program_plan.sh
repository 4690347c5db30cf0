# shellcheck shell=bash
# Which cases a program gets, from flags and from suites.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

plan() { lockscale plan --topology 'package:2 numa:1 core:2 pu:1' --format json "$@"; }
locks_at() { echo "[.cases[] | select(.threads == $1) | .lock | select(startswith(\"rwlock=\") | not)] - [\"nsync\"]"; }

# Locks that suffer without a CPU for each thread are raced only where there is known to be one.
exits 0 plan --threads 4,5 -- ./some/where/prog -t '{threads}'
holds out "$(locks_at 5) == [\"native\", \"tuned\", \"two-phase\", \"pthread-adaptive\"]"
holds out "$(locks_at 4) - $(locks_at 5) == [\"mcs-park\", \"ttas\", \"cna\", \"cohort\"]"
holds out 'all(.cases[]; .design == "prog" and .placement == "none") and .expected_seconds == null'
exits 0 plan -- prog
holds out "$(locks_at 4) == [\"native\", \"tuned\", \"two-phase\", \"pthread-adaptive\"] and all(.cases[]; .threads == 4)"
exits 0 plan --lock tuned,native,Native --cpus 1,3 -- prog
holds out '[.cases[] | [.lock, .cpus]] == [("native", "native#2", "tuned") | [., [1, 3]]]'
exits 0 plan --lock tuned --placement scatter --threads 1,2 -- prog
holds out '[.cases[].cpus] | unique == [[0], [0, 2]]'

refuses 'put {threads} in an argument' plan --threads 1,2 -- prog
refuses '--inside: does not go with a program' plan --inside 1us -- prog
refuses '--figure needs a program' plan --figure x
refuses "did you mean 'time'" plan --figure x --figure-is tim -- prog
refuses 'a rate needs a figure' plan --figure-is rate -- prog
refuses 'not both' plan quick -- prog
refuses "unknown lock 'native'" plan --lock native
refuses 'no POSIX extended regular expression' lockscale run --figure '(' -- true
refuses "no program 'no-such-program'" lockscale run -- no-such-program
echo '#!/bin/sh' >script
refuses "cannot run './script': Permission denied" lockscale run -- ./script
[[ -z $(find . -name 'lockscale-*') ]] || fail 'a refused run left a file'

# One word after -- that names a suite is that suite.
echo '{"design": "sloppy", "lock": "tas", "threads": 1}' | tee -- -odd.json >plain
for suite in quick -odd.json plain; do
    exits 0 plan -- "$suite"
    holds out ".suite == \"$suite\""
done

cat >suite.json <<'END'
{"lock": ["tuned"], "threads": 2, "inside": "1us", "figure": "([0-9]+)", "rounds": 1, "cases": [
  {"workload": "counter", "design": "single"},
  {"name": "small", "program": ["echo", 5]},
  {"name": "large", "program": ["/bin/echo", "{threads}00"], "threads": [1, 2], "figure_is": "time"},
  {"program": ["echo", 7], "same_output": true, "prepare": "touch prepared"},
  {"program": "nproc", "lock": ["native", "mcs"]}]}
END
exits 0 plan suite.json
holds out '[.cases[] | select(.lock == "native") | [.design, .params.entry, .threads]] ==
    [["echo", "small", 2], ["echo", "large", 1], ["echo", "large", 2], ["echo", "cases[3]", 2], ["nproc", null, 2]]'
holds out '.cases[0].params.inside_ns == 1000 and .cases[-1].lock == "mcs"'
exits 0 plan suite.json --workload counter
holds out '[.cases[].design] == ["single"]'
exits 0 plan suite.json --design 'npr*,single' --lock tas
holds out '[.cases[] | [.design, .lock]] == [["single", "tas"], ["nproc", "native"], ["nproc", "tas"]]'
exits 0 lockscale run suite.json --workload program --design echo --lock native -o r.json
holds r.json '[.cases[].summary.throughput.median] == [5, 0.01, 0.005, 7] and (.run.programs | length) == 3'
[[ -e prepared ]] || fail 'not prepared'
exits 0 lockscale show r.json --set entry=small --format json
holds out '(.cases | length) == 1'

bad() {
    echo "{\"cases\": [{$2}]}" >bad.json
    refuses "$1" plan bad.json
}
bad 'cases[0]: "program": no shell reads it' '"program": "echo hi"'
bad 'names no program' '"program": []'
bad 'must be a list of strings' '"program": ["a", ["b"]]'
bad '"figure": must be a string' '"program": "a", "figure": 3'
bad '"same-output": must be true or false' '"program": "a", "same_output": []'
bad '"client" needs a "program"' '"design": "sloppy", "client": "x"'
bad '"design": does not go with a program' '"program": "a", "design": "sloppy"'
bad "did you mean 'program'" '"programm": "a"'

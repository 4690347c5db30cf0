#!/bin/bash
# compare, on files whose answers are known.
# shellcheck disable=SC2016 # jq's variables
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
# shellcheck source=tests/synthetic.sh
. "$SOURCE_DIR/tests/synthetic.sh"

verdicts() { holds out "[.comparisons[] | select($1) | .verdict] == $2"; }

# Against a lock: verdicts, a crossover, caveats; no figure for a failure, no win for the unsafe.
synthesise locks.json '
    ((1, 2, 4, 8, 16) as $n | (case("single"; "ticket"; $n; 1e7) | usage(1 / $n; 1)),
        (case("single"; "mcs"; $n; {"1": 8e6, "2": 1e7, "4": 1.03e7, "8": 1.8e7, "16": 1.8e7}["\($n)"])
         | usage(if $n == 16 then 0.9 else 1 / $n end; if $n == 8 then 8 else 1 end))),
    (case("single"; "none"; 2; 9e7) + {unsafe: true}),
    (case("single"; "flag"; 2; 9e7) | failed("violation"; "lost 7 updates")),
    case("atomic"; "none"; 2; 5e7)'
exits 0 lockscale compare locks.json --baseline Ticket --format json
verdicts '.lock == "mcs"' '["slower", "indistinguishable", "faster", "faster", "faster"]'
holds out 'all(.comparisons[]; .low <= .ratio and .ratio <= .high and .paired and has("params"))'
holds out '.comparisons[] | select(.threads == 8) | .low < 1.8 and 1.8 < .high and .low > 1.75'
holds out '[.comparisons[] | select(.unsafe) | .design] == ["single"]'
holds out '[.failed[].lock] == ["flag"] and .without_baseline == 1 and (.findings | length) == 1'
exits 0 lockscale compare locks.json --baseline ticket
says 'slower than ticket at 1 thread, indistinguishable at 2 threads, and 1.03'
says 'faster from 4 threads up. They cross over between 1 and 4 threads.'
says 'mcs is much less fair than ticket'
says 'mcs burns much more CPU than ticket'
says 'lost 7 updates'
lacks out 'none is'
exits 0 lockscale compare locks.json --baseline ticket --lock mcs --threads 8,16 --format markdown
has out '| single | mcs | 8 |'
lacks out unsafe
exits 1 lockscale compare locks.json --baseline ticket --lock mcs --fail-if-slower 5%
exits 0 lockscale compare locks.json --baseline ticket --lock mcs --fail-if-slower 25%

# Against a design: parameters in common, no unsafe stand-in, and only the same operations.
synthesise designs.json '
    (("futex", "tas") as $lock | (0, 100) as $inside
     | (case("single"; $lock; 2; 1e7) + {params: {inside_ns: $inside}}),
       ((1, 64) as $t | case("sloppy"; $lock; 2; 5e6 * $t)
                        + {params: {inside_ns: $inside, threshold: $t}})),
    (case("single"; "none"; 2; 9e7) + {unsafe: true, params: {inside_ns: 0}}),
    (case("atomic"; "none"; 2; 3e7) + {params: {inside_ns: 0}}),
    (case("single"; "futex"; 2; 1e6) + {workload: "list", params: {updates: 20}}),
    (case("push"; "futex"; 2; 1e7) + {workload: "list"})'
exits 0 lockscale compare designs.json --baseline single --format json
verdicts '.params.threshold == 1' '["slower", "slower", "slower", "slower"]'
holds out '[.comparisons[] | select(.design == "atomic") | .baseline.lock] == ["futex", "tas"]'
holds out 'all(.comparisons[]; .params.inside_ns == .baseline.params.inside_ns and .design != "push")'
exits 0 lockscale compare designs.json --baseline atomic --lock tas --format json
holds out '[.comparisons[] | select(.unsafe | not) | .lock] == ["tas", "tas", "tas"]'
exits 0 lockscale compare designs.json --baseline single/tas --format json
holds out '(.comparisons | length) == 12 and all(.comparisons[]; .baseline.lock == "tas")'

synthesise sweep.json '(0, 100, 2000) as $inside | ("futex", "tas") as $lock
    | case("single"; $lock; 2; if $lock == "futex" then 1e6 elif $inside > 100 then 5e5 else 2e6 end)
      + {params: {inside_ns: $inside}}'
exits 0 lockscale compare sweep.json --baseline futex
says 'tas and futex cross over between inside=100 ns and inside=2 µs, where futex is the faster'

# One real difference among hundreds, in few rounds; and too few rounds.
synthesise many.json 'range(300) as $i | case("single"; "l\($i)"; 2; if $i == 7 then 2e7 else 1e7 end; 11)'
exits 0 lockscale compare many.json --baseline l0 --format json
holds out '[.comparisons[] | select(.verdict != "indistinguishable") | .lock] == ["l7"]'
synthesise few.json 'case("single"; "a"; 2; 1e7; 3), case("single"; "b"; 2; 5e6; 3)'
exits 0 lockscale compare few.json --baseline a --format json
holds out '.comparisons[0] | .low == null and .verdict == null and .rounds_needed == 6'
holds out '.joint_confidence == null'
exits 0 lockscale compare few.json --baseline a
says '--rounds 6 would be enough'
lacks out confidence

# A difference that its own cell shows, but that is one of too many, is probable.
synthesise cells.json 'range(1; 41) as $n | case("single"; "a"; $n; 1e7; 7), case("single"; "b"; $n; 1.08e7; 7)'
exits 0 lockscale compare cells.json --baseline a --format json
holds out 'all(.comparisons[]; .verdict == "indistinguishable" and .cell_verdict == "faster")'
exits 0 lockscale compare cells.json --baseline a
says 'b is probably faster than a from 1 thread up'

# Between files.
both='case("single"; "a"; 1; 1e7), case("single"; "b"; 1; 1e7)'
synthesise old.json "$both"', case("single"; "gone"; 1; 1e7)' '.machine = {kernel: "6.1", clock: {cost_ns: 20}}'
synthesise new.json "$both"', case("single"; "fresh"; 1; 1e7)' \
    '.machine = {kernel: "6.8", numa_balancing: true, clock: {cost_ns: 21}} | .cases[].trials[].ops *= 0.8'
exits 0 lockscale compare old.json new.json --fail-if-slower 5% --format json
verdicts true '["indistinguishable", "indistinguishable"]'
holds out '[.only_old[].lock, .only_new[].lock] == ["gone", "fresh"]'
holds out '.environment == [{key: "machine.kernel", old: "6.1", new: "6.8"}]'
exits 1 lockscale compare old.json new.json --fail-if-slower 5% --drift 0
says 'machine.kernel 6.1 6.8'
says 'only in the old file: counter/single under gone'

gate() {
    synthesise changed.json "$both" "$2"
    exits "$1" lockscale compare old.json changed.json --fail-if-slower 5%
    says "$3"
}
gate 0 '.cases[1].trials[].ops *= 2' '1 faster, 0 slower'
gate 1 '.cases[1].trials[].ops /= 2' 'regression: counter/single under b, 1 thread: 0.50×'
exits 0 lockscale compare old.json changed.json
gate 1 '.cases[1].trials |= [.[0] | .ops /= 2]' 'judged without an interval'
gate 1 '.cases[1].trials[].ops = 0' 'regression'
gate 1 '.cases[1] |= failed("stalled"; "stuck")' 'FAIL: 1 case ended without a valid result'
gate 0 '.cases[1].trials = [] | .complete = false' 'only in the old file: counter/single under b'

refuses "did you mean 'ticket'" lockscale compare locks.json --baseline tickt
refuses 'needs --baseline' lockscale compare locks.json
refuses 'within one file' lockscale compare old.json new.json --baseline a
refuses 'no measured case in common' lockscale compare old.json few.json --fail-if-slower 5%
refuses 'nothing to compare' lockscale compare old.json --baseline single
refuses '--fail-if-slower' lockscale compare old.json new.json --fail-if-slower 200%
refuses '--drift' lockscale compare old.json new.json --drift lots

# shellcheck shell=bash
# Reading, filtering and merging result files.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

sample=$SOURCE_DIR/tests/samples/results-v1.json
show() { exits 0 lockscale show --format json "$@"; }

# The released sample opens whole: written out again, it has all that it had.
exits 0 lockscale merge "$sample" -o copy.json
cmp <(jq -S 'del(.cases[].summary)' "$sample") <(jq -S 'del(.cases[].summary)' copy.json)
show "$sample"
mv out expected
holds expected '[.cases[].status] | unique == ["ok", "skipped", "violation"]'
jq -S '(.. | numbers) |= tostring | .unknown = {"key": 1}' "$sample" | sed 's/$/\r/' |
    iconv -f UTF-8 -t UTF-16 >as-saved.json
show as-saved.json
cmp <(jq .cases expected) <(jq .cases out)

cat >minimal.json <<'END'
{"format": "lockscale-results", "version": 1, "cases": [
  {"workload": "w", "design": "d", "lock": "l", "threads": 4.0, "trials": [{"ops": 1e6, "seconds": 2}]}]}
END
show minimal.json
holds out '.cases[0].summary.throughput.median == 500000'
jq '.cases += [.cases[0] + {lock: " L", threads: 8, placement: "CORES"}]' minimal.json >spelt.json
show spelt.json
holds out '[.cases[].lock] == ["l", "l"] and .cases[1].placement == "cores"'

bad() { jq "$2" minimal.json >bad.json && refuses "$1" lockscale show bad.json; }
bad 'bad.json: format version 2 is newer' '.version = 2'
bad 'bad.json: cases[0]: trials[0]: "seconds" must be above 0' '.cases[0].trials[0].seconds = 0'
bad '"ops" must be a number from 0 up, not -1' '.cases[0].trials[0].ops = -1'
bad '"threads" must be a whole number' '.cases[0].threads = 1.5'
bad '"lock" is missing' 'del(.cases[0].lock)'
bad "unknown status 'okay'" '.cases[0].status = "okay"'
bad 'not a result file' 'del(.format)'
head -c 2000 "$sample" >cut.json
refuses 'cut short' lockscale show cut.json
refuses 'this is a suite' lockscale show "$SOURCE_DIR/tests/samples/suite-v1.json"
refuses 'No such file' lockscale show absent.json
truncate -s 2G huge.json
refuses 'larger than the limit' lockscale show huge.json

# Whatever trials a failed case carries, it gets no figure.
jq '.cases[0].status = "violation"' minimal.json >failed.json
show failed.json
holds out '.cases[0].summary.throughput.median == null'

show "$sample" --lock Two_Phase --threads 2-8
holds out '[.cases[] | [.lock, .threads]] | unique == [["two-phase:spin=2us", 2]]'
show "$sample" --workload counter --set threshold=64 --lock futex --threads 1
holds out '[.cases[] | [.design, .params.threshold]] | sort == [["single", null], ["sloppy", 64]]'
refuses "no case in the results has 'futx'; did you mean 'futex'?" lockscale show "$sample" --lock futx
refuses 'matches all of the selection flags' lockscale show "$sample" --threads 77

for i in 1 2; do
    exits 0 lockscale run --workload counter --design single --lock futex,ttas --threads 1,2 --ops 10 \
        --rounds 1 --shard $i/2 -o s$i.json
done
exits 0 lockscale merge s1.json s2.json -o both.json
holds both.json '.complete and (.cases | length) == 4 and ([.runs[].label] | unique | length) == 1'
exits 0 lockscale merge s2.json -o half.json
has err 'missing: 1'
holds half.json '.complete == false'
refuses 'are the same run' lockscale merge both.json s1.json -o twice.json
refuses '--force' lockscale merge s1.json -o s2.json

jq '.machine.hostname = "other"' s2.json >other.json
exits 0 lockscale merge s1.json s2.json other.json -o apart.json
has err 'other is kept apart'
holds apart.json '.machine == {} and (.cases | length) == 6 and (.cases | all((.trials | length) == 1))'
holds apart.json '.runs[.cases[-1].run_index].machine.hostname == "other"'
exits 0 lockscale merge s1.json other.json --same-machine -o joined.json
holds joined.json '([.runs[].label] | unique | length) == 1'

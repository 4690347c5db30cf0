# shellcheck shell=bash
# shellcheck disable=SC2016 # messages have backquotes
# What people type works, or is answered with what they meant.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

counter=(--workload counter --design single)
planned() { exits 0 lockscale plan --json "${@:2}" && holds out "$1"; }

planned '[.cases[].lock] == ["two-phase:spin=1us", "two-phase:spin=2us", "mcs"]' \
    "${counter[@]}" -t 1 -l two-phase:spin=1us,2us,mcs
planned '[.cases[].lock] | length == 4 and .[3] == "tuned:spin=0ns:patience=2ms"' \
    "${counter[@]}" -t 1 --lock tuned:spin=1us,0:patience=1ms,2ms
echo '{"workload": "counter", "design": "single", "threads": "2..3", "lock": "cna:batch=4,16"}' >sweep.json
planned '[.cases[] | [.lock, .threads]] | sort == [["cna:batch=16", 2], ["cna:batch=16", 3], ["cna:batch=4", 2], ["cna:batch=4", 3]]' sweep.json
refuses 'without one' lockscale plan --lock cna:batch=1,000
refuses 'exec takes one lock, not 2' lockscale exec --lock two-phase:spin=1us,2us -- true
for range in 1..3 1...3 1–3 '1 to 3'; do
    planned '[.cases[].threads] == [1, 2, 3]' -w counter --design single -l tas -t "$range"
done

refuses "did you mean '--duration'?" lockscale run --time 1s
refuses "did you mean '--threads'?" lockscale run -j 4
refuses 'see `lockscale run --help`' lockscale run --xyzzy
refuses "did you mean 'pthread-mutex'?" lockscale run --lock mutex
refuses "did you mean 'spin'?" lockscale run --lock spinlock
refuses 'see `lockscale list locks`' lockscale run --lock zzzzzz
refuses "did you mean 'buffer'?" lockscale run --workload producer-consumer
refuses 'there are: fixed, uniform' lockscale run --spread zzzzzz
refuses '`lockscale show results.json`' lockscale results.json
refuses '`lockscale run ' lockscale "$SOURCE_DIR/tests/samples/suite-v1.json"
refuses '`lockscale profile ' lockscale "$SOURCE_DIR/tests/samples/profile-v1.json"
refuses 'could mean 100 or 100000' lockscale run --ops 100.000
refuses 'between 1 and 4,096' lockscale run --threads 0

exits 0 lockscale plan --design striped --set stripes=64,buckets=8
has err 'more stripes than buckets'
exits 0 lockscale plan --design striped
lacks err stripes

echo '<topology version="99.0"></topology>' >future.xml
refuses 'version 99' lockscale plan --topology future.xml
has err 'lstopo --export-xml-flags'

# Help gives the default that is used.
exits 0 lockscale check --help
has out '(default: 150 ms)'
lacks out '20 ms'
COLUMNS=100 exits 0 lockscale run --help
rounds=$(sed -n 's/.*trials of each case (default: \([0-9]*\)).*/\1/p' out)
planned ".rounds == $rounds" "${counter[@]}"

exits 0 lockscale run "${counter[@]}" -l two-phase:spin=1us,2us,4us -t 1 --inside 1ms,2ms --duration 1ms \
    --rounds 1 -o out.csv
has err 'out.csv is no csv file'
has err 'under two-phase:spin=1us, 1 thread, inside=1 ms; '
has err 'under two-phase:spin=1us, 1 thread, inside=2 ms'
if has_tool gnuplot; then
    exits 0 lockscale plot out.csv -o plots
    has plots/counter-throughput-vs-spin.svg 'against spin'
fi

# The sanitizers need terabytes of addresses.
if [[ -z $SANITIZER ]]; then
    (ulimit -v 1000000 && exits 0 lockscale run "${counter[@]}" -l futex -t 64 --ops 10 --rounds 1 -o /dev/null)
    (ulimit -v 1000000 && exits 0 lockscale check -l mcs-park --duration 10ms)
fi

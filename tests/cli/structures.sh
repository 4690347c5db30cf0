# shellcheck shell=bash
# The workloads counter, list, queue, hash, log, records and tree, on real threads and under real locks.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

# all_ok CASES FLAG...: the run has at least CASES cases, and each is ok and did some work.
all_ok() {
    local count=$1
    shift
    rm -f run.json
    exits 0 lockscale run --rounds 1 --timeout 60s -o run.json "$@"
    holds run.json "(.cases | length) >= $count and all(.cases[]; .status == \"ok\")"
}

rcu=,rcu
if [[ $(lockscale plan --workload records --design rcu 2>&1) == *liburcu* ]]; then rcu=; fi

# every_design FLAG...
every_design() {
    local exclusive=(--lock 'ttas,futex' "$@")
    all_ok 8 --workload counter --set reads=10 --set threshold=7 "${exclusive[@]}"
    all_ok 7 --workload list --design single,hand-over-hand,push,cas-push --set size=8 "${exclusive[@]}"
    all_ok 6 --workload queue "${exclusive[@]}"
    all_ok 4 --workload log --set checkpoint=1 "${exclusive[@]}"
    all_ok 12 --workload hash --design single,per-bucket,striped --set mode=mixed,insert \
        --set size=32 --set buckets=7 --set stripes=3 --set skew=zipf "${exclusive[@]}"
    all_ok 8 --workload list,hash --design rw --lock rw-phase-fair,rw-writers-first \
        --set size=8 --set writers=0,1 "$@"
    all_ok 6 --workload tree --design single,coupling,optimistic --set size=200 --set keys=4 \
        --set updates=60 "${exclusive[@]}"
    all_ok 2 --workload tree,records --design rw --lock rw-phase-fair --set reads=50 --set locks=3 \
        --set nested=2 --set size=200 "$@"
    all_ok 4 --workload records --design "exclusive,seqlock$rcu" --set locks=3 --set nested=2 \
        --set lines=5 --set reads=50 --set sleeps=1 --set yields=1 "${exclusive[@]}"
    all_ok 2 --workload records --design combining --set locks=3 --set reads=50 "${exclusive[@]}"
}

every_design --threads 2,5,8 --warmup 1ms --duration 2ms
every_design --threads 1,2 --ops 301
holds run.json 'all(.cases[].trials[].thread_ops[]; . == 301)'

# Producers and consumers, with room for so few items that both sides keep waiting.
sides=(--workload queue --lock 'ttas,futex' --set capacity=2)
all_ok 18 "${sides[@]}" --set producers=1 --set size=3 --threads 2,5,8 --warmup 1ms --duration 2ms
all_ok 6 "${sides[@]}" --set producers=1 --set consumers=1 --threads 4 --ops 100
holds run.json 'all(.cases[].trials[]; .ops == 400)'
# The larger side stops when the smaller has finished.
all_ok 6 "${sides[@]}" --set producers=1 --threads 3 --ops 100
holds run.json 'all(.cases[].trials[]; .ops == 200)'

# Without exclusion. Threads spend nearly all their time between a load and its store, so they race
# on one CPU and on a busy machine too: every preemption falls into the window.
caught() {
    rm -f run.json
    exits 1 racy lockscale run --threads 8 --inside 100us --ops 200 --rounds 20 --timeout 60s -o run.json "$@"
    holds run.json '(.cases | length) > 0 and all(.cases[]; .status == "violation" and (.reason | test("[0-9]")))'
}
caught --workload counter,list,queue,hash,log --design single --lock none --set size=1 --set updates=100
caught --workload tree --design all --lock none --set size=1 --set updates=100
caught --workload records --design "exclusive,rw,seqlock$rcu" --lock none
caught --workload queue --design two-lock --lock none --set consumers=4
caught --workload counter --design unlocked
holds run.json '.cases[0].reason | test("^lost [0-9,]+ of 1,600 updates$")'

# The suites are well formed, and hold the experiments that the manual describes.
exits 0 lockscale plan textbook --format json
holds out '[.cases[] | select(.design == "sloppy" and .threads == 4).params.threshold] | unique | length == 11'
exits 0 lockscale plan readers --format json
holds out 'any(.cases[]; .params.writers == 1 and .lock == "rw-readers-first")'

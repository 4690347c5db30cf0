# shellcheck shell=bash
# Trials wait for the steady state, say when they did not reach it, and do not flatter a lock.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

build_shared moody_locks.c moody.so
cpu=$(lockscale plan --design sloppy --threads 1 --format json | jq '.cases[0].cpus[0]')
counter() { exits 0 lockscale run --plugin moody.so --workload counter --design single "$@" --force -o r.json; }

# A lock that starts fast and cannot keep it up gets the figure that it sustains.
counter --lock collapsing --threads 1 --rounds 3
holds r.json '.cases[0].summary.throughput.median < 1500'
holds r.json '.cases[0].trials | all(.warmup_seconds >= 0.001 and (.slice_rates | length >= 4))'

# Slow operations get a longer window. A given one is obeyed, and marked as too short.
counter --lock plodding --threads 1 --rounds 1
holds r.json '.cases[0].trials[0] | .ops >= 50 and .seconds >= 0.1'
counter --lock plodding --threads 1 --rounds 3 --duration 8ms
holds r.json '.cases[0] | .summary.settled == false and ([.trials[].ops] | min < 20)'
holds r.json '.run.warnings | any(.check == "unsettled")'
has err 'a longer run may not confirm the figure of 1 case'

# A lock that promises each thread a turn is measured until each has had one.
counter --lock tardy --threads 2 --rounds 1
holds r.json '.cases[0].trials[0].thread_ops | min > 0'

# Trials that all settled still mislead if one of them caught a burst that the others missed.
for burst in 3:true 30:false; do
    jq ".cases[0].trials = [${burst%:*}, 1, 1, 1, 1, 1, 1 | {ops: (1000 * .), seconds: 1, settled: true}]" r.json >burst.json
    exits 0 lockscale show burst.json --format json
    holds out ".cases[0].summary.settled == ${burst#*:}"
done

# Threads that share a CPU need many time slices, in the warm-up and in the window.
shared=(--cpus "$cpu" --threads 2)
counter --lock futex "${shared[@]}" --rounds 5
holds r.json '.cases[0].trials | all(.warmup_seconds >= 0.024 and .seconds >= 0.1) and any(.settled)'
counter --lock futex "${shared[@]}" --rounds 9 --duration 1ms
holds r.json '.cases[0] | .summary.settled == false'
counter --lock futex "${shared[@]}" --rounds 9 --warmup 0 --duration 50ms
holds r.json '.cases[0] | .summary.settled == false and ([.trials[].warmup_seconds] | min < 0.012)'

# They start with stretched critical sections, which end with the warm-up.
counter --lock timing "${shared[@]}" --rounds 1 --outside 250us
jq -s '{first: .[0], late: .[-10:] | min}' holds >held.json
holds held.json '.first > 400 and .late < 100'

# The plan knows how long such trials take, and that a fair spin lock then crawls.
expected() {
    lockscale plan --topology 'core:2 pu:1' --workload counter --design single --rounds 10 "$@" \
        --format json 2>err | jq .expected_seconds
}
jq -n "[$(expected --lock futex --threads 2), $(expected --lock futex --threads 8),
    $(expected --lock ticket --threads 8), $(expected --lock futex --threads 2 --inside 10ms)]" >plans.json
holds plans.json '.[0] < 0.25 and .[1] > 2 and .[2] > 1.5 * .[1] and .[3] > 5'

# Fixed work ends with equal counts, so its fairness is that while every thread still competes.
counter --lock favouring --threads 2 --ops 1000 --rounds 3
holds r.json '.cases[0] | (.trials | all(.thread_ops == [1000, 1000])) and .summary.fairness < 0.6'

# A writer that follows a reader has had the lock handed to it.
exits 0 lockscale run --plugin moody.so --workload list --design rw --lock alternating --threads 2 \
    --set updates=0,writers=1 --latency --rounds 1 -o rw.json
holds rw.json '.cases[0].summary | .handoff_rate > 0.9 and .longest_run <= 2'

# Default locks fit the design, and a run that can measure nothing is an error.
exits 0 lockscale run --workload hash --design rw --threads 1 --ops 1 --rounds 1 -o defaults.json
holds defaults.json '.cases | length >= 4 and all(.status == "ok")'
refuses 'every case is skipped, such as hash/rw under ticket: the design needs a shared mode' \
    lockscale run --workload hash --design rw --lock ticket,mcs -o nothing.json
[[ ! -e nothing.json ]] || fail 'a run of nothing left a file'

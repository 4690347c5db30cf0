# shellcheck shell=bash
# `profile` on locks that cost time although no call to lock them blocks.
# shellcheck source=tests/preload/lib.sh
. "$SOURCE_DIR/tests/preload/lib.sh"
build hidden -O2 -g "$SOURCE_DIR/tests/profile/hidden_waits.c"

profiled() { exits 0 lockscale profile --format json "$@"; }
# first JQ_EXPRESSION: of the costliest lock, with $own for the waiting that the program timed itself.
first() { holds out "$(grep '^{' err | jq .wait_seconds) as \$own | .locks[0] | $1"; }
# A busy machine adds waits for a CPU to the program's own figure.
# shellcheck disable=SC2016 # jq's variable
near='/ $own | . > 0.5 and . < 1.1'

profiled -- ./hidden herd
! grep -q 'without libdw' out || lacking libdw libdw-dev || exit 77
holds out '.verdict.matters and .verdict.lock == "gate"'
first ".retake_seconds $near"
first '.wait_seconds >= .retake_seconds and .holders[0].frames[0].function == "herd"'

profiled -o stall.json -- ./hidden stall
first ".longest_wait_seconds $near"
first '(.longest_waiter | startswith("stall")) and .holders[0].frames[0].function == "dawdle"'
exits 0 lockscale profile stall.json
has out 'The longest single wait was'

profiled -- ./hidden expiry
first ".retake_seconds $near"

# Threads that were woken together, and then wait for a CPU, do not wait for the mutex.
cpu=$(taskset -cp $$ | grep -oE '[0-9]+$')
profiled -- taskset -c "$cpu" ./hidden barrier
# shellcheck disable=SC2016
first '.retake_seconds < $own / 10'

for scene in napping spinning; do
    profiled -- ./hidden "$scene"
    holds out '.verdict.matters and .verdict.lock == "gate"'
    first ".retry_seconds $near"
    first '.contended == 0 and .longest_wait_seconds > 0.001 and
        all(.waiters[0], .holders[0]; .frames[0].function == "persist")'
done
profiled -- ./hidden opportunist
first '.failed_tries == 300 and .wait_seconds == 0'

# Whether a real line moves depends on the machine and its load, so here each read costs 2 µs more.
build distant.so -shared -fPIC "$SOURCE_DIR/tests/profile/distant_line.c" -ldl
# shellcheck disable=SC2016 # the inner shell expands it
distant='LD_PRELOAD=$LD_PRELOAD:./distant.so ./hidden $0'
profiled -- sh -c "$distant" private-reads
first '.reads == 200000 and .read_cost_seconds == 0'
profiled -- taskset -c "$cpu" ./hidden shared-reads
holds out '.locks[0].read_cost_seconds > 0 or any(.. | strings; test("on separate cores"))'
profiled --suite model.json -- sh -c "$distant" shared-reads
first '.reads == 200000 and .acquisitions == 200000 and .wait_seconds == 0'
first '.read_cost_seconds / 0.4 | . > 0.6 and . < 1.4'
first '.waiters[0] | .frames[0].function == "look_up" and .wait_seconds > 0.2'
holds out '.verdict | .matters and .lock == "catalogue" and .bound_over_run == null'
exits 0 lockscale plan model.json --format json
holds out '[.cases[] | select(.design == "rw") | .lock] | contains(["pthread-rwlock", "rw-bravo"])'
holds out 'all(.cases[]; .lock != "pthread-mutex" and .params.reads == 100)'

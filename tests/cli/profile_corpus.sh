# shellcheck shell=bash
# The verdict of `profile` on programs whose truth is known, with one for each runtime in its table.
# shellcheck source=tests/preload/lib.sh
. "$SOURCE_DIR/tests/preload/lib.sh"
corpus=$SOURCE_DIR/tests/profile/corpus
build plain -O2 -g "$corpus/plain.c"
ulimit -c 0

# judged EXPECTED NEVER COMMAND...: on a busy machine a short run may give too few samples, so it is
# tried again. The verdict NEVER is wrong on any machine; 0 stands for none.
judged() {
    for _ in 1 2 3 4 5; do
        lockscale profile --format json -- "${@:3}" >out 2>err || true
        holds out ".verdict.matters != $2"
        [[ $(jq "$1" out) != true ]] || return 0
    done
    fail "not true of ${*:3}: $1"
}
# blames NAME COMMAND...
blames() { judged ".verdict.matters and (.verdict.lock | test(\"$1\"))" false "${@:2}"; }
# A short lock is contended only while its threads happen to run side by side, or lose their CPU in it.
blames_short() { judged ".verdict.matters and (.verdict.lock | test(\"$1\"))" 0 "${@:2}"; }
clears() { judged '.verdict.matters == false' true "$@"; }
# doubts PLACE COMMAND...
doubts() { judged ".verdict.matters == null and any(.unexplained[]; .name | test(\"$1\"))" false "${@:2}"; }

lockscale profile --format json -- ./plain mutex 0.1 >out
! grep -q 'without libdw' out || lacking libdw libdw-dev || exit 77
holds out '.locks[0].name == "ledger_lock" and .sampled == [] and .time.lock_wait > 0'

# Nothing hides a plain mutex.
blames ledger_lock env -i ./plain mutex 0.2
holds out '.sampled[0] | .runtime == "pthread" and .waiters[0].frames[0].function == "post_entry"'
blames ledger_lock sh -c 'LD_PRELOAD= ./plain mutex 0.2; true'
blames ledger_lock ./plain daemon 0.2
blames ledger_lock ./plain crash 0.2
blames ledger_lock ./plain late 0.02 3
holds out '.busy_seconds < .seconds / 2'
if has_tool setpriv; then blames ledger_lock setpriv --reset-env ./plain mutex 0.2; fi
if build static -static -O2 "$corpus/plain.c" 2>/dev/null || lacking 'a static libc' libc6-dev; then
    blames ledger_lock ./static mutex 0.2
fi
# Without optimisation, a sleeper's stack needs its frame pointer.
build framed -O0 "$corpus/plain.c"
blames ledger_lock env -i ./framed mutex 0.2
holds out '[.sampled[0].waiters[0].frames[:2][].function] == ["post_entry", "repeat"]'

blames_short 'localtime lock.* in tell_time' ./plain localtime
blames_short 'rand lock.* in roll_dice' ./plain rand
blames_short 'stdio stream lock in write_journal' ./plain stdio
blames_short 'dl_iterate_phdr lock in walk_modules' ./plain phdr
MALLOC_ARENA_MAX=1 blames_short 'malloc arena lock in churn_heap' ./plain malloc
jemalloc=$(library_path libjemalloc.so.2)
if [[ $jemalloc ]] || lacking jemalloc libjemalloc2; then
    blames_short jemalloc env MALLOC_CONF=narenas:1,tcache:false LD_PRELOAD="$jemalloc" ./plain malloc
fi
blames 'file lock in lock_file' ./plain flock 0.2

doubts 'unknown futex .own_word. in own_futex' ./plain futex 0.2
holds out '.verdict.bound_over_run == null and .time.unexplained > 0.1'
doubts 'spin loop in own_spin' ./plain spin
judged '.verdict.matters == null' true ./plain semaphore
judged '.verdict.matters == null and (.doubts[0] | test("signal"))' false sh -c 'kill -SEGV $$'
judged '.verdict.matters == null and (.doubts[0] | test("--pid"))' false sh -c 'sleep 20 &'
kill "$(jq -r '.doubts[0] | capture("--pid (?<id>[0-9]+)").id' out)"

clears ./plain private
clears ./plain pool
holds out '.time.idle > 10 * .seconds * 0.5'
clears ./plain barrier
clears ./plain pipe 0.2
holds out '.time.io > .time.idle'
if has_tool xz; then
    seq 700000 >numbers
    clears xz -T2 -3 --block-size=500k -kf numbers
fi

# runtime NAME PACKAGE COMPILER ARGUMENT...
runtime() {
    has_tool "$3" || return 0
    "$3" -O2 -pthread "$corpus/runtimes.cc" -o runtime "${@:4}" || lacking "$1" "$2" || return 0
    blames "$1.* in update_totals" ./runtime
    clears ./runtime idle
}
runtime GMutex libglib2.0-0 c++ -DGLIB -l:libglib-2.0.so.0
runtime absl::Mutex libabsl-dev c++ -DABSEIL -labsl_synchronization
runtime 'TBB mutex' libtbb-dev c++ -DTBB -ltbb
runtime 'OpenMP lock' libgomp1 c++ -fopenmp
runtime 'OpenMP lock' libomp-dev clang++ -fopenmp

crates=/usr/share/cargo/registry
if has_tool cargo && { compgen -G "$crates/parking_lot-0.12*" || lacking parking_lot librust-parking-lot-dev; }; then
    cp "$corpus"/{Cargo.toml,locks.rs} .
    for feature in std::sync: parking_lot:parking_lot; do
        exits 0 cargo build --offline --target-dir target --features "${feature##*:}" \
            --config 'source.crates-io.replace-with="debian"' --config "source.debian.directory=\"$crates\""
        blames "${feature%:*} lock in .*update_totals" target/debug/locks
        clears target/debug/locks idle
    done
fi
if has_tool python3; then
    python=$(python3 -c 'import sys; print(sys.executable)')
    blames GIL "$python" "$corpus/gil.py"
    holds out '.verdict.bound_over_one_thread == null'
    judged '.verdict.matters == false' 0 "$python" "$corpus/gil.py" idle
fi
if has_tool javac; then
    javac -d . "$corpus/Monitor.java"
    blames 'Java monitor' java -cp . Monitor 3
    judged '.verdict.matters == false' 0 java -cp . Monitor 1
fi
if has_tool go; then
    GOCACHE=$PWD/go-cache GOFLAGS=-buildvcs=false go build -o goroutines "$corpus/mutex.go"
    judged '.verdict.matters == null and (.doubts[0] | test("pprof"))' false ./goroutines
fi

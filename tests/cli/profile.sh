# shellcheck shell=bash
# `profile` on programs whose behaviour is planted.
# shellcheck source=tests/preload/lib.sh
. "$SOURCE_DIR/tests/preload/lib.sh"
sources=$SOURCE_DIR/tests/profile
build planted -O2 -g "$sources/planted.c"

# profiled STATUS COMMAND...: the profile is in `out`, and what the program printed in `err`.
profiled() { exits "$1" lockscale profile --format json -- "${@:2}"; }
# row NAME JQ_EXPRESSION
row() { holds out "[.locks[] | select(.name | test(\"^$1\"))] | length == 1 and (.[0] | $2)"; }
# near MEASURED KEY: within 15% of what the program timed itself.
near() { holds out "$1 / $(grep '^{' err | jq ".$2") | . > 0.85 and . < 1.15"; }

profiled 0 ./planted hot
! grep -q 'without libdw' out || lacking libdw libdw-dev || exit 77
holds out '.format == "lockscale-profile" and .version == 1 and .threads == 4 and (.locks | length) == 3'
holds out '.locks[0].name == "hot" and .verdict.matters and .verdict.lock == "hot"'
row hot '.acquisitions == 180 and .contended > 10 and .threads == 3 and .kind == "mutex"'
row busy '.acquisitions == 300001 and .contended == 0 and .wait_seconds == 0'
row 'touch ' '.count == 1000 and .acquisitions == 2000'
row hot 'all(.holders[0], .waiters[0]; .wrappers[0].function == "grab" and (.frames[0] |
    .function == "slow_holder" and (.file | endswith("planted.c")) and .line > 0))'
row hot '([.waiters[].wait_seconds] | add) / .wait_seconds | . > 0.999 and . < 1.001'
row hot '.sleeping_share == 1'
near '.locks[0].wait_seconds' wait_seconds
near '.locks[0].hold_ns.p50' p50

profiled 0 ./planted brief
near '.locks[0].hold_ns.p50' hold
near '.locks[0].gap_ns.p50' gap
row hot '.hold_ns.samples < 5000 and .sleeping_share == 0'
holds out '.verdict.matters == false'

# The program also checks that each call means what it does in glibc.
exits 0 ./planted kinds
profiled 0 ./planted kinds
holds out '[.locks[] | {(.name): [.kind, .acquisitions, .count]}] | add == {
    recursive: ["recursive mutex", 4000, 1], checking: ["error-checking mutex", 2000, 1],
    robust: ["robust mutex", 2002, 1], inheriting: ["priority mutex", 2000, 1],
    buckets: ["mutex", 2000, 16], "pair+0": ["mutex", 2000, 1], "pair+'"$(./planted size)"'": ["mutex", 2000, 1],
    table: ["rwlock", 2000, 1], spinning: ["spinlock", 2000, 1], c11: ["mutex", 2000, 1], hot: ["mutex", 1, 1]}'
row table '.reads == 1500 and .threads == 2'
row hot '.failed_tries == 1 and .contended == 0'

profiled 0 ./planted condition
row hot '.acquisitions == 1 and .wait_seconds == 0 and .condition_waits >= 4 and .hold_ns.p50 < 1e7'

profiled 0 sh -c './planted children; ./planted children'
row hot '.acquisitions == 120002 and .count == 6'
row busy '.acquisitions == 4200 and .threads == 600'
holds out '.locks[] | select(.kind == "process-shared mutex") | .acquisitions == 120002'

profiled 0 ./planted short-lived
holds out '.locks[0].name == "hot" and .locks[1].count == 2000000 and .locks[1].acquisitions == 2000000'
has out 'locks were merged'

ulimit -c 0
for how in _exit crash kill; do
    profiled 1 ./planted "$how"
    row busy '.acquisitions == 12345'
    holds out '.ending != null'
done

# A signal for lockscale reaches the program, and the wait that it cuts short counts.
rm err
lockscale profile --format json -- ./planted deadlock >out 2>err &
eventually grep -q stuck err
kill -TERM $!
status=0
wait $! || status=$?
[[ $status == 143 ]] || fail "exit status $status after SIGTERM"
row busy '.acquisitions == 12345'
row hot '.wait_seconds > 0 and (.waiters[0].frames[0].function == "stuck_waiter")'
has out 'still waiting'

# With a table the program keeps its streams.
exits 0 lockscale profile -o saved.json -- sh -c 'cat; echo aside >&2' <<<typed
has out typed
has err aside
has out 'No lock matters here'
refuses 'saved.json exists' lockscale profile -o saved.json -- touch ran
refuses 'cannot' lockscale profile --suite nowhere/model.json -- touch ran
[[ ! -e ran ]] || fail 'the program ran although its profile could not be saved'
refuses 'goes after --' lockscale profile ./planted
refuses 'no program' lockscale profile -- no-such-program

strip -o stripped planted
profiled 0 ./stripped hot
holds out '.locks[0] | (.name | test("^stripped\\+0x[0-9a-f]+$")) and (.holders[0] |
    (.wrappers | length) == 1 and (.frames[0] | .function == null and .module == "stripped"))'
cp planted doomed
profiled 0 sh -c './doomed condition; rm doomed; cp stripped doomed'
has out 'has changed or gone'

if build static -static -x c - <<<'int main(void) { return 0; }' 2>/dev/null || lacking 'a static libc' libc6-dev; then
    build static -static "$sources/planted.c"
    profiled 0 ./static condition
    holds out '.is_blind and .verdict.matters != true and .time.idle > 0'
    has err 'statically linked'
fi

# The replacing library's traps hold for the profiler too.
build traps "$fixtures"/traps*.c
for trap in $(./traps); do
    [[ $trap =~ never_destroyed|thread_churn ]] || TRAPS_NATIVE=1 profiled 0 ./traps "$trap"
done
build allocator.so -shared -fPIC "$fixtures/allocator.c"
# shellcheck disable=SC2016 # the inner shell expands it
TRAPS_NATIVE=1 profiled 0 sh -c 'LD_PRELOAD=$LD_PRELOAD:./allocator.so ./traps allocation'

need c++
for level in -O0 -O2; do
    c++ "$level" -g -pthread "$sources/store.cc" -o store
    profiled 0 ./store
    row 'shop::Store::restock \\(store.cc:' '.acquisitions == 80 and
        .holders[0].frames[0].function == "shop::Store::restock"'
done

# shellcheck shell=bash
# Plug-ins behind a program's mutexes.
# shellcheck source=tests/preload/lib.sh
. "$SOURCE_DIR/tests/preload/lib.sh"

build traps "$fixtures"/traps*.c
build wander "$fixtures/wander.c"
build early.so -shared -fPIC "$fixtures/early.c"
build allocator.so -shared -fPIC "$fixtures/allocator.c"
build_plugins
under() { timeout 100 lockscale exec --plugin plugins.so --lock "$1" -- "${@:2}"; }
# behind LIBRARY LOCK PROGRAM...
behind() { under "$2" sh -c "LD_PRELOAD=\$LD_PRELOAD:$1 exec ${*:3}"; }

for lock in nodes monitor word; do
    for trap in $(./traps | grep -v unlock_elsewhere); do
        exits 0 under "$lock" ./traps "$trap"
    done
    exits 0 behind ./allocator.so "$lock" ./traps allocation
done
TRAPS_MS=200 exits 0 under lingers ./traps signals_are_not_lost free_after_unlock
exits 1 under open-door ./traps exclusion

exits 125 under word ./traps unlock_elsewhere
has err 'word must be released by the thread that took it'
# The same algorithm is treated according to what it declares.
exits 0 under declares ./traps unlock_elsewhere
has err allocated
lacks err forked
exits 0 under declares ./traps fork_with_waiters
has err forked

exits 125 under word:fails=1 ./traps timed
has err 'word keeps failing to take a free mutex'

# A mutex that is used before the plug-in can be loaded is adopted later, unless it is still held.
exits 0 behind ./early.so word ./traps timed
has out '2 turns, replaced'
EARLY_HOLDS=1 exits 0 behind ./early.so word ./traps timed
has out '3 turns, left'

# Settings arrive, and the node is that of the CPU where the thread is now.
if ./wander 0 1; then
    HWLOC_SYNTHETIC='package:2 numa:1 pu:1' exits 0 under word:tells=7 ./wander 0 1 0
    printf 'tells=7 node %s of 2, package %s of 2\n' 0 0 1 1 0 0 | diff - err || fail 'wrong nodes'
fi

# A source is compiled once for all its runs, and lasts through exec.
for _ in 1 2; do
    exits 0 lockscale exec --plugin "$SOURCE_DIR/docs/examples/my_lock.c" --lock my-lock -- \
        env -C / "$PWD/traps" exclusion
done
[[ $(find lockscale-* -name '*.so' | wc -l) == 1 ]] || fail 'not one copy of the plug-in'
chmod o+w "lockscale-$(id -u)"
refuses 'only you can write to' \
    lockscale exec --plugin "$SOURCE_DIR/docs/examples/my_lock.c" --lock my-lock -- true
chmod o-w "lockscale-$(id -u)"

if has_tool c++; then
    LD_PRELOAD=$(library_path libjemalloc.so.2) exits 0 lockscale exec --lock std-mutex \
        --plugin "$SOURCE_DIR/docs/examples/std_mutex.cc" -- ./traps exclusion allocation cancellation
fi

# shellcheck shell=bash
# What programs do to reader-writer locks, under every lock that has a shared mode.
# shellcheck source=tests/preload/lib.sh
. "$SOURCE_DIR/tests/preload/lib.sh"

build rw-traps -include "$fixtures/rw_traps.h" "$fixtures/traps.c" "$fixtures"/rw_traps_*.c -ldl
build_plugins
mapfile -t traps < <(./rw-traps)
under() { timeout 100 lockscale exec "$@"; }

# The traps hold under glibc, also beside a lock for mutexes, and notice when something is wrong.
for trap in "${traps[@]}"; do
    TRAPS_NATIVE=1 exits 0 ./rw-traps "$trap"
    TRAPS_NATIVE=1 exits 0 under --lock pthread-rwlock -- ./rw-traps "$trap"
done
exits 1 ./rw-traps exclusion
TRAPS_MS=20000 exits 1 under --plugin rw_plugins.so --rwlock careless-readers -- ./rw-traps exclusion

lockscale plan --rwlock all --format json -- true >plan.json
mapfile -t locks < <(jq -r '.cases[1:][].lock | ltrimstr("rwlock=")' plan.json)
((${#locks[@]} >= 5)) || fail 'too few locks have a shared mode'
for lock in "${locks[@]}" reader-flags wrapper; do
    echo "$lock"
    flags=(--rwlock "$lock")
    [[ " ${locks[*]} " == *" $lock "* ]] || flags+=(--plugin rw_plugins.so)
    for trap in "${traps[@]}"; do
        if [[ $trap == unlock_elsewhere && $lock =~ ^(pthread-rwlock|wrapper)$ ]]; then
            exits 125 under --lock ttas "${flags[@]}" -- ./rw-traps "$trap"
            has err "$lock must be released by the thread that took it"
        else
            exits 0 under "${flags[@]}" -- ./rw-traps "$trap"
        fi
    done
    exits 0 under --lock "$lock" "${flags[@]}" -- ./rw-traps exclusion fork_with_waiters
done

# Mutexes are replaced beside reader-writer locks only if a lock is named for them.
build traps "$fixtures"/traps*.c
exits 0 under --lock mcs-park --rwlock rw-bravo -- ./traps exclusion fork_with_waiters
exits 1 under --rwlock rw-bravo -- ./traps exclusion
has err is_replaced
TRAPS_NATIVE=1 exits 0 under --rwlock rw-bravo -- ./traps exclusion timed signals_are_not_lost
# An inner lockscale forgets the locks of an outer one.
TRAPS_NATIVE=1 exits 0 under --rwlock rw-bravo -- lockscale exec --lock ttas -- ./rw-traps exclusion

LOCKSCALE_MAX_THREADS=1 exits 125 under --plugin rw_plugins.so --rwlock reader-flags -- ./rw-traps tries
has err 'reader-flags has room for 1 threads'

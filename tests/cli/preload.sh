# shellcheck shell=bash
# What programs do to mutexes, under a lock of each kind. LOCKS=... tries others.
# shellcheck source=tests/preload/lib.sh
. "$SOURCE_DIR/tests/preload/lib.sh"

build traps "$fixtures"/traps*.c
build early.so -shared -fPIC "$fixtures/early.c"
build allocator.so -shared -fPIC "$fixtures/allocator.c"
mapfile -t traps < <(./traps)
under() { timeout 100 lockscale exec --lock "$1" -- "${@:2}"; }
# behind LIBRARY LOCK COMMAND...: with the user's own LD_PRELOAD
behind() { LD_PRELOAD=$1 under "${@:2}"; }

# The traps hold under glibc, and notice when nothing is replaced.
TRAPS_NATIVE=1 exits 0 ./traps "${traps[@]}"
exits 1 ./traps exclusion

# clh has no try-acquire. The two nodes give cohort its local queues, wherever this runs.
for lock in ${LOCKS:-ttas mcs clh mcs-park cohort tuned}; do
    echo "$lock"
    for trap in "${traps[@]}"; do
        HWLOC_SYNTHETIC='numa:2 pu:1' exits 0 under "$lock" ./traps "$trap"
    done
    for allocator in "$PWD/allocator.so" "$(library_path libjemalloc.so.2)" \
        "$(library_path libtcmalloc_minimal.so.4)"; do
        if [[ $allocator ]] || lacking 'jemalloc or tcmalloc' 'libjemalloc2, libtcmalloc-minimal4'; then
            exits 0 behind "$allocator" "$lock" ./traps allocation
        fi
    done
    jemalloc=$(library_path libjemalloc.so.2)
    [[ -z $jemalloc ]] || MALLOC_CONF=narenas:1,background_thread:true \
        exits 0 behind "$jemalloc" "$lock" ./traps allocation fork_in_a_storm
    EARLY_HOLDS=1 exits 0 under "$lock" sh -c "LD_PRELOAD=\$LD_PRELOAD:./early.so exec ./traps timed"
    has out '3 turns, replaced'
done
[[ -z ${LOCKS-} ]] || exit 0

# A lock in the pool pays for no fence that a lock in the mutex is spared.
build barrier "$fixtures/barrier.c"
if [[ $(./barrier) != unavailable ]]; then
    for lock in pthread-adaptive cohort; do
        exits 0 under "$lock" ./barrier
        has out barrier
    done
fi

# Locks that would call back into the library, need their thread's index, or know its ID.
for lock in pthread-mutex posix-semaphore bakery futex-pi; do
    exits 0 behind "$PWD/allocator.so" "$lock" ./traps exclusion try_on_free allocation cancellation
    exits 0 under "$lock" ./traps fork_with_waiters thread_churn
done
exits 0 under bakery ./traps unlock_elsewhere

# What a lock cannot honour ends the program, and is named.
exits 125 under futex-pi ./traps unlock_elsewhere
has err 'futex-pi must be released by the thread that took it'
exits 0 under peterson ./traps try_on_free thread_churn
exits 125 under peterson ./traps timed signals_are_not_lost
has err 'peterson has room for 2 threads'
LOCKSCALE_MAX_THREADS=1 exits 125 under anderson ./traps timed
has err 'set LOCKSCALE_MAX_THREADS'

# shellcheck shell=bash
# The traps with the replacing library linked in, so that this build's sanitizer judges its code.
# shellcheck source=tests/preload/lib.sh
. "$SOURCE_DIR/tests/preload/lib.sh"

# A sanitizer calls dlvsym before any code that it has instrumented can run.
mapfile -t sources < <(find "$SOURCE_DIR/bench/preload" -name '*.c' -not -path '*/record/*' -not -name lookup.c)
read -ra libraries <<<"$(sed -n "s/^dependency_libs='\(.*\)'/\1/p" "$BUILD_DIR/liblocks.la")"
build linked -g -DPRELOAD_IS_INSTRUMENTED "-fsanitize=$SANITIZER" -fno-sanitize-recover=all \
    "$fixtures"/traps*.c "${sources[@]}" "$BUILD_DIR/.libs/liblocks.a" "${libraries[@]}" \
    -Wl,--wrap=aligned_alloc,--wrap=free,--wrap=sem_wait

# Some traps unlock what they do not own, for the error.
export TRAPS_SANITIZER=$SANITIZER TSAN_OPTIONS="${TSAN_OPTIONS-} report_mutex_bugs=0"
export LOCKSCALE_THREADS=64 LOCKSCALE_NODES=0:0,1:1
traps=$(./linked)
if [[ $SANITIZER == thread ]]; then
    # It cannot follow a thread through its last destructors, nor start one after a fork with waiters.
    traps=$(grep -vx thread_churn <<<"$traps")
    export TRAPS_EMULATED=1
fi

# In the mutex and in the pool, with and without try-acquire, and with a part for each node.
for lock in ${LOCKS:-tuned clh cohort}; do
    for trap in $traps; do
        LOCKSCALE_LOCK=$lock exits 0 timeout 100 ./linked "$trap"
    done
done

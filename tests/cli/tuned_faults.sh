# shellcheck shell=bash
# The simulated machine passes the real code of `tuned`, also where the kernel refuses the barrier,
# and fails it without each step of its protocol.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

${CC:-cc} -fsanitize=thread -c -x c - -o probe.o <<<'int only_64_bits[sizeof(void *) == 8 ? 1 : -1];' ||
    lacking 'a 64-bit compiler with -fsanitize=thread' gcc || exit 77
explorer=$BUILD_DIR/tests/conformance/simulated.test
cat >module.c <<'END'
#include "locks/sync/futex.c"
#include "tuned.c"
#include "tuned_barrier.c"
#include "tuned_crowd.c"
#include "tuned_queue.c"
#include "tuned_spin.c"
#include "tuned_thread.c"
LS_PLUGIN(&lock_tuned);
END

# explored STATUS FILE SED_SCRIPT FINDING
explored() {
    cp -f "$SOURCE_DIR"/locks/blocking/tuned*.c .
    sed -i "$3" "$2"
    ! cmp -s "$2" "$SOURCE_DIR/locks/blocking/$2" || fail "$3 changes nothing"
    ${CC:-cc} -std=c11 -D_GNU_SOURCE -DLOCKS_SIMULATED -I"$SOURCE_DIR" -w -fPIC -O1 -fno-builtin \
        -fsanitize=thread -c module.c 2>err || fail "tuned does not compile after $3"
    ${CC:-cc} -shared -Wl,-Bsymbolic,-z,norelro module.o -o module.so
    EXPLORE_STEPS=$(($1 ? 30000000 : 3000000)) exits "$1" "$explorer" ./module.so tuned
    has out "$4"
}

explored 0 tuned_barrier.c 's/done = membarrier(.*/done = false;/' executions
explored 1 tuned_barrier.c 's/done = membarrier(.*/done = true;/' stalled
explored 1 tuned_queue.c 's/(&bucket->alarms, 1,/(\&bucket->alarms, 0,/' stalled
explored 1 tuned_queue.c 's/tuned_take_from(waiter->lock, TUNED_HANDED.*/true;/' violation
explored 1 tuned.c 's/atomic_signal_fence(.*/(void)tuned_turns(lock);/' "frees it"

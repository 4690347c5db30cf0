#!/bin/bash
# check catches locks in the old style, locks around a pthread mutex and faults among readers, and
# passes the correct twin of each.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

[[ -z $SANITIZER ]] || rest_does_not_apply "the simulated machine is built without sanitizers"
cp "$SOURCE_DIR"/tests/plugins/{twins.h,legacy.c,guarded.c,readers.c} .
simulated='.properties[] | select(.name == "simulated")'

# caught LOCK REASON weak|x86: what the simulated machine said in `out`, in a scene that is small.
caught() {
    holds out ".locks[] | select(.name == \"$1\") | $simulated | (.reason | test(\"$2\")) and
        (.reason | contains(\"cannot happen on x86\")) == (\"$3\" == \"weak\") and (.interleaving |
            .needs_weak_memory == (\"$3\" == \"weak\") and .fails_on_x86 == (\"$3\" == \"x86\") and
            (.scene | test(\"^[23] threads$\")) and (.steps | length < 40))"
}
# Some of these locks stall on real threads too, which is not the point here.
search() { exits 1 lockscale check --duration 8ms --timeout 100ms --format json --plugin "$@"; }

search legacy.c
caught buffered-flag 'inside together|race' x86
caught swapped-stores 'inside together|race' weak
caught stale-readers 'inside together|race' weak
caught stale-count aborted weak
caught store-in-flight 'frees it' weak

search guarded.c
caught unseen-waiter '1 asleep' weak
caught trusts-time-out 'inside together|race' x86
caught late-signal 'freed|race' x86
caught relaxed-benaphore 'race on guarded-data' weak
caught unguarded-release 'race on lock' x86
caught shared-guard 'race on lock' x86
caught annotated 'race on guarded-data' weak

search readers.c --lock inherits,wakes-one,keeps-turn
for lock in inherits wakes-one keeps-turn; do
    caught "$lock" 'readers did not share' x86
done

# A shared object meets real threads only. A busy machine makes those weaker, so it gets more goes.
mkdir lockscale
cp "$SOURCE_DIR/locks/lock.h" lockscale
${CC:-cc} -shared -fPIC -I. readers.c -o readers.so
# shows LOCK PROPERTY REASON
shows() {
    lockscale check --plugin readers.so --lock "$1" --duration 30ms --timeout 200ms --format json >out ||
        true
    jq -e ".locks[0].properties[] | select(.name == \"$2\") | .reason // \"\" | test(\"$3\")" out >err
}
eventually shows keeps-turn readers 'raced a writer'
eventually shows six-bits large-machine 'again after hundreds had'
eventually shows carries large-machine 'queued behind a writer, a reader and a writer were inside'
eventually shows one-byte large-machine 'were inside and a writer came, a reader and a writer'
eventually shows one-byte-no-try large-machine 'were inside and a writer came, a reader and a writer'

CFLAGS=-DMENDED exits 0 lockscale check --plugin legacy.c --plugin guarded.c --plugin readers.c \
    --duration 5ms --format json
holds out "[.locks[] | $simulated | .status == \"ok\"] | length == 19 and all"

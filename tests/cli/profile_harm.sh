# shellcheck shell=bash
# Programs that a profiler could break, under the library as it is built here, and as it is built for
# a glibc before 2.35.
# shellcheck source=tests/preload/lib.sh
. "$SOURCE_DIR/tests/preload/lib.sh"
sources=$SOURCE_DIR/tests/profile
build delicate -O1 -g -fno-omit-frame-pointer "$sources/delicate.c"
build names "$sources/names.c" -ldl
for name in stale fresh; do
    build "$name.so" -shared -fPIC -DLIBRARY -DWORK="$name" -DRELEASE=unlock "$sources/names.c"
done
mkdir old
build old/lockscale-profiler.so -shared -fPIC -include "$sources/old_glibc.h" \
    -fsanitize=undefined -fsanitize-undefined-trap-on-error \
    "$SOURCE_DIR"/bench/preload/{clocks,conditions,glibc,mapping,record/*}.c "$SOURCE_DIR/locks/sync/futex.c" \
    -static-libgcc -ldl -Wl,-z,defs,--version-script="$SOURCE_DIR/bench/preload/exports.map"
need nm
nm -D old/lockscale-profiler.so >symbols
lacks symbols _dl_find_object
lacks symbols dl_iterate_phdr

# A port whose padding is too small for a tag is refused, unless it is known to do without one.
# with_small_padding LINE
with_small_padding() {
    printf '%s\n' '#include <pthread.h>' '#define __pad2 __shared' "$1" \
        '#include "bench/preload/record/identity.h"' | build small.o -c -x c -
}
exits 1 with_small_padding ''
has err 'no room for a tag'
exits 0 with_small_padding '#define __loongarch__ 1'

# profiled COMMAND: a shell command, under the library that $choice chooses.
profiled() { exits 0 lockscale profile --format json -- sh -c "$choice $1"; }
# taken COUNT: by the one mutex that is a variable.
taken() { holds out "[.locks[] | select(.name == \"counted\") | .acquisitions] == [$1]"; }

for choice in '' "export LD_PRELOAD=$PWD/old/lockscale-profiler.so;"; do
    profiled './delicate fibers'
    ! grep -q 'without libdw' out || lacking libdw libdw-dev || exit 77
    taken 4
    profiled './delicate c11-thread'
    holds out '[.locks[0].waiters[0].frames[:2][].function] == ["touch", "c11_body"]'

    # check-ubsan's library brings 10 MB of other libraries. The one built above traps without them.
    if [[ $choice || -z ${DRIVER_DIR-} ]]; then
        profiled './delicate locked-memory'
        taken 21
    fi
    profiled 'ulimit -v 40000; ./delicate crowd'
    taken 20
    lacks out 'To bound memory'
    profiled './delicate confined'
    holds out '[.locks[].acquisitions] | add == 40'
    lacks out 'To bound memory'
    profiled './delicate exhausted'
    has out 'no address space left'

    profiled './delicate forks'
    taken 40
    profiled './delicate busy-loader'
    taken 1
    profiled './names ./stale.so stale ./fresh.so fresh'
    holds out '.locks[0] | (.name | startswith("shelf")) and any(.waiters[0].frames[]; .function == "fresh")'
done

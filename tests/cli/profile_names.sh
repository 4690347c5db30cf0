# shellcheck shell=bash
# The names that `profile` gives to the places where locks are taken.
# shellcheck source=tests/preload/lib.sh
. "$SOURCE_DIR/tests/preload/lib.sh"
source=$SOURCE_DIR/tests/profile/names.c
build names -O2 "$source" -ldl

# library FILE WORK RELEASE FLAG...
library() {
    build "$1.o" -c -O2 -fPIC -DLIBRARY -DWORK="$2" -DRELEASE="$3" "${@:4}" "$source"
    build "$1" -shared "$1.o"
}
profiled() { exits 0 lockscale profile --format json -o saved.json --force -- "$@"; }
# places JQ_EXPRESSION: it is true of the first frame of every waiter and holder.
places() { holds out "[.locks[0] | .waiters[], .holders[] | .frames[0]] | length > 1 and all($1)"; }

library plain.so fetch VENDOR_THREAD_unlock
profiled ./names ./plain.so fetch
! grep -q 'without libdw' out || lacking libdw libdw-dev || exit 77
places '.function == "inner_step"'

# Only what it does shows that this function is a wrapper.
library coy.so fetch give_back
profiled ./names ./coy.so fetch
places '.function == "inner_step"'

strip -o stripped.so plain.so
profiled ./names ./stripped.so fetch
places '.function == null and .module == "stripped.so"'
holds out '.locks[0].name | test("^stripped.so\\+0x[0-9a-f]+ under fetch$")'
exits 0 lockscale profile saved.json
grep -qE 'holders .* stripped.so\+0x[0-9a-f]+ under fetch' out || fail 'no name near the holder'

library older.so stale VENDOR_THREAD_unlock
library newer.so fresh VENDOR_THREAD_unlock
profiled ./names ./older.so stale ./newer.so fresh
places '.module == "newer.so"'

library split.so fetch VENDOR_THREAD_unlock -g -gsplit-dwarf
profiled ./names ./split.so fetch
holds out ".locks[0].waiters[0].frames | [.[0].function, .[0].line, .[1].function] ==
    [\"borrow\", $(grep -n 'the inlined call' "$source" | cut -d: -f1), \"inner_step\"]"
rm split.so.dwo
profiled ./names ./split.so fetch
places '.function == "inner_step" and .line == null'

# shellcheck shell=bash
# exec is invisible but for the lock.
# shellcheck source=tests/preload/lib.sh
. "$SOURCE_DIR/tests/preload/lib.sh"

refuses 'needs a lock' lockscale exec -- true
refuses 'no program' lockscale exec --lock tuned
refuses "did you mean 'tuned'" lockscale exec --lock tunde -- true
refuses 'takes one lock, not 2' lockscale exec --lock tas,mcs -- true
refuses 'unsafe' lockscale exec --lock none -- true
refuses "no program 'no-such-program'" lockscale exec --lock tuned -- no-such-program
refuses 'no shell reads it' lockscale exec --lock tuned -- 'echo hello'
refuses 'Is a directory' lockscale exec --lock tuned -- /
exits 0 lockscale exec --lock native -- env
lacks out LOCKSCALE_
lockscale exec --lock tuned -- true 2>err || ! grep -qE 'sanitizers|64-bit' err || rest_does_not_apply "$(<err)"

tuned() { lockscale exec --lock tuned "$@"; }
# shellcheck disable=SC2016 # nothing is to expand these
words=('' 'a b' '$(touch made)' --lock --help -- '{threads}' '*')
exits 0 tuned -- printf '[%s]' "${words[@]}"
[[ $(<out) == "$(printf '[%s]' "${words[@]}")" && ! -s err && ! -e made ]] || fail 'arguments'
exits 0 tuned printf '%s' --help
[[ $(<out) == --help ]] || fail "the program's flags"
exits 42 tuned -- sh -c 'cat; echo aside >&2; exit 42' <<<through
[[ $(<out) == through && $(<err) == aside ]] || fail 'streams'
exits 139 tuned -- sh -c 'ulimit -c 0; kill -SEGV $$'

# The same process, with the signals and descriptors that it was given.
lockscale exec --lock tuned -- sh -c 'trap "exit 9" TERM; echo $$ >pid; while :; do sleep 0.01; done' &
eventually test -s pid
[[ $(<pid) == "$!" ]] || fail 'another process'
kill -TERM $!
exits 9 wait $!
state() { "$@" grep -E '^(Sig(Blk|Ign)|Cpus_allowed:)' /proc/self/status && "$@" ls /proc/self/fd <&-; }
[[ $(state env) == "$(state tuned --)" ]] || fail 'signals or descriptors'
[[ $(trap '' XFSZ INT && state env) == "$(trap '' XFSZ INT && state tuned --)" ]] || fail 'ignored signals'

# Children have the lock too, beside the user's own libraries. An inner exec has the last word.
build traps "$fixtures"/traps*.c
exits 0 tuned -- sh -c './traps timed && exec ./traps timed'
LD_PRELOAD=libm.so.6 exits 0 tuned -- lockscale exec --lock mcs -- printenv LD_PRELOAD LOCKSCALE_LOCK
[[ $(<out) == /*/lockscale-preload.so:libm.so.6$'\n'mcs && $(grep -o preload.so out | wc -l) == 1 ]] ||
    fail 'LD_PRELOAD'
TRAPS_NATIVE=1 exits 0 tuned -- env -u LOCKSCALE_LOCK ./traps exclusion signals_are_not_lost

if build static -static "$fixtures/wander.c" 2>/dev/null; then
    exits 0 tuned -- ./static
    has err 'is statically linked, so it keeps its own locks'
fi

# Installed, and then moved to a folder whose name LD_PRELOAD cannot hold.
make -s -C "$BUILD_DIR" install-binPROGRAMS install-pkglibLTLIBRARIES DESTDIR="$PWD/staged" >out 2>err
mv staged 'moved: here'
exits 0 "$(find "$PWD/moved: here" -type f -name lockscale)" exec --lock tuned -- ./traps timed

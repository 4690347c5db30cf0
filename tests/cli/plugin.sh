#!/bin/bash
# Loading plug-ins, and the verdicts on those that cannot be loaded or that misbehave.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

read -ra compiler <<<"${CC:-cc}"
tutorial=$SOURCE_DIR/docs/examples/my_lock.c
mkdir 'temporary files'
export TMPDIR="$PWD/temporary files"
unset CFLAGS CPPFLAGS LDFLAGS LDLIBS

# shared OUTPUT ARGUMENT...
shared() { "${compiler[@]}" ${SANITIZER:+"-fsanitize=$SANITIZER"} -shared -fPIC -o "$@"; }
with() { lockscale list locks --format json --plugin "$@"; }

# A source, under a name that neither a shell nor a compiler may interpret.
# shellcheck disable=SC2016 # the name is meant literally
odd='-o $(touch pwned) `x` é.c'
cp -- "$tutorial" "$odd"
exits 0 lockscale list locks --format json "--plugin=$odd"
holds out '.locks[] | select(.name == "my-lock") | .family == "plugin"'
[[ ! -e pwned ]] || fail "a shell read the file's name"

# The compiler and its flags may have several words, and quotes.
sed 's/"my-lock"/NAME/' "$tutorial" >named.c
CC="${compiler[*]} -std=c11 -Wall -Wextra -Werror" CFLAGS="-DNAME='\"by-flag\"' -DX='a b'" \
    exits 0 with named.c
has out '"by-flag"'

# A plug-in of ABI 1 works, settings and all. Without its setting it aborts.
shared abi1.so "$SOURCE_DIR/tests/plugins/abi1.c"
exits 0 lockscale check --plugin abi1.so --lock abi-1:second=7us --duration 5ms --format json
holds out '.locks[0].properties[] | select(.name == "arrival-order") | .status == "ok"'
exits 0 lockscale run --plugin abi1.so --workload counter --design single --threads 2 \
    --lock abi-1:second=7us --duration 2ms --rounds 1 -o abi1.json
holds abi1.json '.cases[0].status == "ok"'
exits 1 lockscale check --plugin abi1.so --duration 5ms
refuses "abi-1" with abi1.so --plugin abi1.so

# What is no plug-in.
refuses "plug-in 'absent.so': No such file" with absent.so
refuses "not a regular file" with .
seq 100 >notes.txt
refuses "a plug-in is a shared object" with notes.txt
echo 'int nothing;' >library.c
refuses "not a lockscale plug-in" with library.c
echo 'unsigned lockscale_plugin[4] = {2000};' >later.c
refuses "ABI version 2000" with later.c
echo 'void elsewhere(void); void call(void) { elsewhere(); }' >unlinked.c
refuses "LDLIBS" with unlinked.c
echo 'this is not C' >prose.c
exits 2 with prose.c
has err "prose.c:1"
has err "plug-in 'prose.c': does not compile with \$CC"
CC=no-such-compiler refuses "cannot run 'no-such-compiler'" with prose.c
echo '/* lockscale-packages: no-such-package */' >needy.c
exits 2 with needy.c
has err "cannot find the packages"
TMPDIR=$PWD/absent refuses "set TMPDIR" with prose.c

# Misbehaviour while loading.
shared unruly.so -I"$SOURCE_DIR" "$SOURCE_DIR/tests/plugins/unruly.c"
for moment in load unload unavailable; do
    UNRULY=$moment-crash refuses "it ended with signal 6 (Aborted) while loading" with unruly.so
done
UNRULY=load-exit refuses "it exited while loading" with unruly.so
UNRULY=load-print exits 0 with unruly.so
holds out '.locks[-1].name == "unruly"'
has err chatter

# An interrupt while it hangs ends the program, and leaves nothing behind.
CPPFLAGS="-I'$SOURCE_DIR'" UNRULY=load-hang exits 143 timeout --preserve-status --foreground 0.5 \
    lockscale list locks --plugin "$SOURCE_DIR/tests/plugins/unruly.c"
[[ -z $(find "$TMPDIR" -name 'lockscale-*') ]] || fail "temporary files were left"

# Misbehaviour in acquire costs only that lock's cases.
for fault in hang:stalled crash:crashed; do
    export UNRULY=acquire-${fault%:*}
    rm -f run.json
    exits 1 lockscale check --plugin unruly.so --lock unruly,tas --duration 2ms --timeout 1s \
        --format json
    holds out "[.locks[].status] == [\"${fault#*:}\", \"ok\"]"
    holds out '.locks[0].reason | contains("1 thread in acquire")'
    exits 1 lockscale run --plugin unruly.so --workload counter --design single --threads 1 \
        --lock unruly,tas --duration 2ms --rounds 2 --timeout 1s -o run.json
    holds run.json "[.cases[] | {(.lock): .status}] | add == {unruly: \"${fault#*:}\", tas: \"ok\"}"
done

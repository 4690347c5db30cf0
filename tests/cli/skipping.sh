# shellcheck shell=bash
# A test skips only for a missing tool or missing data, and the summary names what is missing.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
unset NEED_ALL_TOOLS

# A tree without public data, in which `tuned` does not compile.
mkdir -p tree/tests
cp "$SOURCE_DIR/tests/lib.sh" tree/tests
cp -r --no-preserve=mode "$SOURCE_DIR/locks" tree
echo '#error planted' >>tree/locks/blocking/tuned_spin.c
in_tree() { SOURCE_DIR=$PWD/tree bash "$@"; }

# logged STATUS NAME COMMANDS: runs them as a test, whose log is NAME.log.
logged() {
    exits "$1" in_tree -c ". tree/tests/lib.sh; $3"
    mv out "$2.log"
}

logged 77 tools 'command() { false; }; need gnuplot no-such-tool'
logged 77 data 'has_data results || true'
logged 0 privilege 'rest_does_not_apply "it is not allowed"'
NEED_ALL_TOOLS=1 logged 1 ci 'need no-such-tool'

exits 0 "$SOURCE_DIR/build-aux/list-missing" tools.log data.log privilege.log
has out 'tools: gnuplot (Debian package gnuplot-nox)'
has out 'tools: no-such-tool'
has out 'data: the public data ../shared/data/results'
lacks out privilege
exits 0 "$SOURCE_DIR/build-aux/list-missing" privilege.log
[[ ! -s out ]] || fail 'a summary although nothing is missing'

# Only a compiler that cannot instrument at all is a reason to skip.
status=0
in_tree "$SOURCE_DIR/tests/cli/tuned_faults.sh" >out 2>err || status=$?
! grep '^missing: a 64-bit compiler' out || exit 77
[[ $status == 1 ]] || fail "a compile error gave status $status"
has err 'tuned does not compile'
has err planted

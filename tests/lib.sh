# shellcheck shell=bash
# Sourced by every script test. It moves to a scratch folder and puts the built program on PATH.
set -euo pipefail

: "${SOURCE_DIR:?run the tests through make check}" "${BUILD_DIR:?}" "${SANITIZER=}"
export PATH="${DRIVER_DIR:-$BUILD_DIR}:$PATH"
export SHARED_DATA="$SOURCE_DIR/../shared/data"
unset COLUMNS NO_COLOR

scratch=$(mktemp -d)
# A test that had to leave a part out has not passed: it counts as skipped.
leave() {
    local status=$?
    [[ $status != 0 || ! -e $scratch/.left-out ]] || status=77
    rm -rf "$scratch"
    exit "$status"
}
trap leave EXIT
cd "$scratch"

fail() {
    echo "FAILED at ${BASH_SOURCE[-1]##*/}:${BASH_LINENO[-2]}: $*" >&2
    tail -n 40 out err >&2 2>/dev/null || true
    exit 1
}

# Only a missing tool or missing public data is a reason to skip. build-aux/list-missing repeats the
# lines that start with "missing:" at the end of `make check`.

# missing WHAT: makes the test count as skipped. It is false, so that the caller leaves a part out.
missing() {
    echo "missing: $1"
    touch "$scratch/.left-out"
    return 1
}

# lacking TOOL PACKAGE: as missing. CI installs everything, and sets NEED_ALL_TOOLS to make this fail.
lacking() {
    [[ -z ${NEED_ALL_TOOLS-} ]] || fail "$1 is not installed"
    missing "$1 (Debian package $2)"
}

# package_of PROGRAM
package_of() {
    case $1 in
    nm | readelf) echo binutils ;;
    busybox) echo busybox-static ;;
    c++) echo g++ ;;
    chrt | setpriv | taskset) echo util-linux ;;
    clang++) echo clang ;;
    db_bench) echo rocksdb-tools ;;
    go) echo golang-go ;;
    gnuplot) echo gnuplot-nox ;;
    groff) echo groff-base ;;
    ip) echo iproute2 ;;
    java | javac) echo default-jdk-headless ;;
    kccachetest) echo kyotocabinet-utils ;;
    munged) echo munge ;;
    qemu-system-x86_64) echo qemu-system-x86 ;;
    sbatch) echo slurm-client ;;
    script) echo bsdutils ;;
    xmllint) echo libxml2-utils ;;
    xz) echo xz-utils ;;
    *) echo "$1" ;;
    esac
}

has_tool() { command -v "$1" >/dev/null || lacking "$1" "$(package_of "$1")"; }

# has_data PATH: PATH is relative to the folder of public data.
has_data() { [[ -e $SHARED_DATA/$1 ]] || missing "the public data ../shared/data/$1"; }

# need PROGRAM...: skips the rest of the test unless all of them are installed.
need() {
    local program status=0
    for program; do
        has_tool "$program" || status=77
    done
    ((status == 0)) || exit "$status"
}

# rest_does_not_apply REASON: ends a test whose earlier checks are all that can be checked here.
rest_does_not_apply() {
    echo "the rest does not apply: $1"
    exit 0
}

# exits STATUS COMMAND...: runs it, with stdout in the file `out` and stderr in `err`.
exits() {
    local expected=$1 status=0
    shift
    "$@" >out 2>err || status=$?
    [[ $status == "$expected" ]] || fail "exit status $status, not $expected: $*"
}

# has FILE TEXT, lacks FILE TEXT
has() { grep -qF -- "$2" "$1" || fail "$1 lacks: $2"; }
lacks() { [[ $(grep -cF -- "$2" "$1") == 0 ]] || fail "$1 has: $2"; }

# holds FILE JQ_EXPRESSION
holds() { [[ $(jq "$2" "$1") == true ]] || fail "not true of $1: $2"; }

# refuses TEXT COMMAND...: exit status 2, nothing on stdout, and one line on stderr that has TEXT.
refuses() {
    local text=$1
    shift
    exits 2 "$@"
    has err "$text"
    [[ ! -s out && $(wc -l <err) == 1 ]] || fail "more than one line from: $*"
}

# racy COMMAND...: for code that races on purpose, which the sanitizers would stop first.
racy() { TSAN_OPTIONS="${TSAN_OPTIONS:-} report_bugs=0" "$@"; }

need jq

# build_shared SOURCE LIBRARY: from tests/cli.
build_shared() {
    mkdir -p lockscale
    cp "$SOURCE_DIR/locks/lock.h" lockscale/
    ${CC:-cc} -shared -fPIC -D_GNU_SOURCE -I. "$SOURCE_DIR/tests/cli/$1" -o "$2"
}

build_unruly_locks() { build_shared unruly_locks.c unruly.so; }

# eventually COMMAND...: waits until it succeeds.
eventually() {
    local deadline=$((SECONDS + 120))
    until "$@" 2>/dev/null; do
        ((SECONDS < deadline)) || fail "never came true: $*"
        sleep 0.01
    done
}

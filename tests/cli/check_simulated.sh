#!/bin/bash
# The simulated machine as part of check, on plug-ins. tests/conformance tests its memory model.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

cp "$SOURCE_DIR"/tests/plugins/{twins.h,subtle.c,opaque.c} .
simulated='.properties[] | select(.name == "simulated")'
# Some of these locks stall on real threads too, which is not the point here.
check() { racy lockscale check --duration 2ms --timeout 100ms "$@"; }

# A failure shows who did what on which line, and its seed replays it.
exits 1 check --plugin subtle.c --lock relaxed-link
has out "The shortest failure found for relaxed-link: 2 threads"
has out "takes effect BEFORE the store of 1 above"
has_lines() { ! grep -q 'without libdw' out || lacking libdw libdw-dev; }
if has_lines; then
    line=$(grep -n 'THE HANG' subtle.c | cut -d: -f1)
    grep -qE "T[01] +subtle.c:$((line - 1)) +spins for ever" out || fail "no source line"
fi
steps() { sed -n '/^The shortest/,/^Replay/p' out; }
steps >first
(($(wc -l <first) < 25)) || fail "the interleaving is not short"
read -ra replay < <(sed -n 's/^Replay: //p' out)
exits 1 "${replay[@]}"
steps | diff first - >err || fail "the replay differs"
CFLAGS=-DMENDED exits 0 "${replay[@]}"
has out "does not fail"

# What it cannot see into is neither passed nor failed.
exits 0 lockscale check --plugin opaque.c --seed 1 --format json
holds out "[.locks[] | $simulated | [.status, .reason]] == [[\"ok\", null],
    [\"skipped\", \"not explored: it uses assembly, or an intrinsic of the processor\"],
    [\"skipped\", \"not explored: it uses getppid, which is outside its source\"]]"

refuses "--seed" lockscale check --seed 0
refuses "--threads needs --traffic" lockscale check --threads 2

[[ -z $SANITIZER ]] || exit 0 # the machine itself is built without them

mkdir lockscale
cp "$SOURCE_DIR/locks/lock.h" lockscale
${CC:-cc} -shared -fPIC -I. opaque.c -o opaque.so
exits 0 lockscale check --plugin opaque.so --lock plain --duration 2ms
has out "not explored: it was given as a shared object"
has out "1 lock was not explored"

# Nor is code in a static library taken for the plug-in's own.
echo 'void hidden(int *word) { __atomic_store_n(word, 0, __ATOMIC_RELEASE); }' >hidden.c
${CC:-cc} -c -fPIC hidden.c
sed 's/atomic_store_explicit(.*/void hidden(void *); hidden(lock);/' opaque.c >linked.c
LDLIBS=hidden.o exits 0 lockscale check --plugin linked.c --lock plain --seed 1
has out "not explored: it uses hidden"

declare -A bugs=(
    [wrong-fence]='a data race on guarded-data'
    [only-volatile]='a data race on guarded-data'
    [no-barrier]='0 spinning and 1 asleep'
    [impatient]='two threads were inside together|race'
    [trusts-wake-up]='two threads were inside together|race'
    [late-touch]='freed|frees'
    [least-setting]='1 spinning'
    [relaxed-reader]='a data race on guarded-data'
)
# Clang does not tell the machine which compare-and-swap is weak.
${CC:-cc} --version | grep -q clang || bugs[weak-swap]='1 spinning'
exits 1 check --plugin subtle.c --lock "$(IFS=, && echo "${!bugs[*]}")" --format json
for lock in "${!bugs[@]}"; do
    holds out ".locks[] | select(.name == \"$lock\") | $simulated |
        (.reason | test(\"${bugs[$lock]}\")) and (.interleaving | .seed > 0 and (.steps | length > 1))"
done
CFLAGS=-DMENDED exits 0 lockscale check --plugin subtle.c --duration 5ms --format json
holds out "[.locks[] | $simulated | .status == \"ok\" and (.note | contains(\"not exhaustive\"))] |
    length == 10 and all"

# C++, with a table that a constructor fills.
need "${CXX:-c++}"
cat >flag.cc <<'END'
#include "mutex_adapter.hh"
#include <atomic>
struct Flag {
    std::atomic<bool> held{false};
    bool try_lock() { return !held.exchange(true, std::memory_order_acquire); }
    void lock() { while (!try_lock()) {} }
    void unlock() { held.store(false, std::memory_order_relaxed); }
};
static const ls_lock_ops ops = mutex_ops<Flag>("flag-class");
LS_PLUGIN(&ops);
END
cp "$SOURCE_DIR/docs/examples/mutex_adapter.hh" .
exits 1 lockscale check --plugin flag.cc --seed 1
has out "a data race on guarded-data"
! has_lines || has out "flag.cc:7"

#!/bin/bash
# What check says beside pass or fail: what it left out, where a failure can happen, and on which line.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

check() { racy lockscale check --duration 2ms "$@"; }
last_line() { tail -n 1 out >last; }

# The lock's atomics are in headers of their own, and one of them is never inlined.
cat >my_atomics.h <<'END'
static inline void put(int *word, int value) { __atomic_store_n(word, value, __ATOMIC_RELEASE); }
END
cat >machine.h <<'END'
__attribute__((noinline)) static int word_xchg(int *word) { return __atomic_exchange_n(word, 1, ORDER); }
END
cat >pair.c <<'END'
#include <lockscale/lock.h>
#include "machine.h"
#include "my_atomics.h"
typedef struct { int word, uses; } latch;
static void lock(latch *it) { while (word_xchg(&it->word)) while (PEEK) sched_yield(); }
static void unlock(latch *it) { put(&it->word, 0); put(&it->uses, 1); }
#ifdef CLAIMS
LS_PLUGIN_OF_PAIR("latch", latch, lock, unlock, .flags = LS_FREE_AFTER_RELEASE, .summary = "mine");
#else
LS_PLUGIN_OF_PAIR("latch", latch, lock, unlock);
#endif
END
right='-std=c11 -pedantic-errors -DORDER=__ATOMIC_ACQUIRE'

# The last line names what was not claimed, and how to claim it. The claim then shows the bug.
CFLAGS="$right -DPEEK=0" exits 0 check --plugin pair.c
last_line
has last "1 lock passed, 0 failed."
has last "freeing straight after a release (.flags = LS_FREE_AFTER_RELEASE)"
has last "arrival order (.fairness = LS_FIFO)"
lacks last "not explored"
CFLAGS="$right -DPEEK=0 -DCLAIMS" exits 1 check --plugin pair.c
has out "frees"
has out "The lock fails with the stronger ordering of x86 too."

CFLAGS="-DORDER=__ATOMIC_RELAXED -DPEEK=0" exits 1 check --plugin pair.c
has out "This failure needs weak memory"
if ! grep -q 'without libdw' out || lacking libdw libdw-dev; then
    grep -qE 'pair.c:5 +exchange' out || fail "not the line that calls the function"
    grep -qE 'pair.c:6 +store' out || fail "not the line that calls the inlined function"
else
    grep -qE '\+0x[0-9a-f]+ +exchange' out || fail "no offset"
fi

# A plain read of the lock word is wrong, but not because memory is weak.
CFLAGS="$right -DPEEK=it-\\>word" exits 1 check --plugin pair.c
has out "This failure is a plain read"
lacks out "weak memory"

exits 0 check --lock pthread-mutex,ticket,rw-readers-first --format json
holds out '[.locks[] | [.left_out[].name]] == [["simulated", "arrival-order", "bounded-waiting", "numa"],
    ["numa"], ["free-after-release", "arrival-order", "bounded-waiting", "numa"]]'
holds out '[.locks[].left_out[] | .reason and .remedy] | all'
exits 0 check --lock pthread-mutex
last_line
has last "1 lock was not explored"
has last "To test that, give all of the lock's code to --plugin"

# In a build with ThreadSanitizer, the simulated machine crashes where a lock leaves its source.
[[ $SANITIZER != *thread* ]] || exit 0

# A fault is found although other paths leave the source.
cat >partly.c <<'END'
#include <lockscale/lock.h>
#include <unistd.h>
static void lock(int *word) { while (__atomic_exchange_n(word, 1, ORDER)) (void)getppid(); }
static void unlock(int *word) { __atomic_store_n(word, 0, __ATOMIC_RELEASE); }
LS_PLUGIN_OF_PAIR("partly", int, lock, unlock);
END
CFLAGS=-DORDER=__ATOMIC_RELAXED exits 1 check --plugin partly.c
has out "a data race on guarded-data"
CFLAGS=-DORDER=__ATOMIC_ACQUIRE exits 0 check --plugin partly.c
has out "not explored: it uses getppid"

# A monitor from the C++ library is explored, and its steps are on the lock's own lines.
# The plug-in must use the program's sanitizer runtime, which has no part for C++.
if [[ -n $SANITIZER && ${CC-} == *clang* ]]; then
    export CXX="${CXX:-clang++}"
fi
read -r cxx _ <<<"${CXX:-c++}"
need "$cxx"
cat >monitor.cc <<'END'
#include <lockscale/mutex_adapter.hh>
#include <condition_variable>
#include <mutex>
struct Monitor {
    std::mutex guard;
    std::condition_variable freed;
    bool taken = false;
    void lock() { std::unique_lock<std::mutex> in(guard); WAIT (taken) freed.wait(in); taken = true; }
    void unlock() { std::lock_guard<std::mutex> in(guard); taken = false; freed.notify_one(); }
};
static const ls_lock_ops ops = mutex_ops<Monitor>("monitor");
LS_PLUGIN(&ops);
END
CXXFLAGS="-DWAIT=if -fno-sanitize=vptr" exits 1 check --plugin monitor.cc --format json
holds out '[.locks[0].properties[-1].interleaving.steps[].source // empty | test("^(monitor.cc:[89]$|[+]0x)")] |
    length > 4 and all'
CXXFLAGS="-DWAIT=while -fno-sanitize=vptr" exits 0 check --plugin monitor.cc
grep -qE 'simulated +ok' out || fail "the monitor was not explored"

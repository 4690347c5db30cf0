#!/bin/bash
# The examples compile without a warning and pass the conformance test.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

export CFLAGS='-std=c11 -Wall -Wextra -Wpedantic -Werror' CXXFLAGS='-Wall -Wextra -Werror'

# example FILE LOCK [STATUS_UNDER_TSAN]
example() {
    local status=ok
    [[ $SANITIZER != *thread* ]] || status=${3:-ok}
    exits 0 lockscale check --plugin "$SOURCE_DIR/docs/examples/$1" --duration 10ms --format json
    holds out "[.locks[] | [.name, .status]] == [[\"$2\", \"$status\"]]"
    echo "$2: $status"
}

example my_lock.c my-lock
example plain_pair.c latch
# It declares nothing, so nothing is said of it.
exits 0 lockscale list locks --plugin "$SOURCE_DIR/docs/examples/plain_pair.c" --lock latch,tas --format json
holds out '[.locks[] | {(.name): [.waits, .fairness]}] | add == {latch: [null, null], tas: ["spins", "unfair"]}'

# With Debian's crates, and no network. The sanitizers cannot see into Rust.
crates=/usr/share/cargo/registry
if [[ -z $SANITIZER ]] && has_tool cargo &&
    { compgen -G "$crates/parking_lot-0.12*" || lacking parking_lot librust-parking-lot-dev; }; then
    cp -r --no-preserve=mode "$SOURCE_DIR/docs/examples/parking_lot" .
    RUSTFLAGS=-Dwarnings exits 0 env -C parking_lot cargo build --offline --target-dir target \
        --config 'source.crates-io.replace-with="debian"' --config "source.debian.directory=\"$crates\""
    exits 0 lockscale check --plugin parking_lot/target/debug/libparking_lot_plugin.so --duration 10ms --format json
    holds out '.locks[0] | .name == "parking-lot" and (.properties[] | select(.name == "try-acquire").status) == "ok"'
fi

# One program cannot hold the sanitizers of two compilers.
if [[ -n $SANITIZER && ${CC-} == *clang* ]]; then
    export CXX=${CXX:-clang++}
    CXXFLAGS+=' -fno-sanitize=vptr' # its runtime is not in a C program
fi
read -r cxx _ <<<"${CXX:-c++}"
need "$cxx"

# From a folder of one's own: the adapter is found, and takes what each class has.
cat >mine.cc <<'END'
#include "mutex_adapter.hh"
#include <mutex>
#include <shared_mutex>
struct Basic : private std::mutex {
    using std::mutex::lock;
    using std::mutex::unlock;
};
static const ls_lock_ops basic = mutex_ops<Basic>("basic"), shared = mutex_ops<std::shared_mutex>("shared"),
                         recursive = mutex_ops<std::recursive_mutex>("recursive");
LS_PLUGIN(&basic, &shared, &recursive);
END
exits 0 lockscale check --plugin mine.cc --duration 10ms --format json
holds out '[.locks[] | [.properties[] | select(.name == "try-acquire" or .name == "readers").status]]
    == [["skipped", "skipped"], ["ok", "ok"], ["ok", "skipped"]]'

CXXFLAGS="$CXXFLAGS -std=c++11 -Wpedantic" example std_mutex.cc std-mutex
for entry in absl:absl_synchronization 'tbb:tbb >= 2021.4'; do
    if pkg-config --exists "${entry#*:}" || lacking "${entry#*:}" "lib${entry%:*}-dev"; then
        example "${entry%:*}_mutex.cc" "${entry%:*}-mutex" skipped
    fi
done

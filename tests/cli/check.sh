#!/bin/bash
# The check command. The test itself is proved in tests/conformance.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

check() { lockscale check --duration 2ms "$@"; }

exits 0 check --lock ticket,two-phase:spin=1us,pthread-rwlock --format json
holds out '[.locks[] | [.name, .status, .reason]] ==
    [["ticket", "ok", null], ["two-phase:spin=1us", "ok", null], ["pthread-rwlock", "ok", null]]'
tried='[.properties[] | select(.status == "ok" and .acquisitions > 0) | .name]'
holds out ".locks[0] | $tried == [\"one-thread\", \"exclusion\", \"wake-up\", \"progress\",
    \"try-acquire\", \"nesting\", \"arrival-order\", \"bounded-waiting\", \"large-machine\",
    \"simulated\"]"
holds out ".locks[2] | $tried | any(. == \"readers\") and all(. != \"arrival-order\")"
has err "[3/3] pthread-rwlock: ok"

# A few locks get a row for each property, and many a row each.
exits 0 check --lock tas
has out "not claimed"
has out "1 lock passed, 0 failed."
exits 1 racy check --lock tas,none,futex,cas --quiet
grep -qE '^tas +all 8 +ok' out || fail "no summary of tas"
grep -qE '^none +exclusion +violation .*two threads were inside together' out || fail "no cause"
has out "3 locks passed, 1 failed."
[[ ! -s err ]] || fail "--quiet was not"

if [[ $(uname -m) != aarch64 ]]; then
    exits 0 check --lock llsc --format json
    holds out '.locks[0] | .status == "skipped" and (.reason | contains("Arm"))'
fi

refuses "did you mean 'ticket'" check --lock tickt
refuses "--timeout: '1ms' is shorter than 100 ms" check --timeout 1ms
refuses "--duration" lockscale check --duration soon

# shellcheck shell=bash
# The suite `hazards`: every bug is seen and described, or is said not to have been provoked.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

# The longer timeout is for machines so busy that a thread which could run looks stuck.
status=0
racy lockscale run hazards --timeout 600ms -o result.json >out 2>err || status=$?
# 0 says that every bug was caught, and 1 that some was not provoked.
holds result.json "(if any(.cases[]; .status == \"skipped\") then 1 else 0 end) == $status"
holds result.json '.complete and (.cases | length) == 11'

# seen DESIGN_OR_LOCK STATUS REGEX
seen() {
    holds result.json "[.cases[] | select(.design == \"$1\" or .lock == \"$1\")
        | .status == \"$2\" and (.reason | test(\"$3\"))] == [true]"
}

# may_be_seen: likewise, for bugs that need two threads to be running at the same moment.
may_be_seen() { (seen "$1" skipped '^not provoked') 2>/dev/null || seen "$@"; }

may_be_seen flag violation '^lost [0-9,]+ of [0-9,]+ updates'
may_be_seen peterson-unfenced violation '^lost [0-9,]+ of [0-9,]+ updates'
seen unlocked violation '^lost [0-9,]+ of [0-9,]+ updates'
seen publish-first violation 'items were used before they were initialised'
seen park-queue-racy stalled 'threads stuck'
seen if-wait violation 'takes were from an empty buffer'
seen one-condition stalled 'holds 0 of 1 items, thread 0 waits for room|holds 1 of 1 items.*an item'
seen mutex-outside stalled 'holds the lock and waits for'
seen signal-one stalled 'bytes are free.* holds [0-9]+ and waits for'
seen all-left stalled 'thread 0 holds fork 0 and waits for fork 1, .*thread 4 holds fork 4 and waits for fork 0'
seen any-order stalled 'holds account.* waits for account.* holds account.* waits for account'

# The same cases with the bugs taken out pass, so neither the settings nor stopping is to blame.
jq 'del(.expect) | .rounds = 1 | .timeout = "30s" | .cases |= map(.duration = "10ms"
    | .design |= ({"unlocked": "atomic", "publish-first": "two-conditions",
        "if-wait": "two-conditions", "one-condition": "broadcast", "mutex-outside": "semaphores",
        "signal-one": "broadcast", "all-left": "ordered", "any-order": "ordered"}[.] // .)
    | if .lock then .lock |= ({"flag": "tas", "peterson-unfenced": "peterson",
        "park-queue-racy": "park-queue"}[.] // .) else . end)' \
    "$SOURCE_DIR/bench/suites/hazards.json" >twins.json
jq '.expect = "failure"' twins.json >uncaught.json
exits 1 lockscale run uncaught.json --workload counter -o /dev/null
exits 0 lockscale run twins.json -o twins-result.json
holds twins-result.json '[.cases[].status] == [range(11) | "ok"]'

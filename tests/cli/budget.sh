# shellcheck shell=bash
# The budget holds for fixed work, across resumed sittings and for each shard.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

build_shared moody_locks.c moody.so
counter=(lockscale run --plugin moody.so --workload counter --design single --threads 1)

# A convoy is foretold, where one can form.
convoy() { exits 0 lockscale plan --topology 'core:2 pu:1' --workload counter --design single --format json "$@"; }
convoy --lock ticket --threads 8 --ops 100000 --rounds 1
has err 'ticket waits a time slice for most turns'
holds out '.expected_seconds > 1000'
convoy --lock ticket --threads 2 --ops 100000
lacks err warning
convoy --lock ticket --threads 8 --ops 100
lacks err warning
convoy --lock tas,mcs-park --threads 8 --ops 100000
lacks err warning

# Hours of work show their progress, and end with the budget, or sooner if they are hopeless.
for budget in 700ms 10m; do
    exits 2 timeout 120 "${counter[@]}" --lock plodding --ops 1e9 --budget $budget -o "$budget.json"
    has err 'of 1,000,000,000 operations under plodding'
    holds "$budget.json" '.cases[0] | .status == "skipped" and (.reason | test("would overrun --budget"))'
done

# Once the sittings have spent the budget together, a resumed run only finishes its file.
endless=("${counter[@]}" --lock futex --duration 2ms --rounds 100000 -q -o r.json --resume)
"${endless[@]}" --budget 1h >/dev/null 2>&1 &
has_spent() { [[ $(tail -n 1 r.json.journal | jq '.spent_ms > 500 and .trial.round > 1') == true ]]; }
eventually has_spent
kill -TERM $!
wait $! || [[ $? == 143 ]]
trials=$(jq '.cases[0].trials | length' r.json)
exits 0 "${endless[@]}" --budget 500ms
holds r.json ".complete and .run.elapsed_seconds > 0.5 and (.cases[0].trials | length) == $trials"

# Shards take about equally long, and the budget that a precision implies is the shard's own.
seconds() { lockscale plan full --topology 'package:2 core:8 pu:1' --lock 'spin,futex' "$@" --format json | jq .expected_seconds; }
for shard in 1 2 3 4 5 6; do seconds --shard $shard/6; done | jq -s . >shards.json
holds shards.json 'max / min < 1.25'
jq -n "$(seconds --precision 1% --shard 1/6) / $(seconds --precision 1%)" >share.json
holds share.json '. > 0.1 and . < 0.25'

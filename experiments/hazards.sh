#!/bin/bash
# Runs the suite `hazards` several times in a row. It passes if every run catches every bug within
# 30 s. Usage: experiments/hazards.sh [LOCKSCALE [RUNS]]
set -euo pipefail

lockscale=${1:-lockscale}
runs=${2:-10}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

failed=0
for ((run = 1; run <= runs; run++)); do
    result=$scratch/$run.json
    start=$(date +%s%N)
    "$lockscale" run hazards -o "$result" >/dev/null 2>"$scratch/log" || [[ -f $result ]] ||
        { cat "$scratch/log" >&2 && exit 2; }
    ms=$((($(date +%s%N) - start) / 1000000))
    jq --exit-status --raw-output --argjson run "$run" --argjson ms "$ms" '
        [.cases[] | select(.status != "violation" and .status != "stalled")] as $missed
        | "run \($run): \((.cases | length) - ($missed | length)) of \(.cases | length) caught"
            + " in \($ms / 1000) s"
            + ($missed | map("; missed \(.workload)/\(.design) under \(.lock)") | add // "")
        | if $missed == [] and $ms < 30000 then . else . + "\n" | halt_error end' "$result" ||
        failed=1
done
exit $failed

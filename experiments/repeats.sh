# shellcheck shell=bash
# Sourced by the benchmarks that repeat a run and count verdicts. $1 is a folder for the result
# files. Runs that it already holds are kept, so a benchmark that was stopped goes on from there.
set -euo pipefail

lockscale=${LOCKSCALE:-lockscale}
folder=${1:?name a folder for the result files}
mkdir -p "$folder"

# measure NAME FLAG...: counter/single, into $folder/NAME.json.
measure() {
    local file=$folder/$1.json
    shift
    [[ -f $file ]] && return
    "$lockscale" run --workload counter --design single "$@" --quiet -o - >"$file.part" 2>"$folder/log" ||
        { cat "$folder/log" >&2; exit 2; }
    mv "$file.part" "$file"
}

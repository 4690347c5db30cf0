# shellcheck shell=bash
# `profile` on running processes and on windows of a run. The process must notice nothing.
# shellcheck source=tests/preload/lib.sh
. "$SOURCE_DIR/tests/preload/lib.sh"
sources=$SOURCE_DIR/tests/profile
build plain -g "$sources/corpus/plain.c"
build touchy "$sources/touchy.c"
build decoding "$sources/decoding.c" "$SOURCE_DIR/bench/profile/sample/instructions.c"
exits 0 ./decoding

refuses 'there is no process' lockscale profile --pid 2147483647
refuses 'a program, --pid or a saved profile' lockscale profile --pid $$ -- true
refuses 'no window' lockscale profile "$SOURCE_DIR/tests/samples/profile-v1.json" --delay 1s
refuses 'not timed' lockscale profile --delay 1s --suite model.json -- true

# A window leaves out what comes before it, and leaves the program running after it.
exits 0 lockscale profile --format json --duration 400ms -- ./plain phases 30
survivor=$(jq -r '.notes[] | capture("goes on as process (?<id>[0-9]+)").id' out)
kill "$survivor" || fail 'the program did not outlive the window'
holds out '.is_window and .seconds < 20 and .sampled[0].runtime == "kernel" and .verdict.matters'
exits 0 lockscale profile --format json --delay 500ms -- ./plain phases 0.25
holds out '.sampled[0].runtime == "pthread" and .verdict.matters'
exits 0 lockscale profile --format json --delay 1m -- true
holds out '.verdict.matters == null'

scope=$(cat /proc/sys/kernel/yama/ptrace_scope 2>/dev/null || echo 0)
((scope < 2)) || rest_does_not_apply "kernel.yama.ptrace_scope is $scope"

./plain mutex 60 &
exits 0 lockscale profile --format json --pid $! --duration 500ms
kill $!
holds out '.verdict.matters and .sampled[0].runtime == "pthread" and .locks == [] and .threads == 5'
holds out '.command == "./plain mutex 60" and (([.time[]] | add) / .seconds | . > 4 and . < 6)'

# start KIND...: the process is `target`.
start() {
    rm -f enough said
    ./touchy "$@" >said &
    target=$!
    eventually grep -q ready said
}
finish() {
    ! grep -qE '^(State:.*stop|TracerPid:.[1-9])' /proc/"$target"/task/*/status || fail 'left stopped or traced'
    touch enough
    wait "$target" || fail 'the process noticed'
}

for kind in waits streams signals; do
    start "$kind"
    for _ in 1 2 3; do
        exits 0 lockscale profile --format json --pid "$target" --duration 200ms
    done
    holds out '.time.working > 0'
    finish
done

start signals
for pause in 0.0{2..9}; do
    lockscale profile --pid "$target" >out &
    sleep "$pause"
    kill -KILL $!
    wait $! 2>/dev/null || true
done
# A signal ends the watching, and is not passed on.
lockscale profile --format json --pid "$target" >out &
eventually grep -qE '^SigBlk:.*[4-7c-f]...$|^State:.*Z' /proc/$!/status
kill -TERM $!
wait $! || [[ $? == 143 ]] || fail 'not ended by SIGTERM'
holds out '.is_window'
finish

# A process that its owner has stopped stays stopped.
start signals
kill -STOP "$target"
exits 0 lockscale profile --format json --pid "$target" --duration 50ms
eventually grep -q '^State:.*stopped' /proc/"$target"/status
kill -CONT "$target"
finish

# Root may look at anything, unless it gives up the capability.
start secret
unprivileged=()
if ((EUID == 0)); then
    need setpriv
    unprivileged=(setpriv --bounding-set -sys_ptrace)
fi
refuses CAP_SYS_PTRACE "${unprivileged[@]}" lockscale profile --pid "$target"
finish

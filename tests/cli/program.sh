# shellcheck shell=bash
# shellcheck disable=SC2016 # the programs' own shells expand these
# A program's executions as trials. All are of the untouched program, so any build can run them.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

race() { lockscale run --lock native --rounds 2 --force -o r.json "$@"; }
is_gone() { [[ ! -e /proc/$(<"$1") ]]; }

# Wall time, costs, and arguments that no shell reads.
exits 0 race --threads 1,3 --prepare 'echo prepared {threads} >>log' -- \
    /bin/sh -c 'sleep 0.02; printf "[%s]" "$@" >>log; echo >>log' sh 'a b' '$(touch made)' '-j{threads}x{threads}' ''
[[ $(sort -u log) == "$(printf '%s\n' '[a b][$(touch made)][-j'{1x1,3x3}'][]' 'prepared '{1,3} | sort)" ]] || fail 'arguments'
[[ $(wc -l <log) == 8 && $(sed -n '1~2p' log | grep -c prepared) == 4 && ! -e made ]] || fail 'one preparation before each trial'
holds r.json '[.cases[] | [.workload, .design, .lock, .threads, .cpus]] == [(1, 3) | ["program", "sh", "native", ., null]]'
holds r.json 'all(.cases[].trials[]; .ops == 1 and .seconds >= 0.02 and .cpu_seconds >= 0
    and .voluntary_switches > 0 and .involuntary_switches >= 0 and .metrics.peak_memory_bytes > 100000)'
holds r.json '.run.programs[0] | .program[0] == "/bin/sh" and .figure_is == "time"'
lacks err 'fewer than 50'

# A trial during which the run was continued, as after Ctrl-Z, does not count.
exits 0 sh -c 'echo $$ >driver; exec "$@"' sh lockscale run --lock native --rounds 2 --force -o r.json \
    --figure '([0-9]+)' -- sh -c 'test -e paused && echo 5 && exit; touch paused; kill -CONT $(cat driver); echo 1'
holds r.json '[.cases[0].trials[] | .ops / .seconds | round] == [5, 5]'

# Neither the preparation nor its memory counts. Nothing of the driver's reaches the program.
big='awk "BEGIN { s = \"x\"; while (length(s) < 2 ^ 27) s = s s }"'
exits 0 race --prepare "$big" -- sh -c 'cat >input; ls /proc/self/fd >fds; grep SigIgn /proc/$$/status >ignored' <<<unread
[[ -n $SANITIZER ]] || holds r.json 'all(.cases[].trials[]; .metrics.peak_memory_bytes < 1e8)'
sh -c 'ls /proc/self/fd' >inherited
if ! cmp fds inherited || [[ -s input || $(<ignored) != *0000000 ]]; then fail 'descriptors or signals'; fi
exits 0 race -- sh -c "$big"
holds r.json 'all(.cases[].trials[]; .metrics.peak_memory_bytes > 1e8 and .cpu_seconds > 0.005)'

# The figure.
exits 0 race --figure '([0-9.]+) ops/sec' -- printf 'Rate: 0 ops/second\nread 1234.5 ops/sec\n'
holds r.json '.cases[0].summary.throughput.median == 1234.5'
[[ $(grep -c 'is 1,23., from the line: read 1234.5 ops/sec' err) == 1 ]] || fail 'the matched line, once'
lacks err locales
exits 0 race --figure '([0-9.,]+) ops' --work-is total -- echo 1,234 ops
has err 'in some locales it is a decimal point'
holds r.json '.cases[0] | .params.work_is == "total" and .summary.throughput.median == 1234'
exits 0 race --figure 'took (.*)' --figure-is time -- sh -c 'echo took 250ms >&2'
holds r.json '.cases[0].summary.throughput.median == 4 and .cases[0].trials[0].metrics.wall_ns > 0'

# fails STATUS TEXT ARGUMENT...
fails() {
    exits 1 race "${@:3}"
    holds r.json "any(.cases[]; .status == \"$1\" and .trials == [])"
    jq -r '.cases[].reason' r.json >reasons
    has reasons "$2"
}
# A figure that the untouched program never gives is the command's fault, and nothing is left of the run.
misused() {
    exits 2 lockscale run --lock native --rounds 2 -o misused.json "${@:2}"
    has err "$1"
    [[ ! -s out && -z $(compgen -G 'misused.json*') ]] || fail 'a verdict or a file'
}
misused "the figure is zero, in the line 'Rate: 0 ops/second'" --figure '([0-9.]+) ops/sec' -- echo 'Rate: 0 ops/second'
misused 'matches '\''([0-9]+) ops'\''; its last lines: 3 | 4 | 5' --figure '([0-9]+) ops' -- seq 5
misused "captured '1.2.3'" --figure 'v([0-9.]+)' -- echo v1.2.3
misused "only a part of a number, in the line '2,400,100 ops/sec'; use --figure" --figure '([0-9.]+) ops/sec' -- echo 2,400,100 ops/sec
misused 'it detaches' -- sh -c 'setsid sh -c "while :; do :; done" &'
fails violation 'nothing in the output matches' --figure '([0-9]+)' -- sh -c 'test -e once || echo 5; touch once'
fails crashed 'status 3; the last lines: so far | no disk' -- sh -c 'echo so far; echo no disk >&2; exit 3'
fails crashed 'signal 6' -- sh -c 'ulimit -c 0; kill -ABRT $$'
fails crashed '--prepare exited with status 4; the last lines: oops' --prepare 'echo oops; exit 4' -- true
fails violation '--same-output cannot be used' --same-output -- sh -c 'echo $$'
exits 0 race --same-output -- sh -c 'seq 100000; echo $$ >&2'

# Nothing is left behind: at the end, at the time limit, on Ctrl-C, or if the driver is killed.
stray='setsid sleep 100 & echo $! >stray'
exits 0 race -- sh -c "$stray; sleep 0.11"
is_gone stray || fail 'a process outlived its trial'
rm stray
fails stalled 'ended after 1 s' --timeout 1s --prepare 'echo >>attempts' -- sh -c "$stray; trap '' TERM; sleep 100"
if ! is_gone stray || [[ $(wc -l <attempts) != 1 ]]; then fail 'a slow trial was left, or repeated'; fi
waits=(--rounds 3 -o w.json --lock native -- sh -c "echo >>turns; [ \$(wc -l <turns) != 3 ] || { $stray; sleep 100; }")
for signal in TERM KILL; do
    rm -f stray turns w.json*
    lockscale run "${waits[@]}" >out 2>err &
    eventually test -s stray
    kill "-$signal" $!
    wait $! || true
    eventually is_gone stray
done
refuses 'a different plan' lockscale run --resume "${waits[@]}" another-argument
exits 0 lockscale run --resume "${waits[@]}"
holds w.json '.complete and (.cases[0].trials | length) == 3'
[[ $(wc -l <turns) == 4 ]] || fail 'finished trials were run again'

# Trials of a program that has been rebuilt are not pooled with the earlier ones.
echo '#!/bin/sh' >app
chmod +x app
exits 0 lockscale run --lock native --rounds 1 -o app.json -- ./app
exits 0 lockscale run --lock native --rounds 1 -o app.json --resume -- ./app
echo 'true' >>app
refuses 'the program ./app has changed' lockscale run --lock native --rounds 1 -o app.json --resume -- ./app

# Confinement is of the program alone, and only where it is asked for.
allowed='grep Cpus_allowed_list /proc/self/status'
cpu=$(lockscale plan --design sloppy --threads 1 --format json | jq '.cases[0].cpus[0]')
for where in "--cpus=$cpu" '--placement=cores --threads=1'; do
    # shellcheck disable=SC2086 # one word or two
    exits 0 race $where --prepare "$allowed >outside" -- sh -c "$allowed >inside"
    [[ $(<inside) == *$'\t'"$cpu" && $(<outside) == "$($allowed)" ]] || fail "$where"
done
exits 0 race --threads 1 -- sh -c "$allowed >inside"
[[ $(<inside) == "$($allowed)" ]] || fail 'confined unasked'

# A server: the client starts once it listens, gives the figure, and ends it.
${CC:-cc} -pthread "$SOURCE_DIR/tests/preload/server.c" -o server
exits 0 race --figure 'rate ([0-9]+)' --client 'test -S socket && echo rate 77' -- ./server socket
holds r.json '.cases[0].summary.throughput.median == 77'
[[ ! -e socket ]] || fail 'the server was not asked to stop'
fails crashed 'the client exited with status 5; the last lines: refused' --client 'echo refused; exit 5' -- ./server socket
fails crashed 'status 6 before its client was done; the last lines: port in use' --client 'sleep 100' -- \
    sh -c 'echo port in use; exit 6'
fails crashed 'as it was being stopped' --client true -- ./server socket crash

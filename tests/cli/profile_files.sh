# shellcheck shell=bash
# What is done with a saved profile: the table, the verdict, folded stacks, the page and the model.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
cp "$SOURCE_DIR/tests/samples/profile-v1.json" p.json

COLUMNS=80 exits 0 lockscale profile p.json
has out 'What matters is hot'
has out 'slow_holder (planted.c:'
has out 'lockscale profile p.json --suite model.json'
(($(wc -l <out) <= 30)) || fail 'more than one screen'
exits 0 lockscale profile p.json --format json
[[ $(jq -S 'del(.verdict)' out) == "$(jq -S 'del(.verdict)' p.json)" ]] || fail 'reading lost something'

# changed JQ_FILTER ARGUMENT...: runs `profile` on a changed copy.
changed() {
    jq "$1" p.json >changed.json
    exits 0 lockscale profile changed.json "${@:2}"
}
changed '.seconds = 2 | .locks[0].held_seconds = 0.5 | .locks[0].hold_ns.usual_mean = 100 |
    .locks[0].gap_ns.usual_mean = 900' --format json
holds out '.verdict | .bound_over_run == 4 and .bound_over_one_thread == 10'
# An all-clear needs the threads' time to be accounted for, and the released format has none.
changed '.locks[0].wait_seconds = 0.002'
has out 'We cannot tell'
lacks out 'the first to matter'
calm='.locks[0].wait_seconds = 0.002 | .seconds = 1 | .busy_seconds = 1 | .cpu_seconds = 1 |
    .time = {working: 1, lock_wait: 0.002, lock_cpu: 0, idle: 9, io: 0, unexplained: 0}'
changed "$calm"
has out 'No lock matters here'
has out 'the first to matter would be hot'
stack='waiters: [{wait_seconds: 0.4, frames: [{function: "<b>caller"}]}]'
changed "$calm | .time.unexplained = 0.4 |
    .unexplained = [{name: \"spin loop\", wait_seconds: 0, cpu_seconds: 0.4, $stack}]" --suite unsure.json
has out '40% of the threads'"'"' busy time (400 ms) is unexplained'
has out '<b>caller'
lacks out 'lockscale run'
exits 0 lockscale profile changed.json --format json
holds out '.verdict | .matters == null and .lock == null and .bound_over_run == null'
changed "$calm | .queued_seconds = 1 | .locks[0].acquisitions = 1e6"
has out 'seldom ran side by side'
free="$calm | .locks[0] += {wait_seconds: 0.06, held_seconds: 0.0001}"
changed "$free"
has out 'What matters is hot'
changed "$free | .queued_seconds = 1"
has out 'We cannot tell'
has out 'nearly always free'
changed "$calm | .time.lock_cpu = 0.3"
has out 'no single one was shown to matter'
sampled="$calm | .sampled = [{name: \"<i>lock\", runtime: \"r\", wait_seconds: 0.1, cpu_seconds: 0.3, samples: 50, $stack}]"
changed "$sampled | .sampled[0].samples = 2" --format json
holds out '.verdict.matters != true'
changed "$sampled" --format folded
has out '<b>caller;[lock] <i>lock 400000'
exits 0 lockscale report changed.json -o sampled.html
has sampled.html 'What matters is the &lt;i&gt;lock'
has sampled.html '&lt;b&gt;caller'
exits 2 lockscale profile changed.json --suite none.json
has err 'only sampled'
busy='.seconds = 1 | .cpus = 2 | .cpu_seconds = 1.9 | .locks[0].threads = 5'
changed "$busy | .locks[0].wait_seconds = 2"
has out outnumbered
changed "$busy | .locks[0].wait_seconds = 0.25"
lacks out outnumbered
changed '.thread_seconds *= 1000' # idle threads hide nothing
has out 'What matters is hot'
changed '.locks |= map({name, kind, acquisitions, contended, wait_seconds}) | {format, version, locks}'
lacks out nan

# shellcheck disable=SC2016 # the backquotes are data
evil='.locks[0].name = "<script>a;b\n`c`*/\"" | .locks[0].waiters[0].frames[0].function = "<img src=x>;\n1"'
changed "$evil" --format folded
[[ $(wc -l <out) == 1 ]] || fail 'one stack is not one line'
grep -qE '^([^;]+;)+\[lock\] <script>a,b [^;]+ [0-9]+$' out || fail 'not a folded stack'
exits 0 lockscale report changed.json -o page.html
has page.html '&lt;script&gt;a;b'
lacks page.html '<img'
changed "$evil" --suite evil.json
exits 0 lockscale plan evil.json

# The model has the profile's figures, and runs.
changed '.locks[0] |= (.count = 16 | .busiest_share = 0.5 | .reads = 45 | .sleeping_share = 0 |
    .hold_ns += {usual_mean: 200, usual_deviation: 190} | .read_hold_ns.usual_mean = 70 |
    .gap_ns += {usual_mean: 1500, usual_deviation: 1500})' --suite model.json
has out 'lockscale run model.json'
has model.json '// Measured'
has model.json 'Assumed'
exits 0 lockscale plan model.json --format json
holds out '.cases[0].params | .inside_ns == 200 and .outside_ns == 1500 and .spread == "exponential"
    and .locks == 16 and .reads == 25 and .read_hold_ns == 70 and .skew > 1.55 and .skew < 1.65'
holds out '[.cases[].design] | contains(["exclusive", "rw"])'
exits 0 lockscale run model.json --lock pthread-rwlock --threads 1 --rounds 1 --duration 2ms -o run.json

# Spin locks are not tried with more threads than CPUs, so a tie goes to a lock that is.
jq -n '{format: "lockscale-results", version: 1, cases: [
    (["tas", 2, 101], ["tuned", 2, 100], ["futex", 2, 50], ["tuned", 4, 90], ["futex", 4, 40])
    | . as [$lock, $threads, $ops] | {workload: "records", design: "exclusive", $lock, $threads,
        oversubscribed: ($threads > 2), status: "ok", trials: [range(9) | {round: ., $ops, seconds: 1}]}]}' >tie.json
exits 0 lockscale rank tie.json
has out 'Use tuned: it is 2.00×'
tr -s ' \n' ' ' <out >prose
has prose 'it is not clearly ahead of tas'

refuses 'model.json exists' lockscale profile p.json --suite model.json
refuses 'would replace the profile' lockscale profile p.json --suite ./p.json --force
refuses 'this is a result file, not a profile' lockscale profile run.json
refuses 'this is a profile, not a result file' lockscale show p.json
refuses 'this is a profile, not a suite' lockscale plan p.json
jq '.version = 2' p.json >bad.json
refuses 'newer' lockscale profile bad.json
jq '.locks[1].wait_seconds = "soon"' p.json >bad.json
refuses 'locks[1]: "wait_seconds"' lockscale profile bad.json

# The reports of experiments/shootout: one function for each part, from a result file and the paired
# comparisons within it to Markdown.

def peers: ["pthread-mutex", "pthread-adaptive", "two-phase", "nsync", "absl-mutex", "tbb-mutex"];
def is_peer: .status == "ok" and (.lock | IN(peers[]));

def fixed($places):
    if . == null then "-" else
        pow(10; $places) as $scale | (. * $scale | round) as $n
        | "\($n / $scale | floor).\($n % $scale + $scale | tostring | .[1:])"
    end;
def time:
    if . == null then "-"
    elif . >= 1e6 then "\(. / 1e6 | fixed(1)) ms"
    elif . >= 1e3 then "\(. / 1e3 | fixed(1)) µs"
    else "\(round) ns" end;
def interval: (.ratio | fixed(2)) + if .low then " (\(.low | fixed(2))–\(.high | fixed(2)))" else "" end;
def geometric_mean: map(log) | add / length | exp;

def row: "| " + (map(tostring) | join(" | ")) + " |";
def table($title; $head; rows): "\($title)\n", ($head | row), ($head | map("---") | row), (rows | row), "";

def cell: [.workload, .design, .params.inside_ns, .params.outside_ns, .params.lines, .params.sleeps, .params.rate, .threads];
def cell_head: ["case", "threads"];
def cell_name:
    [(.params as $p | ["\(.workload)/\(.design)", "\($p.inside_ns)/\($p.outside_ns) ns",
        (("lines", "sleeps", "rate") | select($p[.] // 0 | . > 0) | "\(.)=\($p[.])")] | join(" ")), .threads];
def cells: [.cases[] | select(.status == "ok")] | group_by(cell);
def of($lock): first(.[] | select(.lock == $lock)) // null;
def locks: [.cases[] | select(.status == "ok").lock] as $ran | ["tuned", peers[] | select(IN($ran[]))];

# A table with a row for each cell and a column for each lock.
def by_lock($title; figure):
    locks as $locks | table($title; cell_head + $locks; cells[] | (.[0] | cell_name) + [of($locks[]) | figure]);

def over_best_peer($comparisons):
    [cells[] | (map(select(is_peer)) | max_by(.summary.throughput.median)) as $best
        | $comparisons | map(select(cell == ($best | cell) and .baseline.lock == $best.lock))
        | {$best, tuned: of("tuned")}] as $rows
    | table("Throughput of tuned over that of the best peer in each cell"; cell_head + ["best peer", "tuned"];
            $rows[] | (.best | cell_name) + [.best.lock, (.tuned | interval)]),
      ($rows | map(.tuned.ratio) | "geometric mean \(geometric_mean | fixed(2)), worst \(min | fixed(2))"),
      "peers: \(locks[1:] | join(", "))", "";

def grid($comparisons): over_best_peer($comparisons);
def records($comparisons): over_best_peer($comparisons);
def structures($comparisons): over_best_peer($comparisons);
def rate($comparisons): by_lock("Response time, p99"; .summary.response_ns.p99 | time);

def fairness($comparisons):
    by_lock("Jain's index over 20 ms"; .summary.fairness | fixed(2)),
    by_lock("Wait to acquire: p99.9 / maximum"; .summary.wait_ns | "\(.p999 | time) / \(.max | time)");

# The holder keeps one CPU busy. A single waiter that did not sleep would make it two.
def cpu($comparisons):
    def busy: .summary | if . then .per_op.cpu_seconds * .throughput.median else null end;
    by_lock("CPUs kept busy behind a long critical section"; busy | fixed(2)),
    by_lock("Jain's index there"; .summary.fairness | fixed(2)),
    by_lock("Operations a second there"; .summary.throughput.median | fixed(1));

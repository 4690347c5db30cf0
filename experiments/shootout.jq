# The reports of experiments/shootout: one function for each part, from a result file and the paired
# comparisons within it to Markdown.

def peers: ["pthread-mutex", "pthread-adaptive", "nsync", "absl-mutex", "tbb-mutex"];
def fenced: "tuned:membarrier-cpus=0";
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
def target($met; $text): (if $met then "met:    " else "MISSED: " end) + $text;

def cell: [.workload, .design, .threads, .params.inside_ns, .params.outside_ns];
def cell_head: ["threads", "inside/outside, ns"];
def cell_name: [.threads, "\(.params.inside_ns)/\(.params.outside_ns)"];
def cells: [.cases[] | select(.status == "ok")] | group_by(cell);
def of($lock): first(.[] | select(.lock == $lock)) // null;
def locks: [.cases[] | select(.status == "ok").lock] as $ran | ["tuned", peers[] | select(IN($ran[]))];
def absent_peers: (peers - locks) | select(length > 0) | "not measured, so no target counts them: \(join(", "))";

# A table with a row for each cell and a column for each lock.
def by_lock($title; figure):
    locks as $locks | table($title; cell_head + $locks; cells[] | (.[0] | cell_name) + [of($locks[]) | figure]);

def grid($comparisons):
    [cells[] | (map(select(is_peer)) | max_by(.summary.throughput.median)) as $best
        | $comparisons | map(select(cell == ($best | cell) and .baseline.lock == $best.lock))
        | {$best, tuned: of("tuned"), fenced: of(fenced)}] as $rows
    | ($rows | map(.tuned.ratio)) as $ratios
    | table("Throughput over that of the best peer in each cell";
            cell_head + ["best peer", "its Mop/s", "tuned", fenced];
            $rows[] | (.best | cell_name) + [.best.lock, (.best.summary.throughput.median / 1e6 | fixed(2)),
                                             (.tuned, .fenced | interval)]),
      absent_peers,
      "geometric mean of \(fenced): \($rows | map(.fenced.ratio) | geometric_mean | fixed(3))",
      ($ratios | geometric_mean | target(. >= 1.25; "geometric mean at least 1.25: \(fixed(3))")),
      ($ratios | min | target(. >= 0.95; "no cell under 0.95: the worst is \(fixed(3))")), "";

def fairness($comparisons):
    by_lock("Jain's index"; .summary.fairness | fixed(2)),
    by_lock("Wait to acquire: p99.9 / maximum"; .summary.wait_ns | "\(.p999 | time) / \(.max | time)"),
    absent_peers,
    (cells | map(of("tuned").summary.fairness) | min
        | target(. >= 0.9; "Jain's index at least 0.9: the worst is \(fixed(3))")), "";

# The holder keeps one CPU busy. A single waiter that did not sleep would make it two, and
# much less than one means that the machine was not ours.
def cpu($comparisons):
    def busy: .summary | if . then .per_op.cpu_seconds * .throughput.median else null end;
    by_lock("CPUs kept busy behind a long critical section"; busy | fixed(2)),
    by_lock("Jain's index there"; .summary.fairness | fixed(2)),
    by_lock("Operations a second there"; .summary.throughput.median | fixed(1)),
    absent_peers,
    (cells | map(of("tuned") | busy) | max
        | target(. >= 0.9 and . <= 1.1; "waiters sleep, so 0.9 to 1.1 CPUs are busy: \(fixed(3))")), "";

# Where the lock hardly matters, half the ratios fall below 1 by chance. So "worse" is the verdict of
# the paired test, or a ratio under 0.9, so that noise too great for a verdict does not pass.
def structures($comparisons):
    ($comparisons | map(select(.lock == "tuned"))) as $tuned
    | ($tuned | group_by(cell[2:])) as $columns
    | ($tuned | map(select(.verdict == "slower")) | length) as $slower
    | table("Throughput of tuned over that of pthread-mutex, by threads and inside/outside in ns";
            ["design"] + ($columns | map(.[0] | cell_name | join(", ")));
            $tuned | group_by(cell[:2])[] | . as $design
            | ["\(.[0].workload)/\(.[0].design)"]
              + [$columns[][0] as $column | $design | map(select(cell[2:] == ($column | cell[2:])))[0]
                 | (.ratio | fixed(2)) + if .verdict == "slower" then " slower" else "" end]),
      target($slower == 0 and all($tuned[]; .low and .ratio >= 0.9);
             "no worse than pthread-mutex: slower in \($slower) of \($tuned | length) cells; "
             + if all($tuned[]; .low) then "the lowest ratio is \($tuned | min_by(.ratio) | interval)"
               else "too few rounds to tell" end), "";

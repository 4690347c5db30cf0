#!/bin/bash
# What the ranking, the fits and unsettled figures add to the pictures and to the report.
# shellcheck disable=SC2016 # the variables in single quotes are jq's
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
# shellcheck source=tests/cli/made_up.sh
. "$SOURCE_DIR/tests/cli/made_up.sh"
need gnuplot

# texts FILE VARIABLE: the strings that a script gives it, in order.
texts() { sed -n "s/^$2\[[0-9p]*\] = '\([^']*\)'.*/\1/p" "$1" | xargs; }

# Ten locks on 256 CPUs. The three best lie close together, and pthread-mutex is last.
made_up 'results(("pthread-mutex", (range(1; 10) | "l\(.)")) as $lock | (1, 2, 4, 8, 16, 32, 64, 128, 256) as $n
        | ([1, 2, 3, 4, 5, 6, 7, 9.8, 9.9, 10][$lock[1:] | tonumber? // 0]) as $rate
        | measured($lock; 2; 1e6 * $rate * $n / (1 + 0.1 * ($n - 1))) + {threads: $n} | .trials[] |= del(.cpu_seconds))
    | .run.boundaries.cores = [[32, "node"], [64, "package"], [96, "node"], [128, "smt"] | {threads: .[0], kind: .[1]}]
    | (.cases[] | select(.lock == "l9" and .threads == 4)).trials[].settled = false' >many.json
exits 0 lockscale plot many.json -o many
[[ $(texts many/counter-throughput.gp panel_title) == "l9 l8 l7 l6 l5 l4 l3 l2 l1 pthread-mutex" ]] ||
    fail "the panels are not in the order of rank"
[[ $(texts many/counter-throughput-best-locks.gp key_name) == "l9 l8 l7 l6 l5 pthread-mutex perfect scaling unsettled" ]] ||
    fail "the overlay has other locks"
has many/counter-throughput.gp '"64" 64, "128" 128, "256" 256'
has many/counter-throughput.gp "rule_at[r] = 128.5; rule_name[r] = 'SMT'; rule_high[r] = 0; rule_side[r] = 1"
[[ $(texts many/counter-fairness.gp tag_text | wc -w) == 10 ]] || fail "a lock has no name beside it"

[[ $(awk -F'\t' '$7 == 1 { print $1 }' many/counter-throughput.dat) == 4 ]] || fail "another point is ringed"
has many/counter-throughput.svg "see --warmup"
has many/counter-winners.dat "# ~tie: l9, l8, l7"
lacks many/counter-fairness.svg unsettled

# An interval that reaches 0 has no end on a logarithmic axis, and its point still gets a name.
made_up 'results(measured("fast"; 2; 1e8), (measured("slow"; 2; 1e5) | .trials[:3][].ops = 0))' >zero.json
exits 0 lockscale plot zero.json -o zero
[[ $(texts zero/counter-fairness.gp tag_text) == "fast slow" ]] || fail "a name is missing"

# The fitted curve ends where the data do.
has many/counter-scaling-fit.svg "fitted scaling law"
lacks many/counter-scaling-fit.svg "(poor fit)"
awk '/^# l9: fitted/ { on = 1 } on && !NF { exit } on { x = $1; y = $2 } END { exit !(x == 256 && y > 9.5e7 && y < 9.8e7) }' \
    many/counter-scaling-fit.dat || fail "the fit is not the law's"

# The report opens with the advice, the scoreboard and one plot. Of several workloads that is the scores.
first_screen() { sed -n '/id="findings"/,/<\/section>/p' page.html >first; }
exits 0 lockscale report many.json --threads 2,4 -o page.html
first_screen
for text in "<li>Use l9" "<td>pthread-mutex</td>" 'id="plot-counter-throughput-best-locks"' "unsettled"; do
    has first "$text"
done
[[ $(grep -o '<figure' first | wc -l) == 1 ]] || fail "not one plot"
lacks page.html "<details open"
made_up 'results(("a", "b") as $w | (1, 2) as $n | measured("mcs"; $n; 4e6), measured("tas"; $n; 1e6 * $n) | .workload = $w)' >two.json
exits 0 lockscale report two.json -o page.html
first_screen
has first 'id="plot-ranking"'
exits 0 lockscale plot two.json --format terminal
has out "Score against threads"

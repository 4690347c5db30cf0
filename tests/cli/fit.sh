#!/bin/bash
# fit, on known curves and on published fits.
# shellcheck disable=SC2016 # jq's variables
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
# shellcheck source=tests/synthetic.sh
. "$SOURCE_DIR/tests/synthetic.sh"

# near KEY VALUE: within 1% in the first fit.
near() { holds out ".fits[0].$1 / $2 - 1 | fabs < 0.01"; }

synthesise curves.json '
    ((1, 2, 4, 8, 16) as $n
     | case("single"; "law"; $n; 1e7 * $n / (1 + 0.1 * ($n - 1) + 0.001 * $n * ($n - 1)))),
    (case("single"; "law"; 64; 1e3) + {oversubscribed: true}),
    ((1, 2, 4, 8, 16, 32) as $n | case("single"; "cliff"; $n; if $n == 8 then 9e7 else 1e7 end)),
    ((1, 2, 4, 8) as $n | case("single"; "short"; $n; 1e7)),
    ((1, 2, 4, 8, 16) as $n | case("single"; "broken"; $n; 1e7)),
    (case("single"; "broken"; 32; 1) | failed("violation"; "lost updates"))'
exits 0 lockscale fit curves.json --project 4,100 --format json
near sigma 0.1
near kappa 0.001
near lambda 1e7
near peak_threads 30
holds out '.fits[0] | .describes_data and .peak_is_projection and .oversubscribed_points == 1
    and [.projections[].is_projection] == [false, true]'
holds out '.fits[1] | .lock == "cliff" and (.describes_data | not) and .projections == []'
holds out '[.declined[].lock] == ["short", "broken"]'
exits 0 lockscale fit curves.json --project 100
says 'peak threads 30 30 to 30 projection'
says 'at 100 threads 48.1 M 48.1 M to 48.1 M projection'
says 'does not describe these data'
says 'under short: fewer than five thread counts'

# A curve that levels off sooner than the law can: the errors are small, but the data rule the fit out.
synthesise knee.json '(1, 2, 4, 8, 16, 24, 32, 48, 64, 96, 128) as $n
    | case("single"; "knee"; $n; 1e6 * ([$n, 2.6] | min) * pow($n; -0.03))
    | .trials[] |= (.ops = .ops / machine_speed(.round))'
exits 0 lockscale fit knee.json --format json
holds out '.fits[0] | .typical_error < 0.1 and .r_squared > 0.8 and (.describes_data | not)
    and .contradicted_at_threads != null'
exits 0 lockscale fit knee.json
says 'that was measured at'
refuses '--project' lockscale fit curves.json --project 0

has_data scaling || exit 77
fit_published() {
    jq -Rn '{format: "lockscale-results", version: 1,
        cases: [inputs | rtrimstr("\r") | split(",") | select(.[0] != "threads") | map(tonumber)
            | {workload: "w", design: "d", lock: "l", threads: .[0], trials: [{ops: .[1], seconds: 1}]}]
        }' "$SHARED_DATA/scaling/$1.csv" >published.json
    exits 0 lockscale fit published.json --format json
    holds out '.fits[0].describes_data'
}
fit_published specsdm91
near sigma 0.0277285
near kappa 0.0001044
near lambda 89.9952
near peak_threads 96.52
near peak_throughput 1884
fit_published raytracer
near sigma 0.0578
near lambda 21.8488
holds out '.fits[0] | .kappa == 0 and .peak_threads == null'

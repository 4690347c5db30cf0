#!/bin/bash
# What the page of `report` holds.
# shellcheck disable=SC2016 # the variables in single quotes are jq's
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
# shellcheck source=tests/cli/made_up.sh
. "$SOURCE_DIR/tests/cli/made_up.sh"

made_up 'results((1, 2, 3, 4, 6, 8) as $n | measured("mcs"; $n; 1e6 * $n / (1 + 0.001 * $n * ($n - 1))),
    measured("ticket"; $n; 5e5), failed("flag"; $n; "lost 3 updates")) | on_two_sockets' >a.json

# Without gnuplot there is still a page, and it says what to install.
exits 0 env PATH="$PWD" "$BUILD_DIR/lockscale" report a.json -o page.html
has err "install gnuplot"
for text in "install gnuplot" "Use mcs" "Made-up 8" "socket 1" "the governor is slow" \
    "lost 3 updates" "6 failed" "the peak is a projection" "lockscale run --lock mcs,ticket --seed 7"; do
    has page.html "$text"
done
[[ $(grep -o '<section id="[a-z]*' page.html | cut -d'"' -f2 | xargs) == \
    "overview findings plots tables scaling machine repeat" ]] || fail "the sections are out of order"
[[ $(sed -n '/id="tables"/,/<\/section>/p' page.html | grep -c '^<tr') == 18 ]] || fail "rows are missing"
! grep '<td>flag</td>' page.html | grep -vF '<td data-n>violation</td>' || fail "a failed case has a figure"

refuses "-o PAGE.html" lockscale report a.json
refuses "would replace the result file" lockscale report a.json -o ./a.json
holds a.json '.cases | length == 18'
refuses "cannot write" env PATH="$PWD" "$BUILD_DIR/lockscale" report a.json -o missing/page.html

need gnuplot
mkdir tmp
TMPDIR=$PWD/tmp exits 0 lockscale report a.json --lock mcs -o page.html
[[ -z $(ls tmp) ]] || fail "files were left behind"
has page.html 'id="plot-counter-throughput"'
has page.html "perfect scaling"
lacks page.html "<td>ticket</td>"
! grep -oE '(src|href)=.[^#][^ >]*' page.html | grep -vF 'data:,' || fail "the page needs something else"
[[ -z $(grep -oE " id=[\"'][^\"']*" page.html | sort | uniq -d) ]] || fail "an id is used twice"
exits 0 lockscale report a.json --lock mcs -o again.html
cmp page.html again.html

# The page opens on the overview, without the ranking's columns. Work comes before the empty loop.
exits 0 lockscale report "$SOURCE_DIR/results/quick.json" -o quick.html
sed -n '/id="overview"/,/<\/section>/p' quick.html >first
for text in "<li>"{counter,list,queue,hash}", from 1 to 2 threads" 'id="plot-overview"' "all CPUs" hand-over-hand; do
    has first "$text"
done
grep -Eq '<li>(two-phase against futex|futex against two-phase)' first || fail 'the locks are not compared'
lacks first score
[[ $(grep -o 'id="plot-counter[a-z-]*' quick.html | sed -n 1p) == *by-design ]] || fail 'another plot leads'
! sed -n '/<h3>counter/,/<details>/p' quick.html | grep -q 'the worst case' || fail 'the empty loop is unfolded'

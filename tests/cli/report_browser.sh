#!/bin/bash
# The report in headless Chromium: it sorts, filters, fits a phone, and logs no error.
# shellcheck disable=SC2016 # the variables in single quotes are jq's
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
# shellcheck source=tests/cli/made_up.sh
. "$SOURCE_DIR/tests/cli/made_up.sh"
need gnuplot
browser=$(command -v chromium || command -v chromium-browser) || need chromium

flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --disable-dev-shm-usage "--user-data-dir=$PWD/profile"
    --enable-logging=stderr "--window-size=500,800")
[[ $EUID != 0 ]] || flags+=(--no-sandbox)

made_up 'results((1, 2) as $n
    | measured("tas"; $n; 9e5 * $n), measured("ttas"; $n; 2e7 * $n), measured("my_lock"; $n; 3e6 * $n),
      failed("<script>console.error(1)</script><img src=x>"; $n; "lost")) | on_two_sockets' >a.json
exits 0 lockscale report a.json -o page.html

# The probe uses the page as a reader would. Its last line shows that errors do reach the log.
cat page.html "$SOURCE_DIR/tests/cli/report_probe.html" >probed.html
load() { HOME=$PWD timeout 240 "$browser" "${flags[@]}" --dump-dom "$1" >out 2>err; }
if ! load "file://$PWD/probed.html"; then
    # As in a container that does not allow its sandbox.
    load about:blank || lacking "a chromium that starts ($(tail -n 1 err))" chromium-sandbox || exit 77
    fail "chromium could not load the page"
fi
sed -n 's/.*<pre id="seen">\(.*\)<\/pre>.*/\1/p' out >seen.json
grep CONSOLE err >console || true
has console "the probe is done"
[[ $(wc -l <console) == 1 ]] || fail "the page logged: $(cat console)"

holds seen.json '.ascending == ["900 k", "1.80 M", "3.00 M", "6.00 M", "20.0 M", "40.0 M", "violation", "violation"]'
holds seen.json '.descending == (.ascending[:6] | reverse) + .ascending[6:]'
holds seen.json '.exact == ["tas", "tas"] and .part == ["ttas", "ttas"] and .count == "2 of 8 cases"'
holds seen.json '(.several | unique) == ["my_lock", "ttas"] and (.cleared | length) == 8'
holds seen.json '.pictures > 0 and .overflow <= 0'

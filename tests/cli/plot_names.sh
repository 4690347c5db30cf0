#!/bin/bash
# Whatever a name holds, it is plain text in plots and in the report.
# shellcheck disable=SC2016 # the variables in single quotes are jq's
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
# shellcheck source=tests/cli/made_up.sh
. "$SOURCE_DIR/tests/cli/made_up.sh"
need gnuplot

# The pieces of text in an SVG or HTML file, as a reader sees them.
texts() {
    sed 's/<[^>]*>/\n/g' "$1" |
        sed "s/&lt;/</g; s/&gt;/>/g; s/&quot;/\"/g; s/&#39;/'/g; s/&amp;/\&/g; s/$(printf '\342\201\240')//g"
}
# shows_all FILE
shows_all() {
    local name
    texts "$1" >seen
    while IFS= read -r name; do has seen "$name"; done <names
}

made_up 'hostile_names[]' -r >names
made_up 'results(hostile_names | to_entries[] | .key as $i | .value as $name
    | ((1, 2) as $n | measured($name; $n; 1e6 * ($i + 1))),
      (measured("mcs"; 1; 1e6) + {workload: "rows", design: $name}),
      (failed("mcs"; 1; $name) + {workload: "failing", design: "d\($i)"}))
    | .cases[].trials[] |= del(.cpu_seconds)' >locks.json
folder="|touch pwned; 'it''s' \`touch pwned\`"
exits 0 lockscale plot locks.json -o "$folder"
for picture in counter-fairness rows-throughput-by-case failures; do
    shows_all "$folder/$picture.svg"
done
texts "$folder/counter-throughput.svg" >seen
has seen 'a_b^c{d}~e'
gnuplot -d "./$folder/counter-throughput.gp"

# Workloads, parameters, metrics, machines and files have names too.
file="<i>\`touch pwned\`'\$(touch pwned)_é"
made_up '(hostile_names | join(" ")) as $all | results(("../x", "..\\x", $all) as $workload | (1, 2) as $v
    | measured("mcs"; 1; 1e6) + {workload: $workload} | .params[$all] = $v | .trials[] |= del(.cpu_seconds))
    | .cases[4:][].trials[].metrics[$all] = 1 | on_two_sockets | .machine.cpu_model = $all | .run.command = $all
    | .run.warnings[0].message = $all' >"$file.json"
exits 0 lockscale plot "$file.json" -o others
[[ $(sort -u out | wc -l) == 4 ]] || fail "pictures share a name"
! grep -vE '^others/[a-z0-9][a-z0-9-]*\.svg$' out || fail "an unsafe file name"

exits 0 lockscale report locks.json "$file.json" -o page.html
shows_all page.html
has seen "$file"
[[ $(grep -o '<script' page.html | wc -l) == 1 ]] || fail "a name became a script"
lacks page.html '<i>`'

[[ -z $(find . -name 'pwned*') ]] || fail "a name ran as a command"
if has_tool xmllint; then
    xmllint --noout others/*.svg "./$folder"/*.svg || fail "a picture is not XML"
fi

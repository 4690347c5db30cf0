# shellcheck shell=bash
# The manual's commands run, its links lead somewhere, and its generated tables are current.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

need gnuplot

for page in "$SOURCE_DIR"/README.md "$SOURCE_DIR"/docs/*.md; do
    folder=$(mktemp -d -p .)
    ln -s "$SOURCE_DIR/docs" "$SOURCE_DIR/results" "$folder"
    awk '/^```/ { inside = $0 == "```sh"; next } inside' "$page" >"$folder/examples"
    echo "${page##*/}"
    exits 0 env -C "$folder" bash -e examples
    { grep -oE '\]\([^):#]+[)#]' "$page" || true; } | while read -r link; do
        [[ -e ${page%/*}/${link:2:-1} ]] || fail "${page##*/} links to ${link:2:-1}"
    done
done

# The tables are those of an x86-64 build with every optional library.
lockscale list locks --format json >locks.json
if [[ $(uname -m) == x86_64 && $(jq '["ck-mcs", "nsync"] - [.locks[].name]' locks.json) == '[]' ]]; then
    for page in "$SOURCE_DIR"/docs/*.md; do
        bash "$SOURCE_DIR/build-aux/update-docs" lockscale "$page" | diff "$page" - >out ||
            fail "${page##*/} is out of date; run make docs"
    done
fi

# shellcheck shell=bash
# An option that several commands take is described truly under each of them.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

# The file `options` gets a line for each option of each command: COMMAND|--OPTION|VALUE AND TEXT.
commands=$(lockscale --help | sed -nE '/^Commands:/,/^$/s/^  ([a-z]+) .*/\1/p')
for command in $commands; do
    lockscale "$command" --help | awk -v command="$command" '
        /^Options:/ { inside = 1; next }
        !inside { next }
        /^$/ { exit }
        /^  -/ { sub(/^  (-., )?/, ""); printf "\n%s|%s|", command, $1; $1 = "" }
        { $1 = $1; printf " %s", $0 }
        END { print "" }'
done | grep . | tr -s ' ' >options

tells() {
    grep "^$1|$2|" options >text || fail "$1 has no $2"
    has text "$3"
}
tells show --details metric
tells rank --details 'every lock'
tells plot --details pictures
tells profile --details stacks
tells check --details 'each test'
tells plot --output 'DIR write the pictures'
tells report --output page
tells check --output --traffic
tells profile --force --suite
tells exec --lock 'L the one lock'
tells list --lock 'list only'

# Commands may share the text of an option only if the option does the same in all of them. A
# command that gains an option must therefore get its own wording, or be added here.
readers='plot report show rank compare fit'
alike() {
    case $1 in
    --help | --format | --plugin | --quiet) echo "${commands//$'\n'/ }" ;;
    --cluster) echo run plan exec ;;
    --details) echo run show ;;
    --output) echo run merge ;;
    *) [[ $2 == run || $2 == plan ]] && echo run plan || echo "$readers" ;;
    esac
}
awk -F'|' '{ users[$2 FS $3] = users[$2 FS $3] " " $1 }
    END { for (text in users) { split(text, parts); print parts[1] users[text] } }' options >sharing
while read -r option first others; do
    for command in ${others:+$first $others}; do
        [[ " $(alike "$option" "$first") " == *" $command "* ]] ||
            fail "$option has one text for $first $others"
    done
done <sharing

# A command that reads results only filters them, so the defaults of a run do not apply.
for command in $readers; do
    for option in --workload --design --lock --threads --placement --cpus --inside --outside \
        --spread --rate --set --ops; do
        tells "$command" "$option" 'keep only'
        lacks text default
    done
done

# Where the formats are described in words, none is missing.
lockscale --bash-completion >completion
# shellcheck source=/dev/null
. ./completion
for command in $commands; do
    COMP_WORDS=(lockscale "$command" --format '') COMP_CWORD=3
    _lockscale
    for format in "${COMPREPLY[@]}"; do
        tells "$command" --format " $format"
    done
done

# The man page has the same wordings.
lockscale --man-page | sed -n '/^\.SS lockscale plot /,/^\.SS lockscale report /p' >page
has page 'less important pictures'
lacks page 'every metric'

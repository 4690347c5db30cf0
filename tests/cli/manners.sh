# shellcheck shell=bash
# The program's manners: help, version, man page, completion, pipes and terminals.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

exits 0 lockscale --version
[[ $(cat out) =~ ^lockscale\ [0-9]+\.[0-9]+ ]] || fail 'no version'

# Help, man page and completion agree on every option.
lockscale --man-page | sed 's/\\-/-/g' >page
lockscale --bash-completion >completion
# shellcheck source=/dev/null
. ./completion
completes() {
    COMP_WORDS=(lockscale "$@") COMP_CWORD=$#
    _lockscale
    printf '%s\n' "${COMPREPLY[@]}" >offered
}
for command in run plan list show compare plot report fit check doctor merge; do
    exits 0 lockscale "$command" --help
    has out "  lockscale $command"
    completes "$command" --
    cmp <(sed -nE 's/^  (-., )?(--[a-z-]+).*/\2/p' out) offered
    while read -r option; do
        has page "$option"
    done <offered
done
completes run --lock futex,tic
has offered futex,ticket
if has_tool groff; then
    lockscale --man-page | groff -man -ww -z 2>err
    [[ ! -s err ]] || fail 'groff warns'
fi

COLUMNS=50 lockscale run --help | sed '/^Examples/,$d' >narrow
COLUMNS=50 lockscale list locks >>narrow
[[ $(LC_ALL=C.UTF-8 wc -L <narrow) -le 50 ]] || fail 'wider than the terminal'

lockscale plan full --format json 2>err | head -n 1 >out || true
[[ ! -s err ]] || fail 'complains of a closed pipe'
to_full_disk() { "$@" >/dev/full; }
exits 2 to_full_disk lockscale list locks
has err 'cannot write the output'

if has_tool script && script -qec true /dev/null </dev/null >/dev/null 2>&1; then
    on_terminal() { TERM=xterm script -qec "$1" /dev/null </dev/null >out; }
    run='lockscale run --design sloppy --lock futex --threads 1 --rounds 2 --ops 1 -o /dev/null'
    on_terminal "$run"
    has out $'\r['
    has out ' left'
    grep -q $'\033\\[[0-9;]*m' out || fail 'no colour on a terminal'
    NO_COLOR=1 on_terminal "$run"
    ! grep -q $'\033\\[[0-9;]*m' out || fail 'colour despite NO_COLOR'
fi

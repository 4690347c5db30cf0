# shellcheck shell=bash
# shellcheck disable=SC2016 # the programs' own shells expand these
# Racing locks in a program.
# shellcheck source=tests/preload/lib.sh
. "$SOURCE_DIR/tests/preload/lib.sh"

build counted "$fixtures/counted.c"
build traps "$fixtures"/traps*.c
race() { lockscale run --force -o r.json "$@"; }
# ends LOCK STATUS TEXT
ends() {
    jq -r --arg lock "$1" '.cases[] | select(.lock == $lock) | "\(.status) \(.trials): \(.reason)"' r.json >ending
    has ending "$2 []: "
    has ending "$3"
}

# Counts last through fork, a signal and _exit. Every reading command takes the file.
exits 0 race --lock ttas,mcs,mcs-park,cohort,tuned:spin=1us --rounds 6 -- ./counted 3000 1000
holds r.json '[.cases[].lock] == ["native", "ttas", "mcs", "mcs-park", "cohort", "tuned:spin=1us"]'
holds r.json 'all(.cases[1:][].trials[].metrics; .replaced_acquisitions == 3000 and .replaced_share == 0.75)'
has err 'In a trial of counted, 3,000 acquisitions went through the replaced lock.'
holds r.json 'all(.cases[1:][].trials[].metrics; .contended_acquisitions == 0 and .replaced_contended_share == null)'
exits 0 lockscale compare r.json --format json
holds out '(.comparisons | length) == 5'
exits 0 lockscale rank r.json --format json
holds out '(.locks | length) == 6'
exits 0 lockscale report r.json -o r.html
has r.html counted
exits 0 race --lock tuned --rounds 1 -- ./counted 4 10
holds r.json '[.run.warnings[].check] | index("few-acquisitions") != null and index("replaced-share") == null'

# `replaced` is the share of the acquisitions that had to wait, however many others there are.
build contended "$fixtures/contended.c"
exits 0 race --lock futex-tristate,pthread-mutex --rounds 1 -- ./contended plain:10 recursive:5 read:5 idle-read:5000
holds r.json 'all(.cases[1:][].trials[].metrics;
    .contended_acquisitions == 20 and .replaced_contended_share == 0.75 and .replaced_share < 0.02)'
holds r.json 'all(.run.warnings[]; .check != "replaced-share")'
has err '20 acquisitions had to wait, 75% of them for a replaced lock.'
grep -q ' pthread-mutex .* 75% ' out || fail 'the table has another share'
exits 0 race --lock futex-tristate --rounds 1 -- ./contended plain:5 shared:10 read:5 idle:5000
holds r.json '.cases[1].trials[0].metrics | .replaced_contended_share == 0.25 and .replaced_share > 0.98'
holds r.json 'any(.run.warnings[]; .check == "replaced-share")'

# Only the program gets the library, and only where it has a lock. Rounds are shuffled.
build server "$fixtures/server.c"
note='echo $0 ${LOCKSCALE_LOCK-native} ${LD_PRELOAD##*/} >>log'
LD_PRELOAD=libm.so.6 exits 0 race --lock tuned,native#2 --rounds 4 --seed 1 --prepare "$note" --client "$note" -- \
    sh -c "$note; exec ./server socket" server
[[ $(sort -u log) == "$(printf '%s\n' '/bin/sh native libm.so.6' 'server native libm.so.6' \
    'server tuned lockscale-preload.so:libm.so.6' | sort)" ]] || fail 'who has the library'
[[ $(grep -c ^server log) == 12 && $(grep -m 1 ^server log) == *native* ]] || fail 'not one execution a trial'
[[ $(grep ^server log | grep -n tuned | awk -F: '{ print $1 % 3 }' | sort -u | wc -l) -gt 1 ]] || fail 'one order'
holds r.json '[.cases[].lock] == ["native", "native#2", "tuned"]'

# No acquisition, no comparison.
exits 0 race --lock tuned --rounds 2 -- ./counted 0 10
ends tuned skipped "took only locks that stay glibc's"
has err 'no comparison'
holds r.json '.complete and .cases[0].status == "ok"'
exits 0 race --lock tuned --rounds 1 -- ./counted 0 0
ends tuned skipped 'took no pthread mutex'
if build static -static "$fixtures/counted.c" 2>/dev/null; then
    exits 0 race --lock tuned --rounds 1 -- ./static 400 0
    ends tuned skipped 'static is statically linked'
fi
for kind in 'Go:\xff Go buildinf:' 'Rust:/rustc/0123/library/std'; do
    { cat counted && printf '%b' "${kind#*:}"; } >disguised
    chmod +x disguised
    exits 0 race --lock tuned --rounds 1 -- ./disguised 0 0
    ends tuned skipped "is a ${kind%%:*} program"
done

# Each lock is judged alone, against native.
exits 1 race --lock tas,ttas,mcs,tuned,none --rounds 3 --same-output -- sh -c './counted 400 0; echo $LOCKSCALE_LOCK >>ran
    case $LOCKSCALE_LOCK in tas) echo rigth ;; ttas) exit 9 ;; mcs) sleep 100 ;; *) echo right ;; esac'
ends tas violation "differs from native's (6 bytes); the last lines: rigth"
ends ttas crashed 'status 9'
ends mcs stalled 'where native takes at most'
ends none skipped unsafe
[[ $(grep -c mcs ran) == 1 && $(grep -c tuned ran) == 3 && $(grep -c none ran) == 0 ]] || fail 'repeated, or not'
exits 1 race --lock tuned --rounds 1 --same-output -- sh -c 'echo $$'
ends tuned violation "but so does native's own"
exits 1 race --lock tuned --rounds 1 -- false
ends tuned skipped 'native gave no figure'
TRAPS_NATIVE=1 exits 0 race --lock futex-pi --rounds 1 -- sh -c './traps unlock_elsewhere; true'
ends futex-pi skipped 'futex-pi must be released by the thread that took it'

# A plug-in gets a figure only if it passes check.
build_plugins
rm ran
exits 1 race --plugin plugins.so --plugin "$SOURCE_DIR/docs/examples/my_lock.c" --lock open-door,my-lock --rounds 1 -- \
    sh -c 'echo $LOCKSCALE_LOCK >>ran; ./counted 400 0'
ends open-door violation 'fails `lockscale check`'
lacks ran open-door
holds r.json '.cases[2] | .lock == "my-lock" and .trials[0].metrics.replaced_acquisitions == 400'

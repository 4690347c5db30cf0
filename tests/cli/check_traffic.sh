#!/bin/bash
# check --traffic. The counts come from a model with a fixed seed, so they do not depend on this
# machine.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

traffic() { lockscale check --traffic --quiet "$@"; }
# shellcheck disable=SC2016 # jq's variables
counts='def at($lock; $threads): .traffic[] | select(.lock == $lock and .threads == $threads);
    def moves($lock; $threads): at($lock; $threads).moves_per_acquisition;
    def remote($lock; $threads): at($lock; $threads).remote_moves_per_acquisition;
    def growth($lock): moves($lock; 64) / moves($lock; 8);'

exits 0 traffic --lock ticket,mcs,clh,anderson,numa --threads 1,8,64 --format json
holds out '.simulated and .nodes == 2 and (.traffic | length == 21)'
holds out "$counts growth(\"ticket\") >= 4 and growth(\"mcs\") <= 1.2 and growth(\"clh\") <= 1.2"
for lock in cohort hmcs cna; do
    holds out "$counts [remote(\"$lock\"; 8, 64) <= remote(\"mcs\"; 8) / 5] | all"
done
# By hand. Alone, nothing moves. A ticket's release and draw fetch the line once, every other thread
# reads it again, and the data follows. Anderson's moves the counter, a slot twice, and the data.
holds out '[.traffic[] | select(.threads == 1) | .moves_per_acquisition == 0] | all'
holds out "$counts (moves(\"ticket\"; 64) - 65 | fabs) < 1 and moves(\"anderson\"; 64) == 4"

# On one node nothing crosses, and within one core nothing moves.
exits 0 traffic --lock mcs --topology 'core:4 pu:1' --format json
holds out '[.traffic[] | [.threads, .moves_per_acquisition > 3, .remote_moves_per_acquisition]] ==
    [[2, true, 0], [4, true, 0]]'
exits 0 traffic --lock mcs --topology 'core:1 pu:4' --threads 1x --format json
holds out '[.traffic[] | [.threads, .moves_per_acquisition]] == [[4, 0]]'

exits 0 traffic --lock mcs,tas,peterson,pthread-mutex,flag --threads 2,4
has out "Simulated cache-line moves"
has out "not measurements"
grep -qE '^tas +~' out || fail "a lock that stays with its holder is not marked"
has out "peterson was not counted further"
has out "pthread-mutex was not explored"
has out "flag was not explored: it is broken"

# A plug-in gets figures, unless it is wrong.
sed "s/my-lock/it's-\`mine\`/" "$SOURCE_DIR/docs/examples/my_lock.c" >mine.c
exits 0 traffic --plugin mine.c --threads 256 --format json
holds out '.traffic[0].moves_per_acquisition > 10'
sed 's/(&mine->held, true/(\&mine->held, false/' mine.c >wrong.c
exits 1 traffic --plugin wrong.c --threads 1,4 --format json
holds out '.traffic == [] and .not_counted[0].status == "violation"'

refuses "256 that can be simulated" traffic --threads 257
refuses "the 4 CPUs of --topology" traffic --threads 5 --topology 'core:4 pu:1'
refuses "nothing can be counted" traffic --lock pthread-mutex
refuses "--seed does not go with --traffic" traffic --seed 1
refuses "must end in .svg" traffic -o traffic.json
refuses "cannot write" traffic -o absent/traffic.svg

need gnuplot
exits 0 traffic --plugin mine.c --lock plugin,mcs --threads 2,8 -o "|it's.svg"
has "|it's.svg" "Simulated cache-line moves"
has "|it's.svg" "it's-\`mine\`"
[[ $(echo ./*.svg*) == "./|it's.svg" ]] || fail "other files were left"
# A PNG holds zero bytes, and must reach its file whole.
exits 0 traffic --lock mcs --threads 1,2 -o traffic.png
tail -c 12 traffic.png | grep -qa IEND || fail "the PNG is cut short"

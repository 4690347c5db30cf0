# shellcheck shell=bash
# shellcheck disable=SC2016 # the programs' own shells expand these
# Racing reader-writer locks in a program.
# shellcheck source=tests/preload/lib.sh
. "$SOURCE_DIR/tests/preload/lib.sh"

# plans LOCKS ARGUMENT...
plans() {
    exits 0 lockscale plan --format json "${@:2}"
    holds out "[.cases[].lock] == (\"$1\" | split(\" \"))"
}
plans 'native rwlock=rw-bravo' --rwlock rw-bravo -- true
plans 'native tuned+rwlock=rw-bravo' --lock tuned --rwlock rw-bravo -- true
plans 'native rwlock=rw-bravo ttas+rwlock=rw-bravo' --lock native,ttas --rwlock rw-bravo -- true
plans 'native ttas ttas+rwlock=rw-bravo' --lock ttas --rwlock native,rw-bravo -- true
plans 'native rwlock=rw-bravo:inhibit=1 rwlock=rw-bravo:inhibit=2' --rwlock rw-bravo:inhibit=1,2 -- true
plans 'native rwlock=pthread-rwlock' --rwlock system -- true
plans 'native ttas' --lock ttas -- true

# By default, locks that spin are left out where the threads are known to outnumber the CPUs.
exits 0 lockscale plan --topology 'core:4 pu:1' --threads 4,5 --format json -- echo '{threads}'
holds out '[.cases[] | select(.lock | startswith("rwlock=rw-")) | [.lock, .threads]] ==
    [["rwlock=rw-bravo", 4], ["rwlock=rw-phase-fair", 4]]'

# In a suite, the strongest place that names locks of either kind decides both.
echo '{"rwlock": "rw-bravo", "cases": [{"program": ["true"]},
    {"program": ["false"], "lock": "tas", "rwlocks": ["rw-phase-fair"]}]}' >suite.json
plans 'native rwlock=rw-bravo native tas+rwlock=rw-phase-fair' suite.json
plans 'native mcs native mcs' suite.json --lock mcs

refuses "'mcs' has no shared mode; these have one: rw-" lockscale run --rwlock mcs -- true
refuses "no lock in 'queue' has a shared mode" lockscale plan --rwlock queue -- true
refuses "did you mean 'rw-bravo'" lockscale exec --rwlock rw-brave -- true
refuses "'mcs' has no shared mode" lockscale exec --rwlock mcs -- true
refuses 'exec takes one lock' lockscale exec --rwlock rw -- true
refuses 'unsafe' lockscale exec --rwlock none -- true
refuses '--rwlock needs a program' lockscale plan --rwlock rw-bravo
echo '{"cases": [{"workload": "hash", "rwlock": "rw-bravo"}]}' >suite.json
refuses '"rwlock" needs a "program"' lockscale plan suite.json

# profile suggests the race that fits the lock which matters, and a client for a server.
# suggests JQ_FILTER: shows a changed copy of a profile in which a mutex matters.
suggests() {
    jq ".command = \"app\" | $1" "$SOURCE_DIR/tests/samples/profile-v1.json" >p.json
    exits 0 lockscale profile p.json
}
suggests '.locks[0].kind = "recursive mutex"'
has out 'lockscale run -- app'
suggests '.locks[0].kind = "robust mutex"'
lacks out 'in the program itself'
suggests '.locks[0].kind = "rwlock"'
has out 'lockscale run --rwlock all -- app'
suggests '.locks[0].kind = "rwlock" | .is_server = true | .busy_seconds = .seconds |
    .time = {working: 0.1, lock_wait: 0.1, lock_cpu: 0, idle: 0, io: 0, unexplained: 0}'
has out "lockscale run --rwlock all --client 'LOAD' -- app"
build server "$fixtures/server.c"
exits 0 lockscale profile --format json -- \
    bash -c './server socket & until [[ -S socket ]]; do sleep 0.05; done; sleep $((SECONDS + 2)); kill $!; wait'
holds out .is_server
exits 0 lockscale profile --format json -- sleep 0.3
holds out '.is_server == false'

need c++
c++ -std=c++17 -O1 -pthread -o both "$fixtures/both_kinds.cc"
race() { lockscale run --force -o r.json "$@"; }
counts() { holds r.json "[.cases[1:][] | [.lock, .trials[0].metrics.replaced_acquisitions]] == $1"; }

exits 0 race --lock native,ttas --rwlock native,rw-bravo --rounds 6 -- ./both 1000 3000
counts '[["ttas", 1000], ["rwlock=rw-bravo", 3000], ["ttas+rwlock=rw-bravo", 4000]]'
holds r.json '[.cases[1:][].trials[0].metrics.replaced_share] == [0.25, 0.75, 1]'
exits 0 lockscale rank r.json --lock native,ttas+rwlock=rw-bravo --format json
holds out '(.locks | length) == 2'

# The advice gives the command that runs the program as the winner did.
jq '.cases[].trials[].seconds = 2 | .cases[3].trials[].seconds = 1' r.json >won.json
COLUMNS=200 exits 0 lockscale rank won.json
has out '(lockscale exec --lock ttas --rwlock rw-bravo -- PROGRAM)'

# A reader that waits is counted, whether its lock is replaced or not.
exits 0 race --lock native,ttas --rwlock native,rw-writers-first --rounds 1 -- ./both 200 200 wait
holds r.json '[.cases[1:][].trials[0].metrics.replaced_contended_share] == [0, 1, 1]'

# The default race has each kind that the program uses, and says nothing of reader-writer locks
# where it uses none.
kinds() { holds r.json "[.cases[1:][] | [.status, (.lock | startswith(\"rwlock=\"))]] | unique == $1"; }
exits 0 race --rounds 1 -- ./both 500 500
kinds '[["ok", false], ["ok", true]]'
exits 0 race --rounds 1 -- ./both 0 500
kinds '[["ok", true]]'
exits 0 race --rounds 1 -- ./both 500 0
kinds '[["ok", false]]'
lacks err rwlock
exits 0 lockscale run --resume -o r.json --rounds 1 -- ./both 500 0
exits 0 race --rounds 1 -- ./both 0 0
kinds '[["skipped", false]]'
exits 0 race --rwlock rw-bravo --rounds 1 -- ./both 500 0
kinds '[["skipped", true]]'
has err 'took no reader-writer lock'

# A plug-in gets a figure only if it passes check, whichever kind it stands behind.
build_plugins
exits 1 race --plugin rw_plugins.so --lock ttas --rwlock wrapper,careless-readers --rounds 1 -- ./both 100 200
counts '[["ttas+rwlock=wrapper", 300], ["ttas+rwlock=careless-readers", null]]'
holds r.json '.cases[2].reason | contains("fails `lockscale check`")'
exits 0 lockscale plan --plugin rw_plugins.so --format json -- true
holds out '["wrapper", "rwlock=wrapper"] - [.cases[].lock] == []'

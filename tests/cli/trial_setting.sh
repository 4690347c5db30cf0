# shellcheck shell=bash
# What surrounds a trial: event counters, the futex hash, clusters and the speed of the CPUs.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

build_shared moody_locks.c moody.so
counter=(lockscale run --plugin moody.so --workload counter --design single --force -o r.json)

# The futex hash has its final size before the first thread starts; older kernels have none (-1).
exits 0 "${counter[@]}" --lock looking --threads 2x --ops 1 --rounds 1 --cluster package
jq -s '.[0]' seen >seen.json
holds seen.json '.slots[0] != 0 and .slots[0] == .slots[1]'
holds r.json ".run | .cluster == \"package\" and .clusters == $(jq .nodes seen.json)"
holds r.json '.run.clusters == .machine.packages'
for machine in 'l3:8 core:8 pu:2=cache 8' 'numa:2 l3:4 core:8 pu:1=node 2' 'l2:80 core:1 pu:1=node 1'; do
    exits 0 lockscale plan --topology "${machine%=*}" --design sloppy --threads 1 --format json
    holds out "\"\(.cluster) \(.clusters)\" == \"${machine#*=}\""
done
refuses "did you mean 'cache'?" "${counter[@]}" --cluster cach

# Two runs that differ in glibc's tunables say so.
GLIBC_TUNABLES=glibc.pthread.mutex_spin_count=7 exits 0 "${counter[@]}" --lock futex --threads 1 --ops 1 --rounds 6
has err mutex_spin_count=7
mv r.json tuned.json
exits 0 "${counter[@]}" --lock futex --threads 1 --ops 1 --rounds 6
exits 0 lockscale compare tuned.json r.json
has out glibc_tunables

[[ -z $SANITIZER ]] || exit 0 # their runtimes must be loaded first
build_shared other_machine.c other.so
elsewhere=(env LD_PRELOAD="$PWD/other.so")

# CPUs that slow down after the calibration get less work, and ones that never hold still a warning.
work=(--lock futex --threads 1 --inside 1us --ops 100 --rounds 7 --timeout 10m)
exits 0 "${elsewhere[@]}" SLOWDOWN=1 "${counter[@]}" "${work[@]}"
holds r.json '[.cases[0].trials[].work_factor] | sort | .[3] > 0.6 and .[3] < 1.5'
exits 0 "${elsewhere[@]}" FICKLE="$PWD/fickle" "${counter[@]}" "${work[@]}"
has err 'the work of --inside and --outside was off by over 10%'

# Events are counted in trials of their own, which survive being read and written.
rm seen
exits 0 "${elsewhere[@]}" "${counter[@]}" --lock looking --threads 1 --ops 100 --rounds 9
[[ $(jq .run.counters.available r.json) == true ]] ||
    rest_does_not_apply "no events here: $(jq -r .run.counters.reason r.json)"
jq -s 'map(.events)' seen >events.json
holds events.json '. == [0, 3, 0, 0, 0, 0, 0, 0, 0, 0, 3]'
exits 0 lockscale merge r.json -o merged.json
holds merged.json '.cases[0] | (.trials | length == 9 and all(.cycles == null)) and
    [.event_trials[].round] == [0, 8] and .summary.per_op.cycles > 0'

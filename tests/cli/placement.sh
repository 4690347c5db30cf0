#!/bin/bash
# Placement through the command line: other machines, taskset, and hwloc's make-believe.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
need taskset

one=(--workload counter --design single --lock futex)
brief=("${one[@]}" --rounds 1 --duration 1ms)
machine="package:2 numa:1 core:2 pu:2"

# plans CPUS FLAGS...
plans() {
    exits 0 lockscale plan "${one[@]}" --format json "${@:2}"
    holds out "[.cases[].cpus] == [$1]"
}

plans '[0,2,4,6,1,3,5,7,0]' --topology "$machine" --threads 9
plans '[0,1,2,3,4]' --topology "$machine" --threads 5 --placement compact
plans '[0,4,2,6,1]' --topology "$machine" --threads 5 --placement scatter
plans null --topology "$machine" --threads 5 --placement none
plans '[7,2,3,7]' --topology "$machine" --threads 4 --cpus 7,2-3
plans '[2000,9]' --topology "pu:2(indexes=9,2000)" --threads 2 --cpus 2000,9

exits 0 lockscale plan "${one[@]}" --topology "package:2 numa:1 core:24 pu:2" --threads auto --format json
holds out '[.cases[].threads] | length <= 16 and [1, 24, 25, 48, 49, 96, 97] - . == []'
holds out 'all(.cases[]; (.oversubscribed // false) == (.threads > 96))'

xeon=$SHARED_DATA/topologies/xeon-2s-interleaved.xml
if has_data "topologies/${xeon##*/}"; then
    plans '[0,2,4,6,8,10,1]' --topology "$xeon" --threads 7
    plans '[0,12,2]' --topology "$xeon" --threads 3 --placement compact
    head -c 3000 "$xeon" >torn.xml
    refuses torn.xml lockscale plan --topology torn.xml
fi
refuses missing.xml lockscale plan --topology missing.xml
refuses "two sockets" lockscale plan --topology "two sockets"
refuses 8192 lockscale plan --topology "package:999 core:999 pu:999"
refuses "CPU 8" lockscale plan "${one[@]}" --topology "$machine" --cpus 0,8

# The last CPU that we may use, which is not CPU 0 if there is a choice.
last=$(awk -F '[-,\t]' '/^Cpus_allowed_list/ { print $NF }' /proc/self/status)
exits 0 taskset -c "$last" lockscale run "${brief[@]}" --threads 2x -o narrow.json
holds narrow.json ".machine.cpus == 1 and [.cases[] | .cpus, .oversubscribed] == [[$last, $last], true]"
refuses "CPU $((last ^ 1))" taskset -c "$last" lockscale run "${brief[@]}" --cpus $((last ^ 1))

# Under these, hwloc reports success for every binding and does nothing.
cat >other.xml <<'EOF'
<?xml version="1.0" encoding="UTF-8"?>
<topology version="2.0">
<object type="Machine" cpuset="0x1" complete_cpuset="0x1" nodeset="0x1" complete_nodeset="0x1">
<object type="NUMANode" os_index="0" cpuset="0x1" complete_cpuset="0x1" nodeset="0x1" complete_nodeset="0x1"/>
<object type="PU" os_index="0" cpuset="0x1" complete_cpuset="0x1" nodeset="0x1" complete_nodeset="0x1"/>
</object>
</topology>
EOF
mkdir -p root/sys/devices/system/cpu/cpu0/topology root/proc
echo 0 >root/sys/devices/system/cpu/online
echo 1 | tee root/sys/devices/system/cpu/cpu0/topology/{thread,core}_siblings >/dev/null
for setting in "HWLOC_SYNTHETIC=$machine" HWLOC_XMLFILE=other.xml "HWLOC_FSROOT=$PWD/root"; do
    refuses "${setting%%=*}" env "$setting" lockscale run "${brief[@]}" --threads 1 -o claimed.json
    [[ ! -e claimed.json ]] || fail "a result was written under $setting"
done

# Told that the description is true, hwloc does bind, and the kernel has the last word.
exits 2 env HWLOC_THISSYSTEM=1 HWLOC_SYNTHETIC="pu:1(indexes=8000)" lockscale run "${brief[@]}" --threads 1

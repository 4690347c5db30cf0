#!/bin/bash
# The tables of `plan`, for machines that are not there.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
# shellcheck source=tests/synthetic.sh
. "$SOURCE_DIR/tests/synthetic.sh"

one=(--workload counter --design single)
exits 0 lockscale plan "${one[@]}" --lock mcs,peterson --threads 1-16,40 --inside 0,50ns \
    --topology 'package:2 numa:1 core:8 pu:2'
says 'counter/single mcs peterson 1-16 40 inside=0 ns/50 ns'
says 'skipped: counter/single under peterson: the lock takes at most 2 threads'
says 'cores 1-8 0-14:2 9-16 16-30:2 another socket 17-32 1-31:2 SMT siblings'
says '33-40 the same CPUs again more threads than CPUs'
says 'NUMA-aware locks see 2 clusters'

exits 0 lockscale plan "${one[@]}" --lock mcs --threads 3 --cpus 5,1,2 --topology 'core:8 pu:1'
says 'cpus 1-3 5,1-2'
exits 0 lockscale plan "${one[@]}" --lock mcs --threads 2 --placement none --topology 'core:8 pu:1'
says 'none 1-2 not pinned'

# Every lock under every design on 384 CPUs takes a row for each design, and few for the CPUs.
exits 0 lockscale plan full --topology 'package:24 core:8 pu:2'
says 'another socket, 23 times'
(($(wc -l <out) < 110)) || fail 'too long'
exits 0 lockscale plan core-to-core --topology 'package:2 core:16 pu:2'
(($(wc -l <out) < 30)) || fail 'too long'

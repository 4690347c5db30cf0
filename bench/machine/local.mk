libbench_a_SOURCES += \
	bench/machine/binding.c \
	bench/machine/binding.h \
	bench/machine/boundaries.c \
	bench/machine/cgroup.c \
	bench/machine/cgroup.h \
	bench/machine/clock.c \
	bench/machine/clock.h \
	bench/machine/cluster.c \
	bench/machine/cluster.h \
	bench/machine/counters.c \
	bench/machine/counters.h \
	bench/machine/describe.c \
	bench/machine/describe.h \
	bench/machine/doctor.c \
	bench/machine/doctor.h \
	bench/machine/environment.c \
	bench/machine/environment.h \
	bench/machine/foreign.c \
	bench/machine/foreign.h \
	bench/machine/interference.c \
	bench/machine/interference.h \
	bench/machine/kinds.c \
	bench/machine/kinds.h \
	bench/machine/levels.h \
	bench/machine/pairs.c \
	bench/machine/placement.c \
	bench/machine/placement.h \
	bench/machine/sysfile.c \
	bench/machine/sysfile.h \
	bench/machine/topology.c \
	bench/machine/topology.h \
	bench/machine/work.c \
	bench/machine/work.h

EXTRA_DIST += tests/unit/machines.h
UNIT_TESTS += tests/unit/doctor.test
tests_unit_doctor_test_SOURCES = tests/unit/doctor.c
UNIT_TESTS += tests/unit/instruments.test
tests_unit_instruments_test_SOURCES = tests/unit/instruments.c
UNIT_TESTS += tests/unit/placement.test
tests_unit_placement_test_SOURCES = tests/unit/placement.c
UNIT_TESTS += tests/unit/topology.test
tests_unit_topology_test_SOURCES = tests/unit/topology.c

lockscale_SOURCES += bench/cli/doctor.c
SCRIPT_TESTS += tests/cli/doctor.sh tests/cli/placement.sh
EXTRA_DIST += tests/slurm/run tests/guest/contained.c tests/guest/init tests/guest/run tests/guest/witness.c

libbench_a_SOURCES += \
	bench/machine/binding.c bench/machine/binding.h \
	bench/machine/boundaries.c \
	bench/machine/cgroup.c bench/machine/cgroup.h \
	bench/machine/clock.c bench/machine/clock.h \
	bench/machine/cluster.c bench/machine/cluster.h \
	bench/machine/counters.c bench/machine/counters.h \
	bench/machine/describe.c bench/machine/describe.h \
	bench/machine/doctor.c bench/machine/doctor.h \
	bench/machine/environment.c bench/machine/environment.h \
	bench/machine/foreign.c bench/machine/foreign.h \
	bench/machine/interference.c \
	bench/machine/kinds.c \
	bench/machine/levels.h \
	bench/machine/pairs.c \
	bench/machine/placement.c bench/machine/placement.h \
	bench/machine/sysfile.c bench/machine/sysfile.h \
	bench/machine/topology.c bench/machine/topology.h \
	bench/machine/work.c bench/machine/work.h

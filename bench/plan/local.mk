libbench_a_SOURCES += \
	bench/plan/catalog.c bench/plan/catalog.h \
	bench/plan/design_choices.c bench/plan/design_choices.h \
	bench/plan/estimate.c \
	bench/plan/expand.c bench/plan/expand.h \
	bench/plan/group_locks.c bench/plan/group_locks.h \
	bench/plan/layers.h \
	bench/plan/parameters.c bench/plan/parameters.h \
	bench/plan/plan.c bench/plan/plan.h \
	bench/plan/plan_case.c \
	bench/plan/program.c bench/plan/program.h \
	bench/plan/program_groups.c bench/plan/program_groups.h \
	bench/plan/selection.c bench/plan/selection.h \
	bench/plan/shard.c \
	bench/plan/suite.c bench/plan/suite.h \
	bench/plan/thread_layout.c bench/plan/thread_layout.h \
	bench/plan/timing.c bench/plan/timing.h

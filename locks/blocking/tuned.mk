liblocks_la_SOURCES += \
	locks/blocking/tuned.c \
	locks/blocking/tuned.h \
	locks/blocking/tuned_barrier.c \
	locks/blocking/tuned_crowd.c \
	locks/blocking/tuned_crowd.h \
	locks/blocking/tuned_queue.c \
	locks/blocking/tuned_spin.c

UNIT_TESTS += tests/unit/tuned.test
tests_unit_tuned_test_SOURCES = tests/unit/tuned.c
SCRIPT_TESTS += tests/cli/shootout.sh tests/cli/tuned_faults.sh

RESOURCES += bench/suites/shootout.json

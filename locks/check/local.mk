# The conformance test: in the program and in `make check`, but not in the installed library.
noinst_LIBRARIES += libconformance.a
libconformance_a_SOURCES = \
	locks/check/stall.c locks/check/stall.h locks/check/subprocess.c locks/check/subprocess.h \
	locks/check/check.c locks/check/check.h \
	locks/check/claims.c \
	locks/check/crew.c locks/check/crew.h \
	locks/check/duties.c \
	locks/check/large.c \
	locks/check/one_by_one.c locks/check/one_by_one.h \
	locks/check/observe.c locks/check/observe.h \
	locks/check/probe.c locks/check/probe.h \
	locks/check/properties.h \
	locks/check/siege.c locks/check/siege.h \
	locks/check/stress.c locks/check/stress.h \
	locks/check/tripwire.c locks/check/tripwire.h \
	locks/check/watchdog.c locks/check/watchdog.h
include locks/check/explore/local.mk
CONFORMANCE_LIBS = libconformance.a liblocks.la -lrt

# Without cmocka, so that they cross-compile with nothing but libc.
CONFORMANCE_TESTS = tests/conformance/registry.test tests/conformance/proof.test \
	tests/conformance/litmus.test tests/conformance/simulated.test
check_PROGRAMS += $(CONFORMANCE_TESTS)
TESTS += $(CONFORMANCE_TESTS)
tests_conformance_registry_test_SOURCES = tests/conformance/registry.c
tests_conformance_registry_test_LDADD = $(CONFORMANCE_LIBS)
tests_conformance_proof_test_SOURCES = tests/conformance/proof.c \
	tests/conformance/faults.c tests/conformance/faults.h
tests_conformance_proof_test_LDADD = $(CONFORMANCE_LIBS)
tests_conformance_simulated_test_SOURCES = tests/conformance/simulated.c
tests_conformance_simulated_test_LDADD = $(CONFORMANCE_LIBS)
tests_conformance_litmus_test_SOURCES = tests/conformance/litmus.c
tests_conformance_litmus_test_LDADD = $(CONFORMANCE_LIBS)
tests/conformance/litmus.$(OBJEXT): override CFLAGS += $(ON_FIBERS)

libbench_a_SOURCES += bench/render/traffic.c bench/render/traffic.h bench/render/traffic_plot.c
lockscale_SOURCES += bench/cli/check.c \
	bench/cli/check/findings.c bench/cli/check/findings.h \
	bench/cli/check/traffic.c bench/cli/check/traffic.h
SCRIPT_TESTS += tests/cli/check.sh tests/cli/check_simulated.sh tests/cli/check_traffic.sh
EXTRA_DIST += tests/plugins/opaque.c tests/plugins/subtle.c

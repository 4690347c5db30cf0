# cmocka programs (tests/unit/NAME.test, from NAME.c), and scripts that drive the program.
UNIT_TESTS = \
	tests/unit/advice.test \
	tests/unit/agreement.test \
	tests/unit/base.test \
	tests/unit/campaign.test \
	tests/unit/capture.test \
	tests/unit/classic.test \
	tests/unit/comparison.test \
	tests/unit/doctor.test \
	tests/unit/instruments.test \
	tests/unit/intervals.test \
	tests/unit/lock_claims.test \
	tests/unit/lock_library.test \
	tests/unit/pictures.test \
	tests/unit/placement.test \
	tests/unit/plugin.test \
	tests/unit/profile.test \
	tests/unit/ranking.test \
	tests/unit/records.test \
	tests/unit/rust_names.test \
	tests/unit/slices.test \
	tests/unit/store.test \
	tests/unit/structures.test \
	tests/unit/sync.test \
	tests/unit/table.test \
	tests/unit/topology.test \
	tests/unit/tree.test \
	tests/unit/tuned.test \
	tests/unit/tuned_elsewhere.test \
	tests/unit/usl.test \
	tests/unit/workload_support.test
SCRIPT_TESTS = \
	tests/cli/advice.sh \
	tests/cli/budget.sh \
	tests/cli/check.sh \
	tests/cli/check_simulated.sh \
	tests/cli/check_traffic.sh \
	tests/cli/check_twins.sh \
	tests/cli/check_verdict.sh \
	tests/cli/classic.sh \
	tests/cli/compare.sh \
	tests/cli/docs.sh \
	tests/cli/doctor.sh \
	tests/cli/exec.sh \
	tests/cli/fit.sh \
	tests/cli/hazards.sh \
	tests/cli/hemlock.sh \
	tests/cli/inversion.sh \
	tests/cli/layout.sh \
	tests/cli/library.sh \
	tests/cli/manners.sh \
	tests/cli/option_help.sh \
	tests/cli/outline.sh \
	tests/cli/overview.sh \
	tests/cli/packages.sh \
	tests/cli/placement.sh \
	tests/cli/plan.sh \
	tests/cli/plot.sh \
	tests/cli/plot_names.sh \
	tests/cli/plot_ranked.sh \
	tests/cli/plugin-examples.sh \
	tests/cli/plugin.sh \
	tests/cli/preload.sh \
	tests/cli/preload_linked.sh \
	tests/cli/preload_plugins.sh \
	tests/cli/preload_tools.sh \
	tests/cli/preload_rwlocks.sh \
	tests/cli/profile.sh \
	tests/cli/profile_corpus.sh \
	tests/cli/profile_files.sh \
	tests/cli/profile_harm.sh \
	tests/cli/profile_names.sh \
	tests/cli/profile_process.sh \
	tests/cli/profile_waits.sh \
	tests/cli/program.sh \
	tests/cli/program_locks.sh \
	tests/cli/program_rwlocks.sh \
	tests/cli/program_plan.sh \
	tests/cli/rank.sh \
	tests/cli/rate.sh \
	tests/cli/real_programs.sh \
	tests/cli/report.sh \
	tests/cli/report_browser.sh \
	tests/cli/results.sh \
	tests/cli/resume.sh \
	tests/cli/run.sh \
	tests/cli/shootout.sh \
	tests/cli/show.sh \
	tests/cli/skipping.sh \
	tests/cli/steady.sh \
	tests/cli/structures.sh \
	tests/cli/trial_setting.sh \
	tests/cli/tuned_faults.sh \
	tests/cli/typing.sh

WAITING_FILES = tests/unit/waiting.c tests/unit/waiting.h
WAITING_WRAPPERS = -Wl,--wrap=syscall,--wrap=sched_yield
tests_unit_advice_test_SOURCES = tests/unit/advice.c tests/unit/oracle.h
tests_unit_agreement_test_SOURCES = tests/unit/agreement.c tests/unit/oracle.h
tests_unit_base_test_SOURCES = tests/unit/base.c
tests_unit_campaign_test_SOURCES = tests/unit/campaign.c
tests_unit_capture_test_SOURCES = tests/unit/capture.c
tests_unit_classic_test_SOURCES = tests/unit/classic.c tests/unit/rig.c tests/unit/rig.h
tests_unit_comparison_test_SOURCES = tests/unit/comparison.c tests/unit/synthetic.h
tests_unit_doctor_test_SOURCES = tests/unit/doctor.c
tests_unit_instruments_test_SOURCES = tests/unit/instruments.c
tests_unit_intervals_test_SOURCES = tests/unit/intervals.c tests/unit/synthetic.h
tests_unit_lock_claims_test_LDFLAGS = $(WAITING_WRAPPERS)
tests_unit_lock_claims_test_SOURCES = tests/unit/lock_claims.c $(WAITING_FILES)
tests_unit_lock_library_test_SOURCES = tests/unit/lock_library.c
tests_unit_pictures_test_SOURCES = tests/unit/pictures.c
tests_unit_placement_test_SOURCES = tests/unit/placement.c
tests_unit_plugin_test_SOURCES = tests/unit/plugin.c tests/plugins/abi1.h
tests_unit_profile_test_SOURCES = tests/unit/profile.c
tests_unit_ranking_test_SOURCES = tests/unit/ranking.c tests/unit/grid.h
# Flags of its own give it objects of its own, apart from libtool's.
tests_unit_recorder_test_CFLAGS = $(AM_CFLAGS)
tests_unit_recorder_test_SOURCES = tests/unit/recorder.c $(RECORDER_LOGIC) $(RECORDER_NEEDS)
tests_unit_records_test_SOURCES = tests/unit/records.c tests/unit/rig.c tests/unit/rig.h
tests_unit_rust_names_test_SOURCES = tests/unit/rust_names.c
tests_unit_slices_test_SOURCES = tests/unit/slices.c
tests_unit_store_test_SOURCES = tests/unit/store.c tests/fuzz/input.c tests/fuzz/input.h
tests_unit_structures_test_SOURCES = tests/unit/structures.c tests/unit/rig.c tests/unit/rig.h
tests_unit_sync_test_LDFLAGS = $(WAITING_WRAPPERS)
tests_unit_sync_test_SOURCES = tests/unit/sync.c $(WAITING_FILES)
tests_unit_table_test_SOURCES = tests/unit/table.c
tests_unit_topology_test_SOURCES = tests/unit/topology.c
tests_unit_tree_test_SOURCES = tests/unit/tree.c tests/unit/rig.c tests/unit/rig.h
tests_unit_tuned_elsewhere_test_LDFLAGS = -Wl,--wrap=sched_getcpu,--wrap=sched_getscheduler \
	-Wl,--wrap=sched_getparam,--wrap=sched_yield,--wrap=sysconf,--wrap=clock_gettime
tests_unit_tuned_elsewhere_test_SOURCES = tests/unit/tuned_elsewhere.c tests/unit/tuned_scene.h
tests_unit_tuned_test_SOURCES = tests/unit/tuned.c tests/unit/tuned_scene.h
tests_unit_usl_test_SOURCES = tests/unit/usl.c tests/unit/synthetic.h
tests_unit_workload_support_test_SOURCES = tests/unit/workload_support.c tests/unit/rig.c tests/unit/rig.h

check_PROGRAMS =
TESTS = $(SCRIPT_TESTS)
if HAVE_CMOCKA
check_PROGRAMS += $(UNIT_TESTS)
TESTS += $(UNIT_TESTS)
if HAVE_PRELOAD
check_PROGRAMS += tests/unit/recorder.test
TESTS += tests/unit/recorder.test
endif
endif
TEST_EXTENSIONS = .test .sh
TEST_LOG_COMPILER = timeout 600
SH_LOG_COMPILER = timeout 600 bash
# TSan's lock-order heuristic misjudges designs that a guard makes safe, and stops at 64 held locks.
AM_TESTS_ENVIRONMENT = export SOURCE_DIR='$(abs_top_srcdir)' BUILD_DIR='$(abs_top_builddir)' \
	SANITIZER='$(SANITIZER)' CC='$(CC)' TSAN_OPTIONS=detect_deadlocks=0;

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

# A test that does not apply to this build is left out of the list, and so does not count as skipped.
PRELOAD_TESTS = $(foreach name,preload preload_plugins preload_tools profile profile_corpus profile_process profile_waits \
	program_locks real_programs,tests/cli/$(name).sh)
PRELOAD_TESTS += tests/cli/preload_rwlocks.sh tests/cli/program_rwlocks.sh
PRELOAD_TESTS += tests/cli/profile_harm.sh tests/cli/profile_names.sh
# The simulated machine is never sanitized, and the manual and the report are the same in every build.
PLAIN_BUILD_TESTS = $(foreach name,docs report_browser skipping tuned_faults,tests/cli/$(name).sh) \
	tests/conformance/simulated.test
INAPPLICABLE_TESTS = $(if $(SANITIZER),$(PLAIN_BUILD_TESTS) $(PRELOAD_TESTS),tests/cli/preload_linked.sh) \
	$(if $(filter x86_64,$(host_cpu)),,tests/cli/hemlock.sh) \
	$(if $(filter x86_64 aarch64,$(host_cpu)),,$(foreach name,simulated twins verdict,tests/cli/check_$(name).sh))
if !HAVE_PRELOAD
INAPPLICABLE_TESTS += $(PRELOAD_TESTS) tests/cli/preload_linked.sh
endif
# Automake copies this line as it is. It would take each word of a plain assignment for a test.
override TESTS := $(filter-out $(INAPPLICABLE_TESTS),$(TESTS))

check-local: check-TESTS
	@$(srcdir)/build-aux/list-missing $(TEST_LOGS)

# For ThreadSanitizer: all tests but those that only plan, or read files, and so start no thread.
THREADLESS_TESTS = $(foreach name,advice check_traffic compare fit layout manners outline packages plan plot plot_names \
	plot_ranked profile_files program_plan rank report results show,tests/cli/$(name).sh) \
	$(foreach name,advice agreement campaign capture comparison intervals pictures placement profile ranking \
	store,tests/unit/$(name).test)
.PHONY: check-threads
check-threads:
	$(MAKE) $(AM_MAKEFLAGS) check TESTS='$(filter-out $(THREADLESS_TESTS),$(TESTS))'

# Both preloaded libraries under UBSan, beside a copy of the driver that finds them. A fault is an
# illegal instruction, so that the programs under test get no further library. For messages, set
# UBSAN_FLAGS=-fsanitize=undefined in a clean build. UBSAN_TESTS chooses the tests.
UBSAN_FLAGS = -fsanitize=undefined -fsanitize-undefined-trap-on-error
UBSAN_TESTS = $(PRELOAD_TESTS)
EXTRA_LTLIBRARIES = ubsan/lockscale-preload.la ubsan/lockscale-profiler.la
ubsan_lockscale_preload_la_SOURCES = $(lockscale_preload_la_SOURCES)
ubsan_lockscale_preload_la_CFLAGS = $(AM_CFLAGS) $(UBSAN_FLAGS)
ubsan_lockscale_preload_la_LIBADD = $(lockscale_preload_la_LIBADD)
ubsan_lockscale_preload_la_LDFLAGS = $(lockscale_preload_la_LDFLAGS) -rpath $(pkglibdir)
ubsan_lockscale_profiler_la_SOURCES = $(lockscale_profiler_la_SOURCES)
ubsan_lockscale_profiler_la_CFLAGS = $(AM_CFLAGS) $(UBSAN_FLAGS)
ubsan_lockscale_profiler_la_LIBADD = $(lockscale_profiler_la_LIBADD)
ubsan_lockscale_profiler_la_LDFLAGS = $(lockscale_profiler_la_LDFLAGS) -rpath $(pkglibdir)
ubsan/lockscale: lockscale$(EXEEXT) $(EXTRA_LTLIBRARIES)
	$(AM_V_GEN)cp -f lockscale$(EXEEXT) $@
CLEANFILES += $(EXTRA_LTLIBRARIES) ubsan/lockscale
.PHONY: check-ubsan
check-ubsan: ubsan/lockscale
	$(MAKE) $(AM_MAKEFLAGS) check-TESTS check_PROGRAMS= TESTS='$(UBSAN_TESTS)' \
	    TESTS_ENVIRONMENT='export DRIVER_DIR="$(abs_top_builddir)/ubsan";'

EXTRA_DIST += $(SCRIPT_TESTS) \
	tests/cli/classic_locks.c \
	tests/cli/made_up.jq tests/cli/made_up.sh \
	tests/cli/moody_locks.c \
	tests/cli/other_machine.c \
	tests/cli/report_probe.html \
	tests/cli/unruly_locks.c \
	tests/fuzz/inputs \
	tests/fuzz/run \
	tests/guest/contained.c \
	tests/guest/init \
	tests/guest/run \
	tests/guide \
	tests/guest/witness.c \
	tests/lib.sh \
	tests/plugins/abi1.c \
	tests/plugins/guarded.c \
	tests/plugins/legacy.c \
	tests/plugins/opaque.c \
	tests/plugins/readers.c \
	tests/plugins/subtle.c \
	tests/plugins/twins.h \
	tests/plugins/unruly.c \
	tests/preload \
	tests/profile \
	tests/samples \
	tests/slurm/run \
	tests/synthetic.jq tests/synthetic.sh \
	tests/unit/machines.h \
	tests/unit/unit.h

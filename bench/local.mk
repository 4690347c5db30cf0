# The driver, but for the folders that have a local.mk of their own.
libbench_a_SOURCES += \
	bench/base/encoding.c bench/base/encoding.h bench/base/error.c bench/base/error.h \
	bench/base/file.c bench/base/file.h bench/base/histogram.c bench/base/histogram.h \
	bench/base/json.h bench/base/json_parse.c bench/base/json_print.c bench/base/json_value.c \
	bench/base/limits.h bench/base/memory.c bench/base/memory.h bench/base/names.c \
	bench/base/names.h bench/base/random.h bench/base/resource.c bench/base/resource.h \
	bench/base/rule.c bench/base/rule.h \
	bench/base/text.c bench/base/text.h bench/base/units.c bench/base/units.h \
	bench/base/values.c bench/base/values.h

libbench_a_SOURCES += \
	bench/plan/catalog.c bench/plan/catalog.h bench/plan/estimate.c bench/plan/expand.c \
	bench/plan/expand.h bench/plan/layers.h bench/plan/parameters.c bench/plan/parameters.h \
	bench/plan/plan.c bench/plan/plan.h bench/plan/plan_case.c bench/plan/thread_layout.c \
	bench/plan/thread_layout.h bench/plan/selection.c bench/plan/selection.h bench/plan/shard.c \
	bench/plan/design_choices.c bench/plan/design_choices.h bench/plan/suite.c bench/plan/suite.h \
	bench/plan/timing.c bench/plan/timing.h

libbench_a_SOURCES += \
	bench/run/child.c bench/run/child.h bench/run/crew.c bench/run/crew.h bench/run/mailbox.h \
	bench/run/meter.c bench/run/meter.h bench/run/nursery.c bench/run/nursery.h \
	bench/run/wait_timer.c bench/run/wait_timer.h bench/run/runner.c bench/run/runner.h \
	bench/run/schedule.c bench/run/schedule.h bench/run/trial.c bench/run/trial.h \
	bench/run/report.c bench/run/report.h bench/run/slices.c bench/run/slices.h \
	bench/run/speed.c bench/run/speed.h \
	bench/run/watchdog.c bench/run/watchdog.h bench/run/window.c bench/run/window.h

libbench_a_SOURCES += \
	bench/store/fields.c bench/store/fields.h bench/store/filter.c bench/store/filter.h \
	bench/store/formats.c bench/store/formats.h \
	bench/store/journal.c bench/store/journal.h bench/store/merge.c bench/store/merge.h \
	bench/store/read.c bench/store/read.h bench/store/record.c bench/store/record.h \
	bench/store/results.c bench/store/results.h bench/store/trial_json.c \
	bench/store/trial_json.h bench/store/write.c bench/store/write.h

libbench_a_SOURCES += \
	bench/render/inventory.c bench/render/inventory.h bench/render/inventory_tables.c

libbench_a_SOURCES += \
	bench/campaign/budget.c bench/campaign/budget.h bench/campaign/campaign.c \
	bench/campaign/campaign.h bench/campaign/trials.c bench/campaign/trials.h

lockscale_SOURCES += \
	bench/cli/arguments.c bench/cli/arguments.h bench/cli/commands.c bench/cli/completion.c \
	bench/cli/destination.c bench/cli/destination.h bench/cli/help.c bench/cli/inputs.c \
	bench/cli/inputs.h bench/cli/list.c bench/cli/main.c bench/cli/man_page.c \
	bench/cli/manual.h bench/cli/merge.c bench/cli/options.c bench/cli/options.h \
	bench/cli/output.c bench/cli/output.h bench/cli/plan.c bench/cli/planning.c \
	bench/cli/planning.h bench/cli/run.c bench/cli/run/announcer.c bench/cli/run/announcer.h \
	bench/cli/run/closing.c bench/cli/run/closing.h bench/cli/run/opening.c \
	bench/cli/run/opening.h bench/cli/run/progress.c bench/cli/run/progress.h \
	bench/cli/run/provenance.c bench/cli/run/provenance.h

RESOURCES += bench/suites/quick.json bench/suites/full.json bench/suites/core-to-core.json

nodist_man1_MANS = generated/lockscale.1
completiondir = $(datadir)/bash-completion/completions
nodist_completion_DATA = generated/lockscale
CLEANFILES += generated/lockscale.1 generated/lockscale
generated/lockscale.1: lockscale$(EXEEXT)
	$(AM_V_GEN)./lockscale --man-page >$@.new && mv $@.new $@
generated/lockscale: lockscale$(EXEEXT)
	$(AM_V_GEN)./lockscale --bash-completion >$@.new && mv $@.new $@

UNIT_TESTS += tests/unit/campaign.test
tests_unit_campaign_test_SOURCES = tests/unit/campaign.c
UNIT_TESTS += tests/unit/base.test tests/unit/slices.test tests/unit/store.test
tests_unit_slices_test_SOURCES = tests/unit/slices.c
tests_unit_base_test_SOURCES = tests/unit/base.c
tests_unit_store_test_SOURCES = tests/unit/store.c tests/fuzz/input.c tests/fuzz/input.h
SCRIPT_TESTS += tests/cli/docs.sh tests/cli/manners.sh tests/cli/plan.sh tests/cli/results.sh \
	tests/cli/resume.sh tests/cli/run.sh tests/cli/steady.sh tests/cli/budget.sh tests/cli/trial_setting.sh \
	tests/cli/packages.sh tests/cli/typing.sh
EXTRA_DIST += tests/cli/moody_locks.c tests/cli/other_machine.c \
	tests/cli/unruly_locks.c tests/samples tests/fuzz/run tests/fuzz/inputs

EXTRA_PROGRAMS += bare-loop
bare_loop_SOURCES = experiments/bare_loop.c
.PHONY: overhead
overhead: lockscale$(EXEEXT) bare-loop$(EXEEXT)
	PATH="$(abs_builddir):$$PATH" $(srcdir)/experiments/overhead

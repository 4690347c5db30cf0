libbench_a_SOURCES += \
	bench/analysis/advice.c bench/analysis/advice.h \
	bench/analysis/baseline.c bench/analysis/baseline.h \
	bench/analysis/changes.c bench/analysis/changes.h \
	bench/analysis/comparison.c bench/analysis/comparison.h \
	bench/analysis/compared_series.c bench/analysis/compared_series.h \
	bench/analysis/environment.c bench/analysis/environment.h \
	bench/analysis/facets.c bench/analysis/facets.h \
	bench/analysis/fit.c bench/analysis/fit.h \
	bench/analysis/heats.c bench/analysis/heats.h \
	bench/analysis/lineup.c bench/analysis/lineup.h \
	bench/analysis/matches.c bench/analysis/matches.h \
	bench/analysis/metrics.c bench/analysis/metrics.h \
	bench/analysis/overview.c bench/analysis/overview.h \
	bench/analysis/overview_findings.c bench/analysis/overview_findings.h \
	bench/analysis/ranking.c bench/analysis/ranking.h \
	bench/analysis/ranks.c bench/analysis/ranks.h \
	bench/analysis/readings.c bench/analysis/readings.h \
	bench/analysis/score_intervals.c bench/analysis/score_intervals.h \
	bench/analysis/scoreboard.c bench/analysis/scoreboard.h \
	bench/analysis/setting_sweeps.c bench/analysis/setting_sweeps.h \
	bench/analysis/sites.c bench/analysis/sites.h \
	bench/analysis/standings.c bench/analysis/standings.h \
	bench/analysis/steadiness.c bench/analysis/steadiness.h \
	bench/analysis/stopping.c bench/analysis/stopping.h \
	bench/analysis/summary.c bench/analysis/summary.h \
	bench/analysis/traits.c bench/analysis/traits.h \
	bench/analysis/usl.c bench/analysis/usl.h

UNIT_TESTS += tests/unit/comparison.test tests/unit/intervals.test tests/unit/usl.test
tests_unit_comparison_test_SOURCES = tests/unit/comparison.c tests/unit/synthetic.h
tests_unit_intervals_test_SOURCES = tests/unit/intervals.c tests/unit/synthetic.h
tests_unit_usl_test_SOURCES = tests/unit/usl.c tests/unit/synthetic.h


libbench_a_SOURCES += \
	bench/analysis/blocks.c bench/analysis/blocks.h \
	bench/analysis/compare/baseline.c bench/analysis/compare/baseline.h \
	bench/analysis/compare/changes.c bench/analysis/compare/changes.h \
	bench/analysis/compare/compared_series.c bench/analysis/compare/compared_series.h \
	bench/analysis/compare/comparison.c bench/analysis/compare/comparison.h \
	bench/analysis/compare/environment.c bench/analysis/compare/environment.h \
	bench/analysis/compare/matches.c bench/analysis/compare/matches.h \
	bench/analysis/facets.c bench/analysis/facets.h \
	bench/analysis/groups.c bench/analysis/groups.h \
	bench/analysis/rank/advice.c bench/analysis/rank/advice.h \
	bench/analysis/rank/cells.c bench/analysis/rank/cells.h \
	bench/analysis/rank/choice.c bench/analysis/rank/choice.h \
	bench/analysis/rank/overview.c bench/analysis/rank/overview.h \
	bench/analysis/rank/overview_findings.c \
	bench/analysis/rank/ranking.c bench/analysis/rank/ranking.h \
	bench/analysis/rank/score_intervals.c \
	bench/analysis/rank/scoreboard.c bench/analysis/rank/scoreboard.h \
	bench/analysis/rank/versus.c bench/analysis/rank/versus.h \
	bench/analysis/setting_sweeps.c bench/analysis/setting_sweeps.h \
	bench/analysis/sites.c bench/analysis/sites.h \
	bench/analysis/stats/estimate.c bench/analysis/stats/estimate.h \
	bench/analysis/stats/fit.c bench/analysis/stats/fit.h \
	bench/analysis/stats/metric_set.c bench/analysis/stats/metric_set.h \
	bench/analysis/stats/metrics.c bench/analysis/stats/metrics.h \
	bench/analysis/stats/ranks.c bench/analysis/stats/ranks.h \
	bench/analysis/stats/steadiness.c bench/analysis/stats/steadiness.h \
	bench/analysis/stats/stopping.c bench/analysis/stats/stopping.h \
	bench/analysis/stats/summary.c bench/analysis/stats/summary.h \
	bench/analysis/stats/usl.c bench/analysis/stats/usl.h \
	bench/analysis/traits.c bench/analysis/traits.h

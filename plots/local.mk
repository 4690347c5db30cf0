# `plot` and `report`, and the plots of the reference runs.
libbench_a_SOURCES += \
	bench/render/plot/caption.c bench/render/plot/caption.h \
	bench/render/plot/chart.c bench/render/plot/chart.h \
	bench/render/plot/choose.c bench/render/plot/choose.h \
	bench/render/plot/curve.c bench/render/plot/curve.h \
	bench/render/plot/data.c \
	bench/render/plot/draw.c bench/render/plot/draw.h \
	bench/render/plot/figure.c bench/render/plot/figure.h \
	bench/render/plot/gnuplot.c bench/render/plot/gnuplot.h \
	bench/render/plot/guides.c bench/render/plot/guides.h \
	bench/render/plot/layout.c bench/render/plot/layout.h \
	bench/render/plot/measure.c bench/render/plot/measure.h \
	bench/render/plot/overview.c bench/render/plot/overview.h \
	bench/render/plot/pairs.c bench/render/plot/pairs.h \
	bench/render/plot/rows.c bench/render/plot/rows.h \
	bench/render/plot/scale.c bench/render/plot/scale.h \
	bench/render/plot/scores.c bench/render/plot/scores.h \
	bench/render/plot/script.c bench/render/plot/script.h \
	bench/render/plot/statements.c bench/render/plot/statements.h \
	bench/render/plot/style.c bench/render/plot/style.h \
	bench/render/plot/tags.c bench/render/plot/tags.h \
	bench/render/plot/trace.c bench/render/plot/trace.h \
	bench/render/plot/view.c bench/render/plot/view.h \
	bench/render/plot/winners.c bench/render/plot/winners.h \
	bench/render/report/html.c bench/render/report/html.h \
	bench/render/report/page.c bench/render/report/page.h \
	bench/render/report/pictures.c bench/render/report/pictures.h \
	bench/render/report/scaling.c bench/render/report/scaling.h \
	bench/render/report/setting.c bench/render/report/setting.h \
	bench/render/report/svg.c bench/render/report/svg.h \
	bench/render/report/tables.c bench/render/report/tables.h \
	bench/render/report/topology_map.c bench/render/report/topology_map.h

lockscale_SOURCES += bench/cli/plot.c bench/cli/report.c

RESOURCES += \
	plots/axes.gp plots/chart.gp plots/frame.gp plots/heat.gp plots/notes.gp plots/winners.gp \
	bench/render/report/report.css bench/render/report/report.js

SCRIPT_TESTS += \
	tests/cli/plot.sh tests/cli/plot_names.sh tests/cli/plot_ranked.sh \
	tests/cli/report.sh tests/cli/report_browser.sh
UNIT_TESTS += tests/unit/plot_figures.test
tests_unit_plot_figures_test_SOURCES = tests/unit/plot_figures.c

EXTRA_DIST += \
	plots/redraw plots/quick/overview.svg plots/textbook/counter-time.svg \
	plots/textbook/counter-time-vs-threshold.svg plots/textbook/counter-throughput-vs-inside.svg \
	tests/cli/made_up.jq tests/cli/made_up.sh tests/cli/report_probe.html

# Redraws each results/NAME.json into plots/NAME/ of the source tree, without measuring.
.PHONY: plots
plots: lockscale$(EXEEXT)
	$(AM_V_GEN)$(SHELL) $(srcdir)/plots/redraw ./lockscale$(EXEEXT) $(srcdir)

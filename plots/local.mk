# The scripts that draw each kind of picture.
RESOURCES += \
	plots/axes.gp plots/chart.gp plots/frame.gp plots/heat.gp plots/notes.gp plots/winners.gp

EXTRA_DIST += \
	plots/redraw plots/quick/overview.svg plots/textbook/counter-time.svg \
	plots/textbook/counter-time-vs-threshold.svg plots/textbook/counter-throughput-vs-inside.svg

# Redraws each results/NAME.json into plots/NAME/ of the source tree, without measuring.
.PHONY: plots
plots: lockscale$(EXEEXT)
	$(AM_V_GEN)$(SHELL) $(srcdir)/plots/redraw ./lockscale$(EXEEXT) $(srcdir)

EXTRA_PROGRAMS += bare-loop
bare_loop_SOURCES = experiments/bare_loop.c
.PHONY: overhead
overhead: lockscale$(EXEEXT) bare-loop$(EXEEXT)
	PATH="$(abs_builddir):$$PATH" $(srcdir)/experiments/overhead

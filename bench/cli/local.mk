lockscale_SOURCES += \
	bench/cli/arguments.c \
	bench/cli/check.c \
	bench/cli/check/findings.c \
	bench/cli/check/omissions.c \
	bench/cli/check/parts.h \
	bench/cli/check/sources.c \
	bench/cli/check/traffic.c \
	bench/cli/commands.c \
	bench/cli/compare.c \
	bench/cli/completion.c \
	bench/cli/destination.c bench/cli/destination.h \
	bench/cli/doctor.c \
	bench/cli/exec.c \
	bench/cli/fit.c \
	bench/cli/help.c \
	bench/cli/inputs.c bench/cli/inputs.h \
	bench/cli/list.c \
	bench/cli/main.c bench/cli/main.h \
	bench/cli/man_page.c \
	bench/cli/manual.h \
	bench/cli/merge.c \
	bench/cli/option_help.c \
	bench/cli/options.c bench/cli/options.h \
	bench/cli/output.c bench/cli/output.h \
	bench/cli/plan.c \
	bench/cli/planning.c bench/cli/planning.h \
	bench/cli/plot.c \
	bench/cli/profile.c \
	bench/cli/rank.c \
	bench/cli/report.c \
	bench/cli/run.c \
	bench/cli/run/announcer.c \
	bench/cli/run/closing.c \
	bench/cli/run/opening.c \
	bench/cli/run/provenance.c bench/cli/run/provenance.h \
	bench/cli/run/steps.h \
	bench/cli/run/vetting.c \
	bench/cli/show.c

nodist_man1_MANS = generated/lockscale.1
completiondir = $(datadir)/bash-completion/completions
nodist_completion_DATA = generated/lockscale
CLEANFILES += generated/lockscale.1 generated/lockscale
generated/lockscale.1: lockscale$(EXEEXT)
	$(AM_V_GEN)./lockscale --man-page >$@.new && mv $@.new $@
generated/lockscale: lockscale$(EXEEXT)
	$(AM_V_GEN)./lockscale --bash-completion >$@.new && mv $@.new $@

libbench_a_SOURCES += \
	bench/run/child.c \
	bench/run/crew.c bench/run/crew.h \
	bench/run/mailbox.h \
	bench/run/meter.c bench/run/meter.h \
	bench/run/nursery.c bench/run/nursery.h \
	bench/run/race.c bench/run/race.h \
	bench/run/report.c \
	bench/run/runner.c bench/run/runner.h \
	bench/run/slices.c bench/run/slices.h \
	bench/run/speed.c bench/run/speed.h \
	bench/run/trial.c bench/run/trial.h \
	bench/run/wait_timer.c bench/run/wait_timer.h \
	bench/run/watchdog.c bench/run/watchdog.h \
	bench/run/window.c bench/run/window.h

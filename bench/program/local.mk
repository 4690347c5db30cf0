lockscale_SOURCES += bench/cli/exec.c

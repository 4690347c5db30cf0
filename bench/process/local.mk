# On libc alone, and in a library of its own, since the conformance test links it without the driver.
noinst_LIBRARIES += libprocess.a
libprocess_a_SOURCES = \
	bench/process/glance.c bench/process/glance.h \
	bench/process/stall.c bench/process/stall.h \
	bench/process/subprocess.c bench/process/subprocess.h

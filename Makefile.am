# One non-recursive build. Each folder's local.mk adds its own files to the lists that start here.
ACLOCAL_AMFLAGS = -I m4

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings $(WERROR)
AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir) $(HWLOC_CFLAGS) $(JANSSON_CFLAGS) $(URCU_CFLAGS) \
	$(LIBDW_CFLAGS) $(CMOCKA_CFLAGS)
# A system lock then takes no more jumps than in a program that calls it directly, and no lock's speed
# depends on where the linker happened to put it.
AM_CFLAGS = -std=c11 -pthread -fno-plt -falign-functions=64 $(WARNINGS)

# The locks, linked into the driver and installed as a library.
noinst_LTLIBRARIES = liblocks.la
liblocks_la_SOURCES =
liblocks_la_LIBADD =
lib_LTLIBRARIES = liblockscale.la
liblockscale_la_SOURCES =
liblockscale_la_LIBADD = liblocks.la
liblockscale_la_LDFLAGS = -version-info 0:0:0
pkginclude_HEADERS = locks/lock.h locks/mutex_adapter.hh
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = lockscale.pc

# The driver without its command line, so that tests can link it.
noinst_LIBRARIES = libbench.a
libbench_a_SOURCES =
nodist_libbench_a_SOURCES = generated/resources.c
DRIVER_LIBS = libbench.a $(CONFORMANCE_LIBS) $(HWLOC_LIBS) $(JANSSON_LIBS) $(URCU_LIBS) $(LIBDW_LIBS) -lm
LDADD = $(DRIVER_LIBS) $(CMOCKA_LIBS)

bin_PROGRAMS = lockscale
lockscale_SOURCES =
lockscale_LDADD = $(DRIVER_LIBS)

RESOURCES = locks/lock.h locks/mutex_adapter.hh docs/examples/mutex_adapter.hh
generated/resources.c: $(RESOURCES) build-aux/embed Makefile
	$(AM_V_GEN)$(MKDIR_P) generated && \
	$(SHELL) $(srcdir)/build-aux/embed $(srcdir) $(RESOURCES) >$@.new && mv $@.new $@

EXTRA_PROGRAMS =
EXTRA_DIST = README.md quickstart experiments docs results m4/README build-aux/embed \
	build-aux/check-layout build-aux/list-missing build-aux/packages.sh build-aux/update-docs $(RESOURCES)
CLEANFILES = generated/resources.c $(EXTRA_PROGRAMS)

examplesdir = $(docdir)/examples
examples_DATA = docs/examples/my_lock.c docs/examples/mutex_adapter.hh docs/examples/absl_mutex.cc \
	docs/examples/std_mutex.cc docs/examples/tbb_mutex.cc docs/examples/campaign.sbatch \
	docs/examples/plain_pair.c
rustexampledir = $(examplesdir)/parking_lot
rustexample_DATA = docs/examples/parking_lot/Cargo.toml docs/examples/parking_lot/lib.rs
schemadir = $(pkgdatadir)
schema_DATA = results/results.schema.json

# Brings the tables in the manual up to date with the registries.
.PHONY: docs
docs: lockscale$(EXEEXT)
	for page in $(srcdir)/docs/*.md; do \
	    $(srcdir)/build-aux/update-docs ./lockscale $$page >page.new && mv page.new $$page || exit; \
	done

include locks/local.mk
include bench/process/local.mk
include bench/check/local.mk
include bench/preload/local.mk
include bench/base/local.mk
include bench/machine/local.mk
include bench/workloads/local.mk
include bench/suites/local.mk
include bench/plan/local.mk
include bench/plugin/local.mk
include bench/program/local.mk
include bench/run/local.mk
include bench/store/local.mk
include bench/profile/local.mk
include bench/analysis/local.mk
include bench/campaign/local.mk
include bench/render/local.mk
include bench/cli/local.mk
include plots/local.mk
include experiments/local.mk
include tests/local.mk

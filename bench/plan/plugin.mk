libbench_a_SOURCES += \
	bench/plan/plugin.c bench/plan/plugin.h \
	bench/plan/plugin_adopt.c bench/plan/plugin_adopt.h \
	bench/plan/plugin_assembly.c bench/plan/plugin_assembly.h \
	bench/plan/plugin_child.c bench/plan/plugin_child.h \
	bench/plan/plugin_compile.c bench/plan/plugin_compile.h \
	bench/plan/plugin_near.c bench/plan/plugin_near.h

UNIT_TESTS += tests/unit/plugin.test
tests_unit_plugin_test_SOURCES = tests/unit/plugin.c tests/plugins/abi1.h
SCRIPT_TESTS += tests/cli/plugin.sh tests/cli/plugin-examples.sh
EXTRA_DIST += tests/plugins/abi1.c tests/plugins/unruly.c

libbench_a_SOURCES += \
	bench/render/compare.c bench/render/compare.h \
	bench/render/compare_json.c \
	bench/render/csv.c \
	bench/render/exports.c bench/render/exports.h \
	bench/render/figures.c bench/render/figures.h \
	bench/render/fits.c bench/render/fits.h \
	bench/render/legend.c bench/render/legend.h \
	bench/render/listing.c bench/render/listing.h \
	bench/render/matrix.c bench/render/matrix.h \
	bench/render/case_notes.c bench/render/case_notes.h \
	bench/render/overview.c bench/render/overview.h bench/render/overview_sentences.c \
	bench/render/prose.c bench/render/prose.h \
	bench/render/scoreboard.c bench/render/scoreboard.h \
	bench/render/scoreboard_json.c \
	bench/render/sentences.c bench/render/sentences.h \
	bench/render/show.c bench/render/show.h \
	bench/render/table.c bench/render/table.h

UNIT_TESTS += \
	tests/unit/advice.test tests/unit/agreement.test tests/unit/ranking.test tests/unit/table.test
tests_unit_advice_test_SOURCES = tests/unit/advice.c tests/unit/oracle.h
tests_unit_agreement_test_SOURCES = tests/unit/agreement.c tests/unit/oracle.h
tests_unit_ranking_test_SOURCES = tests/unit/ranking.c tests/unit/grid.h
tests_unit_table_test_SOURCES = tests/unit/table.c

lockscale_SOURCES += \
	bench/cli/compare.c bench/cli/fit.c bench/cli/outline.c bench/cli/outline.h \
	bench/cli/rank.c bench/cli/show.c
SCRIPT_TESTS += \
	tests/cli/compare.sh tests/cli/fit.sh tests/cli/outline.sh tests/cli/overview.sh \
	tests/cli/rank.sh tests/cli/show.sh
EXTRA_DIST += tests/synthetic.jq tests/synthetic.sh

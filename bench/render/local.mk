libbench_a_SOURCES += \
	bench/render/advice.c bench/render/advice.h \
	bench/render/case_notes.c bench/render/case_notes.h \
	bench/render/compare.c bench/render/compare.h \
	bench/render/compare_json.c \
	bench/render/csv.c \
	bench/render/exports.c bench/render/exports.h \
	bench/render/fits.c bench/render/fits.h \
	bench/render/inventory.c bench/render/inventory.h \
	bench/render/inventory_tables.c \
	bench/render/labels.c bench/render/labels.h \
	bench/render/legend.c bench/render/legend.h \
	bench/render/listing.c bench/render/listing.h \
	bench/render/matrix.c \
	bench/render/overview.c bench/render/overview.h \
	bench/render/overview_sentences.c \
	bench/render/plot/caption.c bench/render/plot/caption.h \
	bench/render/plot/chart.c bench/render/plot/chart.h \
	bench/render/plot/choose.c bench/render/plot/choose.h \
	bench/render/plot/curve.c bench/render/plot/curve.h \
	bench/render/plot/data.c \
	bench/render/plot/draw.c bench/render/plot/draw.h \
	bench/render/plot/gnuplot.c bench/render/plot/gnuplot.h \
	bench/render/plot/guides.c bench/render/plot/guides.h \
	bench/render/plot/layout.c bench/render/plot/layout.h \
	bench/render/plot/measure.c bench/render/plot/measure.h \
	bench/render/plot/kinds.h \
	bench/render/plot/overview.c \
	bench/render/plot/pairs.c \
	bench/render/plot/picture.c bench/render/plot/picture.h \
	bench/render/plot/rows.c \
	bench/render/plot/scale.c bench/render/plot/scale.h \
	bench/render/plot/scores.c \
	bench/render/plot/script.c bench/render/plot/script.h \
	bench/render/plot/statements.c bench/render/plot/statements.h \
	bench/render/plot/style.c bench/render/plot/style.h \
	bench/render/plot/tags.c \
	bench/render/plot/trace.c bench/render/plot/trace.h \
	bench/render/plot/view.c bench/render/plot/view.h \
	bench/render/plot/winners.c \
	bench/render/profile/folded.c \
	bench/render/profile/page.c \
	bench/render/profile/profile.c bench/render/profile/profile.h \
	bench/render/profile/suite.c \
	bench/render/profile/verdict.c \
	bench/render/prose.c bench/render/prose.h \
	bench/render/report/html.c bench/render/report/html.h \
	bench/render/report/page.c bench/render/report/page.h \
	bench/render/report/sections.h \
	bench/render/report/pictures.c \
	bench/render/report/scaling.c \
	bench/render/report/setting.c \
	bench/render/report/svg.c bench/render/report/svg.h \
	bench/render/report/tables.c \
	bench/render/report/topology_map.c \
	bench/render/scoreboard.c bench/render/scoreboard.h \
	bench/render/scoreboard_json.c \
	bench/render/sentences.c bench/render/sentences.h \
	bench/render/show.c bench/render/show.h \
	bench/render/table.c bench/render/table.h \
	bench/render/traffic.c bench/render/traffic.h

RESOURCES += bench/render/report/report.css bench/render/report/report.js

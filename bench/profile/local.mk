libbench_a_SOURCES += \
	bench/profile/bottleneck.c bench/profile/bottleneck.h \
	bench/profile/debug_info.h \
	bench/profile/file.c bench/profile/file.h \
	bench/profile/following.c bench/profile/following.h \
	bench/profile/function_names.c bench/profile/function_names.h \
	bench/profile/model.c bench/profile/model.h \
	bench/profile/profile.c bench/profile/profile.h \
	bench/profile/profiling.c bench/profile/profiling.h \
	bench/profile/reading.c bench/profile/reading.h \
	bench/profile/rows.c bench/profile/rows.h \
	bench/profile/rust_names.c bench/profile/rust_names.h \
	bench/profile/sample/account.c bench/profile/sample/account.h \
	bench/profile/sample/family.c bench/profile/sample/family.h \
	bench/profile/sample/instructions.c bench/profile/sample/instructions.h \
	bench/profile/sample/naming.c bench/profile/sample/naming.h \
	bench/profile/sample/refusal.c bench/profile/sample/refusal.h \
	bench/profile/sample/runtimes.c bench/profile/sample/runtimes.h \
	bench/profile/sample/sampler.c bench/profile/sample/sampler.h \
	bench/profile/sample/spots.c bench/profile/sample/spots.h \
	bench/profile/sample/sighting.c bench/profile/sample/sighting.h \
	bench/profile/sample/space.c bench/profile/sample/space.h \
	bench/profile/sample/stop.c bench/profile/sample/stop.h \
	bench/profile/sample/task.c bench/profile/sample/task.h \
	bench/profile/sample/unwind.c bench/profile/sample/unwind.h \
	bench/profile/sample/frame_rules.h \
	bench/profile/samples.c bench/profile/samples.h \
	bench/profile/symbols.c bench/profile/symbols.h
if HAVE_LIBDW
libbench_a_SOURCES += bench/profile/debug_info.c bench/profile/sample/frame_rules.c
else
libbench_a_SOURCES += bench/profile/debug_info_absent.c bench/profile/sample/frame_rules_absent.c
endif

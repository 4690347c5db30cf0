RESOURCES += \
	bench/suites/core-to-core.json \
	bench/suites/full.json \
	bench/suites/hazards.json \
	bench/suites/quick.json \
	bench/suites/readers.json \
	bench/suites/shootout.json \
	bench/suites/textbook.json

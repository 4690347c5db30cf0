# shellcheck shell=bash
# Seven real programs, briefly, under a lock that fits in the mutex and one that does not.
# shellcheck source=tests/preload/lib.sh
. "$SOURCE_DIR/tests/preload/lib.sh"
need sysbench db_bench kccachetest memcached pigz

SHRINK=10 exits 0 "$SOURCE_DIR/experiments/program-matrix" tuned,malthusian
has out '21 of 21 cases ran correctly'

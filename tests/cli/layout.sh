#!/bin/bash
# The check of the tree's layout passes this tree, and fails on each kind of fault.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

layout=$SOURCE_DIR/build-aux/check-layout
exits 0 bash "$layout" "$SOURCE_DIR"

# planted FILE LINE COMPLAINT
planted() {
    rm -rf tree
    mkdir -p tree/bench/analysis "tree/${1%/*}"
    echo '#include "bench/analysis/b.h"' >tree/bench/analysis/a.c
    exits 0 bash "$layout" tree
    echo "$2" >"tree/$1"
    exits 1 bash "$layout" tree
    has err "$3"
}
planted bench/base/file.c '#include "bench/plan/plan.h"' 'bench/base must not include from bench/plan'
planted bench/process/child.c '#include "locks/lock.h"' 'bench/process must not include from locks'
planted bench/analysis/b.h '#include "bench/analysis/a.h"' 'a circle of includes'
planted bench/plan/local.mk 'lockscale_SOURCES += bench/cli/plan.c' 'lists bench/cli/plan.c'

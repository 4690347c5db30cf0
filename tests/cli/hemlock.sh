#!/bin/bash
# With ctr=1, hemlock polls with a real read-modify-write, whichever compiler built it.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

tried=0
for compiler in gcc clang; do
    command -v "$compiler" >/dev/null || continue
    "$compiler" -O2 -S -I"$SOURCE_DIR" "$SOURCE_DIR/locks/queue/hemlock.c" -o "$compiler.s"
    has "$compiler.s" xadd
    tried=1
done
((tried)) || need gcc

#!/usr/bin/env bash
# The shared library exports what lock.h declares and no more, and the manual's program runs on it.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
need nm readelf

libraries=$BUILD_DIR/.libs
linked=(-llockscale)
if grep -q "^dlname=''" "$BUILD_DIR/liblockscale.la"; then
    # This build has only the static library, which does not name the libraries that it needs.
    read -ra linked <<<"-llockscale $(sed -n "s/^dependency_libs='\(.*\)'/\1/p" "$BUILD_DIR/liblockscale.la")"
else
    sed -n '/needs liblockscale/,$p' "$SOURCE_DIR/locks/lock.h" | grep -oP '\bls_\w+(?=\()' | sort >declared
    nm -D --defined-only "$libraries/liblockscale.so" | awk '{ print $3 }' | sort >exported
    has declared ls_find
    exits 0 diff declared exported

    readelf -d "$libraries/liblockscale.so" | grep NEEDED >needed
    lacks needed hwloc
    lacks needed jansson
fi

mkdir lockscale
cp "$SOURCE_DIR/locks/lock.h" lockscale/
awk '/^```/ { inside = $0 == "```c"; next } inside' "$SOURCE_DIR/docs/locks.md" >count.c
read -ra compiler <<<"${CC:-cc}"
exits 0 "${compiler[@]}" -std=c11 -Wall -Wextra -Werror ${SANITIZER:+"-fsanitize=$SANITIZER"} \
    -I. count.c -L"$libraries" "${linked[@]}" -pthread -o count
LD_LIBRARY_PATH=$libraries exits 0 ./count
[[ $(<out) == 2000 ]] || fail "the count is not 2000"

# shellcheck shell=bash
# Sourced by the tests of the preloaded library, in place of tests/lib.sh.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"

fixtures=$SOURCE_DIR/tests/preload
export TMPDIR=$PWD

# build OUTPUT ARGUMENT...
build() {
    ${CC:-cc} -O1 -pthread -D_GNU_SOURCE -I"$SOURCE_DIR" -I. -o "$@"
}

build_plugins() {
    mkdir -p lockscale
    cp "$SOURCE_DIR/locks/lock.h" lockscale/
    build plugins.so -shared -fPIC "$fixtures/plugins.c"
    build rw_plugins.so -shared -fPIC "$fixtures/rw_plugins.c"
}

# The path of a system library, or nothing.
library_path() { PATH=$PATH:/sbin ldconfig -p | awk -v name="$1" '$1 == name && !n++ { print $NF }'; }

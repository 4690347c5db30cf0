# shellcheck shell=bash
# What quickstart says where it cannot install a package.
# shellcheck source=tests/lib.sh
. "$SOURCE_DIR/tests/lib.sh"
# shellcheck source=build-aux/packages.sh
. "$SOURCE_DIR/build-aux/packages.sh"

package_manager() { echo dnf; }
can_install() { false; }
# on ID VERSION ID_LIKE
on() { printf 'ID="%s"\nVERSION_ID="%s"\nID_LIKE="%s"\n' "$@" >release; }
export OS_RELEASE=$PWD/release
absent='bin:no-such-program from-apt from-dnf'

on rocky 9.4 'rhel centos fedora'
exits 1 require "$absent"
has err from-dnf
has err 'dnf install epel-release'
has err 'set-enabled crb'
on almalinux 8.10 'rhel centos fedora'
exits 0 prefer "$absent"
has out 'set-enabled powertools'
on rhel 9.4 fedora
exits 1 require "$absent"
has err codeready-builder-for-rhel-9-
on fedora 41 ''
exits 1 require "$absent"
lacks err EPEL

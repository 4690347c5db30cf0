AC_PREREQ([2.69])
AC_INIT([lockscale], [0.1.0])
AC_CONFIG_SRCDIR([locks/lock.h])
AC_CONFIG_AUX_DIR([build-aux/autotools])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_CANONICAL_HOST
AS_CASE([$host_os], [linux*], [], [AC_MSG_ERROR([lockscale runs on Linux only])])

AC_PROG_CC
: "${AR_FLAGS=cr}" "${ARFLAGS=cr}"
AC_SUBST([ARFLAGS])
AM_PROG_AR
LT_INIT([disable-static])
AC_SEARCH_LIBS([dlopen], [dl])

m4_ifndef([PKG_CHECK_MODULES],
  [m4_fatal([pkg-config is missing: install pkg-config (apt) or pkgconf-pkg-config (dnf)])])
PKG_PROG_PKG_CONFIG
AS_IF([test -z "$PKG_CONFIG"],
  [AC_MSG_ERROR([pkg-config is missing: install pkg-config (apt) or pkgconf-pkg-config (dnf)])])
PKG_CHECK_MODULES([HWLOC], [hwloc >= 2.0], [],
  [AC_MSG_ERROR([hwloc 2.0 or later is missing: install libhwloc-dev (apt) or hwloc-devel (dnf)])])
PKG_CHECK_MODULES([JANSSON], [jansson >= 2.11], [],
  [AC_MSG_ERROR([jansson 2.11 or later is missing: install libjansson-dev (apt) or jansson-devel (dnf)])])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no
  AC_MSG_WARN([no unit tests without cmocka: install libcmocka-dev (apt) or libcmocka-devel (dnf)])])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

AC_CHECK_PROG([have_gnuplot], [gnuplot], [yes], [no])
AS_IF([test "$have_gnuplot" = no],
  [AC_MSG_WARN([no plots without gnuplot: install gnuplot-nox (apt) or gnuplot-minimal (dnf)])])

m4_include([locks/optional.m4])
LOCKSCALE_OPTIONAL([urcu], [URCU], [liburcu], [liburcu-dev (apt) or userspace-rcu-devel (dnf)],
  [PKG_CHECK_MODULES([URCU], [liburcu-memb], [found=yes], [found=no])])

LOCKSCALE_OPTIONAL([libdw], [LIBDW], [libdw], [libdw-dev (apt) or elfutils-devel (dnf)],
  [PKG_CHECK_MODULES([LIBDW], [libdw >= 0.171], [found=yes], [found=no])], [the names in profiles])

dnl The preloaded library knows the layout of a 64-bit glibc's mutex.
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <pthread.h>]], [[return __GLIBC__ + __LP64__;]])],
  [have_preload=yes], [have_preload=no
  AC_MSG_WARN([no locks inside other programs: that needs a 64-bit system with glibc])])
AM_CONDITIONAL([HAVE_PRELOAD], [test "$have_preload" = yes])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_ARG_WITH([sanitizer],
  [AS_HELP_STRING([--with-sanitizer=LIST], [build with -fsanitize=LIST, for testing only])])
AS_IF([test -n "$with_sanitizer" && test "$with_sanitizer" != no], [
  AC_SUBST([SANITIZER], [$with_sanitizer])
  AC_DEFINE_UNQUOTED([LOCKSCALE_SANITIZER], ["$with_sanitizer"], [The sanitizers built in.])
  CFLAGS="$CFLAGS -fsanitize=$with_sanitizer -fno-sanitize-recover=all -fno-omit-frame-pointer"])

compiler=`$CC --version | sed 1q | tr -d '"\\\\'`
compiler_flags=`printf '%s' "$CFLAGS" | tr -d '"\\\\'`
AC_DEFINE_UNQUOTED([LOCKSCALE_COMPILER], ["$compiler"], [The compiler, for result files.])
AC_DEFINE_UNQUOTED([LOCKSCALE_CFLAGS], ["$compiler_flags"], [Its flags, for result files.])

AC_CONFIG_FILES([Makefile lockscale.pc:locks/lockscale.pc.in])
AC_OUTPUT

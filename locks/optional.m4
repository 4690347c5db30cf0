dnl What the locks can do without: other libraries to measure, and a way to instrument them.

dnl LOCKSCALE_OPTIONAL(name, NAME, title, packages, test[, what needs it]): `test` sets found=yes.
dnl --without-name leaves the library out, and --with-name makes its absence an error.
AC_DEFUN([LOCKSCALE_OPTIONAL], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [do without $3])])
  found=no
  AS_IF([test "$with_$1" != no], [
    $5
    AS_IF([test "$found" = yes], [AC_DEFINE([HAVE_$2], [1], [Define to use $3.])],
      [test "$with_$1" = yes], [AC_MSG_ERROR([$3 is missing: install $4])],
      [AC_MSG_WARN([$3 is missing, so m4_default([$6], [its locks]) are left out: install $4])])])
  AM_CONDITIONAL([HAVE_$2], [test "$found" = yes])])

dnl Its spin locks are all in headers, so nothing is linked.
LOCKSCALE_OPTIONAL([ck], [CK], [Concurrency Kit], [libck-dev (apt) or ck-devel (dnf)],
  [AC_CHECK_HEADER([ck_spinlock.h], [found=yes])])

LOCKSCALE_OPTIONAL([nsync], [NSYNC], [nsync], [libnsync-dev (apt) or nsync-devel (dnf)],
  [AC_CHECK_HEADER([nsync_mu.h], [AC_CHECK_LIB([nsync], [nsync_mu_lock], [found=yes])])])

dnl The simulated machine needs only the calls that the compiler inserts, not the sanitizer itself.
AC_MSG_CHECKING([whether $CC can instrument code for the simulated machine])
saved_CFLAGS=$CFLAGS
CFLAGS="$CFLAGS -fno-sanitize=all -fsanitize=thread"
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[int only_64_bits[sizeof(void *) == 8 ? 1 : -1];]])],
  [can_instrument=yes], [can_instrument=no])
CFLAGS=$saved_CFLAGS
AC_MSG_RESULT([$can_instrument])
AM_CONDITIONAL([CAN_INSTRUMENT], [test "$can_instrument" = yes])

#include "bench/base/file.h"

#include "bench/process/subprocess.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool file_read(const char *path, size_t limit, struct text *out, struct error *error)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return FAIL(error, "cannot read %s: %s", path, strerror(errno));
    struct stat status;
    bool too_large = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) &&
                     (size_t)status.st_size > limit;
    char block[1 << 16];
    ssize_t count = 0;
    for (size_t total = 0; !too_large; too_large = total > limit) {
        count = DESPITE_SIGNALS(read(descriptor, block, sizeof block));
        if (count <= 0)
            break;
        text_append_bytes(out, block, (size_t)count);
        total += (size_t)count;
    }
    int cause = errno;
    close(descriptor);
    if (too_large)
        return FAIL(error, "%s is larger than the limit of %g MiB", path, (double)limit / 0x1p20);
    return count == 0 || FAIL(error, "cannot read %s: %s", path, strerror(cause));
}

bool file_write_all(int descriptor, const char *bytes, size_t count)
{
    while (count > 0) {
        ssize_t written = DESPITE_SIGNALS(write(descriptor, bytes, count));
        if (written < 0)
            return false;
        bytes += written;
        count -= (size_t)written;
    }
    return true;
}

/* On failure errno says why. */
static bool write_and_close(int descriptor, const char *bytes, size_t count)
{
    if (descriptor < 0)
        return false;
    /* Pipes and devices cannot be synced, and say EINVAL. */
    bool written =
        file_write_all(descriptor, bytes, count) && (fsync(descriptor) == 0 || errno == EINVAL);
    int cause = errno;
    if (close(descriptor) != 0)
        return false;
    errno = cause;
    return written;
}

bool file_replace(const char *path, const char *bytes, size_t count, struct error *error)
{
    struct stat status;
    /* A rename would put a plain file in the place of /dev/stdout or a pipe. */
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return write_and_close(open(path, O_WRONLY | O_CLOEXEC), bytes, count) ||
               FAIL(error, "cannot write %s: %s", path, strerror(errno));

    char *resolved = realpath(path, NULL); /* so that a symbolic link stays one */
    const char *target = resolved ? resolved : path;
    char *beside = text_format("%s.%ld.tmp", target, (long)getpid());
    unlink(beside);
    int descriptor = open(beside, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    bool replaced = write_and_close(descriptor, bytes, count) && rename(beside, target) == 0;
    if (!replaced) {
        error_set(error, "cannot write %s: %s", path, strerror(errno));
        unlink(beside);
    }
    free(beside);
    free(resolved);
    return replaced;
}

bool file_make_folder(const char *path, struct error *error)
{
    char *partial = memory_copy_string(path);
    for (char *slash = partial; *slash && (slash = strchr(slash + 1, '/')) != NULL; *slash = '/') {
        *slash = '\0';
        mkdir(partial, 0777); /* a failure that matters shows in the last step */
    }
    free(partial);
    if (mkdir(path, 0777) == 0)
        return true;
    int cause = errno;
    struct stat status;
    if (stat(path, &status) == 0)
        return S_ISDIR(status.st_mode) || FAIL(error, "%s is not a folder", path);
    return FAIL(error, "cannot make the folder %s: %s", path, strerror(cause));
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool file_same(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

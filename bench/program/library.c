#include "bench/program/library.h"

#include "bench/base/file.h"
#include "bench/base/random.h"
#include "config.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_OBJECT_BYTES ((size_t)1 << 28)

/* What lies here is loaded into the user's programs, so nobody else may have had a hand in it. */
static char *own_folder(struct error *error)
{
    const char *temporary = getenv("TMPDIR");
    if (!temporary || temporary[0] != '/' || strpbrk(temporary, " :"))
        temporary = "/tmp";
    char *folder = text_format("%s/lockscale-%ld", temporary, (long)geteuid());
    mkdir(folder, 0755);
    struct stat status;
    if (lstat(folder, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
        !(status.st_mode & (S_IWGRP | S_IWOTH)))
        return folder;
    error_set(error, "%s is not a folder that only you can write to; set TMPDIR", folder);
    free(folder);
    return NULL;
}

/* Named after its contents, so that each version is there once. */
static char *lasting_copy(const char *path, struct error *error)
{
    struct text bytes = {0};
    char *folder = file_read(path, MAX_OBJECT_BYTES, &bytes, error) ? own_folder(error) : NULL;
    uint64_t hash = 0;
    for (size_t i = 0; i < bytes.length; i++)
        hash = random_mix(hash + (unsigned char)bytes.data[i] + 1);
    char *copy = folder ? text_format("%s/%016" PRIx64 ".so", folder, hash) : NULL;
    if (copy && !file_exists(copy) && !file_replace(copy, bytes.data, bytes.length, error)) {
        free(copy);
        copy = NULL;
    }
    free(folder);
    text_free(&bytes);
    return copy;
}

/* The build tree; an installation, staged or moved as a whole; and the configured one. */
static struct strings candidate_folders(void)
{
    struct strings folders = {0};
    char *program = realpath("/proc/self/exe", NULL);
    if (program) {
        *strrchr(program, '/') = '\0';
        strings_printf(&folders, "%s/.libs", program);
        size_t shared = 0; /* the length of the prefix that both folders have */
        for (size_t i = 0; installed_bindir[i] && installed_bindir[i] == installed_pkglibdir[i];
             i++)
            shared = installed_bindir[i] == '/' ? i : shared;
        struct text relative = {0};
        for (const char *at = installed_bindir + shared; *at; at++)
            text_append(&relative, at[0] == '/' && at[1] && at[1] != '/' ? "/.." : "");
        strings_printf(&folders, "%s%s%s", program, text_string(&relative),
                       installed_pkglibdir + shared);
        text_free(&relative);
    }
    strings_add(&folders, installed_pkglibdir);
    free(program);
    return folders;
}

static const char *why_unusable(void)
{
#if defined(LOCKSCALE_SANITIZER)
    return "a build with sanitizers cannot reach the locks of other programs";
#elif !defined(__GLIBC__) || !defined(__LP64__)
    return "reaching a program's locks needs a 64-bit system with glibc";
#else
    return NULL;
#endif
}

char *library_find(const char *file, struct error *error)
{
    if (why_unusable()) {
        error_set(error, "%s", why_unusable());
        return NULL;
    }
    struct strings folders = candidate_folders();
    char *found = NULL;
    for (size_t i = 0; !found && i < folders.count; i++) {
        char *path = text_format("%s/%s", folders.items[i], file);
        found = realpath(path, NULL);
        free(path);
    }
    strings_free(&folders);
    if (!found)
        error_set(error, "%s is neither in the build tree nor in %s; run make install", file,
                  installed_pkglibdir);
    if (!found || !strpbrk(found, " :")) /* these separate the items of LD_PRELOAD */
        return found;
    char *copy = lasting_copy(found, error);
    free(found);
    return copy;
}

char *library_plugin_path(const struct plugin_object *object, bool outlast, struct error *error)
{
    if (object->path)
        return memory_copy_string(object->path);
    char *path = text_format("/proc/%ld/fd/%d", (long)getpid(), object->descriptor);
    if (!outlast)
        return path;
    char *copy = lasting_copy(path, error);
    free(path);
    return copy;
}

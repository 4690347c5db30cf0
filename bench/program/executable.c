#include "bench/program/executable.h"

#include "bench/program/preloading.h"

#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* 0 or an errno value. */
static int why_not_runnable(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return errno;
    return S_ISDIR(status.st_mode) ? EISDIR : access(path, X_OK) == 0 ? 0 : errno;
}

static char *search_path(const char *name)
{
    const char *folders = getenv("PATH");
    for (folders = folders ? folders : "/bin:/usr/bin";; folders++) {
        int length = (int)strcspn(folders, ":");
        char *path = text_format("%.*s%s/%s", length, folders, length ? "" : ".", name);
        if (why_not_runnable(path) == 0)
            return path;
        free(path);
        folders += length;
        if (!*folders)
            return NULL;
    }
}

char *executable_find(const char *name, struct error *error)
{
    int cause = why_not_runnable(name);
    if (strchr(name, '/')) {
        if (cause)
            error_set(error, "cannot run '%.300s': %s", name, strerror(cause));
        return cause ? NULL : memory_copy_string(name);
    }
    char *path = search_path(name);
    if (!path)
        error_set(error, "there is no program '%.300s' in PATH%s", name,
                  !cause              ? "; for the one in this folder, put ./ in front"
                  : strchr(name, ' ') ? "; no shell reads it, so give each argument as a word"
                                      : "");
    return path;
}

bool executable_is_found(const char *name)
{
    char *path = executable_find(name, &(struct error){{0}});
    bool found = path != NULL;
    free(path);
    return found;
}

static bool read_at(int descriptor, void *into, size_t size, uint64_t offset)
{
    return pread(descriptor, into, size, (off_t)offset) == (ssize_t)size;
}

static bool read_header(int descriptor, Elf64_Ehdr *header)
{
    return read_at(descriptor, header, sizeof *header, 0) &&
           memcmp(header->e_ident, ELFMAG, SELFMAG) == 0;
}

bool executable_is_data(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || S_ISDIR(status.st_mode) || why_not_runnable(path) == 0)
        return false;
    char start[SELFMAG] = {0};
    int descriptor = S_ISREG(status.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor >= 0) {
        read_at(descriptor, start, sizeof start, 0);
        close(descriptor);
    }
    return memcmp(start, ELFMAG, SELFMAG) != 0 && memcmp(start, "#!", 2) != 0;
}

static bool is_foreign(const Elf64_Ehdr *header)
{
    Elf64_Ehdr own;
    int descriptor = open("/proc/self/exe", O_RDONLY | O_CLOEXEC);
    bool differs = read_header(descriptor, &own) && own.e_machine != header->e_machine;
    close(descriptor);
    return differs || header->e_ident[EI_CLASS] != ELFCLASS64;
}

static bool has_loader(int descriptor, const Elf64_Ehdr *header)
{
    Elf64_Phdr segment;
    for (uint64_t i = 0; i < header->e_phnum; i++)
        if (read_at(descriptor, &segment, sizeof segment, header->e_phoff + i * sizeof segment) &&
            segment.p_type == PT_INTERP)
            return true;
    return false;
}

const char *executable_obstacle(const char *path)
{
    struct stat status;
    if (stat(path, &status) == 0 && ((status.st_mode & S_ISUID && status.st_uid != getuid()) ||
                                     (status.st_mode & S_ISGID && status.st_gid != getgid())))
        return "is setuid or setgid";
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return NULL;
    Elf64_Ehdr header;
    const char *obstacle = !read_header(descriptor, &header)  ? NULL
                           : is_foreign(&header)              ? "is built for another processor"
                           : !has_loader(descriptor, &header) ? "is statically linked"
                                                              : NULL;
    close(descriptor);
    return obstacle;
}

const char *executable_own_locks(const char *path)
{
    static const struct {
        const char *trace, *reason;
    } kinds[] = {
        {"\xff Go buildinf:", "is a Go program, and Go has locks of its own"},
        {"/rustc/", "is a Rust program, and Rust has locks of its own"},
        {"GOMP_critical", "uses OpenMP, which has locks of its own"},
    };
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (descriptor < 0)
        return NULL;
    size_t size = fstat(descriptor, &status) == 0 ? (size_t)status.st_size : 0;
    char *bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    close(descriptor);
    if (bytes == MAP_FAILED)
        return NULL;
    const char *reason = NULL;
    for (size_t i = 0; !reason && i < COUNT_OF(kinds); i++)
        if (memmem(bytes, size, kinds[i].trace, strlen(kinds[i].trace)))
            reason = kinds[i].reason;
    munmap(bytes, size);
    return reason;
}

void executable_become(const char *path, const struct strings *command,
                       const struct strings *variables)
{
    char **words = NEW(char *, command->count + 1);
    memcpy(words, command->items, command->count * sizeof *words);
    preloading_apply(variables);
    execvp(path, words);
    int cause = errno;
    free(words);
    errno = cause;
}

double cpu_seconds_in(const struct rusage *usage)
{
    return (double)(usage->ru_utime.tv_sec + usage->ru_stime.tv_sec) +
           (double)(usage->ru_utime.tv_usec + usage->ru_stime.tv_usec) / 1e6;
}

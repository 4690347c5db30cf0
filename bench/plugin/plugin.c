#include "bench/plugin/plugin.h"

#include "bench/base/file.h"
#include "bench/plugin/adopt.h"
#include "bench/plugin/child.h"
#include "bench/plugin/compile.h"
#include "bench/plugin/near.h"
#include "bench/process/subprocess.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define LOADING_SECONDS 10
#define MAX_MODULE_BYTES ((size_t)256 << 20)

struct plugin_file {
    const char *path;   /* as the user gave it */
    const char *object; /* for dlopen */
};

/* What the child that rehearses a load tells its parent, in memory that they share. */
struct rehearsal {
    bool finished, loaded;
    struct error error;
};

/* The record of a lock's origin lasts until the program ends, like the lock itself. */
static struct origin {
    const struct ls_lock_ops *ops;
    struct plugin_object object;
    struct check_module module; /* all zero until it is first needed */
} * origins;
static size_t origin_count;

static const char *advice_on(const char *reason)
{
    if (strstr(reason, "undefined symbol"))
        return "; link it with the library that has it (LDLIBS, for a source)";
    if (strstr(reason, "failed to map segment"))
        return "; its folder may be mounted noexec (TMPDIR, for a source)";
    if (strstr(reason, "ELF header") || strstr(reason, "too short"))
        return "; a plug-in is a shared object, or a source that ends in .c, .cc or .cpp";
    return "";
}

static bool explain_dlerror(const char *object, struct error *error)
{
    const char *reason = dlerror();
    size_t length = strlen(object);
    if (strncmp(reason, object, length) == 0 && strncmp(reason + length, ": ", 2) == 0)
        reason += length + 2;
    return FAIL(error, "cannot be loaded: %s%s", reason, advice_on(reason));
}

/* Returns the handle of dlopen, or NULL. */
static void *load(struct catalog *catalog, const struct plugin_file *file, struct error *error)
{
    /* RTLD_NOW: no symbol is looked up, or found missing, while a trial is timed. */
    void *handle = plugin_open_near(file->object, RTLD_NOW | RTLD_LOCAL);
    if (!handle) {
        explain_dlerror(file->object, error);
        return NULL;
    }
    const struct ls_plugin *plugin = dlsym(handle, "lockscale_plugin");
    if (!plugin)
        error_set(error, "not a lockscale plug-in: its source must end with LS_PLUGIN(...)");
    return plugin && plugin_adopt(catalog, plugin, file->path, error) ? handle : NULL;
}

static _Noreturn void rehearse_in_child(struct catalog *catalog, const struct plugin_file *file,
                                        struct rehearsal *rehearsal)
{
    void *handle = load(catalog, file, &rehearsal->error);
    if (handle)
        dlclose(handle); /* its destructors would otherwise first run as the driver exits */
    rehearsal->loaded = handle != NULL;
    rehearsal->finished = true;
    _exit(0);
}

/* Loading runs the plug-in's code, so a child process tries it first. */
static bool rehearse(struct catalog *catalog, const struct plugin_file *file, double seconds,
                     struct error *error)
{
    struct rehearsal *rehearsal =
        mmap(NULL, sizeof *rehearsal, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (rehearsal == MAP_FAILED)
        memory_exhausted();
    pid_t child = subprocess_start(SUBPROCESS_TIED | SUBPROCESS_ASIDE);
    if (child == 0)
        rehearse_in_child(catalog, file, rehearsal);

    struct error ending = {"exited"};
    bool ok = false;
    if (child < 0)
        error_set(error, "cannot start a process: %s", strerror(errno));
    else if (!plugin_await(child, seconds, &ending) || !rehearsal->finished)
        error_set(error, "it %s while loading", ending.message);
    else if (!rehearsal->loaded)
        *error = rehearsal->error;
    else
        ok = true;
    munmap(rehearsal, sizeof *rehearsal);
    return ok;
}

/* Stdout is for results, so whatever the plug-in prints meanwhile goes to stderr. */
static bool load_aside(struct catalog *catalog, const struct plugin_file *file, struct error *error)
{
    int results = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    if (results < 0)
        return load(catalog, file, error) != NULL;
    dup2(STDERR_FILENO, STDOUT_FILENO);
    bool ok = load(catalog, file, error) != NULL;
    fflush(stdout);
    dup2(results, STDOUT_FILENO);
    close(results);
    return ok;
}

/* Puts a folder before the path, so that dlopen does not search and no compiler sees a flag. */
static char *locate(const char *path)
{
    return text_format("%s%s", path[0] == '/' ? "" : "./", path);
}

static bool check_readable(const char *path, struct error *error)
{
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0)
        return FAIL(error, "%s", strerror(errno));
    return S_ISREG(status.st_mode) || FAIL(error, "not a regular file");
}

/* Records the file that the catalog's locks from `first` on came from. */
static bool note_origin(const struct catalog *catalog, size_t first, const struct plugin_file *file,
                        struct error *error)
{
    int descriptor = open(file->object, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return FAIL(error, "%s", strerror(errno));
    struct plugin_object object = {.descriptor = descriptor};
    if (plugin_is_source(file->path))
        object.source = text_format("%s", file->path);
    else
        object.path = realpath(file->object, NULL);
    for (size_t i = first; i < catalog->count; i++)
        *APPEND(origins, origin_count) =
            (struct origin){.ops = catalog->locks[i], .object = object};
    return true;
}

const struct plugin_object *plugin_object_of(const struct ls_lock_ops *ops)
{
    for (size_t i = 0; i < origin_count; i++)
        if (origins[i].ops == ops)
            return &origins[i].object;
    return NULL;
}

static struct check_module make_module(const char *source)
{
    if (!source)
        return (struct check_module){.why_none = "it was given as a shared object, not as source"};
    struct plugin_build build = {0};
    struct text bytes = {0};
    struct error error;
    sigset_t mask;
    plugin_defer_signals(&mask);
    char *located = locate(source);
    bool ok = plugin_compile_module(located, &build, &error) &&
              file_read(build.object, MAX_MODULE_BYTES, &bytes, &error);
    plugin_build_remove(&build);
    free(located);
    sigprocmask(SIG_SETMASK, &mask, NULL);
    if (ok)
        return (struct check_module){(const unsigned char *)bytes.data, bytes.length, NULL};
    text_free(&bytes);
    return (struct check_module){
        .why_none = text_format("it cannot be built with -fsanitize=thread: %s", error.message)};
}

struct check_subject plugin_subject(const struct lock_choice *lock)
{
    struct check_subject subject = {.ops = lock->ops, .settings = lock->settings};
    const struct plugin_object *object = plugin_object_of(lock->ops);
    if (!object || lock->ops->flags & LS_OPAQUE_TO_TSAN)
        return subject;
    /* The first lock of each file keeps the module. */
    struct origin *first = origins;
    while (first->object.descriptor != object->descriptor)
        first++;
    if (!first->module.size && !first->module.why_none)
        first->module = make_module(object->source);
    subject.module = first->module;
    return subject;
}

bool plugin_load_within(struct catalog *catalog, const char *path, double seconds,
                        struct error *error)
{
    char *located = locate(path);
    struct plugin_file file = {path, located};
    struct plugin_build build = {0};
    sigset_t mask;
    plugin_defer_signals(&mask);
    fflush(stdout);

    bool ok = check_readable(path, error);
    if (ok && plugin_is_source(path)) {
        ok = plugin_compile(located, &build, error);
        file.object = build.object;
    }
    size_t first = catalog->count;
    ok = ok && rehearse(catalog, &file, seconds, error) && load_aside(catalog, &file, error) &&
         note_origin(catalog, first, &file, error);

    plugin_build_remove(&build);
    free(located);
    sigprocmask(SIG_SETMASK, &mask, NULL);
    return ok || FAIL_IN(error, "plug-in '%s'", path);
}

bool plugin_load(struct catalog *catalog, const char *path, struct error *error)
{
    return plugin_load_within(catalog, path, LOADING_SECONDS, error);
}

#include "bench/program/preloading.h"

#include "bench/base/limits.h"
#include "bench/plan/plan.h"
#include "bench/preload/protocol.h"
#include "bench/program/library.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define FEWEST_THREADS 64

void *shared_file_open(struct shared_file *file, size_t size, struct error *error)
{
    int descriptor = memfd_create("lockscale", MFD_CLOEXEC);
    void *mapped = MAP_FAILED;
    if (descriptor >= 0 && ftruncate(descriptor, (off_t)size) == 0)
        mapped = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    if (mapped == MAP_FAILED) {
        error_set(error, "cannot share memory with the program: %s; see ulimit -f and -v",
                  strerror(errno));
        close(descriptor);
        return NULL;
    }
    *file = (struct shared_file){mapped, size, descriptor};
    return mapped;
}

/* Adds "VARIABLE=path". */
static void shared_file_name(const struct shared_file *file, const char *variable,
                             struct strings *variables)
{
    strings_printf(variables, "%s=/proc/%ld/fd/%d", variable, (long)getpid(), file->descriptor);
}

void shared_file_close(struct shared_file *file)
{
    if (file->mapped) {
        munmap(file->mapped, file->size);
        close(file->descriptor);
    }
    *file = (struct shared_file){0};
}

bool preload_tally_open(struct shared_file *file, struct error *error)
{
    struct tally *tally = shared_file_open(file, sizeof *tally, error);
    if (tally)
        tally->magic = TALLY_MAGIC;
    return tally != NULL;
}

/* A wild program can have written anything here. */
struct preload_counts preload_tally_close(struct shared_file *file)
{
    struct preload_counts counts = {0};
    struct tally *mapped = file->mapped;
    if (!mapped)
        return counts;
    counts.loads = mapped->loads;
    for (uint32_t i = 0; i < mapped->slots_taken && i < TALLY_SLOTS; i++) {
        counts.replaced += (double)mapped->slots[i].replaced;
        counts.left += (double)mapped->slots[i].left;
        counts.replaced_contended += (double)mapped->slots[i].replaced_contended;
        counts.left_contended += (double)mapped->slots[i].left_contended;
    }
    error_set(&counts.refusal, "%.*s", (int)sizeof mapped->refusal, mapped->refusal);
    shared_file_close(file);
    return counts;
}

/* A lock with a part for each thread gets slower or larger with every thread that it has room for.
 * A plug-in may have such parts without saying so. */
static bool add_threads(const struct preloading *preloading, const struct ls_lock_ops *ops,
                        const char *variable, struct strings *variables, struct error *error)
{
    uint64_t threads = plugin_object_of(ops) ? MAX_THREADS : PRELOAD_MAX_THREADS;
    if (ops->size_per_thread) {
        unsigned cpus = preloading->topology->cpu_count;
        threads = 2 * (uint64_t)(preloading->threads > cpus ? preloading->threads : cpus);
        threads = threads > FEWEST_THREADS ? threads : FEWEST_THREADS;
    }
    const char *asked = getenv(PRELOAD_THREADS_WISH);
    if (asked && !parse_count(asked, 1, PRELOAD_MAX_THREADS, &threads, error))
        return FAIL_IN(error, PRELOAD_THREADS_WISH);
    strings_printf(variables, "%s=%" PRIu64, variable, threads);
    return true;
}

static void add_settings(const struct lock_choice *lock, const char *variable,
                         struct strings *variables)
{
    struct text list = {0};
    for (size_t i = 0; lock->ops->settings && lock->ops->settings[i].name; i++)
        text_printf(&list, "%s%" PRIu64, i ? "," : "", lock->settings[i]);
    strings_printf(variables, "%s=%s", variable, text_string(&list));
    text_free(&list);
}

static void add_nodes(const struct topology *topology, enum cluster cluster,
                      struct strings *variables)
{
    struct text list = {0};
    unsigned last = topology->by_os_index[topology->cpu_count - 1]->os_index;
    for (unsigned number = 0; number <= last && number < PRELOAD_MAX_CPUS; number++) {
        const struct cpu *cpu = topology_cpu(topology, number);
        text_printf(&list, "%u:%u,", cpu ? cluster_of(cluster, cpu) : 0, cpu ? cpu->package : 0);
    }
    strings_printf(variables, PRELOAD_NODES "=%s", text_string(&list));
    text_free(&list);
}

/* Ours goes first, and the user's own stay. That of an outer lockscale goes. */
static bool add_library(const char *file, struct strings *variables, struct error *error)
{
    char *library = library_find(file, error);
    if (!library)
        return false;
    struct text list = {0};
    text_printf(&list, "LD_PRELOAD=%s", library);
    const char *others = getenv("LD_PRELOAD");
    for (size_t length; others && *others; others += length + (others[length] != '\0')) {
        length = strcspn(others, " :");
        char *other = text_format("%.*s", (int)length, others);
        if (length && strcmp(other, library) != 0 && !strstr(other, PRELOAD_FILE) &&
            !strstr(other, PRELOAD_PROFILER_FILE))
            text_printf(&list, ":%s", other);
        free(other);
    }
    strings_add(variables, list.data);
    text_free(&list);
    free(library);
    /* AddressSanitizer wants to be loaded first, so that no library hides its malloc. Ours do not.
     */
    const char *options = getenv("ASAN_OPTIONS");
    strings_printf(variables, "ASAN_OPTIONS=verify_asan_link_order=0%s%s", options ? ":" : "",
                   options ? options : "");
    return true;
}

/* Without a `lock`, it unsets the variables of an outer lockscale. */
static bool add_lock(const struct preloading *preloading, const struct lock_choice *lock,
                     const struct preload_names *names, struct strings *variables,
                     struct error *error)
{
    const struct plugin_object *object = lock ? plugin_object_of(lock->ops) : NULL;
    char *path = object ? library_plugin_path(object, !preloading->tally, error) : NULL;
    if (object && !path)
        return false;
    strings_printf(variables, "%s%s%s", names->plugin, path ? "=" : "", path ? path : "");
    free(path);
    if (!lock) {
        strings_add(variables, names->lock);
        return true;
    }
    strings_printf(variables, "%s=%s", names->lock, lock->ops->name);
    add_settings(lock, names->settings, variables);
    return add_threads(preloading, lock->ops, names->threads, variables, error);
}

bool preloading_variables(const struct preloading *preloading, struct strings *variables,
                          struct error *error)
{
    const struct lock_choice *lock = preloading->lock;
    add_nodes(preloading->topology, preloading->cluster, variables);
    if (preloading->tally)
        shared_file_name(preloading->tally, PRELOAD_TALLY, variables);
    else
        strings_add(variables, PRELOAD_TALLY);
    return add_library(PRELOAD_FILE, variables, error) &&
           add_lock(preloading, lock->ops == &native_lock ? NULL : lock, &preload_mutex_names,
                    variables, error) &&
           add_lock(preloading, lock->rwlock, &preload_rwlock_names, variables, error);
}

bool preloading_profiler_variables(const struct shared_file *recording, struct strings *variables,
                                   struct error *error)
{
    shared_file_name(recording, PRELOAD_RECORDING, variables);
    return add_library(PRELOAD_PROFILER_FILE, variables, error);
}

void preloading_apply(const struct strings *variables)
{
    for (size_t i = 0; i < variables->count; i++)
        if ((strchr(variables->items[i], '=') ? putenv(variables->items[i])
                                              : unsetenv(variables->items[i])) != 0)
            memory_exhausted();
}

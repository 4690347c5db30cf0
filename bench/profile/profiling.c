#include "bench/profile/profiling.h"

#include "bench/machine/cgroup.h"
#include "bench/machine/clock.h"
#include "bench/machine/topology.h"
#include "bench/process/subprocess.h"
#include "bench/profile/debug_info.h"
#include "bench/profile/reading.h"
#include "bench/program/executable.h"
#include "bench/program/preloading.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define LOOK_NS 10000000 /* for threads that have died without a word */

struct watch {
    struct shared_file file;
    struct recording *recording;
    uint32_t thread_room;
    sigset_t awaited, inherited_mask;
};

/* Returns how many threads to record. Under ulimit -v, most of the space is left to the program. */
static uint32_t thread_room(void)
{
    struct rlimit limit = {.rlim_cur = RLIM_INFINITY};
    getrlimit(RLIMIT_AS, &limit);
    rlim_t room = limit.rlim_cur / 16 / sizeof(struct thread_area);
    return room < RECORDED_THREADS ? (uint32_t)room : RECORDED_THREADS;
}

static bool open_recording(struct watch *watch, struct error *error)
{
    watch->thread_room = thread_room();
    size_t size = sizeof(struct recording) + watch->thread_room * sizeof(struct thread_area);
    struct recording *recording = shared_file_open(&watch->file, size, error);
    if (!recording)
        return false;
    recording->magic = RECORDING_MAGIC;
    recording->thread_room = watch->thread_room;
    for (enum lock_kind kind = 0; kind < KIND_COUNT; kind++) {
        uint32_t number = lock_of_the_rest(kind);
        recording->origins[1 + kind] = (struct recorded_origin){0, number, number, 0};
        recording->locks[number].account = number;
        recording->locks[number].origin = (uint16_t)(1 + kind);
        recording->locks[number].kind = (uint8_t)kind;
    }
    recording->last_origin = KIND_COUNT;
    recording->last_lock = lock_of_the_rest(KIND_COUNT) - 1;
    watch->recording = recording;
    return true;
}

/* Returns the program's process, or -1. */
static pid_t start(const struct profiling *profiling, const char *path,
                   const struct strings *variables, const struct watch *watch, struct error *error)
{
    int report = -1;
    pid_t child =
        subprocess_start_for_exec(profiling->stdout_is_taken ? SUBPROCESS_ASIDE : 0, &report);
    if (child == 0) {
        profiling->restore_inherited();
        sigprocmask(SIG_SETMASK, &watch->inherited_mask, NULL);
        executable_become(path, profiling->command, variables);
        subprocess_fail(report);
    }
    if (child < 0)
        error_set(error, "cannot run '%.300s': %s", profiling->command->items[0], strerror(errno));
    return child;
}

/* Returns how many threads are alive. */
static unsigned mark_the_dead(const struct watch *watch, uint64_t now_ns)
{
    unsigned alive = 0;
    for (uint32_t i = 0; i < watch->recording->thread_count && i < watch->thread_room; i++) {
        struct recorded_thread *thread = &watch->recording->threads[i];
        if (thread->end_ns)
            continue;
        if (recorded_thread_has_died(thread))
            atomic_compare_exchange_strong(&thread->end_ns, &(uint64_t){0}, now_ns);
        else
            alive++;
    }
    return alive;
}

/* A terminal sends its signals to the program too. Those from elsewhere are passed on. */
static int await_end(const struct watch *watch, pid_t child, struct rusage *usage,
                     int *interruption)
{
    int status = 0;
    while (subprocess_wait_for(child, 0, &status, usage) == 0) {
        siginfo_t cause;
        int number = sigtimedwait(&watch->awaited, &cause, &(struct timespec){0, LOOK_NS});
        if (number > 0 && number != SIGCHLD) {
            *interruption = number;
            if (cause.si_code != SI_KERNEL && cause.si_pid != child)
                kill(child, number);
        }
        mark_the_dead(watch, clock_now_ns());
    }
    for (int number; (number = sigtimedwait(&watch->awaited, NULL, &(struct timespec){0})) > 0;)
        *interruption = number == SIGCHLD ? *interruption : number;
    return status;
}

static void note_blindness(const char *name, const char *path, const struct recording *recording,
                           struct profile *profile)
{
    const char *obstacle = executable_obstacle(path), *own_locks = executable_own_locks(path);
    profile->is_blind = !recording->loads || ((obstacle || own_locks) && !profile->lock_count);
    if (obstacle || own_locks)
        strings_printf(&profile->notes, "%s %s, so %s cannot be seen.", name,
                       obstacle ? obstacle : own_locks, obstacle ? "its locks" : "those");
    else if (!recording->loads)
        strings_printf(&profile->notes,
                       "%s never loaded the profiler, so its locks cannot be seen. It may have "
                       "file capabilities, or no access to /proc.",
                       name);
    if (profile->lock_count && !debug_info_is_available)
        strings_add(&profile->notes, "This lockscale was built without libdw, so it has no names.");
}

static double usable_cpus(void)
{
    struct topology topology;
    if (!topology_load(&topology, NULL, &(struct error){{0}}))
        return NAN;
    double cpus = fmin(topology.cpu_count, cgroup_read("").quota);
    topology_free(&topology);
    return cpus;
}

static void describe_run(const struct strings *command, int status, const struct rusage *usage,
                         struct profile *profile)
{
    struct text line = {0};
    for (size_t i = 0; i < command->count; i++) {
        text_append(&line, i ? " " : "");
        text_append_shell_word(&line, command->items[i]);
    }
    profile->command = text_take(&line);
    profile->ending = status ? memory_copy_string(subprocess_describe(status).text) : NULL;
    profile->cpu_seconds = cpu_seconds_in(usage);
    profile->cpus = usable_cpus();
}

static bool run(const struct profiling *profiling, const char *path, struct watch *watch,
                struct profile *profile, int *interruption, struct error *error)
{
    struct strings variables = {0};
    uint64_t start_ns = clock_now_ns();
    pid_t child = preloading_profiler_variables(&watch->file, &variables, error)
                      ? start(profiling, path, &variables, watch, error)
                      : -1;
    strings_free(&variables);
    if (child < 0)
        return false;
    struct rusage usage = {0};
    int status = await_end(watch, child, &usage, interruption);
    uint64_t end_ns = clock_now_ns();
    unsigned survivors = mark_the_dead(watch, end_ns);
    profile->seconds = (double)(end_ns - start_ns) / 1e9;
    describe_run(profiling->command, status, &usage, profile);
    recording_read(watch->recording, watch->thread_room, end_ns, profile);
    note_blindness(profiling->command->items[0], path, watch->recording, profile);
    if (survivors)
        strings_printf(&profile->notes,
                       "The program left %u thread%s running, counted only until its own end. Keep "
                       "a server in the foreground.",
                       survivors, PLURAL(survivors));
    return true;
}

bool profile_program(const struct profiling *profiling, struct profile *profile, int *interruption,
                     struct error *error)
{
    static const int awaited[] = {SIGCHLD, SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    struct watch watch = {0};
    sigemptyset(&watch.awaited);
    for (size_t i = 0; i < COUNT_OF(awaited); i++)
        sigaddset(&watch.awaited, awaited[i]);
    /* They stay blocked: a second Ctrl-C must not cost the profile that the first one ended. */
    sigprocmask(SIG_BLOCK, &watch.awaited, &watch.inherited_mask);
    *interruption = 0;
    char *path = executable_find(profiling->command->items[0], error);
    bool ran = path && open_recording(&watch, error) &&
               run(profiling, path, &watch, profile, interruption, error);
    shared_file_close(&watch.file);
    free(path);
    return ran;
}

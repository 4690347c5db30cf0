#include "bench/profile/profiling.h"

#include "bench/base/file.h"
#include "bench/machine/cgroup.h"
#include "bench/machine/clock.h"
#include "bench/machine/topology.h"
#include "bench/process/subprocess.h"
#include "bench/profile/debug_info.h"
#include "bench/profile/following.h"
#include "bench/profile/reading.h"
#include "bench/profile/sample/account.h"
#include "bench/program/descendants.h"
#include "bench/program/executable.h"
#include "bench/program/preloading.h"

#include <errno.h>
#include <math.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

/* A window with less CPU time than this shows nothing of what a program does. */
#define LEAST_CPU_SECONDS 0.01

struct watch {
    struct following following; /* first, so that a pointer to it is one to the watch */
    struct shared_file file;
    struct recording *recording; /* NULL unless the library is preloaded */
    uint32_t thread_room;
    sigset_t inherited_mask;
    bool has_listened;
    uint64_t next_look_ns, look_gap_ns; /* for a socket that listens */
    struct error refusal;               /* why nothing is sampled */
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
    recording_begin(recording, watch->thread_room);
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

/* Threads may die without a word. */
static void mark_the_dead(struct following *following)
{
    const struct watch *watch = (const struct watch *)following;
    for (uint32_t i = 0; i < watch->recording->thread_count && i < watch->thread_room; i++) {
        struct recorded_thread *thread = &watch->recording->threads[i];
        if (!thread->end_ns && recorded_thread_has_died(thread))
            atomic_compare_exchange_strong(&thread->end_ns, &(uint64_t){0}, clock_now_ns());
    }
}

/* A look reads the machine's tables of sockets, so the looks grow rarer. */
static void look_for_listening(struct watch *watch)
{
    uint64_t now = clock_now_ns();
    if (watch->has_listened || now < watch->next_look_ns)
        return;
    watch->has_listened = watch->look_gap_ns && descendants_listen(-1);
    if (watch->look_gap_ns < NS_PER_SECOND)
        watch->look_gap_ns = watch->look_gap_ns ? 2 * watch->look_gap_ns : 100 * NS_PER_MS;
    watch->next_look_ns = now + watch->look_gap_ns;
}

static void after_round(struct following *following)
{
    mark_the_dead(following);
    look_for_listening((struct watch *)following);
}

static void read_recording(struct watch *watch, const char *name, const char *path, uint64_t end_ns,
                           struct profile *profile)
{
    mark_the_dead(&watch->following);
    recording_read(watch->recording, watch->thread_room, end_ns, profile);
    const char *obstacle = executable_obstacle(path);
    profile->is_blind = !watch->recording->loads || (obstacle && !profile->lock_count);
    if (profile->is_blind)
        strings_printf(&profile->notes, "%s %s, so its locks were only sampled.", name,
                       obstacle ? obstacle : "never loaded the profiler's library");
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

/* For another process, those to which it is bound. */
static double cpus_of(pid_t process)
{
    enum { MOST_CPUS = 8192 };
    cpu_set_t *set = CPU_ALLOC(MOST_CPUS);
    size_t size = CPU_ALLOC_SIZE(MOST_CPUS);
    double cpus =
        set && sched_getaffinity(process, size, set) == 0 ? CPU_COUNT_S(size, set) : (double)NAN;
    CPU_FREE(set);
    return cpus;
}

static char *command_of(const struct profiling *profiling)
{
    struct text line = {0}, words = {0};
    char *path = text_format("/proc/%d/cmdline", (int)profiling->process);
    if (profiling->process)
        file_read(path, 1 << 20, &words, &(struct error){{0}});
    for (size_t at = 0; at < words.length; at += strlen(words.data + at) + 1) {
        text_append(&line, at ? " " : "");
        text_append_shell_word(&line, words.data + at);
    }
    for (size_t i = 0; i < profiling->command->count; i++) {
        text_append(&line, i ? " " : "");
        text_append_shell_word(&line, profiling->command->items[i]);
    }
    free(path);
    text_free(&words);
    return text_take(&line);
}

/* Of the children that we have reaped, and of the processes that the sampler knows. */
static double cpu_seconds_so_far(const struct sampler *sampler)
{
    struct rusage usage = {0};
    getrusage(RUSAGE_CHILDREN, &usage);
    return cpu_seconds_in(&usage) + (sampler ? family_cpu_seconds(&sampler->family) : 0);
}

static void note_ending(const struct following *following, struct profile *profile)
{
    const struct sampler *sampler = following->sampler;
    int status = following->status;
    profile->ending = status ? memory_copy_string(subprocess_describe(status).text) : NULL;
    if (status && !following->interruption)
        strings_printf(&profile->doubts, "The program %s, so it may not have done its usual work.",
                       profile->ending);
    if (!following->is_child)
        return;
    if (!following->has_ended) {
        strings_printf(&profile->notes,
                       "The window is over, and the program goes on as process %d.",
                       (int)following->process);
    } else if (sampler && sampler->family.process_count) {
        int survivor = (int)sampler->family.processes[0]->id;
        strings_printf(profile->is_window ? &profile->notes : &profile->doubts,
                       "The program left process %d running. To watch it under load, use "
                       "`lockscale profile --pid %d`.",
                       survivor, survivor);
    }
}

static void read_samples(const struct watch *watch, struct profile *profile)
{
    const struct sampler *sampler = watch->following.sampler;
    const char *refusal = sampler ? sampler->refusal.message : watch->refusal.message;
    if (refusal[0])
        strings_printf(sampler ? &profile->notes : &profile->doubts,
                       "Not all of the program could be sampled: %s.", refusal);
    if (!sampler)
        return;
    const struct recording *recording = watch->recording;
    bool had_threads = recording && recording->threads_seen > recording->loads;
    account_for_time(sampler, sampler->saw_company || had_threads || profile->is_window, profile);
    const struct thread_time *time = &profile->time;
    profile->threads = fmax(profile->threads, (double)sampler->family.threads_seen);
    profile->thread_seconds =
        fmax(profile->thread_seconds, time->working + time->lock_wait + time->lock_cpu +
                                          time->idle + time->io + time->unexplained);
    for (const struct image *image = sampler->images; image; image = image->next)
        if (image->is_go)
            strings_printf(
                &profile->doubts,
                "%s is written in Go, whose own mutexes cannot be seen from outside. Use "
                "its mutex profile: runtime.SetMutexProfileFraction, and `go tool pprof`.",
                image->name);
    if (profile->is_window && profile->cpu_seconds < LEAST_CPU_SECONDS)
        strings_add(&profile->doubts,
                    "The program was idle throughout the window. Profile it under load.");
}

/* The library cannot forget what it has counted, so it is left out of a run with a delay. */
static bool launch(const struct profiling *profiling, const char *path, struct watch *watch,
                   struct error *error)
{
    struct strings variables = {0};
    prctl(PR_SET_CHILD_SUBREAPER, 1); /* so that a daemon stays below us */
    bool is_ready =
        profiling->delay_ns || (open_recording(watch, error) &&
                                preloading_profiler_variables(&watch->file, &variables, error));
    watch->following.process = is_ready ? start(profiling, path, &variables, watch, error) : -1;
    watch->following.is_child = true;
    watch->following.after_round = watch->recording ? after_round : NULL;
    strings_free(&variables);
    return watch->following.process > 0;
}

static void watch_window(const struct profiling *profiling, const char *path, struct watch *watch,
                         uint64_t start_ns, struct profile *profile)
{
    struct following *following = &watch->following;
    bool is_from_start = !profiling->process && !profiling->delay_ns;
    if (profiling->delay_ns) {
        follow(following, start_ns + profiling->delay_ns);
        start_ns = clock_now_ns();
    }
    if (sampler_may_watch(getpid(), &watch->refusal))
        following->sampler =
            sampler_new(following->is_child ? getpid() : following->process, is_from_start);
    const struct sampler *sampler = following->sampler;
    double earlier_cpu = cpu_seconds_so_far(is_from_start ? NULL : sampler);
    follow(following, profiling->duration_ns ? start_ns + profiling->duration_ns : 0);
    if (sampler)
        sampler_finish(following->sampler);
    uint64_t end_ns = clock_now_ns();
    profile->seconds = (double)(end_ns - start_ns) / 1e9;
    profile->cpu_seconds =
        fmax(cpu_seconds_so_far(sampler) - earlier_cpu, sampler ? sampler->cpu_seconds : 0);
    profile->is_window = !is_from_start || !following->has_ended;
    profile->is_server = watch->has_listened || following->interruption || !following->has_ended;
    profile->is_blind = true;
    if (watch->recording)
        read_recording(watch, profiling->command->items[0], path, end_ns, profile);
    read_samples(watch, profile);
    note_ending(following, profile);
    if ((profile->lock_count || profile->sampled.count || profile->unexplained.count) &&
        !debug_info_is_available)
        strings_add(&profile->notes, "This lockscale was built without libdw, so it has no names.");
}

bool profile_program(const struct profiling *profiling, struct profile *profile, int *interruption,
                     struct error *error)
{
    struct watch watch = {.following.process = profiling->process};
    following_block_signals(&watch.following.awaited, &watch.inherited_mask);
    char *path = profiling->process ? NULL : executable_find(profiling->command->items[0], error);
    profile->command = command_of(profiling);
    profile->cpus = profiling->process ? cpus_of(profiling->process) : usable_cpus();
    uint64_t start_ns = clock_now_ns();
    bool is_there = profiling->process ? sampler_may_watch(profiling->process, error)
                                       : path && launch(profiling, path, &watch, error);
    if (is_there)
        watch_window(profiling, path, &watch, start_ns, profile);
    *interruption = watch.following.interruption;
    sampler_free(watch.following.sampler);
    shared_file_close(&watch.file);
    free(path);
    return is_there;
}

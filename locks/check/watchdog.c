/* A stall is no progress at all for the whole of the effort's stall time, although every thread
 * had its chance: each is asleep, or has spent CPU time in vain. Time is counted in the watchdog's
 * own naps, so it does not pass while the machine or the process is suspended. */
#include "locks/check/watchdog.h"

#include "locks/check/observe.h"

#include <dirent.h>
#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define NAP (2 * MILLISECOND)
#define SUSPICION (25 * NAP)
/* The CPU time that a thread must have spent: two ticks and a share of the stall time. */
#define CHANCE(stall_ns) (20 * MILLISECOND + (stall_ns) / 50)
/* A thread that only ever yields gets no CPU time on a busy machine, however long we wait. */
#define LAST_RESORT_FACTOR 12
#define TSAN_EXIT_STATUS 66

struct suspect {
    pid_t thread;
    uint64_t cpu_ns; /* when suspicion fell on it */
};

struct watch {
    struct board *board;
    uint32_t records;
    pid_t child;
    struct suspect *suspects; /* room for twice `records`, as a lock may start threads too */
    size_t suspect_count;
    uint64_t hopeless_ns; /* for how long every thread has been seen to have had its chance */
};

__attribute__((format(printf, 2, 3))) static void add_detail(struct check_finding *finding,
                                                             const char *format, ...)
{
    size_t length = strlen(finding->detail);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(finding->detail + length, sizeof finding->detail - length, format, arguments);
    va_end(arguments);
}

static void give_up(struct check_finding *finding, const char *action)
{
    finding->status = CHECK_UNABLE;
    add_detail(finding, "cannot %s: %s", action, strerror(errno));
}

/* A broken lock may have written over the board, so nothing on it is trusted to be in range. */
static uint32_t records_used(const struct watch *watch)
{
    uint32_t count = PEEK(watch->board->records_used);
    return count < watch->records ? count : watch->records;
}

static uint64_t acquisitions(const struct watch *watch)
{
    uint64_t sum = 0;
    for (uint32_t i = 0; i < watch->records; i++)
        sum += PEEK(watch->board->records[i].acquisitions);
    return sum;
}

static uint64_t progress(const struct watch *watch)
{
    return acquisitions(watch) + PEEK(watch->board->beats);
}

static void note_suspects(struct watch *watch)
{
    char path[32];
    snprintf(path, sizeof path, "/proc/%d/task", (int)watch->child);
    watch->suspect_count = 0;
    DIR *folder = opendir(path);
    if (!folder)
        return;
    const struct dirent *entry;
    while ((entry = readdir(folder)) && watch->suspect_count < 2 * (size_t)watch->records) {
        pid_t thread = (pid_t)strtol(entry->d_name, NULL, 10);
        struct glance glance;
        if (thread && observe_thread(watch->child, thread, &glance))
            watch->suspects[watch->suspect_count++] = (struct suspect){thread, glance.cpu_ns};
    }
    closedir(folder);
}

static bool all_had_their_chance(const struct watch *watch, uint64_t cpu_ns)
{
    for (size_t i = 0; i < watch->suspect_count; i++) {
        const struct suspect *suspect = &watch->suspects[i];
        struct glance glance;
        if (observe_thread(watch->child, suspect->thread, &glance) && !glance.asleep &&
            glance.cpu_ns - suspect->cpu_ns <= cpu_ns)
            return false;
    }
    return true;
}

static bool has_stalled(struct watch *watch, uint64_t idle_ns, uint64_t stall_ns)
{
    if (idle_ns == SUSPICION) {
        /* A back-off of a thousand polite spins takes many seconds on a busy machine. */
        board_set_polite(watch->board, records_used(watch), false);
        note_suspects(watch);
    }
    if (idle_ns <= SUSPICION || idle_ns < stall_ns)
        watch->hopeless_ns = 0;
    else /* One look is not enough: a thread that was long denied a CPU may just have begun a nap.
          */
        watch->hopeless_ns =
            all_had_their_chance(watch, CHANCE(stall_ns)) ? watch->hopeless_ns + NAP : 0;
    return watch->hopeless_ns >= SUSPICION ||
           (idle_ns > SUSPICION && idle_ns / LAST_RESORT_FACTOR >= stall_ns);
}

/* Waits until the child has ended, and kills it if it stalls. As waitpid otherwise. */
static pid_t await_child(struct watch *watch, uint64_t stall_ns, int *status, bool *stalled)
{
    uint64_t seen = 0, idle_ns = 0;
    pid_t ended;
    while ((ended = waitpid(watch->child, status, WNOHANG)) == 0) {
        observe_nap(NAP);
        uint64_t now = progress(watch);
        if (now != seen && idle_ns >= SUSPICION)
            board_set_polite(watch->board, records_used(watch), PEEK(watch->board->polite));
        idle_ns = now == seen ? idle_ns + NAP : 0;
        seen = now;
        if (!*stalled && has_stalled(watch, idle_ns, stall_ns) && progress(watch) == seen) {
            *stalled = true;
            kill(watch->child, SIGKILL);
        }
    }
    return ended;
}

static void describe_threads(const struct watch *watch, struct check_finding *finding)
{
    static const char *const names[CALL_KINDS] = {
        NULL,          "init",    "acquire",        "acquire_shared",
        "try_acquire", "release", "release_shared", "destroy"};
    const struct board *board = watch->board;
    unsigned calling[CALL_KINDS] = {0}, holding = 0;
    for (uint32_t i = 0; i < records_used(watch); i++) {
        calling[(unsigned)PEEK(board->records[i].call) % CALL_KINDS]++;
        holding += PEEK(board->records[i].holding) != 0;
    }
    add_detail(finding, " while %.*s: ", (int)sizeof board->scene, board->scene);
    for (enum call call = CALL_INIT; call < CALL_KINDS; call++)
        if (calling[call])
            add_detail(finding, "%u %s in %s, ", calling[call],
                       calling[call] == 1 ? "thread" : "threads", names[call]);
    if (holding)
        add_detail(finding, "%u holding a lock", holding);
    else
        add_detail(finding, "no lock held");
}

static void judge(const struct watch *watch, uint64_t stall_ns, struct check_finding *finding,
                  int status, bool stalled)
{
    const struct board *board = watch->board;
    bool concluded = PEEK(board->concluded) && board->finding.status <= CHECK_UNABLE;
    if (UNDER_TSAN && WIFEXITED(status) && WEXITSTATUS(status) == TSAN_EXIT_STATUS) {
        finding->status = CHECK_VIOLATION;
        add_detail(finding, "ThreadSanitizer reported a fault, on stderr");
    } else if (concluded && (PEEK(board->concluding) || status == 0)) {
        finding->status = board->finding.status;
        if (check_is_failure(finding->status) || finding->status == CHECK_UNDECIDED)
            add_detail(finding, "while %.*s, ", (int)sizeof board->scene, board->scene);
        add_detail(finding, "%.*s", (int)sizeof board->finding.detail, board->finding.detail);
    } else {
        finding->status = stalled ? CHECK_STALLED : CHECK_CRASHED;
        if (stalled)
            add_detail(finding, "no progress for %g s", (double)stall_ns / SECOND);
        else if (WIFSIGNALED(status))
            add_detail(finding, "signal %d (%s)", WTERMSIG(status), strsignal(WTERMSIG(status)));
        else
            add_detail(finding, "exit with status %d", WEXITSTATUS(status));
        describe_threads(watch, finding);
    }
    finding->acquisitions = acquisitions(watch);
}

static _Noreturn void run_child(struct probe *probe, void (*test)(struct probe *probe),
                                pid_t parent)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(1);
    dup2(STDERR_FILENO, STDOUT_FILENO); /* what a lock prints is not a result */
    test(probe);
    atomic_store(&probe->board->concluded, true);
    _exit(0);
}

static void supervise(struct watch *watch, struct probe *probe, void (*test)(struct probe *probe),
                      struct check_finding *finding)
{
    pid_t parent = getpid();
    fflush(stdout);
    watch->child = fork();
    if (watch->child == 0)
        run_child(probe, test, parent);
    int status = 0;
    bool stalled = false;
    if (watch->child < 0)
        give_up(finding, "start a process");
    else if (await_child(watch, probe->effort.stall_ns, &status, &stalled) < 0)
        give_up(finding, "wait for a process");
    else
        judge(watch, probe->effort.stall_ns, finding, status, stalled);
}

void watchdog_run(struct probe *probe, void (*test)(struct probe *probe),
                  struct check_finding *finding)
{
    *finding = (struct check_finding){0};
    struct glance glance;
    if (!observe_thread(getpid(), observe_thread_id(), &glance)) {
        give_up(finding, "watch threads through /proc");
        return;
    }
    struct watch watch = {.records =
                              probe->effort.cpus > MAX_CROWD ? probe->effort.cpus : MAX_CROWD};
    if (watch.records <= probe->effort.waiters)
        watch.records = probe->effort.waiters + 1;
    size_t bytes = sizeof(struct board) + watch.records * sizeof(struct thread_record);
    watch.board = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    watch.suspects = calloc(2 * (size_t)watch.records, sizeof *watch.suspects);
    probe->board = watch.board;
    if (watch.board == MAP_FAILED || !watch.suspects)
        give_up(finding, "allocate memory");
    else
        supervise(&watch, probe, test, finding);
    free(watch.suspects);
    if (watch.board != MAP_FAILED)
        munmap(watch.board, bytes);
}

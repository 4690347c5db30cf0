#include "bench/check/watchdog.h"

#include "bench/check/observe.h"
#include "bench/process/glance.h"
#include "bench/process/stall.h"
#include "bench/process/subprocess.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define NAP (2 * MILLISECOND)
#define TSAN_EXIT_STATUS 66

struct watch {
    struct board *board;
    uint32_t records;
    pid_t child;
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

/* The CPU time that a thread must have spent: two ticks and a share of the stall time. The share is
 * smaller among hundreds, who would otherwise need a minute on a small machine. */
static uint64_t chance(const struct watch *watch, uint64_t stall_ns)
{
    uint64_t threads = records_used(watch);
    return 20 * MILLISECOND + stall_ns / (threads > MAX_CROWD ? 10 * threads : 50);
}

/* Waits until the child has ended, and kills it if it stalls. Returns -1 if waiting fails. */
static pid_t await_child(struct watch *watch, uint64_t stall_ns, int *status, bool *stalled)
{
    struct stall stall = {.process = watch->child, stall_ns};
    pid_t ended;
    while ((ended = subprocess_wait_for(watch->child, NAP, status, NULL)) == 0) {
        bool was_suspected = stall.is_suspected;
        stall.chance_ns = chance(watch, stall_ns);
        if (!*stalled && stall_is_certain(&stall, progress(watch), NAP) &&
            progress(watch) == stall.progress) {
            *stalled = true;
            kill(watch->child, SIGKILL);
        }
        /* A back-off of a thousand polite spins takes many seconds on a busy machine. */
        if (stall.is_suspected != was_suspected)
            board_set_polite(watch->board, records_used(watch),
                             !stall.is_suspected && PEEK(watch->board->polite));
    }
    stall_free(&stall);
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
        else
            add_detail(finding, "%s", subprocess_describe(status).text);
        describe_threads(watch, finding);
    }
    finding->acquisitions = acquisitions(watch);
}

static void supervise(struct watch *watch, struct probe *probe, void (*test)(struct probe *probe),
                      struct check_finding *finding)
{
    watch->child = subprocess_start(SUBPROCESS_TIED | SUBPROCESS_ASIDE);
    if (watch->child == 0) {
        test(probe);
        atomic_store(&probe->board->concluded, true);
        _exit(0);
    }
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
    if (!glance_at(getpid(), glance_own_id(), &glance)) {
        give_up(finding, "watch threads through /proc");
        return;
    }
    struct watch watch = {.records =
                              probe->effort.cpus > MAX_CROWD ? probe->effort.cpus : MAX_CROWD};
    if (watch.records <= probe->effort.waiters)
        watch.records = probe->effort.waiters + 1;
    size_t bytes = sizeof(struct board) + watch.records * sizeof(struct thread_record);
    watch.board = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    probe->board = watch.board;
    if (watch.board == MAP_FAILED)
        give_up(finding, "allocate memory");
    else
        supervise(&watch, probe, test, finding);
    if (watch.board != MAP_FAILED)
        munmap(watch.board, bytes);
}

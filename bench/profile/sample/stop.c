#include "bench/profile/sample/stop.h"

#include "bench/base/memory.h"

#include <elf.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ptrace.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/uio.h>
#include <sys/user.h>
#include <sys/xattr.h>

#define AT_CALL_BOUNDARY (SIGTRAP | 0x80)
#define AT_REQUEST (SIGTRAP | PTRACE_EVENT_STOP << 8)

#if defined(__x86_64__)

typedef struct user_regs_struct machine_state;

static void decode(struct task task, const machine_state *state, const struct call *last_sleep,
                   struct stopped *stopped)
{
    (void)task, (void)last_sleep;
    *stopped =
        (struct stopped){{{state->rax, state->rcx, state->rdx, state->rbx, state->rsp, state->rbp,
                           state->rsi, state->rdi, state->r8, state->r9, state->r10, state->r11,
                           state->r12, state->r13, state->r14, state->r15},
                          state->rip},
                         {(long)state->orig_rax < 0 ? NO_CALL : (long)state->orig_rax,
                          {state->rdi, state->rsi, state->rdx, state->r10, state->r8, state->r9},
                          state->rsp,
                          state->rip},
                         (int64_t)state->rax};
}

static void set_result(machine_state *state, int64_t result)
{
    state->rax = (uint64_t)result;
}

static void set_call(machine_state *state, const struct call *call)
{
    state->rip = call->pc - 2;
    state->rax = (uint64_t)call->number;
    state->rdi = call->arguments[0], state->rsi = call->arguments[1];
    state->rdx = call->arguments[2], state->r10 = call->arguments[3];
    state->r8 = call->arguments[4], state->r9 = call->arguments[5];
}

/* The kernel then restarts the call, unless a signal's handler runs first. */
static void set_restart(machine_state *state, const struct call *call)
{
    enum { ERESTARTNOHAND = 514 };
    (void)call;
    set_result(state, -ERESTARTNOHAND);
}

#elif defined(__aarch64__)

typedef struct user_regs_struct machine_state;

/* By the time of a stop, Arm's kernel has forgotten the call. If it will restart the call, it has
 * stepped back to the svc instruction. Otherwise the result has replaced the first argument, which
 * is then known only if the thread has slept in the same call before. */
static void decode(struct task task, const machine_state *state, const struct call *last_sleep,
                   struct stopped *stopped)
{
    const uint32_t svc = 0xd4000001;
    uint32_t words[2] = {0};
    task_read_memory(task, state->pc - 4, words, sizeof words);
    *stopped = (struct stopped){.registers.pc = state->pc,
                                .call = {NO_CALL, {0}, state->sp, state->pc},
                                .result = (int64_t)state->regs[0]};
    memcpy(stopped->registers.general, state->regs, sizeof state->regs);
    stopped->registers.general[31] = state->sp;
    if (words[0] != svc && words[1] != svc)
        return;
    stopped->call.number = (long)state->regs[8];
    memcpy(stopped->call.arguments, state->regs, sizeof stopped->call.arguments);
    if (words[0] != svc)
        stopped->result = -EAGAIN;
    else if (last_sleep->number == stopped->call.number && last_sleep->pc == state->pc &&
             last_sleep->sp == state->sp && last_sleep->arguments[1] == state->regs[1])
        stopped->call.arguments[0] = last_sleep->arguments[0];
    else
        stopped->call.arguments[0] = UINT64_MAX;
}

static void set_result(machine_state *state, int64_t result)
{
    state->regs[0] = (uint64_t)result;
}

static void set_call(machine_state *state, const struct call *call)
{
    state->pc = call->pc - 4;
    state->regs[8] = (uint64_t)call->number;
    memcpy(state->regs, call->arguments, sizeof call->arguments);
}

static void set_restart(machine_state *state, const struct call *call)
{
    set_call(state, call);
}

#else /* Nothing is sampled, since instructions_here is NULL. */

typedef uint64_t machine_state;
#define decode(task, state, last_sleep, stopped)                                                   \
    ((void)(last_sleep), *(stopped) = (struct stopped){0})
#define set_result(state, result) (void)(result)
#define set_call(state, call) (void)(call)
#define set_restart(state, call) (void)(call)

#endif

static bool transfer_state(bool sets, pid_t thread, machine_state *state)
{
    struct iovec buffer = {state, sizeof *state};
    return ptrace(sets ? PTRACE_SETREGSET : PTRACE_GETREGSET, thread, (long)NT_PRSTATUS, &buffer) ==
               0 &&
           buffer.iov_len == sizeof *state;
}

bool stop_request(pid_t thread)
{
    return ptrace(PTRACE_SEIZE, thread, NULL, (long)PTRACE_O_TRACESYSGOOD) == 0 &&
           ptrace(PTRACE_INTERRUPT, thread, NULL, NULL) == 0;
}

bool stop_read(struct task task, const struct call *last_sleep, struct stopped *stopped)
{
    machine_state state;
    if (!transfer_state(false, task.thread, &state))
        return false;
    decode(task, &state, last_sleep, stopped);
    return true;
}

static void detach(pid_t thread, int status)
{
    long signal = status >> 8 || status == AT_CALL_BOUNDARY ? 0 : status;
    ptrace(PTRACE_DETACH, thread, NULL, signal);
}

struct remainder {
    struct task task;
    machine_state state; /* as the stop found it */
    struct call call;    /* takes one piece as its second and third arguments */
    uint64_t done;
    bool has_entered, is_hurried;
    size_t piece_count;
    struct iovec pieces[UIO_MAXIOV];
};

struct descriptor {
    char path[64];
    struct stat status; /* zero if it is not open */
};

static struct descriptor descriptor_of(struct task task, uint64_t number)
{
    struct descriptor file = {0};
    snprintf(file.path, sizeof file.path, "/proc/%d/fd/%d", (int)task.thread, (int)number);
    stat(file.path, &file.status);
    return file;
}

/* Reading /dev/zero or random bytes again loses nothing. */
static bool must_restart(struct task task, const struct stopped *stopped)
{
    const struct call *call = &stopped->call;
    if (stopped->result == -EINTR)
        return call->number != SYS_close;
    if (stopped->result <= 0)
        return false;
    if (call->number == SYS_getrandom)
        return (uint64_t)stopped->result < call->arguments[1];
    if (call->number != SYS_read || (uint64_t)stopped->result >= call->arguments[2])
        return false;
    struct stat file = descriptor_of(task, call->arguments[0]).status;
    return S_ISCHR(file.st_mode) && major(file.st_rdev) == 1 &&
           minor(file.st_rdev) != 11; /* kmsg */
}

/* Lists the buffers of a call that blocks until all are transferred. */
static void list_pieces(struct remainder *remainder)
{
    struct call *call = &remainder->call;
    uint64_t *arguments = call->arguments;
    struct msghdr message = {0};
    if (call->number == SYS_write || call->number == SYS_sendto ||
        (call->number == SYS_recvfrom &&
         (arguments[3] & (MSG_WAITALL | MSG_PEEK)) == MSG_WAITALL)) {
        remainder->pieces[remainder->piece_count++] =
            (struct iovec){(void *)(uintptr_t)arguments[1], arguments[2]};
    } else if (call->number == SYS_writev) {
        message.msg_iov = (struct iovec *)(uintptr_t)arguments[1];
        message.msg_iovlen = arguments[2];
        call->number = SYS_write;
    } else if (call->number == SYS_sendmsg) {
        task_read_memory(remainder->task, arguments[1], &message, sizeof message);
        *call = (struct call){SYS_sendto, {arguments[0], 0, 0, arguments[2]}, call->sp, call->pc};
    }
    if (message.msg_iovlen && message.msg_iovlen <= UIO_MAXIOV)
        remainder->piece_count =
            task_read_memory(remainder->task, (uintptr_t)message.msg_iov, remainder->pieces,
                             message.msg_iovlen * sizeof(struct iovec)) /
            sizeof(struct iovec);
}

/* Returns whether there was a piece left. */
static bool choose_piece(struct remainder *remainder)
{
    uint64_t skipped = remainder->done;
    for (size_t i = 0; i < remainder->piece_count; skipped -= remainder->pieces[i++].iov_len) {
        if (skipped < remainder->pieces[i].iov_len) {
            remainder->call.arguments[1] = (uintptr_t)remainder->pieces[i].iov_base + skipped;
            remainder->call.arguments[2] = remainder->pieces[i].iov_len - skipped;
            return true;
        }
    }
    return false;
}

static bool start_piece(struct remainder *remainder)
{
    machine_state state = remainder->state;
    set_call(&state, &remainder->call);
    remainder->has_entered = false;
    return transfer_state(true, remainder->task.thread, &state) &&
           ptrace(PTRACE_SYSCALL, remainder->task.thread, NULL, NULL) == 0;
}

/* A socket's attribute names its protocol. */
static bool is_stream_socket(const char *path)
{
    char protocol[32] = {0};
    getxattr(path, "system.sockprotoname", protocol, sizeof protocol - 1);
    return strstr(protocol, "TCP") || strstr(protocol, "STREAM");
}

/* A stop cuts short only what would have blocked. A short datagram is short by itself. */
static bool may_block(struct task task, const struct call *call)
{
    struct descriptor file = descriptor_of(task, call->arguments[0]);
    mode_t mode = file.status.st_mode;
    return call->number == SYS_recvfrom ? is_stream_socket(file.path)
                                        : S_ISFIFO(mode) || S_ISSOCK(mode) || S_ISCHR(mode);
}

static struct remainder *start_remainder(struct task task, const struct stopped *stopped)
{
    struct remainder remainder = {task, .call = stopped->call, .done = (uint64_t)stopped->result};
    list_pieces(&remainder);
    if (!choose_piece(&remainder) || !may_block(task, &remainder.call) ||
        !transfer_state(false, task.thread, &remainder.state) || !start_piece(&remainder))
        return NULL;
    return memcpy(NEW(struct remainder, 1), &remainder, sizeof remainder);
}

struct remainder *stop_release(struct task task, int status, const struct stopped *stopped)
{
    bool is_job_control = status >> 8 && status != AT_REQUEST;
    bool is_in_call = stopped && stopped->call.number != NO_CALL && !is_job_control &&
                      stopped->call.arguments[0] != UINT64_MAX;
    machine_state state;
    if (is_in_call && must_restart(task, stopped) && transfer_state(false, task.thread, &state)) {
        set_restart(&state, &stopped->call);
        transfer_state(true, task.thread, &state);
    } else if (is_in_call && status == AT_REQUEST && stopped->result > 0) {
        struct remainder *remainder = start_remainder(task, stopped);
        if (remainder)
            return remainder;
    }
    detach(task.thread, status);
    return NULL;
}

struct remainder *stop_continue(struct remainder *remainder, int status)
{
    pid_t thread = remainder->task.thread;
    struct stopped stopped;
    if (status == AT_CALL_BOUNDARY && !remainder->has_entered) {
        remainder->has_entered = true;
        ptrace(PTRACE_SYSCALL, thread, NULL, NULL);
        if (remainder->is_hurried)
            stop_hurry(remainder);
        return remainder;
    }
    if (status == AT_CALL_BOUNDARY && stop_read(remainder->task, &remainder->call, &stopped) &&
        stopped.result > 0) {
        remainder->done += (uint64_t)stopped.result;
        if ((uint64_t)stopped.result == remainder->call.arguments[2] && !remainder->is_hurried &&
            choose_piece(remainder) && start_piece(remainder))
            return remainder;
    }
    set_result(&remainder->state, (int64_t)remainder->done);
    transfer_state(true, thread, &remainder->state);
    detach(thread, status);
    free(remainder);
    return NULL;
}

void stop_hurry(struct remainder *remainder)
{
    remainder->is_hurried = true;
    ptrace(PTRACE_INTERRUPT, remainder->task.thread, NULL, NULL);
}

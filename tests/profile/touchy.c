/* A program that fails if it notices being sampled. Its threads keep running, so that they are
 * stopped often, and make the calls that a stop would break. It ends when the file `enough`
 * appears.
 */
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>

enum { BLOCK = 1 << 20 };

static int pipe_ends[2], socket_ends[2];
static unsigned char pattern[BLOCK];
static _Thread_local volatile sig_atomic_t handled;

static void expect(int truth, const char *what)
{
    if (!truth) {
        fprintf(stderr, "noticed: %s (%s)\n", what, strerror(errno));
        _exit(1);
    }
}

static void wait_briefly(void)
{
    static _Thread_local int poller;
    sigset_t none;
    sigemptyset(&none);
    poller = poller ? poller : epoll_create1(0);
    prctl(PR_SET_TIMERSLACK, 1);
    for (int i = 0; i < 100; i++) {
        /* The thread must be seen running, and be in the call by the time that it is stopped. */
        for (volatile int step = 0; step < 20000; step++)
            continue;
        long result = sigtimedwait(&none, NULL, &(struct timespec){0, 50000});
        expect(result < 0 && errno == EAGAIN, "sigtimedwait");
    }
    expect(epoll_wait(poller, &(struct epoll_event){0}, 1, 1) == 0, "epoll_wait");
}

static void write_blocks(void)
{
    struct iovec halves[] = {{pattern, 1000}, {pattern + 1000, BLOCK - 1000}};
    expect(write(pipe_ends[1], pattern, BLOCK) == BLOCK, "write");
    expect(writev(pipe_ends[1], halves, 2) == BLOCK, "writev");
    expect(send(socket_ends[1], pattern, BLOCK, 0) == BLOCK, "send");
}

static void read_blocks(void)
{
    static unsigned char block[BLOCK];
    for (int i = 0; i < 2; i++) {
        for (ssize_t done = 0, count; done < BLOCK; done += count)
            expect((count = read(pipe_ends[0], block + done, (size_t)(BLOCK - done))) > 0, "read");
        expect(memcmp(block, pattern, BLOCK) == 0, "the pipe's data");
    }
    expect(recv(socket_ends[0], block, BLOCK, MSG_WAITALL) == BLOCK, "recv");
    expect(memcmp(block, pattern, BLOCK) == 0, "the socket's data");
}

static void handle(int number)
{
    handled = number;
}

static void signal_self(void)
{
    handled = 0;
    expect(raise(SIGUSR1) == 0 && handled, "a lost signal");
}

static const struct job {
    const char *kind;
    void (*step)(void);
} jobs[] = {{"waits", wait_briefly},
            {"streams", write_blocks},
            {"streams", read_blocks},
            {"signals", signal_self}};

static void *repeat(void *argument)
{
    for (const struct job *job = argument;;)
        job->step();
    return NULL;
}

int main(int count, char **words)
{
    prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY); /* for a kernel with Yama */
    if (count > 1 && strcmp(words[1], "secret") == 0)
        prctl(PR_SET_DUMPABLE, 0);
    for (int i = 0; i < BLOCK; i++)
        pattern[i] = (unsigned char)(i % 251);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = handle}, NULL);
    expect(pipe(pipe_ends) == 0 && socketpair(AF_UNIX, SOCK_STREAM, 0, socket_ends) == 0, "setup");
    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++)
        for (int j = 1; j < count; j++)
            if (strcmp(words[j], jobs[i].kind) == 0)
                pthread_create(&(pthread_t){0}, NULL, repeat, (void *)&jobs[i]);
    puts("ready");
    fflush(stdout);
    for (int i = 0; i < 12000 && access("enough", F_OK) != 0; i++)
        usleep(10000);
    _exit(0);
}

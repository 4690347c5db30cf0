/* Prints how the library keeps its pool of locks safe: "barrier" if the rare collection calls
 * membarrier, and "fence" if it does not, in which case every acquisition pays for a fence.
 * Prints "unavailable" if the kernel has no such call. */
#include <linux/filter.h>
#include <linux/membarrier.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <signal.h>
#include <stddef.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static void report_barrier(int signal)
{
    (void)signal;
    _exit(write(STDOUT_FILENO, "barrier\n", 8) != 8);
}

static int catch_membarrier(void)
{
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_membarrier, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = {sizeof steps / sizeof *steps, steps};
    signal(SIGSYS, report_barrier);
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) ||
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter);
}

int main(void)
{
    long commands = syscall(SYS_membarrier, MEMBARRIER_CMD_QUERY, 0, 0);
    if (commands < 0 || !(commands & MEMBARRIER_CMD_PRIVATE_EXPEDITED) || catch_membarrier())
        return puts("unavailable") < 0;
    static pthread_mutex_t more_than_the_pool_holds[40000];
    for (size_t i = 0; i < sizeof more_than_the_pool_holds / sizeof(pthread_mutex_t); i++) {
        pthread_mutex_lock(&more_than_the_pool_holds[i]);
        pthread_mutex_unlock(&more_than_the_pool_holds[i]);
    }
    return puts("fence") < 0;
}

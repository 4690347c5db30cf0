/* server SOCKET [crash]: takes its time to listen on that Unix socket, and removes it on SIGTERM.
 */
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTERM);
    sigprocmask(SIG_BLOCK, &stop, NULL);
    pthread_mutex_lock(&mutex);
    puts("rate 1"); /* not the figure */
    usleep(50000);
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s", argv[1]);
    unlink(argv[1]);
    int listener = socket(AF_UNIX, SOCK_STREAM, 0), number;
    if (bind(listener, (struct sockaddr *)&address, sizeof address) || listen(listener, 1))
        return 1;
    sigwait(&stop, &number);
    unlink(argv[1]);
    if (argc > 2 && setrlimit(RLIMIT_CORE, &(struct rlimit){0}) == 0)
        abort();
    return 128 + number;
}

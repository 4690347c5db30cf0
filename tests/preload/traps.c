/* traps NAME...: runs those traps. Without a name it lists them. */
#include "tests/preload/traps.h"

#include <stdio.h>
#include <string.h>

static struct timespec stop;

void trap_failed(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: not true: %s\n", file, line, condition);
    _exit(1);
}

bool is_native(void)
{
    return getenv("TRAPS_NATIVE") != NULL;
}

bool is_replaced(const pthread_mutex_t *mutex)
{
    int type = mutex->__data.__kind & 3;
    bool is_checked = type == PTHREAD_MUTEX_RECURSIVE || type == PTHREAD_MUTEX_ERRORCHECK;
    unsigned mark = is_checked ? (unsigned)mutex->__data.__spins : mutex->__data.__count;
    return is_native() || (mark & 0x67) == 6;
}

struct timespec in_ms(clockid_t clock, long ms)
{
    struct timespec time;
    clock_gettime(clock, &time);
    long ns = time.tv_nsec + ms * 1000000;
    return (struct timespec){time.tv_sec + ns / 1000000000, ns % 1000000000};
}

bool goes_on(void)
{
    struct timespec now = in_ms(CLOCK_MONOTONIC, 0);
    return now.tv_sec != stop.tv_sec ? now.tv_sec < stop.tv_sec : now.tv_nsec < stop.tv_nsec;
}

pthread_t spawn(void *(*function)(void *), void *argument)
{
    pthread_t thread;
    EXPECT(pthread_create(&thread, NULL, function, argument) == 0);
    return thread;
}

struct member {
    pthread_t thread;
    void (*function)(unsigned number);
    unsigned number;
};

static void *run_member(void *argument)
{
    const struct member *member = argument;
    member->function(member->number);
    return NULL;
}

void together(unsigned threads, void (*function)(unsigned number))
{
    struct member members[8];
    const char *ms = getenv("TRAPS_MS");
    stop = in_ms(CLOCK_MONOTONIC, ms ? strtol(ms, NULL, 10) : 30);
    for (unsigned i = 0; i < threads; i++) {
        members[i] = (struct member){.function = function, .number = i};
        members[i].thread = spawn(run_member, &members[i]);
    }
    for (unsigned i = 0; i < threads; i++)
        pthread_join(members[i].thread, NULL);
}

long resident_kib(void)
{
    if (getenv("TRAPS_SANITIZER")) /* its own records would be most of the growth */
        return 0;
    char text[100];
    FILE *file = fopen("/proc/self/statm", "r");
    EXPECT(file && fgets(text, sizeof text, file));
    fclose(file);
    return strtol(strchr(text, ' '), NULL, 10) * (getpagesize() / 1024);
}

void visit(struct room *room)
{
    EXPECT(atomic_fetch_add(&room->inside, 1) == 0);
    if (++room->visits % 512 == 1) /* so that one CPU is enough to meet company */
        usleep(50);
    EXPECT(atomic_fetch_sub(&room->inside, 1) == 1);
}

void lock_and_visit(struct room *room)
{
    errno = EDOM;
    EXPECT(pthread_mutex_lock(&room->mutex) == 0 && errno == EDOM);
    visit(room);
    errno = ERANGE;
    EXPECT(pthread_mutex_unlock(&room->mutex) == 0 && errno == ERANGE);
}

static void *try_and_unlock(void *mutex)
{
    intptr_t result = pthread_mutex_trylock(mutex);
    if (result == 0)
        pthread_mutex_unlock(mutex);
    return (void *)result;
}

int try_elsewhere(pthread_mutex_t *mutex)
{
    void *result;
    pthread_join(spawn(try_and_unlock, mutex), &result);
    return (int)(intptr_t)result;
}

int main(int argc, char **argv)
{
#define ENTRY(name) {#name, trap_##name},
    static const struct {
        const char *name;
        void (*run)(void);
    } traps[] = {EACH_TRAP(ENTRY)};
    int ran = 0;
    for (size_t i = 0; i < sizeof traps / sizeof *traps; i++) {
        if (argc == 1)
            puts(traps[i].name);
        for (int j = 1; j < argc; j++) {
            if (strcmp(argv[j], traps[i].name) == 0) {
                traps[i].run();
                ran++;
            }
        }
    }
    EXPECT(ran == argc - 1);
    return 0;
}

/* Correct locks whose pace is set by sleeping, so that it is known on any machine, and one that
 * reports what a trial's process looks like from inside. */
#include <lockscale/lock.h>

#include <glob.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

struct moody {
    pthread_mutex_t mutex;
    double first_ms, taken_ms;
    long turns;
    int first_slots;
};

static double read_ms(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static struct moody *enter(struct ls_lock *lock)
{
    struct moody *moody = (struct moody *)lock;
    pthread_mutex_lock(&moody->mutex);
    if (moody->turns++ == 0)
        moody->first_ms = read_ms(CLOCK_MONOTONIC);
    return moody;
}

static void leave(struct ls_lock *lock, struct ls_thread *self)
{
    (void)self;
    pthread_mutex_unlock(&((struct moody *)lock)->mutex);
}

/* Fast for 6 ms, and then a millisecond a turn. */
static void collapse(struct ls_lock *lock, struct ls_thread *self)
{
    (void)self;
    if (enter(lock)->first_ms + 6 < read_ms(CLOCK_MONOTONIC))
        usleep(1000);
}

static void plod(struct ls_lock *lock, struct ls_thread *self)
{
    (void)self;
    enter(lock);
    usleep(2000);
}

/* Thread 0 has it to itself for its first 1,000 turns. */
static void favour(struct ls_lock *lock, struct ls_thread *self)
{
    static _Atomic int favoured_turns;
    while (self->index > 0 && favoured_turns < 1000)
        usleep(1000);
    if (self->index > 0 && self->scratch[0]++ == 0)
        usleep(200000);
    enter(lock);
    favoured_turns += self->index == 0;
}

/* Thread 1 gets a turn every 300 ms. */
static void dally(struct ls_lock *lock, struct ls_thread *self)
{
    if (self->index == 1)
        usleep(300000);
    enter(lock);
}

/* Readers and the writer take strict turns, until the other side has left. */
static _Atomic int readers_turn;

static void take_turn(struct ls_lock *lock, const struct ls_thread *self, int reads)
{
    while (readers_turn != reads && !__atomic_load_n(&self->polite, __ATOMIC_RELAXED))
        usleep(50);
    enter(lock);
}

static void write_in_turn(struct ls_lock *lock, struct ls_thread *self)
{
    take_turn(lock, self, 0);
    readers_turn = 1;
}

static void read_in_turn(struct ls_lock *lock, struct ls_thread *self)
{
    take_turn(lock, self, 1);
    readers_turn = 0;
}

static void time_hold(struct ls_lock *lock, struct ls_thread *self)
{
    (void)self;
    enter(lock)->taken_ms = read_ms(CLOCK_THREAD_CPUTIME_ID);
}

/* Appends the CPU time of each hold, in µs, to the file `holds`. */
static void note_hold(struct ls_lock *lock, struct ls_thread *self)
{
    double held_ms = read_ms(CLOCK_THREAD_CPUTIME_ID) - ((struct moody *)lock)->taken_ms;
    FILE *log = fopen("holds", "a");
    fprintf(log, "%.0f\n", 1000 * held_ms);
    fclose(log);
    leave(lock, self);
}

static int futex_slots(void)
{
    enum { FUTEX_HASH = 78, GET_SLOTS = 2 };
    return prctl(FUTEX_HASH, (unsigned long)GET_SLOTS, 0UL, 0UL, 0UL);
}

static int count_event_files(void)
{
    glob_t found = {0};
    int count = 0;
    glob("/proc/self/fd/*", 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        char target[64] = {0};
        count += readlink(found.gl_pathv[i], target, sizeof target - 1) > 0 &&
                 strstr(target, "perf_event");
    }
    globfree(&found);
    return count;
}

static int note_slots(struct ls_lock *lock, const struct ls_config *config)
{
    (void)config;
    ((struct moody *)lock)->first_slots = futex_slots();
    return 0;
}

/* Appends a line of JSON to the file `seen` in each trial. */
static void look_around(struct ls_lock *lock, struct ls_thread *self)
{
    struct moody *moody = enter(lock);
    if (moody->turns > 1)
        return;
    FILE *log = fopen("seen", "a");
    fprintf(log, "{\"events\": %d, \"slots\": [%d, %d], \"nodes\": %u}\n", count_event_files(),
            moody->first_slots, futex_slots(), self->config->nodes);
    fclose(log);
    free(ls_node_take(self)); /* as the interface allows */
}

#define MOODY(variable, ...)                                                                       \
    static const struct ls_lock_ops variable = {                                                   \
        .name = #variable, .size = sizeof(struct moody), __VA_ARGS__}

MOODY(collapsing, .acquire = collapse, .release = leave);
MOODY(plodding, .acquire = plod, .release = leave);
MOODY(favouring, .acquire = favour, .release = leave);
MOODY(alternating, .acquire = write_in_turn, .release = leave, .acquire_shared = read_in_turn,
      .release_shared = leave);
MOODY(tardy, .acquire = dally, .release = leave, .fairness = LS_BOUNDED);
MOODY(timing, .acquire = time_hold, .release = note_hold);
MOODY(looking, .acquire = look_around, .release = leave, .init = note_slots);

LS_PLUGIN(&collapsing, &plodding, &favouring, &alternating, &tardy, &timing, &looking);

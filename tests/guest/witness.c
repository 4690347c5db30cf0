/* A lock that asks the kernel where its threads and memory really are. It shares no code with the
 * driver, and appends a line of JSON to $WITNESS for each thread, and again whenever one moves. */
#include "locks/lock.h"

#include <pthread.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

#define PAGE_BYTES 4096
#define PAGES 8

/* Several pages long, so that interleaving shows. */
struct witness {
    pthread_mutex_t mutex;
    char pages[PAGES][PAGE_BYTES];
};

/* Negative for a page that nobody has touched. Asking does not touch it. */
static int node_of_page(void *address)
{
    int node = -1;
    syscall(SYS_move_pages, 0, 1UL, &address, NULL, &node, 0);
    return node;
}

static void testify(struct witness *witness, struct ls_thread *self, unsigned cpu, unsigned node)
{
    const char *path = getenv("WITNESS");
    FILE *out = path ? fopen(path, "a") : NULL;
    cpu_set_t allowed;
    if (!out || sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        abort();
    fprintf(out, "{\"thread\": %u, \"cpu\": %u, \"node\": %u, \"allowed_cpus\": %d, ", self->index,
            cpu, node, CPU_COUNT(&allowed));
    fprintf(out, "\"told\": {\"node\": %u, \"nodes\": %u, \"package\": %u, \"packages\": %u}, ",
            self->node, self->config->nodes, self->package, self->config->packages);
    fprintf(out, "\"own_pages\": [%d, %d, %d", node_of_page(self), node_of_page(&allowed),
            node_of_page(self->first_spare));
    for (struct ls_node *spare = self->spare; spare; spare = spare->link)
        fprintf(out, ", %d", node_of_page(spare));
    fputs("], \"shared_pages\": [", out);
    for (int i = 0; i < PAGES; i++)
        fprintf(out, "%s%d", i > 0 ? ", " : "", node_of_page(witness->pages[i]));
    fputs("]}\n", out);
    fclose(out);
}

static int init(struct ls_lock *lock, const struct ls_config *config)
{
    (void)config;
    return pthread_mutex_init(&((struct witness *)lock)->mutex, NULL);
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct witness *witness = (struct witness *)lock;
    pthread_mutex_lock(&witness->mutex);
    unsigned cpu = 0, node = 0;
    if (syscall(SYS_getcpu, &cpu, &node, NULL) != 0)
        abort();
    uint64_t *last_cpu_plus_one = &self->scratch[0];
    if (*last_cpu_plus_one != cpu + 1)
        testify(witness, self, cpu, node);
    *last_cpu_plus_one = cpu + 1;
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    (void)self;
    pthread_mutex_unlock(&((struct witness *)lock)->mutex);
}

static const struct ls_lock_ops witness_lock = {
    .name = "witness",
    .size = sizeof(struct witness),
    .init = init,
    .acquire = acquire,
    .release = release,
    .waiting = LS_SLEEPS,
};

LS_PLUGIN(&witness_lock);

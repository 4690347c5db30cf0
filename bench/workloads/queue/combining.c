/* Flat combining: the lock's holder makes everybody's enqueues and dequeues. */
#include "bench/workloads/combiner.h"
#include "bench/workloads/queue/queue.h"

struct queue_request {
    struct queue_node *node; /* to enqueue, or NULL to dequeue */
    struct dequeued answer;
};
_Static_assert(sizeof(struct queue_request) <= REQUEST_BYTES, "a request fits its record");

static void serve(struct instance *instance, struct request *posted, struct worker *server)
{
    struct queue *queue = (struct queue *)instance;
    struct queue_request *request = (struct queue_request *)posted;
    struct queue_node *node = request->node;
    if (node)
        queue_link(queue->tail, node, server);
    else
        request->answer = queue_unlink(queue->head, server);
}

static struct dequeued submit(struct queue *queue, struct queue_node *node, struct worker *worker)
{
    struct queue_request *request =
        (struct queue_request *)combiner_request(queue->combiner, worker);
    request->node = node;
    combiner_submit(queue->combiner, worker);
    return request->answer;
}

static void enqueue(struct queue *queue, struct queue_node *node, struct worker *worker)
{
    submit(queue, node, worker);
}

static struct dequeued dequeue(struct queue *queue, struct worker *worker)
{
    return submit(queue, NULL, worker);
}

static struct instance *create(const struct setup *setup)
{
    struct queue *queue = queue_new(setup, QUEUE_ONE_LOCK);
    queue->combiner = combiner_new(setup, queue->head_lock, (struct instance *)queue, serve);
    return (struct instance *)queue;
}

static void prepare(struct instance *instance, struct worker *worker)
{
    queue_prepare(instance, worker);
    combiner_join(((struct queue *)instance)->combiner, worker);
}

static void run(struct instance *instance, struct worker *worker)
{
    queue_run((struct queue *)instance, worker, (struct queue_access){enqueue, dequeue});
}

static void verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    queue_verify(instance, setup, verdict);
    combiner_report(&((struct queue *)instance)->combiner, 1, verdict);
}

const struct design queue_combining = {
    .name = "combining",
    .summary = "flat combining: the lock's holder serves all waiting threads",
    .source = COMBINER_SOURCE,
    .flags = DESIGN_NEEDS_TRY,
    .parameters = QUEUE_USES,
    .unsuitable = queue_unsuitable,
    .create = create,
    .prepare = prepare,
    .run = run,
    .verify = verify,
};

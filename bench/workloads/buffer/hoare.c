/* A signal-and-wait monitor built of semaphores. A signal hands the monitor straight to a waiter,
 * and the signaller sleeps until it is free again. Nobody can come between, so `if` is enough and
 * no wake-up is futile; the price is two more context switches for each signal.
 *
 * One thread enters the monitor and another may leave it, which a lock does not allow, so the
 * design takes none. Whoever is in the monitor owns every count here. */
#include "bench/workloads/buffer/buffer.h"

struct queue {
    struct semaphore sleep;
    unsigned length;
};

struct monitor {
    struct buffer buffer;
    struct queue signallers, not_full, not_empty;
    _Alignas(LS_SEPARATION) struct semaphore entrance;
};

static void enter(struct monitor *monitor, struct hand *hand)
{
    hand_wait_semaphore(hand, &monitor->entrance, "waits to enter the monitor");
}

/* Suspended signallers go before newcomers. */
static void leave(struct monitor *monitor)
{
    semaphore_post(monitor->signallers.length > 0 ? &monitor->signallers.sleep
                                                  : &monitor->entrance);
}

static void wait_on(struct monitor *monitor, struct hand *hand, struct queue *condition,
                    const char *state)
{
    condition->length++;
    leave(monitor);
    hand_wait_semaphore(hand, &condition->sleep, state);
    condition->length--;
}

static void signal_and_wait(struct monitor *monitor, struct hand *hand, struct queue *condition)
{
    if (condition->length == 0)
        return;
    monitor->signallers.length++;
    semaphore_post(&condition->sleep);
    hand_wait_semaphore(hand, &monitor->signallers.sleep, "waits to get the monitor back");
    monitor->signallers.length--;
}

static void put(struct buffer *buffer, struct hand *hand, uint64_t item)
{
    struct monitor *monitor = (struct monitor *)buffer;
    enter(monitor, hand);
    if (ring_is_full(buffer))
        wait_on(monitor, hand, &monitor->not_full, WAITS_FOR_ROOM);
    ring_put(buffer, hand, item);
    signal_and_wait(monitor, hand, &monitor->not_empty);
    leave(monitor);
}

static uint64_t take(struct buffer *buffer, struct hand *hand)
{
    struct monitor *monitor = (struct monitor *)buffer;
    enter(monitor, hand);
    if (ring_is_empty(buffer))
        wait_on(monitor, hand, &monitor->not_empty, WAITS_FOR_ITEM);
    uint64_t item = ring_take(buffer, hand);
    signal_and_wait(monitor, hand, &monitor->not_full);
    leave(monitor);
    return item;
}

static struct instance *create(const struct setup *setup)
{
    struct monitor *monitor = (struct monitor *)buffer_new(setup, sizeof *monitor, put, take);
    semaphore_init(&monitor->entrance, 1);
    return (struct instance *)monitor;
}

const struct design buffer_hoare = {
    .name = "hoare",
    .summary = "a monitor built of semaphores, in which a thread that signals waits while the "
               "woken one runs",
    .source = "Hoare, Monitors: an operating system structuring concept, 1974",
    .flags = DESIGN_NO_LOCK,
    .create = create,
    BUFFER_DESIGN,
};

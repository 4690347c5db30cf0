/* Reader-writer locks whose readers do not always share, or that go wrong with many of them. */
#include "twins.h"

#include <pthread.h>
#include <stdatomic.h>

struct ls_lock {
    atomic_uint word, next, serving;
    pthread_mutex_t guard;
    pthread_cond_t changed;
    unsigned inside, phase;
    unsigned waiting;
    bool writing;
};

enum { WRITER = 1 << 30 };

static bool replace(struct ls_lock *lock, unsigned expected, unsigned value)
{
    return atomic_compare_exchange_strong(&lock->word, &expected, value);
}

OPERATION(write_word)
{
    while (!replace(lock, 0, WRITER))
        sched_yield();
}

OPERATION(clear_word)
{
    lock->word = 0;
}

/* A reader that sees the writer leave at just the right moment takes over its place. */
OPERATION(read_or_inherit)
{
    for (;; sched_yield()) {
        unsigned seen = lock->word;
        if (seen == WRITER ? replace(lock, 0, EITHER(WRITER, 1)) : replace(lock, seen, seen + 1))
            return;
    }
}

OPERATION(leave_word)
{
    lock->word -= lock->word == WRITER ? WRITER : 1;
}

/* A monitor, where zeroed memory serves as the initialisers. */
OPERATION(write_monitored)
{
    pthread_mutex_lock(&lock->guard);
    while (lock->writing || lock->inside)
        pthread_cond_wait(&lock->changed, &lock->guard);
    lock->writing = true;
    pthread_mutex_unlock(&lock->guard);
}

/* Each reader is then woken only when the one before it leaves. */
OPERATION(wake_one_reader)
{
    pthread_mutex_lock(&lock->guard);
    lock->writing = false;
    EITHER(pthread_cond_signal, pthread_cond_broadcast)(&lock->changed);
    pthread_mutex_unlock(&lock->guard);
}

OPERATION(read_monitored)
{
    pthread_mutex_lock(&lock->guard);
    while (lock->writing)
        pthread_cond_wait(&lock->changed, &lock->guard);
    lock->inside++;
    pthread_mutex_unlock(&lock->guard);
}

OPERATION(leave_monitor)
{
    pthread_mutex_lock(&lock->guard);
    if (--lock->inside == 0)
        pthread_cond_broadcast(&lock->changed);
    pthread_mutex_unlock(&lock->guard);
}

/* All queue by ticket, so a waiting writer rightly parts two readers. The bug is that a reader that
 * has had to wait lets the next thread go only as it leaves. */
static bool queue_up(struct ls_lock *lock)
{
    unsigned ticket = lock->next++;
    bool waited = false;
    for (; lock->serving != ticket; sched_yield())
        waited |= lock->word == WRITER;
    return waited;
}

OPERATION(write_in_turn)
{
    queue_up(lock);
    write_word(lock, self);
}

OPERATION(end_turn)
{
    lock->word = 0;
    lock->serving++;
}

OPERATION(read_in_turn)
{
    bool keeps_turn = queue_up(lock) && EITHER(true, false);
    lock->word += keeps_turn ? WRITER : 1;
    lock->serving += !keeps_turn;
}

OPERATION(leave_in_turn)
{
    if (lock->word >= WRITER) {
        lock->word -= WRITER;
        lock->serving++;
    } else {
        lock->word--;
    }
}

/* The releasing writer lets the waiting readers in, and their count has only six bits. */
OPERATION(read_or_register)
{
    pthread_mutex_lock(&lock->guard);
    if (lock->writing) {
        lock->waiting = (lock->waiting + 1) & EITHER(63, ~0U);
        for (unsigned phase = lock->phase; lock->phase == phase;)
            pthread_cond_wait(&lock->changed, &lock->guard);
    } else {
        lock->inside++;
    }
    pthread_mutex_unlock(&lock->guard);
}

OPERATION(admit_readers)
{
    pthread_mutex_lock(&lock->guard);
    lock->writing = false;
    lock->inside = lock->waiting;
    lock->waiting = 0;
    lock->phase++;
    pthread_cond_broadcast(&lock->changed);
    pthread_mutex_unlock(&lock->guard);
}

/* Readers count themselves first and look then, so the 100th to wait carries the writer's bit off.
 */
enum { FEW = EITHER(100, 1 << 20) };

OPERATION(write_above_readers)
{
    while (!replace(lock, 0, FEW))
        sched_yield();
}

OPERATION(leave_above_readers)
{
    lock->word -= FEW;
}

OPERATION(count_then_look)
{
    for (lock->word++; lock->word / FEW % 2;)
        sched_yield();
}

OPERATION(count_down)
{
    lock->word--;
}

/* The count of the readers inside is one byte. The twin makes the 256th wait, which is no fault. */
OPERATION(count_in_a_byte)
{
    for (;; sched_yield()) {
        unsigned seen = lock->word;
        if (seen < EITHER(WRITER, 255) && replace(lock, seen, (seen + 1) % 256))
            return;
    }
}

OPERATION(leave_a_byte)
{
    for (unsigned seen = lock->word; !replace(lock, seen, (seen + 255) % 256);)
        seen = lock->word;
}

static bool try_word(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    return replace(lock, 0, WRITER);
}

LS_PLUGIN(LOCK("inherits", write_word, clear_word, NULL, read_or_inherit, leave_word),
          LOCK("wakes-one", write_monitored, wake_one_reader, NULL, read_monitored, leave_monitor),
          LOCK("keeps-turn", write_in_turn, end_turn, NULL, read_in_turn, leave_in_turn),
          LOCK("six-bits", write_monitored, admit_readers, NULL, read_or_register, leave_monitor),
          LOCK("carries", write_above_readers, leave_above_readers, NULL, count_then_look,
               count_down),
          LOCK("one-byte", write_word, clear_word, try_word, count_in_a_byte, leave_a_byte),
          LOCK("one-byte-no-try", write_word, clear_word, NULL, count_in_a_byte, leave_a_byte));

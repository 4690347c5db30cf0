#include "bench/profile/reading.h"

#include "bench/base/units.h"
#include "bench/machine/clock.h"
#include "bench/profile/rows.h"
#include "bench/profile/samples.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A cost below this for each read is within the error of timing a single call. */
#define LEAST_READ_COST_NS 10
#define ONE_THREAD_SHARE 0.99

static const char *const kind_names[KIND_COUNT] = {
    "mutex",        "adaptive mutex", "recursive mutex",      "error-checking mutex",
    "robust mutex", "priority mutex", "process-shared mutex", "spinlock",
    RWLOCK_KIND};

/* A ledger entry, taken apart. */
struct posting {
    enum topic topic;
    uint64_t detail;
    double amount, count;
};

/* All that is known of one record. */
struct sums {
    double acquisitions, wait_ns[WAIT_ENDS], waits[WAIT_ENDS];
    double read_cost_ns, most_by_one_thread;
    uint64_t longest_wait; /* of those that had not ended */
    struct posting *postings;
    size_t posting_count;
};

struct reader {
    const struct recording *recording;
    struct sums sums[RECORDED_LOCKS + 1];
    uint32_t record_count;
    struct symbols *symbols;
    double clock_ns; /* one reading, which every sample includes */
};

static uint64_t larger(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

static double all_wait_ns(const struct sums *sums)
{
    double ns = 0;
    for (size_t end = 0; end < WAIT_ENDS; end++)
        ns += sums->wait_ns[end];
    return ns;
}

static void post(struct reader *reader, uint32_t account, struct posting posting)
{
    struct sums *sums = &reader->sums[account % RECORDED_LOCKS];
    *APPEND(sums->postings, sums->posting_count) = posting;
}

static void read_sum(struct reader *reader, struct thread_sum sum)
{
    uint32_t account = (sum.key >> KEY_ACCOUNT_SHIFT) % RECORDED_LOCKS;
    struct posting posting = {(enum topic)(sum.key >> KEY_TOPIC_SHIFT),
                              sum.key % (UINT64_C(1) << KEY_ACCOUNT_SHIFT), (double)sum.amount,
                              (double)sum.additions};
    if (posting.topic == TOPIC_READER || posting.topic == TOPIC_READ_COST)
        posting.amount = (double)(int64_t)sum.amount;
    if (posting.topic == TOPIC_READ_COST) {
        reader->sums[account].read_cost_ns += posting.amount;
    } else if (posting.topic == TOPIC_WAIT) {
        reader->sums[account].wait_ns[posting.detail % WAIT_ENDS] += posting.amount;
        reader->sums[account].waits[posting.detail % WAIT_ENDS] += posting.count;
    } else if (posting.topic >= TOPIC_WAITER && sum.additions) {
        post(reader, account, posting);
    }
}

static void read_ledger(struct reader *reader)
{
    const struct recording *recording = reader->recording;
    for (uint32_t i = recorded_count(recording->last_entry, LEDGER_ENTRIES); i-- > 0;) {
        const struct ledger_entry *entry = &recording->entries[i];
        read_sum(reader, (struct thread_sum){entry->key, entry->amount, entry->additions});
    }
    for (uint32_t i = 0; i < reader->record_count; i++) {
        reader->sums[i].acquisitions += (double)recording->locks[i].acquisitions;
        for (size_t end = 0; end < WAIT_ENDS; end++) {
            reader->sums[i].wait_ns[end] += (double)recording->locks[i].wait_ns[end];
            reader->sums[i].waits[end] += (double)recording->locks[i].waits[end];
        }
    }
}

static void read_threads(struct reader *reader, uint32_t room, uint64_t end_ns,
                         struct profile *profile)
{
    const struct recording *recording = reader->recording;
    double lives_ns = (double)recording->earlier_threads_ns;
    size_t waiting = 0;
    for (uint32_t i = 0; i < recording->thread_count && i < room; i++) {
        const struct recorded_thread *thread = &recording->threads[i];
        double end = (double)(thread->end_ns ? thread->end_ns : end_ns);
        lives_ns += thread->start_ns ? fmax(0, end - (double)thread->start_ns) : 0;
        for (uint32_t record = 0; record < reader->record_count; record++) {
            struct sums *sums = &reader->sums[record];
            double count = (double)recording->areas[i].acquisitions[record];
            sums->acquisitions += count;
            sums->most_by_one_thread = fmax(sums->most_by_one_thread, count);
        }
        for (size_t j = 0; j < THREAD_SUMS; j++)
            read_sum(reader, recording->areas[i].sums[j]);
        uint64_t since = thread->wait_start_ns;
        if (since && (double)since < end) {
            uint32_t record = thread->awaited_lock % RECORDED_LOCKS;
            reader->sums[record].wait_ns[WAIT_GIVEN_UP] += end - (double)since;
            reader->sums[record].longest_wait =
                larger(reader->sums[record].longest_wait, (uint64_t)(end - (double)since)
                                                                  << LONGEST_WAIT_SHIFT |
                                                              thread->wait_stack % RECORDED_STACKS);
            post(reader, recording->locks[record].account,
                 (struct posting){TOPIC_WAITER, thread->wait_stack, end - (double)since, 1});
            waiting++;
        }
    }
    profile->threads = recording->threads_seen;
    profile->thread_seconds = lives_ns / 1e9;
    if (waiting)
        strings_printf(&profile->notes, "%zu thread%s still waiting for a lock at the end.",
                       waiting, waiting == 1 ? " was" : "s were");
}

static void add_stack(struct stacks *stacks, struct stack stack, double ns)
{
    stack.wait_seconds = ns / 1e9;
    stacks_add(stacks, stack);
}

/* What the records of one row add up to. */
struct gathering {
    struct samples holds, read_holds, gaps;
    double events[EVENT_COUNT];
    uint64_t threads[RECORDED_THREAD_BITS / 64];
    double busiest, busiest_writes;
    uint64_t longest_wait;
    struct stacks readers;
};

static double all_acquisitions(const struct reader *reader, uint32_t record)
{
    bool has_readers = reader->recording->locks[record].kind == KIND_RWLOCK;
    return reader->sums[record].acquisitions +
           (has_readers ? reader->sums[record + 1].acquisitions : 0);
}

static bool share_a_thread(const struct recorded_lock *a, const struct recorded_lock *b)
{
    for (size_t i = 0; i < COUNT_OF(a->threads); i++)
        if (a->threads[i] & b->threads[i])
            return true;
    return false;
}

/* A gap lasts until the thread's next lock of the same origin. Where a row has several origins,
 * that is too long by the share of the others. */
static double share_of_origin(const struct reader *reader, const struct row *row, uint32_t account)
{
    const struct recorded_lock *locks = reader->recording->locks;
    double own = 0, all = 0;
    for (const uint32_t *at = row->records; at < row->records + row->record_count; at++) {
        bool is_own = locks[*at].origin == locks[account].origin;
        own += is_own ? all_acquisitions(reader, *at) : 0;
        all += is_own || share_a_thread(&locks[*at], &locks[account])
                   ? all_acquisitions(reader, *at)
                   : 0;
    }
    return all > 0 ? own / all : 1;
}

static void gather_postings(struct reader *reader, const struct row *row, uint32_t account,
                            struct gathering *gathering, struct profile_lock *lock)
{
    struct sums *sums = &reader->sums[account];
    double gap_factor = sums->posting_count ? share_of_origin(reader, row, account) : 1;
    for (size_t i = 0; i < sums->posting_count; i++) {
        const struct posting *posting = &sums->postings[i];
        enum topic topic = posting->topic;
        struct samples *samples = topic == TOPIC_HOLD        ? &gathering->holds
                                  : topic == TOPIC_READ_HOLD ? &gathering->read_holds
                                                             : &gathering->gaps;
        double ns = fmax(0, (double)posting->detail - reader->clock_ns);
        if (topic == TOPIC_WAITER || topic == TOPIC_HOLDER)
            add_stack(topic == TOPIC_WAITER ? &lock->waiters : &lock->holders,
                      symbols_stack(reader->symbols, (uint32_t)posting->detail), posting->amount);
        else if (topic == TOPIC_READER)
            add_stack(&gathering->readers,
                      symbols_stack(reader->symbols, (uint32_t)posting->detail), posting->amount);
        else if (topic == TOPIC_EVENT)
            gathering->events[posting->detail % EVENT_COUNT] += posting->amount;
        else
            *APPEND(samples->items, samples->count) = (struct sample){
                round(topic == TOPIC_GAP ? ns * gap_factor : ns), posting->amount, posting->count};
    }
    sums->posting_count = 0; /* other records of the row may have the same account */
}

/* A lock that one thread has to itself, or one among thousands, may miss the cache too, but not
 * because another reader took its line. */
static double shared_reads(const struct reader *reader, uint32_t number)
{
    const struct recorded_lock *record = &reader->recording->locks[number];
    const struct sums *reads = &reader->sums[number + 1];
    return record->kind == KIND_RWLOCK && !record->merged &&
                   reads->most_by_one_thread < ONE_THREAD_SHARE * reads->acquisitions
               ? reads->acquisitions
               : 0;
}

static void gather_counts(const struct reader *reader, uint32_t number, struct gathering *gathering,
                          struct profile_lock *lock)
{
    const struct recorded_lock *record = &reader->recording->locks[number];
    double sharers = (double)record->merged + (number >= lock_of_the_rest(KIND_COUNT));
    double acquisitions = all_acquisitions(reader, number);
    lock->count += sharers;
    lock->acquisitions += acquisitions;
    lock->reads += acquisitions - reader->sums[number].acquisitions;
    lock->contended += reader->sums[number].waits[WAIT_SUCCEEDED];
    lock->failed_tries += reader->sums[number].waits[WAIT_DECLINED];
    lock->wait_seconds += all_wait_ns(&reader->sums[number]) / 1e9;
    lock->retake_seconds += reader->sums[number].wait_ns[WAIT_RETAKEN] / 1e9;
    lock->retry_seconds += reader->sums[number].wait_ns[WAIT_RETRIED] / 1e9;
    lock->read_cost_seconds +=
        shared_reads(reader, number) > 0 ? reader->sums[number].read_cost_ns / 1e9 : 0;
    gathering->longest_wait = larger(
        gathering->longest_wait, larger(record->longest_wait, reader->sums[number].longest_wait));
    gathering->busiest = fmax(gathering->busiest, acquisitions / fmax(1, sharers));
    gathering->busiest_writes =
        fmax(gathering->busiest_writes, reader->sums[number].acquisitions / fmax(1, sharers));
    for (size_t i = 0; i < COUNT_OF(record->threads); i++)
        gathering->threads[i] |= record->threads[i];
}

/* Only some long holds are checked for sleep. If most of those slept, all are taken to have. */
static void estimate_sleeping(const struct gathering *gathering, struct profile_lock *lock)
{
    struct sample all = samples_between(&gathering->holds, 0, INFINITY);
    struct sample longer = samples_between(&gathering->holds, LONG_HOLD_NS, INFINITY);
    bool sleeps = longer.weight > 0 && gathering->events[EVENT_LONG_HOLD_ASLEEP] >
                                           1 + gathering->events[EVENT_LONG_HOLD_AWAKE];
    lock->sleeping_share = sleeps ? longer.weight / all.weight : 0;
    lock->sleep_ns = sleeps ? longer.ns : NAN;
    lock->awake_hold_ns = sleeps ? samples_between(&gathering->holds, 0, LONG_HOLD_NS).ns : NAN;
    double weight = all.weight + samples_between(&gathering->read_holds, 0, INFINITY).weight;
    lock->yielding_share = weight > 0 ? gathering->events[EVENT_YIELDING_HOLD] / weight : 0;
}

static void estimate(struct gathering *gathering, struct profile_lock *lock)
{
    for (size_t i = 0; i < COUNT_OF(gathering->threads); i++)
        lock->threads += __builtin_popcountll(gathering->threads[i]);
    lock->condition_waits = gathering->events[EVENT_CONDITION_WAIT];
    lock->busiest_share = lock->acquisitions > 0 ? gathering->busiest / lock->acquisitions : 1;
    lock->hold = samples_durations(&gathering->holds);
    lock->read_hold = samples_durations(&gathering->read_holds);
    lock->gap = samples_durations(&gathering->gaps);
    double holds = gathering->busiest_writes + lock->condition_waits * lock->busiest_share;
    lock->held_seconds = holds > 0 ? holds * lock->hold.mean / 1e9 : 0;
    lock->held_margin = samples_margin(&gathering->holds, lock->hold.mean);
    estimate_sleeping(gathering, lock);
}

/* Only acquisitions have stacks, so the whole cost is shared out in their proportions. */
static void charge_readers(struct stacks *readers, struct profile_lock *lock)
{
    if (lock->read_cost_seconds * 1e9 < LEAST_READ_COST_NS * lock->reads)
        lock->read_cost_seconds = 0;
    double sum = 0;
    for (size_t i = 0; i < readers->count; i++)
        sum += fmax(0, readers->items[i].wait_seconds);
    for (struct stack *at = readers->items; at && at < readers->items + readers->count; at++) {
        if (at->wait_seconds > 0 && lock->read_cost_seconds > 0)
            add_stack(&lock->waiters, *at, at->wait_seconds / sum * lock->read_cost_seconds * 1e9);
        else
            stack_free(at);
    }
    free(readers->items);
}

static void describe_longest_wait(struct reader *reader, uint64_t longest,
                                  struct profile_lock *lock)
{
    lock->longest_wait_seconds = (double)(longest >> LONGEST_WAIT_SHIFT) / 1e9;
    struct stack stack = symbols_stack(reader->symbols, (uint16_t)longest);
    lock->longest_waiter = stack_place(&stack) ? stack_describe(&stack) : NULL;
    stack_free(&stack);
}

static struct profile_lock lock_of(struct reader *reader, const struct row *row)
{
    struct profile_lock lock = {.name = text_printable(row->name),
                                memory_copy_string(kind_names[row->kind]),
                                row->is_variable};
    struct gathering gathering = {0};
    for (size_t i = 0; i < row->record_count; i++) {
        uint32_t account = reader->recording->locks[row->records[i]].account % RECORDED_LOCKS;
        gather_counts(reader, row->records[i], &gathering, &lock);
        gather_postings(reader, row, account, &gathering, &lock);
    }
    estimate(&gathering, &lock);
    charge_readers(&gathering.readers, &lock);
    describe_longest_wait(reader, gathering.longest_wait, &lock);
    free(gathering.holds.items);
    free(gathering.read_holds.items);
    free(gathering.gaps.items);
    return lock;
}

static void note_if(struct strings *notes, double count, const char *what)
{
    if (count > 0)
        strings_printf(notes, "To bound memory, %s %s.", label_count(count).text, what);
}

static void note_limits(const struct reader *reader, struct strings *notes)
{
    const struct recording *recording = reader->recording;
    double merged = 0, nameless = 0;
    for (uint32_t i = 0; i < reader->record_count; i++)
        *(i < lock_of_the_rest(KIND_COUNT) ? &nameless : &merged) +=
            (double)recording->locks[i].merged;
    note_if(notes, merged,
            "locks were merged with others from the same place: their totals are exact, but not "
            "which of them is the busiest");
    note_if(notes, nameless, "locks from further places were merged into \"(other locks)\"");
    note_if(notes, (double)recording->untracked_acquisitions,
            "acquisitions of further spinlocks, robust and shared locks each count as a new lock");
    note_if(notes, (double)recording->dropped_entries,
            "samples of times and stacks were dropped; counts and waits are whole");
    note_if(notes, recording->threads_without_room,
            "threads had their acquisitions and waits counted, but not their holds or their time");
    if (recording->last_stack >= RECORDED_STACKS || recording->last_module >= RECORDED_MODULES)
        strings_add(notes, "To bound memory, further stacks and modules were left unknown.");
    if (recording->could_not_map)
        strings_add(notes, "The program had no address space left for the profiler, so some of its "
                           "locks, waits and stacks are missing. See ulimit -v.");
    if (recording->threads_seen > RECORDED_THREAD_BITS)
        strings_printf(notes, "The threads of a lock are told apart only up to %s.",
                       label_count(RECORDED_THREAD_BITS).text);
}

/* Threads that took turns on a CPU, or shared a core, moved no cache line. Elsewhere they would. */
static void doubt_cheap_reads(const struct reader *reader, struct profile *profile)
{
    const double line_move_seconds = 100e-9, notable_share = 0.1, cheap_share = 0.03;
    double reads = 0, cost = 0;
    for (uint32_t i = 0; i < reader->record_count; i++)
        reads += shared_reads(reader, i);
    for (size_t i = 0; i < profile->lock_count; i++)
        cost = fmax(cost, profile->locks[i].read_cost_seconds);
    if (reads * line_move_seconds > notable_share * profile->cpu_seconds &&
        cost < cheap_share * profile->cpu_seconds && reads > 10000)
        strings_printf(&profile->doubts,
                       "Threads took read locks that they share %s times. That cost little in this "
                       "run, but it may cost much more when they run at once on separate cores.",
                       label_count(reads).text);
}

void recording_read(const struct recording *recording, uint32_t thread_room, uint64_t end_ns,
                    struct profile *profile)
{
    struct reader *reader = NEW(struct reader, 1);
    reader->recording = recording;
    reader->record_count = recorded_count(recording->last_lock, RECORDED_LOCKS);
    reader->symbols = symbols_new(recording, &profile->notes);
    reader->clock_ns = clock_measure().cost_ns;
    read_threads(reader, thread_room, end_ns, profile);
    read_ledger(reader);

    bool *is_used = NEW(bool, reader->record_count);
    for (uint32_t i = 0; i < reader->record_count; i++)
        is_used[i] = recording->locks[i].origin &&
                     (all_acquisitions(reader, i) > 0 || all_wait_ns(&reader->sums[i]) > 0 ||
                      reader->sums[i].waits[WAIT_DECLINED] > 0);
    struct rows rows = rows_of(recording, is_used, reader->record_count, reader->symbols);
    for (size_t i = 0; i < rows.count; i++)
        *APPEND(profile->locks, profile->lock_count) = lock_of(reader, &rows.items[i]);
    profile_sort(profile);
    doubt_cheap_reads(reader, profile);
    note_limits(reader, &profile->notes);

    rows_free(&rows);
    free(is_used);
    symbols_free(reader->symbols);
    for (size_t i = 0; i < RECORDED_LOCKS; i++)
        free(reader->sums[i].postings);
    free(reader);
}

#include "bench/preload/record/stacks.h"

#include "bench/preload/record/modules.h"
#include "bench/preload/record/threads.h"
#include "bench/preload/record/unwinding.h"
#include "locks/sync/spin.h"

#include <errno.h>
#include <string.h>
#include <unwind.h>

enum {
    INNER_FRAMES = 8, /* more than any nest of wrappers */
    LARGEST_FRAME = 1 << 20,
    /* A thread may unwind this often, and save up for this many. */
    NS_PER_UNWINDING = 1000000,
    UNWINDINGS_SAVED = 100
};

static uint32_t record_stack(struct recorded_stack *stack)
{
    uint64_t hash = stack->is_spliced;
    for (unsigned i = 0; i < stack->depth; i++) {
        hash = hash_with(hash, stack->frames[i]);
        stack->inner_hash = i < INNER_FRAMES ? hash : stack->inner_hash;
    }
    uint64_t key = key_of(TOPIC_STACK, hash);
    uint32_t number = number_find(key);
    if (number || !(number = number_take(&recording->last_stack, 1, RECORDED_STACKS)))
        return number;
    *stack_at(number) = *stack;
    return number_file(key, number);
}

/* The slot of a return address in the frame from `low` to `high`, or NULL. A call on x86 puts it at
 * the top. Arm's functions save it near the bottom, and may sign it in its upper bits. */
static const uintptr_t *find_slot(uintptr_t low, uintptr_t high, uintptr_t address)
{
    if (high <= low || high - low > LARGEST_FRAME)
        return NULL;
#ifdef __x86_64__
    low = high - sizeof address;
#endif
    for (const uintptr_t *at = (const uintptr_t *)low; (uintptr_t)at < high; at++)
        if ((*at ^ address) << (64 - LOCATION_SHIFT) == 0)
            return at;
    return NULL;
}

struct unwinding {
    struct recorded_stack stack;
    struct call_site site;
    struct memo memo;
    uintptr_t inner_end; /* of the frame before */
    bool has_all_slots;
};

static _Unwind_Reason_Code take_frame(struct _Unwind_Context *context, void *argument)
{
    struct unwinding *unwinding = argument;
    struct recorded_stack *stack = &unwinding->stack;
    uintptr_t address = _Unwind_GetIP(context), end = _Unwind_GetCFA(context);
    if (stack->depth == 0 && address != unwinding->site.caller)
        return _URC_NO_REASON; /* one of our own */
    uint64_t location = location_of_code(address);
    if (!address || !own_stack_has(end))
        return _URC_END_OF_STACK;
    if (stack->depth > 0) {
        const uintptr_t *slot = find_slot(unwinding->inner_end, end, address);
        uintptr_t offset = (uintptr_t)slot - unwinding->site.frame;
        unwinding->has_all_slots &= slot && offset <= UINT32_MAX;
        unwinding->memo.slots[unwinding->memo.depth++] =
            (struct return_slot){(uint32_t)offset, (uint32_t)address};
    }
    unwinding->inner_end = end;
    stack->frames[stack->depth++] = location;
    /* Generated code gets a frame without a name, and cannot be unwound any further. */
    return location && stack->depth < RECORDED_FRAMES ? _URC_NO_REASON : _URC_END_OF_STACK;
}

static size_t set_of(struct call_site site)
{
    return hash_with(site.caller, site.frame) % MEMO_SETS;
}

SLOW_PATH static uint32_t unwind(struct memos *memos, struct call_site site)
{
    struct unwinding unwinding = {.site = site, .has_all_slots = true};
    int saved = errno;
    current.is_aside = true;
    if (own_stack_has(site.frame))
        _Unwind_Backtrace(take_frame, &unwinding);
    if (unwinding.stack.depth == 0)
        unwinding.stack.frames[unwinding.stack.depth++] = location_of_code(site.caller);
    current.is_aside = false;
    errno = saved;
    unwinding.memo.stack = record_stack(&unwinding.stack);
    size_t set = set_of(site);
    if (memos && unwinding.has_all_slots) {
        memos->sites[set][memos->next_way[set]++ % MEMO_WAYS] =
            (struct memo_site){site, memos->count};
        memos->all[memos->count++ % MEMOS] = unwinding.memo;
    }
    return unwinding.memo.stack;
}

/* NULL unless this way has a memo of the site. */
static const struct memo *memo_at(const struct memos *memos, struct call_site site, size_t way)
{
    const struct memo_site *entry = &memos->sites[set_of(site)][way];
    return entry->site.caller == site.caller && entry->site.frame == site.frame &&
                   memos->count - entry->serial <= MEMOS
               ? &memos->all[entry->serial % MEMOS]
               : NULL;
}

static bool is_in_place(struct call_site site, struct return_slot slot)
{
    return (uint32_t) * (const uintptr_t *)(site.frame + slot.offset) == slot.content;
}

static bool still_holds(const struct memo *memo, struct call_site site)
{
    for (uint32_t i = 0; i < memo->depth; i++)
        if (!is_in_place(site, memo->slots[i]))
            return false;
    return true;
}

static bool can_afford_unwinding(struct memos *memos)
{
    uint64_t now = spin_clock_ns(), from = memos->paid_until_ns > now ? memos->paid_until_ns : now;
    if (from - now > (uint64_t)UNWINDINGS_SAVED * NS_PER_UNWINDING)
        return false;
    memos->paid_until_ns = from + NS_PER_UNWINDING;
    return true;
}

uint32_t stack_now(struct memos *memos, struct call_site site, bool needed)
{
    if (memos && memos->unloadings != RELAXED(unloadings)) {
        memos->unloadings = RELAXED(unloadings);
        memset(memos->sites, 0, sizeof memos->sites);
    }
    for (size_t way = 0; memos && way < MEMO_WAYS; way++) {
        const struct memo *memo = memo_at(memos, site, way);
        if (memo && still_holds(memo, site))
            return memo->stack;
    }
    return needed || (memos && can_afford_unwinding(memos)) ? unwind(memos, site) : 0;
}

uint32_t stack_spliced(uintptr_t caller, uint32_t release)
{
    struct recorded_stack stack = {
        .depth = 1, .is_spliced = true, .frames = {location_of_code(caller)}};
    const struct recorded_stack *rest = stack_at(release);
    for (; stack.depth <= rest->depth && stack.depth < RECORDED_FRAMES; stack.depth++)
        stack.frames[stack.depth] = rest->frames[stack.depth - 1];
    return record_stack(&stack);
}

/* A function that has not returned since it took the lock still has its return address in place,
 * even if it releases in a tail call. Those inside it are wrappers, whatever their names. */
static uint32_t count_returned(const struct memo *memo, struct call_site site, uintptr_t frame)
{
    uint32_t count = memo->depth;
    while (count > 0 && site.frame + memo->slots[count - 1].offset > frame &&
           is_in_place(site, memo->slots[count - 1]))
        count--;
    return count < memo->depth ? count : 0;
}

void stack_learn_wrappers(struct memos *memos, struct call_site site, uint32_t stack)
{
    enum { SAME_STACK_BYTES = 32768 }; /* a coroutine's stack may be gone by now */
    _Atomic uint8_t *wrappers = &stack_at(stack)->wrappers;
    uintptr_t frame = THIS_FRAME;
    if (RELAXED(*wrappers) || frame - site.frame + SAME_STACK_BYTES > (size_t)2 * SAME_STACK_BYTES)
        return;
    for (size_t way = 0; way < MEMO_WAYS; way++) {
        const struct memo *memo = memo_at(memos, site, way);
        if (memo && memo->stack == stack)
            atomic_store_explicit(wrappers, (uint8_t)(count_returned(memo, site, frame) + 1),
                                  memory_order_relaxed);
    }
}

#include "bench/preload/record/unwinding.h"

#include "bench/preload/record/modules.h"

#include <elf.h>
#include <limits.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The unwinder needs this much room itself. */
#define HEADROOM 8192
/* The kernel keeps other mappings at least this far below the first thread's stack. */
#define UNLIMITED_STACK ((size_t)128 << 20)

static THREAD_LOCAL struct {
    uintptr_t top;
    size_t size;
} own;

/* pthread_getattr_np would tell, but it calls malloc, which may be what is taking the lock. */
void own_stack_note(size_t size)
{
    if (own.top)
        return;
    if (!size && syscall(SYS_gettid) == getpid()) {
        struct rlimit limit = {0};
        getrlimit(RLIMIT_STACK, &limit);
        own.top = getauxval(AT_EXECFN);
        size = limit.rlim_cur < UNLIMITED_STACK ? limit.rlim_cur : UNLIMITED_STACK;
    } else {
        /* glibc puts the thread's descriptor and its variables at the top, in either order. */
        uintptr_t descriptor = (uintptr_t)pthread_self(), variable = (uintptr_t)&own;
        own.top = descriptor > variable ? descriptor : variable;
        size = size ? size : (size_t)PTHREAD_STACK_MIN;
    }
    own.size = size > HEADROOM ? size - HEADROOM : 0;
}

bool own_stack_has(uintptr_t address)
{
    return own.top - address < own.size;
}

/* .eh_frame_hdr, as linkers write it: see the Linux Standard Base. Its offsets are from its start.
 */
struct frame_index {
    unsigned char version, frames_encoding, count_encoding, table_encoding;
    int32_t frames;
    uint32_t count;
    struct {
        int32_t function, description;
    } table[];
};

/* The start of a function's description in .eh_frame. */
struct description {
    uint32_t length, common_part;
    int32_t function; /* from this member */
    uint32_t size;
};

enum { ENCODED_UNSIGNED_4 = 0x03, ENCODED_SIGNED_4 = 0x0b, ENCODED_FROM_INDEX = 0x30 };

static const struct description *describe(uintptr_t index_address, uintptr_t address,
                                          uintptr_t *function)
{
    const struct frame_index *index = (const struct frame_index *)index_address;
    if (!index || index->version != 1 || (index->frames_encoding & 15) != ENCODED_SIGNED_4 ||
        index->count_encoding != ENCODED_UNSIGNED_4 ||
        index->table_encoding != (ENCODED_FROM_INDEX | ENCODED_SIGNED_4) || !index->count)
        return NULL;
    uint32_t low = 0;
    for (uint32_t high = index->count; high - low > 1;) {
        uint32_t middle = low + (high - low) / 2;
        *(index_address + (uintptr_t)index->table[middle].function <= address ? &low : &high) =
            middle;
    }
    const struct description *found =
        (const struct description *)(index_address + (uintptr_t)index->table[low].description);
    *function = index_address + (uintptr_t)index->table[low].function;
    return (uintptr_t)&found->function + (uintptr_t)found->function == *function &&
                   address - *function < found->size
               ? found
               : NULL;
}

struct unwinder_bases {
    uintptr_t text, data, function;
};

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
extern HIDDEN const Elf64_Ehdr __ehdr_start;

/* The unwinder aborts unless it finds its own functions, so this search cannot be allowed to fail.
 */
static uintptr_t own_frame_index(void)
{
    uintptr_t start = (uintptr_t)&__ehdr_start, base = 0, index = 0;
    const Elf64_Phdr *segments = (const Elf64_Phdr *)(start + __ehdr_start.e_phoff);
    for (const Elf64_Phdr *at = segments; at < segments + __ehdr_start.e_phnum; at++) {
        base = at->p_type == PT_LOAD && !at->p_offset && !base ? start - at->p_vaddr : base;
        index = at->p_type == PT_GNU_EH_FRAME ? at->p_vaddr : index;
    }
    return index ? base + index : 0;
}

/* This takes the place of libgcc's own, which before glibc 2.35 takes a lock of the loader's. Given
 * no description, the unwinder reads the code at the address. So an address in no module gets that
 * of a function of ours, and the walk is ended before it is used. */
HIDDEN const struct description *_Unwind_Find_FDE(uintptr_t address, struct unwinder_bases *bases);

const struct description *_Unwind_Find_FDE(uintptr_t address, struct unwinder_bases *bases)
{
    *bases = (struct unwinder_bases){0};
    uintptr_t own_index = own_frame_index();
    const struct description *ours = describe(own_index, address, &bases->function);
    struct loaded_module module;
    if (ours)
        return ours;
    if (module_find(address, true, &module))
        return describe(module.frame_index, address, &bases->function);
    return describe(own_index, (uintptr_t)own_stack_has, &bases->function);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)

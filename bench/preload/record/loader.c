/* Which module an address lies in. */
#include "bench/preload/record/modules.h"

#include <dlfcn.h>
#include <link.h>

#ifdef DLFO_STRUCT_HAS_EH_DBASE

bool module_find(uintptr_t address, UNUSED bool is_code, struct loaded_module *module)
{
    /* A module's number, below a hash of what the loader knows it by. */
    static _Atomic uint64_t known[256];
    struct dl_find_object found;
    if (_dl_find_object((void *)address, &found) != 0)
        return false;
    const struct link_map *map = found.dlfo_link_map;
    uint64_t hash = hash_of_text(hash_with(RELAXED(unloadings) + 1, map->l_addr), map->l_name);
    _Atomic uint64_t *slot = &known[hash % (sizeof known / sizeof *known)];
    uint64_t entry = RELAXED(*slot);
    if (entry >> 16 != hash >> 16) {
        entry = hash >> 16 << 16 | module_record(map->l_name);
        atomic_store_explicit(slot, entry, memory_order_relaxed);
    }
    *module = (struct loaded_module){(uint16_t)entry, map->l_addr, (uintptr_t)found.dlfo_eh_frame};
    return true;
}

#else /* Before glibc 2.35 the loader answers only under a lock, so the kernel is asked. */

#include <fcntl.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

/* A range of addresses. Code that was generated while the program ran has no module. */
struct span {
    uintptr_t low, high;
    uint64_t unloadings; /* when it was true */
    bool has_module;
    struct loaded_module module;
};

enum { SPANS = 512, SPAN_WORDS = sizeof(struct span) / sizeof(uint64_t) };

union span_words {
    struct span span;
    uint64_t words[SPAN_WORDS];
};

/* The newest replaces the oldest. Each is a sequence lock whose readers and writers never wait. */
static struct {
    _Atomic uint64_t version, words[SPAN_WORDS];
} spans[SPANS];
static _Atomic size_t span_count;

static void remember(const struct span *span)
{
    union span_words copy = {*span};
    size_t at = atomic_fetch_add(&span_count, 1) % SPANS;
    if (atomic_fetch_or(&spans[at].version, 1) & 1)
        return;
    for (size_t i = 0; i < SPAN_WORDS; i++)
        atomic_store(&spans[at].words[i], copy.words[i]);
    atomic_fetch_add(&spans[at].version, 1);
}

static bool recall(uintptr_t address, uint64_t now, struct span *span)
{
    size_t count = atomic_load(&span_count);
    for (size_t back = 1; back <= count && back <= SPANS; back++) {
        size_t at = (count - back) % SPANS;
        union span_words copy;
        uint64_t version = atomic_load(&spans[at].version);
        for (size_t i = 0; i < SPAN_WORDS; i++)
            copy.words[i] = atomic_load(&spans[at].words[i]);
        *span = copy.span;
        if (version % 2 == 0 && version == atomic_load(&spans[at].version) &&
            span->unloadings == now && address >= span->low && address < span->high)
            return true;
    }
    return false;
}

/* /proc/self/maps, through bare system calls: glibc's would be cancellation points. */
struct maps {
    long descriptor, used, filled;
    char buffer[512];
    char line[sizeof(struct recorded_module)];
};

static bool read_line(struct maps *maps)
{
    for (size_t length = 0;;) {
        if (maps->used == maps->filled) {
            maps->used = 0;
            maps->filled = syscall(SYS_read, maps->descriptor, maps->buffer, sizeof maps->buffer);
        }
        if (maps->filled <= 0)
            return false;
        char letter = maps->buffer[maps->used++];
        maps->line[length] = (char)(letter == '\n' ? '\0' : letter);
        if (letter == '\n')
            return true;
        length += length + 1 < sizeof maps->line;
    }
}

struct region {
    uintptr_t low, high;
    bool is_readable, is_executable;
    uint64_t offset, inode;
    const char *path;
};

static const char *next_field(const char *at)
{
    at += strcspn(at, " ");
    return at + strspn(at, " ");
}

static struct region region_of(const char *line)
{
    char *dash;
    const char *rights = next_field(line), *offset = next_field(rights);
    const char *inode = next_field(next_field(offset));
    uintptr_t low = strtoul(line, &dash, 16);
    return (struct region){low,
                           strtoul(dash + 1, NULL, 16),
                           rights[0] == 'r',
                           rights[2] == 'x',
                           strtoul(offset, NULL, 16),
                           strtoul(inode, NULL, 10),
                           next_field(inode)};
}

/* `start` maps the beginning of the file whose code `address` lies in. */
static void describe_module(const struct region *start, uintptr_t address, const char *path,
                            struct span *span)
{
    const Elf64_Ehdr *header = (const Elf64_Ehdr *)start->low;
    if (!start->is_readable || memcmp(header->e_ident, ELFMAG, SELFMAG) != 0 ||
        header->e_phoff + header->e_phnum * sizeof(Elf64_Phdr) > start->high - start->low)
        return;
    const Elf64_Phdr *segments = (const Elf64_Phdr *)(start->low + header->e_phoff);
    struct span whole = {start->low, .unloadings = span->unloadings};
    for (const Elf64_Phdr *at = segments; at < segments + header->e_phnum; at++) {
        if (at->p_type == PT_LOAD && !whole.high)
            whole.module.base = start->low + at->p_offset - at->p_vaddr;
        uintptr_t low = whole.module.base + at->p_vaddr;
        if (at->p_type == PT_LOAD) {
            whole.high = low + at->p_memsz;
            whole.has_module |= at->p_flags & PF_X && address - low < at->p_memsz;
        } else if (at->p_type == PT_GNU_EH_FRAME) {
            whole.module.frame_index = at->p_vaddr;
        }
    }
    if (!whole.has_module)
        return;
    whole.module.frame_index += whole.module.frame_index ? whole.module.base : 0;
    whole.module.number = module_record(path);
    *span = whole;
}

/* Code that is running stays mapped, so its headers are safe to read. Returns false if the address
 * is not code. */
static bool look_up(uintptr_t address, struct span *span)
{
    struct maps maps = {syscall(SYS_openat, AT_FDCWD, "/proc/self/maps", O_RDONLY | O_CLOEXEC),
                        .used = 0};
    if (maps.descriptor < 0)
        return false;
    struct region start = {0}, region = {0};
    while (region.high <= address && read_line(&maps)) {
        region = region_of(maps.line);
        if (region.path[0] && !region.offset && (!region.inode || region.inode != start.inode))
            start = region;
    }
    syscall(SYS_close, maps.descriptor);
    if (address < region.low || address >= region.high || !region.is_executable)
        return false;
    *span = (struct span){region.low, region.high, .unloadings = span->unloadings};
    if (region.path[0] && region.inode == start.inode)
        describe_module(&start, address, region.path, span);
    /* iconv unloads its modules without dlclose. */
    if (span->unloadings % UNLOADED == 0 && !strstr(region.path, "/gconv/"))
        remember(span);
    return true;
}

bool module_find(uintptr_t address, bool is_code, struct loaded_module *module)
{
    uint64_t now = atomic_load(&unloadings);
    struct span span;
    if (!recall(address, now, &span)) {
        span = (struct span){.unloadings = now};
        if (!is_code || !look_up(address, &span))
            return false;
    }
    *module = span.module;
    return span.has_module;
}

#endif

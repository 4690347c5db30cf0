#include "bench/check/explore/module.h"

#include "bench/check/explore/heap.h"
#include "bench/check/explore/imports.h"
#include "bench/check/explore/machine.h"

#include <dlfcn.h>
#include <elf.h>
#include <errno.h>
#include <fnmatch.h>
#include <link.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* The address space for each missing import, which may be a struct. */
#define TRAP_BYTES 4096

/* The compiler has just made the file, so it is trusted to be well formed. */
static struct {
    const unsigned char *bytes;
    uintptr_t base, traps;
    size_t span;
    const Elf64_Sym *symbols;
    size_t symbol_count;
    const char *names;
    const Elf64_Phdr *locals;
    bool has_posix;
} module;

static const Elf64_Ehdr *header(void)
{
    return (const Elf64_Ehdr *)module.bytes;
}

static const Elf64_Shdr *section(size_t index)
{
    return (const Elf64_Shdr *)(module.bytes + header()->e_shoff) + index;
}

/* The next section of that type, or the first if `after` is NULL. */
static const Elf64_Shdr *next_section(const Elf64_Shdr *after, uint32_t type)
{
    for (const Elf64_Shdr *at = after ? after + 1 : section(0); at < section(header()->e_shnum);
         at++)
        if (at->sh_type == type && at->sh_flags & SHF_ALLOC)
            return at;
    return NULL;
}

static void read_layout(void)
{
    const Elf64_Shdr *symbols = next_section(NULL, SHT_DYNSYM);
    module.symbols = (const Elf64_Sym *)(module.bytes + symbols->sh_offset);
    module.symbol_count = symbols->sh_size / sizeof(Elf64_Sym);
    module.names = (const char *)module.bytes + section(symbols->sh_link)->sh_offset;
    const Elf64_Phdr *segments = (const Elf64_Phdr *)(module.bytes + header()->e_phoff);
    for (const Elf64_Phdr *at = segments; at < segments + header()->e_phnum; at++) {
        if (at->p_type == PT_TLS)
            module.locals = at;
        if (at->p_type == PT_LOAD)
            module.span = at->p_vaddr + at->p_memsz;
    }
}

/* Otherwise thread-local variables would be the real thread's, shared by all simulated ones. */
static bool sees_all_locals(void)
{
    bool asks = false;
    for (const Elf64_Sym *at = module.symbols; at < module.symbols + module.symbol_count; at++) {
        if (at->st_shndx == SHN_UNDEF && ELF64_ST_TYPE(at->st_info) == STT_TLS)
            return false;
        asks |= strcmp(module.names + at->st_name, "__tls_get_addr") == 0;
    }
    return asks || !module.locals;
}

/* The loader must neither miss an import nor run a constructor before the imports are bound. */
static void disarm(unsigned char *copy)
{
    Elf64_Sym *symbols = (Elf64_Sym *)(copy + next_section(NULL, SHT_DYNSYM)->sh_offset);
    for (size_t i = 1; i < module.symbol_count; i++)
        if (symbols[i].st_shndx == SHN_UNDEF)
            symbols[i].st_info =
                (unsigned char)ELF64_ST_INFO(STB_WEAK, ELF64_ST_TYPE(symbols[i].st_info));
    for (Elf64_Dyn *entry = (Elf64_Dyn *)(copy + next_section(NULL, SHT_DYNAMIC)->sh_offset);
         entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == DT_INIT_ARRAYSZ)
            entry->d_un.d_val = 0;
}

static void *load(struct probe *probe, size_t size)
{
    int file = memfd_create("lockscale-module", 0);
    unsigned char *copy = file < 0 || ftruncate(file, (off_t)size) != 0
                              ? MAP_FAILED
                              : mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (copy == MAP_FAILED)
        probe_conclude(probe, CHECK_SKIPPED, "cannot make a file in memory: %s", strerror(errno));
    disarm(memcpy(copy, module.bytes, size));
    munmap(copy, size);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    struct link_map *map = NULL;
    if (!handle || dlinfo(handle, RTLD_DI_LINKMAP, &map) != 0)
        probe_conclude(probe, CHECK_SKIPPED, "cannot load its instrumented copy: %s", dlerror());
    module.base = map->l_addr;
    return handle;
}

static const struct import *offered(const char *name)
{
    const struct import *const tables[] = {hook_imports, libc_imports, kernel_imports,
                                           module.has_posix ? posix_imports : NULL, NULL};
    for (size_t i = 0; tables[i]; i++)
        for (const struct import *import = tables[i]; import->name; import++)
            if (fnmatch(import->name, name, 0) == 0)
                return import;
    return NULL;
}

/* The module is linked with -z norelro, so every slot can be written. */
static void bind(const Elf64_Rela *relocation)
{
    size_t index = ELF64_R_SYM(relocation->r_info);
    const Elf64_Sym *symbol = &module.symbols[index];
    if (!index || symbol->st_shndx != SHN_UNDEF)
        return;
    uintptr_t *slot = (uintptr_t *)(module.base + relocation->r_offset);
    const struct import *import = offered(module.names + symbol->st_name);
    bool is_data = ELF64_ST_TYPE(symbol->st_info) == STT_OBJECT;
    bool is_optional = ELF64_ST_BIND(symbol->st_info) == STB_WEAK;
    if (import && import->function)
        *slot = (uintptr_t)import->function;
    else if (!import && !(*slot ? is_data : is_optional))
        *slot = module.traps + index * TRAP_BYTES;
}

static void construct(void)
{
    const Elf64_Shdr *list = next_section(NULL, SHT_INIT_ARRAY);
    for (size_t i = 0; list && i < list->sh_size / sizeof(uintptr_t); i++)
        ((void (*const *)(void))(module.base + list->sh_addr))[i]();
}

/* Constructors run alone, on real memory. */

static void skip_plain(uintptr_t address, size_t size, bool writes, uintptr_t caller)
{
    (void)address, (void)size, (void)writes, (void)caller;
}

static void skip_fence(memory_order order)
{
    (void)order;
}

static void skip_fence_all(void)
{
}

static void skip_pause(enum pause kind, uint64_t ns)
{
    (void)kind, (void)ns;
}

static uint64_t tick(void)
{
    static uint64_t now;
    return now += 1000;
}

static void refuse_sleep(void)
{
    machine_stop(CHECK_SKIPPED, "it sleeps while it is loaded");
}

static const struct model alone = {access_perform, skip_plain, skip_fence,           skip_fence_all,
                                   skip_pause,     tick,       .block = refuse_sleep};

static struct ls_lock_ops find_lock(struct probe *probe, void *handle)
{
    struct ls_plugin builtin = {.ops_size = sizeof(struct ls_lock_ops)};
    const struct ls_plugin *plugin = dlsym(handle, "lockscale_plugin");
    if (!plugin) {
        builtin.locks =
            ((const struct ls_lock_ops *const *(*)(void))(uintptr_t)dlsym(handle, "ls_locks"))();
        plugin = &builtin;
    }
    struct ls_lock_ops ops = {0};
    for (const struct ls_lock_ops *const *at = plugin->locks; *at; at++)
        if (strcmp((*at)->name, probe->subject.ops->name) == 0) {
            memcpy(&ops, *at, plugin->ops_size < sizeof ops ? plugin->ops_size : sizeof ops);
            return ops;
        }
    probe_conclude(probe, CHECK_SKIPPED, "its source leaves it out under -fsanitize=thread");
}

struct ls_lock_ops module_open(struct probe *probe, bool has_posix)
{
    module.has_posix = has_posix;
    module.bytes = probe->subject.module.bytes;
    read_layout();
    if (!sees_all_locals())
        probe_conclude(probe, CHECK_SKIPPED, "its thread-local variables cannot be simulated");
    void *traps = mmap(NULL, module.symbol_count * TRAP_BYTES, PROT_NONE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (traps == MAP_FAILED || !machine_open())
        probe_conclude(probe, CHECK_SKIPPED, "no memory for the simulated machine");
    module.traps = (uintptr_t)traps;

    void *handle = load(probe, probe->subject.module.size);
    for (const Elf64_Shdr *list = NULL; (list = next_section(list, SHT_RELA));)
        for (size_t i = 0; i < list->sh_size / sizeof(Elf64_Rela); i++)
            bind((const Elf64_Rela *)(module.bytes + list->sh_offset) + i);
    machine_run(&alone, construct);
    if (machine.finding.status != CHECK_OK)
        probe_conclude(probe, CHECK_SKIPPED, "%s", machine.finding.detail);
    heap_keep();
    return find_lock(probe, handle);
}

void module_conclude(struct probe *probe)
{
    probe_conclude(probe, machine.finding.status, "%s", machine.finding.detail);
}

const char *module_import_at(uintptr_t address)
{
    size_t index = (address - module.traps) / TRAP_BYTES;
    return index < module.symbol_count ? module.names + module.symbols[index].st_name : NULL;
}

bool module_offset(uintptr_t address, size_t *offset)
{
    *offset = address - module.base;
    return *offset < module.span;
}

char *module_new_locals(void)
{
    const Elf64_Phdr *segment = module.locals;
    char *locals = heap_allocate(segment->p_memsz, segment->p_align, "locals");
    memset(locals, 0, segment->p_memsz);
    return memcpy(locals, (const char *)(module.base + segment->p_vaddr), segment->p_filesz);
}

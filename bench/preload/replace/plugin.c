/* Loading a plug-in into the program. */
#include "bench/preload/glibc.h"
#include "bench/preload/replace/chosen.h"
#include "bench/preload/replace/dynamic.h"
#include "bench/preload/replace/memory.h"
#include "bench/preload/replace/tally.h"

#include <dlfcn.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* Does for a plug-in what shelter.c does for built-in locks. A plug-in may free our nodes. */
static uintptr_t replacement_of(const char *name)
{
    const struct {
        const char *name;
        uintptr_t function;
    } replacements[] = {
        {"aligned_alloc", (uintptr_t)memory_aligned_alloc},
        {"free", (uintptr_t)memory_free},
        {"pthread_mutex_lock", (uintptr_t)glibc()->mutex_lock},
        {"pthread_mutex_trylock", (uintptr_t)glibc()->mutex_trylock},
        {"pthread_mutex_unlock", (uintptr_t)glibc()->mutex_unlock},
        {"pthread_rwlock_rdlock", (uintptr_t)glibc()->rwlock_rdlock},
        {"pthread_rwlock_wrlock", (uintptr_t)glibc()->rwlock_wrlock},
        {"pthread_rwlock_tryrdlock", (uintptr_t)glibc()->rwlock_tryrdlock},
        {"pthread_rwlock_trywrlock", (uintptr_t)glibc()->rwlock_trywrlock},
        {"pthread_rwlock_unlock", (uintptr_t)glibc()->rwlock_unlock},
    };
    for (size_t i = 0; i < sizeof replacements / sizeof *replacements; i++)
        if (strcmp(name, replacements[i].name) == 0)
            return replacements[i].function;
    return 0;
}

static void redirect(const struct link_map *object, Elf64_Sxword table, Elf64_Sxword size)
{
    const Elf64_Rela *relocations = (const Elf64_Rela *)dynamic_address(object, table);
    const Elf64_Sym *symbols = (const Elf64_Sym *)dynamic_address(object, DT_SYMTAB);
    const char *names = (const char *)dynamic_address(object, DT_STRTAB);
    uintptr_t page = (uintptr_t)getpagesize();
    if (!relocations || !symbols || !names)
        return;
    for (size_t i = 0; i < dynamic_value(object, size) / sizeof *relocations; i++) {
        const Elf64_Sym *symbol = &symbols[ELF64_R_SYM(relocations[i].r_info)];
        uintptr_t function = replacement_of(names + symbol->st_name);
        uintptr_t slot = object->l_addr + relocations[i].r_offset;
        if (!function || symbol->st_shndx != SHN_UNDEF)
            continue;
        if (mprotect((void *)(slot & ~(page - 1)), page, PROT_READ | PROT_WRITE) != 0)
            refuse("cannot be kept from calling %s", names + symbol->st_name);
        *(uintptr_t *)slot = function;
    }
}

/* The program itself, which has no name, is passed over: none of its mutexes would be replaced. */
static int find_allocator(struct dl_phdr_info *object, UNUSED size_t size, void *function)
{
    for (size_t i = 0; object->dlpi_name[0] && i < object->dlpi_phnum; i++) {
        const Elf64_Phdr *segment = &object->dlpi_phdr[i];
        uintptr_t start = object->dlpi_addr + segment->p_vaddr;
        if (segment->p_type == PT_LOAD && (uintptr_t)function - start < segment->p_memsz) {
            chosen.allocator_start = start;
            chosen.allocator_size = segment->p_memsz;
            return 1;
        }
    }
    return 0;
}

void plugin_read(struct chosen *into, const char *path)
{
    const char *name = into->name;
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const struct ls_plugin *plugin = handle ? dlsym(handle, "lockscale_plugin") : NULL;
    struct link_map *object = NULL;
    if (!plugin || dlinfo(handle, RTLD_DI_LINKMAP, &object) != 0)
        refuse_as(name, "cannot be loaded: %s", dlerror());
    const struct ls_lock_ops *const *ops = plugin->locks;
    while (*ops && strcmp((*ops)->name, name) != 0)
        ops++;
    if (!*ops)
        refuse_as(name, "is no longer in %s", path);
    memcpy(&into->ops, *ops,
           plugin->ops_size < sizeof into->ops ? plugin->ops_size : sizeof into->ops);
    redirect(object, DT_RELA, DT_RELASZ);
    redirect(object, DT_JMPREL, DT_PLTRELSZ);
    if (into == &chosen)
        dl_iterate_phdr(find_allocator, dlsym(RTLD_DEFAULT, "malloc"));
}

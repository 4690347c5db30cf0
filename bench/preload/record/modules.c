#include "bench/preload/record/modules.h"

#include <dlfcn.h>
#include <link.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct search {
    uintptr_t address, base;
    const char *name; /* "" for the program itself */
};

#ifdef DLFO_STRUCT_HAS_EH_DBASE

static bool find(struct search *search)
{
    struct dl_find_object found;
    if (_dl_find_object((void *)search->address, &found) != 0)
        return false;
    search->base = found.dlfo_link_map->l_addr;
    search->name = found.dlfo_link_map->l_name;
    return true;
}

#else /* Before glibc 2.35 the search takes a lock of the loader's. */

static int examine(struct dl_phdr_info *module, UNUSED size_t size, void *argument)
{
    struct search *search = argument;
    search->base = module->dlpi_addr;
    search->name = module->dlpi_name;
    for (size_t i = 0; i < module->dlpi_phnum; i++)
        if (module->dlpi_phdr[i].p_type == PT_LOAD &&
            search->address - search->base - module->dlpi_phdr[i].p_vaddr <
                module->dlpi_phdr[i].p_memsz)
            return 1;
    return 0;
}

static bool find(struct search *search)
{
    return dl_iterate_phdr(examine, search) != 0;
}

#endif

static uint64_t hash_of_text(uint64_t hash, const char *text)
{
    for (; *text; text++)
        hash = hash_with(hash, (unsigned char)*text);
    return hash;
}

/* The driver's working folder need not be ours. */
static void write_path(const char *name, char *path, size_t room)
{
    if (!name[0]) {
        (void)!readlink("/proc/self/exe", path, room - 1);
        return;
    }
    if (name[0] != '/' && getcwd(path, room - 2))
        path[strlen(path)] = '/';
    size_t used = strlen(path);
    memcpy(path + used, name, strnlen(name, room - 1 - used));
}

static uint32_t record_module(const char *name)
{
    struct recorded_module module = {0};
    write_path(name, module.path, sizeof module.path);
    struct stat status;
    if (stat(module.path, &status) == 0) {
        module.inode = status.st_ino;
        module.modified_ns =
            (uint64_t)status.st_mtim.tv_sec * 1000000000 + (uint64_t)status.st_mtim.tv_nsec;
    }
    uint64_t key = key_of(TOPIC_MODULE, hash_of_text(module.modified_ns, module.path));
    uint32_t number = number_find(key);
    if (number || !(number = number_take(&recording->last_module, 1, RECORDED_MODULES)))
        return number;
    recording->modules[number] = module;
    return number_file(key, number);
}

uint64_t location_of(uintptr_t address)
{
    /* A module's number, below a hash of its name and base. */
    static _Atomic uint64_t known[256];
    struct search search = {.address = address};
    if (!find(&search))
        return 0;
    uint64_t hash = hash_of_text(hash_with(1, search.base), search.name);
    _Atomic uint64_t *slot = &known[hash % (sizeof known / sizeof *known)];
    uint64_t entry = RELAXED(*slot);
    if (entry >> 16 != hash >> 16) {
        entry = hash >> 16 << 16 | record_module(search.name);
        atomic_store_explicit(slot, entry, memory_order_relaxed);
    }
    return (uint16_t)entry ? entry << LOCATION_SHIFT | (address - search.base) : 0;
}

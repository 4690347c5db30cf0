#include "bench/preload/record/modules.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

_Atomic uint64_t unloadings;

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

uint32_t module_record(const char *name)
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
    struct recorded_module *record = module_at(number);
    if (!record)
        return 0;
    *record = module;
    return number_file(key, number);
}

static uint64_t location_of(uintptr_t address, bool is_code)
{
    int saved = errno;
    struct loaded_module module;
    bool found = module_find(address, is_code, &module) && module.number;
    errno = saved;
    return found ? (uint64_t)module.number << LOCATION_SHIFT | (address - module.base) : 0;
}

uint64_t location_of_code(uintptr_t address)
{
    return location_of(address, true);
}

uint64_t location_of_data(uintptr_t address)
{
    return location_of(address, false);
}

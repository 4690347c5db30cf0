/* dlvsym passes over a name that has no version, as ours have none. A tracer that asked it for
 * pthread_cond_wait would get glibc's, and hand that a mutex which glibc has not locked.
 *
 * A sanitizer calls dlvsym before its own malloc, strcmp and dlopen work, so none is used here. */
#include "bench/preload/glibc.h"
#include "bench/preload/replace/dynamic.h"

#include <dlfcn.h>

static bool are_equal(const volatile char *one, const char *other)
{
    while (*other && *one == *other)
        one++, other++;
    return *one == *other;
}

static const struct link_map *object_at(const void *address)
{
    void *object = NULL;
    return dladdr1(address, &(Dl_info){0}, &object, RTLD_DL_LINKMAP) ? object : NULL;
}

/* The second word of the hash table is the number of symbols. local.mk asks for that table. */
static void *exported_by(const struct link_map *object, const char *name)
{
    const Elf64_Sym *symbols = (const Elf64_Sym *)dynamic_address(object, DT_SYMTAB);
    const char *names = (const char *)dynamic_address(object, DT_STRTAB);
    const Elf_Symndx *hashes = (const Elf_Symndx *)dynamic_address(object, DT_HASH);
    for (size_t i = 0; symbols && names && hashes && i < hashes[1]; i++)
        if (symbols[i].st_shndx != SHN_UNDEF && are_equal(name, names + symbols[i].st_name))
            return (void *)(object->l_addr + symbols[i].st_value);
    return NULL;
}

static bool is_loaded_after(const struct link_map *object, const struct link_map *earlier)
{
    while (object && object != earlier)
        object = object->l_prev;
    return object != NULL;
}

/* This library's function of that name, or NULL if the real dlvsym is to answer. It is to answer a
 * tracer that stands between this library and glibc, or the two would call each other for ever. */
__attribute__((noinline)) static void *substitute(const char *name, const char *version,
                                                  const void *caller)
{
    const struct link_map *self = object_at(&glibc_functions);
    void *ours = self && !are_equal(name, "dlvsym") ? exported_by(self, name) : NULL;
    if (!ours || !glibc_dlvsym()(RTLD_NEXT, name, version))
        return NULL;
    bool may_be_between =
        !glibc_defines(dlsym(RTLD_NEXT, name)) && is_loaded_after(object_at(caller), self);
    return may_be_between ? NULL : ours;
}

/* glibc reads the meaning of RTLD_NEXT from the return address, so the last call must be a jump,
 * however the library is compiled. */
#if __has_attribute(musttail)
#define JUMPS_AT_THE_END
#define JUMP __attribute__((musttail)) return
#else
#define JUMPS_AT_THE_END __attribute__((optimize("O2", "optimize-sibling-calls")))
#define JUMP return
#endif

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's names are reserved
JUMPS_AT_THE_END void *dlvsym(void *handle, const char *name, const char *version)
{
    void *ours = substitute(name, version, __builtin_return_address(0));
    if (ours)
        return ours;
    JUMP glibc_dlvsym()(handle, name, version);
}

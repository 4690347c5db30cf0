#include "bench/profile/sample/space.h"

#include "bench/machine/clock.h"
#include "bench/machine/sysfile.h"
#include "bench/preload/protocol.h"
#include "bench/profile/debug_info.h"
#include "bench/profile/sample/frame_rules.h"

#include <elf.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum mapping_kind { MAPS_CODE, MAPS_IMAGE /* with its variables */, MAPS_SHARED };

struct mapping {
    uint64_t start, end;
    struct image *image;
    enum mapping_kind kind;
};

static bool has_go_section(int descriptor, const Elf64_Ehdr *header)
{
    Elf64_Shdr section;
    char names[2048];
    off_t at = (off_t)(header->e_shoff + header->e_shstrndx * sizeof section);
    ssize_t length = pread(descriptor, &section, sizeof section, at) == sizeof section
                         ? pread(descriptor, names, sizeof names, (off_t)section.sh_offset)
                         : 0;
    return length > 0 && memmem(names, (size_t)length, ".go.buildinfo", 14);
}

static bool read_headers(struct image *image)
{
    Elf64_Ehdr header;
    Elf64_Phdr segment;
    if (pread(image->descriptor, &header, sizeof header, 0) != sizeof header ||
        memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 || header.e_ident[EI_CLASS] != ELFCLASS64)
        return false;
    for (unsigned i = 0; i < header.e_phnum; i++) {
        off_t at = (off_t)(header.e_phoff + i * sizeof segment);
        if (pread(image->descriptor, &segment, sizeof segment, at) != sizeof segment)
            return false;
        if (segment.p_type == PT_LOAD && !image->end_address)
            image->first_address = segment.p_vaddr - segment.p_offset;
        if (segment.p_type == PT_LOAD)
            image->end_address = segment.p_vaddr + segment.p_memsz;
    }
    image->is_go = has_go_section(image->descriptor, &header);
    return true;
}

static bool is_file(const char *path, uint64_t inode)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_ino == inode;
}

static struct image *image_of(struct task task, const char *path, uint64_t device, uint64_t inode,
                              struct image **images)
{
    for (struct image *image = *images; image; image = image->next)
        if (image->device == device && image->inode == inode)
            return image;
    struct image *image = NEW(struct image, 1);
    *image = (struct image){.descriptor = -1, .device = device, .inode = inode, .next = *images};
    const char *name = strrchr(path, '/') + 1, *deleted = strstr(name, " (deleted)");
    image->name = text_format("%.*s", deleted ? (int)(deleted - name) : (int)strlen(name), name);
    char *ways[] = {text_format("/proc/%d/root%s", (int)task.thread, path),
                    text_format("/proc/%d/exe", (int)task.thread)};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        if (image->descriptor < 0 && is_file(ways[i], inode))
            image->descriptor = open(ways[i], O_RDONLY | O_CLOEXEC);
        free(ways[i]);
    }
    if (image->descriptor >= 0 && read_headers(image))
        image->path = text_format("/proc/self/fd/%d", image->descriptor);
    return *images = image;
}

/* A file's first page comes before its code, and says where the file was loaded. */
static void read_mappings(struct space *space, struct task task, struct image **images)
{
    char *path = text_format("/proc/%d/maps", (int)task.thread);
    struct strings lines = sysfile_lines(THIS_MACHINE, path);
    uint64_t first_page = 0, first_page_inode = 0;
    free(path);
    if (lines.count)
        space_free(space);
    for (size_t i = 0; i < lines.count; i++) {
        uint64_t start, end, offset, inode;
        unsigned major, minor;
        char access[5];
        int name_at = 0;
        if (sscanf(lines.items[i], "%" SCNx64 "-%" SCNx64 " %4s %" SCNx64 " %x:%x %" SCNu64 " %n",
                   &start, &end, access, &offset, &major, &minor, &inode, &name_at) != 7)
            continue;
        const char *name = lines.items[i] + name_at;
        space->is_64_bit |= start > UINT32_MAX;
        if (inode && offset == 0 && (inode != first_page_inode || access[2] != 'x'))
            first_page = start, first_page_inode = inode;
        if (access[3] == 's' && access[1] == 'w')
            *APPEND(space->mappings, space->mapping_count) =
                (struct mapping){start, end, NULL, MAPS_SHARED};
        if (access[2] != 'x')
            continue;
        *APPEND(space->mappings, space->mapping_count) =
            (struct mapping){start, end, NULL, MAPS_CODE};
        if (name[0] != '/' || inode != first_page_inode)
            continue;
        struct image *image = image_of(task, name, (uint64_t)major << 32 | minor, inode, images);
        space->has_library |= strcmp(image->name, PRELOAD_PROFILER_FILE) == 0;
        uint64_t size = image->path ? image->end_address - image->first_address : end - first_page;
        *APPEND(space->mappings, space->mapping_count) =
            (struct mapping){first_page, first_page + size, image, MAPS_IMAGE};
    }
    strings_free(&lines);
}

void space_refresh(struct space *space, struct task task, uint64_t pc, struct image **images)
{
    uint64_t now = clock_now_ns(), age = now - space->read_ns;
    if (age < (space_is_code(space, pc) ? 1000 : 10) * space->cost_ns)
        return;
    uint64_t start = clock_read_ns(CLOCK_THREAD_CPUTIME_ID);
    read_mappings(space, task, images);
    space->read_ns = now;
    space->cost_ns = clock_read_ns(CLOCK_THREAD_CPUTIME_ID) - start;
}

static const struct mapping *mapping_at(const struct space *space, uint64_t address,
                                        enum mapping_kind kind)
{
    for (size_t i = 0; i < space->mapping_count; i++) {
        const struct mapping *mapping = &space->mappings[i];
        if (mapping->kind == kind && address >= mapping->start && address < mapping->end)
            return mapping;
    }
    return NULL;
}

struct place space_place(const struct space *space, uint64_t address)
{
    const struct mapping *mapping = mapping_at(space, address, MAPS_IMAGE);
    if (!mapping)
        return (struct place){NULL, address};
    return (struct place){mapping->image, address - mapping->start + mapping->image->first_address};
}

bool space_is_code(const struct space *space, uint64_t address)
{
    return mapping_at(space, address, MAPS_CODE) != NULL;
}

bool space_is_shared(const struct space *space, uint64_t address)
{
    return mapping_at(space, address, MAPS_SHARED) != NULL;
}

void space_free(struct space *space)
{
    free(space->mappings);
    *space = (struct space){0};
}

void images_free(struct image *images)
{
    for (struct image *next; images; images = next) {
        next = images->next;
        frame_rules_close(images->rules);
        debug_info_close(images->names);
        if (images->descriptor >= 0)
            close(images->descriptor);
        free(images->name);
        free(images->path);
        free(images);
    }
}

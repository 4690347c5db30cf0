/* Which files a process has mapped where. A place is an address that means the same in every
 * process: a file, and the address in it. */
#ifndef BENCH_PROFILE_SAMPLE_SPACE_H
#define BENCH_PROFILE_SAMPLE_SPACE_H

#include "bench/profile/sample/task.h"

/* An ELF file. It is kept open, since it may be deleted, or lie in another mount namespace. */
struct image {
    char *name; /* without its folder */
    char *path; /* at which this process can open it, or NULL */
    int descriptor;
    uint64_t device, inode;
    uint64_t first_address, end_address; /* of its segments */
    bool is_go;
    struct frame_rules *rules; /* unwind.c opens these when it first needs them */
    struct debug_info *names;  /* and naming.c these */
    struct image *next;
};

struct place {
    struct image *image; /* NULL for memory that belongs to no file */
    uint64_t address;
};

/* Starts as {0}. */
struct space {
    struct mapping *mappings;
    size_t mapping_count;
    uint64_t read_ns, cost_ns;
    bool is_64_bit, has_library; /* the preloaded one */
};

/* Reads the mappings again if they are old, or if `pc` is in none. New files join `images`. */
void space_refresh(struct space *space, struct task task, uint64_t pc, struct image **images);
struct place space_place(const struct space *space, uint64_t address);
bool space_is_code(const struct space *space, uint64_t address);
/* Whether other processes may have the same memory there. */
bool space_is_shared(const struct space *space, uint64_t address);
void space_free(struct space *space);
void images_free(struct image *images);

#endif

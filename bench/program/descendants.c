#include "bench/program/descendants.h"

#include "bench/machine/sysfile.h"

#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct process {
    pid_t id, parent, group;
    bool is_below;
};

struct processes {
    struct process *items;
    size_t count;
};

static bool read_process(const char *name, struct process *process)
{
    char *path = text_format("/proc/%s/stat", name), *line = sysfile_first_line(THIS_MACHINE, path);
    const char *name_end = line ? strrchr(line, ')') : NULL;
    *process = (struct process){.id = (pid_t)strtol(name, NULL, 10)};
    bool found =
        name_end && sscanf(name_end, ") %*c %d %d", &process->parent, &process->group) == 2;
    free(line);
    free(path);
    return found;
}

static void mark_children(struct processes *all, pid_t parent)
{
    for (size_t i = 0; i < all->count; i++) {
        if (all->items[i].parent == parent && !all->items[i].is_below) {
            all->items[i].is_below = true;
            mark_children(all, all->items[i].id);
        }
    }
}

/* The caller frees `items`. */
static struct processes list_processes(void)
{
    struct processes all = {0};
    DIR *folder = opendir("/proc");
    struct process process;
    for (const struct dirent *entry; folder && (entry = readdir(folder)) != NULL;)
        if (entry->d_name[0] >= '1' && entry->d_name[0] <= '9' &&
            read_process(entry->d_name, &process))
            *APPEND(all.items, all.count) = process;
    if (folder)
        closedir(folder);
    mark_children(&all, getpid());
    return all;
}

bool descendants_signal(int number)
{
    struct processes all = list_processes();
    bool any = false;
    for (size_t i = 0; i < all.count; i++)
        any |= all.items[i].is_below && kill(all.items[i].id, number) == 0;
    free(all.items);
    return any;
}

/* Each as the target of a link in /proc/PID/fd. */
static struct strings listening_sockets(void)
{
    static const struct {
        const char *path;
        unsigned state_column, inode_column;
        const char *listening;
    } tables[] = {{"/proc/net/tcp", 3, 9, "0A"},
                  {"/proc/net/tcp6", 3, 9, "0A"},
                  {"/proc/net/unix", 3, 6, "00010000"}};
    struct strings sockets = {0};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        struct strings lines = sysfile_lines(THIS_MACHINE, tables[i].path);
        for (size_t j = 0; j < lines.count; j++) {
            char *rest = lines.items[j], *word;
            bool listens = false;
            for (unsigned column = 0; (word = strtok_r(rest, " ", &rest)) != NULL; column++) {
                listens |= column == tables[i].state_column && !strcmp(word, tables[i].listening);
                if (listens && column == tables[i].inode_column)
                    strings_printf(&sockets, "socket:[%s]", word);
            }
        }
        strings_free(&lines);
    }
    return sockets;
}

static bool has_one_of(pid_t process, const struct strings *sockets)
{
    char *path = text_format("/proc/%ld/fd", (long)process);
    DIR *folder = opendir(path);
    bool found = false;
    for (const struct dirent *entry; folder && !found && (entry = readdir(folder)) != NULL;) {
        char target[64] = {0};
        found = readlinkat(dirfd(folder), entry->d_name, target, sizeof target - 1) > 0 &&
                strings_contain(sockets, target);
    }
    if (folder)
        closedir(folder);
    free(path);
    return found;
}

bool descendants_listen(int ignored_group)
{
    struct strings sockets = listening_sockets();
    struct processes all = sockets.count ? list_processes() : (struct processes){0};
    bool found = false;
    for (size_t i = 0; !found && i < all.count; i++)
        found = all.items[i].is_below && all.items[i].group != ignored_group &&
                has_one_of(all.items[i].id, &sockets);
    free(all.items);
    strings_free(&sockets);
    return found;
}

#include "bench/process/stall.h"

#include "bench/process/glance.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>

#define LONGEST_SUSPICION_NS 50000000
/* A thread that only ever yields gets no CPU time on a busy machine, however long we wait. */
#define LAST_RESORT_FACTOR 20

struct suspect {
    pid_t thread;
    uint64_t cpu_ns; /* when suspicion fell on it */
};

static void note_suspects(struct stall *stall)
{
    char path[32];
    snprintf(path, sizeof path, "/proc/%d/task", (int)stall->process);
    stall->suspect_count = 0;
    DIR *folder = opendir(path);
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        pid_t thread = (pid_t)strtol(entry->d_name, NULL, 10);
        struct glance glance;
        if (!thread || thread == glance_own_id() || !glance_at(stall->process, thread, &glance))
            continue;
        struct suspect *more = realloc(stall->suspects, (stall->suspect_count + 1) * sizeof *more);
        if (!more)
            break;
        stall->suspects = more;
        more[stall->suspect_count++] = (struct suspect){thread, glance.cpu_ns};
    }
    closedir(folder);
}

static bool all_had_their_chance(const struct stall *stall)
{
    for (size_t i = 0; i < stall->suspect_count; i++) {
        const struct suspect *suspect = &stall->suspects[i];
        struct glance glance;
        if (glance_at(stall->process, suspect->thread, &glance) && !glance.asleep &&
            glance.cpu_ns - suspect->cpu_ns <= stall->chance_ns)
            return false;
    }
    return true;
}

bool stall_is_certain(struct stall *stall, uint64_t progress, uint64_t nap_ns)
{
    uint64_t half_ns = stall->limit_ns / 2;
    uint64_t suspicion_ns = half_ns < LONGEST_SUSPICION_NS ? half_ns : LONGEST_SUSPICION_NS;
    bool was_suspected = stall->is_suspected;
    stall->idle_ns = progress == stall->progress ? stall->idle_ns + nap_ns : 0;
    stall->progress = progress;
    stall->is_suspected = stall->idle_ns >= suspicion_ns;
    if (stall->is_suspected && !was_suspected)
        note_suspects(stall);
    /* One look is not enough: a thread that was long denied a CPU may just have begun a nap. */
    bool is_hopeless = stall->idle_ns >= stall->limit_ns && all_had_their_chance(stall);
    stall->hopeless_ns = is_hopeless ? stall->hopeless_ns + nap_ns : 0;
    return stall->hopeless_ns >= suspicion_ns + nap_ns ||
           stall->idle_ns / LAST_RESORT_FACTOR >= stall->limit_ns;
}

void stall_free(struct stall *stall)
{
    free(stall->suspects);
}

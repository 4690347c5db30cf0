#include "bench/cli/destination.h"

#include "bench/analysis/stats/summary.h"
#include "bench/cli/output.h"
#include "bench/store/write.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool destination_claim(struct destination *destination, const char *path, struct error *error)
{
    destination->path = memory_copy_string(path);
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if ((exists && S_ISDIR(status.st_mode)) || path[strlen(path) - 1] == '/')
        return FAIL(error, "%s is a folder; name a file in it", path);
    if (exists && access(path, W_OK) != 0)
        return FAIL(error, "cannot write %s: %s", path, strerror(errno));
    destination->is_file = !exists || S_ISREG(status.st_mode);
    if (!destination->is_file)
        return true;
    if (!journal_open(&destination->journal, path, error))
        return false;
    /* The file is looked at only under the journal's lock, so that no other run can finish it in
     * between. */
    destination->occupied = stat(path, &status) == 0 && status.st_size > 0;
    return true;
}

bool destination_claim_new(struct destination *destination, const char *path, bool may_replace,
                           struct error *error)
{
    return destination_claim(destination, path, error) &&
           (!destination->occupied || may_replace ||
            FAIL(error, "%s exists; choose another name, or replace it with --force", path));
}

bool destination_write(const struct destination *destination, const struct results *results,
                       struct error *error)
{
    return !destination->path || results_write(results, summary_json_of, destination->path, error);
}

void destination_release(struct destination *destination)
{
    journal_close(&destination->journal, false);
    free(destination->path);
    *destination = (struct destination){0};
}

void print_results_json(const struct results *results)
{
    struct text text = {0};
    results_print(results, summary_json_of, &text);
    output_text(&text);
}

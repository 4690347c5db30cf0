#include "bench/cli/run/steps.h"

#include "bench/base/file.h"
#include "bench/cli/output.h"
#include "bench/cli/run/provenance.h"
#include "bench/machine/describe.h"
#include "bench/store/read.h"

#include <glob.h>
#include <string.h>
#include <time.h>

static bool claim_latest(struct destination *destination, struct error *error)
{
    glob_t found = {0};
    bool claimed = glob("lockscale-*.json" JOURNAL_SUFFIX, 0, NULL, &found) == 0 ||
                   FAIL(error, "no unfinished run in this folder; name one with -o FILE");
    if (claimed) {
        char *path = found.gl_pathv[found.gl_pathc - 1];
        path[strlen(path) - strlen(JOURNAL_SUFFIX)] = '\0';
        claimed = destination_claim(destination, path, error);
    }
    globfree(&found);
    return claimed;
}

#define NAME_ATTEMPTS 100

/* Nobody asked for a file, so a folder that takes none does not stop the run. */
static void claim_new(struct destination *destination)
{
    char stamp[32];
    strftime(stamp, sizeof stamp, "%Y%m%d-%H%M%S", localtime(&(time_t){time(NULL)}));
    struct error error = {"every name is taken"};
    for (unsigned attempt = 1; attempt <= NAME_ATTEMPTS; attempt++) {
        char *path = attempt == 1 ? text_format("lockscale-%s.json", stamp)
                                  : text_format("lockscale-%s_%u.json", stamp, attempt);
        char *journal = text_format("%s" JOURNAL_SUFFIX, path);
        bool claimed = !file_exists(journal) && destination_claim(destination, path, &error) &&
                       !destination->occupied;
        free(path);
        free(journal);
        if (claimed)
            return;
        destination_release(destination);
    }
    output_warning("the results will not be saved (%s); name a file with -o", error.message);
}

bool opening_claim(struct destination *destination, const struct invocation *invocation,
                   struct error *error)
{
    const char *path = option_value(invocation, OPTION_OUTPUT);
    if (path)
        return strcmp(path, "-") == 0 || destination_claim(destination, path, error);
    if (option_value(invocation, OPTION_RESUME))
        return claim_latest(destination, error);
    claim_new(destination);
    return true;
}

static void fill_from_plan(struct results *results, const struct planning *planning,
                           const struct invocation *invocation)
{
    *APPEND(results->runs, results->run_count) = (struct result_run){
        .label = memory_copy_string("this run"),
        .machine = machine_describe(&planning->topology),
        .run = provenance_describe(planning, invocation),
    };
    results->origin_count = 1;
    for (size_t i = 0; i < planning->plan.case_count; i++)
        *APPEND(results->cases, results->case_count) = record_planned(&planning->plan.cases[i]);
}

static bool resume_journal(struct results *results, struct journal *journal, const json_t *heading,
                           bool seed_was_given, struct error *error)
{
    struct result_run *now = &results->runs[0];
    struct result_run earlier = {.machine = json_object_get(heading, "machine"),
                                 .run = json_object_get(heading, "run")};
    size_t trials = 0;
    if (!provenance_matches(now, &earlier, seed_was_given, error) ||
        !journal_replay(journal, results, &trials, error))
        return false;
    json_decref(now->run);
    now->run = json_incref(earlier.run);
    json_object_set_new(now->run, "resumed", json_true());
    output_note("Resuming with %zu finished trial%s.", trials, PLURAL(trials));
    return true;
}

static bool adopt_finished(struct results *results, const char *path, bool seed_was_given,
                           struct error *error)
{
    struct results earlier = {0};
    bool finished =
        results_read_file(&earlier, path, error) &&
        provenance_matches(&results->runs[0], &earlier.runs[0], seed_was_given, error) &&
        (earlier.complete || FAIL(error, "its journal is gone; --force starts afresh"));
    results_free(finished ? results : &earlier);
    if (finished)
        *results = earlier;
    return finished;
}

bool opening_prepare(struct results *results, enum opening *opening,
                     struct destination *destination, const struct planning *planning,
                     const struct invocation *invocation, struct error *error)
{
    bool resume = option_value(invocation, OPTION_RESUME) != NULL;
    bool force = option_value(invocation, OPTION_FORCE) != NULL;
    const char *path = destination->path;
    fill_from_plan(results, planning, invocation);
    *opening = OPENING_FRESH;
    json_t *heading = NULL;
    if (!destination->journal.path || (force && !resume))
        return true;
    if (!journal_read_heading(&destination->journal, &heading, error))
        return false;
    bool valid = true;
    if (heading && !resume) {
        valid = FAIL(error,
                     "%s has an unfinished run; finish it with --resume, or start afresh "
                     "with --force",
                     path);
    } else if (heading) {
        *opening = OPENING_RESUMED;
        valid = resume_journal(results, &destination->journal, heading, planning->plan.has_seed,
                               error) ||
                FAIL_IN(error, "cannot resume %s", path);
    } else if (destination->occupied && !resume) {
        valid = FAIL(error, "%s exists; choose another name, or replace it with --force", path);
    } else if (destination->occupied &&
               adopt_finished(results, path, planning->plan.has_seed, error)) {
        *opening = OPENING_FINISHED;
    } else if (destination->occupied && !force) {
        valid = FAIL_IN(error, "cannot resume %s", path);
    }
    json_decref(heading);
    return valid;
}

#include "bench/cli/run/announcer.h"

#include "bench/analysis/facets.h"
#include "bench/base/units.h"
#include "bench/cli/output.h"

#include <math.h>

/* Whether to print `topic`, which it frees. */
static bool is_news(struct announcer *announcer, char *topic)
{
    bool news = !strings_contain(&announcer->told, topic);
    if (news) {
        strings_add(&announcer->told, topic);
        progress_clear(&announcer->progress);
    }
    free(topic);
    return news;
}

static void announce_end(struct listener *listener, size_t number, bool is_refusal)
{
    struct announcer *announcer = (struct announcer *)listener;
    const struct campaign *campaign = announcer->campaign;
    const struct result_case *result = &campaign->results->cases[number];
    if (status_is_failure(result->status)
            ? campaign->plan->expect_failure
            : is_refusal || !is_news(announcer, memory_copy_string(result->reason)))
        return;
    struct text name = {0};
    case_append_name(campaign->results, result, CASE_IDENTITY, &name);
    progress_clear(&announcer->progress);
    output_warning("%s: %s: %s", name.data, status_names[result->status], result->reason);
    text_free(&name);
}

/* So that the user can see early that the race is about the right thing. */
static void announce_program(struct listener *listener, size_t number,
                             const struct outcome *outcome)
{
    struct announcer *announcer = (struct announcer *)listener;
    const struct plan_case *planned = &announcer->campaign->plan->cases[number];
    const struct trial *trial = &outcome->trial;
    if (outcome->status != STATUS_OK || !planned->program)
        return;
    const char *line = announcer->campaign->race->figure_line, *entry = planned->entry;
    char *name = text_format(entry ? "%s (%s)" : "%s", planned->design->name, entry);
    double replaced = values_number(&trial->metrics, METRIC_REPLACED);
    if (line[0] && is_news(announcer, text_format("figure %s", name)))
        output_note("The figure of %s is from the line: %s", name, line);
    if (replaced > 0 && is_news(announcer, text_format("share %s", name)))
        output_note(
            "%g%% of the lock acquisitions of %s (%s in a trial) went through the replaced lock.",
            floor(1000 * values_number(&trial->metrics, METRIC_REPLACED_SHARE)) / 10, name,
            label_count(replaced).text);
    free(name);
}

static void show_progress(struct listener *listener, const char *headway)
{
    struct announcer *announcer = (struct announcer *)listener;
    progress_show(&announcer->progress, announcer->campaign, headway);
}

struct announcer announcer_of(const struct campaign *campaign, bool quiet)
{
    static const struct listener talkative = {announce_program, announce_end, show_progress};
    return (struct announcer){.listener = quiet ? (struct listener){0} : talkative,
                              .campaign = campaign};
}

void announcer_finish(struct announcer *announcer)
{
    progress_clear(&announcer->progress);
    strings_free(&announcer->told);
}

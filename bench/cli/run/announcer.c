#include "bench/cli/run/steps.h"

#include "bench/analysis/facets.h"
#include "bench/base/units.h"
#include "bench/cli/output.h"
#include "bench/machine/clock.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

/* Each drawing wakes the terminal's process, on one of the CPUs that are being measured. */
#define BAR_INTERVAL_NS (500 * NS_PER_MS)
#define WIDEST_BAR 40

static void draw_bar(struct progress *progress, double share, const char *words)
{
    int columns = output_width(STDERR_FILENO) ? (int)output_width(STDERR_FILENO) : 80;
    int width = (int)fmin(WIDEST_BAR, columns - (int)strlen(words) - 4);
    struct text line = {0};
    for (int i = 0; width >= 5 && i < width; i++)
        text_printf(&line, "%s%c%s", i ? "" : "[", i < share * width ? '#' : '.',
                    i + 1 < width ? "" : "] ");
    text_append(&line, words);
    fprintf(stderr, "\r%.*s\033[K", columns - 1, line.data);
    text_free(&line);
    progress->bar_is_drawn = true;
}

/* Shows a bar with the time remaining on a terminal, and plain lines elsewhere. `headway` may be
 * NULL. */
static void progress_show(struct progress *progress, const struct campaign *campaign,
                          const char *headway)
{
    const struct budget *budget = &campaign->budget;
    unsigned rounds = campaign->plan->precision > 0 ? 0 : campaign->plan->rounds;
    bool is_bar = output_is_terminal(STDERR_FILENO);
    uint64_t now = clock_now_ns();
    double elapsed_ns = (double)(now - budget->start_ns);
    double left_ns =
        fmax(0, fmin(budget_time_for(budget, budget->work_left), budget_left_ns(budget)));
    /* A log gets about ten lines a run, more at its start, and one a minute at least. */
    double interval_ns =
        is_bar ? (double)BAR_INTERVAL_NS
               : fmax(1e9, fmin(60e9, fmin(elapsed_ns / 2, (elapsed_ns + left_ns) / 10)));
    if (progress->shown_ns && (double)(now - progress->shown_ns) < interval_ns)
        return;
    progress->shown_ns = now;
    double share = elapsed_ns / (elapsed_ns + left_ns);
    struct text words = {0};
    text_printf(&words, "%3.0f%%  round %u", floor(100 * share), campaign->round + 1);
    if (rounds)
        text_printf(&words, " of %u", rounds);
    if (headway)
        text_printf(&words, ", %s", headway);
    else
        text_printf(&words, ", %s%s left", rounds ? "" : "at most ",
                    label_duration(1e9 * fmax(1, ceil(left_ns / 1e9))).text);
    if (is_bar)
        draw_bar(progress, share, words.data);
    else
        output_note("%s", words.data);
    text_free(&words);
}

/* Erases the bar. Call it before anything else is printed. */
static void progress_clear(struct progress *progress)
{
    if (progress->bar_is_drawn)
        fputs("\r\033[K", stderr);
    progress->bar_is_drawn = false;
}

/* Whether `topic` has not been announced yet. Frees `topic`. */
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
            : is_refusal || closing_is_needless(campaign, number) ||
                  !is_news(announcer, memory_copy_string(result->reason)))
        return;
    struct text name = {0};
    case_append_name(campaign->results, result, CASE_IDENTITY, &name);
    progress_clear(&announcer->progress);
    output_warning("%s: %s: %s", name.data, status_names[result->status], result->reason);
    text_free(&name);
}

/* Tells where a program's figure came from and how much of its locking was replaced, so that the
 * user sees early whether the right thing is measured. */
static void announce_program(struct listener *listener, size_t number,
                             const struct outcome *outcome)
{
    struct announcer *announcer = (struct announcer *)listener;
    const struct plan_case *planned = &announcer->campaign->plan->cases[number];
    const struct trial *trial = &outcome->trial;
    if (outcome->status != STATUS_OK || !planned->program)
        return;
    const char *line = announcer->campaign->race->figure_note, *entry = planned->entry;
    char *name = text_format(entry ? "%s (%s)" : "%s", planned->design->name, entry);
    /* What is replaced differs with the kinds of lock, so each kind gets its own notes. */
    const char *kinds = !planned->lock->rwlock               ? ""
                        : planned->lock->ops == &native_lock ? " with --rwlock"
                                                             : " with --lock and --rwlock";
    double replaced = values_number(&trial->metrics, METRIC_REPLACED);
    if (line[0] && is_news(announcer, text_format("figure %s", name)))
        output_note("The figure of %s is %s", name, line);
    const char *doubt = announcer->campaign->race->figure_doubt;
    if (doubt && is_news(announcer, text_format("doubt %s", name)))
        output_note("In a figure of %s, %s. If that is wrong, run it with LC_ALL=C.", name, doubt);
    if (replaced > 0 && is_news(announcer, text_format("replaced %s%s", name, kinds)))
        output_note("In a trial of %s%s, %s acquisitions went through the replaced lock.", name,
                    kinds, label_count(replaced).text);
    double contended = values_number(&trial->metrics, METRIC_CONTENDED);
    if (contended >= FEW_CONTENDED && is_news(announcer, text_format("share %s%s", name, kinds)))
        output_note(
            "In a trial of %s%s, %s acquisitions had to wait, %g%% of them for a replaced lock.",
            name, kinds, label_count(contended).text,
            floor(1000 * values_number(&trial->metrics, METRIC_CONTENDED_SHARE)) / 10);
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

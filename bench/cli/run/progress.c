#include "bench/cli/run/progress.h"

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

/* `headway` may be NULL. */
void progress_show(struct progress *progress, const struct campaign *campaign, const char *headway)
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

void progress_clear(struct progress *progress)
{
    if (progress->bar_is_drawn)
        fputs("\r\033[K", stderr);
    progress->bar_is_drawn = false;
}

/* The overview's findings in words that need no glossary. */
#include "bench/render/labels.h"
#include "bench/render/overview.h"

#include <math.h>
#include <stdlib.h>

static const char *const growth_words[] = {
    [GROWTH_FALLS] = "slows down",    [GROWTH_UNCLEAR] = "shows no clear gain",
    [GROWTH_SLIGHT] = "barely gains", [GROWTH_PARTIAL] = "scales in part",
    [GROWTH_SOME] = "speeds up",      [GROWTH_GOOD] = "scales well",
};

/* With its lock, if that is not the one that the sentence began with. */
static void append_name(const struct overview *overview, const struct overview_panel *panel,
                        const struct overview_row *row, struct text *out)
{
    const struct result_case *result = row->last->result;
    if (!overview->of_designs && !case_takes_no_lock(result)) {
        text_append(out, result->lock);
        return;
    }
    char *design = overview_design_name(panel, row);
    text_append(out, design);
    free(design);
    if (!case_takes_no_lock(result) && !text_equal(result->lock, panel->lock))
        text_printf(out, " under %s", result->lock);
}

static void append_growth(const struct overview_row *row, struct text *out)
{
    struct label factor = label_times(row->speed_up.median);
    if (isnan(row->speed_up.median))
        text_append(out, " has no figure to start from");
    else if (row->growth == GROWTH_UNKNOWN)
        text_printf(out, " has a speed-up of %s", factor.text);
    else if (row->past_peak)
        text_printf(out, " %s (%s, peak at %u)", growth_words[row->growth], factor.text,
                    row->peak->result->threads);
    else
        text_printf(out, " %s (%s)", growth_words[row->growth], factor.text);
}

static void append_lead(const struct overview *overview, const struct overview_panel *panel,
                        struct text *out)
{
    const struct comparison *lead = &panel->lead;
    bool reversed = lead->outcome == OUTCOME_SLOWER, shown = lead->outcome >= OUTCOME_FASTER;
    const struct overview_row *first = panel->told[reversed], *second = panel->told[!reversed];
    const char *concession = overview->of_designs ? case_concession(first->last->result) : NULL;
    append_name(overview, panel, first, out);
    if (shown)
        text_printf(out, " is %s as fast as ",
                    label_times(reversed ? 1 / lead->ratio : lead->ratio).text);
    else
        text_append(out, lead->outcome ? " is not clearly faster than "
                                       : " has too few rounds to be compared with ");
    append_name(overview, panel, second, out);
    if (shown && concession)
        text_printf(out, ", but %s", concession);
    if (panel->reverses_lead && !reversed)
        text_printf(out, "; under %s it is the slower", panel->reverses_lead);
}

static bool is_unsettled(const struct overview_row *row)
{
    return case_is_unsettled(row->last->result) ||
           (row->first && case_is_unsettled(row->first->result));
}

static void add_panel(const struct overview *overview, const struct overview_panel *panel,
                      struct strings *sentences)
{
    bool grows = panel->from < panel->to, unsettled = false;
    if (panel->told_count < (grows ? 1U : 2U))
        return;
    struct text text = {0};
    char *name = overview_panel_name(overview, panel);
    text_printf(&text, "%s, %s%s%s: ", name,
                label_span((struct thread_span){panel->from, panel->to, false}).text,
                panel->lock ? " under " : "", panel->lock ? panel->lock : "");
    free(name);
    for (size_t i = 0; i < panel->told_count; i++) {
        unsettled |= is_unsettled(panel->told[i]);
        if (!grows)
            continue;
        text_append(&text, i == 0 ? "" : i + 1 < panel->told_count ? ", " : " and ");
        append_name(overview, panel, panel->told[i], &text);
        append_growth(panel->told[i], &text);
    }
    if (panel->others_falling > 1)
        text_printf(&text, ", while the other %zu in the table slow down", panel->others_falling);
    if (panel->told_count > 1) {
        if (grows)
            text_printf(&text, "; at %u threads ", panel->to);
        append_lead(overview, panel, &text);
    }
    strings_printf(sentences, "%s%s.", text.data, unsettled ? "; a longer run may differ" : "");
    text_free(&text);
}

/* ", by up to 2.6× in list/single" */
static void append_widest(const struct lock_difference *difference, enum comparison_outcome outcome,
                          struct text *out)
{
    const struct comparison *widest = &difference->widest[outcome];
    text_printf(out, ", by %s%s (%s/%s)", difference->outcomes[outcome] > 1 ? "up to " : "",
                label_times(fmax(widest->ratio, 1 / widest->ratio)).text, widest->subject->workload,
                widest->subject->design);
}

static void add_difference(const struct overview *overview, struct strings *sentences)
{
    const struct lock_difference *difference = &overview->difference;
    const size_t *outcomes = difference->outcomes;
    if (difference->count == outcomes[OUTCOME_UNKNOWN])
        return;
    bool alike = true;
    for (size_t p = 0; p < overview->panel_count; p++)
        alike &= overview->panels[p].to == overview->panels->to;
    /* The lock that wins more often is the subject. */
    bool turned = outcomes[OUTCOME_SLOWER] > outcomes[OUTCOME_FASTER];
    enum comparison_outcome wins = turned ? OUTCOME_SLOWER : OUTCOME_FASTER;
    enum comparison_outcome losses = turned ? OUTCOME_FASTER : OUTCOME_SLOWER;
    const char *names[] = {difference->lock, difference->other};
    size_t rest = difference->count - outcomes[wins] - outcomes[losses];
    struct text text = {0};
    text_printf(
        &text, "%s against %s, %s: ", names[turned], names[!turned],
        alike ? label_span((struct thread_span){overview->panels->to, overview->panels->to, false})
                    .text
              : "at each workload's most threads");
    if (!outcomes[wins]) {
        text_printf(&text, "no difference is shown in %zu design%s", rest, PLURAL(rest));
    } else {
        text_printf(&text, "%s is faster in %zu of %zu design%s", names[turned], outcomes[wins],
                    difference->count, PLURAL(difference->count));
        append_widest(difference, wins, &text);
    }
    if (outcomes[losses]) {
        text_printf(&text, ", and %s in %zu", names[!turned], outcomes[losses]);
        append_widest(difference, losses, &text);
    }
    if (outcomes[wins] && rest)
        text_printf(&text, "; no difference is shown in the other%s", PLURAL(rest));
    strings_printf(sentences, "%s.", text.data);
    text_free(&text);
}

struct strings overview_sentences(const struct overview *overview)
{
    struct strings sentences = {0};
    for (size_t p = 0; p < overview->panel_count; p++)
        add_panel(overview, &overview->panels[p], &sentences);
    add_difference(overview, &sentences);
    return sentences;
}

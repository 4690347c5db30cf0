#include "bench/render/profile/profile.h"

#include "bench/profile/bottleneck.h"
#include "bench/render/labels.h"
#include "bench/render/prose.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* On one screen. */
enum { MOST_LOCKS = 5, MOST_STACKS = 3, LONGEST_NAME = 32 };
#define WORTH_A_ROW 0.02 /* of the time that threads wanted to work */

static struct label label_share(double fraction)
{
    return isnan(fraction)                      ? label_format("-")
           : fraction > 0 && fraction < 0.00095 ? label_format("<0.1%%")
           : fraction > 0 && fraction < 0.0995  ? label_format("%.1f%%", fraction * 100)
                                                : label_format("%.0f%%", fraction * 100);
}

void profile_render_run(const struct profile *profile, const struct table_style *style,
                        struct text *out)
{
    double locks = 0;
    for (size_t i = 0; i < profile->lock_count; i++)
        locks += profile->locks[i].count;
    struct text line = {0};
    text_printf(&line, "The program %s for %s with %s thread%s on %s CPU%s",
                profile->is_window ? "was watched" : "ran",
                label_duration(profile->seconds * 1e9).text, label_count(profile->threads).text,
                PLURAL(profile->threads), label_si(profile->cpus).text, PLURAL(profile->cpus));
    if (!profile->is_blind)
        text_printf(&line, ", and took %s pthread lock%s", label_count(locks).text, PLURAL(locks));
    if (profile_busy_seconds(profile) < profile->seconds)
        text_printf(&line, ". It was busy for about %s",
                    label_duration(profile_busy_seconds(profile) * 1e9).text);
    text_printf(&line, "%s%s.", profile->ending ? ". It " : "",
                profile->ending ? profile->ending : "");
    if (!profile->is_blind || profile->is_sampled)
        paragraph_render(line.data, 2, style, out);
    text_free(&line);
}

void profile_render_time(const struct profile *profile, const struct table_style *style,
                         struct text *out)
{
    static const char *const headings[] = {"working", "lock waits", "lock CPU",
                                           "idle",    "I/O",        "unexplained"};
    const struct thread_time *time = &profile->time;
    const double parts[] = {time->working, time->lock_wait, time->lock_cpu,
                            time->idle,    time->io,        time->unexplained};
    if (!profile->is_sampled)
        return;
    struct table *table = table_new();
    double whole = 0;
    table_add_column(table, "threads' time", 0);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        table_add_column(table, headings[i], COLUMN_RIGHT);
        whole += parts[i];
    }
    table_add_cell(table, "%s", label_duration(whole * 1e9).text);
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        table_add_cell(table, "%s", label_share(parts[i] / whole).text);
    text_append(out, "\n");
    table_render(table, style, out);
    table_free(table);
    if (profile->queued_seconds > time->working / 4 && profile->queued_seconds > whole / 20) {
        char *remark = text_format("Working includes %s of waiting for a CPU.",
                                   label_duration(profile->queued_seconds * 1e9).text);
        paragraph_render(remark, 0, style, out);
        free(remark);
    }
}

/* A long C++ name loses its outer scopes. */
static const char *shortened(const char *name)
{
    for (const char *scope;
         strlen(name) > LONGEST_NAME && (scope = strstr(name, "::")) && strstr(scope + 2, "::");)
        name = scope + 2;
    return name;
}

static void add_durations(struct table *table, const struct durations *durations)
{
    if (isnan(durations->p50))
        table_add_cell(table, "-");
    else
        table_add_cell(table, "%s / %s", label_duration(durations->p50).text,
                       label_duration(durations->p99).text);
}

static void add_time_if_any(struct table *table, double seconds)
{
    table_add_cell(table, "%s", seconds > 0 ? label_duration(seconds * 1e9).text : "-");
}

static void add_name(struct table *table, const struct profile_view *view,
                     const struct profile_lock *lock)
{
    const char *name = view->shows_all ? lock->name : shortened(lock->name);
    struct label count = label_format(" ×%s", label_count(lock->count).text);
    table_add_cell(table, "%s%s%s", lock->is_variable ? "" : "in ", name,
                   lock->count > 1 ? count.text : "");
}

static void add_lock(struct table *table, const struct profile_view *view, size_t index)
{
    const struct profile *profile = view->profile;
    const struct profile_lock *lock = &profile->locks[index];
    table_add_cell(table, "%zu", index + 1);
    add_name(table, view, lock);
    table_add_cell(table, "%s", lock->kind);
    table_add_cell(table, "%s", label_count(lock->threads).text);
    table_add_cell(table, "%s", label_count(lock->acquisitions).text);
    table_add_cell(table, "%s", label_share(lock->contended / lock->acquisitions).text);
    table_add_cell(table, "%s", label_duration(lock->wait_seconds * 1e9).text);
    add_time_if_any(table, lock->longest_wait_seconds);
    add_time_if_any(table, lock->read_cost_seconds);
    table_add_cell(table, "%s",
                   label_share(lock_cost_seconds(lock) / profile->thread_seconds).text);
    table_add_cell(table, "%s", label_share(lock_held_share(profile, lock)).text);
    add_durations(table, &lock->hold);
    add_durations(table, &lock->gap);
    table_add_cell(table, "%s",
                   label_share(lock->reads > 0 ? lock->reads / lock->acquisitions : NAN).text);
    add_durations(table, &lock->read_hold);
}

static struct table *lock_table(const struct profile_view *view, size_t count, bool spills)
{
    static const char *const figures[] = {
        "threads", "taken", "contended",    "waited",      "longest", "read cost",
        "share",   "held",  "hold p50/p99", "gap p50/p99", "reads",   "read p50/p99"};
    struct table *table = table_new();
    table_add_column(table, "#", COLUMN_RIGHT);
    table_add_column(table, "lock", COLUMN_TIGHT | COLUMN_WRAPS | (spills ? COLUMN_SPILLS : 0));
    table_add_column(table, "kind", spills ? COLUMN_SPILLS : 0);
    for (size_t i = 0; i < COUNT_OF(figures); i++)
        table_add_column(table, figures[i],
                         COLUMN_RIGHT | COLUMN_SPARSE | (spills ? COLUMN_SPILLS : 0));
    for (size_t i = 0; i < count; i++)
        add_lock(table, view, i);
    return table;
}

static void render_legend(const struct profile *profile, size_t shown,
                          const struct table_style *style, struct text *out)
{
    struct text legend = {0};
    double rest_seconds = 0;
    for (size_t i = shown; i < profile->lock_count; i++)
        rest_seconds += profile->locks[i].wait_seconds;
    if (shown < profile->lock_count)
        text_printf(&legend, "%zu more, with %s of waiting, are in --details. ",
                    profile->lock_count - shown, label_duration(rest_seconds * 1e9).text);
    text_append(&legend,
                "share: of all threads' time. held: of the busy time, for a row's busiest lock. "
                "gap: from a thread's release to its next try.");
    paragraph_render(legend.data, 0, style, out);
    text_free(&legend);
}

void profile_render_locks(const struct profile_view *view, const struct table_style *style,
                          struct text *out)
{
    size_t count = view->profile->lock_count;
    count = view->shows_all || count < MOST_LOCKS ? count : MOST_LOCKS;
    if (count == 0)
        return;
    struct table *table = lock_table(view, count, !style->html);
    text_append(out, "\n");
    table_render(table, style, out);
    table_free(table);
    render_legend(view->profile, count, style, out);
}

/* The stacks that start at one place, as the most waited for of them with the time of all. */
struct place {
    const struct stack *stack;
    char *text;
    double wait_seconds;
};

static int compare_places(const void *a, const void *b)
{
    const struct place *first = a, *second = b;
    return (first->wait_seconds < second->wait_seconds) -
           (first->wait_seconds > second->wait_seconds);
}

static struct place *places_of(const struct stacks *stacks, bool keeps_apart, size_t *count)
{
    struct place *places = NEW(struct place, stacks->count + 1);
    *count = 0;
    for (size_t i = 0; i < stacks->count; i++) {
        char *text = stack_describe(&stacks->items[i]);
        size_t at = keeps_apart ? *count : 0;
        while (at < *count && strcmp(places[at].text, text) != 0)
            at++;
        if (at == *count)
            places[(*count)++] = (struct place){&stacks->items[i], text, 0};
        else
            free(text);
        places[at].wait_seconds += stacks->items[i].wait_seconds;
    }
    qsort(places, *count, sizeof *places, compare_places);
    return places;
}

static void add_callers(struct table *table, const struct stack *stack)
{
    for (size_t i = stack->wrapper_count + 1; i < stack->frame_count; i++) {
        char *text = frame_describe(&stack->frames[i]);
        table_add_cell(table, "%s", "");
        table_add_cell(table, "%s", "");
        table_add_cell(table, "from %s", text);
        free(text);
    }
}

static void add_stacks(struct table *table, const struct profile_view *view, const char *role,
                       const struct stacks *stacks, double wait_seconds)
{
    size_t count;
    struct place *places = places_of(stacks, view->shows_all, &count);
    for (size_t i = 0; i < count; i++) {
        double share = fmin(1, places[i].wait_seconds / wait_seconds);
        if (i == 0 || (share >= 0.01 && (view->shows_all || i < MOST_STACKS))) {
            table_add_cell(table, "%s", i ? "" : role);
            table_add_cell(table, "%s", label_share(share).text);
            table_add_cell(table, "%s", places[i].text);
            if (view->shows_all)
                add_callers(table, places[i].stack);
        }
        free(places[i].text);
    }
    free(places);
}

void profile_render_stacks(const struct profile_view *view, const struct profile_lock *lock,
                           const struct table_style *style, struct text *out)
{
    if (lock->waiters.count + lock->holders.count == 0)
        return;
    struct table *table = table_new();
    table_add_column(table, label_format("lock %td", lock - view->profile->locks + 1).text, 0);
    table_add_column(table, "wait", COLUMN_RIGHT);
    table_add_column(table, "where", COLUMN_WRAPS);
    add_stacks(table, view, lock_costs_by_reading(lock) ? "readers" : "waiters", &lock->waiters,
               lock_cost_seconds(lock));
    add_stacks(table, view, "holders", &lock->holders, lock_cost_seconds(lock));
    text_append(out, "\n");
    table_render(table, style, out);
    table_free(table);
}

static void render_sampled_stacks(const struct profile_view *view, const struct sampled *sampled,
                                  const char *heading, const struct table_style *style,
                                  struct text *out)
{
    if (sampled->waiters.count == 0)
        return;
    struct table *table = table_new();
    table_add_column(table, heading, 0);
    table_add_column(table, "time", COLUMN_RIGHT);
    table_add_column(table, "where", COLUMN_WRAPS);
    add_stacks(table, view, "callers", &sampled->waiters, sampled_seconds(sampled));
    text_append(out, "\n");
    table_render(table, style, out);
    table_free(table);
}

/* `letter` tells its rows from those of the other tables. */
static void render_sampled_list(const struct profile_view *view, const struct sampled_list *list,
                                const char *heading, char letter, const struct table_style *style,
                                struct text *out)
{
    double least = WORTH_A_ROW * profile_wanted_seconds(view->profile);
    size_t count = 0;
    while (
        count < list->count &&
        (view->shows_all || (count < MOST_STACKS && sampled_seconds(&list->items[count]) > least)))
        count++;
    if (count == 0)
        return;
    struct table *table = table_new();
    table_add_column(table, "#", COLUMN_RIGHT);
    table_add_column(table, heading, COLUMN_TIGHT | COLUMN_WRAPS);
    table_add_column(table, "runtime", COLUMN_SPARSE);
    table_add_column(table, "waited", COLUMN_RIGHT);
    table_add_column(table, "CPU", COLUMN_RIGHT);
    table_add_column(table, "samples", COLUMN_RIGHT | COLUMN_SPARSE);
    for (const struct sampled *at = list->items; at < END_OF(list->items, count); at++) {
        table_add_cell(table, "%c%td", letter, at - list->items + 1);
        table_add_cell(table, "%s", at->name);
        table_add_cell(table, "%s", at->runtime ? at->runtime : "-");
        add_time_if_any(table, at->wait_seconds);
        add_time_if_any(table, at->cpu_seconds);
        table_add_cell(table, "%s", at->samples > 0 ? label_count(at->samples).text : "-");
    }
    text_append(out, "\n");
    table_render(table, style, out);
    table_free(table);
    for (size_t i = 0; i < (view->shows_all ? count : 1); i++)
        render_sampled_stacks(view, &list->items[i], label_format("%c%zu", letter, i + 1).text,
                              style, out);
}

void profile_render_sampled(const struct profile_view *view, const struct table_style *style,
                            struct text *out)
{
    render_sampled_list(view, &view->profile->sampled, "sampled lock", 'S', style, out);
    render_sampled_list(view, &view->profile->unexplained, "unexplained", 'U', style, out);
}

static void render_next_steps(const struct profile_view *view, const struct table_style *style,
                              struct text *out)
{
    struct strings steps = profile_next_steps(view);
    for (size_t i = 0; i + 1 < steps.count; i += 2) {
        paragraph_render(steps.items[i + 1], 2, style, out);
        char *command = text_printable(steps.items[i]); /* on one line, to be pasted */
        text_printf(out, "    %s\n", command);
        free(command);
    }
    strings_free(&steps);
}

void profile_render(const struct profile_view *view, const struct table_style *style,
                    struct text *out)
{
    const struct profile *profile = view->profile;
    profile_render_run(profile, style, out);
    profile_render_time(profile, style, out);
    profile_render_locks(view, style, out);
    /* On one screen, the second lock gets its stacks only if it is a close second. */
    for (size_t i = 0; i < profile->lock_count; i++)
        if (view->shows_all || i == 0 ||
            (i == 1 &&
             lock_cost_seconds(&profile->locks[1]) > lock_cost_seconds(&profile->locks[0]) / 2))
            profile_render_stacks(view, &profile->locks[i], style, out);
    profile_render_sampled(view, style, out);
    list_render(&profile->notes, style, out);
    struct strings verdict = profile_verdict(view);
    list_render(&verdict, style, out);
    strings_free(&verdict);
    render_next_steps(view, style, out);
}

/* A profile as a page: the verdict first, then every lock and its stacks. */
#include "bench/render/report/page.h"
#include "bench/render/profile/profile.h"
#include "bench/render/report/html.h"

#include <stdlib.h>

static void append_verdict(const struct profile_view *view, struct text *out)
{
    struct strings verdict = profile_verdict(view), steps = profile_next_steps(view);
    page_append_advice(&verdict, out);
    for (size_t i = 0; i < view->profile->notes.count; i++) {
        text_append(out, "<p class=\"warning\">");
        html_text(out, view->profile->notes.items[i]);
        text_append(out, "</p>\n");
    }
    for (size_t i = 0; i + 1 < steps.count; i += 2) {
        html_element(out, "p", steps.items[i + 1]);
        html_element(out, "pre", steps.items[i]);
    }
    strings_free(&verdict);
    strings_free(&steps);
}

void page_append_profile(const struct profile *profile, const char *path, struct text *out)
{
    const struct table_style style = {.html = true};
    const struct profile_view view = {profile, .shows_all = true, .path = path};
    page_append_head("lockscale profile", out);
    text_append(out, "<body>\n<header>\n<h1>lockscale profile</h1>\n");
    profile_render_run(profile, &style, out);
    text_append(out, "</header>\n<main class=\"profile\">\n");
    append_verdict(&view, out);
    text_append(out, profile->is_sampled ? "<h2>The threads' time</h2>" : "");
    profile_render_time(profile, &style, out);
    profile_render_sampled(&view, &style, out);
    text_append(out, profile->lock_count ? "<h2>Locks</h2>" : "");
    profile_render_locks(&view, &style, out);
    for (size_t i = 0; i < profile->lock_count && profile->locks[i].waiters.count; i++) {
        text_printf(out, "<details%s>\n<summary>Stacks of lock %zu: ", i ? "" : " open", i + 1);
        html_text(out, profile->locks[i].name);
        text_append(out, "</summary>");
        profile_render_stacks(&view, &profile->locks[i], &style, out);
        text_append(out, "</details>\n");
    }
    text_append(out, "</main>\n</body>\n</html>\n");
}

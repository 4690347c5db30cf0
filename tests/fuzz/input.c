/* Feeds one input to every parser, and what they accept to the code behind them. `tests/fuzz/run`
 * drives it with libFuzzer; tests/unit/store.c with seeded mutations and past findings. */
#include "tests/fuzz/input.h"

#include "bench/analysis/stats/summary.h"
#include "bench/base/json.h"
#include "bench/plan/plan.h"
#include "bench/profile/file.h"
#include "bench/render/profile/profile.h"
#include "bench/render/scoreboard.h"
#include "bench/render/show.h"
#include "bench/store/read.h"
#include "bench/store/write.h"

#include <string.h>

static bool plan_for_small_machine(const struct suite *suite, const struct selection *flags)
{
    static struct topology topology;
    struct error error;
    if (!topology.cpus && !topology_load(&topology, "package:2 core:1 pu:2", &error))
        abort();
    struct catalog catalog;
    struct plan plan = {0};
    catalog_init(&catalog);
    bool planned = plan_build(&plan, suite, flags, &catalog, &topology, &error);
    plan_free(&plan);
    catalog_free(&catalog);
    return planned;
}

static bool feed_suite(const char *bytes, size_t count)
{
    struct suite suite = {0};
    struct error error;
    bool accepted = suite_parse(&suite, "input", bytes, count, &error) &&
                    plan_for_small_machine(&suite, &(struct selection){0});
    suite_free(&suite);
    return accepted;
}

/* The first byte picks the flag. */
static bool feed_flag(const char *bytes, size_t count)
{
    if (count == 0 || count > 60)
        return false;
    char *text = text_format("%.*s", (int)count - 1, bytes + 1);
    struct selection flags = {0};
    struct error error;
    enum key key = (unsigned char)bytes[0] % KEY_COUNT;
    bool accepted = selection_add(&flags, key, text, &error) &&
                    (key == KEY_THREADS || plan_for_small_machine(NULL, &flags));
    selection_free(&flags);
    free(text);
    return accepted;
}

bool reprint_results(const char *bytes, size_t count, struct text *out)
{
    struct results results = {0};
    struct error error;
    json_t *root = json_parse_bytes("input", bytes, count, &error);
    bool accepted = root && results_read_json(&results, "input", root, &error);
    if (accepted) {
        struct text tables = {0};
        show_tables(&results, true, &(struct table_style){.width = 80}, &tables);
        struct scoreboard board = scoreboard_of(&results, metric_throughput);
        scoreboard_render(&board, true, &(struct table_style){.width = 80}, &tables);
        scoreboard_free(&board);
        text_free(&tables);
        results_print(&results, summary_json_of, out);
    }
    results_free(&results);
    json_decref(root);
    return accepted;
}

/* Whatever is accepted must be written as a file that reads back to the same. */
static bool feed_results(const char *bytes, size_t count)
{
    struct text once = {0}, twice = {0};
    bool accepted = reprint_results(bytes, count, &once);
    if (accepted &&
        (!reprint_results(once.data, once.length, &twice) || strcmp(once.data, twice.data) != 0))
        abort();
    text_free(&once);
    text_free(&twice);
    return accepted;
}

static bool feed_profile(const char *bytes, size_t count)
{
    struct profile profile = {0};
    struct error error;
    struct text out = {0};
    json_t *root = json_parse_bytes("input", bytes, count, &error);
    bool accepted = root && profile_read_json(&profile, "input", root, &error);
    if (accepted) {
        profile_render(&(struct profile_view){.profile = &profile, .shows_all = true},
                       &(struct table_style){.width = 80}, &out);
        profile_render_folded(&profile, true, &out);
        profile_render_suite(&profile, &out, &error);
    }
    text_free(&out);
    profile_free(&profile);
    json_decref(root);
    return accepted;
}

bool feed_parsers(const char *bytes, size_t count)
{
    return feed_suite(bytes, count) + feed_flag(bytes, count) + feed_results(bytes, count) +
               feed_profile(bytes, count) >
           0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    feed_parsers((const char *)data, size);
    return 0;
}

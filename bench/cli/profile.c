#include "bench/render/profile/profile.h"

#include "bench/base/file.h"
#include "bench/cli/destination.h"
#include "bench/cli/main.h"
#include "bench/cli/output.h"
#include "bench/profile/bottleneck.h"
#include "bench/profile/file.h"
#include "bench/profile/profiling.h"
#include "bench/program/executable.h"

#include <stdlib.h>
#include <string.h>

/* The output is checked before the program runs, because that may take hours. */
static bool check_output(const struct invocation *invocation, const char *path, struct error *error)
{
    struct destination destination = {0};
    bool is_free = !path || destination_claim_new(&destination, path,
                                                  option_value(invocation, OPTION_FORCE), error);
    destination_release(&destination);
    return is_free;
}

static bool check_arguments(const struct invocation *invocation, const struct profile_view *view,
                            struct error *error)
{
    const struct strings *operands = &invocation->operands;
    bool has_process = option_value(invocation, OPTION_PID);
    if ((operands->count > 0) + (invocation->program.count > 0) + has_process != 1)
        return FAIL(
            error, "profile takes a program, --pid or a saved profile; usage: lockscale profile %s",
            invocation->command->operands);
    if (operands->count > 1 || (operands->count && !executable_is_data(operands->items[0]) &&
                                executable_is_found(operands->items[0])))
        return FAIL(error, "a program goes after --, as in `lockscale profile -- %.200s`",
                    operands->items[0]);
    bool has_delay = invocation->numbers[OPTION_PROFILE_DELAY] > 0;
    if (operands->count && (has_delay || option_value(invocation, OPTION_PROFILE_DURATION)))
        return FAIL(error, "a saved profile has no window to choose with --delay or --duration");
    if (view->suite_path && (has_process || has_delay))
        return FAIL(error,
                    "--suite needs a lock's holds, which are not timed with --pid or --delay");
    const char *other = operands->count ? operands->items[0] : view->path;
    if (view->suite_path && other &&
        (strcmp(other, view->suite_path) == 0 || file_same(other, view->suite_path)))
        return FAIL(error, "the suite would replace the profile %s", other);
    return check_output(invocation, view->path, error) &&
           check_output(invocation, view->suite_path, error);
}

static json_t *json_with_verdict(const struct profile_view *view)
{
    json_t *json = profile_to_json(view->profile), *verdict = json_object(), *text = json_array();
    struct bottleneck bottleneck = bottleneck_of(view->profile);
    struct strings sentences = profile_verdict(view);
    for (size_t i = 0; i < sentences.count; i++)
        json_array_append_new(text, json_from_text(sentences.items[i]));
    strings_free(&sentences);
    json_object_set_new(verdict, "matters",
                        bottleneck.answer == CANNOT_TELL
                            ? json_null()
                            : json_boolean(bottleneck.answer == A_LOCK_MATTERS));
    json_set_text(verdict, "lock",
                  bottleneck.lock      ? bottleneck.lock->name
                  : bottleneck.sampled ? bottleneck.sampled->name
                                       : NULL);
    json_set_number(verdict, "bound_over_run", bottleneck.bound_over_run);
    json_set_number(verdict, "bound_over_one_thread", bottleneck.bound_over_one_thread);
    json_object_set_new(verdict, "text", text);
    json_object_set_new(json, "verdict", verdict);
    return json;
}

static bool save(const struct profile_view *view, struct error *error)
{
    struct text text = {0};
    json_t *json = json_with_verdict(view);
    json_append_pretty(&text, json);
    json_decref(json);
    bool saved = file_replace(view->path, text.data, text.length, error);
    text_free(&text);
    return saved;
}

static bool save_suite(const struct profile_view *view, struct error *error)
{
    const struct sampled *sampled = bottleneck_of(view->profile).sampled;
    if (sampled)
        return FAIL(error,
                    "no model was written: the %.300s was only sampled, so its holds are unknown",
                    sampled->name);
    struct text text = {0};
    bool saved = profile_render_suite(view->profile, &text, error) &&
                 file_replace(view->suite_path, text.data, text.length, error);
    text_free(&text);
    return saved;
}

static void present(const struct invocation *invocation, const struct profile_view *view,
                    bool as_json)
{
    struct table_style style = output_style(invocation);
    struct text text = {0};
    if (as_json) {
        output_json(json_with_verdict(view));
    } else if (format_is(invocation, "table")) {
        profile_render(view, &style, &text);
    } else {
        profile_render_folded(view->profile, format_is(invocation, "folded-holders"), &text);
    }
    output_text(&text);
    for (size_t i = 0;
         (as_json || !format_is(invocation, "table")) && i < view->profile->notes.count; i++)
        output_note("%s", view->profile->notes.items[i]);
}

static int execute(const struct invocation *invocation, struct error *error)
{
    const char *output = option_value(invocation, OPTION_OUTPUT);
    bool to_stdout = output && strcmp(output, "-") == 0;
    bool as_json = to_stdout || format_is(invocation, "json");
    struct profile profile = {0};
    struct profile_view view = {&profile, option_value(invocation, OPTION_DETAILS) != NULL,
                                to_stdout ? NULL : output, option_value(invocation, OPTION_SUITE)};
    struct profiling profiling = {&invocation->program,
                                  (pid_t)invocation->numbers[OPTION_PID],
                                  (uint64_t)invocation->numbers[OPTION_PROFILE_DELAY],
                                  (uint64_t)invocation->numbers[OPTION_PROFILE_DURATION],
                                  as_json || !format_is(invocation, "table"),
                                  main_restore_inherited};
    const char *input = invocation->operands.count ? invocation->operands.items[0] : NULL;
    int interruption = 0;
    if (!check_arguments(invocation, &view, error) ||
        !(input ? profile_read_file(&profile, input, error)
                : profile_program(&profiling, &profile, &interruption, error))) {
        profile_free(&profile);
        return EXIT_BAD_INPUT;
    }
    /* A profile that cannot be saved is still shown. */
    bool saved =
        (!view.path || save(&view, error)) && (!view.suite_path || save_suite(&view, error));
    view.suite_path = saved ? view.suite_path : NULL;
    view.path = saved && view.path ? view.path : input;
    present(invocation, &view, as_json);
    bool failed = !input && profile.ending;
    profile_free(&profile);
    return !saved         ? EXIT_BAD_INPUT
           : interruption ? EXIT_SIGNAL + interruption
           : failed       ? EXIT_FOUND_FAULT
                          : EXIT_FINE;
}

const struct command profile_command = {
    .name = "profile",
    .operands = "[options] -- PROGRAM ARG... | --pid PID | FILE",
    .max_operands = SIZE_MAX,
    .takes_program = true,
    .summary = "find out whether a lock slows a program down, and which one",
    .description =
        "Runs an unmodified program, or watches a running process, together with its children. It "
        "prints where the threads' time went, which locks they waited for, and where in the code "
        "they waited. It then gives one of three verdicts: a lock slows the program down, no lock "
        "does, or the profile cannot tell.\nStop a server with Ctrl-C. With any format but table, "
        "the program's own output goes to standard error. Given a file in place of a program, it "
        "prints that saved profile.",
    .formats = (const char *const[]){"table", "json", "folded", "folded-holders", NULL},
    .examples = (const char *const[]){"lockscale profile -- ./server --port 8080",
                                      "lockscale profile --pid 4242 --duration 10s",
                                      "lockscale profile -o app.json --suite model.json -- ./app",
                                      "lockscale profile app.json --format folded", NULL},
    .writes = "JSON",
    .execute = execute,
};

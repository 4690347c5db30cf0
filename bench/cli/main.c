#include "bench/cli/main.h"

#include "bench/base/json.h"
#include "bench/base/limits.h"
#include "bench/base/names.h"
#include "bench/cli/manual.h"
#include "bench/cli/options.h"
#include "bench/cli/output.h"
#include "config.h"

#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static void render_version(struct text *out)
{
    text_append(out, PACKAGE_STRING "\n");
}

static void render_overview(struct text *out)
{
    help_render(NULL, out);
}

/* These flags make the program describe itself. `make install` uses the last two. */
static const struct {
    const char *word;
    void (*render)(struct text *out);
} self_descriptions[] = {
    {"--help", render_overview},
    {"-h", render_overview},
    {"help", render_overview},
    {"--version", render_version},
    {"-V", render_version},
    {"--man-page", man_page_render},
    {"--bash-completion", completion_render},
};

static int print_help(const struct command *command)
{
    struct text text = {0};
    help_render(command, &text);
    output_text(&text);
    return EXIT_FINE;
}

static int dispatch(char *const *words, struct error *error)
{
    if (!words[0]) {
        error_set(error, "no command; try `lockscale run` or `lockscale --help`");
        return EXIT_BAD_INPUT;
    }
    if (name_equal(words[0], "help") && words[1]) {
        const struct command *command = command_find(words[1], error);
        return command ? print_help(command) : EXIT_BAD_INPUT;
    }
    struct suggestion suggestion = {.typed = words[0]};
    for (size_t i = 0; i < COUNT_OF(self_descriptions); i++) {
        suggestion_offer(&suggestion, self_descriptions[i].word);
        if (name_equal(words[0], self_descriptions[i].word)) {
            struct text text = {0};
            self_descriptions[i].render(&text);
            output_text(&text);
            return EXIT_FINE;
        }
    }
    if (words[0][0] == '-') {
        suggestion_report(&suggestion, "flag", error);
        error_set(error, "%s Other flags go after a command.", error->message);
        return EXIT_BAD_INPUT;
    }
    struct invocation invocation = {0};
    int status = !invocation_parse(&invocation, words, error) ? EXIT_BAD_INPUT
                 : option_value(&invocation, OPTION_HELP)
                     ? print_help(invocation.command)
                     : invocation.command->execute(&invocation, error);
    invocation_free(&invocation);
    return status;
}

static struct {
    bool was_closed[STDERR_FILENO + 1];
    sighandler_t on_file_size, on_child;
} inherited;

/* Opens any standard stream that is closed. Otherwise the first file that is opened, such as a
 * journal, would receive the progress lines. */
static void occupy_closed_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        inherited.was_closed[stream] = fcntl(stream, F_GETFD) < 0;
        if (inherited.was_closed[stream] && open("/dev/null", O_RDONLY) < 0)
            _exit(EXIT_BAD_INPUT);
    }
}

void main_restore_inherited(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (inherited.was_closed[stream])
            close(stream);
    signal(SIGXFSZ, inherited.on_file_size);
    signal(SIGCHLD, inherited.on_child);
}

/* glibc reserves 64 MiB of addresses for each thread's own arena. Arenas keep a thread's queue
 * nodes on its own NUMA node, so they are rationed only when the address space is limited. They may
 * then take an eighth of it. */
static void ration_arenas(void)
{
#ifdef M_ARENA_MAX
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur >> 29 < MAX_THREADS)
        mallopt(M_ARENA_MAX, 1 + (int)(limit.rlim_cur >> 29));
#endif
}

int main(int argc, char **argv)
{
    occupy_closed_streams();
    /* A file past its size limit is then an error like a full disk. */
    inherited.on_file_size = signal(SIGXFSZ, SIG_IGN);
    /* If the parent left SIGCHLD ignored, no child could be waited for. */
    inherited.on_child = signal(SIGCHLD, SIG_DFL);
    ration_arenas();
    json_setup();
    struct error error = {{0}};
    int status = dispatch(argv + (argc > 0), &error);
    if (status != EXIT_BAD_INPUT && (fflush(stdout) != 0 || ferror(stdout))) {
        error_set(&error, "cannot write the output: %s", strerror(errno));
        status = EXIT_BAD_INPUT;
    }
    if (status == EXIT_BAD_INPUT)
        output_note("lockscale: %s", error.message);
    return status;
}

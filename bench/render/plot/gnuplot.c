#include "bench/render/plot/gnuplot.h"

#include "bench/process/subprocess.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* The dynamic loader exits with this status when a library is missing. */
#define EXIT_NOT_FOUND 127
#define INSTALL "install gnuplot-nox (apt) or gnuplot-minimal (dnf)"

struct outcome {
    int status; /* as from waitpid */
    struct text output;
};

/* `folder` and `operand` may be NULL. */
static bool run(const char *folder, const char *option, const char *operand,
                struct outcome *outcome, struct error *error)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return FAIL(error, "cannot start gnuplot: %s", strerror(errno));
    const char *words[] = {"gnuplot", "--default-settings", option, operand, NULL};
    pid_t child = subprocess_spawn(&(struct subprocess_command){words, folder, ends[1], ends[1]},
                                   SUBPROCESS_TIED);
    int cause = errno;
    close(ends[1]);
    char block[4096];
    for (ssize_t count; (count = DESPITE_SIGNALS(read(ends[0], block, sizeof block))) > 0;)
        text_append_bytes(&outcome->output, block, (size_t)count);
    close(ends[0]);
    if (child < 0 && cause != EAGAIN && cause != ENOMEM && cause != EMFILE)
        return FAIL(error, "cannot run gnuplot (%s): " INSTALL, strerror(cause));
    if (child < 0)
        return FAIL(error, "cannot start gnuplot: %s", strerror(cause));
    if ((outcome->status = subprocess_wait(child)) < 0)
        return FAIL(error, "cannot wait for gnuplot: %s", strerror(errno));
    return true;
}

/* gnuplot echoes the line at fault, and says last what is wrong with it. */
static const char *last_line(struct text *output)
{
    while (output->length && strchr(" \t\n", output->data[output->length - 1]))
        output->data[--output->length] = '\0';
    const char *line = strrchr(text_string(output), '\n');
    line = line ? line : text_string(output);
    return line + strspn(line, " \t\n");
}

static bool succeeded(struct outcome *outcome, struct error *error)
{
    if (WIFSIGNALED(outcome->status))
        return FAIL(error, "gnuplot %s", subprocess_describe(outcome->status).text);
    if (WEXITSTATUS(outcome->status) == EXIT_NOT_FOUND)
        return FAIL(error, "cannot run gnuplot (%s): " INSTALL, last_line(&outcome->output));
    return WEXITSTATUS(outcome->status) == 0 ||
           FAIL(error, "gnuplot failed: %s", last_line(&outcome->output));
}

static bool is_able(const char *answer, enum picture_format format, struct error *error)
{
    const char *version = strstr(answer, "version ");
    if (version && strtod(version + strlen("version "), NULL) < 5.2)
        return FAIL(error, "gnuplot is too old: install version 5.2 or later");
    if ((format == FORMAT_PNG && !strstr(answer, " pngcairo ")) ||
        (format == FORMAT_PDF && !strstr(answer, " pdfcairo ")))
        return FAIL(
            error,
            "this gnuplot cannot write %s files: install gnuplot-nox (apt) or gnuplot (dnf), "
            "or use --format svg",
            picture_extension(format));
    return true;
}

bool gnuplot_check(enum picture_format format, struct error *error)
{
    struct outcome outcome = {0};
    bool able =
        run(NULL, "-e", "print 'version ', GPVAL_VERSION, GPVAL_TERMINALS", &outcome, error) &&
        succeeded(&outcome, error) && is_able(text_string(&outcome.output), format, error);
    text_free(&outcome.output);
    return able;
}

bool gnuplot_run(const char *folder, const char *script, struct error *error)
{
    struct outcome outcome = {0};
    bool ran = run(folder, script, NULL, &outcome, error) && succeeded(&outcome, error);
    text_free(&outcome.output);
    return ran;
}

#include "bench/check/probe.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

void probe_scene(struct probe *probe, const char *scene)
{
    snprintf(probe->board->scene, sizeof probe->board->scene, "%s", scene);
}

void probe_note(struct probe *probe, const char *format, ...)
{
    struct check_finding *finding = &probe->board->finding;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(finding->detail, sizeof finding->detail, format, arguments);
    va_end(arguments);
}

void probe_conclude(struct probe *probe, enum check_status status, const char *format, ...)
{
    struct board *board = probe->board;
    if (!atomic_exchange(&board->concluding, true)) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(board->finding.detail, sizeof board->finding.detail, format, arguments);
        va_end(arguments);
        board->finding.status = status;
        atomic_store(&board->concluded, true);
        kill(getpid(), SIGKILL); /* in _exit, ThreadSanitizer would wait for the other threads */
    }
    for (;;)
        pause();
}

uint32_t probe_threads(const struct probe *probe, uint32_t wanted)
{
    uint32_t limit = probe->subject.ops->max_threads;
    return limit && limit < wanted ? limit : wanted;
}

void board_set_polite(struct board *board, uint32_t records, bool polite)
{
    for (uint32_t i = 0; i < records; i++)
        __atomic_store_n(&board->records[i].context.polite, polite, __ATOMIC_RELAXED);
}

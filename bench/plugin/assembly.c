/* Marking the instructions that the compiler does not instrument. */
#include "bench/plugin/compile.h"

#include "bench/base/file.h"
#include "bench/check/check.h"

#include <fnmatch.h>
#include <string.h>

#define MAX_ASSEMBLY_BYTES ((size_t)512 << 20)

/* Patterns for a statement; each list ends with NULL. What the compiler emits for an intrinsic, or
 * in a function that is exempt from sanitizers, if it synchronises or tells the time: */
#if defined(__x86_64__)
#define CALL "call " CHECK_ASSEMBLY_SYMBOL "@PLT\n"
static const char *const unseen[] = {"lock*",   "xchg*[([]*", "[ms]fence", "movnt*",
                                     "rdtsc*",  "rdpid*",     "rdrand*",   "xbegin*",
                                     "*mwait*", "tpause*",    NULL};
#elif defined(__aarch64__)
#define CALL "bl " CHECK_ASSEMBLY_SYMBOL "\n"
static const char *const unseen[] = {
    "d[ms]b*", "lda[prx]*", "ldx[pr]*", "stl[rx]*",           "cas*", "swp*", "ldadd*", "ldclr*",
    "ldset*",  "wfe",       "mrs*cnt*", "bl[ \t]__aarch64_*", NULL};
#else
#define CALL ""
static const char *const unseen[] = {NULL};
#endif

/* In the source's own assembly everything else counts as unseen, and so do bare bytes. */
static const char *const harmless[] = {
    "",    "#*",         "//*", ".*",  "*:",          "pause", "yield",
    "isb", "isb[ \t]sy", "nop", "rep", "rep[ \t]nop", NULL};
static const char *const bytes[] = {".byte*", ".inst*", NULL};
/* GCC and clang bracket that assembly with these. */
static const char *const opening[] = {"#APP", "//APP", NULL};
static const char *const closing[] = {"#NO_APP", "//NO_APP", NULL};

static bool is_any(const char *statement, const char *const *patterns)
{
    while (*patterns && fnmatch(*patterns, statement, 0) != 0)
        patterns++;
    return *patterns != NULL;
}

static bool hides_something(const char *line, bool is_inline)
{
    if (!is_inline) {
        const char *after_word = line + strcspn(line, ":= \t");
        bool defines_name = after_word[strspn(after_word, " ")] == '=' || *after_word == ':';
        return !defines_name && is_any(line, unseen);
    }
    if (line[0] == '#' || line[0] == '/')
        return false;
    struct strings statements = {0};
    strings_split(&statements, line, ';');
    bool hides = false;
    for (size_t i = 0; i < statements.count; i++)
        hides |= !is_any(statements.items[i], harmless) || is_any(statements.items[i], bytes);
    strings_free(&statements);
    return hides;
}

bool plugin_mark_assembly(const char *path, struct error *error)
{
    if (!CALL[0])
        return FAIL(error, "only the assembly of x86-64 and 64-bit Arm can be read");
    struct text text = {0}, marked = {0};
    struct strings lines = {0};
    bool ok = file_read(path, MAX_ASSEMBLY_BYTES, &text, error), is_inline = false;
    strings_split(&lines, text_string(&text), '\n');
    for (size_t i = 0; i < lines.count; i++) {
        const char *line = lines.items[i];
        is_inline = is_any(line, opening) || (is_inline && !is_any(line, closing));
        text_printf(&marked, "%s%s\n", hides_something(line, is_inline) ? CALL : "", line);
    }
    ok = ok && file_replace(path, text_string(&marked), marked.length, error);
    strings_free(&lines);
    text_free(&marked);
    text_free(&text);
    return ok;
}

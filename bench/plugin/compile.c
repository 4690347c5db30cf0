#include "bench/plugin/compile.h"

#include "bench/base/file.h"
#include "bench/base/resource.h"
#include "bench/check/check.h"
#include "bench/plugin/child.h"
#include "config.h"

#include <ctype.h>
#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_SOURCE_BYTES ((size_t)64 << 20)
#define PACKAGES_MARK "lockscale-packages:"

#define PLUGIN_FLAGS "-O2 -g -fPIC -shared -pthread -fno-plt -falign-functions=64"
#ifdef LOCKSCALE_SANITIZER
/* ThreadSanitizer sees only the atomics that were compiled for it. */
#define SANITIZER_FLAGS " -fsanitize=" LOCKSCALE_SANITIZER
#else
#define SANITIZER_FLAGS ""
#endif

/* A module needs every access and every call to stay as it was written. Clang 14 cannot always
 * assemble its own DWARF 5. */
#define MODULE_FLAGS                                                                               \
    "-S -w -O1 -gdwarf-4 -fno-lto -fno-sanitize=all -fsanitize=thread -fno-builtin "               \
    "-fno-optimize-sibling-calls -ftls-model=global-dynamic -U_FORTIFY_SOURCE"

struct language {
    const char *name, *endings[5];
    const char *compiler_variable, *compiler, *flags_variable;
};

static const struct language languages[] = {
    {"c", {".c"}, "CC", "cc", "CFLAGS"},
    {"c++", {".cc", ".cpp", ".cxx", ".C"}, "CXX", "c++", "CXXFLAGS"},
};

static const struct language *language_of(const char *path)
{
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; ending && i < COUNT_OF(languages); i++)
        for (const char *const *known = languages[i].endings; *known; known++)
            if (strcmp(ending, *known) == 0)
                return &languages[i];
    return NULL;
}

bool plugin_is_source(const char *path)
{
    return language_of(path) != NULL;
}

/* Adds the words of `line`. Quotes and backslashes group as in a shell, and nothing is expanded. */
static void add_words(struct strings *command, const char *line)
{
    struct text word = {0};
    char quote = 0;
    for (const char *at = line;; at++) {
        if (!*at || (!quote && isspace((unsigned char)*at))) {
            if (word.length)
                strings_add(command, text_string(&word));
            text_free(&word);
            if (!*at)
                return;
        } else if (*at == quote) {
            quote = 0;
        } else if (!quote && (*at == '\'' || *at == '"')) {
            quote = *at;
        } else {
            at += *at == '\\' && quote != '\'' && at[1];
            text_append_bytes(&word, at, 1);
        }
    }
}

static void add_variable(struct strings *command, const char *name, const char *fallback)
{
    size_t before = command->count;
    const char *value = getenv(name);
    add_words(command, value ? value : "");
    if (command->count == before)
        add_words(command, fallback);
}

/* Adds the names that follow the mark, up to the end of its line or comment. */
static void add_packages(struct strings *command, const char *mark)
{
    for (const char *at = mark + strlen(PACKAGES_MARK);;) {
        at += strspn(at, " \t,");
        if (!isalnum((unsigned char)*at))
            return;
        int length = (int)strcspn(at, " \t,*\r\n");
        char *name = text_format("%.*s", length, at);
        strings_add(command, name);
        free(name);
        at += length;
    }
}

/* Runs `query` for its output, and frees it. */
static bool ask(struct strings *query, const char *folder, struct text *answer, struct error *error)
{
    char *path = text_format("%s/answer", folder);
    bool ok = plugin_run(query, path, error) && file_read(path, 1 << 20, answer, error);
    free(path);
    strings_free(query);
    return ok;
}

static bool add_package_flags(struct strings *command, const char *mark, const char *wanted,
                              const char *folder, struct error *error)
{
    struct strings query = {0};
    add_variable(&query, "PKG_CONFIG", "pkg-config");
    add_words(&query, wanted);
    add_packages(&query, mark);
    struct text flags = {0};
    bool ok = ask(&query, folder, &flags, error);
    add_words(command, text_string(&flags));
    text_free(&flags);
    return ok || FAIL_IN(error, "cannot find the packages that it names");
}

/* `wanted` is for pkg-config. */
static bool add_named_packages(struct strings *command, const char *source, const char *wanted,
                               const char *folder, struct error *error)
{
    struct text text = {0};
    bool ok = file_read(source, MAX_SOURCE_BYTES, &text, error);
    const char *mark = ok ? strstr(text_string(&text), PACKAGES_MARK) : NULL;
    if (mark)
        ok = add_package_flags(command, mark, wanted, folder, error);
    text_free(&text);
    return ok;
}

/* What the compiler defines by itself. Empty if it does not run, which compiling will then say. */
static struct text macros_of(const struct language *language, const char *folder)
{
    struct strings query = {0};
    add_variable(&query, language->compiler_variable, language->compiler);
    add_words(&query, "-w -dM -E -x");
    strings_add(&query, language->name);
    strings_add(&query, "/dev/null");
    struct text macros = {0};
    ask(&query, folder, &macros, &(struct error){{0}});
    return macros;
}

/* 0 if it is not defined. */
static long macro_value(const struct text *macros, const char *name)
{
    char *padded = text_format(" %s ", name);
    const char *found = strstr(text_string(macros), padded);
    long value = found ? strtol(found + strlen(padded), NULL, 10) : 0;
    free(padded);
    return value;
}

/* std::shared_mutex needs C++17, which compilers before GCC 11 and Clang 16 have but do not use. */
static void add_standard(struct strings *command, const struct language *language,
                         const char *folder)
{
    if (strcmp(language->name, "c++") != 0)
        return;
    struct text macros = macros_of(language, folder);
    if (macro_value(&macros, "__cplusplus") == 201402)
        add_words(command, "-std=gnu++17");
    text_free(&macros);
}

/* The user's flags follow `ours`, and so win. */
static void add_compiler(struct strings *command, const char *source, const char *ours,
                         const struct plugin_build *build)
{
    const struct language *language = language_of(source);
    add_variable(command, language->compiler_variable, language->compiler);
    add_words(command, ours);
    add_standard(command, language, build->folder);
    /* One source then always gives one object, of which `exec` keeps a single copy. */
    strings_printf(command, "-fdebug-prefix-map=%s=.", build->folder);
    strings_add(command, "-I");
    strings_add(command, build->folder);
    add_variable(command, "CPPFLAGS", "");
    add_variable(command, language->flags_variable, "");
}

static void add_files(struct strings *command, const char *output, const char *input)
{
    strings_add(command, "-o");
    strings_add(command, output);
    strings_add(command, input);
}

static bool make_folder(struct plugin_build *build, struct error *error)
{
    const char *parent = getenv("TMPDIR");
    if (!parent || !*parent)
        parent = "/tmp";
    char *folder = text_format("%s/lockscale-plugin-XXXXXX", parent);
    if (!mkdtemp(folder)) {
        error_set(error, "cannot make a folder in %s: %s; set TMPDIR", parent, strerror(errno));
        free(folder);
        return false;
    }
    build->folder = folder;
    build->object = text_format("%s/plugin.so", folder);
    return true;
}

static bool write_headers(const char *folder, struct error *error)
{
    static const struct {
        const char *resource, *name;
    } headers[] = {{"locks/lock.h", "lockscale/lock.h"},
                   {"locks/mutex_adapter.hh", "lockscale/mutex_adapter.hh"},
                   {"docs/examples/mutex_adapter.hh", "mutex_adapter.hh"}};
    char *inner = text_format("%s/lockscale", folder);
    bool ok = file_make_folder(inner, error);
    for (size_t i = 0; ok && i < COUNT_OF(headers); i++) {
        const char *header = resource_text(headers[i].resource);
        char *path = text_format("%s/%s", folder, headers[i].name);
        ok = file_replace(path, header, strlen(header), error);
        free(path);
    }
    free(inner);
    return ok;
}

bool plugin_compile(const char *source, struct plugin_build *build, struct error *error)
{
    if (!make_folder(build, error) || !write_headers(build->folder, error))
        return false;
    struct strings command = {0};
    add_compiler(&command, source, PLUGIN_FLAGS SANITIZER_FLAGS, build);
    add_variable(&command, "LDFLAGS", "");
    add_files(&command, build->object, source);
    bool ok = add_named_packages(&command, source, "--cflags --libs", build->folder, error);
    add_variable(&command, "LDLIBS", "");
    ok =
        ok && (plugin_run(&command, NULL, error) ||
               FAIL_IN(error, "does not compile with $%s", language_of(source)->compiler_variable));
    strings_free(&command);
    return ok;
}

/* Each compiler has its own flag for telling volatile accesses apart, and GCC none before 11. */
static void add_volatile_flag(struct strings *command, const char *source, const char *folder)
{
    struct text macros = macros_of(language_of(source), folder);
    if (macro_value(&macros, "__clang__"))
        add_words(command, "-mllvm -tsan-distinguish-volatile=1");
    else if (macro_value(&macros, "__GNUC__") >= 11)
        add_words(command, "--param=tsan-distinguish-volatile=1");
    text_free(&macros);
}

/* GCC's manual makes these builtins full barriers, and locks from before C11 rely on that. To
 * ThreadSanitizer they look like any sequentially consistent update, so macros announce them. */
static bool announce_barriers(struct strings *command, const char *folder, struct error *error)
{
    struct strings names = {0};
    add_words(&names, "fetch_and_add fetch_and_sub fetch_and_or fetch_and_and fetch_and_xor "
                      "fetch_and_nand add_and_fetch sub_and_fetch or_and_fetch and_and_fetch "
                      "xor_and_fetch nand_and_fetch bool_compare_and_swap val_compare_and_swap");
    struct text header = {0};
    text_append(&header, "__attribute__((visibility(\"default\"))) void ls_announce(void) "
                         "__asm__(\"" CHECK_BARRIER_SYMBOL "\");\n");
    for (size_t i = 0; i < names.count; i++)
        text_printf(&header, "#define __sync_%s(...) (ls_announce(), __sync_%s(__VA_ARGS__))\n",
                    names.items[i], names.items[i]);
    strings_add(command, "-include");
    strings_printf(command, "%s/barriers.h", folder);
    bool ok = file_replace(command->items[command->count - 1], text_string(&header), header.length,
                           error);
    text_free(&header);
    strings_free(&names);
    return ok;
}

bool plugin_compile_module(const char *source, struct plugin_build *build, struct error *error)
{
    if (!make_folder(build, error) || !write_headers(build->folder, error))
        return false;
    char *assembly = text_format("%s/module.s", build->folder);
    struct strings compile = {0}, link = {0};
    add_compiler(&compile, source, "-fPIC -pthread", build);
    add_words(&compile, MODULE_FLAGS);
    add_volatile_flag(&compile, source, build->folder);
    add_files(&compile, assembly, source);
    /* Without the user's libraries: a static one would put code in it that makes no calls. */
    const struct language *language = language_of(source);
    add_variable(&link, language->compiler_variable, language->compiler);
    add_words(&link, "-shared -w -fno-sanitize=all -Wl,-Bsymbolic,-z,norelro");
    add_files(&link, build->object, assembly);

    bool ok = announce_barriers(&compile, build->folder, error) &&
              add_named_packages(&compile, source, "--cflags", build->folder, error) &&
              plugin_run(&compile, NULL, error) && plugin_mark_assembly(assembly, error) &&
              plugin_run(&link, NULL, error);
    strings_free(&compile);
    strings_free(&link);
    free(assembly);
    return ok;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

void plugin_build_remove(struct plugin_build *build)
{
    /* The user's flags may have made more files than the object. */
    if (build->folder)
        nftw(build->folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    free(build->folder);
    free(build->object);
    *build = (struct plugin_build){0};
}

#include "bench/profile/function_names.h"

#include "bench/base/text.h"
#include "bench/profile/rust_names.h"

#include <ctype.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

typedef char *demangler(const char *symbol, char *buffer, size_t *length, int *status);

/* Loaded only now: a machine that runs C++ programs has it, and no other needs it. */
static char *demangle(const char *symbol)
{
    static demangler *function;
    static bool looked;
    if (!text_starts_with(symbol, "_Z"))
        return NULL;
    void *library = looked ? NULL : dlopen("libstdc++.so.6", RTLD_LAZY);
    if (library)
        *(void **)&function = dlsym(library, "__cxa_demangle");
    looked = true;
    int status = 0;
    return function ? function(symbol, NULL, NULL, &status) : NULL;
}

/* The length of a piece at `at` whose brackets and spaces belong to the name, or 0. */
static size_t verbatim_length(const char *at)
{
    if (text_starts_with(at, "(anonymous namespace)"))
        return strcspn(at, ")") + 1;
    if (!text_starts_with(at, "operator") || isalnum((unsigned char)at[8]) || at[8] == '_')
        return 0;
    return text_starts_with(at + 8, "()") || text_starts_with(at + 8, "[]") ? 10
           : at[8] == ' '                                                   ? strcspn(at, "(<")
                          : 8 + strcspn(at + 8, "( ");
}

static char *without_arguments(const char *name)
{
    struct text out = {0};
    unsigned depth = 0;
    for (const char *at = name; *at; at++) {
        size_t verbatim = verbatim_length(at);
        if (verbatim) {
            text_append_bytes(&out, at, depth ? 0 : verbatim);
            at += verbatim - 1;
        } else if (strchr("(<[", *at)) {
            depth++;
        } else if (strchr(")>]", *at)) {
            depth -= depth > 0 && !(*at == '>' && at[-1] == '-');
        } else if (depth == 0 && *at != ' ') {
            text_append_bytes(&out, at, 1);
        } else if (depth == 0 && at > name && at[-1] == ')') { /* const, & and the like */
            at += strcspn(at, ":") - 1;
        } else if (depth == 0 && at[1] != '<') { /* all before was the return type */
            text_free(&out);
        }
    }
    return text_take(&out);
}

char *symbol_readable(const char *symbol)
{
    char *rust = rust_demangle(symbol);
    if (rust)
        return rust;
    char *bare = text_format("%.*s", (int)strcspn(symbol + 1, ".@") + 1, symbol);
    char *demangled = demangle(bare);
    if (!demangled)
        return bare;
    char *readable = without_arguments(demangled);
    free(demangled);
    free(bare);
    return readable;
}

/* Splits at underscores and at capitals that follow small letters, and folds the case. */
static struct strings words_of(const char *name, size_t length)
{
    struct strings words = {0};
    struct text word = {0};
    for (size_t i = 0; i <= length; i++) {
        unsigned char letter = i < length ? (unsigned char)name[i] : '_';
        if (word.length && (!isalnum(letter) || (isupper(letter) && islower(name[i - 1])))) {
            strings_add(&words, word.data);
            text_free(&word);
        }
        if (isalnum(letter))
            text_append_bytes(&word, &(char){(char)tolower(letter)}, 1);
    }
    return words;
}

static bool is_among(const char *word, const char *list)
{
    char *padded = text_format(" %s ", word);
    bool found = strstr(list, padded) != NULL;
    free(padded);
    return found;
}

#define LOCK_NOUNS " lock mutex mtx rwlock spinlock latch locker guard "
#define LOCK_VERBS " lock unlock trylock rdlock wrlock timedlock acquire release enter wait "
#define OTHER_LOCK_WORDS                                                                           \
    " try timed for until read write shared exclusive rw spin internal impl slow wrapper cond "

/* Whether every word is about locking, but for `prefixes` at the start, and one is in `needed`. */
static bool is_about_locking(const char *name, size_t length, size_t prefixes, const char *needed)
{
    struct strings words = words_of(name, length);
    bool has_needed = false, has_other = false;
    for (size_t i = prefixes; i < words.count; i++) {
        has_needed |= is_among(words.items[i], needed);
        has_other |= !is_among(words.items[i], LOCK_NOUNS LOCK_VERBS OTHER_LOCK_WORDS);
    }
    strings_free(&words);
    return has_needed && !has_other;
}

static const char *last_scope_start(const char *name, const char *end)
{
    while (end > name && end[-1] != ':')
        end--;
    return end;
}

static bool has_word_among(const char *name, const char *list)
{
    struct strings words = words_of(name, strlen(name));
    bool found = false;
    for (size_t i = 0; i < words.count; i++)
        found |= is_among(words.items[i], list);
    strings_free(&words);
    return found;
}

bool function_releases(const char *name)
{
    return has_word_among(last_scope_start(name, name + strlen(name)), " unlock ") ||
           function_is_wrapper(name);
}

/* It errs towards "no": releases show most wrappers up, and names must decide only for those that
 * were inlined. `uv_mutex_lock` and `Mutex::Lock` are wrappers, and `hold_lock` need not be. */
bool function_is_wrapper(const char *name)
{
    /* The C++ library also takes locks for itself, as in std::locale::locale. */
    if (text_starts_with(name, "std::") || text_starts_with(name, "__gnu_cxx::"))
        return has_word_among(name, LOCK_NOUNS " unlock condition condvar cond invoke apply ");
    if (text_starts_with(name, "__gthread_"))
        return true;
    const char *own = last_scope_start(name, name + strlen(name));
    if (is_about_locking(own, strlen(own), 0, LOCK_NOUNS) ||
        (is_about_locking(own, strlen(own), 1, " mutex mtx rwlock spin spinlock ") &&
         is_about_locking(own, strlen(own), 2, LOCK_VERBS)))
        return true;
    if (own - name < 3)
        return false;
    const char *scope = last_scope_start(name, own - 2);
    size_t length = (size_t)(own - 2 - scope);
    struct strings words = words_of(scope, length);
    bool is_of_a_lock = words.count && is_among(words.items[words.count - 1], LOCK_NOUNS);
    strings_free(&words);
    bool constructs = strncmp(own + (own[0] == '~'), scope, length) == 0;
    return is_of_a_lock && (constructs || is_about_locking(own, strlen(own), 0, LOCK_VERBS));
}

#include "bench/profile/rust_names.h"

#include "bench/base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* References can make a short symbol expand without end. */
enum { DEEPEST = 200, MOST_STEPS = 20000 };

struct parser {
    const char *start, *at; /* references count from `start` */
    struct text out;
    unsigned muted; /* above 0 within what is left out */
    unsigned depth, steps;
    bool has_failed;
};

static bool take(struct parser *parser, char letter)
{
    bool found = *parser->at == letter;
    parser->at += found;
    return found;
}

static char take_any(struct parser *parser)
{
    parser->has_failed |= !*parser->at;
    return (char)(*parser->at ? *parser->at++ : '\0');
}

static void put_bytes(struct parser *parser, const char *bytes, size_t count)
{
    if (!parser->muted)
        text_append_bytes(&parser->out, bytes, count);
}

static void put(struct parser *parser, const char *string)
{
    put_bytes(parser, string, strlen(string));
}

/* The length before a name, which is checked against what is left. */
static size_t take_length(struct parser *parser)
{
    size_t length = 0, left = strlen(parser->at);
    parser->has_failed |= !isdigit((unsigned char)*parser->at);
    if (take(parser, '0'))
        return 0;
    while (isdigit((unsigned char)*parser->at) && length <= left)
        length = 10 * length + (size_t)(*parser->at++ - '0');
    parser->has_failed |= length > strlen(parser->at);
    return parser->has_failed ? 0 : length;
}

/* The older mangling. */

/* Returns the character that an escape such as $LT$ or $u20$ stands for. */
static char unescaped(const char *code)
{
    static const char *const pairs[] = {"@SP$", "*BP$", "&RF$", "<LT$",
                                        ">GT$", "(LP$", ")RP$", ",C$"};
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (text_starts_with(code, pairs[i] + 1))
            return pairs[i][0];
    unsigned long value = code[0] == 'u' ? strtoul(code + 1, NULL, 16) : 0;
    return (char)(value >= ' ' && value <= '~' ? value : '?');
}

static void put_old_name(struct parser *parser, const char *at, const char *end)
{
    at += text_starts_with(at, "_$");
    for (char before = ':'; at < end; at++) {
        const char *escape_end = *at == '$' ? memchr(at + 1, '$', (size_t)(end - at - 1)) : NULL;
        char letter = (char)(escape_end                                      ? unescaped(at + 1)
                             : *at == '.' && (at[1] == '.' || at[-1] == '.') ? ':'
                                                                             : *at);
        at = escape_end ? escape_end : at;
        /* A bracket after a name opens its generic arguments. */
        parser->muted +=
            letter == '<' && (parser->muted || isalnum((unsigned char)before) || before == '_');
        put_bytes(parser, &letter, 1);
        parser->muted -= letter == '>' && parser->muted;
        before = letter;
    }
}

/* Only its last name, "h" and a hash, tells it from C++. */
static void old_path(struct parser *parser)
{
    while (!parser->has_failed) {
        size_t length = take_length(parser);
        const char *name = parser->at;
        parser->at += length;
        if (length == 17 && name[0] == 'h' && strspn(name + 1, "0123456789abcdef") == 16 &&
            take(parser, 'E'))
            return;
        parser->muted = 0;
        put(parser, parser->out.length ? "::" : "");
        put_old_name(parser, name, name + length);
    }
}

/* Version 0. */

static size_t take_base_62(struct parser *parser)
{
    static const char digits[] = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    size_t value = 0;
    if (take(parser, '_'))
        return 0;
    while (!parser->has_failed && !take(parser, '_')) {
        const char *digit = strchr(digits, take_any(parser));
        parser->has_failed |= !digit;
        value = 62 * value + (digit ? (size_t)(digit - digits) : 0);
    }
    return value + 1;
}

static void skip_number_after(struct parser *parser, char letter)
{
    if (take(parser, letter))
        take_base_62(parser);
}

/* A name outside ASCII stays in its Punycode. */
static void name(struct parser *parser, const char *prefix)
{
    skip_number_after(parser, 's');
    take(parser, 'u');
    size_t length = take_length(parser);
    take(parser, '_');
    length = strnlen(parser->at, length);
    put(parser, length ? prefix : "");
    put_bytes(parser, parser->at, length);
    parser->at += length;
}

/* A path is a type, too. */
static void type(struct parser *parser);

static void skip(struct parser *parser, void (*part)(struct parser *))
{
    parser->muted++;
    part(parser);
    parser->muted--;
}

static void constant(struct parser *parser)
{
    if (take(parser, 'p'))
        return;
    if (!take(parser, 'B')) {
        take_any(parser); /* its type */
        take(parser, 'n');
    }
    take_base_62(parser);
}

static void arguments(struct parser *parser)
{
    while (!parser->has_failed && !take(parser, 'E')) {
        if (take(parser, 'L'))
            take_base_62(parser);
        else
            (take(parser, 'K') ? constant : type)(parser);
    }
}

static void signature(struct parser *parser)
{
    skip_number_after(parser, 'G');
    take(parser, 'U');
    if (take(parser, 'K') && !take(parser, 'C'))
        name(parser, "");
    arguments(parser);
    type(parser);
}

static void traits(struct parser *parser)
{
    skip_number_after(parser, 'G');
    for (const char *lead = "dyn "; !parser->has_failed && !take(parser, 'E'); lead = " + ") {
        put(parser, lead);
        type(parser);
        for (parser->muted++; !parser->has_failed && take(parser, 'p'); type(parser))
            name(parser, "");
        parser->muted--;
    }
    skip_number_after(parser, 'L');
}

static void nested(struct parser *parser)
{
    char space = take_any(parser);
    type(parser);
    bool is_special = isupper((unsigned char)space);
    put(parser, space == 'C' ? "::{{closure}}" : is_special ? "::{{shim}}" : "");
    parser->muted += is_special;
    name(parser, "::");
    parser->muted -= is_special;
}

/* 'M' is a type's own method, and 'X' and 'Y' are a trait's. */
static void implementation(struct parser *parser, char tag)
{
    if (tag != 'Y') {
        skip_number_after(parser, 's');
        skip(parser, type);
    }
    put(parser, tag == 'M' ? "" : "<");
    type(parser);
    if (tag != 'M') {
        put(parser, " as ");
        type(parser);
        put(parser, ">");
    }
}

static void reference(struct parser *parser)
{
    size_t own = (size_t)(parser->at - parser->start) - 1, target = take_base_62(parser);
    parser->has_failed |= target >= own;
    if (parser->has_failed || parser->muted)
        return;
    const char *after = parser->at;
    parser->at = parser->start + target;
    type(parser);
    parser->at = after;
}

static void basic_type(struct parser *parser, char tag)
{
    static const char *const names[] = {"i8",   "bool",  "char",  "f64", "str", "f32", NULL,
                                        "u8",   "isize", "usize", NULL,  "i32", "u32", "i128",
                                        "u128", "_",     NULL,    NULL,  "i16", "u16", "()",
                                        "...",  NULL,    "i64",   "u64", "!"};
    const char *found = tag >= 'a' && tag <= 'z' ? names[tag - 'a'] : NULL;
    parser->has_failed |= !found;
    put(parser, found ? found : "");
}

static void tagged_type(struct parser *parser, char tag)
{
    switch (tag) {
    case 'C':
        name(parser, "");
        break;
    case 'N':
        nested(parser);
        break;
    case 'M':
    case 'X':
    case 'Y':
        implementation(parser, tag);
        break;
    case 'I':
        type(parser);
        skip(parser, arguments);
        break;
    case 'B':
        reference(parser);
        break;
    case 'A':
    case 'S':
        put(parser, "[");
        type(parser);
        if (tag == 'A')
            constant(parser);
        put(parser, "]");
        break;
    case 'R':
    case 'Q':
    case 'P':
    case 'O':
        skip_number_after(parser, 'L');
        put(parser, tag == 'R' ? "&" : tag == 'Q' ? "&mut " : tag == 'P' ? "*const " : "*mut ");
        type(parser);
        break;
    case 'T':
    case 'F':
        put(parser, tag == 'T' ? "(..)" : "fn");
        skip(parser, tag == 'T' ? arguments : signature);
        break;
    case 'D':
        traits(parser);
        break;
    default:
        basic_type(parser, tag);
    }
}

static void type(struct parser *parser)
{
    parser->has_failed |= ++parser->depth > DEEPEST || ++parser->steps > MOST_STEPS;
    if (!parser->has_failed)
        tagged_type(parser, take_any(parser));
    parser->depth--;
}

char *rust_demangle(const char *symbol)
{
    bool is_old = text_starts_with(symbol, "_ZN");
    if (!is_old && !(text_starts_with(symbol, "_R") && symbol[2] && strchr("NIMXY", symbol[2])))
        return NULL;
    struct parser parser = {.start = symbol + (is_old ? 3 : 2)};
    parser.at = parser.start;
    (is_old ? old_path : type)(&parser);
    if (!parser.has_failed && parser.out.length)
        return text_take(&parser.out);
    text_free(&parser.out);
    return NULL;
}

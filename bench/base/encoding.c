#include "bench/base/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

/* As iconv names it; NULL for UTF-8. */
static const char *detect(const unsigned char *bytes, size_t count)
{
    if (count >= 4 && !bytes[0] && !bytes[1] && (bytes[2] || bytes[3]))
        return "UTF-32BE";
    if (count >= 4 && bytes[0] && !bytes[2] && !bytes[3] && (!bytes[1] || bytes[1] == 0xfe))
        return "UTF-32LE";
    if (count >= 2 && ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    if (count >= 2 && ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    return NULL;
}

static bool convert(struct text *text, const char *encoding, struct error *error)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1)
        return FAIL(error, "this system cannot convert %.6s; save the file as UTF-8", encoding);
    size_t unread = text->length, room = 2 * text->length;
    char *from = text->data, *converted = NEW(char, room + 1), *to = converted;
    bool valid =
        iconv(converter, &from, &unread, &to, &room) != (size_t)-1 ||
        (errno == EINVAL
             ? FAIL(error, "the %.6s text ends within a character; is it cut short?", encoding)
             : FAIL(error, "byte %zu is not valid %.6s", text->length - unread, encoding));
    iconv_close(converter);
    text_free(text);
    text_append_bytes(text, converted, (size_t)(to - converted));
    free(converted);
    return valid;
}

bool encoding_to_utf8(struct text *text, struct error *error)
{
    const char *encoding = detect((const unsigned char *)text_string(text), text->length);
    if (encoding && !convert(text, encoding, error))
        return false;
    size_t marks = 0;
    while (strncmp(text_string(text) + marks, "\xef\xbb\xbf", 3) == 0)
        marks += 3;
    if (marks) {
        text->length -= marks;
        memmove(text->data, text->data + marks, text->length + 1);
    }
    return true;
}

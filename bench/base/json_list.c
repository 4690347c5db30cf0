/* Reads a file whose bulk is one long list, an item at a time. A first pass finds where each item
 * lies. A file that is not plain JSON in UTF-8 is parsed whole, so json_parse.c alone decides what
 * is accepted, and words every error. */
#include "bench/base/json.h"
#include "bench/base/limits.h"
#include "bench/process/subprocess.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define BLOCK_BYTES ((size_t)1 << 18)

/* The first pass. The list's items lie at depth 2. */
struct survey {
    struct json_list *list;
    struct text heading; /* the file without the items */
    const char *opener;  /* the list's key as it is written: "cases" with its quotes */
    int depth;
    bool in_string, escaped, in_list, found;
};

static bool heading_ends_with_key(const struct survey *survey)
{
    const char *start = survey->heading.data, *end = start + survey->heading.length;
    size_t length = strlen(survey->opener);
    while (end > start && strchr(" \t\r\n:", end[-1]))
        end--;
    return (size_t)(end - start) > length && memcmp(end - length, survey->opener, length) == 0 &&
           strchr(" \t\r\n,{", *(end - length - 1));
}

/* False if the text has what only the whole parser knows, such as a comment. */
static bool survey_byte(struct survey *survey, char byte, size_t offset)
{
    struct json_list *list = survey->list;
    if (survey->in_string) {
        survey->in_string = survey->escaped || byte != '"';
        survey->escaped = !survey->escaped && byte == '\\';
    } else if (byte == '"') {
        survey->in_string = true;
    } else if (byte == '[' && survey->depth == 1 && !survey->found &&
               heading_ends_with_key(survey)) {
        text_append(&survey->heading, "[");
        survey->in_list = survey->found = true;
        survey->depth++;
        *APPEND(list->cuts, list->cut_count) = offset;
    } else if (byte == '[' || byte == '{') {
        survey->depth++;
    } else if (byte == ']' || byte == '}' || byte == ',') {
        if (survey->in_list && survey->depth == 2)
            *APPEND(list->cuts, list->cut_count) = offset;
        survey->depth -= byte != ',';
        survey->in_list &= survey->depth >= 2;
    } else if (byte == '/' || byte == '#' || byte == '\0') {
        return false;
    }
    if (!survey->in_list)
        text_append_bytes(&survey->heading, &byte, 1);
    return survey->depth <= MAX_NESTING;
}

/* `block` ends with a zero byte of its own. Within an item, only brackets and strings matter. */
static bool survey_block(struct survey *survey, const char *block, size_t count, size_t offset)
{
    for (size_t i = 0; i < count; i++) {
        if (survey->in_list && survey->depth > 2 && !survey->escaped)
            i += strcspn(block + i, "\"\\[]{}/#");
        if (i < count && !survey_byte(survey, block[i], offset + i))
            return false;
    }
    return true;
}

static bool survey_file(struct survey *survey)
{
    char *block = NEW(char, BLOCK_BYTES + 1);
    ssize_t count;
    for (size_t offset = 0;
         (count = DESPITE_SIGNALS(read(survey->list->descriptor, block, BLOCK_BYTES))) > 0;
         offset += (size_t)count) {
        block[count] = '\0';
        if (!survey_block(survey, block, (size_t)count, offset))
            break;
    }
    free(block);
    return count == 0 && survey->found && survey->depth == 0;
}

static bool read_whole(struct json_list *list, struct error *error)
{
    json_t *whole = json_parse_file(list->path, list->limit, error);
    list->items = json_incref(json_object_get(whole, list->key));
    list->count = json_array_size(list->items);
    if (list->heading)
        json_decref(whole);
    else
        list->heading = whole;
    return whole != NULL;
}

/* Leaves the text of an item in `list->text`. */
static bool load_item(struct json_list *list, size_t index)
{
    size_t start = list->cuts[index] + 1, length = list->cuts[index + 1] - start;
    if (length >= list->room) {
        free(list->text);
        list->text = NEW(char, list->room = 2 * length + 1);
    }
    list->text[length] = '\0';
    return DESPITE_SIGNALS(pread(list->descriptor, list->text, length, (off_t)start)) ==
           (ssize_t)length;
}

bool json_list_open(struct json_list *list, const char *path, const char *key, size_t limit,
                    struct error *error)
{
    *list = (struct json_list){.path = path, .key = key, .limit = limit, .descriptor = -1};
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || (size_t)status.st_size > limit)
        return read_whole(list, error);
    list->descriptor = open(path, O_RDONLY | O_CLOEXEC);
    char *opener = text_format("\"%s\"", key);
    struct survey survey = {list, .opener = opener};
    if (survey_file(&survey))
        list->heading = json_parse_bytes(path, survey.heading.data, survey.heading.length, error);
    text_free(&survey.heading);
    free(opener);
    if (!list->heading || !json_is_array(json_object_get(list->heading, key))) {
        json_decref(list->heading);
        list->heading = NULL;
        return read_whole(list, error);
    }
    /* An empty list, or a comma before its end, leaves a last item that is blank. */
    list->count = list->cut_count - 1;
    if (load_item(list, list->count - 1) && !list->text[strspn(list->text, " \t\r\n")])
        list->count--;
    return true;
}

json_t *json_list_item(struct json_list *list, size_t index, struct error *error)
{
    if (!list->items && load_item(list, index)) {
        json_t *item = json_parse_plain(list->text);
        if (item || (item = json_parse_bytes(list->path, list->text, strlen(list->text), error)))
            return item;
    }
    if (!list->items && !read_whole(list, error))
        return NULL;
    if (index >= list->count)
        error_set(error, "%s changed while it was read", list->path);
    return json_incref(json_array_get(list->items, index));
}

void json_list_close(struct json_list *list)
{
    if (list->descriptor >= 0)
        close(list->descriptor);
    json_decref(list->heading);
    json_decref(list->items);
    free(list->cuts);
    free(list->text);
}

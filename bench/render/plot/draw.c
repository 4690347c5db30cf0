#include "bench/render/plot/draw.h"

#include "bench/base/file.h"
#include "bench/render/plot/gnuplot.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LARGEST_PICTURE ((size_t)1 << 30)

char *draw_path(const char *folder, const struct picture *picture, const char *extension)
{
    const char *slash = *folder && folder[strlen(folder) - 1] == '/' ? "" : "/";
    return text_format("%s%s%s.%s", folder, slash, picture->name, extension);
}

/* Frees `contents`. */
static bool save(const char *folder, const struct picture *picture, const char *extension,
                 struct text *contents, struct error *error)
{
    char *path = draw_path(folder, picture, extension);
    bool saved = file_replace(path, text_string(contents), contents->length, error);
    free(path);
    text_free(contents);
    return saved;
}

/* Cairo stamps a PDF with the time. Spaces in its place keep every offset in the file right. */
static void blank_creation_date(struct text *pdf)
{
    static const char key[] = "/CreationDate (";
    char *start = memmem(pdf->data, pdf->length, key, strlen(key));
    char *end = start ? memchr(start, ')', pdf->length - (size_t)(start - pdf->data)) : NULL;
    if (end)
        memset(start, ' ', (size_t)(end + 1 - start));
}

/* gnuplot exits 0 when it cannot write, so a full disk shows only in how the picture ends. */
static bool is_whole(const struct text *drawing, enum picture_format format)
{
    static const char *const endings[] = {"</svg>", "IEND", "%%EOF", ""};
    size_t tail = drawing->length < 16 ? drawing->length : 16;
    return tail && memmem(drawing->data + drawing->length - tail, tail, endings[format],
                          strlen(endings[format]));
}

static bool draw(const struct picture *picture, struct medium medium, const char *folder,
                 struct text *drawing, struct error *error)
{
    struct text contents = {0};
    data_write(picture, &contents);
    if (!save(folder, picture, "dat", &contents, error))
        return false;
    script_write(picture, medium, &contents);
    if (!save(folder, picture, "gp", &contents, error))
        return false;

    char *script = text_format("%s.gp", picture->name);
    char *path = draw_path(folder, picture, picture_extension(medium.format));
    unlink(path); /* so that an old picture cannot pass for the new one */
    bool drawn = gnuplot_run(folder, script, error) &&
                 file_read(path, LARGEST_PICTURE, drawing, error) &&
                 (is_whole(drawing, medium.format) ||
                  FAIL(error, "gnuplot left it unfinished; is the disk full?"));
    if (!drawn) {
        error_prefix(error, "cannot draw %s", path);
        unlink(path);
    }
    free(path);
    free(script);
    return drawn;
}

bool draw_into_folder(const struct picture *picture, struct medium medium, const char *folder,
                      struct error *error)
{
    struct text drawing = {0};
    bool drawn = draw(picture, medium, folder, &drawing, error);
    if (drawn && medium.format == FORMAT_PDF) {
        blank_creation_date(&drawing);
        drawn = save(folder, picture, "pdf", &drawing, error);
    }
    text_free(&drawing);
    return drawn;
}

static void remove_files(const char *folder, const struct picture *picture, struct medium medium)
{
    const char *extensions[] = {"dat", "gp", picture_extension(medium.format)};
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        char *path = draw_path(folder, picture, extensions[i]);
        unlink(path);
        free(path);
    }
    rmdir(folder);
}

bool draw_into_text(const struct picture *picture, struct medium medium, struct text *out,
                    struct error *error)
{
    const char *parent = getenv("TMPDIR");
    parent = parent && *parent ? parent : "/tmp";
    char *folder = text_format("%s/lockscale-XXXXXX", parent);
    struct text drawing = {0};
    bool made =
        mkdtemp(folder) || FAIL(error, "cannot make a folder in %s: %s", parent, strerror(errno));
    bool drawn = made && draw(picture, medium, folder, &drawing, error);
    if (drawn && medium.format == FORMAT_PDF)
        blank_creation_date(&drawing);
    if (drawn)
        text_append_bytes(out, text_string(&drawing), drawing.length);
    if (made)
        remove_files(folder, picture, medium);
    text_free(&drawing);
    free(folder);
    return drawn;
}

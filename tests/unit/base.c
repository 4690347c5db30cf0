/* Examples and seeded properties of the parsers and the histogram. */
#include "bench/base/histogram.h"
#include "bench/base/json.h"
#include "bench/base/names.h"
#include "bench/base/random.h"
#include "bench/base/units.h"
#include "tests/unit/unit.h"

#include <iconv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static struct error error;

TEST(durations_as_people_write_them)
{
    static const struct {
        const char *text;
        uint64_t ns;
    } good[] = {{"0", 0},           {"50ns", 50},         {"2us", 2000},
                {"2µs", 2000},      {"2μs", 2000},        {" 1.5 s ", 1500000000},
                {"20MS", 20000000}, {"5m", 300000000000}, {"1e3 ns", 1000},
                {"2\u00a0us", 2000}};
    for (size_t i = 0; i < COUNT_OF(good); i++) {
        uint64_t ns = 1;
        assert_true(parse_duration(good[i].text, &ns, &error));
        assert_int_equal(ns, good[i].ns);
    }
    static const char *const bad[] = {"",     "5",      "ms",    "-1ms",  "1,5s", "nan s",
                                      "infs", "0x10ns", "0.1ns", "1e99s", "1s2"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(parse_duration(bad[i], &(uint64_t){0}, &error));
}

TEST(counts_and_percentages)
{
    uint64_t count = 0;
    assert_true(parse_count("1.5k", 0, 9999, &count, &error) && count == 1500);
    assert_true(parse_count("4.0", 4, 4, &count, &error) && count == 4);
    assert_false(parse_count("4.5", 0, 9, &count, &error));
    assert_false(parse_count("5", 0, 4, &count, &error));
    assert_false(parse_count("9007199254740993", 0, UINT64_MAX, &count, &error));
    double fraction = 0;
    assert_true(parse_percent("0.5 %", &fraction, &error) && fraction == 0.005);
    assert_true(parse_percent("5", &fraction, &error) && fraction == 0.05);
    assert_false(parse_percent("0.05", &fraction, &error));
}

TEST(labels_round_into_the_next_unit)
{
    assert_string_equal(label_si(999.6e3).text, "1.00 M");
    assert_string_equal(label_si(12.5e6).text, "12.5 M");
    assert_string_equal(label_duration(999.7).text, "1 µs");
    assert_string_equal(label_count(-123456).text, "-123,456");
    assert_string_equal(label_si(NAN).text, "-");
}

TEST(what_is_printed_parses_back)
{
    struct random random = random_seeded(1, 0);
    for (int i = 0; i < 5000; i++) {
        double value = pow(10, 15 * random_unit(&random)), number = 0;
        uint64_t ns = 0;
        assert_true(parse_number(label_number(value).text, &number, &error) && number == value);
        assert_true(parse_duration(label_duration(round(value)).text, &ns, &error));
        assert_true(fabs((double)ns / round(value) - 1) < 0.0051);
    }
}

TEST(one_slip_suggests_the_name)
{
    static const char *const names[] = {"ticket", "two-phase", "pthread-mutex", "hemlock", NULL};
    struct random random = random_seeded(2, 0);
    size_t index = 0;
    for (int i = 0; i < 500; i++) {
        const char *name = names[random_below(&random, 4)];
        char *typed = memory_copy_string(name), *expected = text_format("mean '%s'?", name);
        typed[random_below(&random, (uint32_t)strlen(name))] = '9';
        assert_false(name_choose(typed, names, "lock", &index, &error));
        assert_non_null(strstr(error.message, expected));
        free(typed);
        free(expected);
    }
    assert_true(name_choose("TWO_Phase", names, "lock", &index, &error) && index == 1);
}

TEST(any_bytes_become_a_json_string)
{
    struct random random = random_seeded(3, 0);
    for (int i = 0; i < 5000; i++) {
        char bytes[9] = {0};
        for (size_t j = 0; j + 1 < sizeof bytes; j++)
            bytes[j] = (char)random_next(&random);
        char *printable = text_printable(bytes);
        json_t *json = json_string(printable); /* NULL for invalid UTF-8 */
        assert_non_null(json);
        assert_null(strpbrk(printable, "\n\r\033\177"));
        json_decref(json);
        free(printable);
    }
}

static json_t *random_json(struct random *random, int depth)
{
    static const char *const strings[] = {"", "// no comment", "\",]", "/*", "\\", "é\n𝄞", "#"};
    const char *string = strings[random_below(random, COUNT_OF(strings))];
    uint32_t kind = depth == 0 ? 0 : random_below(random, depth > 5 ? 3 : 5) + (depth > 5 ? 2 : 0);
    if (kind == 2)
        return json_string(string);
    if (kind >= 3)
        return json_from_number(kind == 3 ? random_unit(random) : random_below(random, 1U << 31));
    json_t *json = kind ? json_object() : json_array();
    for (uint32_t i = random_below(random, 4); i > 0; i--) {
        if (kind)
            json_object_set_new(json, strings[i], random_json(random, depth + 1));
        else
            json_array_append_new(json, random_json(random, depth + 1));
    }
    return json;
}

/* With comments, CRLF and trailing commas. */
static char *as_written(const json_t *json)
{
    struct text pretty = {0}, written = {0};
    json_append_pretty(&pretty, json);
    for (const char *at = pretty.data; *at; at++) {
        char next = at[1 + strspn(at + 1, " ")];
        if (*at == '\n')
            text_printf(&written, "%s /* \" */ // ]\r", next == ']' || next == '}' ? "," : "");
        text_append_bytes(&written, at, 1);
    }
    text_free(&pretty);
    return text_take(&written);
}

TEST(json_survives_editors)
{
    static const char *const encodings[] = {"UTF-8",    "UTF-16", "UTF-16LE",
                                            "UTF-16BE", "UTF-32", "UTF-32BE"};
    struct random random = random_seeded(4, 0);
    for (size_t i = 0; i < 600; i++) {
        json_t *json = random_json(&random, 0);
        char *written = as_written(json), *in = written;
        size_t in_left = strlen(written), size = 4 * in_left + 4, out_left = size;
        char *encoded = NEW(char, size), *out = encoded;
        iconv_t converter = iconv_open(encodings[i % COUNT_OF(encodings)], "UTF-8");
        assert_int_equal(iconv(converter, &in, &in_left, &out, &out_left), 0);
        iconv_close(converter);
        json_t *read = json_parse_bytes("text", encoded, size - out_left, &error);
        assert_true(json_equal(json, read));
        json_decref(read);
        json_decref(json);
        free(written);
        free(encoded);
    }
}

static int compare_values(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

TEST(merged_histograms_agree_with_exact_percentiles)
{
    enum { COUNT = 10000 };
    struct random random = random_seeded(5, 0);
    uint64_t *values = NEW(uint64_t, COUNT);
    for (int bits = 3; bits < 64; bits += 4) {
        struct histogram *halves = NEW(struct histogram, 2);
        for (size_t i = 0; i < COUNT; i++) {
            values[i] = (uint64_t)exp2(bits * random_unit(&random));
            histogram_record(&halves[i % 2], values[i]);
        }
        histogram_merge(&halves[0], &halves[1]);
        qsort(values, COUNT, sizeof *values, compare_values);
        for (size_t rank = 10; rank <= COUNT; rank += 10) {
            double exact = (double)values[rank - 1];
            assert_true(fabs(histogram_quantile(halves, (double)rank / COUNT) - exact) <=
                        exact / 64);
        }
        assert_int_equal(halves[0].max, values[COUNT - 1]);
        free(halves);
    }
    free(values);
    for (size_t bucket = 0; bucket < HISTOGRAM_BUCKETS; bucket++)
        assert_int_equal(histogram_bucket(histogram_bucket_floor(bucket)), bucket);
    assert_int_equal(histogram_bucket(UINT64_MAX), HISTOGRAM_BUCKETS - 1);
}

/* Returns the file's value, put together from its list; NULL after an error. */
static json_t *read_by_items(const char *path, struct error *why)
{
    struct json_list list;
    json_t *whole =
        json_list_open(&list, path, "cases", 1 << 20, why) ? json_deep_copy(list.heading) : NULL;
    json_array_clear(json_object_get(whole, "cases"));
    for (size_t i = 0; whole && i < list.count; i++) {
        if (json_array_append_new(json_object_get(whole, "cases"), json_list_item(&list, i, why)) !=
            0) {
            json_decref(whole);
            whole = NULL;
        }
    }
    json_list_close(&list);
    return whole;
}

TEST(a_list_read_by_items_is_the_same_as_one_read_whole_however_it_is_damaged)
{
    static const char sample[] =
        "{\"a\": \"cases\", \"b\": {\"cases\": [7]},\n \"cases\": [{\"x\": [0, 12, 0.020071234, "
        "1e3, 123456789012345678.5],"
        " \"y\": true, \"z\": {\"s\": \"]}, [\"}}, [null, false, 9007199254740993, "
        "0.1234567890123456789], \"q\\\"\", {}, -1], \"c\": []}";
    static const char bytes[] = "{}[],:\"\\0019.e-x #/\n\tz";
    char path[] = "list-XXXXXX";
    int descriptor = mkstemp(path);
    struct random random = random_seeded(9, 0);
    unsigned valid = 0;
    for (unsigned run = 0; run < 6000; run++) {
        char text[sizeof sample];
        memcpy(text, sample, sizeof text);
        for (unsigned i = 0; i < run % 3; i++)
            text[random_below(&random, sizeof text - 1)] =
                bytes[random_below(&random, sizeof bytes - 1)];
        assert_int_equal(pwrite(descriptor, text, sizeof text - 1, 0), sizeof text - 1);
        struct error expected, found;
        json_t *whole = json_parse_file(path, 1 << 20, &expected),
               *pieces = read_by_items(path, &found);
        if (whole ? !json_equal(whole, pieces)
                  : pieces || strcmp(expected.message, found.message) != 0)
            fail_msg("they differ on %s", text);
        valid += whole != NULL;
        json_decref(whole);
        json_decref(pieces);
    }
    close(descriptor);
    unlink(path);
    assert_in_range(valid, 2100, 5000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(durations_as_people_write_them),
        cmocka_unit_test(counts_and_percentages),
        cmocka_unit_test(labels_round_into_the_next_unit),
        cmocka_unit_test(what_is_printed_parses_back),
        cmocka_unit_test(one_slip_suggests_the_name),
        cmocka_unit_test(any_bytes_become_a_json_string),
        cmocka_unit_test(json_survives_editors),
        cmocka_unit_test(a_list_read_by_items_is_the_same_as_one_read_whole_however_it_is_damaged),
        cmocka_unit_test(merged_histograms_agree_with_exact_percentiles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Finding a program's figure in its output. */
#include "bench/program/stream.h"
#include "tests/unit/unit.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static struct capture search(const char *expression, const char *output, size_t count)
{
    regex_t pattern;
    struct error error;
    struct capture match = {0};
    assert_true(capture_compile(&pattern, expression, &error));
    capture_search(&pattern, output, count, &match);
    regfree(&pattern);
    return match;
}

TEST(the_last_match_counts)
{
    static const char *const cases[][3] = {
        {"([0-9.]+) ops/sec", "Write rate: 0 ops/second\n  got 1234.5 ops/sec\ndone\n", "1234.5"},
        {"([0-9]+) op", "12 op, 345 op and more", "345"},
        {"at ([0-9]+)", "at 1\rat 2\r", "2"},
        {"^([0-9]+)$", "1\n22\n333 x\n", "22"},
        {"^([0-9])", "123", "1"},
        {"[0-9]+", "no group 77 here", "77"},
        {"([0-9]*)", "x 5 y", "5"},
        {"a=([0-9])|b=([0-9])", "a=1 b=2", "2"},
        {"t=(\\d+)", "t=d t=42", "42"},
        {"t=([[:space:]\\d.]+)\\[\\d\\]", "t= 4.2[1]", " 4.2"},
        {"\\\\d(.)", "\\dx", "x"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(search(cases[i][0], cases[i][1], strlen(cases[i][1])).captured,
                            cases[i][2]);
    assert_string_equal(search("n=([0-9])", "n=1\0\xffn=2\0x", 10).captured, "2");
    assert_string_equal(search("n=([0-9])", "a\n  the n=1 line\nb", 18).line, "the n=1 line");
    assert_false(search("n=([0-9])", "n=\n1", 4).found);
    assert_false(search("x*", NULL, 0).found);
}

static double read_as(const char *captured, bool is_time)
{
    struct capture match = {.found = true};
    struct error error;
    double figure = 0;
    snprintf(match.captured, sizeof match.captured, "%s", captured);
    return capture_read(&match, "", is_time, &figure, &error) == READING_OK ? figure : NAN;
}

TEST(figures_are_read_or_refused)
{
    assert_true(read_as(" 1,234,567.5 ", false) == 1234567.5);
    assert_true(read_as("1.5e3", false) == 1500 && read_as("12 k", false) == 12000);
    assert_true(read_as("250ms", true) == 0.25 && read_as("0.2010s", true) == 0.201);
    static const char *const bad[] = {"0",     "0.000", "",    ".",     "-3",   "1.2.3", "1,5",
                                      "0,125", "inf",   "nan", "1e300", "0x10", "5ms",   "1:30"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_true(isnan(read_as(bad[i], false)));
}

/* Returns the figure, or NAN if the capture is cut. `better` then gets the pattern that is offered.
 */
static double read_from(const char *expression, const char *line, bool is_time, struct text *better)
{
    struct capture match = search(expression, line, strlen(line));
    struct error error;
    double figure = 0;
    assert_true(match.found);
    enum reading reading = capture_read(&match, expression, is_time, &figure, &error);
    assert_int_not_equal(reading, READING_INVALID);
    const char *offer = reading == READING_CUT ? strstr(error.message, "use --figure '") : NULL;
    if (offer)
        text_append_bytes(better, strchr(offer, '\'') + 1, strlen(strchr(offer, '\'')) - 2);
    return reading == READING_CUT ? NAN : figure;
}

TEST(a_figure_is_read_whole_or_refused_with_a_pattern_that_works)
{
    static const struct {
        const char *expression, *line;
        bool is_time, is_cut;
        double figure;
    } cases[] = {
        {"([0-9.]+) ops/sec", "2,400,100 ops/sec", false, true, 2400100},
        {"([0-9.]+) ops/sec", "at 1.2e+06 ops/sec", false, true, 1.2e6},
        {"rate: ([0-9.]+)", "rate: 1.2e6", false, true, 1.2e6},
        {"rate: ([0-9.]+)", "rate: 12.5k", false, true, 12500},
        {"rate: ([0-9]+)", "rate: 12.5", false, true, 12.5},
        {".*([0-9]+) ops", "did 345 ops", false, true, 345},
        {"[0-9]+", "1,200,900", false, true, 1200900},
        {"([0-9.]+)s", "real 1m7.5s", true, true, 67.5},
        {"took ([0-9.]+)", "took 01:02.5", true, true, 62.5},
        {"rate: [^0-9]*([0-9.]+)", "rate: \033[32m950\033[0m", false, false, 950},
        {"([0-9.]+) (ms|s)", "took 250 ms", true, false, 0.25},
        {"took ([0-9.]+)", "took 2.5 seconds.", true, false, 2.5},
        {"took ([0-9.]+)", "took 2.5 more", true, false, 2.5},
        {"took (.*)", "took 1h 2m 3s", true, false, 3723},
        {"took (.*)", "took 1:00:30", true, false, 3630},
        {"([0-9.]+)k? ops", "12.5k ops", false, false, 12500},
        {"([0-9.]+) M ops", "1.5 M ops", false, false, 1.5e6},
        {"([0-9.]+) MB/s", "thread 1:40.5 MB/s", false, false, 40.5},
        {"^[0-9]+,([0-9]+),", "4,500,20", false, false, 500},
        {"([0-9]+)", "it did 42. Then", false, false, 42},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct text better = {0};
        double figure = read_from(cases[i].expression, cases[i].line, cases[i].is_time, &better);
        if (cases[i].is_cut != (better.length > 0))
            fail_msg("'%s' in '%s' gives %g", cases[i].expression, cases[i].line, figure);
        if (cases[i].is_cut)
            figure = read_from(better.data, cases[i].line, cases[i].is_time, &better);
        if (!(fabs(figure / cases[i].figure - 1) < 1e-12))
            fail_msg("'%s' is read as %g", cases[i].line, figure);
        text_free(&better);
    }
}

/* The figure lies further back than the stream keeps. */
TEST(a_long_output_takes_bounded_memory)
{
    enum { BLOCKS = 40, BLOCK_BYTES = 1 << 20 };
    FILE *file = tmpfile();
    fputs("n=7\n", file);
    for (long block = 1; block <= BLOCKS; block++) {
        fseek(file, block * BLOCK_BYTES, SEEK_SET);
        fprintf(file, "\nblock %ld  \n\n", block);
    }
    rewind(file);
    regex_t pattern;
    struct error error;
    assert_true(capture_compile(&pattern, "n=([0-9])", &error));
    struct stream stream = {.descriptor = dup(fileno(file)), .pattern = &pattern};
    while (stream_read(&stream))
        continue;
    stream_finish(&stream);
    assert_string_equal(stream.match.captured, "7");
    assert_true(stream.length > (uint64_t)BLOCKS * BLOCK_BYTES);
    assert_true(stream.tail.length < stream.length / 2);
    struct text lines = {0};
    stream_last_lines(&stream, &lines);
    assert_string_equal(strstr(lines.data, "block 39"), "block 39 | ... | block 40");
    text_free(&lines);
    text_free(&stream.tail);
    regfree(&pattern);
    fclose(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_last_match_counts),
        cmocka_unit_test(figures_are_read_or_refused),
        cmocka_unit_test(a_figure_is_read_whole_or_refused_with_a_pattern_that_works),
        cmocka_unit_test(a_long_output_takes_bounded_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

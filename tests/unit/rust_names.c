/* Names of Rust functions. */
#include "bench/profile/rust_names.h"
#include "bench/base/text.h"
#include "bench/profile/function_names.h"
#include "tests/unit/unit.h"

#include <stdlib.h>
#include <string.h>

static const char *const pairs[][2] = {
    {"_ZN3std3sys4sync5mutex5futex5Mutex14lock_contended17h0123456789abcdefE",
     "std::sys::sync::mutex::futex::Mutex::lock_contended"},
    {"_ZN4shop14Store$LT$T$GT$7restock28_$u7b$$u7b$closure$u7d$$u7d$17h0123456789abcdefE.llvm.42",
     "shop::Store::restock::{{closure}}"},
    {"_ZN60_$LT$shop..Store$LT$T$C$U$GT$$u20$as$u20$core..ops..Drop$GT$4drop17h0123456789abcdefE",
     "<shop::Store as core::ops::Drop>::drop"},
    {"_RNvCs15kBYyAo9fc_7mycrate7example", "mycrate::example"},
    {"_RNCNvMCs1a_4shopINtB4_5StoremE7restock0B4_", "shop::Store::restock::{{closure}}"},
    {"_RNvXs_C4shopRSINtB4_5StoreTlbEKj8_ENtNtC4core3ops4Drop4drop.llvm.7",
     "<&[shop::Store] as core::ops::Drop>::drop"},
    {"_RINvC4shop3runFUKCRL_hEuDNtB2_3JobEL_E", "shop::run"}};

TEST(both_manglings_become_readable)
{
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        char *readable = symbol_readable(pairs[i][0]);
        assert_string_equal(readable, pairs[i][1]);
        free(readable);
    }
}

TEST(other_symbols_are_left_alone)
{
    static const char *const others[] = {
        "_ZN4shop5Store7restockEi",        "_Release", "_R", "_RNvB_1a",
        "_RNvC99999999999999999999999a1b", "_ZN"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_null(rust_demangle(others[i]));
}

/* The sanitizers judge this too: each piece is in memory of its own. */
TEST(a_cut_symbol_is_not_read_past_its_end)
{
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        for (int length = 0; length < (int)strlen(pairs[i][0]); length++) {
            char *piece = text_format("%.*s", length, pairs[i][0]), *name = rust_demangle(piece);
            if (name)
                assert_string_equal(name, pairs[i][1]);
            free(name);
            free(piece);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(both_manglings_become_readable),
                                       cmocka_unit_test(other_symbols_are_left_alone),
                                       cmocka_unit_test(a_cut_symbol_is_not_read_past_its_end)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

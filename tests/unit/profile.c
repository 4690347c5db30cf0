/* Names of functions, and estimates from weighted samples. */
#include "bench/profile/function_names.h"
#include "bench/profile/samples.h"
#include "tests/unit/unit.h"

#include <dlfcn.h>
#include <math.h>
#include <stdlib.h>

TEST(symbols_become_readable)
{
    static const char *const pairs[][2] = {
        {"worker.constprop.0", "worker"},
        {"memcpy@GLIBC_2.14", "memcpy"},
        {"_ZN4shop5StoreIiE7restockEi", "shop::Store::restock"},
        {"_ZNK1a1b3getEv.cold", "a::b::get"},
        {"_Z3runIiESt6vectorIT_SaIS1_EEv", "run"},
        {"_ZN12_GLOBAL__N_14workEv", "(anonymous namespace)::work"},
        {"_ZZ4mainENKUlvE_clEv", "main::{lambda#1}::operator()"},
        {"_ZN3LoglsIiEERS_T_", "Log::operator<<"},
        {"_ZZNK1a1fEvE4lock", "a::f::lock"},
        {"_Znwm", "operator new"},
        {"_Zbroken", "_Zbroken"}};
    if (!dlopen("libstdc++.so.6", RTLD_LAZY)) {
        print_message("missing: libstdc++.so.6 (Debian package libstdc++6)\n");
        skip();
    }
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        char *readable = symbol_readable(pairs[i][0]);
        assert_string_equal(readable, pairs[i][1]);
        free(readable);
    }
}

TEST(wrappers_are_told_from_holders)
{
    static const char *const wrappers[] = {"std::lock_guard::lock_guard",
                                           "std::condition_variable::wait",
                                           "std::_Sp_locker::_Sp_locker",
                                           "rocksdb::port::Mutex::Lock",
                                           "uv_mutex_lock",
                                           "MutexLock::MutexLock",
                                           "db::SpinLock::acquire",
                                           "lock",
                                           "g_mutex_trylock"};
    static const char *const holders[] = {"hold_lock",
                                          "Cache::Lookup",
                                          "LockManager::grant",
                                          "block",
                                          "read",
                                          "wait",
                                          "Mutex::report",
                                          "test_mutex",
                                          "update_under_lock",
                                          "std::locale::locale"};
    for (size_t i = 0; i < COUNT_OF(wrappers); i++)
        if (!function_is_wrapper(wrappers[i]))
            fail_msg("%s is a wrapper", wrappers[i]);
    for (size_t i = 0; i < COUNT_OF(holders); i++)
        if (function_is_wrapper(holders[i]))
            fail_msg("%s is no wrapper", holders[i]);
}

/* Ten samples stand for 995 short holds, and five long ones for themselves. */
TEST(samples_count_by_their_weight)
{
    struct sample items[] = {{1e6, 5, 5}, {100, 995, 10}};
    struct samples samples = {items, COUNT_OF(items)};
    struct durations durations = samples_durations(&samples);
    assert_true(durations.samples == 15 && durations.p50 == 100 && durations.p99 == 100);
    assert_true(fabs(durations.mean - 5099.5) < 1e-6 && fabs(durations.usual_mean - 100) < 1e-6);
    assert_true(isnan(samples_durations(&(struct samples){0}).p50));

    struct sample all[] = {{100, 50, 50}, {300, 50, 50}},
                  few[] = {{100, 5000, 50}, {300, 5000, 50}};
    assert_true(fabs(samples_margin(&(struct samples){all, 2}, 200) - 0.03) < 1e-9);
    assert_true(fabs(samples_margin(&(struct samples){few, 2}, 200) - 0.03 - 0.0975) < 1e-3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(symbols_become_readable),
                                       cmocka_unit_test(wrappers_are_told_from_holders),
                                       cmocka_unit_test(samples_count_by_their_weight)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

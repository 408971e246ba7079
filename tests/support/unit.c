#include "tests/support/unit.h"

#include "formats/base/alloc.h"

#include <CUnit/Basic.h>
#include <inttypes.h>
#include <stdlib.h>

struct unit_test {
    const char *file, *name;
    void (*run)(void);
};

static ARRAY(struct unit_test) tests, final_tests, cleanups;

void unit_register(const char *file, const char *name, void (*test)(void))
{
    ARRAY_PUSH(tests, (struct unit_test){file, name, test});
}

void unit_register_final(const char *name, void (*test)(void))
{
    ARRAY_PUSH(final_tests, (struct unit_test){"", name, test});
}

void unit_after_each(void (*cleanup)(void))
{
    ARRAY_PUSH(cleanups, (struct unit_test){.run = cleanup});
}

bool unit_check_equal(int64_t actual, int64_t expected, const char *what, const char *file,
                      int line)
{
    char message[512] = "";
    if (actual != expected)
        snprintf(message, sizeof message,
                 "%s is %" PRId64 " (0x%" PRIX64 "), not %" PRId64 " (0x%" PRIX64 ")", what, actual,
                 (uint64_t)actual, expected, (uint64_t)expected);
    return CU_assertImplementation(actual == expected, (unsigned)line, message, file, "", CU_FALSE);
}

static void run_cleanups(void)
{
    for (size_t i = 0; i < cleanups.count; i++)
        cleanups.items[i].run();
}

static bool is_selected(const struct unit_test *test, int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        if (strstr(test->name, argv[i]) || strstr(test->file, argv[i]))
            return true;
    return argc == 1;
}

int main(int argc, char **argv)
{
    setenv("GLWITNESS_COMPILE_IN_PROCESS", "1", false);
    setenv("GLWITNESS_CACHE", "off", true);
    CU_initialize_registry();
    CU_pSuite suite = CU_add_suite_with_setup_and_teardown(argv[0], NULL, NULL, NULL, run_cleanups);
    for (size_t i = 0; i < tests.count; i++)
        if (is_selected(&tests.items[i], argc, argv))
            CU_add_test(suite, tests.items[i].name, tests.items[i].run);
    for (size_t i = 0; argc == 1 && i < final_tests.count; i++)
        CU_add_test(suite, final_tests.items[i].name, final_tests.items[i].run);
    CU_basic_run_tests();
    bool passed = CU_get_number_of_failures() == 0 && CU_get_number_of_tests_run() > 0;
    CU_cleanup_registry();
    return !passed;
}

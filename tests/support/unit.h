// Unit tests on CUnit that register themselves. A test program takes name fragments as arguments,
// and then runs only the tests whose name or file has one.
#pragma once

#include <CUnit/CUnit.h>
#include <stdbool.h>
#include <stdint.h>

void unit_register(const char *file, const char *name, void (*test)(void));
// Adds a function to call after every test.
void unit_after_each(void (*cleanup)(void));
// Adds a test that runs last, and only if no test was filtered out.
void unit_register_final(const char *name, void (*test)(void));
bool unit_check_equal(int64_t actual, int64_t expected, const char *what, const char *file,
                      int line);

#define TEST(name)                                                 \
    static void name(void);                                        \
    __attribute__((constructor)) static void register_##name(void) \
    {                                                              \
        unit_register(__FILE__, #name, name);                      \
    }                                                              \
    static void name(void)

#define CHECK(condition) \
    CU_assertImplementation(!!(condition), __LINE__, #condition, __FILE__, "", CU_FALSE)
// Ends the test if it fails.
#define REQUIRE(condition) \
    CU_assertImplementation(!!(condition), __LINE__, #condition, __FILE__, "", CU_TRUE)
// For integers; a failure shows both values.
#define CHECK_EQUAL(actual, expected) \
    unit_check_equal((int64_t)(actual), (int64_t)(expected), #actual, __FILE__, __LINE__)

// The seeded generator of the property tests (splitmix64).
static inline uint64_t unit_random(uint64_t *seed)
{
    uint64_t bits = *seed += 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

#include "formats/base/id_map.h"
#include "formats/base/text.h"
#include "tests/support/unit.h"

TEST(id_map_agrees_with_an_array)
{
    static char values[200];
    bool present[200] = {false};
    struct id_map map = {0};
    uint64_t seed = 1;
    for (int step = 0; step < 20000; step++) {
        size_t index = unit_random(&seed) % 200;
        uint64_t key = (uint64_t)index << index % 2 * 32;
        CHECK(id_map_get(&map, key) == (present[index] ? &values[index] : NULL));
        present[index] = unit_random(&seed) & 1;
        if (present[index])
            id_map_put(&map, key, &values[index]);
        else
            id_map_remove(&map, key);
    }
    id_map_clear(&map, NULL);
}

TEST(printable_text_keeps_utf8_and_escapes_the_rest)
{
    static const char raw[] = "caf\xC3\xA9\x1B[2J\xFF\xC2\x9B\xE2\x82";
    struct text text = {0};
    text_append_printable(&text, raw, sizeof raw - 1);
    CU_ASSERT_STRING_EQUAL(text_string(&text), "caf\xC3\xA9\\x1b[2J\\xff\\xc2\\x9b\\xe2\\x82");
    text_free(&text);
}

#include "reference/state/pages.h"
#include "tests/support/unit.h"

TEST(a_block_of_pages_is_zero_however_it_was_used_before)
{
    uint64_t seed = 1;
    for (int round = 0; round < 12; round++) {
        size_t size = (size_t)(2 + round / 8) * HUGE_PAGE + 100;
        uint8_t *block = pages_take(size);
        REQUIRE(block);
        // Reading a block makes it resident, so every other one is only written.
        CHECK(round % 2 == 0 || (!block[0] && !memcmp(block, block + 1, size - 1)));
        block[unit_random(&seed) % size] = block[size - 1] = 1;
        pages_give_back(block, size);
    }
}

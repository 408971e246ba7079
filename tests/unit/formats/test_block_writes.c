// A storage block counts as only read where the source leaves no doubt of that.
#include "formats/api/block_writes.h"
#include "tests/support/unit.h"

#include <stdio.h>

#define BLOCK "layout(std430) buffer Data { uint count; vec4 items[]; };\n"
#define NAMED "layout(std430) buffer Data { uint count; vec4 items[]; } data[2];\n"

static void check_all(const char *const *sources, size_t count, enum block_use expected)
{
    for (size_t i = 0; i < count; i++)
        if (!CHECK_EQUAL(block_use_in_source(sources[i], "Data[1]"), expected))
            fprintf(stderr, "in: %s\n", sources[i]);
}

TEST(a_block_that_is_only_read)
{
    static const char *const sources[] = {
        "readonly buffer Data { uint count; }; void main() { mine(count); }",
        BLOCK "void main() { color = items[count].xyzw * 2.0; }",
        BLOCK "void main() { if (count == 0u || count <= 3u) color = vec4(items[1].x, 0, 0, 1); }",
        BLOCK "void main() { mine(2.0 * items[0], items.length()); /* count = 1; */ } // count++",
        BLOCK "vec4 first() { return items[0]; }",
        "#define SIZE 4\nbuffer Data { vec4 items[SIZE]; }; void main() { color = items[1]; }",
        NAMED "void main() { uint count; count = data[0].count; }",
    };
    check_all(sources, sizeof sources / sizeof *sources, BLOCK_ONLY_READ);
}

TEST(a_block_that_may_be_written)
{
    static const char *const sources[] = {
        BLOCK "void main() { count = 1u; }",
        BLOCK "void main() { items[other[1]].xy *= 2.0; }",
        BLOCK "void main() { count >>= 1; }",
        BLOCK "void main() { ++count; }",
        BLOCK "void main() { x = count--; }",
        BLOCK "void main() { (count) = 1u; }",
        BLOCK "void main() { atomicAdd(count, 1u); }",
        BLOCK "void main() { matrix_fill(vec2(1), items[0]); }",
        BLOCK "#define max(a, b) a = b\nvoid main() { max(count, 1u); }",
        BLOCK "#define ALIAS count\nvoid main() { ALIAS = 1u; }",
        BLOCK "#define BECOMES =\nvoid main() { count BECOMES 1u; }",
        BLOCK "#define JOIN(a, b) a##b\nvoid main() { JOIN(cou, nt) = 1u; }",
        NAMED "void main() { data[1].count = 1u; }",
        "#define MEMBERS uint count;\nbuffer Data { MEMBERS }; void main() { count = 1u; }",
        "#ifdef A\nreadonly\n#endif\nbuffer Data { uint count; }; void main() { count = 1u; }",
        "#define readonly\nreadonly buffer Data { uint count; }; void main() { count = 1u; }",
        "DECLARE(Data, uint count;) void main() { count = 1u; }",
        "buffer Data {",
    };
    check_all(sources, sizeof sources / sizeof *sources, BLOCK_MAY_BE_WRITTEN);
}

TEST(a_block_that_a_stage_lacks)
{
    static const char *const sources[] = {"", "buffer Database { uint count; }; /* Data"};
    check_all(sources, sizeof sources / sizeof *sources, BLOCK_ABSENT);
}

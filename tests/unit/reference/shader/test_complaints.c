#include "reference/shader/glslang/complaints.h"
#include "tests/support/unit.h"

#include <string.h>

// An example that glslang refused for some other reason would share its wording, or have a short
// one such as that of a syntax error.
TEST(each_complaint_has_a_wording_of_its_own)
{
    for (enum complaint one = 0; one < COMPLAINT_COUNT; one++) {
        const char *wording = complaint_wording(one);
        printf("%d <%s>\n", one, wording);
        CHECK_EQUAL(strlen(wording) > 12 && !strstr(wording, "syntax") ? one : COMPLAINT_COUNT,
                    one);
        for (enum complaint other = 0; other < COMPLAINT_COUNT; other++)
            CHECK_EQUAL(complaint_is_in(wording, other), one == other);
    }
}

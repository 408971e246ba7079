// The importer. An input is apitrace's bytes before compression, so that mutations reach the
// parser.
#include "replayer/import/import.h"
#include "tests/fuzz/input_file.h"

#include <snappy-c.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum {
        HEADER = 6
    };
    size_t packed = snappy_max_compressed_length(size);
    uint8_t *file = malloc(HEADER + packed);
    snappy_compress((const char *)data, size, (char *)file + HEADER, &packed);
    memcpy(file, (uint8_t[]){'a', 't', packed & 255, packed >> 8 & 255, packed >> 16 & 255, 0},
           HEADER);

    struct text output = {0}, error = {0};
    text_print(&output, "fuzz-import-%d.glw", (int)getpid());
    import_apitrace(input_file(file, HEADER + packed), output.chars, &(struct import_result){0},
                    &error);
    unlink(output.chars);
    text_free(&output);
    text_free(&error);
    free(file);
    return 0;
}

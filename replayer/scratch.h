// Files that hold what is too large for memory.
#pragma once

#include "formats/base/text.h"

#include <stdbool.h>
#include <stdint.h>

// A file in TMPDIR with no name, so that nothing is left behind. -1, with the cause in `error`.
int scratch_file_open(struct text *error);
bool scratch_file_write(int file, const void *bytes, size_t size, uint64_t offset);
bool scratch_file_read(int file, void *bytes, size_t size, uint64_t offset);

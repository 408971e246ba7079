// Reading a file that a person wrote.
#pragma once

#include "formats/base/text.h"

#include <stdbool.h>

// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, as UTF-8 without one. On
// failure, `error` begins with the path.
bool text_file_read(const char *path, struct text *contents, struct text *error);
// Appends "path:line:column: " for a place in the contents.
void text_file_locate(struct text *message, const char *path, const char *contents,
                      const char *place);

// Reading a JSON file that a person wrote, or may have saved anew.
#pragma once

#include "formats/base/text.h"

#include <cjson/cJSON.h>
#include <stdbool.h>

// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, as UTF-8 without one. That
// is parsed. On failure the result is NULL, and `error` begins with the path.
cJSON *text_file_read_json(const char *path, size_t largest_mib, struct text *contents,
                           struct text *error);
// Appends "path:line:column: " for a place in the contents.
void text_file_locate(struct text *message, const char *path, const char *contents,
                      const char *place);

// The traces that a command's operands stand for.
#pragma once

#include "formats/base/text.h"
#include "validator/report/shard.h"

#include <stdbool.h>

// Adds a path, or if it is a folder, every .glw file under it in an order that is the same on
// every machine. False, with the cause in `error`, for a folder that is unreadable or has none.
bool trace_list_add(name_list *list, const char *path, struct text *error);
// A hash that tells these traces from others, wherever they lie. It reads only the ends of each
// file.
uint64_t trace_list_hash(const name_list *list);

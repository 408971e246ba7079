// The traces that a command's operands stand for.
#pragma once

#include "formats/base/alloc.h"
#include "formats/base/text.h"

#include <stdbool.h>

typedef ARRAY(char *) trace_list;

// Adds a path, or if it is a folder, every .glw file under it in an order that is the same on
// every machine. False, with the cause in `error`, for a folder that is unreadable or has none.
bool trace_list_add(trace_list *list, const char *path, struct text *error);
void trace_list_free(trace_list *list);

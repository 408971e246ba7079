// The traces of one run's processes, which lie side by side.
#pragma once

#include "formats/base/alloc.h"
#include "formats/base/text.h"

typedef ARRAY(char *) path_list;

// The others of the run that wrote `path`, by name.
path_list siblings_of(const char *path);
void path_list_free(path_list *paths);
// Such as "firefox-esr, 6 calls, 0 frames". A very large trace is not read through.
void trace_describe_briefly(struct text *text, const char *path);
// Tells standard error of those that are not among the `given` paths.
void siblings_name(char *const *given, int count);

// The shared libraries of a folder that the dynamic linker does not search: an install prefix, a
// meson build folder or unpacked packages.
#pragma once

#include "formats/base/text.h"

#include <glob.h>
#include <stdbool.h>

struct library_folder {
    const char *path;
    glob_t files;
};

// `path` must outlive it.
void library_folder_open(struct library_folder *folder, const char *path);
void library_folder_close(struct library_folder *folder);
// The path of the first library for this machine whose file name matches the shell pattern, or
// NULL. With `next`, which starts at 0, each call gives another.
const char *library_folder_find(const struct library_folder *folder, const char *pattern,
                                size_t *next);
// Whether the file is one of the folder's, by whatever path.
bool library_folder_holds(const struct library_folder *folder, const char *file);
// Loads what the library needs and the folder has, so that the dynamic linker does not go looking
// for it. LD_LIBRARY_PATH cannot do that, since it is read only when a process starts.
bool library_folder_load_needs(const struct library_folder *folder, const char *library,
                               struct text *why);

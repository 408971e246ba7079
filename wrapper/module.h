// The program and the libraries that are loaded. Each function takes NULL for no module.
#pragma once

#include <link.h>
#include <stdbool.h>

struct link_map *module_at(const void *address);
// Empty if it has none.
const char *module_soname(const struct link_map *module);
// The value of an entry of the dynamic section, or 0.
ElfW(Addr) module_value(const struct link_map *module, int tag);
// Likewise, for an entry that is an address.
const void *module_table(const struct link_map *module, int tag);
// Whether a library with this soname is loaded. Unlike dlopen, this searches no folder.
bool module_is_loaded(const char *soname);
// Keeps it from being unloaded.
void module_hold(const struct link_map *module);

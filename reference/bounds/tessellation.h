// What a driver's tessellation stages may make of one patch.
#pragma once

#include "reference/bounds/vertices.h"

// Visits the shapes of the list's patch `index`, cut as the list's `patch_choice` says. False if a
// geometry shader may emit more than was visited.
bool tessellation_visit(struct vertex_group *group, const struct shape_list *list, uint32_t index,
                        shape_visitor *visit, void *user);
// Accepts NULL.
void tessellation_free(struct patch_stages *stages);

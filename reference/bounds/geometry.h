// What a driver's geometry stage may emit.
#pragma once

#include "reference/bounds/vertices.h"

// Visits what comes of some invocations, in order. False if they may emit more than was visited.
bool geometry_visit(struct vertex_group *group, const struct plan *plan,
                    const struct bounded_feed *feeds, size_t count, shape_visitor *visit,
                    void *user);
// Accepts NULL.
void geometry_free(struct geometry_stage *stage);

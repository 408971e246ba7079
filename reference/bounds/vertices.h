// What a driver's vertex stages may make of some of a draw's shapes.
#pragma once

#include "reference/bounds/evaluator.h"
#include "reference/bounds/shapes.h"

enum {
    GROUP_SHAPES = 128,
    MOST_CORNERS = 6, // of a triangle with adjacency
    GROUP_VERTICES = MOST_CORNERS * GROUP_SHAPES,
    PROVOKING = 3, // the place of that vertex, after a shape's corners
};

struct bounded_vertex {
    struct interval clip[4], point_size, layer;
    struct interval values[]; // as in struct vertex
};

// A point, line or triangle that a driver may have after its last vertex stage.
struct bounded_shape {
    const struct bounded_vertex *vertices[PROVOKING + 1];
    int count;
    enum truth exists;
    int certainty;  // of what `exists` depends on
    uint32_t index; // in the list
    uint32_t part;  // which of those that later stages make of it
    int stream;
    // If not exact, it has no vertices, and stands for any number of shapes that may be anywhere.
    enum certainty lost;
};

// What one invocation of a stage after the vertex stage reads.
struct bounded_feed {
    const struct bounded_vertex *const *vertices;
    int count;
    uint32_t id, invocation;
    uint32_t index; // in the list
    bool any_id;    // in place of `id`
};

typedef void shape_visitor(void *user, const struct bounded_shape *shape);

// What one thread needs to work them out. All zeroes is an empty one.
struct vertex_group {
    struct evaluator evaluator;
    struct patch_stages *patches;
    struct geometry_stage *geometry;
    ARRAY(uint8_t) vertices;
    const struct bounded_vertex *of_shape[GROUP_SHAPES][MOST_CORNERS];
};

// Visits what comes of some of the list's shapes, in order. False if a geometry shader may emit
// more than was visited.
bool vertex_group_visit(struct vertex_group *group, const struct shape_list *list,
                        const uint32_t *indices, size_t count, shape_visitor *visit, void *user);
// The same for the shapes from `first` to just before `end`.
bool vertex_group_visit_run(struct vertex_group *group, const struct shape_list *list, size_t first,
                            size_t end, shape_visitor *visit, void *user);
void vertex_group_free(struct vertex_group *group);

// Runs the vertex stage on one of the list's patches. Its vertices last until the group's next use.
void bound_patch_vertices(struct vertex_group *group, const struct shape_list *list, uint32_t index,
                          struct bounded_vertex **vertices);
struct interval bounded_input(const struct evaluator *evaluator, const struct stage_input *input,
                              const struct bounded_feed *feed);
size_t bounded_vertex_size(const struct vertex_layout *layout);
// Gives an evaluator of the vertex stage the inputs of four vertices.
void vertices_load_inputs(struct evaluator *evaluator, const struct shape_list *list,
                          const uint32_t *elements, const uint32_t *instances);
// Writes the outputs of the evaluator's lanes as four vertices of that size.
void bounded_vertices_store(const struct evaluator *evaluator, void *four, size_t size);

// The draw commands whose counts are arguments.
#include "reference/commands/draw.h"
#include "reference/state/vertex_array.h"
#include "validator/layer/entry.h"
#include "validator/rules/draw.h"

static void run(const struct draw *draw, bool indexed)
{
    struct context *context = layer_context();
    check_draw_range(context, draw);
    check_draw(context, draw->mode, indexed ? &draw->index_type : NULL);
    if (layer_accepts())
        draw_submit(context, draw);
}

static struct draw arrays(GLenum mode, GLint first, GLsizei count, GLsizei instances,
                          GLuint base_instance)
{
    return (struct draw){mode, first, count, instances, base_instance};
}

static struct draw elements(GLenum mode, GLsizei count, GLenum type, const void *indices,
                            GLsizei instances, GLint base_vertex, GLuint base_instance)
{
    const struct buffer *buffer = layer_context()->vertices->bound->elements;
    return (struct draw){mode,
                         0,
                         count,
                         instances,
                         base_instance,
                         base_vertex,
                         .index_type = type,
                         .index_buffer = buffer ? &buffer->store : NULL,
                         .indices = indices};
}

ENTRY(void, glDrawArrays, GLenum mode, GLint first, GLsizei count)
{
    struct draw draw = arrays(mode, first, count, 1, 0);
    run(&draw, false);
}

ENTRY(void, glDrawArraysInstanced, GLenum mode, GLint first, GLsizei count, GLsizei instances)
{
    struct draw draw = arrays(mode, first, count, instances, 0);
    run(&draw, false);
}

ENTRY(void, glDrawArraysInstancedBaseInstance, GLenum mode, GLint first, GLsizei count,
      GLsizei instances, GLuint base_instance)
{
    struct draw draw = arrays(mode, first, count, instances, base_instance);
    run(&draw, false);
}

ENTRY(void, glDrawElements, GLenum mode, GLsizei count, GLenum type, const void *indices)
{
    struct draw draw = elements(mode, count, type, indices, 1, 0, 0);
    run(&draw, true);
}

ENTRY(void, glDrawElementsBaseVertex, GLenum mode, GLsizei count, GLenum type, const void *indices,
      GLint base_vertex)
{
    struct draw draw = elements(mode, count, type, indices, 1, base_vertex, 0);
    run(&draw, true);
}

ENTRY(void, glDrawElementsInstanced, GLenum mode, GLsizei count, GLenum type, const void *indices,
      GLsizei instances)
{
    struct draw draw = elements(mode, count, type, indices, instances, 0, 0);
    run(&draw, true);
}

ENTRY(void, glDrawElementsInstancedBaseVertex, GLenum mode, GLsizei count, GLenum type,
      const void *indices, GLsizei instances, GLint base_vertex)
{
    struct draw draw = elements(mode, count, type, indices, instances, base_vertex, 0);
    run(&draw, true);
}

ENTRY(void, glDrawElementsInstancedBaseInstance, GLenum mode, GLsizei count, GLenum type,
      const void *indices, GLsizei instances, GLuint base_instance)
{
    struct draw draw = elements(mode, count, type, indices, instances, 0, base_instance);
    run(&draw, true);
}

ENTRY(void, glDrawElementsInstancedBaseVertexBaseInstance, GLenum mode, GLsizei count, GLenum type,
      const void *indices, GLsizei instances, GLint base_vertex, GLuint base_instance)
{
    struct draw draw = elements(mode, count, type, indices, instances, base_vertex, base_instance);
    run(&draw, true);
}

ENTRY(void, glDrawRangeElementsBaseVertex, GLenum mode, GLuint start, GLuint end, GLsizei count,
      GLenum type, const void *indices, GLint base_vertex)
{
    check_index_bounds(layer_context(), start, end);
    entry_glDrawElementsBaseVertex(mode, count, type, indices, base_vertex);
}

ENTRY(void, glDrawRangeElements, GLenum mode, GLuint start, GLuint end, GLsizei count, GLenum type,
      const void *indices)
{
    entry_glDrawRangeElementsBaseVertex(mode, start, end, count, type, indices, 0);
}

struct multi_draw {
    GLenum mode;
    const GLenum *index_type; // NULL without indices
    GLsizei count;
    const GLsizei *counts;
    const GLint *firsts, *base_vertices;
    const void *const *indices;
};

static struct draw one_of(const struct multi_draw *draws, GLsizei i)
{
    struct draw draw =
        draws->index_type
            ? elements(draws->mode, draws->counts[i], *draws->index_type, draws->indices[i], 1,
                       draws->base_vertices ? draws->base_vertices[i] : 0, 0)
            : arrays(draws->mode, draws->firsts[i], draws->counts[i], 1, 0);
    draw.draw_id = i;
    draw.one_of_many = draws->count > 1;
    return draw;
}

static void run_all(const struct multi_draw *draws)
{
    struct context *context = layer_context();
    GLsizei count = draws->counts && (draws->firsts || draws->indices) ? draws->count : 0;
    check_draw_count(context, draws->count);
    for (GLsizei i = 0; i < count; i++) {
        struct draw draw = one_of(draws, i);
        check_draw_range(context, &draw);
    }
    check_draw(context, draws->mode, draws->index_type);
    for (GLsizei i = 0; i < count && layer_accepts(); i++) {
        struct draw draw = one_of(draws, i);
        draw_submit(context, &draw);
    }
}

ENTRY(void, glMultiDrawArrays, GLenum mode, const GLint *firsts, const GLsizei *counts,
      GLsizei count)
{
    run_all(&(struct multi_draw){mode, NULL, count, counts, .firsts = firsts});
}

ENTRY(void, glMultiDrawElementsBaseVertex, GLenum mode, const GLsizei *counts, GLenum type,
      const void *const *indices, GLsizei count, const GLint *base_vertices)
{
    run_all(&(struct multi_draw){mode, &type, count, counts, NULL, base_vertices, indices});
}

ENTRY(void, glMultiDrawElements, GLenum mode, const GLsizei *counts, GLenum type,
      const void *const *indices, GLsizei count)
{
    entry_glMultiDrawElementsBaseVertex(mode, counts, type, indices, count, NULL);
}

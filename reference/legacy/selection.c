#include "reference/legacy/selection.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void selection_free(struct selection *selection)
{
    free(selection->names.items);
    free(selection);
}

static void put_word(struct mode_buffer *buffer, const void *word)
{
    if (buffer->words && buffer->used < buffer->size)
        memcpy((uint32_t *)buffer->words + buffer->used, word, sizeof(uint32_t));
    buffer->used++;
}

static GLuint scaled_depth(float depth)
{
    return (GLuint)(fmin(fmax(depth, 0), 1) * UINT32_MAX + 0.5);
}

void selection_flush_hit(struct selection *selection)
{
    if (!selection->hit)
        return;
    const GLuint head[] = {(GLuint)selection->names.count, scaled_depth(selection->nearest),
                           scaled_depth(selection->farthest)};
    for (size_t i = 0; i < COUNT_OF(head); i++)
        put_word(&selection->hits, &head[i]);
    for (size_t i = 0; i < selection->names.count; i++)
        put_word(&selection->hits, &selection->names.items[i]);
    selection->hit = false;
    selection->hit_count++;
}

GLint selection_set_mode(struct selection *selection, GLenum mode)
{
    selection_flush_hit(selection);
    const struct mode_buffer *buffer =
        selection->mode == GL_SELECT ? &selection->hits : &selection->feedback;
    GLint result = buffer->used > buffer->size    ? -1
                   : selection->mode == GL_SELECT ? selection->hit_count
                                                  : (GLint)buffer->used;
    selection->hits.used = selection->feedback.used = 0;
    selection->hit_count = 0;
    selection->names.count = 0;
    selection->mode = mode;
    return result;
}

void feedback_put(struct selection *selection, float value)
{
    put_word(&selection->feedback, &value);
}

void feedback_put_vertex(struct selection *selection, const struct window_vertex *vertex)
{
    GLenum type = selection->feedback_type;
    for (int c = 0; c < (type == GL_2D ? 2 : type == GL_4D_COLOR_TEXTURE ? 4 : 3); c++)
        feedback_put(selection, vertex->position[c]);
    for (int c = 0; type >= GL_3D_COLOR && c < 4; c++)
        feedback_put(selection, vertex->color[c]);
    for (int c = 0; type >= GL_3D_COLOR_TEXTURE && c < 4; c++)
        feedback_put(selection, vertex->tex_coords[0][c]);
}

void selection_take_primitive(struct context *context, const struct window_vertex *vertices,
                              int count, bool reset)
{
    struct selection *selection = context->legacy->selection;
    if (selection->mode == GL_SELECT) {
        for (int i = 0; i < count; i++, selection->hit = true) {
            float depth = vertices[i].position[2];
            selection->nearest = selection->hit ? fminf(selection->nearest, depth) : depth;
            selection->farthest = selection->hit ? fmaxf(selection->farthest, depth) : depth;
        }
        return;
    }
    feedback_put(selection, count == 1  ? GL_POINT_TOKEN
                            : count > 2 ? GL_POLYGON_TOKEN
                            : reset     ? GL_LINE_RESET_TOKEN
                                        : GL_LINE_TOKEN);
    if (count > 2)
        feedback_put(selection, (float)count);
    for (int i = 0; i < count; i++)
        feedback_put_vertex(selection, &vertices[i]);
}

#include "reference/legacy/attribute_stack.h"

#include "reference/legacy/stencil_sides.h"
#include "reference/state/foreign.h"
#include "reference/state/framebuffer.h"
#include "reference/state/render.h"
#include "reference/transfer/pixel_transfer.h"

#include <stdlib.h>
#include <string.h>

struct saved_attributes {
    GLbitfield mask;
    struct legacy_attributes legacy;
    struct render_state render;
    struct pixel_transfer transfer;
    GLenum draw_buffers[MAX_COLOR_ATTACHMENTS], read_buffer;
    struct texture_snapshot *textures;
};

struct saved_client_attributes {
    GLbitfield mask;
    struct pixel_store pack, unpack;
    struct buffer *buffers[3];
    struct vertex_array *bound, *contents;
    int client_unit;
    GLuint restart_index;
};

static const enum buffer_target saved_targets[] = {BUFFER_ARRAY, BUFFER_PIXEL_PACK,
                                                   BUFFER_PIXEL_UNPACK};

struct attribute_stacks {
    ARRAY(struct saved_attributes *) server;
    ARRAY(struct saved_client_attributes) client;
};

static struct attribute_stacks *stacks_of(struct context *context)
{
    struct legacy_state *legacy = context->legacy;
    return legacy->stacks = legacy->stacks ? legacy->stacks : NEW(struct attribute_stacks);
}

int attribute_stack_depth(const struct context *context, bool client)
{
    const struct attribute_stacks *stacks = context->legacy->stacks;
    return stacks ? (int)(client ? stacks->client.count : stacks->server.count) : 0;
}

void attributes_push(struct context *context, GLbitfield mask)
{
    struct saved_attributes *saved = NEW(struct saved_attributes);
    saved->mask = mask;
    saved->legacy = context->legacy->now;
    saved->render = *context->render;
    saved->transfer = context->transfer->operations;
    memcpy(saved->draw_buffers, context->framebuffers->draw->draw_buffers,
           sizeof saved->draw_buffers);
    saved->read_buffer = context->framebuffers->read->read_buffer;
    saved->textures = mask & GL_TEXTURE_BIT ? texture_snapshot_take(context) : NULL;
    foreign_push(context, attribute_stack_depth(context, false), mask);
    ARRAY_PUSH(stacks_of(context)->server, saved);
}

#define GROUP(bit, member)                                \
    {                                                     \
        bit, offsetof(struct legacy_attributes, member),  \
            sizeof((struct legacy_attributes *)0)->member \
    }
static const struct {
    GLbitfield bit;
    size_t offset, size;
} groups[] = {
    GROUP(GL_CURRENT_BIT, current),
    GROUP(GL_LIGHTING_BIT, lighting),
    GROUP(GL_FOG_BIT, fog),
    GROUP(GL_TEXTURE_BIT, units),
    GROUP(GL_TEXTURE_BIT, lod_biases),
    GROUP(GL_TRANSFORM_BIT, transform),
    GROUP(GL_COLOR_BUFFER_BIT, color_buffer),
    GROUP(GL_LINE_BIT, line),
    GROUP(GL_POLYGON_STIPPLE_BIT, polygon_stipple),
    GROUP(GL_ACCUM_BUFFER_BIT, clear_accum),
    GROUP(GL_PIXEL_MODE_BIT, zoom),
    GROUP(GL_LIST_BIT, list_base),
    GROUP(GL_EVAL_BIT, grids),
};

static void restore_legacy(struct legacy_attributes *now, const struct legacy_attributes *saved,
                           GLbitfield mask)
{
    // Coordinate replacement is kept with the environment, but belongs to the points' group.
    bool replace[MAX_LEGACY_TEXTURE_UNITS];
    for (int unit = 0; unit < MAX_LEGACY_TEXTURE_UNITS; unit++)
        replace[unit] = (mask & GL_POINT_BIT ? saved : now)->units[unit].environment.coord_replace;
    for (size_t i = 0; i < COUNT_OF(groups); i++)
        if (mask & groups[i].bit)
            memcpy((char *)now + groups[i].offset, (const char *)saved + groups[i].offset,
                   groups[i].size);
    for (int unit = 0; unit < MAX_LEGACY_TEXTURE_UNITS; unit++)
        now->units[unit].environment.coord_replace = replace[unit];
    legacy_restore_switches(&now->switches, &saved->switches, mask);
    legacy_track_color(now);
}

// A window's buffers mean nothing to a framebuffer object, nor the other way round.
static bool suits(const struct framebuffer *framebuffer, GLenum buffer)
{
    return buffer == GL_NONE ||
           framebuffer_is_window(framebuffer) == (attachment_point_of(buffer) == POINT_COUNT);
}

static void free_saved(struct saved_attributes *saved)
{
    if (saved->textures)
        texture_snapshot_free(saved->textures);
    free(saved);
}

void attributes_pop(struct context *context)
{
    struct attribute_stacks *stacks = context->legacy->stacks;
    struct saved_attributes *saved = stacks->server.items[--stacks->server.count];
    struct framebuffer_state *framebuffers = context->framebuffers;
    restore_legacy(&context->legacy->now, &saved->legacy, saved->mask);
    foreign_pop(context, (int)stacks->server.count, saved->mask);
    render_restore(context->render, &saved->render, saved->mask);
    if (saved->mask & GL_ENABLE_BIT)
        stencil_set_two_sided(&context->render->stencil, saved->render.stencil.two_sided);
    if (saved->textures)
        texture_snapshot_restore(context, saved->textures);
    if (saved->mask & GL_COLOR_BUFFER_BIT && suits(framebuffers->draw, saved->draw_buffers[0]))
        memcpy(framebuffers->draw->draw_buffers, saved->draw_buffers, sizeof saved->draw_buffers);
    if (saved->mask & GL_PIXEL_MODE_BIT)
        context->transfer->operations = saved->transfer;
    if (saved->mask & GL_PIXEL_MODE_BIT && suits(framebuffers->read, saved->read_buffer))
        framebuffers->read->read_buffer = saved->read_buffer;
    free_saved(saved);
}

void client_attributes_push(struct context *context, GLbitfield mask)
{
    struct vertex_state *vertices = context->vertices;
    struct saved_client_attributes saved = {mask, context->pack, context->unpack,
                                            .client_unit = context->legacy->client_unit,
                                            .restart_index = vertices->restart_index};
    for (size_t i = 0; i < COUNT_OF(saved_targets); i++)
        saved.buffers[i] = object_retain(context->buffers->bound[saved_targets[i]]);
    if (mask & GL_CLIENT_VERTEX_ARRAY_BIT) {
        saved.bound = object_retain(vertices->bound);
        saved.contents = vertex_array_copy(context, vertices->bound);
    }
    ARRAY_PUSH(stacks_of(context)->client, saved);
}

static void release_client(struct saved_client_attributes *saved)
{
    for (size_t i = 0; i < COUNT_OF(saved_targets); i++)
        object_release(saved->buffers[i]);
    object_release(saved->bound);
    object_release(saved->contents);
}

void client_attributes_pop(struct context *context)
{
    struct attribute_stacks *stacks = context->legacy->stacks;
    struct saved_client_attributes *saved = &stacks->client.items[--stacks->client.count];
    for (size_t i = 0; i < COUNT_OF(saved_targets); i++) {
        struct buffer *buffer = saved->buffers[i];
        if (saved->mask & (saved_targets[i] == BUFFER_ARRAY ? GL_CLIENT_VERTEX_ARRAY_BIT
                                                            : GL_CLIENT_PIXEL_STORE_BIT))
            OBJECT_BIND(context->buffers->bound[saved_targets[i]],
                        buffer && !buffer->object.deleted ? buffer : NULL);
    }
    if (saved->mask & GL_CLIENT_PIXEL_STORE_BIT) {
        context->pack = saved->pack;
        context->unpack = saved->unpack;
    }
    if (saved->bound && !saved->bound->object.deleted) {
        vertex_array_bind(context, saved->bound);
        vertex_array_assign(saved->bound, saved->contents);
        context->legacy->client_unit = saved->client_unit;
        context->vertices->restart_index = saved->restart_index;
    }
    release_client(saved);
}

void attribute_stacks_free(struct context *context)
{
    struct attribute_stacks *stacks = stacks_of(context);
    for (size_t i = 0; i < stacks->server.count; i++)
        free_saved(stacks->server.items[i]);
    for (size_t i = 0; i < stacks->client.count; i++)
        release_client(&stacks->client.items[i]);
    free(stacks->server.items);
    free(stacks->client.items);
    free(stacks);
}

// Texture objects and units.
#include "reference/state/texture.h"

#include "formats/base/alloc.h"
#include "reference/state/format_support.h"
#include "reference/state/pixel_store.h"
#include "reference/state/unknown.h"

#include <stdlib.h>

// clang-format off
#define NAMES(name) GL_TEXTURE_##name, GL_PROXY_TEXTURE_##name, GL_TEXTURE_BINDING_##name
const struct texture_target_info texture_targets[TEXTURE_TARGET_COUNT] = {
    [TEXTURE_1D] = {NAMES(1D), 1, 1, GL_MAX_TEXTURE_SIZE, true},
    [TEXTURE_2D] = {NAMES(2D), 2, 2, GL_MAX_TEXTURE_SIZE, true},
    [TEXTURE_3D] = {NAMES(3D), 3, 3, GL_MAX_3D_TEXTURE_SIZE, true},
    [TEXTURE_RECTANGLE] = {NAMES(RECTANGLE), 2, 2, GL_MAX_RECTANGLE_TEXTURE_SIZE},
    [TEXTURE_CUBE] = {NAMES(CUBE_MAP), 2, 2, GL_MAX_CUBE_MAP_TEXTURE_SIZE, true},
    [TEXTURE_1D_ARRAY] = {NAMES(1D_ARRAY), 2, 1, GL_MAX_TEXTURE_SIZE, true},
    [TEXTURE_2D_ARRAY] = {NAMES(2D_ARRAY), 3, 2, GL_MAX_TEXTURE_SIZE, true},
    [TEXTURE_CUBE_ARRAY] = {NAMES(CUBE_MAP_ARRAY), 3, 2, GL_MAX_CUBE_MAP_TEXTURE_SIZE, true},
    [TEXTURE_2D_MULTISAMPLE] = {NAMES(2D_MULTISAMPLE), 2, 2, GL_MAX_TEXTURE_SIZE, false, true},
    [TEXTURE_2D_MULTISAMPLE_ARRAY] = {NAMES(2D_MULTISAMPLE_ARRAY), 3, 2, GL_MAX_TEXTURE_SIZE, false, true},
    [TEXTURE_BUFFER] = {GL_TEXTURE_BUFFER, GL_NONE, GL_TEXTURE_BINDING_BUFFER, 0, 1, GL_MAX_TEXTURE_BUFFER_SIZE},
    [TEXTURE_EXTERNAL] = {GL_TEXTURE_EXTERNAL_OES, GL_NONE, GL_TEXTURE_BINDING_EXTERNAL_OES, 0, 2, GL_MAX_TEXTURE_SIZE},
};
// clang-format on

enum texture_target texture_target_of(const struct context *context, GLenum target)
{
    for (int i = 0; i < TEXTURE_TARGET_COUNT; i++)
        if (texture_targets[i].target == target && context->textures->targets >> i & 1)
            return i;
    return TEXTURE_TARGET_COUNT;
}

int texture_max_size(const struct context *context, enum texture_target target)
{
    return context_limit(context, texture_targets[target].size_limit);
}

int texture_max_levels(const struct context *context, enum texture_target target)
{
    return texture_targets[target].mipmapped ? log2_int(texture_max_size(context, target)) + 1 : 1;
}

static int stored_images(const struct texture *texture)
{
    return MAX_TEXTURE_LEVELS * (texture->target == TEXTURE_CUBE ? CUBE_FACES + 1 : 1);
}

static void destroy_texture(struct object *object)
{
    struct texture *texture = (struct texture *)object;
    // A cube map's whole levels only borrow their planes.
    for (int i = 0; i < min_int(stored_images(texture), MAX_TEXTURE_LEVELS * CUBE_FACES); i++)
        image_release(&texture->images[i].image);
    free(texture->images);
    free(texture->cube_planes);
    object_release(texture->buffer.buffer);
}

static struct texture_parameters initial_parameters(const struct context *context,
                                                    enum texture_target target)
{
    struct texture_parameters parameters = {
        .sampler = initial_sampler_state,
        .max_level = 1000,
        .swizzle = {GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA},
        .depth_mode = context->features.core || context_has_version(context, NO_GL, SINCE_ES(3, 0))
                          ? GL_RED
                          : GL_LUMINANCE,
        .depth_stencil_mode = GL_DEPTH_COMPONENT,
        .priority = 1};
    struct sampler_state *sampler = &parameters.sampler;
    if (target == TEXTURE_RECTANGLE || target == TEXTURE_EXTERNAL) {
        sampler->min_filter = GL_LINEAR;
        sampler->wrap[0] = sampler->wrap[1] = sampler->wrap[2] = GL_CLAMP_TO_EDGE;
    } else if (texture_targets[target].multisample) {
        sampler->min_filter = sampler->mag_filter = GL_NEAREST;
        sampler->wrap[0] = sampler->wrap[1] = sampler->wrap[2] = GL_CLAMP_TO_EDGE;
    }
    return parameters;
}

static struct texture *create_texture(struct context *context, GLuint name,
                                      enum texture_target target)
{
    struct texture *texture =
        object_create(context, OBJECT_TEXTURE, name, sizeof *texture, destroy_texture);
    texture->target = target;
    texture->parameters = initial_parameters(context, target);
    texture->images = alloc_zeroed((size_t)stored_images(texture), sizeof *texture->images);
    if (target == TEXTURE_CUBE)
        texture->cube_planes = alloc_zeroed(MAX_TEXTURE_LEVELS, sizeof *texture->cube_planes);
    texture->buffer_format =
        pixel_format_find(context_is_compatibility(context) ? GL_LUMINANCE8 : GL_R8);
    texture_changed(texture);
    return texture;
}

struct texture *texture_obtain(struct context *context, GLuint name, enum texture_target target)
{
    struct texture *texture =
        name ? texture_find(context, name) : context->textures->defaults[target];
    return texture ? texture : create_texture(context, name, target);
}

void texture_bind(struct context *context, int unit, struct texture *texture)
{
    struct texture_unit *state = &context->textures->units[unit];
    OBJECT_BIND(state->bound[texture->target], texture);
    state->bound_at[texture->target] = context->call;
}

void texture_unbind_all(struct context *context, int unit)
{
    for (int target = 0; target < TEXTURE_TARGET_COUNT; target++)
        texture_bind(context, unit, context->textures->defaults[target]);
}

static struct image_unit unbound_image_unit(const struct context *context)
{
    return (struct image_unit){.access = GL_READ_ONLY,
                               .format = context->features.es ? GL_R32UI : GL_R8};
}

void texture_bind_image(struct context *context, int unit, const struct image_unit *binding)
{
    struct image_unit *state = &context->textures->image_units[unit];
    struct texture *previous = state->texture;
    *state = binding ? *binding : unbound_image_unit(context);
    object_retain(state->texture);
    object_release(previous);
}

void texture_delete(struct context *context, GLuint name)
{
    struct texture_state *state = context->textures;
    const struct texture *texture = texture_find(context, name);
    for (int unit = 0; texture && unit < MAX_TEXTURE_UNITS; unit++) {
        if (state->units[unit].bound[texture->target] == texture)
            texture_bind(context, unit, state->defaults[texture->target]);
        if (state->image_units[unit].texture == texture)
            texture_bind_image(context, unit, NULL);
    }
    name_delete(context, OBJECT_TEXTURE, name);
}

static void create_part(struct context *context)
{
    struct texture_state *state = context->textures = NEW(struct texture_state);
    state->unit_count = max_int(
        context_limit(context, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS),
        context_is_compatibility(context) ? context_limit(context, GL_MAX_TEXTURE_COORDS) : 1);
    if (context_is_es1(context))
        state->unit_count = context_limit(context, GL_MAX_TEXTURE_UNITS);
    for (int target = 0; target < TEXTURE_TARGET_COUNT; target++) {
        // By the binding's name, since ES extensions list targets that they do not add.
        if (target == TEXTURE_2D || context_has_enum(context, texture_targets[target].binding) ||
            (!context->features.es && context_has_enum(context, texture_targets[target].target)))
            state->targets |= 1U << target;
        state->defaults[target] = create_texture(context, 0, target);
        state->proxies[target] = create_texture(context, 0, target);
        state->proxies[target]->proxy = true;
    }
    if (context->features.es)
        state->targets &= ~(1U << TEXTURE_1D | 1U << TEXTURE_1D_ARRAY);
    for (int unit = 0; unit < MAX_TEXTURE_UNITS; unit++) {
        texture_unbind_all(context, unit);
        texture_bind_image(context, unit, NULL);
    }
}

static void destroy_part(struct context *context)
{
    struct texture_state *state = context->textures;
    for (int unit = 0; unit < MAX_TEXTURE_UNITS; unit++) {
        for (int target = 0; target < TEXTURE_TARGET_COUNT; target++)
            object_release(state->units[unit].bound[target]);
        object_release(state->units[unit].sampler);
        object_release(state->image_units[unit].texture);
    }
    for (int target = 0; target < TEXTURE_TARGET_COUNT; target++) {
        object_release(state->defaults[target]);
        object_release(state->proxies[target]);
    }
    free(state);
}

static bool query_unit(const struct texture_unit *unit, GLenum name, struct answer *answer)
{
    for (int target = 0; target < TEXTURE_TARGET_COUNT; target++)
        if (texture_targets[target].binding == name)
            return answer_integer(answer, object_name(unit->bound[target]));
    const struct texture *texels = unit->bound[TEXTURE_BUFFER];
    switch (name) {
    case GL_SAMPLER_BINDING:
        return answer_integer(answer, object_name(unit->sampler));
    case GL_TEXTURE_BUFFER_DATA_STORE_BINDING:
        return answer_integer(answer, object_name(texels->buffer.buffer));
    case GL_TEXTURE_BUFFER_FORMAT_ARB:
        return answer_integer(answer, texels->buffer_format->internal_format);
    default:
        return false;
    }
}

static bool query_compressed_formats(const struct context *context, GLenum name,
                                     struct answer *answer)
{
    GLint formats[ANSWER_MAX_VALUES];
    int count = 0;
    for (size_t i = 0; i < pixel_format_count && count < ANSWER_MAX_VALUES; i++)
        if (format_is_general_compressed(context, &pixel_formats[i]))
            formats[count++] = (GLint)pixel_formats[i].internal_format;
    for (GLint format = GL_PALETTE4_RGB8_OES;
         HAS(context, OES_compressed_paletted_texture) && format <= GL_PALETTE8_RGB5_A1_OES &&
         count < ANSWER_MAX_VALUES;
         format++)
        formats[count++] = format;
    if (name == GL_NUM_COMPRESSED_TEXTURE_FORMATS)
        return answer_chosen(answer, count);
    answer_integers(answer, formats, count);
    answer->implementation_dependent = true;
    return true;
}

static bool query(const struct context *context, GLenum name, struct answer *answer)
{
    const struct texture_state *state = context->textures;
    if (name == GL_ACTIVE_TEXTURE)
        return answer_integer(answer, GL_TEXTURE0 + state->active_unit);
    if (name == GL_NUM_COMPRESSED_TEXTURE_FORMATS || name == GL_COMPRESSED_TEXTURE_FORMATS)
        return query_compressed_formats(context, name, answer);
    return query_unit(&state->units[state->active_unit], name, answer) ||
           pixel_store_query(context, name, answer);
}

static bool query_image_unit(const struct image_unit *unit, GLenum name, struct answer *answer)
{
    switch (name) {
    case GL_IMAGE_BINDING_NAME:
        return answer_integer(answer, object_name(unit->texture));
    case GL_IMAGE_BINDING_LEVEL:
        return answer_integer(answer, unit->level);
    // Drivers reset these two for a texture that has no layers.
    case GL_IMAGE_BINDING_LAYERED:
        return answer_chosen(answer, unit->layered);
    case GL_IMAGE_BINDING_LAYER:
        return answer_chosen(answer, unit->layer);
    case GL_IMAGE_BINDING_ACCESS:
        return answer_integer(answer, unit->access);
    case GL_IMAGE_BINDING_FORMAT:
        return answer_integer(answer, unit->format);
    default:
        return false;
    }
}

static bool query_indexed(const struct context *context, GLenum name, GLuint index,
                          struct answer *answer)
{
    const struct texture_state *state = context->textures;
    int count;
    if (query_image_unit(&state->image_units[index % MAX_TEXTURE_UNITS], name, answer))
        count = context_limit(context, GL_MAX_IMAGE_UNITS);
    else if (!context->features.es &&
             query_unit(&state->units[index % MAX_TEXTURE_UNITS], name, answer))
        count = state->unit_count;
    else
        return false;
    if (index >= (GLuint)count)
        answer->count = 0;
    return true;
}

const struct context_part texture_part = {
    .create = create_part, .destroy = destroy_part, .query = query, .query_indexed = query_indexed};

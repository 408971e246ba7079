// Resolves what a sampler reads: the levels, their format, and how they are filtered.
#include "reference/raster/state.h"
#include "reference/state/texture.h"
#include "reference/transfer/compressed.h"
#include "reference/transfer/deferral.h"

#include <string.h>

enum texture_target texture_target_named(GLenum gl_target)
{
    enum texture_target target = 0;
    while (target < TEXTURE_TARGET_COUNT && texture_targets[target].target != gl_target)
        target++;
    return target;
}

// Which stored channel each component of a base format comes from.
static const uint8_t *expansion_of(GLenum base_format)
{
    static const struct {
        GLenum base_format;
        uint8_t sources[4];
    } rows[] = {
        {GL_RGBA, {0, 1, 2, 3}},
        {GL_RGB, {0, 1, 2, SWIZZLE_ONE}},
        {GL_RG, {0, 1, SWIZZLE_ZERO, SWIZZLE_ONE}},
        {GL_ALPHA, {SWIZZLE_ZERO, SWIZZLE_ZERO, SWIZZLE_ZERO, 3}},
        {GL_LUMINANCE, {0, 0, 0, SWIZZLE_ONE}},
        {GL_LUMINANCE_ALPHA, {0, 0, 0, 3}},
        {GL_INTENSITY, {0, 0, 0, 0}},
        {GL_RED, {0, SWIZZLE_ZERO, SWIZZLE_ZERO, SWIZZLE_ONE}},
    };
    size_t i = 0;
    while (i + 1 < COUNT_OF(rows) && rows[i].base_format != base_format)
        i++;
    return rows[i].sources;
}

static void plan_format(const struct texture *texture, const struct pixel_format *format,
                        bool decode_srgb, struct sampled_texture *sampled)
{
    const struct texture_parameters *parameters = &texture->parameters;
    struct texel_codec *codec = &sampled->codec;
    *codec = texel_codec_of(copied_format(format), decode_srgb);
    GLenum base_format = format->base_format;
    bool depth = pixel_format_has_depth(format);
    if (pixel_format_has_stencil(format) &&
        (!depth || parameters->depth_stencil_mode == GL_STENCIL_INDEX)) {
        codec->fields[0] = codec->fields[1];
        codec->integer = true;
        depth = false;
    } else if (depth) {
        base_format = parameters->depth_mode;
    }
    if (!pixel_format_is_color(format))
        codec->fields[1] = (struct field){0};

    const uint8_t *expansion = expansion_of(base_format);
    sampled->channels = 0;
    for (int i = 0; i < 4; i++) {
        GLenum chosen = parameters->swizzle[i];
        int source = chosen == GL_ZERO  ? SWIZZLE_ZERO
                     : chosen == GL_ONE ? SWIZZLE_ONE
                                        : expansion[(chosen - GL_RED) % 4];
        sampled->swizzle[i] = (uint8_t)(depth && source == 3 ? 0 : source);
        sampled->channels |= 1U << sampled->swizzle[i];
    }
}

// It is held to the range of the format.
static union word border_channel(const struct pixel_format *format, struct field field,
                                 union word value)
{
    int32_t signed_max = (int32_t)(field_max(field) >> 1);
    if (field.kind == FIELD_UNSIGNED)
        return (union word){.u = value.u < field_max(field) ? value.u : field_max(field)};
    if (field.kind == FIELD_SIGNED)
        return (union word){.i = clamp_int(value.i, -signed_max - 1, signed_max)};
    if (format->component_type == GL_FLOAT) {
        bool is_unsigned =
            field.bits < 16 || format->internal_format == GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT;
        return is_unsigned && value.f < 0 ? (union word){0} : value;
    }
    float least = format->component_type == GL_SIGNED_NORMALIZED ? -1 : 0;
    return (union word){.f = clamp_float(value.f, least, 1)};
}

static enum wrap_mode wrap_mode_of(struct context *context, GLenum name)
{
    static const GLenum names[] = {
        [WRAP_REPEAT] = GL_REPEAT,
        [WRAP_MIRRORED_REPEAT] = GL_MIRRORED_REPEAT,
        [WRAP_CLAMP] = GL_CLAMP,
        [WRAP_CLAMP_TO_EDGE] = GL_CLAMP_TO_EDGE,
        [WRAP_CLAMP_TO_BORDER] = GL_CLAMP_TO_BORDER,
        [WRAP_MIRROR_CLAMP] = GL_MIRROR_CLAMP_EXT,
        [WRAP_MIRROR_CLAMP_TO_EDGE] = GL_MIRROR_CLAMP_TO_EDGE,
        [WRAP_MIRROR_CLAMP_TO_BORDER] = GL_MIRROR_CLAMP_TO_BORDER_EXT,
    };
    for (enum wrap_mode mode = 0; mode < COUNT_OF(names); mode++)
        if (names[mode] == name)
            return mode;
    context_note_unsupported(context, "the wrap mode %s", api_enum_name(name));
    return WRAP_CLAMP_TO_EDGE;
}

// Section 8.14.2: a border colour of the wrong type is undefined. One that the format cannot hold
// is clamped in ES, and undefined in GL 4.6.
static void plan_border(const struct context *context, const struct pixel_format *format,
                        const struct sampler_state *state, struct sampled_texture *sampled)
{
    bool mistyped = sampled->codec.integer == (state->border_type == GL_FLOAT);
    for (int c = 0; c < 4; c++) {
        union word given = {.u = state->border_color.u[c]};
        sampled->border[c] = border_channel(format, sampled->codec.fields[c], given);
        // Zero is the same in every type, whatever its sign.
        bool clamped = sampled->border[c].u != given.u && !context->features.es;
        if (given.u << 1 && (mistyped || clamped))
            sampled->undefined_border |= 1U << c;
    }
}

static void plan_wraps(struct context *context, const struct pixel_format *format,
                       const struct sampler_state *state, struct sampled_texture *sampled)
{
    sampled->has_border = false;
    sampled->undefined_border = 0;
    for (int i = 0; i < sampled->dimensions; i++) {
        enum wrap_mode wrap =
            sampled->seamless ? WRAP_CLAMP_TO_EDGE : wrap_mode_of(context, state->wrap[i]);
        sampled->wrap[i] = wrap;
        sampled->has_border |= wrap == WRAP_CLAMP_TO_BORDER ||
                               wrap == WRAP_MIRROR_CLAMP_TO_BORDER ||
                               ((wrap == WRAP_CLAMP || wrap == WRAP_MIRROR_CLAMP) &&
                                (sampled->minify_linear || sampled->magnify_linear));
    }
    if (sampled->has_border)
        plan_border(context, format, state, sampled);
}

static void plan_filters(const struct plan *plan, int unit, const struct sampler_state *state,
                         struct sampled_texture *sampled)
{
    GLenum minify = state->min_filter;
    sampled->reduction = state->reduction == GL_WEIGHTED_AVERAGE_ARB ? 0 : state->reduction;
    bool filterable = !sampled->codec.integer || sampled->reduction;
    sampled->magnify_linear = filterable && state->mag_filter == GL_LINEAR;
    sampled->minify_linear =
        filterable && (minify == GL_LINEAR || minify == GL_LINEAR_MIPMAP_LINEAR ||
                       minify == GL_LINEAR_MIPMAP_NEAREST);
    bool between = minify == GL_LINEAR_MIPMAP_LINEAR || minify == GL_NEAREST_MIPMAP_LINEAR;
    sampled->mipmap = !filter_needs_mipmaps(minify) ? 0
                      : between && filterable       ? GL_LINEAR
                                                    : GL_NEAREST;
    sampled->anisotropy = sampled->codec.integer ? 1 : state->max_anisotropy;
    if (sampled->anisotropy > 1)
        sampled->anisotropy =
            clamp_float((float)context_limit(plan->context, GL_MAX_TEXTURE_MAX_ANISOTROPY), 2,
                        sampled->anisotropy);
    sampled->scale_rules =
        (plan->context->features.es &&
                 context_has_version(plan->context, SINCE_GL(4, 6), SINCE_ES(3, 2))
             ? 0
             : SCALE_SUM_OF_AXES) |
        (context_has_version(plan->context, SINCE_GL(4, 6), SINCE_ES(3, 1)) ? SCALE_LONGER_STEP
                                                                            : 0);
    sampled->min_lod = state->min_lod;
    sampled->max_lod = state->max_lod;
    sampled->lod_bias =
        state->lod_bias + (plan->legacy.lod_biases ? plan->legacy.lod_biases[unit] : 0);
    sampled->max_lod_bias = plan->limits.lod_bias;
    sampled->seamless = sampled->cube && (plan->seamless_cubes || state->seamless);
}

static bool plan_levels(struct context *context, const struct plan *plan,
                        const struct texture *texture, struct texture_completeness range,
                        struct sampled_texture *sampled)
{
    int count = clamp_int(range.last_level - range.base_level + 1, 1, MAX_TEXTURE_LEVELS);
    for (int i = 0; i < count; i++) {
        const struct image *image = texture_image(texture, range.base_level + i, ALL_FACES);
        if (!image->planes)
            break;
        if (context->inquiry)
            deferral_settle(image, 0, image->layers, false);
        bool copied = image->format->compression;
        for (int layer = 0; layer < image->layers && !copied; layer++)
            copied = plan_writes_plane(plan, image->planes[layer]);
        struct plane *const *planes =
            copied ? copies_of(&context->raster->copies, image) : image->planes;
        if (!planes) {
            context->out_of_memory = true;
            return false;
        }
        sampled->levels[sampled->level_count++] = (struct sampled_level){
            image->width, image->height, image->layers, planes, image->planes};
    }
    return true;
}

static void plan_buffer(const struct context *context, const struct texture *texture,
                        struct sampled_texture *sampled)
{
    int texels = texture_buffer_texels(context, texture);
    sampled->buffer_plane = (struct plane){
        .width = texels, .height = 1, .samples = 1, .texel_size = texture->buffer_format->size};
    if (texels > 0) {
        const struct store *store = &texture->buffer.buffer->store;
        sampled->buffer_plane.texels = store->bytes + texture->buffer.offset;
        sampled->buffer_plane.uniform_certainty =
            certainty_with(0, COMPONENT_ALL,
                           store_certainty(store, texture->buffer.offset,
                                           (size_t)texels * texture->buffer_format->size));
    }
    sampled->buffer_planes[0] = &sampled->buffer_plane;
    sampled->levels[0] =
        (struct sampled_level){texels, 1, 1, sampled->buffer_planes, sampled->buffer_planes};
    sampled->level_count = 1;
}

static void plan_shape(enum texture_target target, struct sampled_texture *sampled)
{
    sampled->dimensions =
        target == TEXTURE_3D                                                             ? 3
        : target == TEXTURE_1D || target == TEXTURE_1D_ARRAY || target == TEXTURE_BUFFER ? 1
                                                                                         : 2;
    sampled->array = target == TEXTURE_1D_ARRAY || target == TEXTURE_2D_ARRAY ||
                     target == TEXTURE_CUBE_ARRAY || target == TEXTURE_2D_MULTISAMPLE_ARRAY;
    sampled->cube = target == TEXTURE_CUBE || target == TEXTURE_CUBE_ARRAY;
    sampled->unnormalized = target == TEXTURE_RECTANGLE;
    sampled->multisample =
        target == TEXTURE_2D_MULTISAMPLE || target == TEXTURE_2D_MULTISAMPLE_ARRAY;
}

bool plan_texture(struct context *context, const struct plan *plan, const struct glsl_type *type,
                  uint32_t unit, struct sampled_texture *sampled)
{
    static const uint8_t black[4] = {SWIZZLE_ZERO, SWIZZLE_ZERO, SWIZZLE_ZERO, SWIZZLE_ONE};
    enum texture_target target = texture_target_named(type->target);
    plan_shape(target, sampled);
    sampled->level_count = 0;
    sampled->compare = 0;
    sampled->mismatched = false;
    sampled->integer = type->scalar != GL_FLOAT;
    memcpy(sampled->swizzle, black, sizeof black);
    if (target == TEXTURE_TARGET_COUNT || unit >= (uint32_t)context->textures->unit_count)
        return true;

    const struct texture *texture = texture_on_unit(context, (int)unit, target);
    const struct sampler_state *state = texture_unit_sampling(context, (int)unit, target);
    struct texture_completeness range = texture_completeness(context, texture, state);
    if (texture->from_egl_image)
        context_note_unsupported(context, "textures of EGL images");
    if (range.flaws || texture->from_egl_image)
        return true;
    const struct pixel_format *format =
        target == TEXTURE_BUFFER ? texture->buffer_format
                                 : texture_image(texture, range.base_level, ALL_FACES)->format;
    if (target == TEXTURE_BUFFER)
        plan_buffer(context, texture, sampled);
    else if (!plan_levels(context, plan, texture, range, sampled))
        return false;
    if (context->raster->copies.met_undecodable)
        note_undecodable_blocks(context);
    if (!sampled->level_count)
        return true;

    const struct plane *plane = sampled->levels[0].planes[0];
    plan_format(texture, format, state->srgb_decode != GL_SKIP_DECODE_EXT, sampled);
    plan_filters(plan, (int)unit, state, sampled);
    plan_wraps(context, format, state, sampled);
    if (type->shadow && state->compare_mode != GL_NONE && pixel_format_has_depth(format))
        sampled->compare = state->compare_func;
    sampled->format = format;
    sampled->has_border_texels =
        target != TEXTURE_BUFFER && texture_level(texture, range.base_level, 0)->border;
    sampled->may_be_undecodable = context->raster->copies.met_undecodable;
    sampled->mismatched =
        sampled->integer != sampled->codec.integer ||
        type->shadow != (state->compare_mode != GL_NONE && pixel_format_has_depth(format) &&
                         !sampled->codec.integer);
    sampled->samples = plane->samples;
    sampled->huge =
        plane_index(plane, 0, 0, plane->samples) * (size_t)sampled->codec.size > INT32_MAX;
    sampled->plain_bytes = sampled->codec.bytes && sampled->dimensions == 2 && !sampled->array &&
                           !sampled->cube && !sampled->has_border && !sampled->huge &&
                           !sampled->reduction;
    return true;
}

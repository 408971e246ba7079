// Resolves the buffers and images that shaders load from and store to: GL 4.6, section 8.26.
#include "reference/raster/state.h"
#include "reference/shader/ir/ir.h"
#include "reference/state/format_support.h"
#include "reference/state/program.h"
#include "reference/transfer/deferral.h"

static struct bound_buffer buffer_at(const struct buffer_range *ranges, int binding, bool written)
{
    const struct buffer_range *range =
        (unsigned)binding < MAX_BUFFER_BINDINGS ? &ranges[binding] : NULL;
    if (!range || !range->buffer)
        return (struct bound_buffer){binding};
    return (struct bound_buffer){binding, range->buffer, (size_t)range->offset,
                                 buffer_range_size(range), written};
}

enum texture_target texture_layer_target(enum texture_target target)
{
    switch (target) {
    case TEXTURE_1D_ARRAY:
        return TEXTURE_1D;
    case TEXTURE_3D:
    case TEXTURE_CUBE:
    case TEXTURE_2D_ARRAY:
    case TEXTURE_CUBE_ARRAY:
    case TEXTURE_EXTERNAL:
        return TEXTURE_2D;
    case TEXTURE_2D_MULTISAMPLE_ARRAY:
        return TEXTURE_2D_MULTISAMPLE;
    default:
        return target;
    }
}

bool image_formats_fit(const struct context *context, GLenum held,
                       const struct pixel_format *format)
{
    return format_is_for_image_units(context, held) &&
           pixel_format_find(held)->size == format->size;
}

static bool resolve_buffer_texture(const struct context *context, const struct pixel_format *format,
                                   struct bound_image *bound)
{
    const struct texture *texture = bound->binding.texture;
    if (!texture->buffer.buffer ||
        !image_formats_fit(context, texture->buffer_format->internal_format, format))
        return false;
    bound->width = texture_buffer_texels(context, texture);
    bound->height = bound->layers = 1;
    bound->buffer = buffer_at(&texture->buffer, 0, bound->written);
    bound->buffer.size = (size_t)bound->width * format->size;
    return true;
}

// Drivers commonly pay no heed to the filters, and programs count on that.
static bool level_is_complete(const struct texture *texture, int level)
{
    struct texture_completeness range = texture->consistency;
    if (level == range.base_level)
        return !(range.flaws & ~(unsigned)FLAWS_OF_MIPMAPS);
    return !range.flaws && level > range.base_level && level <= range.last_level;
}

static bool resolve_level(struct context *context, const struct pixel_format *format,
                          struct bound_image *bound)
{
    const struct image_unit *unit = &bound->binding;
    const struct texture *texture = unit->texture;
    const struct texture_image *level = texture_level(texture, unit->level, ALL_FACES);
    const struct image *image = &level->image;
    bool one_layer = !unit->layered && texture_layer_target(texture->target) != texture->target;
    if (texture->from_egl_image)
        context_note_unsupported(context, "textures of EGL images");
    if (!image->planes || level->border || !level_is_complete(texture, unit->level) ||
        !image_formats_fit(context, level->internal_format, format) ||
        (one_layer && unit->layer >= image->layers) ||
        (!context->features.es && image->samples > context_limit(context, GL_MAX_IMAGE_SAMPLES)))
        return false;
    if (image->format->compression || image->planes[0]->texel_size != format->size) {
        context_note_unsupported(context, "shader images that the driver keeps in another size");
        return false;
    }
    bound->incomplete_if_filtered =
        texture_completeness(context, texture, &texture->parameters.sampler).flaws;
    bound->first_layer = one_layer ? unit->layer : 0;
    bound->planes = image->planes + bound->first_layer;
    bound->width = image->width;
    bound->height = image->height;
    bound->layers = one_layer ? 1 : image->layers;
    bound->samples = image->samples;
    if (context->inquiry)
        deferral_settle(image, bound->first_layer, bound->layers, true);
    return true;
}

GLenum image_scalar_of(const struct pixel_format *format)
{
    return pixel_format_is_integer(format) ? format->component_type : GL_FLOAT;
}

static struct bound_image image_at(struct context *context, const struct stage_plan *stage,
                                   int index)
{
    const struct image_info *info = &stage->executable->images[index];
    uint32_t unit = stage->words[info->word];
    struct bound_image bound = {
        (int)unit,
        .target = texture_target_named(info->type->target),
        .declared_format = info->format,
        .written = ir_accesses(stage->code->ir, SPACE_IMAGE, index, access_writes),
    };
    if (unit >= MAX_TEXTURE_UNITS || !(info->stages >> stage->code->stage & 1))
        return bound;
    bound.binding = context->textures->image_units[unit];
    const struct texture *texture = bound.binding.texture;
    const struct pixel_format *format = pixel_format_find(bound.binding.format);
    if (!texture || !format ||
        !(texture->target == TEXTURE_BUFFER ? resolve_buffer_texture(context, format, &bound)
                                            : resolve_level(context, format, &bound)))
        return bound;
    bound.format = format;
    bound.codec = texel_codec_of(format, false);
    bound.mismatched = bound.target != (bound.binding.layered && texture->target != TEXTURE_EXTERNAL
                                            ? texture->target
                                            : texture_layer_target(texture->target)) ||
                       info->type->scalar != image_scalar_of(format) ||
                       (info->format && info->format != bound.binding.format);
    return bound;
}

static void plan_stage_memory(struct context *context, struct stage_plan *stage)
{
    const struct executable *executable = stage->executable;
    const struct linkage *linkage = program_for_stage(context, stage->code->stage)->linkage;
    struct stage_storage *room = &context->raster->stages[stage->code->stage];
    RESERVE(room->storage, executable->storage_block_count);
    RESERVE(room->counters, executable->counter_buffer_count);
    RESERVE(room->images, executable->image_count);
    for (int i = 0; i < executable->storage_block_count; i++)
        room->storage.items[i] =
            buffer_at(context->buffers->storage, linkage->storage_bindings[i],
                      ir_accesses(stage->code->ir, SPACE_STORAGE, i, access_writes));
    for (int i = 0; i < executable->counter_buffer_count; i++)
        room->counters.items[i] =
            buffer_at(context->buffers->atomic, executable->counter_buffers[i].binding,
                      ir_accesses(stage->code->ir, SPACE_COUNTERS, i, access_writes));
    for (int i = 0; i < executable->image_count; i++)
        room->images.items[i] = image_at(context, stage, i);
    stage->storage = room->storage.items;
    stage->counters = room->counters.items;
    stage->images = room->images.items;
}

void plan_memory(struct context *context, struct plan *plan)
{
    plan->writes_memory = false;
    plan->spares_memory = context->pixel_mode != PIXELS_RENDER;
    EACH_STAGE(stage, ALL_STAGES) {
        const struct stage_code *code = plan->stages[stage].code;
        if (!code || (!code->reads_memory && !code->writes_memory))
            continue;
        plan_stage_memory(context, &plan->stages[stage]);
        plan->writes_memory |= code->writes_memory;
    }
}

static void touch_buffer(const struct bound_buffer *bound)
{
    if (bound->written)
        bound->buffer->store.serial++;
}

void plan_touch_memory(const struct plan *plan)
{
    EACH_STAGE(which, plan->writes_memory ? ALL_STAGES : 0) {
        const struct stage_plan *stage = &plan->stages[which];
        if (!stage->code || !stage->code->writes_memory)
            continue;
        for (int i = 0; i < stage->executable->storage_block_count; i++)
            touch_buffer(&stage->storage[i]);
        for (int i = 0; i < stage->executable->counter_buffer_count; i++)
            touch_buffer(&stage->counters[i]);
        for (int i = 0; i < stage->executable->image_count; i++) {
            const struct bound_image *image = &stage->images[i];
            touch_buffer(&image->buffer);
            for (int layer = 0; image->written && image->planes && layer < image->layers; layer++)
                plane_touch(image->planes[layer]);
        }
    }
}

// Texture and sampler objects, their bindings, views and buffers; and the pixel store.
#include "reference/state/framebuffer.h"
#include "reference/state/pixel_store.h"
#include "reference/state/shared_image.h"
#include "validator/layer/names.h"
#include "validator/layer/texture/call.h"
#include "validator/rules/names.h"
#include "validator/rules/pixel_transfer.h"

#include <math.h>

ENTRY(void, glGenTextures, GLsizei count, GLuint *names)
{
    layer_gen(OBJECT_TEXTURE, count, names);
}
SYNONYM(glGenTexturesEXT, glGenTextures)

ENTRY(void, glCreateTextures, GLenum target, GLsizei count, GLuint *names)
{
    struct context *context = layer_context();
    check_texture_target(context, target);
    for (GLsizei i = layer_gen(OBJECT_TEXTURE, count, names); i-- > 0;)
        texture_obtain(context, names[i], texture_target_of(context, target));
}

static void delete_texture(struct context *context, GLuint name)
{
    framebuffers_detach(context, texture_find(context, name));
    texture_delete(context, name);
}

ENTRY(void, glDeleteTextures, GLsizei count, const GLuint *names)
{
    layer_delete(OBJECT_TEXTURE, count, names, delete_texture);
}
SYNONYM(glDeleteTexturesEXT, glDeleteTextures)

ENTRY(GLboolean, glIsTexture, GLuint name)
{
    return layer_is(OBJECT_TEXTURE, name);
}
SYNONYM(glIsTextureEXT, glIsTexture)

ENTRY(void, glActiveTexture, GLenum unit)
{
    check_active_texture(layer_context(), unit);
    if (layer_accepts())
        layer_context()->textures->active_unit = (int)(unit - GL_TEXTURE0);
}

ENTRY(void, glBindMultiTextureEXT, GLenum unit, GLenum target, GLuint name)
{
    struct context *context = layer_context();
    check_active_texture(context, unit);
    check_bind_texture(context, target, name);
    if (layer_accepts())
        texture_bind(context, (int)(unit - GL_TEXTURE0),
                     texture_obtain(context, name, texture_target_of(context, target)));
}

ENTRY(void, glBindTexture, GLenum target, GLuint name)
{
    entry_glBindMultiTextureEXT(GL_TEXTURE0 + (GLenum)layer_context()->textures->active_unit,
                                target, name);
}

// In a multi-bind, a bad name is an error that leaves only its own unit alone.
static void bind_by_name(struct context *context, GLuint unit, GLuint name)
{
    struct texture *texture = name ? check_texture_name(context, name) : NULL;
    if (texture)
        texture_bind(context, (int)unit, texture);
    else if (!name)
        texture_unbind_all(context, (int)unit);
}

static void bind_sampler(struct context *context, GLuint unit, GLuint name)
{
    struct sampler *sampler = name ? check_sampler_name(context, name) : NULL;
    if (sampler || !name)
        OBJECT_BIND(context->textures->units[unit].sampler, sampler);
}

static void bind_whole_image(struct context *context, GLuint unit, GLuint name)
{
    struct texture *texture = name ? check_texture_name(context, name) : NULL;
    GLenum format = texture ? check_whole_image(context, texture) : GL_NONE;
    if (format || !name)
        texture_bind_image(context, (int)unit,
                           name ? &(struct image_unit){texture, 0, 0, true, GL_READ_WRITE, format}
                                : NULL);
}

typedef void unit_binder(struct context *context, GLuint unit, GLuint name);

static void bind_one(unit_binder *bind, GLuint unit, GLuint name)
{
    struct context *context = layer_context();
    check_unit(context, unit, context_limit(context, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS));
    if (!verdict_current()->refusals)
        bind(context, unit, name);
}

static void bind_run(unit_binder *bind, GLenum limit, GLuint first, GLsizei count,
                     const GLuint *names)
{
    struct context *context = layer_context();
    check_unit_run(context, first, count, context_limit(context, limit));
    bool in_range = !verdict_current()->refusals;
    for (GLsizei i = 0; in_range && i < count; i++)
        bind(context, first + (GLuint)i, names ? names[i] : 0);
}

ENTRY(void, glBindTextureUnit, GLuint unit, GLuint name)
{
    bind_one(bind_by_name, unit, name);
}

ENTRY(void, glBindSampler, GLuint unit, GLuint name)
{
    bind_one(bind_sampler, unit, name);
}

ENTRY(void, glBindTextures, GLuint first, GLsizei count, const GLuint *names)
{
    bind_run(bind_by_name, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, first, count, names);
}

ENTRY(void, glBindSamplers, GLuint first, GLsizei count, const GLuint *names)
{
    bind_run(bind_sampler, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, first, count, names);
}

ENTRY(void, glBindImageTextures, GLuint first, GLsizei count, const GLuint *names)
{
    bind_run(bind_whole_image, GL_MAX_IMAGE_UNITS, first, count, names);
}

ENTRY(void, glBindImageTexture, GLuint unit, GLuint name, GLint level, GLboolean layered,
      GLint layer, GLenum access, GLenum format)
{
    struct context *context = layer_context();
    struct image_unit binding = {
        texture_find(context, name), level, layer, layered, access, format};
    check_unit(context, unit, context_limit(context, GL_MAX_IMAGE_UNITS));
    check_bind_image(context, name, &binding);
    if (layer_accepts())
        texture_bind_image(context, (int)unit, &binding);
}

// A sampler exists as soon as its name does.
ENTRY(void, glGenSamplers, GLsizei count, GLuint *names)
{
    for (GLsizei i = layer_gen(OBJECT_SAMPLER, count, names); i-- > 0;)
        sampler_create(layer_context(), names[i]);
}
SYNONYM(glCreateSamplers, glGenSamplers)

ENTRY(void, glDeleteSamplers, GLsizei count, const GLuint *names)
{
    layer_delete(OBJECT_SAMPLER, count, names, sampler_delete);
}

ENTRY(GLboolean, glIsSampler, GLuint name)
{
    return layer_is(OBJECT_SAMPLER, name);
}

ENTRY(void, glTextureView, GLuint name, GLenum target, GLuint original, GLenum internal_format,
      GLuint min_level, GLuint levels, GLuint min_layer, GLuint layers)
{
    struct context *context = layer_context();
    struct view_range range = {min_level, levels, min_layer, layers};
    check_texture_view(context, name, target, original, internal_format, range);
    if (layer_accepts())
        texture_define_view(texture_obtain(context, name, texture_target_of(context, target)),
                            texture_find(context, original), internal_format, range);
}

static void attach_buffer(struct context *context, struct texture_call *call)
{
    const struct api_function_info *function = &api_functions[call->raw->function];
    bool ranged = call->variant == VARIANT_RANGED;
    struct texture *texture = resolve_texture(context, call, 1U << TEXTURE_BUFFER).texture;
    struct buffer_range range = {buffer_find(context, call->buffer)};
    if (ranged) {
        range.offset = call->raw->args[function->param_count - 2].i;
        range.size = call->raw->args[function->param_count - 1].i;
    }
    check_texture_buffer(context, call, &range, ranged);
    if (layer_accepts())
        texture_define_buffer(texture, call->internal_format, range);
}
FAMILY(run_texture_command, WITH(texture_command, attach_buffer), glMultiTexBufferEXT, glTexBuffer,
       glTextureBuffer, glTextureBufferEXT)
FAMILY(run_texture_command, WITH(texture_command, attach_buffer, .variant = VARIANT_RANGED),
       glTexBufferRange, glTextureBufferRange, glTextureBufferRangeEXT)

static void egl_image(struct context *context, struct texture_call *call)
{
    struct texture *texture = resolve_texture(context, call, ALL_TARGETS).texture;
    const struct texture_image *image = call->raw->args[1].p;
    bool immutable = call->variant == VARIANT_IMMUTABLE;
    bool is_known = image && texture && !texture->immutable &&
                    (texture->target == TEXTURE_2D || texture->target == TEXTURE_EXTERNAL);
    // A driver may refuse any image that it cannot use.
    if (!is_known || !layer_accepts())
        cannot_judge("an EGL image");
    if (layer_accepts() && is_known)
        shared_image_give_to_texture(image, texture, immutable);
    else if (layer_accepts())
        texture_define_from_egl_image(context, texture, immutable);
}
FAMILY(run_texture_command, WITH(texture_command, egl_image, .dimensions = 2),
       glEGLImageTargetTexture2DOES)
FAMILY(run_texture_command, WITH(texture_command, egl_image, .variant = VARIANT_IMMUTABLE),
       glEGLImageTargetTexStorageEXT, glEGLImageTargetTextureStorageEXT)

ENTRY(GLboolean, glAreTexturesResident, GLsizei count, const GLuint *names, GLboolean *residences)
{
    (void)residences; // left alone when all are resident
    check_resident_names(layer_context(), count, names);
    return layer_accepts();
}
SYNONYM(glAreTexturesResidentEXT, glAreTexturesResident)

ENTRY(void, glPrioritizeTextures, GLsizei count, const GLuint *names, const GLfloat *priorities)
{
    check_count(layer_context(), count);
    for (GLsizei i = 0; layer_accepts() && names && priorities && i < count; i++) {
        struct texture *texture = texture_find(layer_context(), names[i]);
        if (texture)
            texture->parameters.priority = fminf(fmaxf(priorities[i], 0), 1);
    }
}

// Each draw is finished before the next begins.
ENTRY(void, glTextureBarrier, void)
{
}
SYNONYM(glTextureBarrierNV, glTextureBarrier)

ENTRY(void, glPixelStorei, GLenum name, GLint value)
{
    check_pixel_store(layer_context(), name, value);
    if (layer_accepts())
        pixel_store_set(layer_context(), name, value);
}

ENTRY(void, glPixelStoref, GLenum name, GLfloat value)
{
    bool flag = pixel_store_kind(layer_context(), name) == SETTING_FLAG;
    entry_glPixelStorei(
        name, flag ? value != 0
                   : parameter_integer(&(struct parameter_value){GL_FLOAT, .given.f = {value}}, 0));
}

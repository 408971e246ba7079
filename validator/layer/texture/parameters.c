// Setting and querying the parameters of textures, samplers and levels.
#include "reference/state/format_query.h"
#include "reference/state/render.h"
#include "reference/state/texture_parameter.h"
#include "validator/layer/texture/call.h"

#include <string.h>

static const unsigned parameter_targets = ALL_TARGETS & ~(1U << TEXTURE_BUFFER);

static bool is_pure(const struct texture_call *call)
{
    return call->variant == VARIANT_PURE_INTEGERS;
}

// Returns whether the call is to be executed. `texture` is NULL for a sampler.
static bool read_setting(const struct context *context, const struct texture *texture,
                         const struct texture_call *call, struct parameter_value *value)
{
    const struct api_call *raw = call->raw;
    int last = api_functions[raw->function].param_count - 1;
    const struct api_param *param = &api_functions[raw->function].params[last];
    const void *given = param->indirection ? call->pointer : &raw->args[last];
    if (!check_parameter_name_of(context, texture, call->parameter, true) || !given)
        return false;
    *value = (struct parameter_value){param->type == API_TYPE_FLOAT ? GL_FLOAT
                                      : param->type == API_TYPE_U32 ? GL_UNSIGNED_INT
                                                                    : GL_INT,
                                      param->indirection, param->indirection && is_pure(call)};
    memcpy(&value->given, given,
           sizeof(uint32_t) *
               (size_t)(value->vector ? texture_parameter_count(call->parameter) : 1));
    check_parameter_setting(context, texture, call, value);
    return layer_accepts();
}

static void set_texture(struct context *context, struct texture_call *call)
{
    struct texture *texture = resolve_texture(context, call, parameter_targets).texture;
    struct parameter_value value;
    if (read_setting(context, texture ? texture : context->textures->defaults[TEXTURE_2D], call,
                     &value))
        texture_parameter_set(context, texture, call->parameter, &value);
}
FAMILY(run_texture_command, WITH(texture_command, set_texture), glMultiTexParameterfEXT,
       glMultiTexParameterfvEXT, glMultiTexParameteriEXT, glMultiTexParameterivEXT, glTexParameterf,
       glTexParameterfv, glTexParameteri, glTexParameteriv, glTextureParameterf,
       glTextureParameterfEXT, glTextureParameterfv, glTextureParameterfvEXT, glTextureParameteri,
       glTextureParameteriEXT, glTextureParameteriv, glTextureParameterivEXT)
FAMILY(run_texture_command, WITH(texture_command, set_texture, .variant = VARIANT_PURE_INTEGERS),
       glMultiTexParameterIivEXT, glMultiTexParameterIuivEXT, glTexParameterIiv, glTexParameterIuiv,
       glTextureParameterIiv, glTextureParameterIivEXT, glTextureParameterIuiv,
       glTextureParameterIuivEXT)

static void set_sampler(struct context *context, struct texture_call *call)
{
    struct sampler *sampler = check_sampler_name(context, call->name);
    struct parameter_value value;
    if (read_setting(context, NULL, call, &value))
        sampler_state_set(context, &sampler->state, call->parameter, &value);
}
FAMILY(run_texture_command, WITH(texture_command, set_sampler), glSamplerParameterf,
       glSamplerParameterfv, glSamplerParameteri, glSamplerParameteriv)
FAMILY(run_texture_command, WITH(texture_command, set_sampler, .variant = VARIANT_PURE_INTEGERS),
       glSamplerParameterIiv, glSamplerParameterIuiv)

static void get_texture(struct context *context, struct texture_call *call)
{
    const struct texture *texture = resolve_texture(context, call, parameter_targets).texture;
    struct answer answer;
    bool known = check_parameter_name_of(context, context->textures->defaults[TEXTURE_2D],
                                         call->parameter, false);
    if (!layer_accepts() || !known ||
        !texture_parameter_get(texture, call->parameter, is_pure(call), &answer))
        return;
    if (call->parameter == GL_TEXTURE_BORDER_COLOR && answer.type == ANSWER_NORMALIZED &&
        context_has_fixed_function(context))
        render_clamp_answer(context, &answer);
    layer_answer(&answer, call->pointer);
}
FAMILY(run_texture_command, WITH(texture_command, get_texture), glGetMultiTexParameterfvEXT,
       glGetMultiTexParameterivEXT, glGetTexParameterfv, glGetTexParameteriv,
       glGetTextureParameterfv, glGetTextureParameterfvEXT, glGetTextureParameteriv,
       glGetTextureParameterivEXT)
FAMILY(run_texture_command, WITH(texture_command, get_texture, .variant = VARIANT_PURE_INTEGERS),
       glGetMultiTexParameterIivEXT, glGetMultiTexParameterIuivEXT, glGetTexParameterIiv,
       glGetTexParameterIuiv, glGetTextureParameterIiv, glGetTextureParameterIivEXT,
       glGetTextureParameterIuiv, glGetTextureParameterIuivEXT)

static void get_sampler(struct context *context, struct texture_call *call)
{
    const struct sampler *sampler = check_sampler_name(context, call->name);
    struct answer answer;
    bool known = check_parameter_name_of(context, NULL, call->parameter, false);
    if (layer_accepts() && known &&
        sampler_state_get(&sampler->state, call->parameter, is_pure(call), &answer))
        layer_answer(&answer, call->pointer);
}
FAMILY(run_texture_command, WITH(texture_command, get_sampler), glGetSamplerParameterfv,
       glGetSamplerParameteriv)
FAMILY(run_texture_command, WITH(texture_command, get_sampler, .variant = VARIANT_PURE_INTEGERS),
       glGetSamplerParameterIiv, glGetSamplerParameterIuiv)

static void get_level(struct context *context, struct texture_call *call)
{
    unsigned targets = (ALL_TARGETS & ~(1U << TEXTURE_EXTERNAL |
                                        (call->naming == BY_NAME ? 0 : 1U << TEXTURE_CUBE))) |
                       TARGET_FACES | TARGET_PROXIES;
    struct texture_place place = resolve_texture(context, call, targets);
    place.face = place.face == ALL_FACES ? 0 : place.face;
    struct answer answer;
    bool known = texture_level_parameter(
        context, place.texture ? place.texture : context->textures->defaults[TEXTURE_2D],
        call->level, place.face, call->parameter, &answer);
    check_level_query(context, place, call, known);
    if (layer_accepts())
        layer_answer(&answer, call->pointer);
}
FAMILY(run_texture_command, WITH(texture_command, get_level), glGetMultiTexLevelParameterfvEXT,
       glGetMultiTexLevelParameterivEXT, glGetTexLevelParameterfv, glGetTexLevelParameteriv,
       glGetTextureLevelParameterfv, glGetTextureLevelParameterfvEXT, glGetTextureLevelParameteriv,
       glGetTextureLevelParameterivEXT)

static void get_format(struct api_call *raw, const void *data)
{
    (void)data;
    const struct context *context = layer_context();
    GLenum target = (GLenum)raw->args[0].u;
    GLenum format = (GLenum)raw->args[1].u;
    GLenum name = (GLenum)raw->args[2].u;
    GLsizei count = (GLsizei)raw->args[3].i;
    struct answer answer;
    check_format_query(context, target, format,
                       format_query(context, target, format, name, &answer), name, count);
    if (!layer_accepts())
        return;
    answer.count = min_int(answer.count, count);
    answer.implementation_dependent = true;
    layer_answer(&answer, raw->args[4].p);
}
FAMILY(get_format, NULL, glGetInternalformativ, glGetInternalformati64v)

// Setting and querying the parameters of textures, samplers and levels.
#include "reference/state/format_query.h"
#include "reference/state/render.h"
#include "reference/state/texture_parameter.h"
#include "validator/layer/texture/call.h"

#include <string.h>

#define PARAMETER "Parameter@([if]?(v)|I?(u)iv)?(EXT|OES)"

static const unsigned parameter_targets = ALL_TARGETS & ~(1U << TEXTURE_BUFFER);

static bool is_pure(const struct api_call *raw)
{
    return strstr(api_functions[raw->function].name, "ParameterI");
}

// Returns whether the call is to be executed. `texture` is NULL for a sampler.
static bool read_setting(const struct context *context, const struct texture *texture,
                         const struct texture_call *call, const struct api_call *raw,
                         struct parameter_value *value)
{
    int last = api_functions[raw->function].param_count - 1;
    const struct api_param *param = &api_functions[raw->function].params[last];
    const void *given = param->indirection ? call->pointer : &raw->args[last];
    if (!check_parameter_name_of(context, texture, call->parameter, true) || !given)
        return false;
    *value = (struct parameter_value){param->type == API_TYPE_FLOAT ? GL_FLOAT
                                      : param->type == API_TYPE_U32 ? GL_UNSIGNED_INT
                                                                    : GL_INT,
                                      param->indirection, param->indirection && is_pure(raw)};
    memcpy(&value->given, given,
           sizeof(uint32_t) *
               (size_t)(value->vector ? texture_parameter_count(call->parameter) : 1));
    check_parameter_setting(context, texture, call, value);
    return layer_accepts();
}

TEXTURE_ENTRY(set_texture, "gl" TEX PARAMETER)
{
    struct texture *texture = resolve_texture(context, call, parameter_targets).texture;
    struct parameter_value value;
    if (read_setting(context, texture ? texture : context->textures->defaults[TEXTURE_2D], call,
                     raw, &value))
        texture_parameter_set(context, texture, call->parameter, &value);
}

TEXTURE_ENTRY(set_sampler, "glSampler" PARAMETER)
{
    struct sampler *sampler = check_sampler_name(context, call->name);
    struct parameter_value value;
    if (read_setting(context, NULL, call, raw, &value))
        sampler_state_set(context, &sampler->state, call->parameter, &value);
}

TEXTURE_ENTRY(get_texture, "glGet" TEX PARAMETER)
{
    const struct texture *texture = resolve_texture(context, call, parameter_targets).texture;
    struct answer answer;
    bool known = check_parameter_name_of(context, context->textures->defaults[TEXTURE_2D],
                                         call->parameter, false);
    if (!layer_accepts() || !known ||
        !texture_parameter_get(texture, call->parameter, is_pure(raw), &answer))
        return;
    if (call->parameter == GL_TEXTURE_BORDER_COLOR && answer.type == ANSWER_NORMALIZED &&
        context_is_compatibility(context))
        render_clamp_answer(context, &answer);
    layer_answer(&answer, call->pointer);
}

TEXTURE_ENTRY(get_sampler, "glGetSampler" PARAMETER)
{
    const struct sampler *sampler = check_sampler_name(context, call->name);
    struct answer answer;
    bool known = check_parameter_name_of(context, NULL, call->parameter, false);
    if (layer_accepts() && known &&
        sampler_state_get(&sampler->state, call->parameter, is_pure(raw), &answer))
        layer_answer(&answer, call->pointer);
}

TEXTURE_ENTRY(get_level, "glGet" TEX "LevelParameter[if]v?(EXT)")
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

__attribute__((constructor)) static void register_format_queries(void)
{
    layer_register_member(API_glGetInternalformativ, get_format, NULL);
    layer_register_member(API_glGetInternalformati64v, get_format, NULL);
}

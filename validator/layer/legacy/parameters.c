// Lights, materials, fog, texture environments and coordinate generation, and the simple setters.
#include "formats/api/roles.h"
#include "formats/base/integers.h"
#include "reference/commands/immediate.h"
#include "reference/legacy/immediate.h"
#include "reference/state/program.h"
#include "reference/state/render.h"
#include "reference/state/texture.h"
#include "reference/transfer/pixel_transfer.h"
#include "validator/layer/family.h"
#include "validator/rules/legacy.h"

#include <string.h>

static const GLenum faces[] = {GL_FRONT_AND_BACK, GL_FRONT, GL_BACK, GL_NONE};

// A parameter and the struct that holds it. Without the latter, the call has nothing to act on.
struct place {
    const struct parameter *table;
    void *holder;
};

// Checks the call's first argument, and finds what it selects.
typedef struct place place_finder(struct context *context, GLenum selector);

static struct place find_light(struct context *context, GLenum light)
{
    int count = context_limit(context, GL_MAX_LIGHTS);
    check_legacy_range(context, "light", light, GL_LIGHT0, count);
    return (struct place){light_parameters,
                          &context->legacy->now.lighting.lights[(light - GL_LIGHT0) % MAX_LIGHTS]};
}

static struct place find_light_model(struct context *context, GLenum unused)
{
    (void)unused;
    return (struct place){light_model_parameters, &context->legacy->now.lighting.model};
}

static struct place find_fog(struct context *context, GLenum unused)
{
    (void)unused;
    return (struct place){fog_parameters, &context->legacy->now.fog};
}

static struct place find_pixel_transfer(struct context *context, GLenum unused)
{
    (void)unused;
    return (struct place){pixel_transfer_parameters, &context->transfer->operations};
}

static struct place find_material(struct context *context, GLenum face)
{
    check_legacy_choice(context, "face", face, faces + 1);
    return (struct place){material_parameters,
                          &context->legacy->now.lighting.materials[face == GL_BACK]};
}

static struct legacy_unit *active_unit(struct context *context, bool for_coordinates)
{
    check_legacy_unit(context, for_coordinates);
    int unit = legacy_active_unit(context);
    return unit < MAX_LEGACY_TEXTURE_UNITS ? &context->legacy->now.units[unit] : NULL;
}

static struct place find_environment(struct context *context, GLenum target)
{
    static const GLenum targets[] = {GL_TEXTURE_ENV, GL_POINT_SPRITE, GL_TEXTURE_FILTER_CONTROL,
                                     GL_NONE};
    check_legacy_choice(context, "target", target,
                        context_has_enum(context, target) ? targets : &(GLenum){GL_NONE});
    if (target == GL_TEXTURE_FILTER_CONTROL)
        return (struct place){filter_control_parameters,
                              &context->legacy->now.lod_biases[legacy_active_unit(context)]};
    struct legacy_unit *unit = active_unit(context, false);
    return (struct place){target == GL_POINT_SPRITE ? point_sprite_parameters
                                                    : environment_parameters,
                          unit ? &unit->environment : NULL};
}

static struct place find_generator(struct context *context, GLenum coordinate)
{
    bool es1 = context_is_es1(context);
    check_legacy_range(context, "coord", coordinate, es1 ? GL_TEXTURE_GEN_STR_OES : GL_S,
                       es1 ? 1 : 4);
    struct legacy_unit *unit = active_unit(context, true);
    return (struct place){generator_parameters,
                          unit ? &unit->generators[es1 ? 0 : (coordinate - GL_S) % 4] : NULL};
}

// The arguments end with the parameter's name and its values.
static const struct parameter *read_setting(const struct api_call *call,
                                            const struct parameter *table, GLenum name,
                                            float values[4])
{
    const struct context *context = layer_context();
    int last = api_functions[call->function].param_count - 1;
    const struct parameter *parameter = check_parameter_name(
        context, table, name, api_functions[call->function].params[last].indirection);
    if (!parameter)
        return NULL;
    family_values(call, last, parameter->count, parameter->kind == PARAMETER_COLOR, values);
    check_parameter_value(context, parameter, values[0]);
    return verdict_current()->unjudged ? NULL : parameter;
}

static GLenum name_in(const struct api_call *call)
{
    return (GLenum)call->args[api_functions[call->function].param_count - 2].u;
}

// Positions, directions and planes are kept in eye coordinates.
static void transform_to_eye(const struct context *context, GLenum name, float values[4])
{
    const struct matrix *modelview = matrix_top(&context->legacy->modelview);
    if (name == GL_POSITION || name == GL_SPOT_DIRECTION)
        matrix_transform(modelview, values, values);
    else if (name == GL_EYE_PLANE)
        matrix_transform_plane(modelview, values, values);
}

struct parameter_family {
    place_finder *find;
};

// EXT_direct_state_access puts a texture unit before it.
static GLenum selector_in(const struct api_call *call)
{
    return (GLenum)call->args[api_is_ext_direct(call->function)].u;
}

static struct place find_place(const struct api_call *call, const struct parameter_family *family)
{
    struct context *context = layer_context();
    int active = context->textures->active_unit;
    if (api_is_ext_direct(call->function)) {
        GLenum unit = (GLenum)call->args[0].u - GL_TEXTURE0;
        context->textures->active_unit = check_direct_unit(context, unit) ? (int)unit : 0;
    }
    struct place place = family->find(context, selector_in(call));
    context->textures->active_unit = active;
    return place;
}

static void set_parameter(struct api_call *call, const void *data)
{
    struct context *context = layer_context();
    struct place place = find_place(call, data);
    float values[4] = {0};
    const struct parameter *parameter = read_setting(call, place.table, name_in(call), values);
    if (parameter && parameter->name == GL_TEXTURE_GEN_MODE && !context_is_es1(context))
        check_generator_mode(context, selector_in(call), choice_of(values[0]));
    if (!layer_accepts() || !parameter || !place.holder)
        return;
    transform_to_eye(context, parameter->name, values);
    parameter_set(parameter, place.holder, values);
    // ES 1.1 generates three coordinates alike.
    for (int c = 1; place.table == generator_parameters && context_is_es1(context) && c < 3; c++)
        parameter_set(parameter, (struct texture_generator *)place.holder + c, values);
}
FAMILY(set_parameter, WITH(parameter_family, find_light), glLightf, glLightfv, glLighti, glLightiv)
FAMILY(set_parameter, WITH(parameter_family, find_light_model), glLightModelf, glLightModelfv,
       glLightModeli, glLightModeliv)
FAMILY(set_parameter, WITH(parameter_family, find_fog), glFogf, glFogfv, glFogi, glFogiv)
FAMILY(set_parameter, WITH(parameter_family, find_pixel_transfer), glPixelTransferf,
       glPixelTransferi)
FAMILY(set_parameter, WITH(parameter_family, find_environment), glTexEnvf, glTexEnvfv, glTexEnvi,
       glTexEnviv, glMultiTexEnvfEXT, glMultiTexEnvfvEXT, glMultiTexEnviEXT, glMultiTexEnvivEXT)
FAMILY(set_parameter, WITH(parameter_family, find_generator), glTexGend, glTexGendv, glTexGenf,
       glTexGenfv, glTexGeni, glTexGeniv, glMultiTexGendEXT, glMultiTexGendvEXT, glMultiTexGenfEXT,
       glMultiTexGenfvEXT, glMultiTexGeniEXT, glMultiTexGenivEXT)

static void get_parameter(struct api_call *call, const void *data)
{
    struct context *context = layer_context();
    struct place place = find_place(call, data);
    const struct parameter *parameter =
        check_parameter_name(context, place.table, name_in(call), true);
    struct answer answer;
    if (!layer_accepts() || !place.holder || !parameter_get(parameter, place.holder, &answer))
        return;
    if (parameter->name == GL_TEXTURE_ENV_COLOR)
        render_clamp_answer(context, &answer);
    // Vectors have been transformed, clamped or tracked, each as precisely as the driver likes.
    answer.implementation_dependent = parameter->count > 1;
    layer_answer(&answer, call->args[api_functions[call->function].param_count - 1].p);
}
FAMILY(get_parameter, WITH(parameter_family, find_light), glGetLightfv, glGetLightiv)
FAMILY(get_parameter, WITH(parameter_family, find_material), glGetMaterialfv, glGetMaterialiv)
FAMILY(get_parameter, WITH(parameter_family, find_environment), glGetTexEnvfv, glGetTexEnviv,
       glGetMultiTexEnvfvEXT, glGetMultiTexEnvivEXT)
FAMILY(get_parameter, WITH(parameter_family, find_generator), glGetTexGendv, glGetTexGenfv,
       glGetTexGeniv, glGetMultiTexGendvEXT, glGetMultiTexGenfvEXT, glGetMultiTexGenivEXT)

static void set_material(struct api_call *call, const void *data)
{
    (void)data;
    struct context *context = layer_context();
    GLenum face = (GLenum)call->args[0].u;
    GLenum name = name_in(call);
    float values[4] = {0};
    check_legacy_choice(context, "face", face,
                        context_is_es1(context) ? (GLenum[]){GL_FRONT_AND_BACK, GL_NONE} : faces);
    bool known = read_setting(call, material_parameters,
                              name == GL_AMBIENT_AND_DIFFUSE ? GL_AMBIENT : name, values);
    if (!layer_accepts() || !known)
        return;
    struct legacy_attributes *now = &context->legacy->now;
    struct material materials[] = {now->lighting.materials[0], now->lighting.materials[1]};
    for (int back = 0; back < 2; back++)
        if (face != (back ? GL_FRONT : GL_BACK))
            material_set(&materials[back], name, values);
    bool used = now->switches.global[SWITCH_LIGHTING] || program_for_stage(context, STAGE_VERTEX);
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the same bits are what matters
    if (used && memcmp(materials, now->lighting.materials, sizeof materials) != 0)
        legacy_flush_vertices(context);
    memcpy(now->lighting.materials, materials, sizeof materials);
    legacy_track_color(now);
}
FAMILY(set_material, NULL, glMaterialf, glMaterialfv, glMateriali, glMaterialiv)

static struct legacy_attributes *state(void)
{
    return &layer_context()->legacy->now;
}

ENTRY(void, glColorMaterial, GLenum face, GLenum mode)
{
    static const GLenum modes[] = {
        GL_EMISSION, GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_AMBIENT_AND_DIFFUSE, GL_NONE};
    check_legacy_choice(layer_context(), "face", face, faces);
    check_legacy_choice(layer_context(), "mode", mode, modes);
    if (!layer_accepts())
        return;
    state()->lighting.color_material_face = face;
    state()->lighting.color_material_mode = mode;
    legacy_track_color(state());
}

ENTRY(void, glShadeModel, GLenum mode)
{
    check_legacy_range(layer_context(), "mode", mode, GL_FLAT, 2);
    if (layer_accepts())
        state()->lighting.shade_model = mode;
}

ENTRY(void, glAlphaFunc, GLenum function, GLfloat reference)
{
    check_legacy_range(layer_context(), "func", function, GL_NEVER, 8);
    if (!layer_accepts())
        return;
    state()->color_buffer.alpha_function = function;
    state()->color_buffer.alpha_reference = reference;
}

ENTRY(void, glLineStipple, GLint factor, GLushort pattern)
{
    state()->line = (struct legacy_line){(GLuint)clamp_int(factor, 1, 256), pattern};
}

ENTRY(void, glPixelZoom, GLfloat x, GLfloat y)
{
    state()->zoom[0] = x;
    state()->zoom[1] = y;
}

ENTRY(void, glClearAccum, GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha)
{
    memcpy(state()->clear_accum, (float[]){red, green, blue, alpha}, sizeof state()->clear_accum);
}

ENTRY(void, glClearIndex, GLfloat index)
{
    state()->color_buffer.clear_index = index;
}

ENTRY(void, glIndexMask, GLuint mask)
{
    state()->color_buffer.index_mask = mask;
}

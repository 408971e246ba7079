// What calls set of the fixed-function state.
#include "formats/api/roles.h"
#include "reference/legacy/parameter.h"
#include "replayer/look/state/stamp_call.h"

static void set_color(const struct setting_call *set)
{
    STAMP(set->context->legacy->now.current.attributes[ATTRIBUTE_COLOR][0]);
}

static void set_matrix(const struct setting_call *set)
{
    GLenum mode =
        (GLenum)argument_or(set->call, "mode", set->context->legacy->now.transform.matrix_mode);
    const matrix_stack *stack = legacy_stack_named(set->context, mode);
    if (stack)
        STAMP(stack->count);
}

static void set_nothing(const struct setting_call *set)
{
    (void)set;
}

static void stamp_parameter(const struct setting_call *set, const struct parameter *table,
                            const void *holder)
{
    GLenum name = enum_argument(set, "pname");
    for (; table->name; table++)
        if (table->name == name || (name == GL_AMBIENT_AND_DIFFUSE &&
                                    (table->name == GL_AMBIENT || table->name == GL_DIFFUSE)))
            stamps_put(set->stamps, place_of((const char *)holder + table->offset, 1));
}

static void set_light(const struct setting_call *set)
{
    GLenum light = enum_argument(set, "light") - GL_LIGHT0;
    if (light < MAX_LIGHTS)
        stamp_parameter(set, light_parameters, &set->context->legacy->now.lighting.lights[light]);
}

static void set_material(const struct setting_call *set)
{
    const struct material *materials = set->context->legacy->now.lighting.materials;
    if (enum_argument(set, "face") != GL_BACK)
        stamp_parameter(set, material_parameters, &materials[0]);
    if (enum_argument(set, "face") != GL_FRONT)
        stamp_parameter(set, material_parameters, &materials[1]);
}

static void set_light_model(const struct setting_call *set)
{
    stamp_parameter(set, light_model_parameters, &set->context->legacy->now.lighting.model);
}

static void set_fog(const struct setting_call *set)
{
    stamp_parameter(set, fog_parameters, &set->context->legacy->now.fog);
}

static void set_clip_plane(const struct setting_call *set)
{
    GLenum plane = (GLenum)set->call->args[0].u - GL_CLIP_PLANE0;
    if (plane < MAX_CLIP_DISTANCES)
        STAMP(set->context->legacy->now.transform.clip_planes[plane]);
}

static void set_texture_unit(const struct setting_call *set)
{
    int index = subject_unit(set->context, set->call);
    if (index >= MAX_LEGACY_TEXTURE_UNITS)
        return;
    const struct legacy_unit *unit = &set->context->legacy->now.units[index];
    GLenum coordinate = enum_argument(set, "coord") - GL_S;
    if (coordinate < COUNT_OF(unit->generators))
        stamp_parameter(set, generator_parameters, &unit->generators[coordinate]);
    else
        stamp_parameter(set, environment_parameters, &unit->environment);
}

static stamper *const by_kind[API_KIND_COUNT] = {
    [API_KIND_LOAD_MATRIX] = set_matrix,
    [API_KIND_MATRIX] = set_matrix,
    [API_KIND_COLOR] = set_color,
    [API_KIND_MATERIAL] = set_material,
};

// clang-format off
#define EACH_TYPE(stem, body) \
    [API_##stem##f] = (body), [API_##stem##fv] = (body), [API_##stem##i] = (body), [API_##stem##iv] = (body)
// clang-format on

static stamper *const by_function[API_FUNCTION_COUNT] = {
    [API_glPushMatrix] = set_nothing,
    [API_glMatrixPushEXT] = set_nothing,
    [API_glClipPlane] = set_clip_plane,
    [API_glClipPlanef] = set_clip_plane,
    [API_glTexGend] = set_texture_unit,
    [API_glTexGendv] = set_texture_unit,
    EACH_TYPE(glLight, set_light),
    EACH_TYPE(glLightModel, set_light_model),
    EACH_TYPE(glFog, set_fog),
    EACH_TYPE(glTexEnv, set_texture_unit),
    EACH_TYPE(glTexGen, set_texture_unit),
};

stamper *fixed_function_stamper(enum api_function function)
{
    stamper *stamp = by_function[api_functions[function].canonical];
    return stamp ? stamp : by_kind[api_kind_of(function)];
}

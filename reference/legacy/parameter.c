#include "reference/legacy/parameter.h"

#include "reference/transfer/pixel_transfer.h"

#include <math.h>
#include <string.h>

#define END ((GLenum)-1)
#define CHOICES(...)            \
    .choices = (const GLenum[]) \
    {                           \
        __VA_ARGS__, END        \
    }

#define LIGHT(member) offsetof(struct light, member)
const struct parameter light_parameters[] = {
    {GL_AMBIENT, PARAMETER_COLOR, 4, LIGHT(ambient)},
    {GL_DIFFUSE, PARAMETER_COLOR, 4, LIGHT(diffuse)},
    {GL_SPECULAR, PARAMETER_COLOR, 4, LIGHT(specular)},
    {GL_POSITION, PARAMETER_NUMBER, 4, LIGHT(position)},
    {GL_SPOT_DIRECTION, PARAMETER_NUMBER, 3, LIGHT(spot_direction)},
    {GL_SPOT_EXPONENT, PARAMETER_NUMBER, 1, LIGHT(spot_exponent), .most = 128},
    {GL_SPOT_CUTOFF, PARAMETER_NUMBER, 1, LIGHT(spot_cutoff), .most = 90},
    {GL_CONSTANT_ATTENUATION, PARAMETER_NUMBER, 1, LIGHT(constant_attenuation), .most = INFINITY},
    {GL_LINEAR_ATTENUATION, PARAMETER_NUMBER, 1, LIGHT(linear_attenuation), .most = INFINITY},
    {GL_QUADRATIC_ATTENUATION, PARAMETER_NUMBER, 1, LIGHT(quadratic_attenuation), .most = INFINITY},
    {GL_NONE},
};

#define MATERIAL(member) offsetof(struct material, member)
const struct parameter material_parameters[] = {
    {GL_AMBIENT, PARAMETER_COLOR, 4, MATERIAL(ambient)},
    {GL_DIFFUSE, PARAMETER_COLOR, 4, MATERIAL(diffuse)},
    {GL_SPECULAR, PARAMETER_COLOR, 4, MATERIAL(specular)},
    {GL_EMISSION, PARAMETER_COLOR, 4, MATERIAL(emission)},
    {GL_SHININESS, PARAMETER_NUMBER, 1, MATERIAL(shininess), .most = 128},
    {GL_COLOR_INDEXES, PARAMETER_NUMBER, 3, MATERIAL(color_indexes)},
    {GL_NONE},
};

#define MODEL(member) offsetof(struct light_model, member)
const struct parameter light_model_parameters[] = {
    {GL_LIGHT_MODEL_AMBIENT, PARAMETER_COLOR, 4, MODEL(ambient)},
    {GL_LIGHT_MODEL_LOCAL_VIEWER, PARAMETER_FLAG, 1, MODEL(local_viewer)},
    {GL_LIGHT_MODEL_TWO_SIDE, PARAMETER_FLAG, 1, MODEL(two_side)},
    {GL_LIGHT_MODEL_COLOR_CONTROL, PARAMETER_CHOICE, 1, MODEL(color_control),
     CHOICES(GL_SINGLE_COLOR, GL_SEPARATE_SPECULAR_COLOR)},
    {GL_NONE},
};

#define FOG(member) offsetof(struct legacy_fog, member)
const struct parameter fog_parameters[] = {
    {GL_FOG_DISTANCE_MODE_NV, PARAMETER_CHOICE, 1, FOG(distance_mode),
     CHOICES(GL_EYE_RADIAL_NV, GL_EYE_PLANE, GL_EYE_PLANE_ABSOLUTE_NV)},
    {GL_FOG_MODE, PARAMETER_CHOICE, 1, FOG(mode), CHOICES(GL_LINEAR, GL_EXP, GL_EXP2)},
    {GL_FOG_COORD_SRC, PARAMETER_CHOICE, 1, FOG(coordinate_source),
     CHOICES(GL_FOG_COORD, GL_FRAGMENT_DEPTH)},
    {GL_FOG_COLOR, PARAMETER_COLOR, 4, FOG(color)},
    {GL_FOG_DENSITY, PARAMETER_NUMBER, 1, FOG(density), .most = INFINITY},
    {GL_FOG_START, PARAMETER_NUMBER, 1, FOG(start)},
    {GL_FOG_END, PARAMETER_NUMBER, 1, FOG(end)},
    {GL_FOG_INDEX, PARAMETER_NUMBER, 1, FOG(index)},
    {GL_NONE},
};

static const GLenum sources[] = {
    GL_TEXTURE,  GL_CONSTANT, GL_PRIMARY_COLOR, GL_PREVIOUS, GL_TEXTURE0,
    GL_TEXTURE1, GL_TEXTURE2, GL_TEXTURE3,      GL_TEXTURE4, GL_TEXTURE5,
    GL_TEXTURE6, GL_TEXTURE7, GL_ZERO,          GL_ONE,      END};
static const GLenum operands[] = {GL_SRC_COLOR, GL_ONE_MINUS_SRC_COLOR, GL_SRC_ALPHA,
                                  GL_ONE_MINUS_SRC_ALPHA, END};
static const GLenum functions[] = {GL_DOT3_RGB,
                                   GL_DOT3_RGBA,
                                   GL_DOT3_RGB_EXT,
                                   GL_DOT3_RGBA_EXT,
                                   GL_REPLACE,
                                   GL_MODULATE,
                                   GL_ADD,
                                   GL_ADD_SIGNED,
                                   GL_INTERPOLATE,
                                   GL_SUBTRACT,
                                   GL_MODULATE_ADD_ATI,
                                   GL_MODULATE_SIGNED_ADD_ATI,
                                   GL_MODULATE_SUBTRACT_ATI,
                                   END};

// Alpha has all but the first two operands and the dot products.
#define ENVIRONMENT(member) offsetof(struct texture_environment, member)
#define ARGUMENT(n)                                                                              \
    {GL_SRC##n##_RGB, PARAMETER_CHOICE, 1, ENVIRONMENT(rgb.sources[n]), sources},                \
        {GL_SRC##n##_ALPHA, PARAMETER_CHOICE, 1, ENVIRONMENT(alpha.sources[n]), sources},        \
        {GL_OPERAND##n##_RGB, PARAMETER_CHOICE, 1, ENVIRONMENT(rgb.operands[n]), operands},      \
    {                                                                                            \
        GL_OPERAND##n##_ALPHA, PARAMETER_CHOICE, 1, ENVIRONMENT(alpha.operands[n]), operands + 2 \
    }
const struct parameter environment_parameters[] = {
    {GL_TEXTURE_ENV_MODE, PARAMETER_CHOICE, 1, ENVIRONMENT(mode),
     CHOICES(GL_MODULATE, GL_REPLACE, GL_DECAL, GL_BLEND, GL_ADD, GL_COMBINE, GL_COMBINE4_NV)},
    {GL_TEXTURE_ENV_COLOR, PARAMETER_COLOR, 4, ENVIRONMENT(color)},
    {GL_COMBINE_RGB, PARAMETER_CHOICE, 1, ENVIRONMENT(rgb.function), functions},
    {GL_COMBINE_ALPHA, PARAMETER_CHOICE, 1, ENVIRONMENT(alpha.function), functions + 4},
    {GL_RGB_SCALE, PARAMETER_NUMBER, 1, ENVIRONMENT(rgb.scale), CHOICES(1, 2, 4)},
    {GL_ALPHA_SCALE, PARAMETER_NUMBER, 1, ENVIRONMENT(alpha.scale), CHOICES(1, 2, 4)},
    ARGUMENT(0),
    ARGUMENT(1),
    ARGUMENT(2),
    {GL_SOURCE3_RGB_NV, PARAMETER_CHOICE, 1, ENVIRONMENT(rgb.sources[3]), sources},
    {GL_SOURCE3_ALPHA_NV, PARAMETER_CHOICE, 1, ENVIRONMENT(alpha.sources[3]), sources},
    {GL_OPERAND3_RGB_NV, PARAMETER_CHOICE, 1, ENVIRONMENT(rgb.operands[3]), operands},
    {GL_OPERAND3_ALPHA_NV, PARAMETER_CHOICE, 1, ENVIRONMENT(alpha.operands[3]), operands + 2},
    {GL_NONE},
};

const struct parameter point_sprite_parameters[] = {
    {GL_COORD_REPLACE, PARAMETER_FLAG, 1, ENVIRONMENT(coord_replace), CHOICES(GL_FALSE, GL_TRUE)},
    {GL_NONE},
};

const struct parameter filter_control_parameters[] = {
    {GL_TEXTURE_LOD_BIAS, PARAMETER_NUMBER, 1},
    {GL_NONE},
};

#define GENERATOR(member) offsetof(struct texture_generator, member)
const struct parameter generator_parameters[] = {
    {GL_TEXTURE_GEN_MODE, PARAMETER_CHOICE, 1, GENERATOR(mode),
     CHOICES(GL_OBJECT_LINEAR, GL_EYE_LINEAR, GL_SPHERE_MAP, GL_NORMAL_MAP, GL_REFLECTION_MAP)},
    {GL_OBJECT_PLANE, PARAMETER_NUMBER, 4, GENERATOR(object_plane)},
    {GL_EYE_PLANE, PARAMETER_NUMBER, 4, GENERATOR(eye_plane)},
    {GL_NONE},
};

#define TRANSFER(member) offsetof(struct pixel_transfer, member)
const struct parameter pixel_transfer_parameters[] = {
    {GL_RED_SCALE, PARAMETER_NUMBER, 1, TRANSFER(scale[0])},
    {GL_RED_BIAS, PARAMETER_NUMBER, 1, TRANSFER(bias[0])},
    {GL_GREEN_SCALE, PARAMETER_NUMBER, 1, TRANSFER(scale[1])},
    {GL_GREEN_BIAS, PARAMETER_NUMBER, 1, TRANSFER(bias[1])},
    {GL_BLUE_SCALE, PARAMETER_NUMBER, 1, TRANSFER(scale[2])},
    {GL_BLUE_BIAS, PARAMETER_NUMBER, 1, TRANSFER(bias[2])},
    {GL_ALPHA_SCALE, PARAMETER_NUMBER, 1, TRANSFER(scale[3])},
    {GL_ALPHA_BIAS, PARAMETER_NUMBER, 1, TRANSFER(bias[3])},
    {GL_DEPTH_SCALE, PARAMETER_NUMBER, 1, TRANSFER(depth_scale)},
    {GL_DEPTH_BIAS, PARAMETER_NUMBER, 1, TRANSFER(depth_bias)},
    {GL_INDEX_SHIFT, PARAMETER_NUMBER, 1, TRANSFER(index_shift)},
    {GL_INDEX_OFFSET, PARAMETER_NUMBER, 1, TRANSFER(index_offset)},
    {GL_MAP_COLOR, PARAMETER_FLAG, 1, TRANSFER(map_color)},
    {GL_MAP_STENCIL, PARAMETER_FLAG, 1, TRANSFER(map_stencil)},
    {GL_NONE},
};

const struct parameter *parameter_find(const struct parameter *table, GLenum name)
{
    for (; table->name != GL_NONE; table++)
        if (table->name == name)
            return table;
    return NULL;
}

bool parameter_allows_choice(const struct parameter *parameter, GLenum choice)
{
    for (const GLenum *allowed = parameter->choices; *allowed != END; allowed++)
        if (*allowed == choice)
            return true;
    return false;
}

void parameter_set(const struct parameter *parameter, void *holder, const float values[4])
{
    void *member = (char *)holder + parameter->offset;
    if (parameter->kind == PARAMETER_CHOICE)
        *(GLenum *)member = choice_of(values[0]);
    else if (parameter->kind == PARAMETER_FLAG)
        *(bool *)member = values[0] != 0;
    else
        memcpy(member, values, (size_t)parameter->count * sizeof *values);
}

bool parameter_get(const struct parameter *parameter, const void *holder, struct answer *answer)
{
    if (!parameter)
        return false;
    const void *member = (const char *)holder + parameter->offset;
    switch (parameter->kind) {
    case PARAMETER_CHOICE:
        return answer_integer(answer, *(const GLenum *)member);
    case PARAMETER_FLAG:
        return answer_integer(answer, *(const bool *)member);
    case PARAMETER_COLOR:
        return answer_normalized(answer, member, parameter->count);
    default:
        return answer_floats(answer, member, parameter->count);
    }
}

void material_set(struct material *material, GLenum name, const float values[4])
{
    bool both = name == GL_AMBIENT_AND_DIFFUSE;
    parameter_set(parameter_find(material_parameters, both ? GL_AMBIENT : name), material, values);
    if (both)
        memcpy(material->diffuse, values, sizeof material->diffuse);
}

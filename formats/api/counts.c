// Counts that follow from a call's arguments, or from one object's state.
#include "formats/api/counts.h"

#include <stdio.h>
#include <string.h>

int64_t api_limit_count(const struct api_sizing *sizing, int64_t count, int64_t limit)
{
    int64_t most = limit < 0 ? 0 : limit / sizing->pointer->element_size;
    return limit != NO_LIMIT && count > most ? most : count;
}

int api_index_size(GLenum type)
{
    return type == GL_UNSIGNED_BYTE    ? 1
           : type == GL_UNSIGNED_SHORT ? 2
           : type == GL_UNSIGNED_INT   ? 4
                                       : 0;
}

static int64_t times(int64_t count, int64_t size)
{
    int64_t product;
    bool valid = count >= 0 && size > 0 && !__builtin_mul_overflow(count, size, &product);
    return valid ? product : API_SIZE_INVALID;
}

int64_t api_count_product(const struct api_sizing *sizing)
{
    return times(api_operand(sizing, 0), api_operand(sizing, 1));
}

int64_t api_count_indices(const struct api_sizing *sizing)
{
    return times(api_operand(sizing, 0), api_index_size((GLenum)api_operand(sizing, 1)));
}

int64_t api_count_records(const struct api_sizing *sizing)
{
    int64_t count = api_operand(sizing, 0), stride = api_operand(sizing, 1);
    if (count <= 0 || stride < 0)
        return count ? API_SIZE_INVALID : 0;
    int64_t bytes =
        (count - 1) * (stride ? stride : api_operand(sizing, 3)) + api_operand(sizing, 2);
    return (bytes + sizing->pointer->element_size - 1) / sizing->pointer->element_size;
}

int64_t api_count_lists(const struct api_sizing *sizing)
{
    static const uint8_t sizes[] = {1, 1, 2, 2, 4, 4, 4, 2, 3, 4}; // GL_BYTE to GL_4_BYTES
    uint64_t type = (uint64_t)api_operand(sizing, 1) - GL_BYTE;
    return times(api_operand(sizing, 0), type < sizeof sizes ? sizes[type] : 0);
}

int64_t api_count_clear_value(const struct api_sizing *sizing)
{
    return api_operand(sizing, 0) == GL_COLOR ? 4 : 1;
}

int64_t api_count_terminated(const struct api_sizing *sizing)
{
    (void)sizing;
    return -1;
}

int64_t api_count_length(const struct api_sizing *sizing)
{
    return api_operand(sizing, 0);
}

int64_t api_count_positive_length(const struct api_sizing *sizing)
{
    return api_operand(sizing, 0) ? api_operand(sizing, 0) : -1;
}

// Of an evaluator's control point; 0 for a target that is none.
static int point_components(int64_t target)
{
    static const uint8_t components[] = {4, 1, 3, 1, 2, 3, 4, 3, 4}; // COLOR_4 to VERTEX_4
    uint64_t index =
        (uint64_t)target - (target < GL_MAP2_COLOR_4 ? GL_MAP1_COLOR_4 : GL_MAP2_COLOR_4);
    return index < sizeof components ? components[index] : 0;
}

int64_t api_count_control_points(const struct api_sizing *sizing)
{
    int64_t count = point_components(api_operand(sizing, 0));
    for (int axis = 0; axis < 2; axis++) {
        int64_t stride = api_operand(sizing, 1 + 2 * axis),
                order = api_operand(sizing, 2 + 2 * axis);
        if (!count || stride < 0 || order < 1)
            return API_SIZE_INVALID;
        count += stride * (order - 1);
    }
    return count;
}

int64_t api_count_map_query(const struct api_sizing *sizing)
{
    int64_t target = api_operand(sizing, 0), query = api_operand(sizing, 1);
    int64_t axes = target < GL_MAP2_COLOR_4 ? 1 : 2, count = query == GL_DOMAIN ? 2 * axes : axes;
    if (!point_components(target))
        return API_SIZE_INVALID;
    if (query == GL_COEFF) {
        GLint order[2] = {0, 1};
        API_ASK(sizing->state, glGetMapiv, {.i = target}, {GL_ORDER}, {.p = order});
        count = (int64_t)order[0] * order[1] * point_components(target);
    }
    return api_limit_count(sizing, count, api_operand(sizing, 2));
}

int64_t api_count_pixel_map(const struct api_sizing *sizing)
{
    int64_t map = api_operand(sizing, 0);
    if (map < GL_PIXEL_MAP_I_TO_I || map > GL_PIXEL_MAP_A_TO_A)
        return API_SIZE_INVALID;
    GLenum size_name = (GLenum)map - GL_PIXEL_MAP_I_TO_I + GL_PIXEL_MAP_I_TO_I_SIZE;
    return api_limit_count(sizing, api_get_integer(sizing->state, size_name),
                           api_operand(sizing, 1));
}

int64_t api_count_program_string(const struct api_sizing *sizing)
{
    GLint length = 0;
    union api_value args[] = {{.i = api_operand(sizing, 0)},
                              {.i = api_operand(sizing, 1)},
                              {GL_PROGRAM_LENGTH_ARB},
                              {.p = &length}};
    if (sizing->call->function == API_glGetNamedProgramStringEXT)
        api_ask(sizing->state, API_glGetNamedProgramivEXT, args);
    else
        api_ask(sizing->state, API_glGetProgramivARB, args + 1);
    return length;
}

// A type's name spells its shape: GL_FLOAT_VEC3, GL_DOUBLE_MAT2x4.
static int uniform_components(GLenum type)
{
    const char *name = api_enum_name(type);
    const char *vector = strstr(name, "_VEC"), *matrix = strstr(name, "_MAT");
    if (matrix)
        return (matrix[4] - '0') * (matrix[matrix[5] == 'x' ? 6 : 4] - '0');
    return vector ? vector[4] - '0' : 1;
}

static bool uniform_has_location(const struct api_state *state, union api_value program, char *name,
                                 GLint elements, int64_t location)
{
    char *subscript = strrchr(name, '[');
    for (GLint element = 0; element < elements; element++) {
        if (element && subscript)
            snprintf(subscript, sizeof "[2147483647]", "[%d]", element);
        int64_t found = API_ASK(state, glGetUniformLocation, program, {.p = name}).i;
        if (found == location || found < 0)
            return found >= 0;
    }
    return false;
}

int64_t api_count_uniform(const struct api_sizing *sizing)
{
    enum {
        LONGEST_NAME = 1024
    };
    const struct api_state *state = sizing->state;
    union api_value program = {.i = api_operand(sizing, 0)};
    GLint uniforms = 0;
    API_ASK(state, glGetProgramiv, program, {GL_ACTIVE_UNIFORMS}, {.p = &uniforms});
    for (GLint index = 0; index < uniforms; index++) {
        char name[LONGEST_NAME + sizeof "[2147483647]"] = "";
        GLint elements = 0;
        GLenum type = GL_NONE;
        API_ASK(state, glGetActiveUniform, program, {.i = index}, {LONGEST_NAME}, {.p = NULL},
                {.p = &elements}, {.p = &type}, {.p = name});
        if (uniform_has_location(state, program, name, elements, api_operand(sizing, 1)))
            return api_limit_count(sizing, uniform_components(type), api_operand(sizing, 2));
    }
    return api_limit_count(sizing, 1, api_operand(sizing, 2));
}

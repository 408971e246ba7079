// How many values go with a parameter's name, in any function that takes one.
#include "formats/api/counts.h"

#include "formats/base/alloc.h"

#include <string.h>

static const struct {
    uint16_t name, count;
} vectors[] = {
    {GL_DEPTH_RANGE, 2},
    {GL_POLYGON_MODE, 2},
    {GL_MAX_VIEWPORT_DIMS, 2},
    {GL_POINT_SIZE_RANGE, 2},
    {GL_LINE_WIDTH_RANGE, 2},
    {GL_ALIASED_POINT_SIZE_RANGE, 2},
    {GL_ALIASED_LINE_WIDTH_RANGE, 2},
    {GL_VIEWPORT_BOUNDS_RANGE, 2},
    {GL_DEPTH_BOUNDS_EXT, 2},
    {GL_MAP1_GRID_DOMAIN, 2},
    {GL_MAP2_GRID_SEGMENTS, 2},
    {GL_SAMPLE_POSITION, 2},
    {GL_PROGRAMMABLE_SAMPLE_LOCATION_ARB, 2},
    {GL_MULTISAMPLE_LINE_WIDTH_RANGE, 2},
    {GL_PATCH_DEFAULT_INNER_LEVEL, 2},
    {GL_CONSERVATIVE_RASTER_DILATE_RANGE_NV, 2},
    {GL_CURRENT_NORMAL, 3},
    {GL_SPOT_DIRECTION, 3},
    {GL_COLOR_INDEXES, 3},
    {GL_POINT_DISTANCE_ATTENUATION, 3},
    {GL_COMPUTE_WORK_GROUP_SIZE, 3},
    {GL_VIEWPORT, 4},
    {GL_SCISSOR_BOX, 4},
    {GL_COLOR_CLEAR_VALUE, 4},
    {GL_COLOR_WRITEMASK, 4},
    {GL_ACCUM_CLEAR_VALUE, 4},
    {GL_BLEND_COLOR, 4},
    {GL_CURRENT_COLOR, 4},
    {GL_CURRENT_SECONDARY_COLOR, 4},
    {GL_CURRENT_TEXTURE_COORDS, 4},
    {GL_CURRENT_RASTER_COLOR, 4},
    {GL_CURRENT_RASTER_SECONDARY_COLOR, 4},
    {GL_CURRENT_RASTER_POSITION, 4},
    {GL_CURRENT_RASTER_TEXTURE_COORDS, 4},
    {GL_CURRENT_VERTEX_ATTRIB, 4},
    {GL_FOG_COLOR, 4},
    {GL_LIGHT_MODEL_AMBIENT, 4},
    {GL_AMBIENT, 4},
    {GL_DIFFUSE, 4},
    {GL_SPECULAR, 4},
    {GL_EMISSION, 4},
    {GL_AMBIENT_AND_DIFFUSE, 4},
    {GL_POSITION, 4},
    {GL_OBJECT_PLANE, 4},
    {GL_EYE_PLANE, 4},
    {GL_TEXTURE_ENV_COLOR, 4},
    {GL_TEXTURE_BORDER_COLOR, 4},
    {GL_TEXTURE_SWIZZLE_RGBA, 4},
    {GL_TEXTURE_CROP_RECT_OES, 4},
    {GL_MAP2_GRID_DOMAIN, 4},
    {GL_PATCH_DEFAULT_OUTER_LEVEL, 4},
    {GL_WINDOW_RECTANGLE_EXT, 4},
    {GL_COLOR_TABLE_SCALE, 4},
    {GL_COLOR_TABLE_BIAS, 4},
    {GL_CONVOLUTION_BORDER_COLOR, 4},
    {GL_CONVOLUTION_FILTER_SCALE, 4},
    {GL_CONVOLUTION_FILTER_BIAS, 4},
    {GL_CULL_VERTEX_EYE_POSITION_EXT, 4},
    {GL_CULL_VERTEX_OBJECT_POSITION_EXT, 4},
    {GL_VBO_FREE_MEMORY_ATI, 4},
    {GL_TEXTURE_FREE_MEMORY_ATI, 4},
    {GL_RENDERBUFFER_FREE_MEMORY_ATI, 4},
    {GL_PRIMITIVE_BOUNDING_BOX, 8},
    {GL_DEVICE_LUID_EXT, 8},
    {GL_MODELVIEW_MATRIX, 16},
    {GL_PROJECTION_MATRIX, 16},
    {GL_TEXTURE_MATRIX, 16},
    {GL_COLOR_MATRIX, 16},
    {GL_CURRENT_MATRIX_ARB, 16},
    {GL_TRANSPOSE_MODELVIEW_MATRIX, 16},
    {GL_TRANSPOSE_PROJECTION_MATRIX, 16},
    {GL_TRANSPOSE_TEXTURE_MATRIX, 16},
    {GL_TRANSPOSE_COLOR_MATRIX, 16},
    {GL_TRANSPOSE_CURRENT_MATRIX_ARB, 16},
    {GL_DEVICE_UUID_EXT, 16},
    {GL_DRIVER_UUID_EXT, 16},
};

static const struct list {
    GLenum name, length;
    bool of_context; // rather than of the object that the call names
} lists[] = {
    {GL_COMPRESSED_TEXTURE_FORMATS, GL_NUM_COMPRESSED_TEXTURE_FORMATS, true},
    {GL_PROGRAM_BINARY_FORMATS, GL_NUM_PROGRAM_BINARY_FORMATS, true},
    {GL_SHADER_BINARY_FORMATS, GL_NUM_SHADER_BINARY_FORMATS, true},
    {GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES, GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS},
    {GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTER_INDICES,
     GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTERS},
    {GL_COMPATIBLE_SUBROUTINES, GL_NUM_COMPATIBLE_SUBROUTINES},
};

static int64_t list_length(const struct api_sizing *sizing, const struct list *list)
{
    const struct api_call *call = sizing->call;
    if (sizing->pointer->class != API_POINTER_OUTPUT)
        return 1;
    if (list->of_context)
        return api_get_integer(sizing->state, list->length);
    if (sizing->pointer->element_size != sizeof(GLint))
        return 1;
    // The same query, for the length.
    GLint length = 0;
    union api_value args[API_MAX_PARAMS];
    memcpy(args, call->args, (size_t)api_functions[call->function].param_count * sizeof *args);
    args[~sizing->pointer->operands[0]].u = list->length;
    args[sizing->pointer->param].p = &length;
    if (api_memory[call->function].pointer_count == 1)
        api_ask(sizing->state, call->function, args);
    return length;
}

int64_t api_count_named(const struct api_sizing *sizing)
{
    int64_t name = api_operand(sizing, 0);
    for (size_t i = 0; i < COUNT_OF(vectors); i++) {
        if (vectors[i].name == name)
            return vectors[i].count;
    }
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        if (lists[i].name == name)
            return list_length(sizing, &lists[i]);
    }
    return 1;
}

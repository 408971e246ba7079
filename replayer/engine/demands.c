#include "replayer/engine/demands.h"

#include "formats/api/targets.h"
#include "formats/base/alloc.h"

#include <math.h>

#define TWO_FROM(index) (3U << (index))
#define THREE_FROM(index) (7U << (index))

enum {
    ATTACHMENT_NAME_COUNT = 32
};

const struct demand demands[] = {
#define TEXTURE_SIZES(function, measure, sides)                                        \
    {function, sides, measure, GL_MAX_TEXTURE_SIZE, GL_TEXTURE_2D},                    \
        {function, sides, measure, GL_MAX_CUBE_MAP_TEXTURE_SIZE, GL_TEXTURE_CUBE_MAP}, \
    {                                                                                  \
        function, sides, measure, GL_MAX_RECTANGLE_TEXTURE_SIZE, GL_TEXTURE_RECTANGLE  \
    }
#define VOLUME_SIZES(function, measure)                                                            \
    {function, THREE_FROM(3), measure, GL_MAX_3D_TEXTURE_SIZE, GL_TEXTURE_3D},                     \
        {function, TWO_FROM(3), measure, GL_MAX_TEXTURE_SIZE, GL_TEXTURE_2D_ARRAY},                \
        {function, ARGUMENT(5), SIZE, GL_MAX_ARRAY_TEXTURE_LAYERS, GL_TEXTURE_2D_ARRAY},           \
        {function, TWO_FROM(3), measure, GL_MAX_CUBE_MAP_TEXTURE_SIZE, GL_TEXTURE_CUBE_MAP_ARRAY}, \
    {                                                                                              \
        function, ARGUMENT(5), SIZE, GL_MAX_ARRAY_TEXTURE_LAYERS, GL_TEXTURE_CUBE_MAP_ARRAY        \
    }
#define SAMPLED_STORAGE(function, samples, size) \
    {function, ARGUMENT(1), SIZE, samples},      \
    {                                            \
        function, TWO_FROM(3), SIZE, size        \
    }
#define BINDINGS(function)                                                             \
    {function, ARGUMENT(1), INDEX, GL_MAX_UNIFORM_BUFFER_BINDINGS, GL_UNIFORM_BUFFER}, \
        {function, ARGUMENT(1), INDEX, GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS,          \
         GL_SHADER_STORAGE_BUFFER},                                                    \
        {function, ARGUMENT(1), INDEX, GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS,          \
         GL_ATOMIC_COUNTER_BUFFER},                                                    \
    {                                                                                  \
        function, ARGUMENT(1), INDEX, GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS,      \
            GL_TRANSFORM_FEEDBACK_BUFFER                                               \
    }
#define ALIGNMENTS(function, offset)                                                             \
    {function, ARGUMENT(offset), OFFSET, GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT, GL_UNIFORM_BUFFER}, \
    {                                                                                            \
        function, ARGUMENT(offset), OFFSET, GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT,           \
            GL_SHADER_STORAGE_BUFFER                                                             \
    }

    {API_glTexImage1D, ARGUMENT(3), LEVEL_SIZE, GL_MAX_TEXTURE_SIZE, GL_TEXTURE_1D},
    {API_glTexStorage1D, ARGUMENT(3), SIZE, GL_MAX_TEXTURE_SIZE, GL_TEXTURE_1D},
    TEXTURE_SIZES(API_glTexImage2D, LEVEL_SIZE, TWO_FROM(3)),
    TEXTURE_SIZES(API_glCompressedTexImage2D, LEVEL_SIZE, TWO_FROM(3)),
    TEXTURE_SIZES(API_glCopyTexImage2D, LEVEL_SIZE, TWO_FROM(5)),
    TEXTURE_SIZES(API_glTexStorage2D, SIZE, TWO_FROM(3)),
    VOLUME_SIZES(API_glTexImage3D, LEVEL_SIZE),
    VOLUME_SIZES(API_glCompressedTexImage3D, LEVEL_SIZE),
    VOLUME_SIZES(API_glTexStorage3D, SIZE),
    {API_glTextureStorage1D, ARGUMENT(3), SIZE, GL_MAX_TEXTURE_SIZE},
    {API_glTextureStorage2D, TWO_FROM(3), SIZE, GL_MAX_TEXTURE_SIZE},
    {API_glTextureStorage3D, TWO_FROM(3), SIZE, GL_MAX_TEXTURE_SIZE},
    {API_glRenderbufferStorage, TWO_FROM(2), SIZE, GL_MAX_RENDERBUFFER_SIZE},
    {API_glNamedRenderbufferStorage, TWO_FROM(2), SIZE, GL_MAX_RENDERBUFFER_SIZE},
    SAMPLED_STORAGE(API_glRenderbufferStorageMultisample, GL_MAX_SAMPLES, GL_MAX_RENDERBUFFER_SIZE),
    SAMPLED_STORAGE(API_glNamedRenderbufferStorageMultisample, GL_MAX_SAMPLES,
                    GL_MAX_RENDERBUFFER_SIZE),
    SAMPLED_STORAGE(API_glTexImage2DMultisample, GL_MAX_SAMPLES, GL_MAX_TEXTURE_SIZE),
    SAMPLED_STORAGE(API_glTexImage3DMultisample, GL_MAX_SAMPLES, GL_MAX_TEXTURE_SIZE),
    SAMPLED_STORAGE(API_glTexStorage2DMultisample, GL_MAX_SAMPLES, GL_MAX_TEXTURE_SIZE),
    SAMPLED_STORAGE(API_glTexStorage3DMultisample, GL_MAX_SAMPLES, GL_MAX_TEXTURE_SIZE),
    SAMPLED_STORAGE(API_glTextureStorage2DMultisample, GL_MAX_SAMPLES, GL_MAX_TEXTURE_SIZE),
    SAMPLED_STORAGE(API_glTextureStorage3DMultisample, GL_MAX_SAMPLES, GL_MAX_TEXTURE_SIZE),

    BINDINGS(API_glBindBufferBase),
    BINDINGS(API_glBindBufferRange),
    ALIGNMENTS(API_glBindBufferRange, 3),
    ALIGNMENTS(API_glBindBuffersRange, 4),
    {API_glUniformBlockBinding, ARGUMENT(2), INDEX, GL_MAX_UNIFORM_BUFFER_BINDINGS},
    {API_glShaderStorageBlockBinding, ARGUMENT(2), INDEX, GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS},
    {API_glTexBufferRange, ARGUMENT(3), OFFSET, GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT},
    {API_glTextureBufferRange, ARGUMENT(3), OFFSET, GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT},

    {API_glActiveTexture, ARGUMENT(0), UNIT, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS},
    {API_glClientActiveTexture, ARGUMENT(0), UNIT, GL_MAX_TEXTURE_COORDS},
    {API_glBindSampler, ARGUMENT(0), INDEX, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS},
    {API_glBindTextureUnit, ARGUMENT(0), INDEX, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS},
    {API_glBindImageTexture, ARGUMENT(0), INDEX, GL_MAX_IMAGE_UNITS},

    {API_glEnableVertexAttribArray, ARGUMENT(0), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glDisableVertexAttribArray, ARGUMENT(0), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glEnableVertexArrayAttrib, ARGUMENT(1), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glBindAttribLocation, ARGUMENT(1), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glVertexAttribDivisor, ARGUMENT(0), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glVertexAttribFormat, ARGUMENT(0), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glVertexAttribPointer, ARGUMENT(0), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glVertexAttribPointer, ARGUMENT(4), SIZE, GL_MAX_VERTEX_ATTRIB_STRIDE},
    {API_glVertexAttribIPointer, ARGUMENT(0), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glVertexAttribIPointer, ARGUMENT(3), SIZE, GL_MAX_VERTEX_ATTRIB_STRIDE},
    {API_glBindVertexBuffer, ARGUMENT(0), INDEX, GL_MAX_VERTEX_ATTRIB_BINDINGS},
    {API_glBindVertexBuffer, ARGUMENT(3), SIZE, GL_MAX_VERTEX_ATTRIB_STRIDE},

    {API_glDrawBuffers, ARGUMENT(0), SIZE, GL_MAX_DRAW_BUFFERS},
    {API_glNamedFramebufferDrawBuffers, ARGUMENT(1), SIZE, GL_MAX_DRAW_BUFFERS},
    {API_glBindFragDataLocation, ARGUMENT(1), INDEX, GL_MAX_DRAW_BUFFERS},
    {API_glColorMaski, ARGUMENT(0), INDEX, GL_MAX_DRAW_BUFFERS},
    {API_glFramebufferTexture, ARGUMENT(1), ATTACHMENT, GL_MAX_COLOR_ATTACHMENTS},
    {API_glFramebufferTexture2D, ARGUMENT(1), ATTACHMENT, GL_MAX_COLOR_ATTACHMENTS},
    {API_glFramebufferTextureLayer, ARGUMENT(1), ATTACHMENT, GL_MAX_COLOR_ATTACHMENTS},
    {API_glFramebufferRenderbuffer, ARGUMENT(1), ATTACHMENT, GL_MAX_COLOR_ATTACHMENTS},
    {API_glNamedFramebufferTexture, ARGUMENT(1), ATTACHMENT, GL_MAX_COLOR_ATTACHMENTS},
    {API_glNamedFramebufferTextureLayer, ARGUMENT(1), ATTACHMENT, GL_MAX_COLOR_ATTACHMENTS},
    {API_glNamedFramebufferRenderbuffer, ARGUMENT(1), ATTACHMENT, GL_MAX_COLOR_ATTACHMENTS},

    {API_glViewport, TWO_FROM(2), CLAMPED, GL_MAX_VIEWPORT_DIMS},
    {API_glViewportIndexedf, TWO_FROM(3), CLAMPED, GL_MAX_VIEWPORT_DIMS},
    {API_glViewportIndexedf, ARGUMENT(0), INDEX, GL_MAX_VIEWPORTS},
    {API_glLineWidth, ARGUMENT(0), CLAMPED, GL_ALIASED_LINE_WIDTH_RANGE},
    {API_glPointSize, ARGUMENT(0), CLAMPED, GL_ALIASED_POINT_SIZE_RANGE},
    {API_glTexParameterf, ARGUMENT(2), CLAMPED, GL_MAX_TEXTURE_MAX_ANISOTROPY,
     GL_TEXTURE_MAX_ANISOTROPY},
    {API_glTexParameteri, ARGUMENT(2), CLAMPED, GL_MAX_TEXTURE_MAX_ANISOTROPY,
     GL_TEXTURE_MAX_ANISOTROPY},
    {API_glSamplerParameterf, ARGUMENT(2), CLAMPED, GL_MAX_TEXTURE_MAX_ANISOTROPY,
     GL_TEXTURE_MAX_ANISOTROPY},
};

const size_t demand_count = COUNT_OF(demands);

bool demand_applies(const struct demand *demand, const struct api_call *call)
{
    const struct api_function_info *function = &api_functions[call->function];
    for (int i = 0; demand->selector && i < function->param_count; i++) {
        GLenum value = api_binding_target((GLenum)call->args[i].u);
        if (function->params[i].type == API_TYPE_ENUM && value == demand->selector)
            return true;
    }
    return !demand->selector;
}

double demand_need(enum measure measure, const struct api_call *call, int index)
{
    enum api_type type = api_functions[call->function].params[index].type;
    union api_value argument = call->args[index];
    double value = type == API_TYPE_FLOAT ? argument.f : (double)argument.i;
    switch (measure) {
    case LEVEL_SIZE:
        return ldexp(value, (int)(call->args[1].u % 32));
    case INDEX:
        return value + 1;
    case UNIT:
        return value - GL_TEXTURE0 + 1;
    case ATTACHMENT:
        return value < GL_COLOR_ATTACHMENT0 + ATTACHMENT_NAME_COUNT
                   ? value - GL_COLOR_ATTACHMENT0 + 1
                   : 0;
    case SIZE:
    case CLAMPED:
    case OFFSET:
        break;
    }
    return value;
}

#include "formats/api/names.h"

#include "formats/base/alloc.h"

static const struct {
    GLenum type, ext_type; // of KHR_debug and of EXT_debug_label
    enum api_name_kind kind;
} kinds[] = {
    {GL_BUFFER, GL_BUFFER_OBJECT_EXT, API_NAME_BUFFER},
    {GL_SHADER, GL_SHADER_OBJECT_EXT, API_NAME_PROGRAM},
    {GL_PROGRAM, GL_PROGRAM_OBJECT_EXT, API_NAME_PROGRAM},
    {GL_VERTEX_ARRAY, GL_VERTEX_ARRAY_OBJECT_EXT, API_NAME_VERTEX_ARRAY},
    {GL_QUERY, GL_QUERY_OBJECT_EXT, API_NAME_QUERY},
    {GL_PROGRAM_PIPELINE, GL_PROGRAM_PIPELINE_OBJECT_EXT, API_NAME_PIPELINE},
    {GL_TRANSFORM_FEEDBACK, GL_TRANSFORM_FEEDBACK, API_NAME_FEEDBACK},
    {GL_SAMPLER, GL_SAMPLER, API_NAME_SAMPLER},
    {GL_RENDERBUFFER, GL_RENDERBUFFER, API_NAME_RENDERBUFFER},
    {GL_FRAMEBUFFER, GL_FRAMEBUFFER, API_NAME_FRAMEBUFFER},
    {GL_DISPLAY_LIST, GL_DISPLAY_LIST, API_NAME_NONE},
};

enum api_name_kind api_name_kind_of(const struct api_name *name, const struct api_call *call)
{
    if (name->kind != API_NAME_BY_ENUM)
        return name->kind;
    uint64_t type = call->args[name->owner].u;
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (kinds[i].type == type || kinds[i].ext_type == type)
            return kinds[i].kind;
    }
    return API_NAME_TEXTURE; // GL_TEXTURE, or one of its targets
}

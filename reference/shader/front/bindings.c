// The limits on binding qualifiers, which glslang checks only in part.
#include "reference/shader/front/shader.h"

static GLenum limit_of(const struct spirv_module *module, uint32_t variable, uint32_t type)
{
    if (spirv_is_storage_block(module, variable))
        return GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS;
    if (module->ids[type].qualifiers.block)
        return GL_MAX_UNIFORM_BUFFER_BINDINGS;
    const struct glsl_type *opaque = spirv_glsl_type(module, type);
    return opaque && opaque->kind == GLSL_IMAGE ? GL_MAX_IMAGE_UNITS : GL_NONE;
}

bool bindings_fit(const struct shader_environment *environment, const struct spirv_module *module,
                  struct text *log)
{
    for (size_t i = 0; module && environment->limit && i < module->globals.count; i++) {
        uint32_t variable = module->globals.items[i];
        int binding = module->ids[variable].qualifiers.binding, count, limit;
        uint32_t type = spirv_innermost(module, spirv_held_type(module, variable), &count);
        GLenum name = binding > 0 ? limit_of(module, variable, type) : GL_NONE;
        if (name && environment->limit(environment->user, name, 0, &limit) &&
            count > (int64_t)limit - binding) {
            text_print(log, "ERROR: binding %d, with %d elements, goes beyond %s\n", binding, count,
                       api_enum_name(name));
            return false;
        }
    }
    return true;
}

// Rules of GLSL that glslang checks only in part, and that the SPIR-V lets us check.
#include <string.h>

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

static bool bindings_fit(const struct shader_environment *environment,
                         const struct spirv_module *module, struct text *log)
{
    for (size_t i = 0; environment->limit && i < module->globals.count; i++) {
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

// Whether some part that is not `flat` is of a type that cannot be interpolated.
static bool lacks_flat(const struct spirv_module *module, uint32_t type)
{
    int count;
    type = spirv_innermost(module, type, &count);
    const struct spirv_id *id = &module->ids[type];
    for (size_t i = 0; i < id->members.count; i++) {
        const struct spirv_member *member = &id->members.items[i];
        if (member->qualifiers.interpolation != INTERPOLATE_FLAT &&
            lacks_flat(module, member->type))
            return true;
    }
    const struct glsl_type *basic = spirv_glsl_type(module, type);
    return basic && basic->scalar != GL_FLOAT;
}

static bool blocks_are_flat_enough(const struct spirv_module *module, struct text *log)
{
    for (size_t i = 0; i < module->globals.count; i++) {
        uint32_t variable = module->globals.items[i];
        int count;
        uint32_t type = spirv_innermost(module, spirv_held_type(module, variable), &count);
        const struct spirv_id *block = &module->ids[type];
        if (spirv_storage(module, variable) == SpvStorageClassInput && block->qualifiers.block &&
            strncmp(block->name, "gl_", strlen("gl_")) != 0 && lacks_flat(module, type)) {
            text_print(log, "ERROR: '%s' : members that are integers or doubles must be flat\n",
                       block->name);
            return false;
        }
    }
    return true;
}

// The link checks this too, for a size that another shader of the stage declares.
static bool work_group_fits(const struct shader_environment *environment,
                            const struct spirv_module *module, struct text *log)
{
    const uint32_t *size = spirv_mode(module, SpvExecutionModeLocalSize);
    int most;
    if (!size || !environment->limit ||
        !environment->limit(environment->user, GL_MAX_COMPUTE_WORK_GROUP_INVOCATIONS, 0, &most) ||
        (double)size[0] * size[1] * size[2] <= most)
        return true;
    text_print(log, "ERROR: 'local_size' : a work group may have at most %d invocations\n", most);
    return false;
}

bool module_keeps_rules(const struct shader_environment *environment,
                        const struct compiled_shader *shader, struct text *log)
{
    return !shader->module ||
           (bindings_fit(environment, shader->module, log) &&
            work_group_fits(environment, shader->module, log) &&
            (shader->stage != STAGE_FRAGMENT || blocks_are_flat_enough(shader->module, log)));
}

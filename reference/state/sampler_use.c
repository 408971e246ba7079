#include "reference/state/sampler_use.h"

#include "reference/shader/ir/ir.h"
#include "reference/state/limits.h"

#include <string.h>

static bool may_read(const struct executable *executable, int word)
{
    EACH_STAGE(stage, executable->stages) {
        if (!executable->code[stage])
            return true;
        const struct ir_program *program = executable->code[stage]->ir;
        for (size_t i = 0; i < program->textures.count; i++) {
            const struct ir_instruction *sampler =
                &program->code.items[program->textures.items[i].operands[IR_TEXTURE_SAMPLER]];
            if (sampler->op != IR_CONSTANT || sampler->immediate == (uint32_t)word)
                return true;
        }
    }
    return false;
}

static bool claim_units(const struct linkage *linkage, const struct glsl_type *types[])
{
    for (int i = 0; i < (int)linkage->uniforms.count; i++) {
        const struct active_uniform *uniform = &linkage->uniforms.items[i];
        if (!uniform->type || uniform->type->kind != GLSL_SAMPLER)
            continue;
        bool in_array = uniform->is_array || strchr(uniform->name, '[');
        for (struct uniform_location at = {i, 0}; at.element < uniform->size; at.element++) {
            const uint32_t *unit = linkage_uniform_words(linkage, &at);
            if (!unit || *unit >= MAX_TEXTURE_UNITS)
                break;
            if (in_array && !may_read(linkage->executable, (int)(unit - linkage->words)))
                continue;
            if (types[*unit] && types[*unit] != uniform->type)
                return true;
            types[*unit] = uniform->type;
        }
    }
    return false;
}

bool read_samplers_clash(const struct linkage *const *linkages, int count)
{
    const struct glsl_type *types[MAX_TEXTURE_UNITS] = {0};
    for (int i = 0; i < count; i++)
        if (linkages[i] && claim_units(linkages[i], types))
            return true;
    return false;
}

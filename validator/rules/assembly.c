#include "validator/rules/assembly.h"

#include "validator/rules/names.h"

#define PAGES "ARB_vertex_program ARB_fragment_program"
RULE(target_invalid, "assembly-program/target-invalid", IN_GL, INVALID_ENUM, PAGES,
     "target is not GL_VERTEX_PROGRAM_ARB or GL_FRAGMENT_PROGRAM_ARB", "use one of the two");
RULE(target_mismatch, "assembly-program/target-mismatch", IN_GL, INVALID_OPERATION, PAGES,
     "the program was first bound to the other target",
     "use separate names for vertex and fragment programs");
RULE(no_such_parameter, "assembly-program/parameter-index", IN_GL, INVALID_VALUE, PAGES,
     "the index is past the driver's environment or local parameters",
     "ask glGetProgramivARB for GL_MAX_PROGRAM_ENV_PARAMETERS_ARB or "
     "GL_MAX_PROGRAM_LOCAL_PARAMETERS_ARB");
RULE(text_invalid, "assembly-program/load-failed", IN_GL, INVALID_OPERATION, PAGES,
     "the text is no valid program, or needs more than the driver has",
     "mend the quoted line; the program keeps the text that it had");
RULE(not_loaded, "draw/assembly-program-invalid", IN_GL, INVALID_OPERATION, PAGES,
     "an assembly program is enabled, and has no valid text",
     "load it with glProgramStringARB, or disable it");

bool check_assembly_target(const struct context *context, GLenum target)
{
    bool known = (target == GL_VERTEX_PROGRAM_ARB && HAS(context, ARB_vertex_program)) ||
                 (target == GL_FRAGMENT_PROGRAM_ARB && HAS(context, ARB_fragment_program));
    VIOLATE_IF(!known, target_invalid, "target is %s", api_enum_name(target));
    return known;
}

bool check_assembly_binding(const struct context *context, GLenum target, GLuint name)
{
    const struct assembly_program *program = object_find(context, OBJECT_ASSEMBLY_PROGRAM, name);
    bool known = check_assembly_target(context, target);
    return !VIOLATED_IF(program && program->target != target, target_mismatch, "%s is a %s",
                        object_describe(program), api_enum_name(program->target)) &&
           known;
}

// Above what every driver must have, a driver's own word says where its limit is.
bool check_assembly_parameters(const struct context *context, GLenum target,
                               enum assembly_resource resource, GLuint index, GLsizei count,
                               enum driver_word word)
{
    const struct assembly_limit *limit = &assembly_limits[resource];
    int64_t end = (int64_t)index + count;
    int most =
        word == DRIVER_REFUSED ? limit->least[target == GL_FRAGMENT_PROGRAM_ARB] : limit->native;
    // EXT_gpu_program_parameters forbids only a negative count, but drivers refuse 0 too.
    if (check_count(context, count) && !count && word == DRIVER_REFUSED)
        cannot_judge("a count of 0 program parameters");
    VIOLATE_IF(end > most && word != DRIVER_ACCEPTED, no_such_parameter,
               "parameter %lld is past %s", (long long)end - 1, api_enum_name(limit->name));
    return end <= limit->native;
}

void check_assembly_text(const struct context *context, const struct assembly_program *program,
                         const struct translation *translation, const char *text, size_t length,
                         enum driver_word word)
{
    if (!translation->fault && translation->above_minimum && word == DRIVER_REFUSED)
        cannot_judge("the driver's limits on assembly programs");
    if (!translation->fault || (translation->fault != ASSEMBLY_INVALID && word == DRIVER_ACCEPTED))
        return;
    struct text fault = {0};
    translation_describe_fault(translation, text, length, &fault);
    violate(context, &text_invalid, "%s does not load: %s", object_describe(program), fault.chars);
    violation_concerns(program);
    text_free(&fault);
}

void check_assembly_loaded(const struct context *context, stage_set stages)
{
    EACH_STAGE(stage, stages & stages_with(TRAIT_FIXED_FUNCTION)) {
        const struct assembly_program *program = assembly_program_enabled(context, stage);
        VIOLATE_IF(program && !program_for_stage(context, stage), not_loaded, "%s is empty",
                   object_describe(program));
    }
}

#include "reference/state/subroutines.h"

#include "validator/rules/program.h"
#include "validator/rules/shader_features.h"

RULE(no_program, "subroutine/no-program", IN_GL, INVALID_OPERATION,
     "glUniformSubroutines glGetUniformSubroutine", "no program is in use for the stage",
     "call glUseProgram first, and choose the subroutines after it");
RULE(count_wrong, "subroutine/count-wrong", IN_GL, INVALID_VALUE, "glUniformSubroutines",
     "count is not the stage's GL_ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS",
     "give an index for every location in one call");
RULE(index_unknown, "subroutine/index-unknown", IN_GL, INVALID_VALUE, "glUniformSubroutines",
     "an index is that of no subroutine of the stage",
     "check what glGetSubroutineIndex returns for GL_INVALID_INDEX");
RULE(incompatible, "subroutine/type-mismatch", IN_GL, INVALID_OPERATION, "glUniformSubroutines",
     "a subroutine is not of the type of the uniform that it is chosen for",
     "order the indices by glGetSubroutineUniformLocation, and not as the uniforms are declared");
RULE(location_invalid, "subroutine/location-invalid", IN_GL, INVALID_VALUE,
     "glGetUniformSubroutine",
     "location is not below the stage's GL_ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS",
     "use what glGetSubroutineUniformLocation returns");
RULE(stage_missing, "subroutine/stage-missing", IN_GL, INVALID_OPERATION | OR_NO_ERROR,
     "glGetSubroutineIndex glGetSubroutineUniformLocation glGetActiveSubroutineName "
     "glGetActiveSubroutineUniform glGetActiveSubroutineUniformName glGetProgramStage",
     "the program is not linked with the stage", "ask only about the stages that it has",
     .note = "the specification names no error for this, and Mesa raises one");

void check_subroutine_owner(const struct context *context, const struct program *program,
                            enum shader_stage stage)
{
    VIOLATE_IF(program && stage != STAGE_COUNT &&
                   !(program->link_status && program->linkage->stages >> stage & 1),
               stage_missing, "%s has no linked %s stage", object_describe(program),
               shader_stage_name(stage));
}

struct program *check_subroutine_stage(const struct context *context, GLenum type)
{
    check_shader_type(context, type);
    enum shader_stage stage = shader_stage_of(type);
    if (stage == STAGE_COUNT)
        return NULL;
    struct program *program = program_for_stage(context, stage);
    VIOLATE_IF(!program, no_program, "no program supplies the %s stage", shader_stage_name(stage));
    return program;
}

// A driver may count the explicit locations of uniforms that it does not list.
static bool count_locations(const struct linkage *linkage, enum shader_stage stage, int *least,
                            int *most)
{
    const struct executable *executable = linkage->executable;
    const struct subroutine_numbers *numbers = linkage->subroutine_numbers;
    bool read = executable && !executable->partial_reflection;
    *least = *most = read ? executable->subroutines[stage].location_count : 0;
    if (numbers && numbers[stage].complete)
        *least = numbers[stage].location_count;
    else if (numbers)
        *least = 0;
    bool any_explicit = false;
    for (int i = 0; read && i < executable->subroutines[stage].uniform_count; i++)
        any_explicit |= executable->subroutines[stage].uniforms[i].explicit_location;
    if (numbers && numbers[stage].complete && (!any_explicit || *most < *least))
        *most = *least;
    if (!read)
        cannot_judge("the subroutines of a program that the reference cannot read");
    return read;
}

static void check_choice(const struct context *context, const struct linkage *linkage,
                         enum shader_stage stage, int location, GLuint index)
{
    int ours = subroutine_location(linkage, stage, location);
    int function = subroutine_function(linkage, stage, index);
    if (ours == SUBROUTINE_UNUSED)
        return;
    if (ours == SUBROUTINE_UNKNOWN || function == SUBROUTINE_UNKNOWN) {
        cannot_judge("a subroutine whose number the trace does not tell");
        return;
    }
    const struct subroutine_uniform_info *uniform = subroutine_uniform_at(linkage, stage, ours);
    if (VIOLATED_IF(function == SUBROUTINE_UNUSED, index_unknown, "the index for \"%s\" is %d",
                    uniform->name, (GLint)index))
        return;
    bool compatible = false;
    for (int i = 0; i < uniform->compatible_count; i++)
        compatible |= uniform->compatible[i] == function;
    VIOLATE_IF(!compatible, incompatible, "\"%s\" is chosen for \"%s\", at location %d",
               linkage->executable->subroutines[stage].functions[function], uniform->name,
               location);
}

void check_subroutine_choices(const struct context *context, const struct linkage *linkage,
                              enum shader_stage stage, GLsizei count, const GLuint *indices)
{
    int least, most;
    if (!count_locations(linkage, stage, &least, &most) ||
        VIOLATED_IF(count < least || count > most, count_wrong,
                    "count is %d, and the %s stage has %d locations", count,
                    shader_stage_name(stage), count < least ? least : most))
        return;
    if (least != most && count != most)
        cannot_judge("a driver's number of subroutine uniform locations");
    for (int i = 0; indices && i < count; i++)
        check_choice(context, linkage, stage, i, indices[i]);
}

void check_subroutine_location(const struct context *context, const struct linkage *linkage,
                               enum shader_stage stage, GLint location)
{
    int least, most;
    if (count_locations(linkage, stage, &least, &most) &&
        !VIOLATED_IF(location < 0 || location >= most, location_invalid,
                     "location is %d, and the %s stage has %d", location, shader_stage_name(stage),
                     most) &&
        location >= least)
        cannot_judge("a driver's number of subroutine uniform locations");
}

// Subroutines that are left to the driver's choice.
#include "reference/state/subroutines.h"

#include "validator/hazards/mistakes/examine.h"

HAZARD(not_chosen, "subroutine/not-chosen", "glUniformSubroutines glUseProgram",
       "a shader calls a subroutine uniform that was not set since the program was put in use, so "
       "the driver chooses the subroutine",
       "call glUniformSubroutinesuiv after every glUseProgram, glUseProgramStages and "
       "glBindProgramPipeline, as these forget the choices");

void examine_subroutines(const struct drawing *drawing)
{
    const struct context *context = drawing->context;
    EACH_DRAW_STAGE(stage) {
        const struct subroutine_uniform_info *uniform = subroutine_left_open(context, stage);
        if (VIOLATED_IF(uniform && !subroutines_were_chosen(context, stage), not_chosen,
                        "\"%s\" in the %s shader of %s may call any of %d subroutines",
                        uniform->name, shader_stage_name(stage),
                        object_describe(drawing->programs[stage]), uniform->compatible_count))
            violation_concerns(drawing->programs[stage]);
    }
}

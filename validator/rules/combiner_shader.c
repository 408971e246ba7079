#include "validator/rules/combiner_shader.h"

#include "formats/base/integers.h"
#include "reference/state/program.h"
#include "validator/rules/legacy.h"

#define PAGE "ATI_fragment_shader"
RULE(misplaced, "ati-shader/misplaced-call", IN_GL, INVALID_OPERATION, PAGE,
     "the call belongs on the other side of glBeginFragmentShaderATI",
     "give instructions between the beginning and the end, and bind or delete outside them");
RULE(empty_range, "ati-shader/range-zero", IN_GL, INVALID_VALUE, PAGE, "range is 0",
     "ask for one name or more");
RULE(
    bad_route, "ati-shader/routing-invalid", IN_GL, INVALID_OPERATION, PAGE,
    "a register cannot be loaded in this way in this pass",
    "load each register once in each of at most two passes, and from registers only in the second");
RULE(bad_instruction, "ati-shader/instruction-invalid", IN_GL, INVALID_OPERATION, PAGE,
     "the instruction does not fit the pass, its pair or its arguments",
     "keep to 8 pairs in a pass and 2 constants in an instruction, and pair dot products alike");
RULE(bad_shader, "ati-shader/shader-invalid", IN_GL, INVALID_OPERATION, PAGE,
     "a shader of two passes reads a colour in the first",
     "read the primary and secondary colours in the last pass only");
RULE(unfinished, "ati-shader/no-instructions", IN_GL, INVALID_OPERATION | OR_NO_ERROR, PAGE,
     "the last pass has no instruction", "add one, even if it only moves a register to itself",
     .insisted = true);
RULE(drawn_invalid, "draw/ati-shader-invalid", IN_GL, INVALID_OPERATION | OR_NO_ERROR, PAGE,
     "GL_FRAGMENT_SHADER_ATI is enabled, and the bound shader is not valid",
     "specify the shader and end it without an error, or disable it",
     .note = "the extension leaves the result undefined; Mesa raises the error", .insisted = true);

static const struct combiner_progress *progress_of(const struct context *context)
{
    return &context->legacy->combiners->bound->progress;
}

bool check_combiner_open(const struct context *context, bool wanted)
{
    return !VIOLATED_IF(context->legacy->combiners->open != wanted, misplaced,
                        "%s shader is being specified", wanted ? "no" : "a");
}

void check_combiner_range(const struct context *context, GLuint range)
{
    VIOLATE_IF(!range, empty_range, "range is 0");
}

void check_combiner_route(const struct context *context, GLenum destination, GLenum source,
                          GLenum swizzle)
{
    const struct combiner_progress *progress = progress_of(context);
    int units = context_limit(context, GL_MAX_TEXTURE_UNITS);
    bool of_register = source - GL_REG_0_ATI < COMBINER_REGISTERS;
    check_legacy_range(context, "dst", destination, GL_REG_0_ATI,
                       (int)min_int(COMBINER_REGISTERS, units));
    if (!of_register)
        check_legacy_range(context, "the source", source, GL_TEXTURE0, units);
    check_legacy_range(context, "swizzle", swizzle, GL_SWIZZLE_STR_ATI, 4);
    if (!check_combiner_open(context, true))
        return;
    int pass = progress->pass + (progress->pairs > 0);
    bool takes_q = swizzle == GL_SWIZZLE_STQ_ATI || swizzle == GL_SWIZZLE_STQ_DQ_ATI;
    unsigned to = destination - GL_REG_0_ATI, set = source - GL_TEXTURE0;
    VIOLATE_IF(pass == COMBINER_PASSES, bad_route, "this would start a third pass");
    VIOLATE_IF(!progress->pairs && to < COMBINER_REGISTERS && progress->routed >> to & 1, bad_route,
               "this pass has loaded register %u already", to);
    VIOLATE_IF(of_register && (!pass || takes_q), bad_route, "a register has no %s",
               pass ? "q" : "value in the first pass");
    VIOLATE_IF(set < MAX_LEGACY_TEXTURE_UNITS &&
                   (takes_q ? progress->with_r : progress->with_q) >> set & 1,
               bad_route, "coordinate set %u is taken with both its r and its q", set);
}

static void check_argument(const struct context *context,
                           const struct combiner_instruction *instruction, int index)
{
    GLenum source = instruction->arguments[index].source;
    GLenum replication = instruction->arguments[index].replication;
    if (source - GL_REG_0_ATI >= COMBINER_REGISTERS &&
        source - GL_CON_0_ATI >= COMBINER_CONSTANTS && source != GL_ZERO)
        check_legacy_choice(
            context, "an argument", source,
            (GLenum[]){GL_ONE, GL_PRIMARY_COLOR, GL_SECONDARY_INTERPOLATOR_ATI, GL_NONE});
    bool reads_alpha =
        replication == GL_ALPHA ||
        (replication == GL_NONE && (instruction->alpha || instruction->operation == GL_DOT4_ATI));
    VIOLATE_IF(source == GL_SECONDARY_INTERPOLATOR_ATI && reads_alpha, bad_instruction,
               "the secondary colour has no alpha");
}

static bool has_three_constants(const struct combiner_instruction *instruction)
{
    unsigned constants = 0;
    for (int i = 0; i < instruction->count; i++)
        if (instruction->arguments[i].source - GL_CON_0_ATI < COMBINER_CONSTANTS)
            constants |= 1U << (instruction->arguments[i].source - GL_CON_0_ATI);
    return __builtin_popcount(constants) == 3;
}

void check_combiner_instruction(const struct context *context,
                                const struct combiner_instruction *instruction)
{
    const struct combiner_progress *progress = progress_of(context);
    GLenum operation = instruction->operation;
    check_legacy_range(context, "dst", instruction->destination, GL_REG_0_ATI, COMBINER_REGISTERS);
    if (combiner_argument_count(operation) != instruction->count)
        check_legacy_range(context, "with this many arguments, op", operation, GL_NONE, 0);
    if (combiner_scale(instruction->modifier) == 0)
        check_legacy_range(context, "dstMod", instruction->modifier, GL_NONE, 0);
    for (int i = 0; i < instruction->count; i++)
        check_argument(context, instruction, i);
    if (!check_combiner_open(context, true))
        return;
    VIOLATE_IF(progress->pairs == COMBINER_PAIRS && !(instruction->alpha && progress->unpaired),
               bad_instruction, "the pass has its %d pairs already", COMBINER_PAIRS);
    VIOLATE_IF(has_three_constants(instruction), bad_instruction, "it reads three constants");
    VIOLATE_IF(instruction->alpha && operation != progress->unpaired &&
                   (combiner_is_dot(operation) || progress->unpaired == GL_DOT4_ATI),
               bad_instruction, "%s for alpha follows %s for the colour", api_enum_name(operation),
               progress->unpaired ? api_enum_name(progress->unpaired) : "nothing");
}

void check_combiner_end(const struct context *context)
{
    const struct combiner_progress *progress = progress_of(context);
    VIOLATE_IF(progress->pass && progress->colors_in_first_pass, bad_shader,
               "the first of its two passes reads a colour");
    VIOLATE_IF(!progress->pairs, unfinished, "pass %d has no instruction", progress->pass + 1);
}

void check_combiner_valid(const struct context *context)
{
    const struct combiner_shader *shader = combiner_shader_in_use(context);
    VIOLATE_IF(shader && shader->begun && !shader->valid &&
                   !program_for_stage(context, STAGE_FRAGMENT),
               drawn_invalid, "%s is not valid", object_describe(shader));
}

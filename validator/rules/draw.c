// The rules of the direct draw commands.
#include "validator/rules/draw.h"
#include "validator/rules/assembly.h"
#include "validator/rules/combiner_shader.h"

#include "reference/state/feedback.h"
#include "reference/state/program.h"
#include "reference/state/vertex_array.h"

#include <inttypes.h>

RULE(mode_invalid, "draw/mode-invalid", IN_ALL, INVALID_ENUM, DRAW_PAGES " glBegin",
     "mode is not a primitive type of this context",
     "core profiles and ES lack GL_QUADS and GL_POLYGON: draw triangles");
RULE(count_negative, "draw/count-negative", IN_ALL, INVALID_VALUE, DRAW_PAGES,
     "a count of vertices, instances or draws is negative", "check its arithmetic for overflow");
RULE(first_negative, "draw/first-negative", IN_ALL, INVALID_VALUE | OR_NO_ERROR,
     "glDrawArrays glDrawArraysInstanced glMultiDrawArrays", "first is negative",
     "start at vertex 0 or later",
     .errors_in = {[DIALECT_WEBGL1] = INVALID_VALUE, [DIALECT_WEBGL2] = INVALID_VALUE},
     .note = "the result is undefined, and the specification recommends this error",
     .insisted = true);
RULE(bounds_reversed, "draw/range-reversed", IN_ALL, INVALID_VALUE,
     "glDrawRangeElements glDrawRangeElementsBaseVertex", "end is less than start",
     "give the smallest index, then the largest");
RULE(index_type_invalid, "draw/index-type-invalid", IN_ALL, INVALID_ENUM, ELEMENTS_PAGES,
     "type is not an index type of this context",
     "indices are unsigned; ES 2 needs OES_element_index_uint for GL_UNSIGNED_INT");
RULE(no_vertex_array, "draw/no-vertex-array", IN_GL, INVALID_OPERATION, DRAW_PAGES,
     "no vertex array object is bound, in a core profile",
     "make one with glGenVertexArrays and bind it, even if the draw reads no attributes");
RULE(client_indices, "draw/no-element-buffer", IN_GL | IN_WEBGL, INVALID_OPERATION | OR_NO_ERROR,
     ELEMENTS_PAGES, "no element array buffer is bound, in a core profile or WebGL",
     "bind it while the vertex array object is bound: the binding is part of that object",
     .errors_in = {[DIALECT_WEBGL1] = INVALID_OPERATION, [DIALECT_WEBGL2] = INVALID_OPERATION});
RULE(buffer_mapped, "draw/buffer-mapped", IN_ALL, INVALID_OPERATION | OR_NO_ERROR, DRAW_PAGES,
     "a buffer that the draw reads is mapped, without GL_MAP_PERSISTENT_BIT",
     "call glUnmapBuffer before drawing",
     .note = "the man pages require the error, and the specification only allows it");
RULE(samplers_clash, "draw/sampler-types-clash", IN_ALL, INVALID_OPERATION,
     DRAW_PAGES " glDispatchCompute glValidateProgram",
     "samplers of different types are set to one texture unit",
     "give each sampler a unit of its own with glUniform1i: they all start at unit 0");
RULE(interface_mismatch, "pipeline/interface-mismatch", IN_ES3, INVALID_OPERATION | OR_NO_ERROR,
     "glValidateProgramPipeline glDrawArrays glDrawElements",
     "the outputs of one program of the pipeline are not exactly the inputs of the next",
     "declare the same variables in both, with the same types, locations and precisions",
     .note = "drivers differ in whether they count variables that are not used", .insisted = true);
RULE(programs_clash, "pipeline/sampler-types-clash", IN_ALL, INVALID_OPERATION | OR_NO_ERROR,
     DRAW_PAGES " glValidateProgramPipeline",
     "samplers of different types are set to one texture unit, and they are in different programs "
     "of the pipeline, or one is an element of an array that is not read",
     "give each sampler a unit of its own with glProgramUniform1i: they all start at unit 0",
     .note = "the specifications require the error for samplers that are used, and Mesa does not "
             "raise it for unit 0");
RULE(no_vertex_stage, "draw/no-vertex-shader", IN_ALL, INVALID_OPERATION | OR_NO_ERROR, DRAW_PAGES,
     "the program in use has a tessellation or geometry shader, and no vertex shader",
     "combine a separable program with the other stages in a pipeline, and call glUseProgram(0)",
     .note = "the specifications require the error, and some drivers look only at pipelines",
     .insisted = true);
RULE(pipeline_invalid, "draw/pipeline-invalid", IN_ALL, INVALID_OPERATION,
     DRAW_PAGES " glDispatchCompute glValidateProgramPipeline", "the program pipeline cannot run",
     "call glValidateProgramPipeline and read its log");
RULE(patches_mismatch, "draw/patches-mismatch", IN_ALL, INVALID_OPERATION, DRAW_PAGES,
     "mode is not GL_PATCHES with tessellation shaders, or is without them",
     "draw GL_PATCHES exactly when the program tessellates");
RULE(tessellation_incomplete, "draw/tessellation-incomplete", IN_ALL,
     INVALID_OPERATION | OR_NO_ERROR, DRAW_PAGES,
     "there is a tessellation control shader and no evaluation shader, or in ES the reverse",
     "add the missing stage", .errors_in = {[DIALECT_ES3] = INVALID_OPERATION},
     .note = "GL 4.6 requires the error, and ARB_tessellation_shader does not", .insisted = true);
RULE(geometry_mismatch, "draw/geometry-input-mismatch", IN_ALL, INVALID_OPERATION, DRAW_PAGES,
     "mode does not give the primitives that the geometry shader takes",
     "match the shader's input layout");
RULE(feedback_mismatch, "draw/feedback-mode-mismatch", IN_ALL, INVALID_OPERATION,
     DRAW_PAGES " glBeginTransformFeedback",
     "the primitives are not those that transform feedback captures",
     "match glBeginTransformFeedback's mode; ES 3.0 takes no strips, loops or fans");
RULE(feedback_indexed, "draw/feedback-indexed", IN_ES3 | IN_WEBGL2, INVALID_OPERATION,
     ELEMENTS_PAGES " glDrawArraysIndirect",
     "an indexed or indirect draw is captured by transform feedback, before ES 3.2",
     "use glDrawArrays, or pause the feedback");
RULE(feedback_overflow, "draw/feedback-overflow", IN_ES3 | IN_WEBGL2, INVALID_OPERATION,
     "glDrawArrays glDrawArraysInstanced",
     "the captured vertices do not fit in the feedback buffers, before ES 3.2",
     "make the buffers larger, or draw fewer vertices");

static bool has_geometry_shaders(const struct context *context)
{
    return context_has_enum(context, GL_GEOMETRY_SHADER);
}

// What a mode is assembled into, named as a geometry shader's input; GL_NONE's value is taken, so
// this gives GL_INVALID_ENUM for what is no mode.
static GLenum primitive_of(const struct context *context, GLenum mode)
{
    if (mode <= GL_TRIANGLE_FAN)
        return mode == GL_POINTS ? GL_POINTS : mode < GL_TRIANGLES ? GL_LINES : GL_TRIANGLES;
    if (mode <= GL_POLYGON && context_is_compatibility(context))
        return mode == GL_POLYGON ? GL_TRIANGLES : GL_QUADS;
    if (mode >= GL_LINES_ADJACENCY && mode < GL_PATCHES && has_geometry_shaders(context))
        return mode < GL_TRIANGLES_ADJACENCY ? GL_LINES_ADJACENCY : GL_TRIANGLES_ADJACENCY;
    return mode == GL_PATCHES && context_has_enum(context, GL_PATCH_VERTICES) ? GL_PATCHES
                                                                              : GL_INVALID_ENUM;
}

static const char *mode_name(GLenum mode)
{
    static const char *const names[] = {"GL_POINTS",
                                        "GL_LINES",
                                        "GL_LINE_LOOP",
                                        "GL_LINE_STRIP",
                                        "GL_TRIANGLES",
                                        "GL_TRIANGLE_STRIP",
                                        "GL_TRIANGLE_FAN",
                                        "GL_QUADS",
                                        "GL_QUAD_STRIP",
                                        "GL_POLYGON",
                                        "GL_LINES_ADJACENCY",
                                        "GL_LINE_STRIP_ADJACENCY",
                                        "GL_TRIANGLES_ADJACENCY",
                                        "GL_TRIANGLE_STRIP_ADJACENCY",
                                        "GL_PATCHES"};
    return mode < COUNT_OF(names) ? names[mode] : api_enum_name(mode);
}

static bool has_strict_feedback(const struct context *context)
{
    return context->features.es && !has_geometry_shaders(context);
}

void check_feedback_plain(const struct context *context)
{
    VIOLATE_IF(feedback_capturing(context) && has_strict_feedback(context), feedback_indexed,
               "%s is active and not paused", object_describe(context->feedback->bound));
}

void check_programs_valid(const struct context *context)
{
    const struct program_state *state = context->programs;
    const struct sampler_clash *clash = state->current ? &state->current->linkage->clash : NULL;
    if (VIOLATED_IF(clash && clash->first, samplers_clash,
                    "a %s and a %s of %s are both set to unit %u", clash->first->type->spelling,
                    clash->second->type->spelling, object_describe(state->current), clash->unit))
        violation_concerns(state->current);
    const char *fault =
        state->pipeline && !state->current ? pipeline_fault(context, state->pipeline) : NULL;
    if (VIOLATED_IF(fault, pipeline_invalid, "%s cannot run: %s", object_describe(state->pipeline),
                    fault))
        violation_concerns(state->pipeline);
    enum shader_stage stage = state->pipeline && !state->current && !fault
                                  ? pipeline_mismatch(context, state->pipeline)
                                  : STAGE_COUNT;
    if (VIOLATED_IF(stage != STAGE_COUNT, interface_mismatch,
                    "in %s, the %s shader's inputs are not exactly the outputs of the stage before",
                    object_describe(state->pipeline), shader_stage_name(stage)))
        violation_concerns(state->pipeline);
}

static void check_stages_agree(const struct context *context)
{
    const struct program_state *state = context->programs;
    if (state->current) {
        stage_set stages = state->current->linkage->stages;
        VIOLATE_IF(!(stages & 1U << STAGE_VERTEX) && stages & stages_with(TRAIT_RESHAPES),
                   no_vertex_stage, "%s has none", object_describe(state->current));
    } else if (state->pipeline && !pipeline_fault(context, state->pipeline)) {
        struct sampler_clash clash = pipeline_clash(state->pipeline);
        VIOLATE_IF(clash.first, programs_clash, "a %s and a %s of %s are both set to unit %u",
                   clash.first->type->spelling, clash.second->type->spelling,
                   object_describe(state->pipeline), clash.unit);
    }
}

static void check_feedback_mode(const struct context *context, GLenum mode, GLenum primitive)
{
    const struct feedback *feedback = feedback_capturing(context);
    if (!feedback)
        return;
    GLenum captured = has_strict_feedback(context)                                   ? mode
                      : primitive == GL_LINES_ADJACENCY                              ? GL_LINES
                      : primitive == GL_QUADS || primitive == GL_TRIANGLES_ADJACENCY ? GL_TRIANGLES
                                                                                     : primitive;
    VIOLATE_IF(captured != feedback->mode, feedback_mismatch, "%s is drawn, and %s is captured",
               mode_name(mode), mode_name(feedback->mode));
}

static bool is_unread(const struct program *program)
{
    return program &&
           (!program->linkage->executable || program->linkage->executable->partial_reflection);
}

// Follows the primitive through the stages that may change it.
static void check_primitive_flow(const struct context *context, GLenum mode, GLenum primitive)
{
    const struct program *geometry = program_for_stage(context, STAGE_GEOMETRY);
    const struct program *evaluates = program_for_stage(context, STAGE_TESS_EVALUATION);
    bool controls = program_for_stage(context, STAGE_TESS_CONTROL);
    VIOLATE_IF(mode == GL_PATCHES ? !evaluates && !controls : evaluates || controls,
               patches_mismatch, "mode is %s", mode_name(mode));
    VIOLATE_IF(evaluates ? !controls && context->features.es : controls, tessellation_incomplete,
               "no %s shader is in use",
               shader_stage_name(controls ? STAGE_TESS_EVALUATION : STAGE_TESS_CONTROL));
    if ((mode == GL_PATCHES) != (evaluates != NULL))
        return;
    if (is_unread(geometry) ||
        (is_unread(evaluates) && (geometry || feedback_capturing(context)))) {
        cannot_judge("the primitives of a program that the reference cannot read");
        return;
    }
    if (evaluates && !is_unread(evaluates))
        mode = primitive = tessellation_output(&evaluates->linkage->executable->tessellation);
    if (geometry) {
        const struct executable *executable = geometry->linkage->executable;
        VIOLATE_IF(primitive != executable->geometry.input, geometry_mismatch,
                   "%s %s, and %s takes %s", evaluates ? "tessellation gives" : "mode is",
                   mode_name(mode), object_describe(geometry),
                   mode_name(executable->geometry.input));
        mode = executable->geometry.output;
        primitive = primitive_of(context, mode);
    }
    check_feedback_mode(context, mode, primitive);
}

void check_draw_state(const struct context *context, GLenum mode)
{
    GLenum primitive = primitive_of(context, mode);
    if (!VIOLATED_IF(primitive == GL_INVALID_ENUM, mode_invalid, "mode is %s", mode_name(mode)))
        check_primitive_flow(context, mode, primitive);
    check_draw_target(context);
    check_programs_valid(context);
    check_stages_agree(context);
    check_assembly_loaded(context, ALL_STAGES);
    check_combiner_valid(context);
}

static void check_unmapped(const struct context *context, const struct buffer *buffer)
{
    if (VIOLATED_IF(buffer_is_busy(buffer), buffer_mapped, "%s is mapped", object_describe(buffer)))
        violation_concerns(buffer);
}

static void check_indices(const struct context *context, GLenum type)
{
    const struct buffer *elements = context->vertices->bound->elements;
    bool wide = context_has_version(context, ANY_GL, SINCE_ES(3, 0)) ||
                HAS(context, OES_element_index_uint);
    VIOLATE_IF(type != GL_UNSIGNED_BYTE && type != GL_UNSIGNED_SHORT &&
                   (type != GL_UNSIGNED_INT || !wide),
               index_type_invalid, "type is %s", api_enum_name(type));
    VIOLATE_IF(!elements && (context->features.core || context->features.webgl), client_indices,
               "GL_ELEMENT_ARRAY_BUFFER is 0 in %s", object_describe(context->vertices->bound));
    check_unmapped(context, elements);
    check_feedback_plain(context);
}

void check_draw(const struct context *context, GLenum mode, const GLenum *index_type)
{
    const struct vertex_array *array = context->vertices->bound;
    check_draw_state(context, mode);
    VIOLATE_IF(context->features.core && !array->object.name, no_vertex_array,
               "vertex array 0 is bound");
    for (uint64_t slots = array->enabled; slots; slots &= slots - 1)
        check_unmapped(context, vertex_array_binding(array, __builtin_ctzll(slots))->buffer);
    if (index_type)
        check_indices(context, *index_type);
    if (context->features.webgl)
        check_webgl_draw(context);
}

void check_draw_count(const struct context *context, GLsizei count)
{
    VIOLATE_IF(count < 0, count_negative, "the count is %d", count);
}

void check_draw_range(const struct context *context, const struct draw *draw)
{
    check_draw_count(context, draw->count);
    check_draw_count(context, draw->instances);
    VIOLATE_IF(draw->first < 0, first_negative, "first is %d", draw->first);
    if (draw->count < 0 || draw->instances < 0 || draw->first < 0)
        return;
    if (context->features.webgl)
        check_webgl_range(context, draw);
    const struct feedback *feedback = feedback_capturing(context);
    if (!feedback || !has_strict_feedback(context) || feedback->uncertain)
        return;
    int corners = feedback->mode == GL_POINTS ? 1 : feedback->mode == GL_LINES ? 2 : 3;
    uint64_t vertices = (uint64_t)(draw->count - draw->count % corners) * (uint64_t)draw->instances;
    VIOLATE_IF(vertices > feedback_room(feedback, 0), feedback_overflow,
               "%" PRIu64 " vertices are drawn, and %" PRIu64 " more fit", vertices,
               feedback_room(feedback, 0));
}

void check_index_bounds(const struct context *context, GLuint start, GLuint end)
{
    VIOLATE_IF(end < start, bounds_reversed, "start is %u and end %u", start, end);
}

// The layouts of the tessellation stages, and a geometry stage's vertex streams.
#include "reference/shader/link/linker.h"

static void read_control_layout(struct linker *linker, const struct linked_stage *stage)
{
    const uint32_t *vertices = spirv_mode(stage->module, SpvExecutionModeOutputVertices);
    int count = vertices ? (int)*vertices : 0;
    linker->executable->tessellation.control_vertices = count;
    if (count < 1 || count > link_limit(linker, GL_MAX_PATCH_VERTICES, MAX_PATCH_VERTICES))
        link_error(linker, "the tessellation control shader cannot have %d output vertices", count);
    EACH_DECLARATION(declaration, stage) {
        if (declaration->storage != SpvStorageClassOutput || !declaration->leaves.count)
            continue;
        if (declaration->copies > count)
            link_error(linker, "output \"%s\" has more vertices than the patch", declaration->name);
        if (!declaration->per_vertex && !declaration->leaves.items[0].qualifiers.patch &&
            !declaration->builtin)
            link_error(linker, "output \"%s\" is neither an array nor `patch`", declaration->name);
    }
}

static void read_evaluation_layout(struct linker *linker, const struct spirv_module *module)
{
    struct tessellation_layout *layout = &linker->executable->tessellation;
    const struct {
        SpvExecutionMode mode;
        GLenum value, *field;
    } modes[] = {
        {SpvExecutionModeTriangles, GL_TRIANGLES, &layout->domain},
        {SpvExecutionModeQuads, GL_QUADS, &layout->domain},
        {SpvExecutionModeIsolines, GL_ISOLINES, &layout->domain},
        {SpvExecutionModeSpacingFractionalEven, GL_FRACTIONAL_EVEN, &layout->spacing},
        {SpvExecutionModeSpacingFractionalOdd, GL_FRACTIONAL_ODD, &layout->spacing},
        {SpvExecutionModeVertexOrderCw, GL_CW, &layout->order},
    };
    layout->spacing = GL_EQUAL;
    layout->order = GL_CCW;
    layout->point_mode = spirv_mode(module, SpvExecutionModePointMode);
    for (size_t i = 0; i < COUNT_OF(modes); i++)
        if (spirv_mode(module, modes[i].mode))
            *modes[i].field = modes[i].value;
    if (!layout->domain)
        link_error(linker, "the tessellation evaluation shader declares no primitive mode");
}

void link_streams(struct linker *linker, const struct spirv_module *module)
{
    int count = link_limit(linker, GL_MAX_VERTEX_STREAMS, FEEDBACK_BUFFER_LIMIT);
    for (size_t i = 0; i < module->blocks.count && !linker->failed; i++) {
        const struct spirv_block *block = &module->blocks.items[i];
        for (const uint32_t *words = block->first; words < block->last; words = spirv_next(words)) {
            SpvOp op = spirv_op(words);
            if ((op != SpvOpEmitStreamVertex && op != SpvOpEndStreamPrimitive) ||
                module->ids[words[1]].op != SpvOpConstant)
                continue;
            int stream = (int)module->ids[words[1]].words[3];
            if (stream < 0 || stream >= count)
                link_error(linker, "there is no vertex stream %d", stream);
            else if (stream && linker->executable->geometry.output != GL_POINTS)
                link_error(linker, "only points may be emitted to vertex stream %d", stream);
        }
    }
}

void link_tessellation(struct linker *linker)
{
    const stage_set both = 1U << STAGE_TESS_CONTROL | 1U << STAGE_TESS_EVALUATION;
    stage_set present = linker->executable->stages & both;
    if (linker->environment->features->es && !linker->request->separable && present &&
        present != both)
        link_error(linker, "the program needs both tessellation shaders, or neither");
    if (linker->stages[STAGE_TESS_CONTROL].module)
        read_control_layout(linker, &linker->stages[STAGE_TESS_CONTROL]);
    if (linker->stages[STAGE_TESS_EVALUATION].module)
        read_evaluation_layout(linker, linker->stages[STAGE_TESS_EVALUATION].module);
}

// Connects each word of a stage's inputs and outputs, built in or not, to its source or slot.
#include <string.h>

#include "reference/shader/link/linker.h"

enum {
    V = 1 << STAGE_VERTEX,
    TC = 1 << STAGE_TESS_CONTROL,
    TE = 1 << STAGE_TESS_EVALUATION,
    T = TC | TE,
    G = 1 << STAGE_GEOMETRY,
    F = 1 << STAGE_FRAGMENT,
    C = 1 << STAGE_COMPUTE,
};

#define ATTRIBUTE(name, slot)                      \
    {                                              \
        name, V, 0, INPUT_ATTRIBUTE, 4 * (slot), 4 \
    }

static const struct builtin_variable builtins[] = {
    ATTRIBUTE("gl_Vertex", ATTRIBUTE_VERTEX),
    ATTRIBUTE("gl_Normal", ATTRIBUTE_NORMAL),
    ATTRIBUTE("gl_Color", ATTRIBUTE_COLOR),
    ATTRIBUTE("gl_SecondaryColor", ATTRIBUTE_SECONDARY_COLOR),
    ATTRIBUTE("gl_FogCoord", ATTRIBUTE_FOG_COORD),
    ATTRIBUTE("gl_MultiTexCoord0", ATTRIBUTE_TEX_COORD),
    ATTRIBUTE("gl_MultiTexCoord1", ATTRIBUTE_TEX_COORD + 1),
    ATTRIBUTE("gl_MultiTexCoord2", ATTRIBUTE_TEX_COORD + 2),
    ATTRIBUTE("gl_MultiTexCoord3", ATTRIBUTE_TEX_COORD + 3),
    ATTRIBUTE("gl_MultiTexCoord4", ATTRIBUTE_TEX_COORD + 4),
    ATTRIBUTE("gl_MultiTexCoord5", ATTRIBUTE_TEX_COORD + 5),
    ATTRIBUTE("gl_MultiTexCoord6", ATTRIBUTE_TEX_COORD + 6),
    ATTRIBUTE("gl_MultiTexCoord7", ATTRIBUTE_TEX_COORD + 7),
    {"gl_VertexID", V, 0, INPUT_VERTEX_ID, 0, 1},
    {"gl_InstanceID", V, 0, INPUT_INSTANCE_ID, 0, 1},
    {"gl_BaseVertex", V, 0, INPUT_BASE_VERTEX, 0, 1},
    {"gl_BaseInstance", V, 0, INPUT_BASE_INSTANCE, 0, 1},
    {"gl_DrawID", V, 0, INPUT_DRAW_ID, 0, 1},
    {"gl_PrimitiveIDIn", G, 0, INPUT_PRIMITIVE_ID, 0, 1},
    {"gl_InvocationID", TC | G, 0, INPUT_INVOCATION_ID, 0, 1},
    {"gl_PatchVerticesIn", T, 0, INPUT_PATCH_VERTICES, 0, 1},
    {"gl_TessCoord", TE, 0, INPUT_TESS_COORD, 0, 3},
    {"gl_PrimitiveID", T | F, 0, INPUT_PRIMITIVE_ID, 0, 1},
    {"gl_FragCoord", F, 0, INPUT_FRAG_COORD, 0, 4},
    {"gl_FrontFacing", F, 0, INPUT_FRONT_FACING, 0, 1},
    {"gl_PointCoord", F, 0, INPUT_POINT_COORD, 0, 2},
    {"gl_SampleID", F, 0, INPUT_SAMPLE_ID, 0, 1},
    {"gl_SamplePosition", F, 0, INPUT_SAMPLE_POSITION, 0, 2},
    {"gl_SampleMaskIn", F, 0, INPUT_SAMPLE_MASK, 0, 1},
    {"gl_LocalInvocationIndex", C, 0, INPUT_LOCAL_INDEX, 0, 1},
    {"gl_LocalInvocationID", C, 0, INPUT_LOCAL_ID, 0, 3},
    {"gl_GlobalInvocationID", C, 0, INPUT_GLOBAL_ID, 0, 3},
    {"gl_WorkGroupID", C, 0, INPUT_GROUP_ID, 0, 3},
    {"gl_NumWorkGroups", C, 0, INPUT_GROUP_COUNT, 0, 3},
    {"gl_HelperInvocation", F, 0, INPUT_HELPER, 0, 1},
    {"gl_LastFragData", F, 0, INPUT_LAST_COLOR, 0, 32},
    {"gl_LastFragDepthARM", F, 0, INPUT_LAST_DEPTH, 0, 1},
    {"gl_LastFragStencilARM", F, 0, INPUT_LAST_STENCIL, 0, 1},

    {"gl_Position", T | G, V | T | G, INPUT_VARYING, SLOT_POSITION, 4},
    {"gl_ClipVertex", T | G, V | T | G, INPUT_VARYING, SLOT_CLIP_VERTEX, 4},
    {"gl_PointSize", T | G, V | T | G, INPUT_VARYING, SLOT_POINT_SIZE, 1},
    {"gl_Layer", F, V | TE | G, INPUT_VARYING, SLOT_LAYER, 1},
    {"gl_ViewportIndex", F, V | TE | G, INPUT_VARYING, SLOT_VIEWPORT_INDEX, 1},
    {"gl_TessLevelOuter", TE, TC, INPUT_VARYING, SLOT_TESS_LEVELS, OUTER_TESS_LEVELS},
    {"gl_TessLevelInner", TE, TC, INPUT_VARYING, SLOT_TESS_LEVELS + OUTER_TESS_LEVELS, 2},
    {"gl_BoundingBox", 0, TC, INPUT_VARYING, 0, 0}, // only a hint
    {"gl_PrimitiveID", 0, G, INPUT_VARYING, SLOT_PRIMITIVE_ID, 1},
    {"gl_ClipDistance", T | G | F, V | T | G, INPUT_VARYING, SLOT_CLIP_DISTANCE, 8},
    {"gl_CullDistance", T | G | F, V | T | G, INPUT_VARYING, SLOT_CULL_DISTANCE, 8},
    {"gl_FrontColor", T | G, V | T | G, INPUT_VARYING, SLOT_FRONT_COLOR, 4},
    {"gl_FrontSecondaryColor", T | G, V | T | G, INPUT_VARYING, SLOT_FRONT_SECONDARY_COLOR, 4},
    {"gl_BackColor", T | G, V | T | G, INPUT_VARYING, SLOT_BACK_COLOR, 4},
    {"gl_BackSecondaryColor", T | G, V | T | G, INPUT_VARYING, SLOT_BACK_SECONDARY_COLOR, 4},
    {"gl_Color", F, 0, INPUT_VARYING, SLOT_FRONT_COLOR, 4},
    {"gl_SecondaryColor", F, 0, INPUT_VARYING, SLOT_FRONT_SECONDARY_COLOR, 4},
    {"gl_TexCoord", T | G | F, V | T | G, INPUT_VARYING, SLOT_TEX_COORD, 32},
    {"gl_FogFragCoord", T | G | F, V | T | G, INPUT_VARYING, SLOT_FOG_COORD, 1},

    {"gl_FragColor", 0, F, .slot = SLOT_FRAG_COLOR, 4},
    {"gl_FragData", 0, F, .slot = SLOT_FRAG_COLOR, 32},
    {"gl_SecondaryFragColor", 0, F, .slot = SLOT_FRAG_SECOND_COLOR, 4},
    {"gl_SecondaryFragData", 0, F, .slot = SLOT_FRAG_SECOND_COLOR, 4},
    {"gl_FragDepth", 0, F, .slot = SLOT_FRAG_DEPTH, 1},
    {"gl_SampleMask", 0, F, .slot = SLOT_FRAG_SAMPLE_MASK, 1},
    {"gl_FragStencilRef", 0, F, .slot = SLOT_FRAG_STENCIL, 1},
};

const struct builtin_variable *builtin_variable(enum shader_stage stage,
                                                const struct declaration *declaration,
                                                const struct leaf *leaf)
{
    for (size_t i = 0; declaration->builtin && i < COUNT_OF(builtins); i++) {
        const struct builtin_variable *row = &builtins[i];
        unsigned stages = declaration->storage == SpvStorageClassInput ? row->inputs : row->outputs;
        size_t length = strlen(row->name);
        if (!(stages >> stage & 1) || strncmp(leaf->name, row->name, length) != 0)
            continue;
        const char *suffix = leaf->name + length;
        if (!*suffix || !strcmp(suffix, "ARB") || !strcmp(suffix, "EXT") || !strcmp(suffix, "OES"))
            return row;
    }
    return NULL;
}

enum interpolation color_interpolation(const struct linked_stage *stage, const struct leaf *color)
{
    if (color->qualifiers.interpolation != INTERPOLATE_SMOOTH)
        return color->qualifiers.interpolation;
    for (size_t i = 0; i < stage->shaders.count; i++)
        if (declares_smooth(stage->shaders.items[i], color->name))
            return INTERPOLATE_SMOOTH;
    return INTERPOLATE_SHADE_MODEL;
}

static enum interpolation interpolation_of(const struct linked_stage *stage,
                                           const struct leaf *leaf)
{
    if (leaf->type->scalar != GL_FLOAT)
        return INTERPOLATE_FLAT;
    bool is_color = leaf->slot == SLOT_FRONT_COLOR || leaf->slot == SLOT_FRONT_SECONDARY_COLOR;
    return stage->stage == STAGE_FRAGMENT && is_color ? color_interpolation(stage, leaf)
                                                      : leaf->qualifiers.interpolation;
}

static bool is_fetched(const struct linked_stage *stage, const struct leaf *leaf)
{
    for (size_t i = 0; i < stage->shaders.count; i++) {
        const char *names = stage->shaders.items[i]->fetched_outputs;
        if (names && find_word(names, leaf->name))
            return true;
    }
    return false;
}

static struct port port_for(const struct linked_stage *stage, const struct leaf *leaf,
                            enum input_source source, int word)
{
    int slot = leaf_slot(leaf, word);
    struct port port = {
        .connected = true,
        .required = leaf->captured || (stage->stage != STAGE_FRAGMENT && slot < SLOT_CLIP_VERTEX),
        .exact_bits =
            leaf->type->scalar == GL_FLOAT && (leaf->captured || stage->stage == STAGE_FRAGMENT ||
                                               leaf->qualifiers.interpolation == INTERPOLATE_FLAT),
        .link = {source, slot, .scalar = leaf->type->scalar},
    };
    port.fetched = is_fetched(stage, leaf);
    port.required |= port.fetched;
    if (source == INPUT_VARYING) {
        port.link.interpolation = interpolation_of(stage, leaf);
        port.link.centroid = leaf->qualifiers.centroid;
        port.link.per_sample = leaf->qualifiers.per_sample;
    } else if (source == INPUT_ATTRIBUTE && leaf->padded) {
        int column = glsl_column_words(leaf->type);
        port.link.slot = leaf->slot / 4 + word / column;
        port.link.component = leaf->slot % 4 + word % column;
    } else {
        port.link.slot = slot / 4;
        port.link.component = slot % 4;
    }
    return port;
}

static void connect_leaf(struct linker *linker, struct linked_stage *stage,
                         const struct declaration *declaration, struct leaf *leaf)
{
    const struct builtin_variable *builtin = builtin_variable(stage->stage, declaration, leaf);
    bool is_input = declaration->storage == SpvStorageClassInput;
    enum input_source source = !is_input                      ? INPUT_VARYING
                               : builtin                      ? builtin->source
                               : stage->stage == STAGE_VERTEX ? INPUT_ATTRIBUTE
                                                              : INPUT_VARYING;
    int words = leaf_words(leaf);
    if (builtin) {
        leaf->slot = builtin->slot;
        words = words < builtin->words ? words : builtin->words;
    } else if (declaration->builtin && declaration->used && !declaration->is_block &&
               !is_group_input(leaf->name)) {
        link_unsupported(linker, "%s", leaf->name);
    }
    for (int copy = 0; copy < declaration->copies && leaf->slot >= 0; copy++)
        for (int word = 0; word < words; word++) {
            struct port *port = &stage->variables[declaration->id]
                                     .ports[copy * declaration->words + leaf->word + word];
            *port = port_for(stage, leaf, source, word);
            port->link.vertex = copy;
        }
}

void connect_ports(struct linker *linker, struct linked_stage *stage)
{
    EACH_DECLARATION(declaration, stage) {
        bool is_input = declaration->storage == SpvStorageClassInput;
        if (is_input ? !declaration->used : declaration->storage != SpvStorageClassOutput)
            continue;
        stage->variables[declaration->id].ports = alloc_zeroed(
            (size_t)declaration->copies * (size_t)declaration->words, sizeof(struct port));
        EACH_LEAF(leaf, declaration)
            connect_leaf(linker, stage, declaration, leaf);
    }
}

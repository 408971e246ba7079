#define SPV_ENABLE_UTILITY_CODE
#include "reference/shader/front/spirv.h"

#include <spirv/unified1/GLSL.std.450.h>
#include <stdlib.h>
#include <string.h>

// The header has only an inline definition; this makes it an external one.
extern void SpvHasResultAndType(SpvOp opcode, bool *hasResult, bool *hasResultType);

enum {
    LARGEST_NUMBER = 1 << 28, // of a decoration, so that sums of a few cannot overflow
};

static const struct qualifiers no_qualifiers = {-1, -1, -1, -1, -1, -1, -1, -1, -1, -1};

struct parser {
    struct spirv_module *module;
    const char *name_prefix;
    uint32_t function;
    ARRAY(struct spirv_block) blocks; // of the function
};

static const char *name_at(const struct parser *parser, const uint32_t *words)
{
    const char *name = (const char *)words;
    size_t length = strlen(parser->name_prefix);
    return strncmp(name, parser->name_prefix, length) ? name : name + length;
}

static struct spirv_member *member_of(struct spirv_id *structure, uint32_t index)
{
    while (structure->members.count <= index)
        ARRAY_PUSH(structure->members, (struct spirv_member){"", .qualifiers = no_qualifiers});
    return &structure->members.items[index];
}

static void decorate(struct qualifiers *qualifiers, const uint32_t *decoration)
{
    const struct {
        SpvDecoration name;
        int *number;
        bool *flag;
    } fields[] = {
        {SpvDecorationLocation, &qualifiers->location},
        {SpvDecorationComponent, &qualifiers->component},
        {SpvDecorationIndex, &qualifiers->index},
        {SpvDecorationBinding, &qualifiers->binding},
        {SpvDecorationOffset, &qualifiers->offset},
        {SpvDecorationArrayStride, &qualifiers->array_stride},
        {SpvDecorationMatrixStride, &qualifiers->matrix_stride},
        {SpvDecorationXfbBuffer, &qualifiers->feedback_buffer},
        {SpvDecorationXfbStride, &qualifiers->feedback_stride},
        {SpvDecorationStream, &qualifiers->stream},
        {SpvDecorationPatch, .flag = &qualifiers->patch},
        {SpvDecorationCoherent, .flag = &qualifiers->coherent},
        {SpvDecorationVolatile, .flag = &qualifiers->coherent},
        {SpvDecorationNonWritable, .flag = &qualifiers->readonly},
        {SpvDecorationNonReadable, .flag = &qualifiers->writeonly},
        {SpvDecorationCentroid, .flag = &qualifiers->centroid},
        {SpvDecorationSample, .flag = &qualifiers->per_sample},
        {SpvDecorationInvariant, .flag = &qualifiers->invariant},
        {SpvDecorationRelaxedPrecision, .flag = &qualifiers->relaxed},
        {SpvDecorationRowMajor, .flag = &qualifiers->row_major},
        {SpvDecorationBlock, .flag = &qualifiers->block},
        {SpvDecorationBufferBlock, .flag = &qualifiers->storage_block},
        {SpvDecorationGLSLPacked, .flag = &qualifiers->std140}, // see rewrite_layouts
    };
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (fields[i].name == decoration[0] && fields[i].number)
            *fields[i].number =
                (int)(decoration[1] < LARGEST_NUMBER ? decoration[1] : LARGEST_NUMBER);
        else if (fields[i].name == decoration[0])
            *fields[i].flag = true;
    }
    if (decoration[0] == SpvDecorationFlat)
        qualifiers->interpolation = INTERPOLATE_FLAT;
    if (decoration[0] == SpvDecorationNoPerspective)
        qualifiers->interpolation = INTERPOLATE_NOPERSPECTIVE;
}

static int limited_size(uint64_t size)
{
    return size > SPIRV_WORD_LIMIT ? SPIRV_WORD_LIMIT + 1 : (int)size;
}

static void define_type(struct spirv_module *module, struct spirv_id *type)
{
    const uint32_t *words = type->words;
    switch (type->op) {
    case SpvOpTypeVector:
    case SpvOpTypeMatrix:
    case SpvOpTypeArray:
    case SpvOpTypeRuntimeArray:
        type->element = words[2];
        type->length = type->op == SpvOpTypeRuntimeArray ? 1
                       : type->op == SpvOpTypeArray
                           ? (int)(module->ids[words[3]].words[3] & INT32_MAX)
                           : (int)words[3];
        type->size = limited_size((uint64_t)type->length * module->ids[words[2]].size);
        break;
    case SpvOpTypeStruct:
        type->length = spirv_length(words) - 2;
        for (int i = 0; i < type->length; i++) {
            struct spirv_member *member = member_of(type, (uint32_t)i);
            member->type = words[2 + i];
            member->word = type->size;
            type->size = limited_size(type->size + module->ids[member->type].size);
        }
        break;
    case SpvOpTypePointer:
        type->element = words[3];
        break;
    case SpvOpTypeVoid:
        break;
    case SpvOpTypeFloat:
    case SpvOpTypeInt:
        type->size = words[2] == 64 ? 2 : 1;
        break;
    default:
        type->size = 1;
    }
}

const uint32_t *spirv_written_pointers(const uint32_t *instruction, int *count)
{
    SpvOp op = spirv_op(instruction);
    *count = 1;
    if (op == SpvOpStore)
        return instruction + 1;
    if (op == SpvOpExtInst && instruction[4] == GLSLstd450Modf)
        return instruction + 6;
    // Arguments that are not pointers have no root.
    *count = op == SpvOpFunctionCall ? spirv_length(instruction) - 4 : 0;
    return *count ? instruction + 4 : NULL;
}

// Finds the member of a block that an access chain leads into.
static void follow_chain(struct spirv_module *module, const uint32_t *words)
{
    struct spirv_id *ids = module->ids, *chain = &ids[words[2]];
    chain->root = ids[words[3]].root;
    chain->block_member = ids[words[3]].block_member;
    uint32_t type = spirv_held_type(module, words[3]);
    for (int i = 4; i < spirv_length(words) && !chain->block_member; i++) {
        if (ids[type].op == SpvOpTypeStruct && ids[type].qualifiers.block)
            chain->block_member = 1 + (int)ids[words[i]].words[3];
        if (ids[type].op != SpvOpTypeArray)
            break;
        type = ids[type].element;
    }
}

static void note_use(struct spirv_module *module, uint32_t pointer, bool written)
{
    struct spirv_id *ids = module->ids, *root = &ids[ids[pointer].root];
    root->used = true;
    root->stores += written;
    int count, only = ids[pointer].block_member - 1;
    struct spirv_id *type = &ids[spirv_innermost(module, ids[root->type].element, &count)];
    for (int i = 0; type->qualifiers.block && i < type->length; i++) {
        type->members.items[i].used |= only < 0 || i == only;
        type->members.items[i].written |= written && (only < 0 || i == only);
    }
}

static bool is_atomic(SpvOp op)
{
    return (op >= SpvOpAtomicLoad && op <= SpvOpAtomicXor) || op == SpvOpAtomicFAddEXT ||
           op == SpvOpAtomicFMinEXT || op == SpvOpAtomicFMaxEXT;
}

static void note_uses(struct spirv_module *module, const uint32_t *words)
{
    struct spirv_id *ids = module->ids;
    SpvOp op = spirv_op(words);
    int count;
    const uint32_t *written = spirv_written_pointers(words, &count);
    for (int i = 0; i < count; i++)
        note_use(module, written[i], true);
    if (op == SpvOpStore && ids[words[2]].op == SpvOpConstantComposite)
        ids[words[1]].constant = words[2];
    if (op == SpvOpAccessChain)
        follow_chain(module, words);
    if (op == SpvOpAccessChain)
        note_use(module, words[2], false);
    if (op == SpvOpLoad || op == SpvOpArrayLength || op == SpvOpImageTexelPointer || is_atomic(op))
        note_use(module, words[op == SpvOpAtomicStore ? 1 : 3], false);
    if (op == SpvOpExtInst && words[4] >= GLSLstd450InterpolateAtCentroid &&
        words[4] <= GLSLstd450InterpolateAtOffset)
        note_use(module, words[5], false);
}

static void parse_code(struct parser *parser, const uint32_t *words)
{
    struct spirv_module *module = parser->module;
    SpvOp op = spirv_op(words);
    if (op == SpvOpLabel) {
        module->ids[words[1]].block = (int)parser->blocks.count;
        ARRAY_PUSH(parser->blocks, (struct spirv_block){words[1], spirv_next(words)});
    } else if (op == SpvOpFunctionEnd) {
        module->ids[parser->function].block = (int)module->blocks.count;
        spirv_order_blocks(module, parser->blocks.items, (int)parser->blocks.count);
        module->ids[parser->function].block_end = (int)module->blocks.count;
        parser->blocks.count = parser->function = 0;
    } else if (parser->blocks.count) {
        struct spirv_block *block = &parser->blocks.items[parser->blocks.count - 1];
        block->last = words;
        if (op == SpvOpSelectionMerge || op == SpvOpLoopMerge)
            block->merge = words[1];
        if (op == SpvOpLoopMerge)
            block->continues = words[2];
        note_uses(module, words);
    }
}

static bool is_too_large(const struct spirv_module *module, uint32_t result)
{
    uint32_t type = module->ids[result].type;
    if (module->ids[result].op == SpvOpVariable) {
        SpvStorageClass storage = spirv_storage(module, result);
        if (storage != SpvStorageClassUniform && storage != SpvStorageClassStorageBuffer)
            type = spirv_held_type(module, result);
    }
    return module->ids[type].size > SPIRV_WORD_LIMIT;
}

static void define(struct parser *parser, const uint32_t *words)
{
    bool has_result, has_type;
    SpvOp op = spirv_op(words);
    SpvHasResultAndType(op, &has_result, &has_type);
    if (!has_result)
        return;
    uint32_t result = words[has_type ? 2 : 1];
    struct spirv_id *id = &parser->module->ids[result];
    id->words = words;
    id->op = op;
    id->type = has_type ? words[1] : 0;
    if (op >= SpvOpTypeVoid && op <= SpvOpTypeFunction)
        define_type(parser->module, id);
    parser->module->too_large |= is_too_large(parser->module, result);
    if (op == SpvOpVariable || op == SpvOpFunctionParameter)
        id->root = result;
    if (op == SpvOpVariable && !parser->function)
        ARRAY_PUSH(parser->module->globals, result);
    if (op == SpvOpFunction)
        parser->function = result;
}

static void parse_instruction(struct parser *parser, const uint32_t *words)
{
    struct spirv_module *module = parser->module;
    define(parser, words);
    switch (spirv_op(words)) {
    case SpvOpName:
        module->ids[words[1]].name = name_at(parser, words + 2);
        break;
    case SpvOpMemberName:
        member_of(&module->ids[words[1]], words[2])->name = name_at(parser, words + 3);
        break;
    case SpvOpDecorate:
        decorate(&module->ids[words[1]].qualifiers, words + 2);
        break;
    case SpvOpMemberDecorate:
        decorate(&member_of(&module->ids[words[1]], words[2])->qualifiers, words + 3);
        break;
    case SpvOpEntryPoint:
        module->entry = words[2];
        break;
    case SpvOpExecutionMode:
        ARRAY_PUSH(module->modes, words);
        break;
    default:
        if (parser->function)
            parse_code(parser, words);
    }
}

struct spirv_module *spirv_module_create(uint32_t *words, size_t count, const char *name_prefix)
{
    struct spirv_module *module = NEW(struct spirv_module);
    module->words = words;
    module->word_count = count;
    module->id_count = words[3];
    module->ids = alloc_zeroed(module->id_count, sizeof *module->ids);
    for (uint32_t id = 0; id < module->id_count; id++)
        module->ids[id] = (struct spirv_id){.name = "", .qualifiers = no_qualifiers};
    struct parser parser = {module, name_prefix};
    for (const uint32_t *at = words + SPIRV_HEADER_WORDS; at < words + count; at = spirv_next(at)) {
        // glslang lets the length of a huge instruction wrap.
        if (!spirv_length(at) || spirv_next(at) > words + count) {
            module->too_large = true;
            break;
        }
        parse_instruction(&parser, at);
        if (module->too_large)
            break;
    }
    free(parser.blocks.items);
    return module;
}

void spirv_module_destroy(struct spirv_module *module)
{
    if (!module)
        return;
    for (uint32_t id = 0; id < module->id_count; id++)
        free(module->ids[id].members.items);
    free(module->ids);
    free(module->words);
    free(module->blocks.items);
    free(module->globals.items);
    free(module->modes.items);
    free(module);
}

const uint32_t *spirv_mode(const struct spirv_module *module, SpvExecutionMode mode)
{
    for (size_t i = 0; i < module->modes.count; i++)
        if (module->modes.items[i][2] == mode)
            return module->modes.items[i] + 3;
    return NULL;
}

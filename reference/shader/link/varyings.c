// Matches one stage's outputs with the next one's inputs, and gives them slots.
#include <string.h>

#include "formats/base/integers.h"
#include "reference/shader/link/linker.h"

int leaf_slot(const struct leaf *leaf, int word)
{
    int column = glsl_column_words(leaf->type), stride = column > 4 ? 8 : 4;
    return leaf->slot + (leaf->padded ? word / column * stride + word % column : word);
}

static bool is_user(const struct declaration *declaration, SpvStorageClass storage)
{
    return declaration->storage == storage && !declaration->builtin && declaration->leaves.count;
}

static void check_room(struct linker *linker, struct linked_stage *stage, struct leaf *leaf)
{
    int end = leaf_slot(leaf, leaf_words(leaf) - 1) + 1;
    if (end > SLOT_COUNT) {
        link_error(linker, "there is no room for varying \"%s\"", leaf->name);
        leaf->slot = -1;
    } else {
        stage->next_slot = max_int(stage->next_slot, end);
    }
}

void claim_slots(struct linker *linker, struct linked_stage *stage, struct leaf *leaf)
{
    if (leaf->slot >= 0)
        return;
    leaf->slot = stage->next_slot;
    check_room(linker, stage, leaf);
}

// Slots follow from explicit locations, so that separately linked stages agree on them.
static void place_explicit(struct linker *linker, struct linked_stage *stage,
                           SpvStorageClass storage)
{
    stage->next_slot = SLOT_USER;
    EACH_DECLARATION(declaration, stage)
        EACH_LEAF(leaf, declaration)
            if (is_user(declaration, storage) && leaf->qualifiers.location >= 0) {
                leaf->slot = SLOT_USER + 4 * leaf->qualifiers.location +
                             max_int(leaf->qualifiers.component, 0);
                leaf->padded = true;
                check_room(linker, stage, leaf);
            }
}

// Without the other stage, the rest go in the order of their names, which it will do too.
static void place_by_name(struct linker *linker, struct linked_stage *stage,
                          SpvStorageClass storage)
{
    for (const char *last = ""; !linker->failed;) {
        struct declaration *next = NULL;
        EACH_DECLARATION(declaration, stage)
            if (is_user(declaration, storage) && strcmp(declaration->name, last) > 0 &&
                (!next || strcmp(declaration->name, next->name) < 0))
                next = declaration;
        if (!next)
            return;
        EACH_LEAF(leaf, next)
            claim_slots(linker, stage, leaf);
        last = next->name;
    }
}

static struct declaration *find_output(struct linked_stage *producer,
                                       const struct declaration *input, bool by_name)
{
    EACH_DECLARATION(output, producer)
        if (is_user(output, SpvStorageClassOutput) && output->is_block == input->is_block &&
            (by_name ? !strcmp(output->name, input->name)
                     : output->leaves.items[0].slot == input->leaves.items[0].slot))
            return output;
    return NULL;
}

static bool all_invariant(const struct linked_stage *stage)
{
    bool found = false;
    for (size_t i = 0; i < stage->shaders.count; i++)
        found |= stage->shaders.items[i]->all_invariant;
    return found;
}

static void check_builtins(struct linker *linker, const struct linked_stage *producer,
                           const struct linked_stage *fragment)
{
    static const struct {
        const char *input, *output;
        bool is_color;
    } pairs[] = {
        {"gl_Color", "gl_FrontColor", true},
        {"gl_Color", "gl_BackColor", true},
        {"gl_SecondaryColor", "gl_FrontSecondaryColor", true},
        {"gl_SecondaryColor", "gl_BackSecondaryColor", true},
        {"gl_FragCoord", "gl_Position"},
        {"gl_PointCoord", "gl_PointSize"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        const struct leaf *input = used_leaf(fragment, SpvStorageClassInput, pairs[i].input);
        const struct leaf *output = used_leaf(producer, SpvStorageClassOutput, pairs[i].output);
        if (!input || !output)
            continue;
        // From 1.50 on they are members of a block, and we cannot tell which are written.
        if (pairs[i].is_color && linker->dialect.version < 150 &&
            color_interpolation(fragment, input) != color_interpolation(producer, output))
            link_liberty(linker, "%s and %s are interpolated differently", input->name,
                         output->name);
        if (linker->dialect.version == 100 && input->qualifiers.invariant &&
            !output->qualifiers.invariant && !all_invariant(producer))
            link_liberty(linker, "%s is invariant and %s is not", input->name, output->name);
    }
}

static void check_qualifiers(struct linker *linker, const struct linked_stage *producer,
                             const struct leaf *output, const struct leaf *input)
{
    struct dialect dialect = linker->dialect;
    if (output->qualifiers.interpolation != input->qualifiers.interpolation &&
        dialect.version < (dialect.es ? 310 : 440))
        link_liberty(linker, "varying \"%s\" is interpolated differently in two stages",
                     input->name);
    if (output->qualifiers.per_sample != input->qualifiers.per_sample && !dialect.es &&
        dialect.version < 430)
        link_liberty(linker, "varying \"%s\" is per sample in only one of two stages", input->name);
    if (output->qualifiers.stream > 0)
        link_liberty(linker, "varying \"%s\" is of a stream that is not rasterised", input->name);
    if (output->qualifiers.patch != input->qualifiers.patch)
        link_error(linker, "varying \"%s\" is per patch in only one of two stages", input->name);
    if (output->qualifiers.stream > 0)
        link_liberty(linker, "varying \"%s\" is not in vertex stream 0", input->name);
    if (output->qualifiers.invariant != input->qualifiers.invariant && !all_invariant(producer) &&
        dialect.version < (dialect.es ? 300 : 420))
        link_liberty(linker, "varying \"%s\" is invariant in only one of two stages", input->name);
}

static void match_input(struct linker *linker, struct linked_stage *producer,
                        struct declaration *input)
{
    // In SPIR-V, the locations alone connect the stages.
    if (linker->executable->nameless && input->leaves.items[0].slot >= 0)
        return;
    bool by_name = input->leaves.items[0].slot < 0;
    struct declaration *output = find_output(producer, input, by_name);
    if (!output) {
        if (input->used && (by_name || !linker->request->separable))
            link_liberty(linker, "the %s shader has no output for input \"%s\"",
                         shader_stage_name(producer->stage), input->name);
        // With slots that nothing writes, it is as undefined as an output that is only declared.
        EACH_LEAF(leaf, input)
            if (input->used)
                claim_slots(linker, producer, leaf);
        return;
    }
    if (!declarations_agree(linker, output, input, by_name)) {
        link_error(linker, "varying \"%s\" has different types in two stages", input->name);
        return;
    }
    if (input->used && !output->used && !linker->dialect.es && linker->dialect.version <= 120)
        link_liberty(linker, "varying \"%s\" is read but never written", input->name);
    for (size_t i = 0; i < input->leaves.count; i++) {
        struct leaf *from = &output->leaves.items[i], *to = &input->leaves.items[i];
        check_qualifiers(linker, producer, from, to);
        if (input->used)
            claim_slots(linker, producer, from);
        to->slot = from->slot;
        to->padded = from->padded;
        to->size = min_int(to->size, from->size);
    }
}

static const struct declaration *redeclared_vertex(const struct linked_stage *stage,
                                                   SpvStorageClass storage)
{
    bool redeclared = false;
    for (size_t i = 0; i < stage->shaders.count; i++)
        redeclared |= storage == SpvStorageClassInput ? stage->shaders.items[i]->redeclares_inputs
                                                      : stage->shaders.items[i]->redeclares_outputs;
    EACH_DECLARATION(declaration, stage)
        if (redeclared && declaration->storage == storage &&
            !strcmp(declaration->name, "gl_PerVertex"))
            return declaration;
    return NULL;
}

static void check_vertex_blocks(struct linker *linker, const struct linked_stage *producer,
                                const struct linked_stage *consumer)
{
    const struct declaration *output = redeclared_vertex(producer, SpvStorageClassOutput);
    const struct declaration *input = redeclared_vertex(consumer, SpvStorageClassInput);
    if (linker->dialect.es || linker->executable->nameless)
        return;
    EACH_DECLARATION(declaration, consumer)
        if ((linker->request->separable || output) && !input && declaration->used &&
            declaration->storage == SpvStorageClassInput &&
            !strcmp(declaration->name, "gl_PerVertex"))
            link_liberty(linker, "the %s shader must redeclare gl_in, as %s",
                         shader_stage_name(consumer->stage),
                         output ? "the stage before redeclares gl_PerVertex"
                                : "the program is separable");
    if (!output || !input)
        return;
    bool alike = output->leaves.count == input->leaves.count;
    for (size_t i = 0; i < input->leaves.count && alike; i++)
        alike = !strcmp(output->leaves.items[i].name, input->leaves.items[i].name);
    if (!alike)
        link_liberty(linker, "gl_PerVertex is redeclared differently in two stages");
}

void link_varyings(struct linker *linker, struct linked_stage *producer,
                   struct linked_stage *consumer)
{
    if (consumer)
        place_explicit(linker, consumer, SpvStorageClassInput);
    if (producer)
        place_explicit(linker, producer, SpvStorageClassOutput);
    if (producer && consumer) {
        EACH_DECLARATION(input, consumer)
            if (is_user(input, SpvStorageClassInput))
                match_input(linker, producer, input);
        check_builtins(linker, producer, consumer);
        check_vertex_blocks(linker, producer, consumer);
    } else if (linker->request->separable || !producer) {
        place_by_name(linker, producer ? producer : consumer,
                      producer ? SpvStorageClassOutput : SpvStorageClassInput);
    }
}

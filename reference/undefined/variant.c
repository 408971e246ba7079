#include "reference/undefined/variant.h"

#include "reference/legacy/state.h"
#include "reference/shader/lower/lower.h"
#include "reference/shader/run/machine_code.h"

#include <string.h>
#include <xxhash.h>

// Unlike 0 and 1, which programs often compare with or clamp to.
static const float OTHER_REAL = 0.71875F;
static const int32_t OTHER_INTEGER = 3;

static void add_variables(const struct context *context, omission_list *list,
                          enum shader_stage stage, unwritten_set set)
{
    // Which path the shader was meant to take is then not known.
    if (set && program_for_stage(context, stage)->linkage->dropped.values_lost)
        return;
    for (; set; set &= set - 1)
        ARRAY_PUSH(*list, (struct omission){OMITTED_VARIABLE, stage, set & -set});
}

// Those that reach an output that matters. `next` is NULL if no shader comes next.
static unwritten_set unwritten_for(const struct stage_code *code, const struct stage_code *next)
{
    if (!next || !stage_unwritten(code))
        return stage_unwritten(code);
    unwritten_set set = 0;
    for (int slot = 0; slot < SLOT_FRONT_COLOR; slot++)
        set |= stage_unwritten_at(code, slot);
    for (int i = 0; i < next->input_count; i++)
        if (next->inputs[i].source == INPUT_VARYING)
            set |= stage_unwritten_at(code, next->inputs[i].slot);
    return set;
}

// A colour may come from its back slot, if only back faces are drawn.
static bool writes_varying(const struct stage_code *code, int slot)
{
    bool has_back = slot >= SLOT_FRONT_COLOR && slot < SLOT_BACK_COLOR;
    return code->output_of[slot] >= 0 ||
           (has_back && code->output_of[slot - SLOT_FRONT_COLOR + SLOT_BACK_COLOR] >= 0);
}

static void find_varyings(const struct context *context, const struct stage_code *last,
                          const struct stage_code *fragment, omission_list *list)
{
    // The slots before these have values of their own, as have a sprite's texture coordinates.
    int least = context_is_compatibility(context) &&
                        context->legacy->now.switches.global[SWITCH_POINT_SPRITE]
                    ? SLOT_USER
                    : SLOT_FRONT_COLOR;
    struct omission *open = NULL;
    for (int i = 0; i < fragment->input_count; i++) {
        const struct stage_input *input = &fragment->inputs[i];
        if (input->source != INPUT_VARYING || input->slot < least ||
            writes_varying(last, input->slot) || !stage_input_name(fragment, i)) {
            open = NULL;
        } else if (open &&
                   !strcmp(stage_input_name(fragment, i), stage_input_name(fragment, i - 1))) {
            open->input_count++;
        } else {
            ARRAY_PUSH(*list, (struct omission){OMITTED_VARYING, STAGE_FRAGMENT, 0, i, 1});
            open = &list->items[list->count - 1];
        }
    }
}

static void find_outputs(const struct stage_code *code, const struct drawn_images *images,
                         omission_list *list)
{
    for (int i = 0; !code->broadcast_color && i < images->count; i++) {
        const struct drawn_image *drawn = &images->items[i];
        struct omission omission = {OMITTED_OUTPUT, STAGE_FRAGMENT, .location = drawn->location};
        if (drawn->point >= POINT_DEPTH || !drawn->written)
            continue;
        bool absent = code->output_of[SLOT_FRAG_COLOR + 4 * drawn->location] < 0;
        unsigned taken = drawn->written | (drawn->read ? COMPONENT_ALPHA : 0);
        omission.what = absent ? OMITTED_OUTPUT : OMITTED_COMPONENTS;
        if (absent || taken >> code->color_components[drawn->location])
            ARRAY_PUSH(*list, omission);
    }
}

void omissions_find(const struct context *context, const struct drawn_images *images,
                    omission_list *list)
{
    stage_set present = 0;
    EACH_DRAW_STAGE(stage)
        present |= program_code(context, stage) ? 1U << stage : 0;
    // A geometry shader's outputs count as unwritten after each vertex, but programs rely on
    // drivers keeping them, so that stage runs as it is.
    EACH_STAGE(stage, present & ~(1U << STAGE_GEOMETRY)) {
        enum shader_stage next = stage_after(present, stage);
        add_variables(context, list, stage,
                      unwritten_for(program_code(context, stage),
                                    next == STAGE_COUNT ? NULL : program_code(context, next)));
    }
    const struct stage_code *fragment = program_code(context, STAGE_FRAGMENT);
    if (!fragment)
        return;
    enum shader_stage last = stage_last_before_raster(present);
    if (last != STAGE_COUNT)
        find_varyings(context, program_code(context, last), fragment, list);
    find_outputs(fragment, images, list);
}

void omission_describe(const struct context *context, const struct omission *omission,
                       struct text *text)
{
    const struct stage_code *code = program_code(context, omission->stage);
    text_print(text, "the %s shader of %s ", shader_stage_name(omission->stage),
               object_describe(program_for_stage(context, omission->stage)));
    switch (omission->what) {
    case OMITTED_VARIABLE:
        text_print(text, "takes the value of \"%s\" on a path that has not written it",
                   stage_unwritten_name(code, omission->variable));
        break;
    case OMITTED_VARYING:
        text_print(text, "reads \"%s\", which the stage before never writes",
                   stage_input_name(code, omission->first_input));
        break;
    case OMITTED_OUTPUT:
        text_print(text, "writes no output for draw buffer %d (%s), which is on",
                   omission->location,
                   api_enum_name(context->framebuffers->draw->draw_buffers[omission->location]));
        break;
    case OMITTED_COMPONENTS:
        text_print(text, "gives draw buffer %d (%s) only %d of its components", omission->location,
                   api_enum_name(context->framebuffers->draw->draw_buffers[omission->location]),
                   code->color_components[omission->location]);
        break;
    }
}

static struct ir_instruction constant_of(GLenum scalar)
{
    union word value = {.f = OTHER_REAL};
    if (scalar && scalar != GL_FLOAT)
        value.i = OTHER_INTEGER;
    return (struct ir_instruction){IR_CONSTANT, .guard = IR_TRUE, .immediate = value.u,
                                   .uniform = true};
}

static void replace_inputs(struct stage_code *code, const struct omission *omission)
{
    for (size_t i = 0; i < code->ir->code.count; i++) {
        struct ir_instruction *instruction = &code->ir->code.items[i];
        if (instruction->op == IR_INPUT &&
            instruction->immediate - (uint32_t)omission->first_input <
                (uint32_t)omission->input_count)
            *instruction = constant_of(code->inputs[instruction->immediate].scalar);
    }
}

// They come last, and so replace what the code has written there.
static void append_outputs(struct stage_code *code, int location, int first_component)
{
    ir_value value = (ir_value)code->ir->code.count;
    ARRAY_PUSH(code->ir->code, constant_of(code->color_scalar[location]));
    for (int c = first_component; c < 4; c++) {
        int slot = SLOT_FRAG_COLOR + 4 * location + c;
        if (code->output_of[slot] < 0)
            code->output_of[slot] = (int16_t)code->output_count++;
        ARRAY_PUSH(code->ir->code, (struct ir_instruction){
                                       IR_OUTPUT, {value}, IR_TRUE, .immediate = (uint32_t)slot});
    }
}

static struct stage_code *variant_create(const struct stage_code *code,
                                         const struct omission *const *omissions, size_t count)
{
    unwritten_set variables = 0;
    for (size_t i = 0; i < count; i++)
        variables |= omissions[i]->stage == code->stage ? omissions[i]->variable : 0;
    struct stage_code *variant = stage_with_unwritten(code, variables, OTHER_REAL, OTHER_INTEGER);
    bool edited = false;
    for (size_t i = 0; variant && i < count; i++) {
        const struct omission *omission = omissions[i];
        if (omission->stage != code->stage || omission->what == OMITTED_VARIABLE)
            continue;
        edited = true;
        if (omission->what == OMITTED_VARYING)
            replace_inputs(variant, omission);
        else
            append_outputs(
                variant, omission->location,
                omission->what == OMITTED_OUTPUT ? 0 : code->color_components[omission->location]);
    }
    if (edited) {
        machine_code_destroy(variant->machine_code);
        variant->machine_code = machine_code_create(variant);
    }
    return variant;
}

const struct stage_code *variant_obtain(struct id_map *kept, const struct context *context,
                                        const struct stage_code *code,
                                        const struct omission *const *omissions, size_t count)
{
    // Other code may have had the same address, but not from the same link.
    const struct linkage *linkage = program_for_stage(context, code->stage)->linkage;
    const uint64_t whose[] = {(uintptr_t)code, linkage->linked_at, linkage->executable->identity};
    uint64_t key = XXH3_64bits(whose, sizeof whose);
    for (size_t i = 0; i < count; i++) {
        const struct omission *one = omissions[i];
        const int64_t parts[] = {one->what, one->variable, one->first_input, one->input_count,
                                 one->location};
        if (one->stage == code->stage)
            key = XXH3_64bits_withSeed(parts, sizeof parts, key);
    }
    struct stage_code *variant = id_map_get(kept, key);
    if (!variant && (variant = variant_create(code, omissions, count)))
        id_map_put(kept, key, variant);
    return variant;
}

static void destroy_variant(void *variant)
{
    stage_code_destroy(variant);
}

void variants_forget(struct id_map *kept)
{
    id_map_clear(kept, destroy_variant);
}

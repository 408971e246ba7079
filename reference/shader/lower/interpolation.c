// interpolateAtCentroid, interpolateAtSample and interpolateAtOffset. A varying divided by w is
// linear in the window, so its values at three pixels' centres give it everywhere.
#include <spirv/unified1/GLSL.std.450.h>
#include <stdlib.h>
#include <string.h>

#include "reference/shader/lower/lowering.h"

enum {
    MOST_SAMPLES = 16
};

// These are inputs, of which the optimiser drops all that stay unused.
struct interpolants {
    ir_value inverse_w[SITE_COUNT];
    ir_value sample_offsets[MOST_SAMPLES][2];
    ir_value offset_error;
    ir_value cells[]; // all of the lowering's for each site, with the varyings taken there
};

static bool interpolates(const uint32_t *words)
{
    return spirv_length(words) > 5 && words[4] >= GLSLstd450InterpolateAtCentroid &&
           words[4] <= GLSLstd450InterpolateAtOffset;
}

// For each id, whether it is a variable that is interpolated; NULL if none is.
static bool *find_interpolated(const struct spirv_module *module)
{
    bool *found = NULL;
    for (const struct spirv_id *id = module->ids; id < module->ids + module->id_count; id++) {
        if (id->op != SpvOpExtInst || !interpolates(id->words) || id->words[5] >= module->id_count)
            continue;
        if (!found)
            found = alloc_zeroed(module->id_count, sizeof *found);
        found[module->ids[id->words[5]].root] = true;
    }
    return found;
}

static ir_value *cells_at(const struct lowering *lowering, enum input_site site)
{
    return lowering->interpolants->cells + (size_t)site * (size_t)lowering->cell_count;
}

static int cell_of(const struct lowering *lowering, const struct declared_input *input)
{
    return lowering->bindings[input->variable].pointer.offset + input->word;
}

static ir_value declare_float(struct lowering *lowering, struct stage_input link)
{
    link.scalar = GL_FLOAT;
    return declare_input(lowering, (struct declared_input){link, lowering->inputs.items->variable});
}

void declare_interpolants(struct lowering *lowering)
{
    size_t count = lowering->inputs.count, cells = (size_t)lowering->cell_count;
    bool *interpolated = lowering->request->stage == STAGE_FRAGMENT && count
                             ? find_interpolated(lowering->module)
                             : NULL;
    if (!interpolated)
        return;
    struct interpolants *all = lowering->interpolants =
        alloc_zeroed(1, sizeof *all + SITE_COUNT * cells * sizeof *all->cells);
    for (enum input_site site = SITE_CENTROID; site < SITE_COUNT; site++) {
        memcpy(cells_at(lowering, site), lowering->cells, cells * sizeof *all->cells);
        for (size_t i = 0; i < count; i++) {
            struct declared_input input = lowering->inputs.items[i];
            input.link.site = site;
            if (interpolated[input.variable] && input.link.source == INPUT_VARYING &&
                input.link.interpolation != INTERPOLATE_FLAT)
                cells_at(lowering, site)[cell_of(lowering, &input)] =
                    declare_input(lowering, input);
        }
        all->inverse_w[site] = declare_float(
            lowering, (struct stage_input){INPUT_FRAG_COORD, .component = 3, .site = site});
    }
    for (int i = 0; i < 2 * MOST_SAMPLES; i++)
        all->sample_offsets[i / 2][i % 2] =
            declare_float(lowering, (struct stage_input){INPUT_SAMPLE_OFFSET, i / 2, i % 2});
    all->offset_error = declare_float(lowering, (struct stage_input){INPUT_OFFSET_ERROR});
    // A vertex keeps a varying once for each site.
    if (lowering->inputs.count > SLOT_COUNT - SLOT_USER)
        lowering_fail(lowering, "interpolateAt* of more than about 90 components");
    free(interpolated);
}

static void load_at(struct lowering *lowering, const struct pointer *pointer, enum input_site site,
                    ir_value *words)
{
    ir_value *cells = lowering->cells;
    lowering->cells = cells_at(lowering, site);
    pointer_load(lowering, pointer, words);
    lowering->cells = cells;
}

// An input that nothing is connected to counts as flat.
static enum interpolation interpolation_of(const struct lowering *lowering,
                                           const struct pointer *pointer)
{
    for (size_t i = 0; i < lowering->inputs.count; i++) {
        const struct declared_input *input = &lowering->inputs.items[i];
        if (input->link.source == INPUT_VARYING && cell_of(lowering, input) == pointer->offset)
            return input->link.interpolation;
    }
    return INTERPOLATE_FLAT;
}

static ir_value offset_of_sample(struct lowering *lowering, ir_value sample, int axis)
{
    ir_value offset = IR_ZERO;
    for (int i = 0; i < MOST_SAMPLES; i++)
        offset = TERNARY(SELECT, BINARY(INT_EQUAL, sample, WORD(i)),
                         lowering->interpolants->sample_offsets[i][axis], offset);
    return BINARY(UNDEFINED_IF, offset, outside_array(lowering, sample, MOST_SAMPLES));
}

// GL 4.6, section 15.1: a driver need not reach beyond the pixel, and may round the offset.
static ir_value given_offset(struct lowering *lowering, ir_value offset)
{
    if (!lowering->builder.annotates)
        return offset;
    offset = BINARY(UNDEFINED_IF, offset, BINARY(LESS, FLOAT(0.5F), UNARY(ABS, offset)));
    return BINARY(ADD, offset, lowering->interpolants->offset_error);
}

static void load_at_offset(struct lowering *lowering, const struct pointer *pointer,
                           const ir_value offsets[2], ir_value *result, int size)
{
    const ir_value *inverse_w = lowering->interpolants->inverse_w;
    ir_value shares[2] = {offsets[0], offsets[1]};
    if (interpolation_of(lowering, pointer) != INTERPOLATE_NOPERSPECTIVE) {
        ir_value total = FLOAT(1);
        for (int axis = 0; axis < 2; axis++) {
            ir_value ratio = BINARY(DIVIDE, inverse_w[SITE_RIGHT + axis], inverse_w[SITE_CENTRE]);
            shares[axis] = BINARY(MULTIPLY, offsets[axis], ratio);
            ir_value growth = BINARY(SUBTRACT, ratio, FLOAT(1));
            total = BINARY(ADD, total, BINARY(MULTIPLY, offsets[axis], growth));
        }
        for (int axis = 0; axis < 2; axis++)
            shares[axis] = BINARY(DIVIDE, shares[axis], total);
    }
    ir_value centre[4], beside[2][4];
    load_at(lowering, pointer, SITE_CENTRE, centre);
    load_at(lowering, pointer, SITE_RIGHT, beside[0]);
    load_at(lowering, pointer, SITE_ABOVE, beside[1]);
    for (int i = 0; i < size; i++) {
        result[i] = centre[i];
        for (int axis = 0; axis < 2; axis++) {
            ir_value step = BINARY(SUBTRACT, beside[axis][i], centre[i]);
            result[i] = BINARY(ADD, result[i], BINARY(MULTIPLY, step, shares[axis]));
        }
    }
}

bool lower_interpolation(struct lowering *lowering, const uint32_t *words)
{
    if (!interpolates(words))
        return false;
    const struct pointer *pointer = &lowering->bindings[words[5]].pointer;
    ir_value *result = value_of(lowering, words[2]);
    int size = size_of(lowering, words[2]);
    if (lowering->ids[pointer->type].size != size || size > 4 || pointer->kind != MEMORY_CELLS) {
        lowering_fail(lowering, "interpolateAt* of what is no input");
    } else if (!lowering->interpolants || interpolation_of(lowering, pointer) == INTERPOLATE_FLAT) {
        pointer_load(lowering, pointer, result);
    } else if (words[4] == GLSLstd450InterpolateAtCentroid) {
        load_at(lowering, pointer, SITE_CENTROID, result);
    } else {
        // The steps below are ours, so a precision qualifier applies to the result alone.
        lowering->builder.precision = IR_HIGHP;
        const ir_value *given = value_of(lowering, words[6]);
        ir_value offsets[2];
        for (int axis = 0; axis < 2; axis++)
            offsets[axis] = words[4] == GLSLstd450InterpolateAtSample
                                ? offset_of_sample(lowering, *given, axis)
                                : given_offset(lowering, given[axis]);
        load_at_offset(lowering, pointer, offsets, result, size);
    }
    return true;
}

// The fragment stage's inputs that come from the framebuffer.
#include "reference/raster/lanes/quad.h"
#include "reference/raster/lanes/texel.h"

// Each quad has one sample here. Lanes that it does not cover read zeroes, since other quads in the
// queue may be about to write their pixels.
static floats load_field_of(const struct view *view, const struct texel_codec *codec,
                            struct field field, const struct quad *quads)
{
    struct quad_texels texels = locate_quads(view, codec->size, quads, 0);
    for (int q = 0; q < QUADS_PER_VECTOR; q++)
        texels.first[q] += (size_t)first_sample(quads[q].coverage) * view->sample_size;
    unsigned lanes = lanes_with_any_sample(quads);
    ints texel[4] = {0};
    load_quads(&texels, lanes, texel);
    for (int word = 0; word < 4; word++)
        texel[word] &= lanes_of(lanes);
    return decode_field(field, texel);
}

static floats last_color(const struct worker *worker, const struct stage_input *input,
                         const struct quad *quads)
{
    const struct plan *plan = worker->plan;
    int index = plan_color_at(plan, input->slot);
    if (index < 0)
        return all_floats(0);
    const struct texel_codec *codec = &plan->colors[index].target.codec;
    struct field field = codec->fields[input->component];
    if (field.kind)
        return load_field_of(&worker->colors[index], codec, field, quads);
    return codec->integer ? (floats)all_ints(input->component == 3)
                          : all_floats(input->component == 3);
}

static floats last_value(const struct worker *worker, const struct stage_input *input,
                         const struct quad *quads)
{
    const struct target *depth = &worker->plan->tests.depth;
    const struct target *stencil = &worker->plan->tests.stencil;
    if (input->source == INPUT_LAST_COLOR)
        return last_color(worker, input, quads);
    if (input->source == INPUT_LAST_DEPTH && depth->planes)
        return load_field_of(&worker->depth, &depth->codec, depth->codec.fields[0], quads);
    if (input->source == INPUT_LAST_STENCIL && stencil->planes)
        return to_floats((ints)load_field_of(&worker->stencil, &stencil->codec,
                                             stencil->codec.fields[1], quads));
    return all_floats(0);
}

void fetch_targets(struct worker *worker)
{
    const struct stage_code *code = worker->plan->fragment.code;
    for (int i = 0; i < code->input_count; i++)
        for (int q = 0; input_is_fetched(&code->inputs[i]) && q < worker->pending_count;
             q += QUADS_PER_VECTOR)
            FLOATS_AT(&worker->fragment.inputs[i], 4 * q) =
                last_value(worker, &code->inputs[i], &worker->pending[q]);
}

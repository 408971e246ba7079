// Blending, logic operations and the colour mask: from a fragment's colour to the target.
#include "reference/raster/advanced_blend.h"
#include "reference/raster/lanes/blend.h"
#include "reference/raster/lanes/explain.h"

INLINE void blend(const struct color_plan *color, floats channels[4], const union lanes *second,
                  int lane, const ints *old, bool bytes)
{
    floats operands[BLEND_OPERAND_COUNT];
    load_operands(color, channels, second, lane, old, bytes, operands);
    UNROLLED
    for (int c = 0; c < 4; c++)
        channels[c] = blend_channel(&color->channels[c], operands, c);
}

static void blend_advanced(const struct color_plan *color, floats channels[4], const ints *old)
{
    const struct field *fields = color->target.codec.fields;
    floats targets[4];
    for (int c = 0; c < 4; c++) {
        struct field field = fields[c == 3 ? color->alpha_field : c];
        targets[c] = field.kind ? decode_field(field, old) : all_floats(c == 3);
        channels[c] = in_range(color, channels[c]);
    }
    for (int lane = 0; lane < WIDTH; lane++) {
        float source[4], target[4], result[4];
        for (int c = 0; c < 4; c++) {
            source[c] = channels[c][lane];
            target[c] = targets[c][lane];
        }
        advanced_blend(color->advanced, source, target, result);
        for (int c = 0; c < 4; c++)
            channels[c][lane] = result[c];
    }
}

// The low four bits of the operation's enum are its truth table.
INLINE ints logic(GLenum operation, ints source, ints target)
{
    return (source & target & -(int)(operation & 1)) |
           (source & ~target & -(int)(operation >> 1 & 1)) |
           (~source & target & -(int)(operation >> 2 & 1)) |
           (~source & ~target & -(int)(operation >> 3 & 1));
}

// What goes into one target.
struct merger {
    struct worker *worker;
    int index;
    const union lanes *source, *second;
};

INLINE void explain(const struct merger *merger, const struct quad *quads, int lane, int sample,
                    const ints *old, const ints *texel)
{
    struct worker *worker = merger->worker;
    if (!worker->plan->colors[merger->index].drivers)
        return;
    bool once = worker->plan->samples.count == 1 && quads == &worker->pending[lane / 4];
    explain_vector(worker,
                   &(struct merged){merger->index, merger->source, merger->second, quads, lane,
                                    sample, lanes_with_sample(quads, sample), once, old, texel});
}

// `quads` are the vector that starts at `lane`, and do not overlap.
static void merge_sample(const struct merger *merger, const struct quad *quads, int lane,
                         int sample)
{
    struct worker *worker = merger->worker;
    const struct color_plan *color = &worker->plan->colors[merger->index];
    const struct texel_codec *codec = &color->target.codec;
    unsigned lanes = lanes_with_sample(quads, sample);
    if (!lanes)
        return;
    struct quad_texels stored =
        locate_quads(&worker->colors[merger->index], codec->size, quads, sample);
    ints old[4] = {0}, texel[4] = {0};
    if (color->blend || color->logic_op || color->masked)
        load_quads(&stored, lanes, old);
    floats channels[4];
    load_source(worker->plan, color, merger->source, lane, channels);
    if (color->advanced)
        blend_advanced(color, channels, old);
    else if (color->blend)
        blend(color, channels, merger->second, lane, old, codec->bytes);
    for (int c = 0; c < 4; c++)
        if (codec->fields[c].kind)
            texel[codec->fields[c].word] |= encode_field(codec->fields[c], channels[c]);
    for (int word = 0; 4 * word < codec->size; word++) {
        int32_t written = (int32_t)color->written[word];
        ints bits = color->logic_op ? logic(color->logic_op, texel[word], old[word]) : texel[word];
        texel[word] = (bits & written) | (old[word] & ~written);
    }
    store_quads(&stored, lanes, texel);
    explain(merger, quads, lane, sample, old, texel);
}

// Stores keep the order of the quads, so they take turns only if they read what the target holds.
static void merge_vector(const struct merger *merger, int first)
{
    const struct plan *plan = merger->worker->plan;
    const struct quad *quads = &merger->worker->pending[first];
    struct quad alone[QUADS_PER_VECTOR];
    bool overlaps = plan->reads_colors && vector_overlaps(quads);
    for (int turn = 0; turn < (overlaps ? QUADS_PER_VECTOR : 1); turn++) {
        if (overlaps)
            isolate_quad(quads, turn, alone);
        for (int sample = 0; sample < plan->samples.count; sample++)
            merge_sample(merger, overlaps ? alone : quads, 4 * first, sample);
    }
}

// The usual case: one sample of three or four bytes, and no logic operation.
INLINE void merge_bytes(const struct merger *merger, int size, bool blends)
{
    struct worker *worker = merger->worker;
    const struct color_plan *color = &worker->plan->colors[merger->index];
    const struct view view = worker->colors[merger->index];
    const int32_t written = (int32_t)color->written[0];
    const bool reads = blends || color->written[0] != UINT32_MAX >> (32 - 8 * size);
    int shifts[4];
    float scales[4];
    UNROLLED
    for (int c = 0; c < 4; c++) {
        shifts[c] = color->target.codec.fields[c].shift;
        scales[c] = color->target.codec.fields[c].kind ? 255 : 0;
    }
    for (int i = 0, count = worker->pending_count; i < count; i += QUADS_PER_VECTOR) {
        const struct quad *quads = &worker->pending[i];
        struct quad_texels stored = locate_quads(&view, size, quads, 0);
        if (!stored.inside || (reads && vector_overlaps(quads))) {
            merge_vector(merger, i);
            continue;
        }
        floats channels[4];
        UNROLLED
        for (int c = 0; c < 4; c++)
            channels[c] = FLOATS_AT(&merger->source[c], 4 * i);
        ints old = reads ? load_words(&stored, size) : all_ints(0);
        if (blends)
            blend(color, channels, merger->second, 4 * i, &old, true);
        words texels = {0};
        UNROLLED
        for (int c = 0; c < 4; c++)
            texels |= (words)encode_unorm(channels[c], scales[c]) << shifts[c];
        ints merged = ((ints)texels & written) | (old & ~written);
        store_words(&stored, size, lanes_with_sample(quads, 0), merged);
        explain(merger, quads, 4 * i, 0, (ints[]){old}, (ints[]){merged});
    }
}

void merge_color(struct worker *worker, int index, const union lanes *source,
                 const union lanes *second)
{
    const struct plan *plan = worker->plan;
    const struct color_plan *color = &plan->colors[index];
    const struct texel_codec *codec = &color->target.codec;
    const struct merger merger = {worker, index, source, second};
    if (codec->bytes && codec->size >= 3 && plan->samples.count == 1 && !color->logic_op &&
        !color->advanced && !plan->samples.alpha_to_one) {
        if (codec->size == 4 && color->blend)
            merge_bytes(&merger, 4, true);
        else if (codec->size == 4)
            merge_bytes(&merger, 4, false);
        else
            merge_bytes(&merger, 3, color->blend);
        return;
    }
    for (int i = 0; i < worker->pending_count; i += QUADS_PER_VECTOR)
        merge_vector(&merger, i);
}

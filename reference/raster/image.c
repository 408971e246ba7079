// Where a shader's image keeps each texel, and in what form.
#include "reference/raster/lanes/texel.h"
#include "reference/raster/memory.h"

lane_mask image_locate(const struct bound_image *image, const struct memory_request *request,
                       uint8_t *texels[LANE_COUNT])
{
    // The unused third coordinate of a 1D array is zero, and so can stand for its row.
    bool swapped = image->target == TEXTURE_1D_ARRAY;
    const union lanes *xs = request->address[0], *ys = request->address[swapped ? 2 : 1];
    const union lanes *layers = request->address[swapped ? 1 : 2], *samples = request->sample;
    uint32_t width = (uint32_t)image->width, height = (uint32_t)image->height;
    struct plane *const *planes = image->planes;
    uint32_t stored_samples = planes ? (uint32_t)planes[0]->samples : 1;
    lane_mask valid = 0;
    for (int lane = 0; lane < LANE_COUNT && request->mask >> lane; lane += WIDTH)
        valid |= (lane_mask)lane_bits(((words)INTS_AT(xs, lane) < width) &
                                      ((words)INTS_AT(ys, lane) < height) &
                                      ((words)INTS_AT(layers, lane) < (uint32_t)image->layers) &
                                      ((words)INTS_AT(samples, lane) < stored_samples))
                 << lane;
    valid &= request->mask;
    if (!valid)
        return 0;
    uint8_t *buffer = planes ? NULL : image->buffer.buffer->store.bytes + image->buffer.offset;
    size_t size = (size_t)image->codec.size;
    EACH_MACHINE_LANE(lane, valid) {
        size_t row = (size_t)samples->u[lane] * height + ys->u[lane];
        texels[lane] = (planes ? planes[layers->u[lane]]->texels : buffer) +
                       (row * width + xs->u[lane]) * size;
    }
    return valid;
}

#define EACH_VECTOR(lane, mask)                               \
    for (int(lane) = 0; (lane) < LANE_COUNT; (lane) += WIDTH) \
        if ((mask) >> (lane)&ALL_LANES)

void image_decode(const struct bound_image *image, const union lanes texels[4], lane_mask mask,
                  union lanes *const values[4], unsigned wanted)
{
    for (int c = 0; c < 4; c++) {
        if (!(wanted >> c & 1))
            continue;
        struct field field = image->codec.fields[c];
        floats absent = c < 3                  ? all_floats(0)
                        : image->codec.integer ? (floats)all_ints(1)
                                               : all_floats(1);
        const union lanes *word = &texels[field.word];
        field.word = 0;
        EACH_VECTOR(lane, mask) {
            ints bits = INTS_AT(word, lane);
            floats value = field.bits == 32 ? (floats)bits
                           : field.kind     ? decode_field(field, &bits)
                                            : absent;
            FLOATS_AT(values[c], lane) = select_floats(lanes_of(mask >> lane & ALL_LANES), value,
                                                       FLOATS_AT(values[c], lane));
        }
    }
}

void image_encode(const struct bound_image *image, const union lanes *const values[4],
                  lane_mask mask, union lanes texels[4])
{
    memset(texels, 0, (size_t)(image->codec.size + 3) / 4 * sizeof *texels);
    for (int c = 0; c < 4 && image->codec.fields[c].kind; c++) {
        struct field field = image->codec.fields[c];
        // A whole word is stored as it is, since a NaN may hold bits that are wanted back.
        EACH_VECTOR(lane, mask)
            INTS_AT(&texels[field.word], lane) |=
                field.bits == 32 ? INTS_AT(values[c], lane)
                                 : encode_field(field, FLOATS_AT(values[c], lane));
    }
}

void image_measure(const struct bound_image *image, enum access_operation operation,
                   uint32_t answer[4])
{
    int layers = image->target == TEXTURE_CUBE_ARRAY ? image->layers / CUBE_FACES : image->layers;
    answer[0] = (uint32_t)(operation == ACCESS_SAMPLES ? image->samples : image->width);
    answer[1] = (uint32_t)(image->target == TEXTURE_1D_ARRAY ? layers : image->height);
    answer[2] = (uint32_t)layers;
    answer[3] = 0;
}

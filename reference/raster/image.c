// Where a shader's image keeps each texel, and in what form.
#include "reference/raster/lanes/texel.h"
#include "reference/raster/memory.h"

uint8_t *image_texel(const struct bound_image *image, const struct memory_request *request,
                     int lane)
{
    uint32_t x = request->address[0]->u[lane], y = request->address[1]->u[lane];
    uint32_t layer = request->address[2]->u[lane], sample = request->sample->u[lane];
    if (image->target == TEXTURE_1D_ARRAY) {
        layer = y;
        y = 0;
    }
    if (x >= (uint32_t)image->width || y >= (uint32_t)image->height ||
        layer >= (uint32_t)image->layers || sample >= (uint32_t)max_int(image->samples, 1))
        return NULL;
    if (image->planes)
        return plane_texel(image->planes[layer], (int)x, (int)y, (int)sample);
    return image->buffer.buffer->store.bytes + image->buffer.offset +
           (size_t)x * (size_t)image->codec.size;
}

#define EACH_VECTOR(lane, mask)                               \
    for (int(lane) = 0; (lane) < LANE_COUNT; (lane) += WIDTH) \
        if ((mask) >> (lane)&ALL_LANES)

void image_decode(const struct bound_image *image, const union lanes texels[4], lane_mask mask,
                  union lanes *const values[4], int count)
{
    for (int c = 0; c < count; c++) {
        struct field field = image->codec.fields[c];
        floats absent = c < 3                  ? all_floats(0)
                        : image->codec.integer ? (floats)all_ints(1)
                                               : all_floats(1);
        const union lanes *word = &texels[field.word];
        field.word = 0;
        EACH_VECTOR(lane, mask) {
            ints bits = INTS_AT(word, lane);
            floats value = field.kind ? decode_field(field, &bits) : absent;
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

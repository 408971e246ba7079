// A picture as OpenEXR, with 32 bits a channel and no compression, which any reader takes.
#include "replayer/look/picture.h"

#include <openexr.h>
#include <stdlib.h>
#include <string.h>

struct memory_file {
    struct text *bytes;
    size_t start;
};

// The table of rows is written last, into a gap that the library leaves.
static int64_t write_at(exr_const_context_t context, void *user, const void *data, uint64_t size,
                        uint64_t offset, exr_stream_error_func_ptr_t report)
{
    (void)context;
    (void)report;
    static const char zeroes[4096];
    const struct memory_file *file = user;
    size_t end = file->start + offset + size;
    while (file->bytes->length < end) {
        size_t lacking = end - file->bytes->length;
        text_append(file->bytes, zeroes, lacking < sizeof zeroes ? lacking : sizeof zeroes);
    }
    memcpy(file->bytes->chars + file->start + offset, data, size);
    return (int64_t)size;
}

static bool floats_hold_integers(const struct picture *picture)
{
    for (size_t i = 0; i < (size_t)picture->width * (size_t)picture->height; i++)
        for (int c = 0; c < 4; c++)
            if ((double)(float)picture->values[i].i[c] != picture->values[i].i[c])
                return false;
    return true;
}

static bool write_header(exr_context_t file, const struct picture *picture, exr_pixel_type_t type)
{
    int part;
    bool failed = exr_add_part(file, NULL, EXR_STORAGE_SCANLINE, &part) ||
                  exr_initialize_required_attr_simple(file, part, picture->width, picture->height,
                                                      EXR_COMPRESSION_NONE);
    for (const char *letter = picture->channels; *letter && !failed; letter++)
        failed = exr_add_channel(file, part, (char[]){*letter, '\0'}, type,
                                 EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1);
    return !failed && !exr_write_header(file);
}

static bool write_row(exr_context_t file, int line, const union pixel_value *row)
{
    exr_chunk_info_t chunk;
    exr_encode_pipeline_t encoder = EXR_ENCODE_PIPELINE_INITIALIZER;
    if (exr_write_scanline_chunk_info(file, 0, line, &chunk) ||
        exr_encoding_initialize(file, 0, &chunk, &encoder))
        return false;
    for (int i = 0; i < encoder.channel_count; i++) {
        exr_coding_channel_info_t *channel = &encoder.channels[i];
        channel->encode_from_ptr =
            (const uint8_t *)&row->u[picture_component(channel->channel_name[0])];
        channel->user_data_type = channel->data_type;
        channel->user_bytes_per_element = sizeof *row->u;
        channel->user_pixel_stride = sizeof *row;
        channel->user_line_stride = chunk.width * (int32_t)sizeof *row;
    }
    bool written = !exr_encoding_choose_default_routines(file, 0, &encoder) &&
                   !exr_encoding_run(file, 0, &encoder);
    exr_encoding_destroy(file, &encoder);
    return written;
}

bool picture_to_exr(const struct picture *picture, struct text *bytes)
{
    bool converts = picture->type == GL_INT && floats_hold_integers(picture);
    struct memory_file memory = {bytes, bytes->length};
    exr_context_initializer_t settings = EXR_DEFAULT_CONTEXT_INITIALIZER;
    settings.user_data = &memory;
    settings.write_fn = write_at;
    exr_context_t file;
    if (exr_start_write(&file, "image", EXR_WRITE_FILE_DIRECTLY, &settings))
        return false;
    union pixel_value *row = alloc_zeroed((size_t)picture->width, sizeof *row);
    bool written = write_header(
        file, picture, picture->type == GL_FLOAT || converts ? EXR_PIXEL_FLOAT : EXR_PIXEL_UINT);
    for (int line = 0; written && line < picture->height; line++) {
        memcpy(row, picture_texel(picture, 0, picture->height - 1 - line),
               (size_t)picture->width * sizeof *row);
        for (int x = 0; converts && x < picture->width; x++)
            for (int c = 0; c < 4; c++)
                row[x].f[c] = (float)row[x].i[c];
        written = write_row(file, line, row);
    }
    free(row);
    return !exr_finish(&file) && written;
}

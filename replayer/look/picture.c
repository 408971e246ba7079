// Reading the values of an image, from the reference or from a live driver.
#include "replayer/look/picture.h"

#include "formats/base/integers.h"
#include "formats/pixel/compressed.h"
#include "replayer/judge/lockstep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *channels_of(const struct look_target *target)
{
    static const struct {
        GLenum base_format;
        const char *channels;
    } rows[] = {
        {GL_RED, "R"}, {GL_RG, "RG"}, {GL_RGB, "RGB"}, {GL_LUMINANCE, "RGB"}, {GL_ALPHA, "A"}};
    if (target->aspect != LOOK_COLOR)
        return target->aspect == LOOK_DEPTH ? "Z" : "S";
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (rows[i].base_format == target->image.format->base_format)
            return rows[i].channels;
    return "RGBA";
}

static void decode_blocks(const struct pixel_format *format, const struct plane *plane,
                          struct picture *picture)
{
    union pixel_value block[PIXEL_MOST_BLOCK_TEXELS];
    for (int y = 0; y < picture->height; y += format->block_height) {
        for (int x = 0; x < picture->width; x += format->block_width) {
            pixel_decode_block(
                format, plane_texel(plane, x / format->block_width, y / format->block_height, 0),
                block);
            size_t width = (size_t)min_int(format->block_width, picture->width - x);
            for (int row = 0; row < min_int(format->block_height, picture->height - y); row++)
                memcpy(picture_texel(picture, x, y + row),
                       block + (ptrdiff_t)row * format->block_width, width * sizeof *block);
        }
    }
}

static void average_samples(const struct pixel_format *format, const struct plane *plane,
                            struct picture *picture)
{
    for (int y = 0; y < picture->height; y++) {
        for (int x = 0; x < picture->width; x++) {
            double sums[4] = {0};
            for (int sample = 0; sample < plane->samples; sample++) {
                union pixel_value value;
                pixel_unpack(format, plane_texel(plane, x, y, sample), 1, &value);
                for (int c = 0; c < 4; c++)
                    sums[c] += value.f[c];
            }
            for (int c = 0; c < 4; c++)
                picture_texel(picture, x, y)->f[c] = (float)(sums[c] / plane->samples);
        }
    }
}

static bool decode(const struct look_target *target, const struct plane *plane,
                   struct picture *picture, struct text *error)
{
    const struct pixel_format *format = target->image.format;
    size_t count = (size_t)target->image.width * (size_t)target->image.height;
    *picture = (struct picture){target->image.width,
                                target->image.height,
                                target->aspect == LOOK_STENCIL    ? GL_UNSIGNED_INT
                                : pixel_format_is_integer(format) ? format->component_type
                                                                  : GL_FLOAT,
                                channels_of(target),
                                target->aspect,
                                calloc(count, sizeof(union pixel_value))};
    if (!picture->values) {
        text_print(error, "there is no memory for an image of %d x %d", picture->width,
                   picture->height);
        return false;
    }
    bool averages = target->sample < 0 && plane->samples > 1 && target->aspect == LOOK_COLOR &&
                    picture->type == GL_FLOAT;
    if (format->compression)
        decode_blocks(format, plane, picture);
    else if (averages)
        average_samples(format, plane, picture);
    else
        pixel_unpack(format, plane_texel(plane, 0, 0, max_int(target->sample, 0)), count,
                     picture->values);
    for (size_t i = 0; target->aspect != LOOK_COLOR && i < count; i++)
        picture->values[i] =
            (union pixel_value){.u = {picture->values[i].u[target->aspect == LOOK_STENCIL]}};
    return true;
}

static bool begin_probing(struct look *look, struct lockstep *lockstep, struct text *error)
{
    lockstep_open(lockstep, NULL, look->live);
    if (!look->live || !look_context(look) || !lockstep_can_probe(lockstep)) {
        text_print(error, "the driver cannot be asked without a context, between glBegin and "
                          "glEnd, or while a display list is open");
        return false;
    }
    lockstep_await_writes(&lockstep->driver);
    return true;
}

// For a driver that cannot show single samples. The caller releases the plane.
static struct plane *resolve_on_driver(struct lockstep *lockstep, const struct look_target *target)
{
    const struct plane *like = target->plane;
    struct home home;
    if (like->samples == 1 || target->sample >= 0 || target->aspect != LOOK_COLOR ||
        layer_context()->queries->condition || !home_find(&lockstep->homes, like, &home))
        return NULL;
    struct live_image live = lockstep_live_image(lockstep, &home);
    struct plane *plane = plane_create(like->width, like->height, 1, like->texel_size, false);
    if (plane && probe_resolved(replay_state(lockstep->live), &live, plane_rect(like), plane))
        return plane;
    plane_release(plane);
    return NULL;
}

bool look_read(struct look *look, const struct look_target *target, enum look_source source,
               struct picture *picture, struct text *error)
{
    *picture = (struct picture){0};
    if (source == LOOK_FROM_REFERENCE)
        return decode(target, target->plane, picture, error);
    struct lockstep lockstep;
    if (!begin_probing(look, &lockstep, error))
        return false;
    const struct plane *plane =
        lockstep.driver.read_plane(&lockstep.driver, target->plane, plane_rect(target->plane));
    struct plane *resolved = plane ? NULL : resolve_on_driver(&lockstep, target);
    if (!plane && !resolved) {
        text_print(error, "the driver's API has no way to read ");
        look_target_describe(target, error);
    }
    bool read = (plane || resolved) && decode(target, plane ? plane : resolved, picture, error);
    plane_release(resolved);
    lockstep_free(&lockstep);
    return read;
}

uint8_t *look_read_buffer(struct look *look, const struct buffer *buffer, enum look_source source,
                          struct text *error)
{
    size_t size = buffer->store.size;
    if (!size)
        return alloc_zeroed(1, 1);
    if (source == LOOK_FROM_REFERENCE)
        return alloc_copy(buffer->store.bytes, size);
    struct lockstep lockstep;
    if (!begin_probing(look, &lockstep, error))
        return NULL;
    uint8_t *bytes = lockstep_read_buffer(&lockstep.driver, buffer, 0, size);
    if (!bytes)
        text_print(error, "the driver does not let %s be read now", object_describe(buffer));
    lockstep_free(&lockstep);
    return bytes;
}

void picture_free(struct picture *picture)
{
    free(picture->values);
    *picture = (struct picture){0};
}

double picture_value(const struct picture *picture, int x, int y, int component)
{
    const union pixel_value *value = picture_texel(picture, x, y);
    return picture->type == GL_FLOAT ? (double)value->f[component]
           : picture->type == GL_INT ? (double)value->i[component]
                                     : (double)value->u[component];
}

struct picture_statistics picture_measure(const struct picture *picture)
{
    struct picture_statistics found = {0};
    bool seen[4] = {false};
    for (int y = 0; y < picture->height; y++) {
        for (int x = 0; x < picture->width; x++) {
            bool finite = true;
            for (int c = 0; c < 4; c++) {
                double value = picture_value(picture, x, y, c);
                if (!isfinite(value)) {
                    finite = false;
                    continue;
                }
                found.least[c] = seen[c] && found.least[c] < value ? found.least[c] : value;
                found.greatest[c] =
                    seen[c] && found.greatest[c] > value ? found.greatest[c] : value;
                seen[c] = true;
            }
            found.not_finite += !finite;
        }
    }
    return found;
}

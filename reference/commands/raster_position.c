#include "reference/commands/raster_position.h"

#include "reference/base/precision.h"
#include "reference/commands/rasterize.h"
#include "reference/legacy/selection.h"
#include "reference/raster/draw.h"
#include "reference/state/foreign.h"
#include "reference/state/program.h"
#include "reference/state/render.h"
#include "reference/transfer/client.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void note_position(struct context *context)
{
    struct legacy_current *current = &context->legacy->now.current;
    current->raster_index = current->attributes[ARRAY_COLOR_INDEX][0];
    if (current->raster_valid && context->legacy->selection->mode == GL_SELECT)
        selection_take_primitive(context, &current->raster, 1, false);
}

void legacy_raster_position(struct context *context, const float position[4])
{
    struct legacy_state *legacy = context->legacy;
    if (program_draw_unsupported(context)) {
        context_note_unsupported(context, "%s", program_draw_unsupported(context));
        return;
    }
    legacy->wants_all_outputs = true;
    legacy->now.current.raster_valid =
        raster_transform_vertex(context, position, &legacy->now.current.raster);
    legacy->wants_all_outputs = false;
    note_position(context);
}

static float saturated(float value)
{
    return fminf(fmaxf(value, 0), 1);
}

void legacy_window_position(struct context *context, const float position[4])
{
    struct legacy_attributes *now = &context->legacy->now;
    struct window_vertex *raster = &now->current.raster;
    const struct viewport *viewport = &context->render->viewports[0];
    float depth =
        (float)(viewport->near + saturated(position[2]) * (viewport->far - viewport->near));
    *raster = (struct window_vertex){{position[0], position[1], depth, position[3]}};
    for (int c = 0; c < 4; c++) {
        raster->color[c] = saturated(now->current.attributes[ATTRIBUTE_COLOR][c]);
        raster->secondary_color[c] =
            saturated(now->current.attributes[ATTRIBUTE_SECONDARY_COLOR][c]);
    }
    memcpy(raster->tex_coords, now->current.attributes[ATTRIBUTE_TEX_COORD],
           sizeof raster->tex_coords);
    raster->fog_coord = now->fog.coordinate_source == GL_FOG_COORD
                            ? now->current.attributes[ATTRIBUTE_FOG_COORD][0]
                            : 0;
    now->current.raster_valid = true;
    note_position(context);
}

// Whether the command goes on to make fragments.
static bool begin_pixels(struct context *context, GLenum token)
{
    struct selection *selection = context->legacy->selection;
    const struct legacy_current *current = &context->legacy->now.current;
    if (current->raster_valid && selection->mode == GL_FEEDBACK) {
        feedback_put(selection, (float)token);
        feedback_put_vertex(selection, &current->raster);
    }
    if (!current->raster_valid || selection->mode != GL_RENDER)
        return false;
    foreign_note_draw(context);
    const char *unsupported = program_draw_unsupported(context);
    if (unsupported) {
        context_note_unsupported(context, "%s", unsupported);
        raster_mark_unknown(context);
    }
    return !unsupported;
}

// The pixels in a form that loses nothing: four floats each, or a float and a stencil word.
static struct image staging_image(struct context *context, GLenum format, int width, int height)
{
    GLenum internal_format = format == GL_DEPTH_COMPONENT ? GL_DEPTH_COMPONENT32F
                             : format == GL_STENCIL_INDEX ? GL_STENCIL_INDEX8
                             : format == GL_DEPTH_STENCIL ? GL_DEPTH32F_STENCIL8
                                                          : GL_RGBA32F;
    struct image image = {pixel_format_find(internal_format), width, height, 1};
    if (!image_allocate(context->pixel_mode == PIXELS_JUDGE_ALL ? context : NULL, &image))
        context->out_of_memory = true;
    return image;
}

static void draw_staged(struct context *context, struct image *image)
{
    if (!image->planes)
        return;
    const struct legacy_attributes *now = &context->legacy->now;
    struct pixel_rectangle rectangle = {now->current.raster, image->width, image->height,
                                        now->zoom[0],        now->zoom[1], .image = image};
    const uint8_t *texels = image->planes[0]->texels;
    size_t count = (size_t)image->width * (size_t)image->height;
    bool color = pixel_format_is_color(image->format);
    float *depths = color ? NULL : calloc(count, sizeof *depths);
    uint32_t *stencils = color ? NULL : calloc(count, sizeof *stencils);
    for (size_t i = 0; depths && stencils && i < count; i++) {
        union pixel_value value;
        pixel_unpack(image->format, texels + i * image->format->size, 1, &value);
        depths[i] = value.f[0];
        stencils[i] = value.u[1];
    }
    rectangle.colors = color ? (const float(*)[4])(const void *)texels : NULL;
    rectangle.depths = pixel_format_has_depth(image->format) ? depths : NULL;
    rectangle.stencils = pixel_format_has_stencil(image->format) ? stencils : NULL;
    if (color || (depths && stencils))
        rasterize_pixels(context, &rectangle);
    else
        context->out_of_memory = true;
    free(depths);
    free(stencils);
    image_release(image);
}

void legacy_draw_pixels(struct context *context, int width, int height,
                        const struct client_pixels *pixels)
{
    if (!begin_pixels(context, GL_DRAW_PIXEL_TOKEN) || (!pixels->pointer && !pixels->buffer))
        return;
    struct image image = staging_image(context, pixels->format, width, height);
    if (context->pixel_mode != PIXELS_JUDGE_TRANSFERS)
        transfer_upload(context, &image, image_box(&image), pixels);
    draw_staged(context, &image);
}

// NV_copy_depth_to_color: the bytes of 24 bits of depth and 8 of stencil become a colour. A depth
// that is not exact may give any bytes.
static struct image depths_as_colors(struct context *context, struct image *depths, bool bgra)
{
    struct image colors = staging_image(context, GL_RGBA, depths->width, depths->height);
    for (int y = 0; depths->planes && colors.planes && y < colors.height; y++) {
        for (int x = 0; x < colors.width; x++) {
            const struct plane *from = depths->planes[0];
            union pixel_value value;
            pixel_unpack(depths->format, plane_texel(from, x, y, 0), 1, &value);
            uint32_t word = (uint32_t)(saturated(value.f[0]) * (double)0xFFFFFF + 0.5) << 8 |
                            (uint8_t)value.u[1];
            float color[4];
            for (int c = 0; c < 4; c++)
                color[bgra && c < 3 ? 2 - c : c] = (float)(word >> (24 - 8 * c) & 0xFF) / 0xFF;
            memcpy(plane_texel(colors.planes[0], x, y, 0), color, sizeof color);
            enum certainty certainty =
                certainty_least(plane_certainty(from, plane_index(from, x, y, 0)),
                                COMPONENT_DEPTH | COMPONENT_STENCIL);
            plane_mark(colors.planes[0], (struct rect){x, y, 1, 1}, COMPONENT_ALL,
                       certainty == CERTAINTY_BOUNDED ? CERTAINTY_UNKNOWN : certainty);
        }
    }
    image_release(depths);
    return colors;
}

void legacy_copy_pixels(struct context *context, const struct read_source *source, struct rect rect,
                        GLenum format)
{
    if (!begin_pixels(context, GL_COPY_PIXEL_TOKEN))
        return;
    bool to_colors = copies_depth_to_color(format);
    struct image image =
        staging_image(context, to_colors ? GL_DEPTH_STENCIL : format, rect.width, rect.height);
    if (context->pixel_mode != PIXELS_JUDGE_TRANSFERS)
        transfer_copy_pixels(context, &image, image_box(&image), source, rect.x, rect.y);
    if (to_colors)
        image = depths_as_colors(context, &image, format == GL_DEPTH_STENCIL_TO_BGRA_NV);
    draw_staged(context, &image);
}

bool legacy_unpack_bitmap(const struct client_pixels *pixels, int width, int height, uint8_t *bytes)
{
    struct pixel_layout layout;
    if (!client_layout(pixels, NULL, (struct box){0, 0, 0, width, height, 1}, &layout))
        return false;
    for (size_t y = 0; y < layout.rows; y++)
        client_unpack_bits(client_memory(pixels) + layout.first + y * layout.row_stride,
                           layout.first_bit, pixels->layout->lsb_first, width,
                           bytes + y * (size_t)width);
    return true;
}

void legacy_bitmap(struct context *context, int width, int height, const float origin[2],
                   const float move[2], const struct client_pixels *pixels)
{
    // A position that rounding has left just short of a pixel's edge still means that pixel.
    const float nudge = 1.0F / 4096;
    struct legacy_current *current = &context->legacy->now.current;
    if (begin_pixels(context, GL_BITMAP_TOKEN) && width && height) {
        uint8_t *mask = calloc((size_t)width, (size_t)height);
        struct pixel_rectangle rectangle = {current->raster, width, height, 1, 1, .mask = mask};
        for (int i = 0; i < 2; i++) {
            float place = rectangle.origin.position[i] - origin[i], corner = floorf(place + nudge);
            rectangle.origin.position[i] = corner;
            rectangle.leeway[i] = (place + RASTER_POSITION_SLACK >= corner + 1) -
                                  (place - RASTER_POSITION_SLACK < corner);
        }
        context->out_of_memory |= !mask;
        if (mask && legacy_unpack_bitmap(pixels, width, height, mask))
            rasterize_pixels(context, &rectangle);
        free(mask);
    }
    for (int i = 0; current->raster_valid && i < 2; i++)
        current->raster.position[i] += move[i];
}

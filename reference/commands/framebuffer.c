#include "reference/commands/framebuffer.h"

#include "reference/legacy/accum.h"
#include "reference/state/query.h"
#include "reference/state/render.h"
#include "reference/state/unknown.h"
#include "reference/transfer/observer.h"

#include <math.h>
#include <string.h>

#define UNKNOWN_CONDITION "conditional rendering by a query whose result is not known"

static void mark(struct context *context, const struct image *image, struct rect rect,
                 unsigned components, enum certainty certainty)
{
    image_mark(context, image,
               (struct box){rect.x, rect.y, 0, rect.width, rect.height, image->layers}, components,
               certainty);
}

static bool clears_happen(const struct context *context)
{
    return !render_enabled(context, CAP_RASTERIZER_DISCARD) &&
           query_render_condition(context) != CONDITION_DISCARD && legacy_is_rendering(context);
}

// The attachments may be larger than the framebuffer, or have more layers; GL leaves the rest
// undefined only where a command reaches, and drivers differ on whether a clear does.
static void clear_image(struct context *context, const struct draw_targets *targets,
                        const struct image *image, const struct clear *clear)
{
    if (!image->planes || transfers_are_skipped())
        return;
    struct rect rect = framebuffer_scissored(context, targets);
    if (image->width > targets->width || image->height > targets->height ||
        image->layers > max_int(targets->layers, 1)) {
        struct rect reach = framebuffer_scissored(
            context, &(struct draw_targets){.width = image->width, .height = image->height});
        unknown_by_drivers_choice("a clear beyond the framebuffer's size");
        mark(context, image,
             (struct rect){rect.x + rect.width, reach.y, reach.width - rect.width, reach.height},
             clear->components, CERTAINTY_UNKNOWN);
        mark(context, image,
             (struct rect){reach.x, rect.y + rect.height, reach.width, reach.height - rect.height},
             clear->components, CERTAINTY_UNKNOWN);
    }
    transfer_clear(context, image, rect, clear);
    struct box beyond = {rect.x,     rect.y,      max_int(targets->layers, 1),
                         rect.width, rect.height, image->layers};
    if (query_render_condition(context) == CONDITION_UNKNOWN) {
        unknown_because(UNKNOWN_CONDITION);
        beyond.z = 0;
    }
    image_mark(context, image, beyond, clear->components, CERTAINTY_UNKNOWN);
}

static GLenum value_type_of(const struct pixel_format *format)
{
    return pixel_format_is_integer(format) ? format->component_type : GL_FLOAT;
}

static void clear_color(struct context *context, const struct draw_targets *targets,
                        int draw_buffer, GLenum type, union pixel_value value)
{
    struct clear clear = {value, context->render->color.masks[draw_buffer],
                          .encode_srgb = render_converts_srgb(context)};
    // Zero has the same bits in every type, so no program comes to harm by it.
    bool harmless = context->inquiry && !(value.u[0] | value.u[1] | value.u[2] | value.u[3]);
    for (int i = draw_buffer; i <= draw_buffer + targets->duplicated; i++) {
        const struct image *image = &targets->colors[i];
        observe_clear(image, framebuffer_scissored(context, targets), COMPONENT_ALL,
                      clear.components, false);
        clear_image(context, targets, image, &clear);
        if (image->format && value_type_of(image->format) != type)
            mark(context, image, framebuffer_scissored(context, targets), clear.components,
                 harmless ? CERTAINTY_UNKNOWN : CERTAINTY_UNDEFINED);
    }
}

void framebuffer_clear_color(struct context *context, const struct framebuffer *framebuffer,
                             int draw_buffer, GLenum type, union pixel_value value)
{
    struct draw_targets targets;
    framebuffer_draw_targets(context, framebuffer, &targets);
    if (clears_happen(context) && !(targets.duplicated && draw_buffer))
        clear_color(context, &targets, draw_buffer, type, value);
}

void framebuffer_clear_depth_stencil(struct context *context, const struct framebuffer *framebuffer,
                                     GLbitfield mask, float depth, GLint stencil)
{
    if (!clears_happen(context))
        return;
    const struct render_state *render = context->render;
    struct draw_targets targets;
    framebuffer_draw_targets(context, framebuffer, &targets);
    unsigned of_depth = mask & GL_DEPTH_BUFFER_BIT && render->depth.write ? COMPONENT_DEPTH : 0;
    unsigned of_stencil = mask & GL_STENCIL_BUFFER_BIT ? COMPONENT_STENCIL : 0;
    bool together = targets.depth.planes && targets.stencil.planes &&
                    *targets.depth.planes == *targets.stencil.planes;
    struct clear clear = {{{fminf(fmaxf(depth, 0), 1)}},
                          of_depth | (together ? of_stencil : 0),
                          render->stencil.faces[0].write_mask};
    clear.value.i[1] = stencil;
    struct rect clip = framebuffer_scissored(context, &targets);
    uint8_t stencil_mask = (uint8_t)clear.stencil_mask;
    observe_clear(&targets.depth, clip, mask & GL_DEPTH_BUFFER_BIT ? COMPONENT_DEPTH : 0, of_depth,
                  false);
    observe_clear(&targets.stencil, clip, of_stencil, stencil_mask ? of_stencil : 0,
                  stencil_mask != UINT8_MAX);
    if (clear.components)
        clear_image(context, &targets, &targets.depth, &clear);
    clear.components = of_stencil;
    if (!together && of_stencil)
        clear_image(context, &targets, &targets.stencil, &clear);
}

void framebuffer_clear(struct context *context, GLbitfield mask)
{
    const struct render_state *render = context->render;
    const struct framebuffer *framebuffer = context->framebuffers->draw;
    if (!clears_happen(context))
        return;
    struct draw_targets targets;
    framebuffer_draw_targets(context, framebuffer, &targets);
    union pixel_value color;
    memcpy(&color, render->color.clear, sizeof color);
    for (int i = 0;
         mask & GL_COLOR_BUFFER_BIT && i < (targets.duplicated ? 1 : MAX_COLOR_ATTACHMENTS); i++)
        clear_color(context, &targets, i, render->color.clear_type, color);
    if (mask & (GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT))
        framebuffer_clear_depth_stencil(context, framebuffer, mask, render->depth.clear,
                                        render->stencil.clear);
    if (mask & GL_ACCUM_BUFFER_BIT && targets.window)
        legacy_clear_accum(context, framebuffer_scissored(context, &targets));
}

static void blit_image(struct context *context, const struct image *to, const struct image *from,
                       struct blit blit, unsigned components)
{
    blit.components = components;
    observe_blit(to, from, &blit);
    if (!transfers_are_skipped())
        transfer_blit(context, to, from, &blit);
    if (query_render_condition(context) == CONDITION_UNKNOWN)
        mark(context, to, blit.clip, components, unknown_because(UNKNOWN_CONDITION));
}

void framebuffer_blit(struct context *context, const struct framebuffer *from,
                      const struct framebuffer *to, struct blit blit, GLbitfield mask)
{
    if (query_render_condition(context) == CONDITION_DISCARD)
        return;
    struct draw_targets targets;
    framebuffer_draw_targets(context, to, &targets);
    struct read_source source = framebuffer_read_source(context, from, &blit.readable);
    blit.clip = framebuffer_scissored(context, &targets);
    blit.convert_srgb = render_converts_srgb(context);
    for (int i = 0; mask & GL_COLOR_BUFFER_BIT && i < MAX_COLOR_ATTACHMENTS; i++)
        blit_image(context, &targets.colors[i], &source.color, blit, COMPONENT_ALL);
    if (mask & GL_DEPTH_BUFFER_BIT)
        blit_image(context, &targets.depth, &source.depth, blit, COMPONENT_DEPTH);
    if (mask & GL_STENCIL_BUFFER_BIT)
        blit_image(context, &targets.stencil, &source.stencil, blit, COMPONENT_STENCIL);
}

void framebuffer_invalidate(struct context *context, const struct framebuffer *framebuffer,
                            GLenum point, struct rect rect)
{
    if (point == GL_DEPTH_STENCIL_ATTACHMENT) {
        framebuffer_invalidate(context, framebuffer, GL_DEPTH_ATTACHMENT, rect);
        point = GL_STENCIL_ATTACHMENT;
    }
    struct image image =
        framebuffer_is_window(framebuffer)
            ? window_image(context, context->draw_surface, point)
            : attachment_image(&framebuffer->attachments[attachment_point_of(point)]);
    unsigned components = point == GL_DEPTH || point == GL_DEPTH_ATTACHMENT ? COMPONENT_DEPTH
                          : point == GL_STENCIL || point == GL_STENCIL_ATTACHMENT
                              ? COMPONENT_STENCIL
                              : COMPONENT_ALL;
    mark(context, &image, rect, components, CERTAINTY_UNDEFINED);
}

#include "reference/legacy/accum.h"

#include "reference/legacy/selection.h"
#include "reference/state/framebuffer.h"
#include "reference/state/render.h"
#include "reference/state/surface.h"
#include "reference/state/unknown.h"
#include "reference/transfer/observer.h"
#include "reference/transfer/transfer.h"

#include <string.h>

bool legacy_is_rendering(const struct context *context)
{
    return context->legacy->selection->mode == GL_RENDER;
}

void legacy_clear_accum(struct context *context, struct rect rect)
{
    struct clear clear = {.components = COMPONENT_ALL};
    memcpy(clear.value.f, context->legacy->now.clear_accum, sizeof clear.value.f);
    if (context->draw_surface)
        transfer_clear(context, &context->draw_surface->accum, rect, &clear);
}

static void read_texel(const struct image *image, int x, int y, double values[4])
{
    pixel_decode(&image->format->encoding, plane_texel(image->planes[0], x, y, 0), values);
}

// The result is `kept` times the target, and `scale` times the source, and `bias`.
struct accumulation {
    double kept, scale, bias;
    unsigned components;
};

static void accumulate(struct context *context, const struct image *to, const struct image *from,
                       struct rect rect, struct accumulation how)
{
    if (!to->planes || !from->planes)
        return;
    observe_layers(from, 1, (struct plane_use){.read_in_place = COMPONENT_ALL});
    observe_layers(to, 1,
                   (struct plane_use){.asked = COMPONENT_ALL,
                                      .written = how.components,
                                      .rect = plane_rect(to->planes[0]),
                                      .clip = rect});
    for (int y = rect.y; y < rect.y + rect.height; y++) {
        for (int x = rect.x; x < rect.x + rect.width; x++) {
            double target[4];
            double source[4];
            read_texel(to, x, y, target);
            read_texel(from, x, y, source);
            for (int c = 0; c < 4; c++)
                target[c] = how.kept * target[c] + how.scale * source[c] + how.bias;
            for (int sample = 0; sample < to->planes[0]->samples; sample++)
                pixel_encode(&to->format->encoding, plane_texel(to->planes[0], x, y, sample),
                             target, how.components, PIXEL_NEAREST);
        }
    }
    plane_touch(to->planes[0]);
    // The buffer's precision is the driver's own.
    image_mark(context, to, (struct box){rect.x, rect.y, 0, rect.width, rect.height, 1},
               how.components, unknown_because("the accumulation buffer"));
}

void legacy_accumulate(struct context *context, GLenum operation, float value)
{
    const struct image *accum = &context->draw_surface->accum;
    struct draw_targets targets;
    framebuffer_draw_targets(context, context->framebuffers->draw, &targets);
    struct rect rect = framebuffer_scissored(context, &targets);
    struct read_source source = framebuffer_read_source(context, context->framebuffers->read, NULL);
    if (!legacy_is_rendering(context))
        return;
    if (context->pixel_mode == PIXELS_JUDGE_ALL)
        context_note_unsupported(context, "bounds on the accumulation buffer");
    if (operation == GL_ACCUM || operation == GL_LOAD)
        accumulate(context, accum, &source.color, rect,
                   (struct accumulation){operation == GL_ACCUM, value, 0, COMPONENT_ALL});
    else if (operation != GL_RETURN)
        accumulate(context, accum, accum, rect,
                   (struct accumulation){operation == GL_MULT ? value : 1, 0,
                                         operation == GL_ADD ? value : 0, COMPONENT_ALL});
    for (int i = 0; operation == GL_RETURN && i < MAX_COLOR_ATTACHMENTS; i++)
        accumulate(context, &targets.colors[i], accum, rect,
                   (struct accumulation){0, value, 0,
                                         context->render->color.masks[targets.duplicated ? 0 : i]});
}

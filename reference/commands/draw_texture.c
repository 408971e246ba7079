#include "reference/commands/draw_texture.h"

#include "reference/commands/immediate.h"
#include "reference/legacy/state.h"
#include "reference/state/framebuffer.h"
#include "reference/state/render.h"
#include "reference/state/texture.h"

#include <math.h>
#include <string.h>

// Each unit's matrix takes the corners (0, 0) and (1, 1) to those of its crop rectangle.
static struct matrix crop_matrix(const struct context *context, int unit)
{
    const struct texture *texture = texture_on_unit(context, unit, TEXTURE_2D);
    const struct image *base = texture_image(texture, texture_base_level(texture), 0);
    const GLint *crop = texture->parameters.crop;
    struct matrix matrix = matrix_identity;
    if (!base->width || !base->height)
        return matrix;
    matrix.m[0] = (float)crop[2] / (float)base->width;
    matrix.m[5] = (float)crop[3] / (float)base->height;
    matrix.m[12] = (float)crop[0] / (float)base->width;
    matrix.m[13] = (float)crop[1] / (float)base->height;
    return matrix;
}

// The unit square becomes the rectangle. It lies at the eye, which is where fog is taken.
static void place_rectangle(struct context *context, const float corner[3], const float size[2])
{
    struct draw_targets targets;
    framebuffer_draw_targets(context, context->framebuffers->draw, &targets);
    const float extent[] = {fmaxf((float)targets.width, 1), fmaxf((float)targets.height, 1)};
    render_set_viewport(context, 0, (float[]){0, 0, extent[0], extent[1]});
    struct matrix *projection = matrix_top(&context->legacy->projection);
    *projection = *matrix_top(&context->legacy->modelview) = matrix_identity;
    for (size_t axis = 0; axis < 2; axis++) {
        projection->m[5 * axis] = 2 * size[axis] / extent[axis];
        projection->m[12 + axis] = 2 * corner[axis] / extent[axis] - 1;
    }
    projection->m[14] = 2 * fminf(fmaxf(corner[2], 0), 1) - 1;
}

static void draw_unit_square(struct context *context)
{
    float(*attributes)[4] = context->legacy->now.current.attributes;
    legacy_begin(context, GL_TRIANGLE_STRIP);
    for (int i = 0; i < 4; i++) {
        const float place[] = {(float)(i & 1), (float)(i >> 1), 0, 1};
        for (int unit = 0; unit < MAX_LEGACY_TEXTURE_UNITS; unit++)
            memcpy(attributes[ATTRIBUTE_TEX_COORD + unit], place, sizeof place);
        legacy_emit_vertex(context, place);
    }
    legacy_end(context);
}

void legacy_draw_texture(struct context *context, const float corner[3], const float size[2])
{
    struct legacy_state *legacy = context->legacy;
    struct render_state *render = context->render;
    const struct legacy_attributes attributes = legacy->now;
    const struct render_state rendering = *render;
    const struct matrix modelview = *matrix_top(&legacy->modelview),
                        projection = *matrix_top(&legacy->projection);
    struct matrix textures[MAX_LEGACY_TEXTURE_UNITS];
    for (int unit = 0; unit < MAX_LEGACY_TEXTURE_UNITS; unit++) {
        textures[unit] = *matrix_top(&legacy->texture[unit]);
        *matrix_top(&legacy->texture[unit]) = crop_matrix(context, unit);
        memset(&legacy->now.switches.units[unit][UNIT_TEXTURE_GEN_S], 0, 4 * sizeof(bool));
    }
    legacy->now.switches.global[SWITCH_LIGHTING] = false;
    legacy->now.fog.distance_mode = GL_EYE_PLANE_ABSOLUTE_NV;
    render->enabled[CAP_CULL_FACE] = render->enabled[CAP_CLIP_DISTANCE] = 0;
    render->enabled[CAP_POLYGON_OFFSET_FILL] = 0;
    place_rectangle(context, corner, size);
    draw_unit_square(context);

    for (int unit = 0; unit < MAX_LEGACY_TEXTURE_UNITS; unit++)
        *matrix_top(&legacy->texture[unit]) = textures[unit];
    *matrix_top(&legacy->modelview) = modelview;
    *matrix_top(&legacy->projection) = projection;
    *render = rendering;
    legacy->now = attributes;
}

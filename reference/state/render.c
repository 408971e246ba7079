#include "reference/state/render.h"

#include "formats/base/alloc.h"
#include "reference/state/render_query.h"
#include "reference/state/surface.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const GLenum hint_targets[HINT_COUNT] = {GL_PERSPECTIVE_CORRECTION_HINT,
                                                GL_POINT_SMOOTH_HINT,
                                                GL_LINE_SMOOTH_HINT,
                                                GL_POLYGON_SMOOTH_HINT,
                                                GL_FOG_HINT,
                                                GL_GENERATE_MIPMAP_HINT,
                                                GL_TEXTURE_COMPRESSION_HINT,
                                                GL_FRAGMENT_SHADER_DERIVATIVE_HINT};

static float second_limit(const struct context *context, GLenum name)
{
    struct answer answer;
    return limits_query(context, name, &answer) && answer.count > 1 ? (float)answer.floats[1] : 1;
}

static void create(struct context *context)
{
    const struct stencil_face face = {GL_ALWAYS, 0,       UINT32_MAX, UINT32_MAX,
                                      GL_KEEP,   GL_KEEP, GL_KEEP};
    bool legacy = context_has_fixed_function(context);
    struct render_state *render = context->render = NEW(struct render_state);
    *render = (struct render_state){
        .enabled = {[CAP_DITHER] = 1,
                    [CAP_MULTISAMPLE] = 1,
                    [CAP_BLEND_ADVANCED_COHERENT] = 1,
                    [CAP_DEBUG_OUTPUT] = context->debug,
                    [CAP_FRAMEBUFFER_SRGB] = context->features.es,
                    [CAP_PROGRAM_POINT_SIZE] = context->features.es && !legacy,
                    [CAP_TEXTURE_CUBE_MAP_SEAMLESS] =
                        context_has_version(context, NO_GL, SINCE_ES(3, 0)),
                    [CAP_PRIMITIVE_RESTART_FIXED_INDEX] = context->features.webgl == 2},
        .color = {.logic_op = GL_COPY,
                  .clear_type = GL_FLOAT,
                  .clamp_fragment = legacy ? GL_FIXED_ONLY : GL_FALSE,
                  .clamp_read = GL_FIXED_ONLY},
        .depth = {GL_LESS, true, 1},
        .stencil = {{face, face}, .idle_back = face},
        .polygon = {GL_BACK, GL_CCW, {GL_FILL, GL_FILL}},
        .point =
            {1, 0, second_limit(context, GL_ALIASED_POINT_SIZE_RANGE), 1, {1, 0, 0}, GL_UPPER_LEFT},
        .multisample = {.coverage = 1, .mask = UINT32_MAX},
        .line_width = 1,
        .provoking_vertex = GL_LAST_VERTEX_CONVENTION,
        .clamp_vertex = legacy,
        .clip_origin = GL_LOWER_LEFT,
        .clip_depth_mode = GL_NEGATIVE_ONE_TO_ONE};
    for (int i = 0; i < MAX_COLOR_ATTACHMENTS; i++) {
        render->color.blend[i] =
            (struct blend_state){GL_ONE, GL_ZERO, GL_ONE, GL_ZERO, GL_FUNC_ADD, GL_FUNC_ADD};
        render->color.masks[i] = COMPONENT_ALL;
    }
    for (int i = 0; i < MAX_VIEWPORTS; i++)
        render->viewports[i].far = 1;
    for (int i = 0; i < HINT_COUNT; i++)
        render->hints[i] = GL_DONT_CARE;
}

static void destroy(struct context *context)
{
    free(context->render);
}

static void surfaces_changed(struct context *context, bool first)
{
    const struct surface *surface = context->draw_surface;
    for (int i = 0; first && i < MAX_VIEWPORTS; i++) {
        render_set_viewport(context, i,
                            (float[]){0, 0, (float)surface->width, (float)surface->height});
        context->render->scissors[i] = (struct rect){0, 0, surface->width, surface->height};
    }
}

const struct context_part render_part = {create, destroy, surfaces_changed, render_query,
                                         render_query_indexed};

int render_hint_index(const struct context *context, GLenum target)
{
    for (int i = 0; i < HINT_COUNT; i++)
        if (hint_targets[i] == target && context_has_enum(context, target))
            return i;
    return -1;
}

void render_set_viewport(struct context *context, int index, const float rectangle[4])
{
    struct viewport *viewport = &context->render->viewports[index];
    bool bounded = context_has_enum(context, GL_VIEWPORT_BOUNDS_RANGE);
    float least = bounded ? (float)context_limit(context, GL_VIEWPORT_BOUNDS_RANGE) : -0x1p31F;
    float most = bounded ? second_limit(context, GL_VIEWPORT_BOUNDS_RANGE) : 0x1p31F;
    viewport->x = fminf(fmaxf(rectangle[0], least), most);
    viewport->y = fminf(fmaxf(rectangle[1], least), most);
    viewport->width = fminf(rectangle[2], (float)context_limit(context, GL_MAX_VIEWPORT_DIMS));
    viewport->height = fminf(rectangle[3], second_limit(context, GL_MAX_VIEWPORT_DIMS));
}

#define GROUP(bit, member)                                                                   \
    {                                                                                        \
        bit, offsetof(struct render_state, member), sizeof((struct render_state *)0)->member \
    }
static const struct {
    GLbitfield bit;
    size_t offset, size;
} groups[] = {
    GROUP(GL_COLOR_BUFFER_BIT, color),
    GROUP(GL_DEPTH_BUFFER_BIT, depth),
    GROUP(GL_STENCIL_BUFFER_BIT, stencil),
    GROUP(GL_VIEWPORT_BIT, viewports),
    GROUP(GL_SCISSOR_BIT, scissors),
    GROUP(GL_POLYGON_BIT, polygon),
    GROUP(GL_POINT_BIT, point),
    GROUP(GL_MULTISAMPLE_BIT, multisample),
    GROUP(GL_LINE_BIT, line_width),
    GROUP(GL_LIGHTING_BIT, provoking_vertex),
    GROUP(GL_LIGHTING_BIT, clamp_vertex),
    GROUP(GL_TRANSFORM_BIT, clip_origin),
    GROUP(GL_TRANSFORM_BIT, clip_depth_mode),
    GROUP(GL_HINT_BIT, hints),
};

void render_restore(struct render_state *to, const struct render_state *from, GLbitfield mask)
{
    for (size_t i = 0; i < COUNT_OF(groups); i++)
        if (mask & groups[i].bit)
            memcpy((char *)to + groups[i].offset, (const char *)from + groups[i].offset,
                   groups[i].size);
    capabilities_restore(to, from, mask);
}

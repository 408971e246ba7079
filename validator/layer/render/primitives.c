// The state of clipping, the viewport and rasterisation.
#include "formats/base/integers.h"
#include "reference/state/vertex_array.h"
#include "validator/layer/family.h"
#include "validator/rules/render.h"

#include <math.h>
#include <string.h>

static struct render_state *state(void)
{
    return layer_context()->render;
}

// Viewports from `first` on, each with its own values or, with a stride of 0, all with the same.
struct viewport_run {
    GLuint first;
    GLsizei count;
    int stride;
};

static const struct viewport_run every_viewport = {0, MAX_VIEWPORTS, 0};

static bool check_run(struct viewport_run run, const void *values)
{
    if (run.stride)
        check_indices(layer_context(), run.first, run.count, GL_MAX_VIEWPORTS);
    return !verdict_current()->refusals && values;
}

static void set_viewports(struct viewport_run run, const GLfloat *values)
{
    bool readable = check_run(run, values);
    for (int i = 0; readable && i < (run.stride ? run.count : 1); i++)
        check_not_negative(layer_context(), "the width or height",
                           fminf(values[4 * i + 2], values[4 * i + 3]));
    if (!layer_accepts() || !values)
        return;
    for (int i = 0; i < (run.stride ? run.count : 1); i++)
        render_set_viewport(layer_context(), (int)run.first + i, values + i * run.stride);
    struct viewport *viewports = state()->viewports;
    for (int i = 1; !run.stride && i < run.count; i++) {
        viewports[i].x = viewports->x;
        viewports[i].y = viewports->y;
        viewports[i].width = viewports->width;
        viewports[i].height = viewports->height;
    }
}

static void set_scissors(struct viewport_run run, const GLint *values)
{
    bool readable = check_run(run, values);
    for (int i = 0; readable && i < (run.stride ? run.count : 1); i++)
        check_not_negative(layer_context(), "the width or height",
                           min_int(values[4 * i + 2], values[4 * i + 3]));
    if (!layer_accepts() || !values)
        return;
    struct rect *scissors = state()->scissors + run.first;
    for (int i = 0; i < run.count; i++, values += run.stride)
        scissors[i] = (struct rect){values[0], values[1], values[2], values[3]};
}

static void set_depth_ranges(struct viewport_run run, const GLdouble *values)
{
    if (check_run(run, values) && run.count)
        check_depth_range(layer_context(), values[0], values[1]);
    bool sets = layer_accepts() && values;
    for (int i = 0; sets && i < run.count; i++, values += run.stride) {
        state()->viewports[(int)run.first + i].near = (float)fmin(fmax(values[0], 0), 1);
        state()->viewports[(int)run.first + i].far = (float)fmin(fmax(values[1], 0), 1);
    }
}

ENTRY(void, glViewport, GLint x, GLint y, GLsizei width, GLsizei height)
{
    set_viewports(every_viewport, (float[]){(float)x, (float)y, (float)width, (float)height});
}

ENTRY(void, glViewportIndexedf, GLuint index, GLfloat x, GLfloat y, GLfloat width, GLfloat height)
{
    set_viewports((struct viewport_run){index, 1, 4}, (float[]){x, y, width, height});
}

ENTRY(void, glViewportIndexedfv, GLuint index, const GLfloat *values)
{
    set_viewports((struct viewport_run){index, 1, 4}, values);
}

ENTRY(void, glViewportArrayv, GLuint first, GLsizei count, const GLfloat *values)
{
    set_viewports((struct viewport_run){first, count, 4}, values);
}

ENTRY(void, glScissor, GLint x, GLint y, GLsizei width, GLsizei height)
{
    set_scissors(every_viewport, (GLint[]){x, y, width, height});
}

ENTRY(void, glScissorIndexed, GLuint index, GLint x, GLint y, GLsizei width, GLsizei height)
{
    set_scissors((struct viewport_run){index, 1, 4}, (GLint[]){x, y, width, height});
}

ENTRY(void, glScissorIndexedv, GLuint index, const GLint *values)
{
    set_scissors((struct viewport_run){index, 1, 4}, values);
}

ENTRY(void, glScissorArrayv, GLuint first, GLsizei count, const GLint *values)
{
    set_scissors((struct viewport_run){first, count, 4}, values);
}

ENTRY(void, glDepthRange, GLdouble near, GLdouble far)
{
    set_depth_ranges(every_viewport, (double[]){near, far});
}

ENTRY(void, glDepthRangef, GLfloat near, GLfloat far)
{
    entry_glDepthRange(near, far);
}

ENTRY(void, glDepthRangeIndexed, GLuint index, GLdouble near, GLdouble far)
{
    set_depth_ranges((struct viewport_run){index, 1, 2}, (double[]){near, far});
}

ENTRY(void, glDepthRangeArrayv, GLuint first, GLsizei count, const GLdouble *values)
{
    set_depth_ranges((struct viewport_run){first, count, 2}, values);
}

ENTRY(void, glDepthRangeIndexedfOES, GLuint index, GLfloat near, GLfloat far)
{
    entry_glDepthRangeIndexed(index, near, far);
}

ENTRY(void, glDepthRangeArrayfvOES, GLuint first, GLsizei count, const GLfloat *values)
{
    bool readable = check_run((struct viewport_run){first, count, 2}, values);
    for (GLsizei i = 0; readable && i < count; i++)
        entry_glDepthRangeIndexed(first + (GLuint)i, values[2 * i], values[2 * i + 1]);
}

ENTRY(void, glPrimitiveBoundingBox, GLfloat least_x, GLfloat least_y, GLfloat least_z,
      GLfloat least_w, GLfloat greatest_x, GLfloat greatest_y, GLfloat greatest_z,
      GLfloat greatest_w)
{
    const float box[] = {least_x,    least_y,    least_z,    least_w,
                         greatest_x, greatest_y, greatest_z, greatest_w};
    memcpy(layer_context()->vertices->bounding_box, box, sizeof box);
}

ENTRY(void, glClipControl, GLenum origin, GLenum depth)
{
    check_known(layer_context(), "origin", origin,
                origin == GL_LOWER_LEFT || origin == GL_UPPER_LEFT);
    check_known(layer_context(), "depth", depth,
                depth == GL_NEGATIVE_ONE_TO_ONE || depth == GL_ZERO_TO_ONE);
    if (!layer_accepts())
        return;
    state()->clip_origin = origin;
    state()->clip_depth_mode = depth;
}

ENTRY(void, glProvokingVertex, GLenum mode)
{
    check_known(layer_context(), "mode", mode,
                mode == GL_FIRST_VERTEX_CONVENTION || mode == GL_LAST_VERTEX_CONVENTION);
    if (layer_accepts())
        state()->provoking_vertex = mode;
}

ENTRY(void, glCullFace, GLenum face)
{
    check_face(layer_context(), face);
    if (layer_accepts())
        state()->polygon.cull_face = face;
}

ENTRY(void, glFrontFace, GLenum mode)
{
    check_known(layer_context(), "mode", mode, mode == GL_CW || mode == GL_CCW);
    if (layer_accepts())
        state()->polygon.front_face = mode;
}

ENTRY(void, glPolygonMode, GLenum face, GLenum mode)
{
    check_polygon_mode(layer_context(), face, mode);
    for (int back = 0; layer_accepts() && back < 2; back++)
        if (face != (back ? GL_FRONT : GL_BACK))
            state()->polygon.modes[back] = mode;
}

ENTRY(void, glPolygonOffsetClamp, GLfloat factor, GLfloat units, GLfloat clamp)
{
    state()->polygon.offset_factor = factor;
    state()->polygon.offset_units = units;
    state()->polygon.offset_clamp = clamp;
}

ENTRY(void, glPolygonOffset, GLfloat factor, GLfloat units)
{
    entry_glPolygonOffsetClamp(factor, units, 0);
}

ENTRY(void, glLineWidth, GLfloat width)
{
    check_line_width(layer_context(), width);
    if (layer_accepts())
        state()->line_width = width;
}

ENTRY(void, glPointSize, GLfloat size)
{
    check_positive(layer_context(), "size", size);
    if (layer_accepts())
        state()->point.size = size;
}

static void set_point_parameter(struct api_call *call, const void *data)
{
    (void)data;
    struct context *context = layer_context();
    struct point_state *point = &state()->point;
    GLenum name = (GLenum)call->args[0].u;
    bool attenuation = name == GL_POINT_DISTANCE_ATTENUATION &&
                       api_functions[call->function].params[1].indirection;
    float *const sizes[] = {&point->size_min, &point->size_max, &point->fade_threshold};
    float *size = name - GL_POINT_SIZE_MIN < 3 ? sizes[name - GL_POINT_SIZE_MIN] : NULL;
    bool origin = name == GL_POINT_SPRITE_COORD_ORIGIN;
    float value = 0;
    check_known(context, "pname", name,
                (size || attenuation || origin) && context_has_enum(context, name));
    if (size || origin)
        family_values(call, 1, 1, false, &value);
    if (origin)
        check_sprite_origin(context, value);
    else
        check_not_negative(context, api_enum_name(name), value);
    if (!layer_accepts())
        return;
    if (attenuation)
        family_values(call, 1, 3, false, point->attenuation);
    else if (size)
        *size = value;
    else
        point->sprite_origin = (GLenum)value;
}
FAMILY(set_point_parameter, NULL, glPointParameterf, glPointParameterfv, glPointParameteri,
       glPointParameteriv)

ENTRY(void, glHint, GLenum target, GLenum mode)
{
    struct context *context = layer_context();
    int index = render_hint_index(context, target);
    check_known(context, "target", target, index >= 0);
    check_known(context, "mode", mode, mode >= GL_DONT_CARE && mode <= GL_NICEST);
    if (layer_accepts())
        state()->hints[index] = mode;
}

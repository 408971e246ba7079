#include "replayer/look/state/fields.h"

#include "reference/legacy/state.h"
#include "reference/state/feedback.h"
#include "reference/state/framebuffer.h"
#include "reference/state/program.h"
#include "reference/state/render.h"

// clang-format off
#define AT(holder, type, member) HELD_BY_##holder, 8 * offsetof(struct type, member)
#define CONTEXT(member) AT(CONTEXT, context, member)
#define RENDER(member) AT(RENDER, render_state, member)
#define LEGACY(member) AT(LEGACY, legacy_state, member)
#define VERTICES(member) AT(VERTICES, vertex_state, member)
#define SAMPLER(member) AT(OBJECT, sampler_state, member)
#define TEXTURE(member) AT(OBJECT, texture_parameters, member)

// After the place come the type, the number of components, the setters, and any other members.
#define ROW(section, name, place, type, ...) \
    {section, "GL_" #name, GL_##name, place, FIELD_##type, __VA_ARGS__}
#define ENABLES {API_glEnable, API_glDisable, API_glEnablei, API_glDisablei}, .by_name = true
#define CAPABILITY(section, name, ...) \
    ROW(section, name, RENDER(enabled[CAP_##name]), BIT, 1, ENABLES, __VA_ARGS__)
#define SWITCH(section, name) \
    ROW(section, name, LEGACY(now.switches.global[SWITCH_##name]), BOOL, 1, ENABLES)
#define CLIP_DISTANCE(n) \
    ROW("primitives", CLIP_DISTANCE##n, RENDER(enabled[CAP_CLIP_DISTANCE]) + (n), BIT, 1, ENABLES)
#define LIGHT(n) \
    ROW("fixed function", LIGHT##n, LEGACY(now.switches.global[SWITCH_LIGHT0 + (n)]), BOOL, 1, ENABLES)
#define PER_VIEWPORT(type) .indices = MAX_VIEWPORTS, .stride = 8 * sizeof(type)
#define PER_BUFFER(type) .indices = MAX_COLOR_ATTACHMENTS, .stride = 8 * sizeof(type)
#define BLEND_FACTOR(name, member) \
    ROW("blending and colour", name, RENDER(color.blend[0].member), FACTOR, 1, \
        {API_glBlendFunc, API_glBlendFuncSeparate, API_glBlendFunci, API_glBlendFuncSeparatei}, \
        PER_BUFFER(struct blend_state))
#define BLEND_EQUATION(name, member) \
    ROW("blending and colour", name, RENDER(color.blend[0].member), ENUM, 1, \
        {API_glBlendEquation, API_glBlendEquationSeparate, API_glBlendEquationi, \
         API_glBlendEquationSeparatei}, PER_BUFFER(struct blend_state))
#define STENCIL(name, member, type, function) \
    ROW("depth and stencil", STENCIL_##name, RENDER(stencil.faces[0].member), type, 1, \
        {API_##function, API_##function##Separate}, .face = GL_FRONT), \
    ROW("depth and stencil", STENCIL_BACK_##name, RENDER(stencil.faces[1].member), type, 1, \
        {API_##function, API_##function##Separate}, .face = GL_BACK)
#define POINT(name, member, type, count) \
    ROW("primitives", name, RENDER(point.member), type, count, {API_glPointParameterf, \
        API_glPointParameterfv, API_glPointParameteri, API_glPointParameteriv}, .by_name = true)
#define STORE(name, member, type) \
    ROW("pixel store", UNPACK_##name, CONTEXT(unpack.member), type, 1, \
        {API_glPixelStorei, API_glPixelStoref}, .by_name = true), \
    ROW("pixel store", PACK_##name, CONTEXT(pack.member), type, 1, \
        {API_glPixelStorei, API_glPixelStoref}, .by_name = true)
#define BUFFER(name, target) \
    ROW("bindings", name, AT(BUFFERS, buffer_state, bound[BUFFER_##target]), OBJECT, 1)
#define OFFSET(name, member, ...) \
    ROW("primitives", name, RENDER(polygon.member), FLOAT, 1, {API_glPolygonOffsetClamp, __VA_ARGS__})

const struct field context_fields[] = {
    ROW("program", CURRENT_PROGRAM, AT(PROGRAMS, program_state, current), OBJECT, 1,
        {API_glUseProgram}, .essential = true),
    ROW("program", PROGRAM_PIPELINE_BINDING, AT(PROGRAMS, program_state, pipeline), OBJECT, 1,
        {API_glBindProgramPipeline}),
    ROW("program", VERTEX_PROGRAM_ARB, RENDER(enabled[CAP_VERTEX_PROGRAM]), BIT, 1, ENABLES),
    ROW("program", FRAGMENT_PROGRAM_ARB, RENDER(enabled[CAP_FRAGMENT_PROGRAM]), BIT, 1, ENABLES),
    ROW("vertices", VERTEX_ARRAY_BINDING, VERTICES(bound), OBJECT, 1,
        {API_glBindVertexArray, API_glBindVertexArrayAPPLE}, .essential = true),
    CAPABILITY("vertices", PRIMITIVE_RESTART, .essential = false),
    CAPABILITY("vertices", PRIMITIVE_RESTART_FIXED_INDEX, .essential = false),
    ROW("vertices", PRIMITIVE_RESTART_INDEX, VERTICES(restart_index), MASK, 1,
        {API_glPrimitiveRestartIndex}),
    ROW("tessellation", PATCH_VERTICES, VERTICES(patch_vertices), INTEGER, 1, {API_glPatchParameteri}),
    ROW("tessellation", PATCH_DEFAULT_OUTER_LEVEL, VERTICES(patch_outer_levels), FLOAT, 4,
        {API_glPatchParameterfv}, .by_name = true),
    ROW("tessellation", PATCH_DEFAULT_INNER_LEVEL, VERTICES(patch_inner_levels), FLOAT, 2,
        {API_glPatchParameterfv}, .by_name = true),
    ROW("transform feedback", TRANSFORM_FEEDBACK_BINDING, AT(FEEDBACK, feedback_state, bound),
        OBJECT, 1, {API_glBindTransformFeedback}),

    CAPABILITY("primitives", RASTERIZER_DISCARD, .essential = false),
    ROW("primitives", VIEWPORT, RENDER(viewports[0].x), FLOAT, 4, {API_glViewport,
        API_glViewportArrayv, API_glViewportIndexedf, API_glViewportIndexedfv},
        PER_VIEWPORT(struct viewport), .essential = true),
    ROW("primitives", DEPTH_RANGE, RENDER(viewports[0].near), FLOAT, 2, {API_glDepthRange,
        API_glDepthRangef, API_glDepthRangeArrayv, API_glDepthRangeIndexed,
        API_glDepthRangeArrayfvOES, API_glDepthRangeIndexedfOES}, PER_VIEWPORT(struct viewport)),
    ROW("primitives", CLIP_ORIGIN, RENDER(clip_origin), ENUM, 1, {API_glClipControl}),
    ROW("primitives", CLIP_DEPTH_MODE, RENDER(clip_depth_mode), ENUM, 1, {API_glClipControl}),
    CLIP_DISTANCE(0), CLIP_DISTANCE(1), CLIP_DISTANCE(2), CLIP_DISTANCE(3),
    CLIP_DISTANCE(4), CLIP_DISTANCE(5), CLIP_DISTANCE(6), CLIP_DISTANCE(7),
    CAPABILITY("primitives", DEPTH_CLAMP, .essential = false),
    CAPABILITY("primitives", CULL_FACE, .essential = true),
    ROW("primitives", CULL_FACE_MODE, RENDER(polygon.cull_face), ENUM, 1, {API_glCullFace},
        .essential = true),
    ROW("primitives", FRONT_FACE, RENDER(polygon.front_face), ENUM, 1, {API_glFrontFace},
        .essential = true),
    ROW("primitives", POLYGON_MODE, RENDER(polygon.modes), ENUM, 2, {API_glPolygonMode}),
    CAPABILITY("primitives", POLYGON_OFFSET_FILL, .essential = false),
    CAPABILITY("primitives", POLYGON_OFFSET_LINE, .essential = false),
    CAPABILITY("primitives", POLYGON_OFFSET_POINT, .essential = false),
    OFFSET(POLYGON_OFFSET_FACTOR, offset_factor, API_glPolygonOffset),
    OFFSET(POLYGON_OFFSET_UNITS, offset_units, API_glPolygonOffset),
    OFFSET(POLYGON_OFFSET_CLAMP, offset_clamp, 0),
    CAPABILITY("primitives", POLYGON_SMOOTH, .essential = false),
    SWITCH("primitives", POLYGON_STIPPLE),
    ROW("primitives", PROVOKING_VERTEX, RENDER(provoking_vertex), ENUM, 1, {API_glProvokingVertex}),
    ROW("primitives", SHADE_MODEL, LEGACY(now.lighting.shade_model), ENUM, 1, {API_glShadeModel}),
    ROW("primitives", LINE_WIDTH, RENDER(line_width), FLOAT, 1, {API_glLineWidth}),
    CAPABILITY("primitives", LINE_SMOOTH, .essential = false),
    SWITCH("primitives", LINE_STIPPLE),
    ROW("primitives", LINE_STIPPLE_REPEAT, LEGACY(now.line.stipple_factor), INTEGER, 1,
        {API_glLineStipple}),
    ROW("primitives", LINE_STIPPLE_PATTERN, LEGACY(now.line.stipple_pattern), MASK, 1,
        {API_glLineStipple}),
    ROW("primitives", POINT_SIZE, RENDER(point.size), FLOAT, 1, {API_glPointSize}),
    CAPABILITY("primitives", PROGRAM_POINT_SIZE, .essential = false),
    POINT(POINT_SIZE_MIN, size_min, FLOAT, 1),
    POINT(POINT_SIZE_MAX, size_max, FLOAT, 1),
    POINT(POINT_FADE_THRESHOLD_SIZE, fade_threshold, FLOAT, 1),
    POINT(POINT_DISTANCE_ATTENUATION, attenuation, FLOAT, 3),
    POINT(POINT_SPRITE_COORD_ORIGIN, sprite_origin, ENUM, 1),
    SWITCH("primitives", POINT_SMOOTH),
    SWITCH("primitives", POINT_SPRITE),

    CAPABILITY("fragments", SCISSOR_TEST, .indices = MAX_VIEWPORTS, .stride = 1, .essential = true),
    ROW("fragments", SCISSOR_BOX, RENDER(scissors), INTEGER, 4, {API_glScissor, API_glScissorArrayv,
        API_glScissorIndexed, API_glScissorIndexedv}, PER_VIEWPORT(struct rect)),
    SWITCH("fragments", ALPHA_TEST),
    ROW("fragments", ALPHA_TEST_FUNC, LEGACY(now.color_buffer.alpha_function), ENUM, 1,
        {API_glAlphaFunc}),
    ROW("fragments", ALPHA_TEST_REF, LEGACY(now.color_buffer.alpha_reference), FLOAT, 1,
        {API_glAlphaFunc}),
    CAPABILITY("fragments", MULTISAMPLE, .essential = false),
    CAPABILITY("fragments", SAMPLE_ALPHA_TO_COVERAGE, .essential = false),
    CAPABILITY("fragments", SAMPLE_ALPHA_TO_ONE, .essential = false),
    CAPABILITY("fragments", SAMPLE_COVERAGE, .essential = false),
    ROW("fragments", SAMPLE_COVERAGE_VALUE, RENDER(multisample.coverage), FLOAT, 1,
        {API_glSampleCoverage}),
    ROW("fragments", SAMPLE_COVERAGE_INVERT, RENDER(multisample.coverage_invert), BOOL, 1,
        {API_glSampleCoverage}),
    CAPABILITY("fragments", SAMPLE_MASK, .essential = false),
    ROW("fragments", SAMPLE_MASK_VALUE, RENDER(multisample.mask), MASK, 1, {API_glSampleMaski}),
    CAPABILITY("fragments", SAMPLE_SHADING, .essential = false),
    ROW("fragments", MIN_SAMPLE_SHADING_VALUE, RENDER(multisample.min_shading), FLOAT, 1,
        {API_glMinSampleShading}),
    CAPABILITY("fragments", TEXTURE_CUBE_MAP_SEAMLESS, .essential = false),

    CAPABILITY("depth and stencil", DEPTH_TEST, .essential = true),
    ROW("depth and stencil", DEPTH_FUNC, RENDER(depth.function), ENUM, 1, {API_glDepthFunc},
        .essential = true),
    ROW("depth and stencil", DEPTH_WRITEMASK, RENDER(depth.write), BOOL, 1, {API_glDepthMask},
        .essential = true),
    ROW("depth and stencil", DEPTH_CLEAR_VALUE, RENDER(depth.clear), FLOAT, 1,
        {API_glClearDepth, API_glClearDepthf}),
    CAPABILITY("depth and stencil", STENCIL_TEST, .essential = true),
    STENCIL(FUNC, function, ENUM, glStencilFunc),
    STENCIL(REF, reference, INTEGER, glStencilFunc),
    STENCIL(VALUE_MASK, value_mask, MASK, glStencilFunc),
    STENCIL(FAIL, fail, FACTOR, glStencilOp),
    STENCIL(PASS_DEPTH_FAIL, depth_fail, FACTOR, glStencilOp),
    STENCIL(PASS_DEPTH_PASS, pass, FACTOR, glStencilOp),
    STENCIL(WRITEMASK, write_mask, MASK, glStencilMask),
    ROW("depth and stencil", STENCIL_CLEAR_VALUE, RENDER(stencil.clear), INTEGER, 1,
        {API_glClearStencil}),

    CAPABILITY("blending and colour", BLEND, .indices = MAX_COLOR_ATTACHMENTS, .stride = 1,
               .essential = true),
    BLEND_FACTOR(BLEND_SRC_RGB, source_rgb),
    BLEND_FACTOR(BLEND_DST_RGB, target_rgb),
    BLEND_FACTOR(BLEND_SRC_ALPHA, source_alpha),
    BLEND_FACTOR(BLEND_DST_ALPHA, target_alpha),
    BLEND_EQUATION(BLEND_EQUATION_RGB, equation_rgb),
    BLEND_EQUATION(BLEND_EQUATION_ALPHA, equation_alpha),
    ROW("blending and colour", BLEND_COLOR, RENDER(color.blend_color), FLOAT, 4, {API_glBlendColor}),
    CAPABILITY("blending and colour", COLOR_LOGIC_OP, .essential = false),
    ROW("blending and colour", LOGIC_OP_MODE, RENDER(color.logic_op), ENUM, 1, {API_glLogicOp}),
    CAPABILITY("blending and colour", FRAMEBUFFER_SRGB, .essential = false),
    CAPABILITY("blending and colour", DITHER, .essential = false),
    ROW("blending and colour", CLAMP_VERTEX_COLOR, RENDER(clamp_vertex), ENUM, 1,
        {API_glClampColor}, .by_name = true),
    ROW("blending and colour", CLAMP_FRAGMENT_COLOR, RENDER(color.clamp_fragment), ENUM, 1,
        {API_glClampColor}, .by_name = true),
    ROW("blending and colour", CLAMP_READ_COLOR, RENDER(color.clamp_read), ENUM, 1,
        {API_glClampColor}, .by_name = true),
    ROW("blending and colour", COLOR_WRITEMASK, RENDER(color.masks), COMPONENTS, 1,
        {API_glColorMask, API_glColorMaski}, PER_BUFFER(unsigned), .essential = true),
    ROW("blending and colour", COLOR_CLEAR_VALUE, RENDER(color.clear), FLOAT, 4, {API_glClearColor}),

    ROW("fixed function", MATRIX_MODE, LEGACY(now.transform.matrix_mode), ENUM, 1,
        {API_glMatrixMode}),
    ROW("fixed function", CURRENT_COLOR, LEGACY(now.current.attributes[ATTRIBUTE_COLOR]), FLOAT, 4),
    ROW("fixed function", CURRENT_NORMAL, LEGACY(now.current.attributes[ATTRIBUTE_NORMAL]), FLOAT, 3),
    ROW("fixed function", CURRENT_RASTER_POSITION, LEGACY(now.current.raster.position), FLOAT, 4),
    ROW("fixed function", CURRENT_RASTER_POSITION_VALID, LEGACY(now.current.raster_valid), BOOL, 1),
    SWITCH("fixed function", NORMALIZE),
    SWITCH("fixed function", RESCALE_NORMAL),
    SWITCH("fixed function", LIGHTING),
    LIGHT(0), LIGHT(1), LIGHT(2), LIGHT(3), LIGHT(4), LIGHT(5), LIGHT(6), LIGHT(7),
    SWITCH("fixed function", COLOR_MATERIAL),
    ROW("fixed function", COLOR_MATERIAL_FACE, LEGACY(now.lighting.color_material_face), ENUM, 1,
        {API_glColorMaterial}),
    ROW("fixed function", COLOR_MATERIAL_PARAMETER, LEGACY(now.lighting.color_material_mode), ENUM,
        1, {API_glColorMaterial}),
    SWITCH("fixed function", COLOR_SUM),
    SWITCH("fixed function", FOG),

    {"bindings", "active texture unit", GL_ACTIVE_TEXTURE, AT(TEXTURES, texture_state, active_unit),
     FIELD_INTEGER, 1, {API_glActiveTexture}},
    {"bindings", "client's active texture unit", GL_CLIENT_ACTIVE_TEXTURE, LEGACY(client_unit),
     FIELD_INTEGER, 1, {API_glClientActiveTexture}},
    ROW("bindings", RENDERBUFFER_BINDING, AT(FRAMEBUFFERS, framebuffer_state, renderbuffer), OBJECT,
        1, {API_glBindRenderbuffer, API_glBindRenderbufferEXT}),
    BUFFER(ARRAY_BUFFER, ARRAY),
    BUFFER(PIXEL_PACK_BUFFER, PIXEL_PACK),
    BUFFER(PIXEL_UNPACK_BUFFER, PIXEL_UNPACK),
    BUFFER(UNIFORM_BUFFER, UNIFORM),
    BUFFER(SHADER_STORAGE_BUFFER, SHADER_STORAGE),
    BUFFER(ATOMIC_COUNTER_BUFFER, ATOMIC_COUNTER),
    BUFFER(TRANSFORM_FEEDBACK_BUFFER, TRANSFORM_FEEDBACK),
    BUFFER(TEXTURE_BUFFER, TEXTURE),
    BUFFER(COPY_READ_BUFFER, COPY_READ),
    BUFFER(COPY_WRITE_BUFFER, COPY_WRITE),
    BUFFER(DRAW_INDIRECT_BUFFER, DRAW_INDIRECT),
    BUFFER(DISPATCH_INDIRECT_BUFFER, DISPATCH_INDIRECT),
    BUFFER(PARAMETER_BUFFER, PARAMETER),
    BUFFER(QUERY_BUFFER, QUERY),

    STORE(ALIGNMENT, alignment, INTEGER),
    STORE(ROW_LENGTH, row_length, INTEGER),
    STORE(IMAGE_HEIGHT, image_height, INTEGER),
    STORE(SKIP_PIXELS, skip_pixels, INTEGER),
    STORE(SKIP_ROWS, skip_rows, INTEGER),
    STORE(SKIP_IMAGES, skip_images, INTEGER),
    STORE(SWAP_BYTES, swap_bytes, BOOL),
    STORE(LSB_FIRST, lsb_first, BOOL),
    {0},
};

const struct field sampler_fields[] = {
    ROW(NULL, TEXTURE_MIN_FILTER, SAMPLER(min_filter), ENUM, 1, .essential = true),
    ROW(NULL, TEXTURE_MAG_FILTER, SAMPLER(mag_filter), ENUM, 1, .essential = true),
    ROW(NULL, TEXTURE_WRAP_S, SAMPLER(wrap[0]), ENUM, 1, .essential = true),
    ROW(NULL, TEXTURE_WRAP_T, SAMPLER(wrap[1]), ENUM, 1, .essential = true),
    ROW(NULL, TEXTURE_WRAP_R, SAMPLER(wrap[2]), ENUM, 1),
    ROW(NULL, TEXTURE_MIN_LOD, SAMPLER(min_lod), FLOAT, 1),
    ROW(NULL, TEXTURE_MAX_LOD, SAMPLER(max_lod), FLOAT, 1),
    ROW(NULL, TEXTURE_LOD_BIAS, SAMPLER(lod_bias), FLOAT, 1),
    ROW(NULL, TEXTURE_COMPARE_MODE, SAMPLER(compare_mode), ENUM, 1),
    ROW(NULL, TEXTURE_COMPARE_FUNC, SAMPLER(compare_func), ENUM, 1),
    ROW(NULL, TEXTURE_BORDER_COLOR, SAMPLER(border_color), FLOAT, 4),
    ROW(NULL, TEXTURE_MAX_ANISOTROPY, SAMPLER(max_anisotropy), FLOAT, 1),
    ROW(NULL, TEXTURE_SRGB_DECODE_EXT, SAMPLER(srgb_decode), ENUM, 1),
    ROW(NULL, TEXTURE_REDUCTION_MODE_ARB, SAMPLER(reduction), ENUM, 1),
    {0},
};

const struct field texture_fields[] = {
    ROW(NULL, TEXTURE_BASE_LEVEL, TEXTURE(base_level), INTEGER, 1),
    ROW(NULL, TEXTURE_MAX_LEVEL, TEXTURE(max_level), INTEGER, 1),
    ROW(NULL, TEXTURE_SWIZZLE_RGBA, TEXTURE(swizzle), FACTOR, 4),
    ROW(NULL, DEPTH_TEXTURE_MODE, TEXTURE(depth_mode), ENUM, 1),
    ROW(NULL, DEPTH_STENCIL_TEXTURE_MODE, TEXTURE(depth_stencil_mode), ENUM, 1),
    ROW(NULL, GENERATE_MIPMAP, TEXTURE(generate_mipmap), BOOL, 1),
    {0},
};
// clang-format on

const void *field_holder(const struct field *field, const struct context *context)
{
    const void *const holders[] = {
        [HELD_BY_CONTEXT] = context,
        [HELD_BY_RENDER] = context->render,
        [HELD_BY_LEGACY] = context_has_fixed_function(context) ? context->legacy : NULL,
        [HELD_BY_VERTICES] = context->vertices,
        [HELD_BY_BUFFERS] = context->buffers,
        [HELD_BY_TEXTURES] = context->textures,
        [HELD_BY_FRAMEBUFFERS] = context->framebuffers,
        [HELD_BY_PROGRAMS] = context->programs,
        [HELD_BY_FEEDBACK] = context->feedback,
        [HELD_BY_OBJECT] = NULL,
    };
    return holders[field->holder];
}

struct place field_place(const struct field *field, const void *holder, int index)
{
    size_t bits = field->type == FIELD_BIT      ? 1
                  : field->type == FIELD_BOOL   ? 8
                  : field->type == FIELD_OBJECT ? 8 * sizeof(void *)
                                                : 32;
    struct place place = place_of_bit(holder, field->bit + (size_t)index * field->stride);
    place.count = bits * (size_t)field->count;
    return place;
}

const struct field *field_find(const struct field *table, GLenum name)
{
    while (table->key && table->name != name)
        table++;
    return table->key ? table : NULL;
}

const GLenum unit_capabilities[UNIT_SWITCH_COUNT] = {
    GL_TEXTURE_1D,    GL_TEXTURE_2D,    GL_TEXTURE_RECTANGLE, GL_TEXTURE_3D,   GL_TEXTURE_CUBE_MAP,
    GL_TEXTURE_GEN_S, GL_TEXTURE_GEN_T, GL_TEXTURE_GEN_R,     GL_TEXTURE_GEN_Q};

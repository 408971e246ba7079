#include "reference/state/render_query.h"
#include "reference/state/assembly.h"

#include "formats/base/alloc.h"
#include "reference/state/framebuffer.h"
#include "reference/state/render.h"

#include <math.h>
#include <string.h>

enum value_kind {
    INTEGERS,
    MASK, // a driver may keep only the bits that it uses
    UNSIGNED_MASK,
    FLAG,
    FLOATS,
    FRACTIONS,
    COLOR, // clamped or not, by version and by glClampColor
    COMPONENTS,
};

struct state_row {
    GLenum name;
    enum value_kind kind;
    size_t offset;
    int count;          // 0 for 1
    GLenum index_limit; // if it is indexed, with `stride` bytes from one index to the next
    size_t stride;
};

#define AT(member) offsetof(struct render_state, member)
#define BLEND(name, member)                                                \
    {                                                                      \
        name, INTEGERS, AT(color.blend[0].member), 1, GL_MAX_DRAW_BUFFERS, \
            sizeof(struct blend_state)                                     \
    }
#define STENCIL(name, kind, member)                               \
    {GL_STENCIL_##name, kind, AT(stencil.faces[0].member)},       \
    {                                                             \
        GL_STENCIL_BACK_##name, kind, AT(stencil.faces[1].member) \
    }

static const struct state_row rows[] = {
    BLEND(GL_BLEND_SRC_RGB, source_rgb),
    BLEND(GL_BLEND_SRC, source_rgb),
    BLEND(GL_BLEND_DST_RGB, target_rgb),
    BLEND(GL_BLEND_DST, target_rgb),
    BLEND(GL_BLEND_SRC_ALPHA, source_alpha),
    BLEND(GL_BLEND_DST_ALPHA, target_alpha),
    BLEND(GL_BLEND_EQUATION_RGB, equation_rgb),
    BLEND(GL_BLEND_EQUATION_ALPHA, equation_alpha),
    {GL_COLOR_WRITEMASK, COMPONENTS, AT(color.masks), 4, GL_MAX_DRAW_BUFFERS, sizeof(unsigned)},
    {GL_VIEWPORT, FLOATS, AT(viewports[0].x), 4, GL_MAX_VIEWPORTS, sizeof(struct viewport)},
    {GL_DEPTH_RANGE, FRACTIONS, AT(viewports[0].near), 2, GL_MAX_VIEWPORTS,
     sizeof(struct viewport)},
    {GL_SCISSOR_BOX, INTEGERS, AT(scissors), 4, GL_MAX_VIEWPORTS, sizeof(struct rect)},
    {GL_SAMPLE_MASK_VALUE, UNSIGNED_MASK, AT(multisample.mask), 1, GL_MAX_SAMPLE_MASK_WORDS},
    {GL_BLEND_COLOR, COLOR, AT(color.blend_color), 4},
    {GL_COLOR_CLEAR_VALUE, COLOR, AT(color.clear), 4},
    {GL_LOGIC_OP_MODE, INTEGERS, AT(color.logic_op)},
    {GL_CLAMP_FRAGMENT_COLOR, INTEGERS, AT(color.clamp_fragment)},
    {GL_CLAMP_READ_COLOR, INTEGERS, AT(color.clamp_read)},
    {GL_CLAMP_VERTEX_COLOR, INTEGERS, AT(clamp_vertex)},
    {GL_DEPTH_FUNC, INTEGERS, AT(depth.function)},
    {GL_DEPTH_WRITEMASK, FLAG, AT(depth.write)},
    {GL_DEPTH_CLEAR_VALUE, FRACTIONS, AT(depth.clear)},
    STENCIL(FUNC, INTEGERS, function),
    STENCIL(REF, MASK, reference),
    STENCIL(VALUE_MASK, UNSIGNED_MASK, value_mask),
    STENCIL(WRITEMASK, UNSIGNED_MASK, write_mask),
    STENCIL(FAIL, INTEGERS, fail),
    STENCIL(PASS_DEPTH_FAIL, INTEGERS, depth_fail),
    STENCIL(PASS_DEPTH_PASS, INTEGERS, pass),
    {GL_STENCIL_CLEAR_VALUE, MASK, AT(stencil.clear)},
    {GL_CULL_FACE_MODE, INTEGERS, AT(polygon.cull_face)},
    {GL_FRONT_FACE, INTEGERS, AT(polygon.front_face)},
    {GL_POLYGON_MODE, MASK, AT(polygon.modes), 2},
    {GL_POLYGON_OFFSET_FACTOR, FLOATS, AT(polygon.offset_factor)},
    {GL_POLYGON_OFFSET_UNITS, FLOATS, AT(polygon.offset_units)},
    {GL_POLYGON_OFFSET_CLAMP, FLOATS, AT(polygon.offset_clamp)},
    {GL_POINT_SIZE, FLOATS, AT(point.size)},
    {GL_POINT_SIZE_MIN, FLOATS, AT(point.size_min)},
    {GL_POINT_SIZE_MAX, FLOATS, AT(point.size_max)},
    {GL_POINT_FADE_THRESHOLD_SIZE, FLOATS, AT(point.fade_threshold)},
    {GL_POINT_DISTANCE_ATTENUATION, FLOATS, AT(point.attenuation), 3},
    {GL_POINT_SPRITE_COORD_ORIGIN, INTEGERS, AT(point.sprite_origin)},
    {GL_SAMPLE_COVERAGE_VALUE, FLOATS, AT(multisample.coverage)},
    {GL_SAMPLE_COVERAGE_INVERT, FLAG, AT(multisample.coverage_invert)},
    {GL_MIN_SAMPLE_SHADING_VALUE, FLOATS, AT(multisample.min_shading)},
    {GL_LINE_WIDTH, FLOATS, AT(line_width)},
    {GL_PROVOKING_VERTEX, INTEGERS, AT(provoking_vertex)},
    {GL_CLIP_ORIGIN, INTEGERS, AT(clip_origin)},
    {GL_CLIP_DEPTH_MODE, INTEGERS, AT(clip_depth_mode)},
};

void render_clamp_answer(const struct context *context, struct answer *answer)
{
    struct draw_targets targets;
    framebuffer_draw_targets(context, context->framebuffers->draw, &targets);
    GLenum clamp = context->render->color.clamp_fragment;
    bool clamped = !context_has_version(context, SINCE_GL(3, 0), SINCE_ES(3, 0)) ||
                   clamp == GL_TRUE || (clamp && draw_targets_are_fixed_point(&targets));
    for (double *value = answer->floats; value < answer->floats + answer->count; value++) {
        answer->implementation_dependent |= !(*value >= 0 && *value <= 1);
        if (clamped)
            *value = fmin(fmax(*value, 0), 1);
    }
}

static bool answer_row(const struct context *context, const struct state_row *row, size_t index,
                       struct answer *answer)
{
    const void *value = (const char *)context->render + row->offset + index * row->stride;
    int count = row->count ? row->count : 1;
    switch (row->kind) {
    case FLAG:
        return answer_integer(answer, *(const bool *)value);
    case UNSIGNED_MASK:
        return answer_chosen(answer, *(const GLuint *)value);
    case FLOATS:
        answer_floats(answer, value, count);
        answer->implementation_dependent = row->name == GL_POINT_SIZE_MAX;
        return true;
    case FRACTIONS:
        return answer_normalized(answer, value, count);
    case COLOR:
        answer_normalized(answer, value, 4);
        render_clamp_answer(context, answer);
        return true;
    case COMPONENTS: {
        GLint mask = *(const GLint *)value;
        return answer_integers(answer,
                               (GLint[]){mask & 1, mask >> 1 & 1, mask >> 2 & 1, mask >> 3 & 1}, 4);
    }
    default:
        answer_integers(answer, value, count);
        answer->implementation_dependent = row->kind == MASK;
        return true;
    }
}

static const struct state_row *find_row(GLenum name)
{
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (rows[i].name == name)
            return &rows[i];
    return NULL;
}

void context_set_options(struct context *context, const struct context_options *options)
{
    const struct {
        GLenum name;
        double value;
    } values[] = {
        {GL_CONTEXT_ROBUST_ACCESS, options->robust_access},
        {GL_RESET_NOTIFICATION_STRATEGY,
         options->notifies_of_reset ? GL_LOSE_CONTEXT_ON_RESET : GL_NO_RESET_NOTIFICATION},
        {GL_CONTEXT_RELEASE_BEHAVIOR,
         options->releases_without_flush ? GL_NONE : GL_CONTEXT_RELEASE_BEHAVIOR_FLUSH},
    };
    // They never change, so they are kept with the limits.
    for (size_t i = 0; i < COUNT_OF(values); i++)
        limits_set(&context->limits, values[i].name, &values[i].value, 1);
    context->no_error = options->no_error;
}

static GLbitfield flags_of(const struct context *context)
{
    bool robust = context_limit(context, GL_CONTEXT_ROBUST_ACCESS);
    return (context->features.forward_compatible ? GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT : 0) |
           (context->debug ? GL_CONTEXT_FLAG_DEBUG_BIT : 0) |
           (robust ? GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT : 0) |
           (context->no_error ? GL_CONTEXT_FLAG_NO_ERROR_BIT : 0);
}

// What may follow #version, the newest first. The empty string stands for no directive.
static const struct language {
    const char *name;
    bool needs_compatibility;
} languages[] = {
    {"460 core"},  {"460 compatibility", true},
    {"450 core"},  {"450 compatibility", true},
    {"440 core"},  {"440 compatibility", true},
    {"430 core"},  {"430 compatibility", true},
    {"420 core"},  {"420 compatibility", true},
    {"410 core"},  {"410 compatibility", true},
    {"400 core"},  {"400 compatibility", true},
    {"330 core"},  {"330 compatibility", true},
    {"150 core"},  {"150 compatibility", true},
    {"140"},       {"130", true},
    {"120", true}, {"110", true},
    {"", true},    {"320 es"},
    {"310 es"},    {"300 es"},
    {"100"},
};

static const char *spirv_extension_at(GLuint index)
{
    static const char *const names[] = {
        "SPV_KHR_shader_atomic_counter_ops",
        "SPV_KHR_shader_ballot",
        "SPV_KHR_shader_draw_parameters",
        "SPV_KHR_storage_buffer_storage_class",
        "SPV_KHR_subgroup_vote",
    };
    return index < COUNT_OF(names) ? names[index] : NULL;
}

static const char *language_at(const struct context *context, GLuint index)
{
    for (size_t i = 0; i < COUNT_OF(languages); i++)
        if ((!languages[i].needs_compatibility || !context->features.core) && index-- == 0)
            return languages[i].name;
    return NULL;
}

static const char *extension_at(const struct context *context, GLuint index)
{
    for (int i = 0; i < API_EXTENSION_COUNT; i++)
        if (context->features.extensions[i] && index-- == 0)
            return api_extension_names[i];
    return NULL;
}

static bool query_identity(const struct context *context, GLenum name, struct answer *answer)
{
    const struct api_features *features = &context->features;
    GLuint listed = 0;
    for (int i = 0; name == GL_NUM_EXTENSIONS && i < API_EXTENSION_COUNT; i++)
        listed += features->extensions[i];
    while (name == GL_NUM_SHADING_LANGUAGE_VERSIONS && language_at(context, listed))
        listed++;
    while (name == GL_NUM_SPIR_V_EXTENSIONS && spirv_extension_at(listed))
        listed++;
    // ES cannot choose its provoking vertex, and so names it.
    GLenum provoking = features->es ? GL_LAST_VERTEX_CONVENTION : GL_PROVOKING_VERTEX;
    const struct {
        GLenum name;
        int64_t value;
    } values[] = {
        {GL_MAJOR_VERSION, features->version / 10},
        {GL_MINOR_VERSION, features->version % 10},
        {GL_NUM_EXTENSIONS, listed},
        {GL_CONTEXT_PROFILE_MASK,
         features->core ? GL_CONTEXT_CORE_PROFILE_BIT : GL_CONTEXT_COMPATIBILITY_PROFILE_BIT},
        {GL_CONTEXT_FLAGS, name == GL_CONTEXT_FLAGS ? flags_of(context) : 0},
        {GL_QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION, GL_TRUE},
        {GL_LAYER_PROVOKING_VERTEX, provoking},
        {GL_VIEWPORT_INDEX_PROVOKING_VERTEX, provoking},
        {GL_NUM_SHADING_LANGUAGE_VERSIONS, listed},
        {GL_NUM_SPIR_V_EXTENSIONS, listed},
    };
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (values[i].name == name && (name != GL_QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION ||
                                       !features->core || features->version == 32))
            return answer_chosen(answer, values[i].value);
    return false;
}

bool render_query(const struct context *context, GLenum name, struct answer *answer)
{
    const struct state_row *row = find_row(name);
    if (row)
        return name != GL_SAMPLE_MASK_VALUE && answer_row(context, row, 0, answer);
    if (capability_exists(context, name))
        return answer_integer(answer, capability_is_on(context, name));
    if (render_hint_index(context, name) >= 0)
        return answer_integer(answer, context->render->hints[render_hint_index(context, name)]);
    return query_identity(context, name, answer);
}

bool render_query_indexed(const struct context *context, GLenum name, GLuint index,
                          struct answer *answer)
{
    const struct state_row *row = find_row(name);
    bool is_state = row && row->index_limit && context_has_enum(context, row->index_limit);
    int count =
        is_state ? context_limit(context, row->index_limit) : capability_index_count(context, name);
    if (!count)
        return false;
    if (index >= (GLuint)count)
        return answer_integers(answer, NULL, 0);
    return is_state ? answer_row(context, row, index, answer)
                    : answer_integer(answer, capability_is_on_at(context, name, (int)index));
}

const char *context_string_at(const struct context *context, GLenum name, GLuint index)
{
    return name == GL_EXTENSIONS                 ? extension_at(context, index)
           : name == GL_SHADING_LANGUAGE_VERSION ? language_at(context, index)
           : name == GL_SPIR_V_EXTENSIONS        ? spirv_extension_at(index)
                                                 : NULL;
}

// Programs keep these strings past their contexts, and there are few different ones.
static const char *interned(struct text *text)
{
    static ARRAY(char *) strings;
    char *string = text_take(text);
    for (size_t i = 0; i < strings.count; i++) {
        if (strcmp(strings.items[i], string) == 0) {
            text_free(&(struct text){string});
            return strings.items[i];
        }
    }
    ARRAY_PUSH(strings, string);
    return string;
}

const char *context_string(const struct context *context, GLenum name)
{
    const struct api_features *features = &context->features;
    int language = features->es              ? (features->version < 30 ? 10 : features->version)
                   : features->version >= 33 ? features->version
                   : features->version >= 30 ? features->version - 17
                                             : features->version - 9;
    struct text text = {0};
    switch (name) {
    case GL_VENDOR:
        return "glwitness";
    case GL_RENDERER:
        return "glwitness reference";
    case GL_VERSION:
        text_print(&text, "%s%d.%d %sglwitness",
                   api_is_es1(features) ? "OpenGL ES-CM "
                   : features->es       ? "OpenGL ES "
                                        : "",
                   features->version / 10, features->version % 10,
                   features->es     ? ""
                   : features->core ? "(Core Profile) "
                                    : "(Compatibility Profile) ");
        return interned(&text);
    case GL_SHADING_LANGUAGE_VERSION:
        if (api_is_es1(features))
            return NULL;
        text_print(&text, "%s%d.%d0", features->es ? "OpenGL ES GLSL ES " : "", language / 10,
                   language % 10);
        return interned(&text);
    case GL_EXTENSIONS:
        for (int i = 0; !features->core && i < API_EXTENSION_COUNT; i++)
            if (features->extensions[i])
                text_print(&text, "%s ", api_extension_names[i]);
        return features->core ? NULL : interned(&text);
    case GL_PROGRAM_ERROR_STRING_ARB:
        return context_has_enum(context, name) ? text_string(&context->programs->assembly->error)
                                               : NULL;
    default:
        return NULL;
    }
}

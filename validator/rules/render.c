#include "validator/rules/render.h"

#include "formats/base/alloc.h"
#include "reference/state/native.h"
#include "validator/rules/legacy.h"

#include <math.h>
#include <string.h>

RULE(
    bad_enum, "state/unknown-enum", IN_ALL, INVALID_ENUM,
    "glEnable glGet glGetString glHint glBlendFunc glBlendEquation glDepthFunc glStencilFunc "
    "glStencilOp glCullFace glPolygonMode glClampColor glGetMultisample "
    "glBlendEquationSeparate glBlendFuncSeparate glStencilFuncSeparate glStencilMaskSeparate "
    "glStencilOpSeparate glClipControl glFrontFace glLogicOp glProvokingVertex glIsEnabled "
    "glGetPointerv",
    "the command does not take this enum in this context",
    "pass one that the man page lists, and check that the context's version or extensions have it");
RULE(bad_index, "state/index-out-of-range", IN_ALL, INVALID_VALUE,
     "glEnable glGet glGetString glBlendFunc glColorMask glViewportArray glSampleMaski "
     "glGetMultisample glIsEnabled glBlendEquation glBlendEquationSeparate glBlendFuncSeparate "
     "glViewportIndexed glScissorArray glScissorIndexed glDepthRangeArray glDepthRangeIndexed",
     "an index is not below the limit for this state", "keep the index below the limit");
RULE(bad_value, "state/value-out-of-range", IN_ALL, INVALID_VALUE,
     "glViewport glViewportArray glViewportIndexed glScissor glScissorArray glScissorIndexed "
     "glLineWidth glPointSize glPointParameter",
     "a size is negative, or is 0 where it must be more", "pass a size in the allowed range");
RULE(unlisted, "state/string-index-out-of-range", IN_ALL,
     INVALID_VALUE | INVALID_ENUM | OR_NO_ERROR, "glGetString",
     "the index is past the driver's list of these strings", "ask for the list's length first");
RULE(indexed_scissor, "state/scissor-test-by-index", IN_ALL, INVALID_ENUM | OR_NO_ERROR, "glGet",
     "GL_SCISSOR_TEST is read with glGetIntegeri_v or one of its kin", "use glIsEnabledi",
     .note = "the specifications name only glIsEnabledi for it, and some drivers answer anyway");
RULE(bad_origin, "state/unknown-sprite-origin", IN_GL, INVALID_VALUE | INVALID_ENUM,
     "glPointParameter", "the origin is neither GL_LOWER_LEFT nor GL_UPPER_LEFT",
     "pass one of those");
RULE(wide_line, "state/wide-line", IN_GL, INVALID_VALUE, "glLineWidth",
     "the width is above 1 in a forward-compatible context", "draw wide lines as triangles");
RULE(maybe_saturate, "state/saturate-as-destination", IN_ALL, INVALID_ENUM | OR_NO_ERROR,
     "glBlendFunc", "GL_SRC_ALPHA_SATURATE is a destination factor, before GL 3.3 and ES 3.0",
     "use it only as a source factor");
RULE(mixed_constants, "state/constant-color-and-alpha", IN_WEBGL, INVALID_OPERATION, "glBlendFunc",
     "one colour factor is the constant colour and the other the constant alpha",
     "use one of the two for both factors");
RULE(reversed_depth, "state/depth-range-reversed", IN_WEBGL, INVALID_OPERATION, "glDepthRange",
     "near is greater than far", "reverse depth in the projection instead");

void check_known(const struct context *context, const char *argument, GLenum value, bool known)
{
    VIOLATE_IF(!known, bad_enum, "%s cannot be %s", argument, api_enum_name(value));
}

void check_choice(const struct context *context, const char *argument, GLenum value,
                  const GLenum *choices)
{
    while (*choices != GL_NONE && *choices != value)
        choices++;
    check_known(context, argument, value, *choices != GL_NONE && context_has_enum(context, value));
}

void check_comparison(const struct context *context, GLenum function)
{
    check_known(context, "func", function, function >= GL_NEVER && function <= GL_ALWAYS);
}

void check_face(const struct context *context, GLenum face)
{
    check_known(context, "face", face,
                face == GL_FRONT || face == GL_BACK || face == GL_FRONT_AND_BACK);
}

static void check_run(const struct context *context, int64_t first, int64_t count, int available)
{
    VIOLATE_IF(count < 0 || first + count > available, bad_index,
               "%lld from index %lld on are named, and there are %d", (long long)count,
               (long long)first, available);
}

void check_indices(const struct context *context, GLuint first, int64_t count, GLenum limit)
{
    struct answer answer;
    check_run(context, first, count,
              context_query(context, limit, &answer) && answer.type == ANSWER_INTEGER
                  ? (int)answer.integers[0]
                  : context_limit(context, limit));
}

void check_string_list(const struct context *context, GLenum name)
{
    bool languages = name == GL_SHADING_LANGUAGE_VERSION &&
                     context_has_enum(context, GL_NUM_SHADING_LANGUAGE_VERSIONS);
    if (!languages)
        check_choice(context, "name", name,
                     (GLenum[]){GL_EXTENSIONS, GL_SPIR_V_EXTENSIONS, GL_NONE});
}

void check_listed_index(const struct context *context, GLenum name, GLuint index)
{
    struct answer known;
    context_query(context, GL_NUM_EXTENSIONS, &known);
    VIOLATE_IF(name != GL_EXTENSIONS || index >= known.integers[0], unlisted, "index is %u", index);
}

void check_sprite_origin(const struct context *context, float origin)
{
    VIOLATE_IF(origin != GL_LOWER_LEFT && origin != GL_UPPER_LEFT, bad_origin, "the origin is %g",
               origin);
}

void check_not_negative(const struct context *context, const char *argument, double value)
{
    VIOLATE_IF(value < 0, bad_value, "%s is %g", argument, value);
}

void check_positive(const struct context *context, const char *argument, double value)
{
    VIOLATE_IF(value <= 0, bad_value, "%s is %g", argument, value);
}

static bool has_foreign_extension(const struct context *context,
                                  const struct api_requirement *requirement)
{
    for (int i = 0; i < requirement->extension_count; i++)
        if (context->features.extensions[requirement->extensions[i]] &&
            !native_implements(requirement->extensions[i]))
            return true;
    return false;
}

// Whether an enum may name state of an extension that the reference does not implement. Such
// extensions list enums of the core too, and those keep their meaning.
static bool may_be_unknown_state(const struct context *context, GLenum name, bool querying)
{
    bool foreign = false, in_core = false, in_group = false;
    for (size_t i = 0;
         context_has_enum(context, name) && i < api_enum_count && api_enums[i].value <= name; i++) {
        const struct api_requirement *requirement = &api_enums[i].requirement;
        if (api_enums[i].value != name || api_enums[i].is_bit)
            continue;
        int since = context->features.es ? requirement->es_version : requirement->gl_version;
        foreign |= has_foreign_extension(context, requirement);
        in_core |= since && since <= context->features.version;
        in_group |= strstr(api_enums[i].groups, "GetPName") ||
                    strncmp(api_enums[i].name, "GL_MAX_", strlen("GL_MAX_")) == 0;
    }
    // gl.xml puts the switches of the imaging subset in GL 4.5, for the sake of its getters.
    bool imaging = (name >= GL_CONVOLUTION_1D && name <= GL_MINMAX) ||
                   (name >= GL_COLOR_TABLE && name <= GL_POST_COLOR_MATRIX_COLOR_TABLE);
    return foreign && (!in_core || imaging || (in_group && querying));
}

// State that the reference does not keep, since nothing depends on it.
static bool is_unkept_state(const struct context *context, GLenum name)
{
    static const GLenum names[] = {GL_VERTEX_ARRAY_COUNT_EXT,        GL_NORMAL_ARRAY_COUNT_EXT,
                                   GL_COLOR_ARRAY_COUNT_EXT,         GL_INDEX_ARRAY_COUNT_EXT,
                                   GL_TEXTURE_COORD_ARRAY_COUNT_EXT, GL_EDGE_FLAG_ARRAY_COUNT_EXT};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (names[i] == name)
            return context_has_enum(context, name);
    return false;
}

// Whether the context has the state that the reference holds, as far as this form of glGet goes.
static bool is_queryable(const struct context *context, GLenum name, bool indexed)
{
    if (name == GL_DEBUG_CALLBACK_FUNCTION || name == GL_DEBUG_CALLBACK_USER_PARAM)
        return false; // only glGetPointerv takes these
    if (name == GL_MAX_COMPUTE_WORK_GROUP_COUNT || name == GL_MAX_COMPUTE_WORK_GROUP_SIZE)
        return indexed && context_has_enum(context, name);
    bool per_draw_buffer = name == GL_BLEND || name == GL_COLOR_WRITEMASK ||
                           name == GL_BLEND_EQUATION_RGB || name == GL_BLEND_EQUATION_ALPHA ||
                           (name >= GL_BLEND_DST_RGB && name <= GL_BLEND_SRC_ALPHA);
    if (indexed && per_draw_buffer && !context_has_version(context, ANY_GL, SINCE_ES(3, 2)))
        return HAS(context, OES_draw_buffers_indexed) || HAS(context, EXT_draw_buffers_indexed);
    return context_has_enum(context, name);
}

bool check_capability(const struct context *context, GLenum capability, int64_t index)
{
    bool exists = index < 0 ? capability_exists(context, capability)
                            : capability_index_count(context, capability) > 0;
    bool per_unit = index >= 0 && HAS(context, EXT_direct_state_access) &&
                    capability_exists(context, capability);
    if (!exists && (per_unit || (index < 0 && may_be_unknown_state(context, capability, false))))
        cannot_judge("the capability %s", api_enum_name(capability));
    else
        check_known(context, "cap", capability, exists);
    check_legacy_unit_state(context, capability, true);
    if (exists && index >= 0)
        check_run(context, index, 1, capability_index_count(context, capability));
    return exists;
}

static void check_factor(const struct context *context, const char *argument, GLenum factor)
{
    static const GLenum dual_source[] = {GL_SRC1_COLOR, GL_SRC1_ALPHA, GL_ONE_MINUS_SRC1_COLOR,
                                         GL_ONE_MINUS_SRC1_ALPHA, GL_NONE};
    bool basic = factor <= GL_ONE || (factor >= GL_SRC_COLOR && factor <= GL_SRC_ALPHA_SATURATE) ||
                 (factor >= GL_CONSTANT_COLOR && factor <= GL_ONE_MINUS_CONSTANT_ALPHA);
    if (!basic)
        check_choice(context, argument, factor,
                     context_has_enum(context, GL_SRC1_COLOR) ? dual_source : dual_source + 4);
}

void check_blend_factors(const struct context *context, const struct blend_state *factors)
{
    check_factor(context, "the source factor", factors->source_rgb);
    check_factor(context, "the destination factor", factors->target_rgb);
    check_factor(context, "the source alpha factor", factors->source_alpha);
    check_factor(context, "the destination alpha factor", factors->target_alpha);
    VIOLATE_IF((factors->target_rgb == GL_SRC_ALPHA_SATURATE ||
                factors->target_alpha == GL_SRC_ALPHA_SATURATE) &&
                   !context_has_version(context, SINCE_GL(3, 3), SINCE_ES(3, 0)),
               maybe_saturate, "a destination factor is GL_SRC_ALPHA_SATURATE");
    GLenum source = factors->source_rgb - GL_CONSTANT_COLOR;
    GLenum target = factors->target_rgb - GL_CONSTANT_COLOR;
    VIOLATE_IF(source < 4 && target < 4 && source / 2 != target / 2, mixed_constants,
               "the factors are %s and %s", api_enum_name(factors->source_rgb),
               api_enum_name(factors->target_rgb));
}

void check_blend_equation(const struct context *context, GLenum equation, bool advanced_allowed)
{
    static const GLenum basic[] = {GL_FUNC_ADD, GL_FUNC_SUBTRACT, GL_FUNC_REVERSE_SUBTRACT,
                                   GL_MIN,      GL_MAX,           GL_NONE};
    if (!advanced_allowed || equation < GL_MULTIPLY || equation > GL_HSL_LUMINOSITY ||
        !context_has_enum(context, equation))
        check_choice(context, "mode", equation, basic);
}

void check_line_width(const struct context *context, GLfloat width)
{
    check_positive(context, "width", width);
    VIOLATE_IF(context->features.webgl && isnan(width), bad_value, "width is NaN");
    VIOLATE_IF(context->features.forward_compatible && width > 1, wide_line, "width is %g", width);
}

void check_depth_range(const struct context *context, double near, double far)
{
    VIOLATE_IF(near > far, reversed_depth, "near is %g, and far %g", near, far);
}

void check_polygon_mode(const struct context *context, GLenum face, GLenum mode)
{
    check_face(context, face);
    check_known(context, "face", face,
                context_is_compatibility(context) || face == GL_FRONT_AND_BACK);
    check_known(context, "mode", mode, mode >= GL_POINT && mode <= GL_FILL);
}

// State that takes an index cannot be read without one, nor the other way round.
static bool has_other_form(const struct context *context, GLenum name, bool indexed)
{
    struct answer answer;
    return indexed ? context_query(context, name, &answer)
                   : context_query_indexed(context, name, 0, &answer);
}

bool check_state_query(const struct context *context, GLenum name, int64_t index,
                       struct answer *answer)
{
    bool answered = is_queryable(context, name, index >= 0) &&
                    (index < 0 ? context_query(context, name, answer)
                               : context_query_indexed(context, name, (GLuint)index, answer));
    check_legacy_unit_state(context, name, false);
    VIOLATE_IF(answered && index >= 0 && name == GL_SCISSOR_TEST, indexed_scissor, "index is %lld",
               (long long)index);
    if (answered && index >= 0)
        return !VIOLATED_IF(answer->count == 0, bad_index, "%s has no index %lld",
                            api_enum_name(name), (long long)index);
    // EXT_direct_state_access reads a texture unit's switches and matrix by index.
    bool per_unit = index >= 0 && HAS(context, EXT_direct_state_access) &&
                    (capability_exists(context, name) || name == GL_TEXTURE_MATRIX ||
                     name == GL_TRANSPOSE_TEXTURE_MATRIX || name == GL_TEXTURE_STACK_DEPTH ||
                     name == GL_CURRENT_TEXTURE_COORDS);
    if (!answered &&
        (per_unit || (index < 0 && is_unkept_state(context, name)) ||
         (is_queryable(context, name, index >= 0) && !has_other_form(context, name, index >= 0) &&
          may_be_unknown_state(context, name, true))))
        cannot_judge("the state %s", api_enum_name(name));
    else
        check_known(context, "pname", name, answered);
    return answered;
}

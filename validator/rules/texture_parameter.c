// The parameters of textures, samplers, levels and formats.
#include "reference/state/texture_parameter.h"
#include "formats/base/alloc.h"
#include "reference/state/format_support.h"
#include "validator/rules/names.h"
#include "validator/rules/texture.h"

#define SETTERS "glTexParameter glSamplerParameter"
RULE(bad_name, "texture-parameter/unknown-name", IN_ALL, INVALID_ENUM,
     SETTERS " glGetTexParameter glGetSamplerParameter glGetTexLevelParameter glGetInternalformat",
     "pname is no parameter that this command takes in this context, or needs the vector form",
     "check the man page, and the version or extension that the parameter needs");
RULE(removed_type, "texture-parameter/luminance-type-in-core", IN_GL, INVALID_ENUM | OR_NO_ERROR,
     "glGetTexLevelParameter",
     "pname is GL_TEXTURE_LUMINANCE_TYPE or GL_TEXTURE_INTENSITY_TYPE, in a core profile",
     "leave it out: the core profile has no such formats",
     .note = "the core profile removes these names, and ARB_texture_float lists them");
RULE(bad_choice, "texture-parameter/unknown-value", IN_ALL, INVALID_ENUM, SETTERS,
     "the value is none that this parameter, on this target, can take",
     "GL_TEXTURE_MAG_FILTER takes no mipmap filter, rectangle textures neither repeat nor mipmap, "
     "and GL_CLAMP is gone from core and ES");
RULE(bad_number, "texture-parameter/value-out-of-range", IN_ALL, INVALID_VALUE, SETTERS,
     "a level is negative, or the anisotropy is below 1", "pass a value in range");
RULE(flat_base, "texture-parameter/base-level-not-zero", IN_ALL, INVALID_OPERATION,
     "glTexParameter",
     "the base level of a rectangle, multisample or external texture is set to other than 0",
     "leave it at 0");
RULE(no_sampling, "texture-parameter/multisample-has-no-sampling", IN_ALL, INVALID_ENUM,
     "glTexParameter", "sampling state is set on a multisample texture",
     "leave it out: such textures are only fetched from",
     .errors_in = {[DIALECT_GL] = INVALID_ENUM | INVALID_OPERATION},
     .note = "GL 4.6 gives GL_INVALID_ENUM, and earlier texts GL_INVALID_OPERATION");
RULE(named_no_sampling, "texture-parameter/named-multisample-has-no-sampling", IN_GL,
     INVALID_ENUM | INVALID_OPERATION, "glTexParameter",
     "a direct-state call sets sampling state on a multisample texture",
     "leave it out: such textures are only fetched from",
     .note = "for the direct-state forms, GL 4.6 gives GL_INVALID_OPERATION",
     .preferred = INVALID_OPERATION);
RULE(bad_format_query, "format-query/unknown-target-or-format", IN_ALL, INVALID_ENUM,
     "glGetInternalformat",
     "target is none that can be asked about, or before GL 4.3 the format is not renderable",
     "ask about renderable formats on GL_RENDERBUFFER or a multisample target");

enum owners {
    SAMPLING = 1, // samplers have it too
    READ_ONLY = 2,
};

#define WRAPS                                                                      \
    GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT, GL_CLAMP_TO_BORDER, GL_CLAMP, \
        GL_MIRROR_CLAMP_TO_EDGE, GL_MIRROR_CLAMP_EXT, GL_MIRROR_CLAMP_TO_BORDER_EXT
#define SWIZZLES GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA, GL_ZERO, GL_ONE
#define CHOICES(...)                     \
    COUNT_OF(((GLenum[]){__VA_ARGS__})), \
    {                                    \
        __VA_ARGS__                      \
    }
static const struct parameter_row {
    GLenum name;
    unsigned owners;
    size_t choice_count;
    GLenum choices[8];
} rows[] = {
    {GL_TEXTURE_MIN_FILTER, SAMPLING,
     CHOICES(GL_NEAREST, GL_LINEAR, GL_NEAREST_MIPMAP_NEAREST, GL_LINEAR_MIPMAP_NEAREST,
             GL_NEAREST_MIPMAP_LINEAR, GL_LINEAR_MIPMAP_LINEAR)},
    {GL_TEXTURE_MAG_FILTER, SAMPLING, CHOICES(GL_NEAREST, GL_LINEAR)},
    {GL_TEXTURE_WRAP_S, SAMPLING, CHOICES(WRAPS)},
    {GL_TEXTURE_WRAP_T, SAMPLING, CHOICES(WRAPS)},
    {GL_TEXTURE_WRAP_R, SAMPLING, CHOICES(WRAPS)},
    {GL_TEXTURE_MIN_LOD, SAMPLING},
    {GL_TEXTURE_MAX_LOD, SAMPLING},
    {GL_TEXTURE_LOD_BIAS, SAMPLING},
    {GL_TEXTURE_BORDER_COLOR, SAMPLING},
    {GL_TEXTURE_MAX_ANISOTROPY, SAMPLING},
    {GL_TEXTURE_COMPARE_MODE, SAMPLING, CHOICES(GL_NONE, GL_COMPARE_REF_TO_TEXTURE)},
    {GL_TEXTURE_COMPARE_FUNC, SAMPLING,
     CHOICES(GL_NEVER, GL_LESS, GL_EQUAL, GL_LEQUAL, GL_GREATER, GL_NOTEQUAL, GL_GEQUAL,
             GL_ALWAYS)},
    {GL_TEXTURE_SRGB_DECODE_EXT, SAMPLING, CHOICES(GL_DECODE_EXT, GL_SKIP_DECODE_EXT)},
    {GL_TEXTURE_REDUCTION_MODE_ARB, SAMPLING, CHOICES(GL_WEIGHTED_AVERAGE_ARB, GL_MIN, GL_MAX)},
    {GL_TEXTURE_CUBE_MAP_SEAMLESS, SAMPLING},
    {GL_TEXTURE_BASE_LEVEL},
    {GL_TEXTURE_MAX_LEVEL},
    {GL_TEXTURE_SWIZZLE_R, 0, CHOICES(SWIZZLES)},
    {GL_TEXTURE_SWIZZLE_G, 0, CHOICES(SWIZZLES)},
    {GL_TEXTURE_SWIZZLE_B, 0, CHOICES(SWIZZLES)},
    {GL_TEXTURE_SWIZZLE_A, 0, CHOICES(SWIZZLES)},
    {GL_TEXTURE_SWIZZLE_RGBA, 0, CHOICES(SWIZZLES)},
    {GL_DEPTH_TEXTURE_MODE, 0, CHOICES(GL_LUMINANCE, GL_INTENSITY, GL_ALPHA, GL_RED)},
    {GL_DEPTH_STENCIL_TEXTURE_MODE, 0, CHOICES(GL_DEPTH_COMPONENT, GL_STENCIL_INDEX)},
    {GL_GENERATE_MIPMAP},
    {GL_TEXTURE_PRIORITY},
    {GL_TEXTURE_CROP_RECT_OES},
    {GL_TEXTURE_RESIDENT, READ_ONLY},
    {GL_TEXTURE_TARGET, READ_ONLY},
    {GL_TEXTURE_IMMUTABLE_FORMAT, READ_ONLY},
    {GL_TEXTURE_IMMUTABLE_LEVELS, READ_ONLY},
    {GL_TEXTURE_VIEW_MIN_LEVEL, READ_ONLY},
    {GL_TEXTURE_VIEW_NUM_LEVELS, READ_ONLY},
    {GL_TEXTURE_VIEW_MIN_LAYER, READ_ONLY},
    {GL_TEXTURE_VIEW_NUM_LAYERS, READ_ONLY},
    {GL_IMAGE_FORMAT_COMPATIBILITY_TYPE, READ_ONLY},
    {GL_REQUIRED_TEXTURE_IMAGE_UNITS_OES, READ_ONLY},
};

// Parameters of extensions whose meaning the reference does not have.
static const GLenum foreign_names[] = {
    GL_TEXTURE_SPARSE_ARB,  GL_VIRTUAL_PAGE_SIZE_INDEX_ARB,       GL_NUM_SPARSE_LEVELS_ARB,
    GL_TEXTURE_TILING_EXT,  GL_TEXTURE_ASTC_DECODE_PRECISION_EXT, GL_TEXTURE_PROTECTED_EXT,
    GL_TEXTURE_USAGE_ANGLE, GL_TEXTURE_COMPARE_FAIL_VALUE_ARB};

static const struct parameter_row *find_row(const struct context *context, GLenum name)
{
    bool per_texture_seams = HAS(context, ARB_seamless_cubemap_per_texture) ||
                             HAS(context, AMD_seamless_cubemap_per_texture);
    bool swizzle = name >= GL_TEXTURE_SWIZZLE_R && name <= GL_TEXTURE_SWIZZLE_A;
    if (!context_has_enum(context, name) ||
        (name == GL_TEXTURE_CUBE_MAP_SEAMLESS && !per_texture_seams) ||
        (swizzle && context->features.webgl))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (rows[i].name == name)
            return &rows[i];
    return NULL;
}

bool check_parameter_name_of(const struct context *context, const struct texture *texture,
                             GLenum name, bool setting)
{
    const struct parameter_row *row = find_row(context, name);
    for (size_t i = 0; !row && i < COUNT_OF(foreign_names); i++) {
        if (foreign_names[i] == name && context_has_enum(context, name)) {
            cannot_judge("the parameter %s", api_enum_name(name));
            return false;
        }
    }
    return !VIOLATED_IF(!row || (!texture && !(row->owners & SAMPLING)) ||
                            (setting && row->owners & READ_ONLY),
                        bad_name, "pname is %s", api_enum_name(name));
}

static bool target_allows(const struct texture *texture, GLenum name, GLenum choice)
{
    if (!texture || (texture->target != TEXTURE_RECTANGLE && texture->target != TEXTURE_EXTERNAL))
        return true;
    if (name == GL_TEXTURE_WRAP_S || name == GL_TEXTURE_WRAP_T || name == GL_TEXTURE_WRAP_R)
        return choice == GL_CLAMP_TO_EDGE || (texture->target == TEXTURE_RECTANGLE &&
                                              (choice == GL_CLAMP || choice == GL_CLAMP_TO_BORDER));
    return name != GL_TEXTURE_MIN_FILTER || !filter_needs_mipmaps(choice);
}

void check_parameter_setting(const struct context *context, const struct texture *texture,
                             const struct texture_call *call, const struct parameter_value *value)
{
    GLenum name = call->parameter;
    const struct parameter_row *row = find_row(context, name);
    if (texture && texture_targets[texture->target].multisample && row->owners & SAMPLING) {
        VIOLATE_IF(call->naming != BY_NAME, no_sampling, "pname is %s", api_enum_name(name));
        VIOLATE_IF(call->naming == BY_NAME, named_no_sampling, "pname is %s", api_enum_name(name));
    }
    if (VIOLATED_IF(texture_parameter_count(name) > 1 && !value->vector, bad_name,
                    "%s needs the vector form", api_enum_name(name)))
        return;
    for (int i = 0; row->choice_count && i < texture_parameter_count(name); i++) {
        GLenum choice = (GLenum)parameter_integer(value, i);
        size_t found = 0;
        while (found < row->choice_count && row->choices[found] != choice)
            found++;
        VIOLATE_IF(found == row->choice_count ||
                       (choice > GL_ONE && !context_has_enum(context, choice)) ||
                       !target_allows(texture, name, choice),
                   bad_choice, "%s cannot be %s", api_enum_name(name), api_enum_name(choice));
    }
    bool is_level = name == GL_TEXTURE_BASE_LEVEL || name == GL_TEXTURE_MAX_LEVEL;
    VIOLATE_IF(is_level ? parameter_integer(value, 0) < 0
                        : name == GL_TEXTURE_MAX_ANISOTROPY && parameter_float(value, 0) < 1,
               bad_number, "%s is %g", api_enum_name(name), parameter_float(value, 0));
    VIOLATE_IF(name == GL_TEXTURE_BASE_LEVEL && parameter_integer(value, 0) &&
                   !texture_targets[texture->target].mipmapped,
               flat_base, "%s is a %s", object_describe(texture),
               api_enum_name(texture_gl_target(texture)));
    violation_concerns(texture);
}

void check_level_query(const struct context *context, struct texture_place place,
                       const struct texture_call *call, bool known)
{
    VIOLATE_IF(!known || !context_has_enum(context, call->parameter), bad_name, "pname is %s",
               api_enum_name(call->parameter));
    bool removed = call->parameter == GL_TEXTURE_LUMINANCE_TYPE ||
                   call->parameter == GL_TEXTURE_INTENSITY_TYPE;
    VIOLATE_IF(removed && context->features.core && context_has_enum(context, call->parameter),
               removed_type, "pname is %s", api_enum_name(call->parameter));
    if (check_texture_level(context, place.texture, call->level) && place.texture &&
        call->parameter == GL_TEXTURE_COMPRESSED_IMAGE_SIZE)
        check_compressed_size_query(context, place, call->level);
}

void check_format_query(const struct context *context, GLenum target, GLenum internal_format,
                        bool known_name, GLenum name, GLsizei count)
{
    bool anything = context_has_version(context, SINCE_GL(4, 3), NO_ES) ||
                    HAS(context, ARB_internalformat_query2);
    bool has_samples =
        target == GL_RENDERBUFFER || MULTISAMPLE_TARGETS >> texture_target_of(context, target) & 1;
    bool is_target = has_samples;
    for (int i = 0; anything && i < TEXTURE_EXTERNAL; i++)
        is_target |= texture_targets[i].target == target;
    VIOLATE_IF(!is_target, bad_format_query, "target is %s", api_enum_name(target));
    VIOLATE_IF(!anything &&
                   format_renderable(context, internal_format, GL_NONE, false) == SUPPORT_NEVER,
               bad_format_query, "internalformat is %s", api_enum_name(internal_format));
    VIOLATE_IF(name != GL_SAMPLES && name != GL_NUM_SAMPLE_COUNTS && !(anything && known_name),
               bad_name, "pname is %s", api_enum_name(name));
    check_output_size(context, count);
}

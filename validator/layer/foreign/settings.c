// The commands that set one piece of state, and how far each piece reaches.
#include "formats/base/alloc.h"
#include "reference/state/render.h"
#include "reference/state/texture.h"
#include "validator/layer/family.h"
#include "validator/layer/foreign/foreign.h"

enum family {
    NO_FAMILY,
    CAPABILITY,
    CLIENT_STATE,
    HINT,
    FOG,
    LIGHT,
    LIGHT_MODEL,
    MATERIAL,
    ENVIRONMENT,
    GENERATOR,
    POINT,
    POLYGON_MODE,
    BLEND_EQUATION,
    BLEND_FACTORS,
    PIXEL_STORE,
    PIXEL_TRANSFER,
    SAMPLING,
    WINDOW_RECTANGLES,
    COVERAGE_DITHER,
};

static const struct foreign_effect family_effects[] = {
    [CAPABILITY] = {REACH_IMAGES, GL_NONE, GL_ENABLE_BIT},
    [CLIENT_STATE] = {REACH_DRAWS},
    [HINT] = {REACH_NOTHING},
    [FOG] = {REACH_FIXED_FUNCTION, GL_FOG, GL_FOG_BIT},
    [LIGHT] = {REACH_DRAWS, GL_NONE, GL_LIGHTING_BIT},
    [LIGHT_MODEL] = {REACH_FIXED_FUNCTION, GL_LIGHTING, GL_LIGHTING_BIT},
    [MATERIAL] = {REACH_DRAWS, GL_NONE, GL_LIGHTING_BIT},
    [ENVIRONMENT] = {REACH_FIXED_FUNCTION, GL_NONE, GL_TEXTURE_BIT},
    [GENERATOR] = {REACH_FIXED_FUNCTION, GL_NONE, GL_TEXTURE_BIT},
    [POINT] = {REACH_DRAWS, GL_NONE, GL_POINT_BIT},
    [POLYGON_MODE] = {REACH_DRAWS, GL_NONE, GL_POLYGON_BIT},
    [BLEND_EQUATION] = {REACH_DRAWS, GL_NONE, GL_COLOR_BUFFER_BIT},
    [BLEND_FACTORS] = {REACH_DRAWS, GL_NONE, GL_COLOR_BUFFER_BIT},
    [PIXEL_STORE] = {REACH_IMAGES},
    [PIXEL_TRANSFER] = {REACH_IMAGES, GL_NONE, GL_PIXEL_MODE_BIT},
    [SAMPLING] = {REACH_LOOKUPS},
    [WINDOW_RECTANGLES] = {REACH_IMAGES, GL_NONE, GL_SCISSOR_BIT},
    [COVERAGE_DITHER] = {REACH_DRAWS, GL_SAMPLE_ALPHA_TO_COVERAGE},
};

// What a command's arguments are, before the values that it sets.
enum form {
    VALUES,
    NAME,
    NAME_INDEX,
    INDEX,
    FACE,
    INDEX_NAME,
    FACE_NAME,
    UNIT_TARGET_NAME, // of the active texture unit
    BOUND_TEXTURE_NAME,
    TEXTURE_NAME,
    SAMPLER_NAME,
};

static const struct setter {
    enum family family;
    enum form form;
    bool disables;
} setters[API_FUNCTION_COUNT] = {
    [API_glEnable] = {CAPABILITY, NAME},
    [API_glEnablei] = {CAPABILITY, NAME_INDEX},
    [API_glDisable] = {CAPABILITY, NAME, true},
    [API_glDisablei] = {CAPABILITY, NAME_INDEX, true},
    [API_glEnableClientState] = {CLIENT_STATE, NAME},
    [API_glDisableClientState] = {CLIENT_STATE, NAME, true},
    [API_glHint] = {HINT, NAME},
    [API_glFogf] = {FOG, NAME},
    [API_glFogfv] = {FOG, NAME},
    [API_glFogi] = {FOG, NAME},
    [API_glFogiv] = {FOG, NAME},
    [API_glLightf] = {LIGHT, INDEX_NAME},
    [API_glLightfv] = {LIGHT, INDEX_NAME},
    [API_glLighti] = {LIGHT, INDEX_NAME},
    [API_glLightiv] = {LIGHT, INDEX_NAME},
    [API_glLightModelf] = {LIGHT_MODEL, NAME},
    [API_glLightModelfv] = {LIGHT_MODEL, NAME},
    [API_glLightModeli] = {LIGHT_MODEL, NAME},
    [API_glLightModeliv] = {LIGHT_MODEL, NAME},
    [API_glMaterialf] = {MATERIAL, FACE_NAME},
    [API_glMaterialfv] = {MATERIAL, FACE_NAME},
    [API_glMateriali] = {MATERIAL, FACE_NAME},
    [API_glMaterialiv] = {MATERIAL, FACE_NAME},
    [API_glTexEnvf] = {ENVIRONMENT, UNIT_TARGET_NAME},
    [API_glTexEnvfv] = {ENVIRONMENT, UNIT_TARGET_NAME},
    [API_glTexEnvi] = {ENVIRONMENT, UNIT_TARGET_NAME},
    [API_glTexEnviv] = {ENVIRONMENT, UNIT_TARGET_NAME},
    [API_glTexGend] = {GENERATOR, UNIT_TARGET_NAME},
    [API_glTexGendv] = {GENERATOR, UNIT_TARGET_NAME},
    [API_glTexGenf] = {GENERATOR, UNIT_TARGET_NAME},
    [API_glTexGenfv] = {GENERATOR, UNIT_TARGET_NAME},
    [API_glTexGeni] = {GENERATOR, UNIT_TARGET_NAME},
    [API_glTexGeniv] = {GENERATOR, UNIT_TARGET_NAME},
    [API_glPointParameterf] = {POINT, NAME},
    [API_glPointParameterfv] = {POINT, NAME},
    [API_glPointParameteri] = {POINT, NAME},
    [API_glPointParameteriv] = {POINT, NAME},
    [API_glPolygonMode] = {POLYGON_MODE, FACE},
    [API_glBlendEquation] = {BLEND_EQUATION, VALUES},
    [API_glBlendEquationSeparate] = {BLEND_EQUATION, VALUES},
    [API_glBlendEquationi] = {BLEND_EQUATION, INDEX},
    [API_glBlendEquationSeparatei] = {BLEND_EQUATION, INDEX},
    [API_glBlendFunc] = {BLEND_FACTORS, VALUES},
    [API_glBlendFuncSeparate] = {BLEND_FACTORS, VALUES},
    [API_glBlendFunci] = {BLEND_FACTORS, INDEX},
    [API_glBlendFuncSeparatei] = {BLEND_FACTORS, INDEX},
    [API_glPixelStoref] = {PIXEL_STORE, NAME},
    [API_glPixelStorei] = {PIXEL_STORE, NAME},
    [API_glPixelTransferf] = {PIXEL_TRANSFER, NAME},
    [API_glPixelTransferi] = {PIXEL_TRANSFER, NAME},
    [API_glTexParameterf] = {SAMPLING, BOUND_TEXTURE_NAME},
    [API_glTexParameterfv] = {SAMPLING, BOUND_TEXTURE_NAME},
    [API_glTexParameteri] = {SAMPLING, BOUND_TEXTURE_NAME},
    [API_glTexParameteriv] = {SAMPLING, BOUND_TEXTURE_NAME},
    [API_glTexParameterIiv] = {SAMPLING, BOUND_TEXTURE_NAME},
    [API_glTexParameterIuiv] = {SAMPLING, BOUND_TEXTURE_NAME},
    [API_glTextureParameterf] = {SAMPLING, TEXTURE_NAME},
    [API_glTextureParameterfv] = {SAMPLING, TEXTURE_NAME},
    [API_glTextureParameteri] = {SAMPLING, TEXTURE_NAME},
    [API_glTextureParameteriv] = {SAMPLING, TEXTURE_NAME},
    [API_glTextureParameterIiv] = {SAMPLING, TEXTURE_NAME},
    [API_glTextureParameterIuiv] = {SAMPLING, TEXTURE_NAME},
    [API_glTextureParameterfEXT] = {SAMPLING, TEXTURE_NAME},
    [API_glTextureParameterfvEXT] = {SAMPLING, TEXTURE_NAME},
    [API_glTextureParameteriEXT] = {SAMPLING, TEXTURE_NAME},
    [API_glTextureParameterivEXT] = {SAMPLING, TEXTURE_NAME},
    [API_glSamplerParameterf] = {SAMPLING, SAMPLER_NAME},
    [API_glSamplerParameterfv] = {SAMPLING, SAMPLER_NAME},
    [API_glSamplerParameteri] = {SAMPLING, SAMPLER_NAME},
    [API_glSamplerParameteriv] = {SAMPLING, SAMPLER_NAME},
    [API_glSamplerParameterIiv] = {SAMPLING, SAMPLER_NAME},
    [API_glSamplerParameterIuiv] = {SAMPLING, SAMPLER_NAME},
    [API_glWindowRectanglesEXT] = {WINDOW_RECTANGLES, VALUES},
    [API_glAlphaToCoverageDitherControlNV] = {COVERAGE_DITHER, VALUES},
};

enum treatment {
    FOREIGN,     // until it is disabled or set to a value that the reference understands
    HAS_INITIAL, // or until it is set to `initial`
    MISDIRECTS,  // it sends other commands' values elsewhere, unless it is `initial`
};

// The foreign state of which more is known than its family tells.
static const struct known_state {
    enum family family;
    GLenum name;
    enum foreign_reach reach;
    enum treatment treatment;
    float initial;
} known_states[] = {
    {CAPABILITY, GL_BLACKHOLE_RENDER_INTEL, REACH_IMAGES},
    {CAPABILITY, GL_CONSERVATIVE_RASTERIZATION_INTEL, REACH_DRAWS},
    {CAPABILITY, GL_CONSERVATIVE_RASTERIZATION_NV, REACH_DRAWS},
    {CAPABILITY, GL_DEPTH_BOUNDS_TEST_EXT, REACH_DRAWS},
    {CAPABILITY, GL_DEPTH_CLAMP_FAR_AMD, REACH_DRAWS},
    {CAPABILITY, GL_DEPTH_CLAMP_NEAR_AMD, REACH_DRAWS},
    {CAPABILITY, GL_FETCH_PER_SAMPLE_ARM, REACH_DRAWS},
    {CAPABILITY, GL_PERFQUERY_GPA_EXTENDED_COUNTERS_INTEL, REACH_NOTHING},
    {CAPABILITY, GL_RASTER_POSITION_UNCLIPPED_IBM, REACH_DRAWS, MISDIRECTS},
    {CAPABILITY, GL_REGISTER_COMBINERS_NV, REACH_FIXED_FUNCTION},
    {CAPABILITY, GL_REPRESENTATIVE_FRAGMENT_TEST_NV, REACH_DRAWS},
    {CAPABILITY, GL_SHADING_RATE_IMAGE_NV, REACH_DRAWS},
    {CAPABILITY, GL_TEXTURE_SHADER_NV, REACH_FIXED_FUNCTION},
    {CAPABILITY, GL_TILE_RASTER_ORDER_FIXED_MESA, REACH_NOTHING},
    {CAPABILITY, GL_TILE_RASTER_ORDER_INCREASING_X_MESA, REACH_NOTHING},
    {CAPABILITY, GL_TILE_RASTER_ORDER_INCREASING_Y_MESA, REACH_NOTHING},
    {CLIENT_STATE, GL_READ_PIXEL_DATA_RANGE_NV, REACH_NOTHING},
    {CLIENT_STATE, GL_WRITE_PIXEL_DATA_RANGE_NV, REACH_NOTHING},
    {HINT, GL_CLIP_VOLUME_CLIPPING_HINT_EXT, REACH_DRAWS, HAS_INITIAL, GL_DONT_CARE},
    {HINT, GL_MULTISAMPLE_FILTER_HINT_NV, REACH_IMAGES, HAS_INITIAL, GL_DONT_CARE},
    {PIXEL_STORE, GL_PACK_ROW_BYTES_APPLE, REACH_IMAGES, HAS_INITIAL, 0},
    {PIXEL_STORE, GL_UNPACK_CLIENT_STORAGE_APPLE, REACH_NOTHING},
    {PIXEL_STORE, GL_UNPACK_ROW_BYTES_APPLE, REACH_IMAGES, HAS_INITIAL, 0},
    {POINT, GL_POINT_SPRITE_R_MODE_NV, REACH_DRAWS, HAS_INITIAL, GL_ZERO},
    {SAMPLING, GL_TEXTURE_ASTC_DECODE_PRECISION_EXT, REACH_LOOKUPS, HAS_INITIAL, GL_RGBA16F},
    {SAMPLING, GL_TEXTURE_COMPARE_FAIL_VALUE_ARB, REACH_LOOKUPS, HAS_INITIAL, 0},
    {SAMPLING, GL_TEXTURE_SPARSE_ARB, REACH_LOOKUPS, MISDIRECTS, GL_FALSE},
    {SAMPLING, GL_TEXTURE_STORAGE_HINT_APPLE, REACH_NOTHING},
    {SAMPLING, GL_TEXTURE_TILING_EXT, REACH_NOTHING},
    {SAMPLING, GL_TEXTURE_USAGE_ANGLE, REACH_NOTHING},
    {SAMPLING, GL_VIRTUAL_PAGE_SIZE_INDEX_ARB, REACH_NOTHING},
};

static const struct setter *setter_of(const struct api_call *call)
{
    return &setters[api_functions[call->function].canonical];
}

float foreign_value_of(const struct api_call *call)
{
    const struct api_function_info *function = &api_functions[call->function];
    enum form form = setter_of(call)->form;
    int last = function->param_count - 1;
    if (!last || form == VALUES || form == NAME_INDEX)
        return 0;
    if (function->params[last].type == API_TYPE_ENUM)
        return (float)(GLenum)call->args[last].u;
    float value = 0;
    family_values(call, last, 1, false, &value);
    return value;
}

// It comes just before the value.
static GLenum parameter_of(const struct api_call *call)
{
    return (GLenum)call->args[api_functions[call->function].param_count - 2].u;
}

static const struct known_state *find_known(enum family family, GLenum name)
{
    for (size_t i = 0; i < COUNT_OF(known_states); i++)
        if (known_states[i].name == name && known_states[i].family == family)
            return &known_states[i];
    return NULL;
}

static struct foreign_key key_of(const struct context *context, const struct api_call *call)
{
    const struct setter *setter = setter_of(call);
    GLuint first = (GLuint)call->args[0].u;
    GLuint face = first == GL_FRONT_AND_BACK ? FOREIGN_EVERY : first;
    int family = (int)setter->family;
    enum texture_target target = TEXTURE_TARGET_COUNT;
    const void *object = NULL;
    switch (setter->form) {
    case VALUES:
        return (struct foreign_key){NULL, family, FOREIGN_EVERY};
    case NAME:
        return (struct foreign_key){NULL, family, FOREIGN_EVERY, first};
    case NAME_INDEX:
        return (struct foreign_key){NULL, family, (GLuint)call->args[1].u, first};
    case INDEX:
    case FACE:
        return (struct foreign_key){NULL, family, face};
    case INDEX_NAME:
    case FACE_NAME:
        return (struct foreign_key){NULL, family, face, parameter_of(call)};
    case UNIT_TARGET_NAME:
        return (struct foreign_key){
            NULL, family, first * MAX_TEXTURE_UNITS + (GLuint)context->textures->active_unit,
            parameter_of(call)};
    case BOUND_TEXTURE_NAME:
        target = texture_target_of(context, first);
        object = target < TEXTURE_TARGET_COUNT ? texture_bound(context, target) : NULL;
        break;
    case TEXTURE_NAME:
        object = texture_find(context, first);
        break;
    case SAMPLER_NAME:
        object = sampler_find(context, first);
        break;
    }
    return (struct foreign_key){object, family, FOREIGN_EVERY, parameter_of(call)};
}

static bool sets_initial_values(const struct api_call *call)
{
    const struct setter *setter = setter_of(call);
    GLenum first = (GLenum)call->args[0].u;
    if (setter->family == WINDOW_RECTANGLES)
        return first == GL_EXCLUSIVE_EXT && (GLsizei)call->args[1].i == 0;
    if (setter->family == COVERAGE_DITHER)
        return first == GL_ALPHA_TO_COVERAGE_DITHER_DEFAULT_NV;
    return setter->disables;
}

bool foreign_setter_of(const struct context *context, const struct api_call *call,
                       struct foreign_setter *described)
{
    enum family family = setter_of(call)->family;
    if (family == NO_FAMILY)
        return false;
    struct foreign_key key = key_of(context, call);
    const struct known_state *known = find_known(family, key.name);
    *described =
        (struct foreign_setter){key, family_effects[family], true, sets_initial_values(call)};
    // A texture's unheard-of parameter may as well change its storage.
    if (family == SAMPLING)
        described->is_known =
            key.object && (known || !accepted_enum_is_foreign(context, call->function, key.name));
    // An extension may give another way to a capability that the reference has.
    if (family == CAPABILITY)
        described->is_known = !capability_exists(context, key.name);
    if (!known)
        return true;
    described->effect.reach = known->reach;
    if (known->treatment != FOREIGN && family != CAPABILITY)
        described->is_initial = foreign_value_of(call) == known->initial;
    described->is_known &= known->treatment != MISDIRECTS || described->is_initial;
    return true;
}

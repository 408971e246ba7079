// What the reference advertises as a driver, it must have.
#include "formats/base/alloc.h"
#include "reference/state/native.h"
#include "tests/unit/validator/fixture.h"
#include "validator/layer/layer.h"

static const struct advertised {
    const char *name;
    struct api_features wanted;
} offers[] = {
    {"compatibility"},
    {"core", {.core = true}},
    {"ES", {.es = true}},
};

static struct context *use_offer(const struct advertised *offer)
{
    struct api_features features = offer->wanted;
    native_features(&features);
    return use_context_of(&features, PIXELS_RENDER);
}

static void expect(bool passed, const struct advertised *offer, const char *name, int line)
{
    char message[200];
    snprintf(message, sizeof message, "%s lacks %s", offer->name, name);
    CU_assertImplementation(passed, (unsigned)line, message, __FILE__, "", CU_FALSE);
}

// gl.xml lists these under ES's EXT_separate_shader_objects, but they come with the desktop
// extension of the same name, which is not advertised.
static const enum api_function not_advertised[] = {
    API_glActiveProgramEXT, API_glCreateShaderProgramEXT, API_glUseShaderProgramEXT};

static bool is_excused(enum api_function function)
{
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(not_advertised); i++)
        found |= not_advertised[i] == function;
    return found;
}

TEST(no_excuse_outlives_its_need)
{
    for (enum api_function function = 0; function < API_FUNCTION_COUNT; function++)
        if (is_excused(function))
            CHECK(!layer_implements(function));
}

TEST(every_advertised_function_has_an_entry)
{
    for (const struct advertised *offer = offers; offer < offers + COUNT_OF(offers); offer++) {
        const struct context *context = use_offer(offer);
        for (enum api_function function = 0; function < API_FUNCTION_COUNT; function++)
            if (context->features.functions[function] && !is_excused(function))
                expect(layer_implements(function), offer, api_functions[function].name, __LINE__);
    }
}

// gl.xml does not say which enums are limits, so this goes by their names.
static bool is_limit(const struct api_enum_info *each)
{
    // These are parameters of other commands than glGet.
    static const GLenum others[] = {GL_MAX,
                                    GL_MIN,
                                    GL_MAX_WIDTH,
                                    GL_MAX_HEIGHT,
                                    GL_MAX_DEPTH,
                                    GL_MAX_LAYERS,
                                    GL_MAX_COMBINED_DIMENSIONS,
                                    GL_MAX_NAME_LENGTH,
                                    GL_MAX_NUM_ACTIVE_VARIABLES,
                                    GL_MAX_NUM_COMPATIBLE_SUBROUTINES};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (each->value == others[i])
            return false;
    return !strncmp(each->name, "GL_MAX_", strlen("GL_MAX_")) ||
           !strncmp(each->name, "GL_MIN_", strlen("GL_MIN_")) ||
           strstr(each->name, "_OFFSET_ALIGNMENT") || strstr(each->name, "_GRANULARITY") ||
           strstr(each->name, "_SIZE_RANGE") || strstr(each->name, "_WIDTH_RANGE");
}

static bool is_answered(GLenum name)
{
    GLint64 values[ANSWER_MAX_VALUES];
    if (name == GL_MAX_COMPUTE_WORK_GROUP_COUNT || name == GL_MAX_COMPUTE_WORK_GROUP_SIZE)
        glGetInteger64i_v(name, 2, values);
    else
        glGetInteger64v(name, values);
    const struct verdict *verdict = layer_outcome()->verdict;
    return !verdict->count && !verdict->unjudged;
}

TEST(every_advertised_limit_has_a_value)
{
    for (const struct advertised *offer = offers; offer < offers + COUNT_OF(offers); offer++) {
        const struct context *context = use_offer(offer);
        for (const struct api_enum_info *each = api_enums; each < api_enums + api_enum_count;
             each++)
            if (is_limit(each) && context_has_enum(context, each->value))
                expect(is_answered(each->value), offer, each->name, __LINE__);
    }
}

// What the reference advertises as a driver, it must have.
#include "formats/base/alloc.h"
#include "reference/state/assembly.h"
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

// gl.xml lists these under an advertised extension, but they need another that is not advertised.
static const enum api_function not_advertised[] = {
    // The desktop extension that shares the name of ES's EXT_separate_shader_objects.
    API_glActiveProgramEXT, API_glCreateShaderProgramEXT, API_glUseShaderProgramEXT,
    // EXT_vertex_weighting, with NV_half_float.
    API_glVertexWeighthNV, API_glVertexWeighthvNV,
    // Extensions of NVIDIA's and ARB_sparse_texture, with EXT_direct_state_access.
    API_glGetNamedProgramLocalParameterIivEXT, API_glGetNamedProgramLocalParameterIuivEXT,
    API_glMultiTexRenderbufferEXT, API_glNamedFramebufferTextureFaceEXT,
    API_glNamedProgramLocalParameterI4iEXT, API_glNamedProgramLocalParameterI4ivEXT,
    API_glNamedProgramLocalParameterI4uiEXT, API_glNamedProgramLocalParameterI4uivEXT,
    API_glNamedProgramLocalParametersI4ivEXT, API_glNamedProgramLocalParametersI4uivEXT,
    API_glNamedRenderbufferStorageMultisampleCoverageEXT, API_glTexturePageCommitmentEXT,
    API_glTextureRenderbufferEXT};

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

TEST(every_function_of_es1_has_an_entry)
{
    for (enum api_function function = 0; function < API_FUNCTION_COUNT; function++)
        CHECK(!api_functions[function].requirement.in_es1 || layer_implements(function));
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
    for (int i = 0; i < ASSEMBLY_RESOURCE_COUNT; i++)
        if (each->value == assembly_limits[i].name ||
            each->value == assembly_limits[i].hardware_name)
            return false;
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

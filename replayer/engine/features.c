// What a live context offers, and so which spelling of each recorded function to call.
#include "replayer/engine/engine.h"
#include "replayer/untold.h"

#include <stdlib.h>
#include <string.h>

static const char *string_or_empty(union api_value result)
{
    return result.p ? result.p : "";
}

static void ask_driver(const struct api_state *state, struct api_features *features)
{
    const char *version = string_or_empty(API_ASK(state, glGetString, {GL_VERSION}));
    const char *digits = version + strcspn(version, "0123456789");
    features->es = strncmp(version, "OpenGL ES", strlen("OpenGL ES")) == 0;
    if (digits[0] && digits[1] == '.')
        features->version = (digits[0] - '0') * 10 + digits[2] - '0';
    if (features->version < 30)
        api_features_add_extensions(features,
                                    string_or_empty(API_ASK(state, glGetString, {GL_EXTENSIONS})));
    for (GLint i = features->version < 30 ? 0 : api_get_integer(state, GL_NUM_EXTENSIONS); i-- > 0;)
        api_features_add_extensions(
            features, string_or_empty(API_ASK(state, glGetStringi, {GL_EXTENSIONS}, {.i = i})));
    if (!features->es && features->version >= 30) {
        features->forward_compatible =
            api_get_integer(state, GL_CONTEXT_FLAGS) & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT;
        features->core =
            features->version >= 32
                ? api_get_integer(state, GL_CONTEXT_PROFILE_MASK) & GL_CONTEXT_CORE_PROFILE_BIT
                : features->version == 31 && !features->extensions[API_GL_ARB_compatibility];
    }
    api_features_derive(features);
}

static void choose_spellings(struct replay_context *context, const struct api_features *recorded)
{
    uint16_t offered[API_FUNCTION_COUNT];
    for (int function = 0; function < API_FUNCTION_COUNT; function++)
        offered[function] = API_FUNCTION_COUNT;
    for (int function = API_FUNCTION_COUNT - 1; function >= 0; function--) {
        if (context->features.functions[function])
            offered[api_functions[function].canonical] = (uint16_t)function;
    }
    for (int function = 0; function < API_FUNCTION_COUNT; function++) {
        context->spellings[function] = context->features.functions[function]
                                           ? (uint16_t)function
                                           : offered[api_functions[function].canonical];
        context->foreign[function] = recorded && !recorded->functions[function];
    }
}

static bool raises_no_errors(const struct api_state *state)
{
    const struct api_features *features = state->features;
    return features->version >= (features->es ? 32 : 30) &&
           api_get_integer(state, GL_CONTEXT_FLAGS) & GL_CONTEXT_FLAG_NO_ERROR_BIT;
}

void context_describe(struct replay *replay, const struct trace_context_info *info)
{
    struct replay_context *context = replay->context;
    struct api_features *recorded = info ? NEW(struct api_features) : NULL;
    if (info) {
        untold_fill_features(&context->recorded.requested, info, recorded);
        api_features_derive(recorded);
    }
    if (info && replay->driver->follows_trace)
        context->features = *recorded;
    else
        ask_driver(&replay->state, &context->features);
    choose_spellings(context, recorded);
    context->described = true;
    context->partly_told = info && info->partial;
    context->no_error = context->recorded.requested.no_error || (info && info->api.no_error);
    if (!replay->driver->follows_trace) {
        context->no_error |= raises_no_errors(&replay->state);
        fit_describe(replay, info, recorded);
    }
    free(recorded);
}

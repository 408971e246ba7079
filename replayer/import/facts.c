// What the recorded driver was, from the questions that the program happened to ask it and from
// what the program went on to use.
#include "reference/state/framebuffer.h"
#include "replayer/import/converter.h"
#include "replayer/untold.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_LIMITS 1024
#define MOST_EXTENSIONS 4096

struct context_facts {
    char *vendor, *renderer, *version, *glsl_version;
    int64_t major, minor, profile, flags; // 0 if they were not asked for
    bool minor_told;
    struct text extensions;
    bool has_string;         // of all extensions
    struct id_map indices;   // of those that were asked for one by one
    int64_t extension_count; // or 0
    ARRAY(struct trace_limit) limits;
};

static struct context_facts *facts_of(const struct converter *converter)
{
    return fact_for(&converter->facts->contexts, converter->context->description.id,
                    sizeof(struct context_facts));
}

static void keep_string(char **place, const char *string)
{
    if (!*place)
        *place = alloc_string(string);
}

static void learn_string(struct context_facts *facts, int64_t name, const char *string)
{
    char **const places[] = {&facts->vendor, &facts->renderer, &facts->version};
    if (name >= GL_VENDOR && name <= GL_VERSION) {
        keep_string(places[name - GL_VENDOR], string);
    } else if (name == GL_SHADING_LANGUAGE_VERSION) {
        keep_string(&facts->glsl_version, string);
    } else if (name == GL_EXTENSIONS) {
        text_clear(&facts->extensions);
        text_print(&facts->extensions, "%s ", string);
        facts->has_string = true;
    }
}

static void learn_extension(struct context_facts *facts, int64_t index, const char *name)
{
    if (facts->has_string || index < 0 || index >= MOST_EXTENSIONS ||
        id_map_get(&facts->indices, (uint64_t)index))
        return;
    id_map_put(&facts->indices, (uint64_t)index, facts);
    text_print(&facts->extensions, "%s ", name);
}

static bool is_limit(const struct converter *converter, GLenum name)
{
    return id_map_get(&converter_state(converter)->limits.by_name, name) ||
           strncmp(api_enum_name(name), "GL_MAX_", strlen("GL_MAX_")) == 0;
}

static void add_limit(struct context_facts *facts, GLenum name, const double *values, size_t count)
{
    for (size_t i = 0; i < facts->limits.count; i++) {
        if (facts->limits.items[i].name == name)
            return;
    }
    if (facts->limits.count < MOST_LIMITS)
        ARRAY_PUSH(facts->limits,
                   (struct trace_limit){name, {alloc_copy(values, count * sizeof *values), count}});
}

static void learn_numbers(struct converter *converter, GLenum name, const struct value *values)
{
    struct context_facts *facts = facts_of(converter);
    const struct imported_surface *surface = converter->context->draw;
    int64_t first = values->items[0].integer;
    int64_t *const place = name == GL_NUM_EXTENSIONS         ? &facts->extension_count
                           : name == GL_MAJOR_VERSION        ? &facts->major
                           : name == GL_MINOR_VERSION        ? &facts->minor
                           : name == GL_CONTEXT_PROFILE_MASK ? &facts->profile
                           : name == GL_CONTEXT_FLAGS        ? &facts->flags
                                                             : NULL;
    if (place)
        *place = first;
    facts->minor_told |= name == GL_MINOR_VERSION;
    // A core context refuses to tell its window's bits this way, and leaves the memory as it was.
    if (surface && framebuffer_is_window(converter_state(converter)->framebuffers->draw) &&
        (name == GL_SAMPLES || (name >= GL_RED_BITS && name <= GL_ACCUM_RED_BITS &&
                                !converter->context->description.requested.core))) {
        struct surface_facts *window =
            fact_for(&converter->facts->surfaces, surface->description.id, sizeof *window);
        config_learn_answer(&window->told, name, first);
    }
    // Memory that a refused query has left alone is most often zero.
    double pair[2] = {values->items[0].real, value_item(values, 1)->real};
    if (values->size <= COUNT_OF(pair) && (pair[0] != 0 || name == GL_CONTEXT_RELEASE_BEHAVIOR) &&
        is_limit(converter, name))
        add_limit(facts, name, pair, values->size);
}

static bool asks_numbers(enum api_function function)
{
    return function == API_glGetIntegerv || function == API_glGetInteger64v ||
           function == API_glGetFloatv || function == API_glGetDoublev;
}

static void note_directives(struct api_features *used, const char *source)
{
    char name[128], behavior[2];
    for (const char *at = source; at && (at = strstr(at, "extension")); at++) {
        // sscanf would measure all of the source each time.
        char line[256];
        *stpncpy(line, at, sizeof line - 1) = '\0';
        if (sscanf(line, "extension %127[A-Za-z0-9_] : %1[re]", name, behavior) == 2)
            api_features_add_extensions(used, name);
    }
}

static void note_use(struct api_features *used, const struct foreign_call *call)
{
    const struct api_function_info *info = &api_functions[call->signature->function];
    used->functions[call->signature->function] = true;
    for (int i = 0; i < info->param_count; i++) {
        const struct value *value = &call->args[i];
        if ((value->enum_id || info->params[i].type == API_TYPE_ENUM) &&
            value->integer > UINT8_MAX && value->integer <= UINT16_MAX)
            used->enums[value->integer / 8] |= 1U << value->integer % 8;
    }
    if (info->canonical == API_glShaderSource || info->canonical == API_glCreateShaderProgramv)
        for (size_t i = 0; value_item(&call->args[2], i)->bytes; i++)
            note_directives(used, call->args[2].items[i].bytes);
}

void facts_learn(struct converter *converter)
{
    const struct foreign_call *call = converter->call;
    enum api_function function = api_functions[call->signature->function].canonical;
    note_use(&converter->facts->used, call);
    if (asks_numbers(function) && value_item(&call->args[1], 0)->kind != VALUE_NULL)
        learn_numbers(converter, (GLenum)call->args[0].integer, &call->args[1]);
    else if (function == API_glGetString && call->result.bytes)
        learn_string(facts_of(converter), call->args[0].integer, call->result.bytes);
    else if (function == API_glGetStringi && call->result.bytes &&
             call->args[0].integer == GL_EXTENSIONS)
        learn_extension(facts_of(converter), call->args[1].integer, call->result.bytes);
}

bool facts_doubt_answer(const struct converter *converter)
{
    const struct foreign_call *call = converter->call;
    enum api_function function = api_functions[call->signature->function].canonical;
    GLenum name = (GLenum)call->args[0].integer;
    return converter->context->told && (asks_numbers(function) || function == API_glGetBooleanv) &&
           !api_features_have_enum(converter->context->told, name) && !is_limit(converter, name);
}

static void take_version(struct context_facts *facts, struct trace_api *api)
{
    if (!facts->version && facts->minor_told && facts->major >= 3 && facts->major <= 4 &&
        facts->minor >= 0 && facts->minor <= 6) {
        struct text version = {0};
        text_print(&version, "%s%d.%d", api->es ? "OpenGL ES " : "", (int)facts->major,
                   (int)facts->minor);
        facts->version = text_take(&version);
    }
    const char *digits =
        facts->version ? facts->version + strcspn(facts->version, "0123456789") : "";
    if (!digits[0] || digits[1] != '.' || digits[2] < '0' || digits[2] > '9') {
        free(facts->version);
        facts->version = NULL;
        return;
    }
    api->version = (digits[0] - '0') * 10 + digits[2] - '0';
    api->es = strncmp(facts->version, "OpenGL ES", strlen("OpenGL ES")) == 0;
    api->core = !api->es && (api->core || strstr(facts->version, "Core Profile") ||
                             (api->version >= 32 && facts->profile == GL_CONTEXT_CORE_PROFILE_BIT));
}

static void take_flags(struct context_facts *facts, struct trace_api *api)
{
    enum {
        ALL_FLAGS = 15
    };
    bool can_tell = !facts->version || api->version >= (api->es ? 32 : 30);
    int64_t flags = can_tell && !(facts->flags & ~ALL_FLAGS) ? facts->flags : 0;
    api->forward_compatible |= (flags & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT) != 0;
    api->debug |= (flags & GL_CONTEXT_FLAG_DEBUG_BIT) != 0;
    api->robust |= (flags & GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT) != 0;
    api->no_error |= (flags & GL_CONTEXT_FLAG_NO_ERROR_BIT) != 0;
    if (api->robust)
        add_limit(facts, GL_CONTEXT_ROBUST_ACCESS, &(double){GL_TRUE}, 1);
}

static void assume(struct context_facts *facts, struct api_features *features, int extension)
{
    if (!features->extensions[extension])
        text_print(&facts->extensions, "%s ", api_extension_names[extension]);
    features->extensions[extension] = true;
}

// The driver is taken to have had an extension for all that the program used.
static void assume_used(struct context_facts *facts, struct api_features *features,
                        const struct api_features *used)
{
    for (int i = 0; i < API_EXTENSION_COUNT; i++)
        if (used->extensions[i])
            assume(facts, features, i);
    api_features_derive(features);
    for (int i = 0; i < API_FUNCTION_COUNT; i++) {
        const struct api_requirement *needs = &api_functions[i].requirement;
        if (used->functions[i] && !features->functions[i] && needs->extension_count)
            assume(facts, features, needs->extensions[0]);
    }
    api_features_derive(features);
    for (size_t i = 0; i < api_enum_count && api_enums[i].value <= UINT16_MAX; i++) {
        const struct api_enum_info *name = &api_enums[i];
        if (!name->is_bit && name->requirement.extension_count &&
            api_features_have_enum(used, name->value) &&
            !api_features_have_enum(features, name->value))
            assume(facts, features, name->requirement.extensions[0]);
    }
}

void facts_describe_context(struct converter *converter)
{
    struct imported_context *context = converter->context;
    struct context_facts *facts = facts_of(converter);
    struct trace_event event = {TRACE_CONTEXT_INFO};
    struct trace_context_info *info = &event.context_info;
    info->api = context->description.requested;
    take_version(facts, &info->api);
    take_flags(facts, &info->api);
    bool all_listed =
        facts->has_string ||
        (facts->extension_count > 0 && (int64_t)facts->indices.count >= facts->extension_count);
    *info = (struct trace_context_info){context->description.id,
                                        info->api,
                                        facts->vendor,
                                        facts->renderer,
                                        facts->version ? facts->version : "",
                                        facts->glsl_version,
                                        text_string(&facts->extensions),
                                        {facts->limits.items, facts->limits.count},
                                        .partial = true,
                                        .more_extensions = !all_listed};
    if (!all_listed) {
        struct api_features *assumed = NEW(struct api_features);
        untold_fill_features(&info->api, info, assumed);
        context->told = alloc_copy(assumed, sizeof *assumed);
        memset(context->told->extensions, false, sizeof context->told->extensions);
        api_features_add_extensions(context->told, info->extensions);
        api_features_derive(context->told);
        assume_used(facts, assumed, &converter->facts->used);
        info->extensions = text_string(&facts->extensions);
        free(assumed);
    }
    converter_emit(converter, &event);
}

void context_facts_free(void *value)
{
    struct context_facts *facts = value;
    free(facts->vendor);
    free(facts->renderer);
    free(facts->version);
    free(facts->glsl_version);
    text_free(&facts->extensions);
    id_map_clear(&facts->indices, NULL);
    for (size_t i = 0; i < facts->limits.count; i++)
        free((void *)facts->limits.items[i].values.items);
    free(facts->limits.items);
    free(facts);
}

// What the recorded driver was, from the questions that the program happened to ask it.
#include "replayer/import/converter.h"

#include <stdlib.h>
#include <string.h>

#define MOST_LIMITS 1024
#define MOST_EXTENSIONS 4096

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
        text_print(&facts->extensions, "%s", string);
        facts->extensions_listed = MOST_EXTENSIONS;
    }
}

static void learn_integers(struct context_facts *facts, GLenum name, const struct value *values)
{
    if (!values->size || values->kind != VALUE_ARRAY)
        return;
    if (name == GL_NUM_EXTENSIONS)
        facts->extension_count = values->items[0].integer;
    if (values->size != 1 || strncmp(api_enum_name(name), "GL_MAX_", strlen("GL_MAX_")) != 0 ||
        facts->limits.count == MOST_LIMITS)
        return;
    for (size_t i = 0; i < facts->limits.count; i++) {
        if (facts->limits.items[i].name == name)
            return;
    }
    if (values->items[0].real > 0)
        ARRAY_PUSH(
            facts->limits,
            (struct trace_limit){name, {alloc_copy(&values->items[0].real, sizeof(double)), 1}});
}

void facts_learn(struct converter *converter)
{
    const struct foreign_call *call = converter->call;
    enum api_function function = call->signature->function;
    if (function != API_glGetString && function != API_glGetStringi &&
        function != API_glGetIntegerv)
        return;
    struct id_map *contexts = &converter->facts->contexts;
    uint32_t id = converter->context->description.id;
    if (!id_map_get(contexts, id))
        id_map_put(contexts, id, NEW(struct context_facts));
    struct context_facts *facts = id_map_get(contexts, id);
    if (function == API_glGetIntegerv) {
        learn_integers(facts, (GLenum)call->args[0].integer, &call->args[1]);
    } else if (call->result.bytes && function == API_glGetString) {
        learn_string(facts, call->args[0].integer, call->result.bytes);
    } else if (call->result.bytes && call->args[0].integer == GL_EXTENSIONS &&
               call->args[1].integer == facts->extensions_listed &&
               facts->extensions_listed < MOST_EXTENSIONS) {
        text_print(&facts->extensions, "%s ", call->result.bytes);
        facts->extensions_listed++;
    }
}

void facts_describe_context(struct converter *converter)
{
    const struct trace_context *context = &converter->context->description;
    const struct context_facts *facts = id_map_get(&converter->facts->contexts, context->id);
    const char *digits =
        facts && facts->version ? facts->version + strcspn(facts->version, "0123456789") : "";
    if (!digits[0] || digits[1] != '.' || digits[2] < '0' || digits[2] > '9')
        return;
    bool all_listed = facts->extensions_listed == MOST_EXTENSIONS ||
                      facts->extensions_listed == facts->extension_count;
    struct trace_event event = {TRACE_CONTEXT_INFO};
    event.context_info =
        (struct trace_context_info){context->id,
                                    context->requested,
                                    facts->vendor,
                                    facts->renderer,
                                    facts->version,
                                    facts->glsl_version,
                                    all_listed ? text_string(&facts->extensions) : "",
                                    {facts->limits.items, facts->limits.count}};
    struct trace_api *api = &event.context_info.api;
    api->version = (digits[0] - '0') * 10 + digits[2] - '0';
    api->es = strncmp(facts->version, "OpenGL ES", strlen("OpenGL ES")) == 0;
    api->core = !api->es && (api->core || strstr(facts->version, "Core Profile"));
    converter_emit(converter, &event);
}

static void free_context_facts(void *value)
{
    struct context_facts *facts = value;
    free(facts->vendor);
    free(facts->renderer);
    free(facts->version);
    free(facts->glsl_version);
    text_free(&facts->extensions);
    for (size_t i = 0; i < facts->limits.count; i++)
        free((void *)facts->limits.items[i].values.items);
    free(facts->limits.items);
    free(facts);
}

void facts_free(struct facts *facts)
{
    id_map_clear(&facts->contexts, free_context_facts);
    id_map_clear(&facts->surfaces, free);
}

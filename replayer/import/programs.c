// What the program's later questions tell of a link: that it succeeded, and the numbers of the
// blocks and uniforms that it went through one by one. The replay itself follows those that are
// asked for by name.
#include "formats/api/roles.h"
#include "replayer/import/converter.h"

#include <stdlib.h>

struct listed_resource {
    char *name; // or NULL
    bool located;
    int location;
};

struct link_facts {
    bool linked;
    struct id_map resources; // by interface and index
};

static uint64_t program_key(const struct converter *converter, int64_t program)
{
    return (uint64_t)converter->context->description.share_group << 32 | (GLuint)program;
}

static struct listed_resource *resource_of(struct link_facts *link, int64_t interface,
                                           int64_t index)
{
    return fact_for(&link->resources, (uint64_t)interface << 32 | (GLuint)index,
                    sizeof(struct listed_resource));
}

static void learn_name(struct link_facts *link, int64_t interface, int64_t index,
                       const struct value *name)
{
    bool is_mapped = interface == GL_UNIFORM || interface == GL_UNIFORM_BLOCK ||
                     interface == GL_SHADER_STORAGE_BLOCK;
    if (!is_mapped || !name->bytes || !*name->bytes)
        return;
    struct listed_resource *resource = resource_of(link, interface, index);
    free(resource->name);
    resource->name = alloc_string(name->bytes);
}

// Of glGetProgramResourceiv's arguments. Each property of a uniform has one value.
static void learn_location(struct link_facts *link, const struct value *args)
{
    const struct value *properties = &args[4], *values = &args[7];
    for (size_t i = 0; args[1].integer == GL_UNIFORM && value_item(values, i)->kind; i++) {
        if (value_item(properties, i)->integer != GL_LOCATION)
            continue;
        struct listed_resource *resource = resource_of(link, GL_UNIFORM, args[2].integer);
        resource->location = (int)values->items[i].integer;
        resource->located = resource->location >= 0;
    }
}

static void learn(struct link_facts *link, enum api_function function,
                  const struct foreign_call *call)
{
    const struct value *args = call->args;
    switch (function) {
    case API_glGetProgramiv:
    case API_glGetObjectParameterivARB:
        link->linked |= args[1].integer == GL_LINK_STATUS && value_item(&args[2], 0)->integer == 1;
        break;
    case API_glGetUniformLocation:
    case API_glGetAttribLocation:
        link->linked |= call->finished && (GLint)call->result.integer >= 0;
        break;
    case API_glGetActiveUniformBlockName:
        learn_name(link, GL_UNIFORM_BLOCK, args[1].integer, &args[4]);
        break;
    case API_glGetActiveUniformName:
        learn_name(link, GL_UNIFORM, args[1].integer, &args[4]);
        break;
    case API_glGetActiveUniform:
        learn_name(link, GL_UNIFORM, args[1].integer, &args[6]);
        break;
    case API_glGetProgramResourceName:
        learn_name(link, args[1].integer, args[2].integer, &args[5]);
        break;
    case API_glGetProgramResourceiv:
        learn_location(link, args);
        break;
    case API_glUniformBlockBinding:
    case API_glShaderStorageBlockBinding:
        // A program that has found a block's name, and goes on to bind it, has seen a link succeed.
        link->linked |= link->resources.count > 0;
        break;
    default:
        break;
    }
}

static void describe(struct converter *converter, GLuint program, const struct link_facts *link)
{
    ARRAY(struct trace_resource) resources = {0};
    bool linked = link->linked;
    const struct id_map_slot *slot;
    for (size_t cursor = 0; (slot = id_map_next(&link->resources, &cursor));) {
        const struct listed_resource *listed = slot->value;
        GLenum interface = (GLenum)(slot->key >> 32);
        linked |= listed->located;
        if (listed->name && (listed->located || interface != GL_UNIFORM))
            ARRAY_PUSH(resources, (struct trace_resource){
                                      interface, listed->name, .size = 1, .index = (int)slot->key,
                                      .locations = {&listed->location, listed->located}});
    }
    if (linked)
        converter_emit(
            converter,
            &(struct trace_event){TRACE_PROGRAM_INFO,
                                  .program_info = {program, true,
                                                   .resources = {resources.items, resources.count},
                                                   .partial = true}});
    free(resources.items);
}

void links_follow(struct converter *converter)
{
    const struct foreign_call *call = converter->call;
    enum api_function function = api_functions[call->signature->function].canonical;
    if (api_kind_of(function) != API_KIND_LINK) {
        struct link_facts *link =
            id_map_get(&converter->last_links, program_key(converter, call->args[0].integer));
        if (link)
            learn(link, function, call);
        return;
    }
    bool creates = function != API_glLinkProgram && function != API_glProgramBinary;
    int64_t program = creates ? call->result.integer : call->args[0].integer;
    id_map_remove(&converter->last_links, program_key(converter, program));
    if (function == API_glProgramBinary)
        return;
    struct link_facts *link = fact_for(&converter->facts->links, call->number, sizeof *link);
    if (converter->writer)
        describe(converter, (GLuint)program, link);
    else
        id_map_put(&converter->last_links, program_key(converter, program), link);
}

static void free_resource(void *resource)
{
    free(((struct listed_resource *)resource)->name);
    free(resource);
}

void link_facts_free(void *facts)
{
    id_map_clear(&((struct link_facts *)facts)->resources, free_resource);
    free(facts);
}

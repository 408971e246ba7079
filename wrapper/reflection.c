#include "wrapper/reflection.h"

#include "formats/base/text.h"

#include <stdlib.h>
#include <string.h>

enum {
    NAME_ROOM = 4096
};

// Those that only the program interface queries can list, each with a name that proves it exists.
static const GLenum listed_interfaces[][2] = {
    {GL_PROGRAM_OUTPUT, GL_PROGRAM_OUTPUT},
    {GL_SHADER_STORAGE_BLOCK, GL_SHADER_STORAGE_BUFFER},
#define STAGE(stage)                                         \
    {GL_##stage##_SUBROUTINE, GL_##stage##_SHADER},          \
    {                                                        \
        GL_##stage##_SUBROUTINE_UNIFORM, GL_##stage##_SHADER \
    }
    STAGE(VERTEX),
    STAGE(TESS_CONTROL),
    STAGE(TESS_EVALUATION),
    STAGE(GEOMETRY),
    STAGE(FRAGMENT),
    STAGE(COMPUTE),
#undef STAGE
};

GLint program_integer(struct context *context, GLuint program, GLenum name)
{
    GLint value = 0;
    if (context_has(context, name))
        ASK(context, glGetProgramiv, {program}, {name}, {.p = &value});
    return value;
}

static int locate(struct context *context, GLuint program, GLenum interface, const char *name)
{
    union api_value text = {.p = (void *)name};
    if (strncmp(name, "gl_", 3) == 0)
        return -1;
    if (interface == GL_UNIFORM)
        return (int)ASK(context, glGetUniformLocation, {program}, text).i;
    if (interface == GL_PROGRAM_INPUT)
        return (int)ASK(context, glGetAttribLocation, {program}, text).i;
    return (int)ASK(context, glGetProgramResourceLocation, {program}, {interface}, text).i;
}

static void add_locations(struct context *context, GLuint program, struct trace_resource *resource)
{
    int first = locate(context, program, resource->interface, resource->name);
    bool each = first >= 0 && resource->size > 1 && resource->interface != GL_PROGRAM_INPUT &&
                resource->interface != GL_PROGRAM_OUTPUT;
    size_t count = each ? (size_t)resource->size : 1;
    int *locations = alloc_zeroed(count, sizeof *locations);
    locations[0] = first;
    size_t stem = strlen(resource->name);
    stem -= stem > 3 && strcmp(resource->name + stem - 3, "[0]") == 0 ? 3 : 0;
    struct text element = {0};
    for (size_t i = 1; i < count; i++) {
        text_clear(&element);
        text_print(&element, "%.*s[%zu]", (int)stem, resource->name, i);
        locations[i] = locate(context, program, resource->interface, element.chars);
    }
    text_free(&element);
    resource->locations.items = locations;
    resource->locations.count = count;
}

static void add_variables(struct reflection *reflection, struct context *context, GLuint program,
                          GLenum interface, GLenum count_name, enum api_function describe)
{
    int count = program_integer(context, program, count_name);
    for (int index = 0; index < count; index++) {
        char name[NAME_ROOM];
        name[0] = '\0';
        struct trace_resource resource = {interface, .index = index};
        api_ask(&context->state, describe,
                (union api_value[]){{program},
                                    {.i = index},
                                    {NAME_ROOM},
                                    {.p = NULL},
                                    {.p = &resource.size},
                                    {.p = &resource.type},
                                    {.p = name}});
        resource.name = alloc_string(name);
        add_locations(context, program, &resource);
        ARRAY_PUSH(reflection->resources, resource);
    }
}

static void add_uniform_blocks(struct reflection *reflection, struct context *context,
                               GLuint program)
{
    int count = program_integer(context, program, GL_ACTIVE_UNIFORM_BLOCKS);
    for (int index = 0; index < count; index++) {
        char name[NAME_ROOM] = "";
        ASK(context, glGetActiveUniformBlockName, {program}, {.i = index}, {NAME_ROOM}, {.p = NULL},
            {.p = name});
        struct trace_resource block = {GL_UNIFORM_BLOCK, alloc_string(name), .size = 1,
                                       .index = index};
        ASK(context, glGetActiveUniformBlockiv, {program}, {.i = index},
            {GL_UNIFORM_BLOCK_DATA_SIZE}, {.p = &block.size});
        ARRAY_PUSH(reflection->resources, block);
    }
}

static GLint property(struct context *context, GLuint program,
                      const struct trace_resource *resource, GLenum name)
{
    GLint value = 0;
    ASK(context, glGetProgramResourceiv, {program}, {resource->interface}, {.i = resource->index},
        {1}, {.p = &name}, {1}, {.p = NULL}, {.p = &value});
    return value;
}

static void add_listed(struct reflection *reflection, struct context *context, GLuint program,
                       GLenum interface)
{
    GLint count = 0;
    ASK(context, glGetProgramInterfaceiv, {program}, {interface}, {GL_ACTIVE_RESOURCES},
        {.p = &count});
    for (int index = 0; index < count; index++) {
        char name[NAME_ROOM] = "";
        ASK(context, glGetProgramResourceName, {program}, {interface}, {.i = index}, {NAME_ROOM},
            {.p = NULL}, {.p = name});
        struct trace_resource resource = {interface, alloc_string(name), .size = 1, .index = index};
        // A layout qualifier can give a subroutine another index than its place in the list.
        if (interface >= GL_VERTEX_SUBROUTINE && interface <= GL_COMPUTE_SUBROUTINE)
            resource.index =
                (GLint)ASK(context, glGetProgramResourceIndex, {program}, {interface}, {.p = name})
                    .u;
        if (interface == GL_SHADER_STORAGE_BLOCK)
            resource.size = property(context, program, &resource, GL_BUFFER_DATA_SIZE);
        if (interface == GL_PROGRAM_OUTPUT) {
            resource.type = (GLenum)property(context, program, &resource, GL_TYPE);
            if (context_has(context, GL_LOCATION_INDEX))
                resource.output_index =
                    property(context, program, &resource, GL_LOCATION_INDEX) > 0;
        }
        if (interface == GL_PROGRAM_OUTPUT || interface >= GL_VERTEX_SUBROUTINE_UNIFORM) {
            resource.size = property(context, program, &resource, GL_ARRAY_SIZE);
            add_locations(context, program, &resource);
        }
        ARRAY_PUSH(reflection->resources, resource);
    }
}

void reflection_query(struct reflection *reflection, struct context *context, GLuint program)
{
    add_variables(reflection, context, program, GL_UNIFORM, GL_ACTIVE_UNIFORMS,
                  API_glGetActiveUniform);
    add_variables(reflection, context, program, GL_PROGRAM_INPUT, GL_ACTIVE_ATTRIBUTES,
                  API_glGetActiveAttrib);
    add_uniform_blocks(reflection, context, program);
    for (size_t i = 0; i < COUNT_OF(listed_interfaces); i++) {
        GLenum interface = listed_interfaces[i][0];
        bool needs_subroutines = interface >= GL_VERTEX_SUBROUTINE;
        if (context_has(context, interface) && context_has(context, listed_interfaces[i][1]) &&
            (!needs_subroutines || context_has(context, GL_ACTIVE_SUBROUTINES)))
            add_listed(reflection, context, program, interface);
    }
}

void reflection_free(struct reflection *reflection)
{
    for (size_t i = 0; i < reflection->resources.count; i++) {
        free((void *)reflection->resources.items[i].name);
        free((void *)reflection->resources.items[i].locations.items);
    }
    free(reflection->resources.items);
}

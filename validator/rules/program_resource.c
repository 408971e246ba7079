// Which properties each program interface has.
#include "validator/rules/program.h"

RULE(no_properties, "program-resource/no-properties", IN_GL | IN_ES3, INVALID_VALUE,
     "glGetProgramResource", "propCount is zero or negative", "ask for at least one property");
RULE(property_mismatch, "program-resource/property-mismatch", IN_GL | IN_ES3, INVALID_OPERATION,
     "glGetProgramInterface glGetProgramResource", "the interface does not have the property",
     "see the man page's table of properties and interfaces");

enum {
    UNIFORM = 1 << 0,
    BUFFER_VARIABLE = 1 << 1,
    INPUT = 1 << 2,
    OUTPUT = 1 << 3,
    VARYING = 1 << 4,
    BLOCK = 1 << 5,
    COUNTER_BUFFER = 1 << 6,
    FEEDBACK_BUFFER = 1 << 7,
    SUBROUTINE = 1 << 8,
    SUBROUTINE_UNIFORM = 1 << 9,

    MEMBER = UNIFORM | BUFFER_VARIABLE,
    VARIABLE = MEMBER | INPUT | OUTPUT | VARYING,
    BUFFER = BLOCK | COUNTER_BUFFER | FEEDBACK_BUFFER,
    NAMED = VARIABLE | BLOCK | SUBROUTINE | SUBROUTINE_UNIFORM,
    REFERENCED = MEMBER | INPUT | OUTPUT | BLOCK | COUNTER_BUFFER,
};

// A run of enums, and the interfaces that they are or belong to.
struct run {
    GLenum first, last;
    unsigned interfaces;
};

#define ONE(name, interfaces)  \
    {                          \
        name, name, interfaces \
    }

static const struct run interfaces[] = {
    ONE(GL_UNIFORM, UNIFORM),
    ONE(GL_BUFFER_VARIABLE, BUFFER_VARIABLE),
    ONE(GL_PROGRAM_INPUT, INPUT),
    ONE(GL_PROGRAM_OUTPUT, OUTPUT),
    ONE(GL_TRANSFORM_FEEDBACK_VARYING, VARYING),
    ONE(GL_UNIFORM_BLOCK, BLOCK),
    ONE(GL_SHADER_STORAGE_BLOCK, BLOCK),
    ONE(GL_ATOMIC_COUNTER_BUFFER, COUNTER_BUFFER),
    ONE(GL_TRANSFORM_FEEDBACK_BUFFER, FEEDBACK_BUFFER),
    {GL_VERTEX_SUBROUTINE, GL_COMPUTE_SUBROUTINE, SUBROUTINE},
    {GL_VERTEX_SUBROUTINE_UNIFORM, GL_COMPUTE_SUBROUTINE_UNIFORM, SUBROUTINE_UNIFORM},
    {0},
};

static const struct run interface_parameters[] = {
    ONE(GL_ACTIVE_RESOURCES, NAMED | BUFFER),
    ONE(GL_MAX_NAME_LENGTH, NAMED),
    ONE(GL_MAX_NUM_ACTIVE_VARIABLES, BUFFER),
    ONE(GL_MAX_NUM_COMPATIBLE_SUBROUTINES, SUBROUTINE_UNIFORM),
    {0},
};

static const struct run resource_properties[] = {
    ONE(GL_NAME_LENGTH, NAMED),
    ONE(GL_TYPE, VARIABLE),
    ONE(GL_ARRAY_SIZE, VARIABLE | SUBROUTINE_UNIFORM),
    ONE(GL_OFFSET, MEMBER | VARYING),
    {GL_BLOCK_INDEX, GL_IS_ROW_MAJOR, MEMBER},
    ONE(GL_ATOMIC_COUNTER_BUFFER_INDEX, UNIFORM),
    ONE(GL_BUFFER_BINDING, BUFFER),
    ONE(GL_BUFFER_DATA_SIZE, BLOCK | COUNTER_BUFFER),
    {GL_NUM_ACTIVE_VARIABLES, GL_ACTIVE_VARIABLES, BUFFER},
    {GL_REFERENCED_BY_VERTEX_SHADER, GL_REFERENCED_BY_COMPUTE_SHADER, REFERENCED},
    {GL_TOP_LEVEL_ARRAY_SIZE, GL_TOP_LEVEL_ARRAY_STRIDE, BUFFER_VARIABLE},
    ONE(GL_LOCATION, UNIFORM | INPUT | OUTPUT | SUBROUTINE_UNIFORM),
    ONE(GL_LOCATION_INDEX, OUTPUT),
    ONE(GL_IS_PER_PATCH, INPUT | OUTPUT),
    ONE(GL_LOCATION_COMPONENT, INPUT | OUTPUT),
    ONE(GL_TRANSFORM_FEEDBACK_BUFFER_INDEX, VARYING),
    ONE(GL_TRANSFORM_FEEDBACK_BUFFER_STRIDE, FEEDBACK_BUFFER),
    {GL_NUM_COMPATIBLE_SUBROUTINES, GL_COMPATIBLE_SUBROUTINES, SUBROUTINE_UNIFORM},
    {0},
};

static unsigned look_up(const struct run *run, GLenum name)
{
    while (run->first && (name < run->first || name > run->last))
        run++;
    return run->interfaces;
}

void check_interface(const struct context *context, GLenum interface, GLenum property)
{
    unsigned allowed = property ? look_up(resource_properties, property) : NAMED | BUFFER;
    check_program_query(context, interface, look_up(interfaces, interface) & allowed);
}

static void check_property(const struct context *context, GLenum interface, const struct run *table,
                           GLenum name)
{
    unsigned allowed = look_up(table, name), given = look_up(interfaces, interface);
    check_program_query(context, name, allowed);
    VIOLATE_IF(allowed && given && !(allowed & given), property_mismatch, "%s has no %s",
               api_enum_name(interface), api_enum_name(name));
}

void check_interface_parameter(const struct context *context, GLenum interface, GLenum name)
{
    check_property(context, interface, interface_parameters, name);
}

void check_resource_properties(const struct context *context, GLenum interface, GLsizei count,
                               const GLenum *properties)
{
    VIOLATE_IF(count <= 0, no_properties, "propCount is %d", count);
    for (GLsizei i = 0; properties && i < count; i++)
        check_property(context, interface, resource_properties, properties[i]);
}

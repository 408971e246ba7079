#include "validator/layer/family.h"

#include "formats/base/alloc.h"
#include "reference/legacy/immediate.h"

#include <string.h>

static bool is_suffix(const char *suffix)
{
    static const char *const types[] = {"", "b", "s", "i", "f", "d", "ub", "us", "ui"};
    suffix += *suffix >= '1' && *suffix <= '4';
    size_t length = strlen(suffix);
    length -= length && suffix[length - 1] == 'v';
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (strlen(types[i]) == length && strncmp(types[i], suffix, length) == 0)
            return true;
    return false;
}

void layer_register_family(const char *prefix, family_entry *entry, const void *data)
{
    size_t length = strlen(prefix);
    for (int i = 0; i < API_FUNCTION_COUNT; i++) {
        const char *name = api_functions[i].name;
        if (name[2] == prefix[2] && strncmp(name, prefix, length) == 0 && is_suffix(name + length))
            layer_register_member((enum api_function)i, entry, data);
    }
}

int family_count(enum api_function function)
{
    const char *at = api_functions[function].name;
    while (*at && (*at < '1' || *at > '4'))
        at++;
    return *at ? *at - '0' : 1;
}

void family_values(const struct api_call *call, int first, int count, bool normalized,
                   float *values)
{
    static const GLenum gl_types[] = {
        [API_TYPE_BOOLEAN] = GL_UNSIGNED_BYTE, [API_TYPE_I8] = GL_BYTE,
        [API_TYPE_U8] = GL_UNSIGNED_BYTE,      [API_TYPE_I16] = GL_SHORT,
        [API_TYPE_U16] = GL_UNSIGNED_SHORT,    [API_TYPE_I32] = GL_INT,
        [API_TYPE_U32] = GL_UNSIGNED_INT,      [API_TYPE_FLOAT] = GL_FLOAT,
        [API_TYPE_DOUBLE] = GL_DOUBLE};
    const struct api_param *param = &api_functions[call->function].params[first];
    GLenum type = gl_types[param->type];
    for (int i = 0; i < count; i++) {
        // On a little-endian machine, a narrow integer lies at the start of its api_value.
        const void *value = &call->args[first + i * !param->indirection];
        if (param->indirection && !call->args[first].p)
            return;
        if (param->indirection)
            value = (const char *)call->args[first].p + (size_t)i * (size_t)vertex_type_size(type);
        values[i] = (float)legacy_component(layer_context(), type, normalized, value);
    }
}

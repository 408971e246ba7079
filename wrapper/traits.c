#include "wrapper/traits.h"

#include "formats/api/memory.h"
#include "formats/api/roles.h"
#include "formats/base/alloc.h"
#include "formats/outside/update.h"
#include "wrapper/mapped/reach.h"
#include "wrapper/outside.h"

#include <strings.h>

_Atomic uint16_t known_traits[API_FUNCTION_COUNT];

static const uint16_t by_kind[API_KIND_COUNT] = {
    [API_KIND_BEGIN] = TRAIT_PRIMITIVES,       [API_KIND_END] = TRAIT_PRIMITIVES,
    [API_KIND_RECORD_LIST] = TRAIT_PRIMITIVES, [API_KIND_COMPILE] = TRAIT_PROGRAMS,
    [API_KIND_LINK] = TRAIT_PROGRAMS,          [API_KIND_CALLBACK] = TRAIT_WATCHED,
    [API_KIND_ADOPT_IMAGE] = TRAIT_ADOPTS,
};

// The functions, in their core spelling, that the shim has code of their own for.
static const struct {
    enum api_function function;
    uint16_t traits;
} by_function[] = {
    {API_glCallList, TRAIT_PRIMITIVES},
    {API_glDeleteLists, TRAIT_PRIMITIVES},
    {API_glGetProgramBinary, TRAIT_PROGRAMS},
    {API_glDeleteProgram, TRAIT_PROGRAMS},
    {API_glGetError, TRAIT_WATCHED | TRAIT_IN_PRIMITIVE},
    {API_glEnable, TRAIT_WATCHED},
    {API_glViewport, TRAIT_WATCHED},
    {API_glDebugMessageControl, TRAIT_WATCHED},
    {API_glDebugMessageInsert, TRAIT_WATCHED},
    {API_glDebugMessageEnableAMD, TRAIT_WATCHED},
    {API_glFenceSync, TRAIT_USES_BUFFERS},
    {API_glTexBuffer, TRAIT_TEXTURE_BUFFERS},
    {API_glTexBufferRange, TRAIT_TEXTURE_BUFFERS},
    {API_glTextureBuffer, TRAIT_TEXTURE_BUFFERS},
    {API_glTextureBufferRange, TRAIT_TEXTURE_BUFFERS},
    {API_glTextureBufferEXT, TRAIT_TEXTURE_BUFFERS},
    {API_glTextureBufferRangeEXT, TRAIT_TEXTURE_BUFFERS},
    {API_glMultiTexBufferEXT, TRAIT_TEXTURE_BUFFERS},
    {API_glUniformBufferEXT, TRAIT_TEXTURE_BUFFERS},
};

static unsigned traits_of_role(enum api_function function)
{
    const struct api_role *role = &api_roles[function];
    bool takes_memory = role->kind == API_KIND_FOREIGN && role->writes & API_CONTENTS &&
                        !outside_is_bindless(function);
    bool makes_handle =
        outside_is_bindless(function) && api_functions[function].result.type == API_TYPE_U64;
    return by_kind[role->kind] | (makes_handle ? TRAIT_TEXTURE_BUFFERS : 0) |
           (takes_memory ? TRAIT_ADOPTS : 0) | (outside_concerns(function) ? TRAIT_OUTSIDE : 0) |
           ((role->reads | role->writes) & API_PIXELS ? TRAIT_USES_SURFACE : 0) |
           (reach_concerns(function) ? TRAIT_USES_BUFFERS : 0) |
           (role->reads & API_VERTICES ? TRAIT_DRAWS : 0) |
           (role->writes & API_MAPPINGS ? TRAIT_MAPPINGS : 0) |
           (role->writes & API_ARRAYS ? TRAIT_ARRAYS : 0) |
           (role->flags & API_IN_PRIMITIVE ? TRAIT_IN_PRIMITIVE : 0) |
           (api_defines_storage(function) ? TRAIT_DEFINES_IMAGE : 0);
}

unsigned traits_derive(enum api_function function)
{
    const struct api_function_info *info = &api_functions[function];
    const struct api_memory *memory = &api_memory[function];
    unsigned traits =
        TRAIT_KNOWN | traits_of_role(function) | (info->result.indirection ? TRAIT_POINTERS : 0);
    for (int i = 0; i < info->param_count; i++)
        traits |= info->params[i].indirection ? TRAIT_POINTERS : 0;
    for (size_t i = 0; i < COUNT_OF(by_function); i++)
        traits |= by_function[i].function == info->canonical ? by_function[i].traits : 0;
    if (memory->support == API_UNSUPPORTED)
        traits = TRAIT_UNSUPPORTED |
                 (traits & (TRAIT_KNOWN | TRAIT_POINTERS | TRAIT_IN_PRIMITIVE | TRAIT_ARRAYS));
    known_traits[function] = (uint16_t)traits;
    return traits;
}

const union api_value *call_argument(const struct api_call *call, const char *name)
{
    enum {
        CASE_BIT = 'a' - 'A'
    };
    const struct api_function_info *info = &api_functions[call->function];
    for (int i = 0; i < info->param_count; i++)
        if ((info->params[i].name[0] ^ name[0]) % CASE_BIT == 0 &&
            strcasecmp(info->params[i].name, name) == 0)
            return &call->args[i];
    return NULL;
}

#include "wrapper/traits.h"

#include "formats/api/memory.h"
#include "formats/base/alloc.h"

#include <fnmatch.h>
#include <string.h>
#include <strings.h>

_Atomic uint16_t known_traits[API_FUNCTION_COUNT];

// Patterns for the core spelling without its "gl", separated by spaces.
static const struct {
    unsigned traits;
    const char *patterns;
} by_name[] = {
    {TRAIT_USES_SURFACE | TRAIT_USES_BUFFERS,
     "Begin CallList* Rect* EvalMesh* Bitmap DrawPixels Read*Pixels Copy* Accum Blit* Clear "
     "ClearBuffer* ClearNamed* DrawTex*"},
    {TRAIT_USES_BUFFERS,
     "Dispatch* FenceSync Flush Finish MemoryBarrier* *Buffer*SubData* Get*Image* PixelMap*"},
    {TRAIT_PRIMITIVES, "Begin End NewList EndList CallList DeleteLists"},
    {TRAIT_MAPPINGS, "DeleteBuffers BufferData NamedBufferData* BufferStorage NamedBufferStorage*"},
    {TRAIT_PROGRAMS, "CompileShader* GetProgramBinary DeleteProgram"},
    {TRAIT_DEFINES_IMAGE,
     "TexImage[123]D* TextureImage[123]D* MultiTexImage[123]D* Compressed*TexImage[123]D* "
     "CompressedTextureImage[123]D* Copy*TexImage[12]D* CopyTextureImage[12]D* TexStorage[123]D* "
     "TextureStorage[123]D* *RenderbufferStorage*"},
    {TRAIT_WATCHED, "GetError Enable Viewport DebugMessage* EGLImageTarget*"},
    {TRAIT_ARRAYS, "*Pointer* *VertexArray* InterleavedArrays *Client* *Divisor* *Format* "
                   "*Binding* *VertexBuffer* "
                   "DeleteBuffers Enable* Disable*"},
    {TRAIT_IN_PRIMITIVE,
     "Vertex[234]* VertexP[234]* VertexAttrib* Color[34]* ColorP[34]* SecondaryColor[3P]* "
     "Normal[3P]* *TexCoord[1234P]* FogCoord[fdh]* Index[dfisu]* EdgeFlag EdgeFlagv Material* "
     "EvalCoord* EvalPoint* ArrayElement CallList* PrimitiveRestartNV End GetError"},
};

static const unsigned by_effect[] = {
    [API_EFFECT_DRAW] = TRAIT_DRAWS | TRAIT_USES_SURFACE | TRAIT_USES_BUFFERS,
    [API_EFFECT_MAP] = TRAIT_MAPPINGS,
    [API_EFFECT_FLUSH_MAP] = TRAIT_MAPPINGS,
    [API_EFFECT_UNMAP] = TRAIT_MAPPINGS,
    [API_EFFECT_LINK] = TRAIT_PROGRAMS,
};

static bool matches_any(const char *patterns, const char *name)
{
    for (size_t length; *patterns; patterns += length + (patterns[length] == ' ')) {
        char pattern[64] = "";
        length = strcspn(patterns, " ");
        if (fnmatch(memcpy(pattern, patterns, length), name, 0) == 0)
            return true;
    }
    return false;
}

unsigned traits_derive(enum api_function function)
{
    const struct api_function_info *info = &api_functions[function];
    const struct api_memory *memory = &api_memory[function];
    unsigned traits = TRAIT_KNOWN | (info->result.indirection ? TRAIT_POINTERS : 0);
    for (int i = 0; i < info->param_count; i++)
        traits |= info->params[i].indirection ? TRAIT_POINTERS : 0;
    for (int i = 0; i < memory->pointer_count; i++)
        traits |= memory->pointers[i].pixels ? TRAIT_USES_BUFFERS : 0;
    for (size_t i = 0; i < COUNT_OF(by_name); i++)
        if (matches_any(by_name[i].patterns, api_functions[info->canonical].name + 2))
            traits |= by_name[i].traits;
    traits |= memory->effect < COUNT_OF(by_effect) ? by_effect[memory->effect] : 0;
    if (memory->support == API_UNSUPPORTED)
        traits = TRAIT_UNSUPPORTED |
                 (traits & (TRAIT_KNOWN | TRAIT_POINTERS | TRAIT_IN_PRIMITIVE | TRAIT_ARRAYS));
    known_traits[function] = (uint16_t)traits;
    return traits;
}

const union api_value *call_argument(const struct api_call *call, const char *name)
{
    const struct api_function_info *info = &api_functions[call->function];
    for (int i = 0; i < info->param_count; i++)
        if (strcasecmp(info->params[i].name, name) == 0)
            return &call->args[i];
    return NULL;
}

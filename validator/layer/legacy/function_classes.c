#include "validator/layer/legacy/function_classes.h"

#include "formats/base/alloc.h"
#include "validator/layer/entry.h"

#include <fnmatch.h>
#include <stdatomic.h>

// GL 4.6 compatibility, section 21.4.1. The first pattern that matches decides.
static const struct {
    const char *pattern;
    enum list_treatment treatment;
} list_patterns[] = {
    {"glDrawTransformFeedback*", LIST_COMPILED},
    {"gl*Draw*@(Instanced|Indirect)*", LIST_REFUSED},
    {"gl?(Multi)Draw@(Arrays|Elements|RangeElements)?(BaseVertex)", LIST_DEREFERENCED},
    {"glArrayElement", LIST_DEREFERENCED},
    {"gl@(BlitFramebuffer|ClearBuffer@(iv|uiv|fv|fi)|Draw?(Range)Buffer?(s)|ReadBuffer)",
     LIST_COMPILED},
    {"gl@(Gen|Delete|Get|Is|Create|Are|Map@(Buffer|Named)|Unmap|Invalidate|Check|Debug|Object|Read)"
     "*",
     LIST_EXECUTED},
    {"gl*@(Pointer|Buffer|buffer|VertexArray|ClientState|ClientAttrib|Storage|View|ImageSubData)!(*"
     "port*)",
     LIST_EXECUTED},
    {"gl@(NewList|EndList|RenderMode|InterleavedArrays|ClientActiveTexture|PixelStore?|Flush|"
     "Finish|FenceSync|"
     "ClientWaitSync|@(En|Dis)ableVertexAttribArray|VertexAttrib*@(Format|Binding)|"
     "VertexBindingDivisor|"
     "PrimitiveRestartIndex|@(At|De)tachShader|Bind@(Attrib|FragData)Location*|CompileShader|"
     "ShaderSource|"
     "@(Link|Validate)Program|@(Bind|Validate)ProgramPipeline|TransformFeedbackVaryings|TexImage?"
     "DMultisample|ClearTex*|@(Push|Pop)"
     "DebugGroup|"
     "?(Un)[lL]ockArraysEXT)",
     LIST_EXECUTED},
};

// Section 10.7.5.
static const char inside_begin_end[] =
    "gl@(End|ArrayElement|CallList?(s)|Material*|Eval@(Coord|Point)*|EdgeFlag?(v)|FogCoord[fdh]*|"
    "Index[sifdu]*|"
    "@(Vertex|Normal|Color|SecondaryColor|TexCoord|MultiTexCoord|VertexAttrib?([IL]))?(P)[1-4]*|"
    "PrimitiveRestartNV)";

enum list_treatment list_treatment_of(enum api_function function)
{
    static atomic_uchar known[API_FUNCTION_COUNT]; // the treatment + 1
    const char *name = api_functions[api_functions[function].canonical].name;
    for (size_t i = 0; !known[function]; i++) {
        if (i == COUNT_OF(list_patterns))
            known[function] = LIST_COMPILED + 1;
        else if (fnmatch(list_patterns[i].pattern, name, FNM_EXTMATCH) == 0)
            known[function] = (unsigned char)(list_patterns[i].treatment + 1);
    }
    return (enum list_treatment)(known[function] - 1);
}

bool allowed_inside_begin_end(enum api_function canonical)
{
    static atomic_uchar known[API_FUNCTION_COUNT]; // the answer + 1
    if (!known[canonical])
        known[canonical] =
            1 + (fnmatch(inside_begin_end, api_functions[canonical].name, FNM_EXTMATCH) == 0);
    return known[canonical] - 1;
}

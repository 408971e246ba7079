// What an entry point may take from the driver that the reference is following.
#include "formats/pixel/format.h"
#include "reference/state/format_support.h"
#include "validator/layer/invocation.h"

enum api_function layer_function(void)
{
    return layer_invocation.call->function;
}

const struct api_call *layer_witnessed(void)
{
    return layer_invocation.witness ? layer_invocation.witness->call : NULL;
}

const struct driver_storage *layer_driver_storage(void)
{
    return layer_invocation.witness ? layer_invocation.witness->storage : NULL;
}

const struct pixel_format *layer_choose_format(GLenum internal_format, GLenum format, GLenum type)
{
    (void)format;
    const struct pixel_format *own =
        pixel_format_default(internal_format, layer_context()->features.es ? type : GL_NONE);
    const struct driver_storage *storage = layer_driver_storage();
    if (own && !storage)
        return format_widened(own);
    if (!own || own->compression)
        return own;
    const struct pixel_format *chosen = pixel_format_find(storage->compressed_format);
    if (chosen && chosen->compression && chosen->base_format == own->base_format)
        return chosen;
    // A view sees the layout that the specification gives, whatever the driver does within.
    if (own->view_class && own->internal_format == internal_format)
        return own;
    GLenum component_type = storage->component_type ? storage->component_type : own->component_type;
    chosen = pixel_format_match(own->base_format, component_type, own->srgb, storage->bits);
    return chosen && !pixel_encodings_equal(&chosen->encoding, &own->encoding) ? chosen : own;
}

// The trace dictates the names of its objects, so a probe's must keep out of their way.
static GLuint probe_name(void)
{
    static _Thread_local GLuint last = INT32_MAX;
    return layer_invocation.is_probe ? --last : 0;
}

void layer_generate_names(enum object_kind kind, GLsizei count, GLuint *names)
{
    const struct api_call *witnessed = layer_witnessed();
    int param = layer_param_of(names);
    if (names && count == 1 && layer_invocation.is_probe)
        names_generate(layer_context(), kind, 1, names, &(GLuint){probe_name()});
    else if (names)
        names_generate(layer_context(), kind, count, names,
                       witnessed && param >= 0 ? witnessed->args[param].p : NULL);
}

GLuint layer_generate_name(enum object_kind kind)
{
    const struct api_call *witnessed = layer_witnessed();
    GLuint recorded = witnessed ? (GLuint)witnessed->result.u : probe_name();
    GLuint name;
    names_generate(layer_context(), kind, 1, &name, &recorded);
    return name;
}

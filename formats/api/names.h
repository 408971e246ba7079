// The arguments and results that hold a name, location or index which a driver chose, and which
// another driver may choose otherwise. generator/names.txt holds what gl.xml leaves out.
#pragma once

#include "formats/api/api.h"

enum api_name_kind {
    // Shared by the contexts of a group.
    API_NAME_BUFFER,
    API_NAME_TEXTURE,
    API_NAME_RENDERBUFFER,
    API_NAME_SAMPLER,
    API_NAME_PROGRAM, // shaders too
    API_NAME_SYNC,
    API_NAME_MEMORY,
    // Each context's own.
    API_NAME_FRAMEBUFFER,
    API_NAME_VERTEX_ARRAY,
    API_NAME_QUERY,
    API_NAME_FEEDBACK,
    API_NAME_PIPELINE,
    // Each program's own; the owner is that program, or else it is the one in use.
    API_NAME_LOCATION,
    API_NAME_UNIFORM_BLOCK,
    API_NAME_STORAGE_BLOCK,

    API_NAME_IMAGE,   // an EGLImage
    API_NAME_BY_ENUM, // the owner is a target or an object type; see api_name_kind_of
    API_NAME_NONE,
};

#define API_NAME_FIRST_UNSHARED API_NAME_FRAMEBUFFER
#define API_NAME_OBJECT_KINDS API_NAME_LOCATION

struct api_name {
    int8_t param; // -1 for the result
    uint8_t kind; // enum api_name_kind
    int8_t owner; // a parameter, or -1
    bool created; // the call gives out the name rather than taking it
    bool array;
};

struct api_names {
    int count;
    const struct api_name *names; // the result first, then by parameter
};

extern const struct api_names api_names[API_FUNCTION_COUNT];

// The kind of that name in this call; never API_NAME_BY_ENUM.
enum api_name_kind api_name_kind_of(const struct api_name *name, const struct api_call *call);

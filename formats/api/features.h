// Which API a context speaks, and so which functions and enums exist in it.
#pragma once

#include "formats/api/api.h"

struct api_features {
    bool es;
    bool core; // desktop GL without the deprecated features
    bool forward_compatible;
    int webgl;   // 0, or WebGL's version, whose rules then apply on top of ES 2.0 or 3.0
    int version; // major * 10 + minor
    bool extensions[API_EXTENSION_COUNT];
    // Derived from the above by api_features_derive.
    bool functions[API_FUNCTION_COUNT];
    uint8_t enums[0x10000 / 8];
};

static inline bool api_is_es1(const struct api_features *features)
{
    return features->es && features->version < 20;
}

// Adds the extensions of a space-separated list, passing over those that gl.xml lacks.
void api_features_add_extensions(struct api_features *features, const char *names);
void api_features_derive(struct api_features *features);
// Whether the version or an extension defines some name for this value. That is necessary for a
// command to accept it; which commands do is the caller's knowledge.
bool api_features_have_enum(const struct api_features *features, GLenum value);
